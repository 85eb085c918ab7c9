/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM ntmm

#if !defined(NTMM_CORE_REPORT_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define NTMM_CORE_REPORT_TRACE_H

#include <linux/tracepoint.h>

/* Names are copied into arrays of this size, because __assign_str() differs between kernels. */
#define NTMM_TRACE_NAME 48

DECLARE_EVENT_CLASS(ntmm_object,
	TP_PROTO(const char *routine, unsigned long ip, const void *object, size_t bytes),
	TP_ARGS(routine, ip, object, bytes),
	TP_STRUCT__entry(
		__array(char, routine, NTMM_TRACE_NAME)
		__field(unsigned long, ip)
		__field(const void *, object)
		__field(size_t, bytes)
	),
	TP_fast_assign(
		strscpy(__entry->routine, routine, NTMM_TRACE_NAME);
		__entry->ip = ip;
		__entry->object = object;
		__entry->bytes = bytes;
	),
	TP_printk("%s object=%p bytes=%zu caller=%pS", __entry->routine, __entry->object,
		  __entry->bytes, (void *)__entry->ip)
);

#define NTMM_OBJECT_EVENT(name)								\
	DEFINE_EVENT(ntmm_object, name,							\
		TP_PROTO(const char *routine, unsigned long ip, const void *object,	\
			 size_t bytes),							\
		TP_ARGS(routine, ip, object, bytes))

NTMM_OBJECT_EVENT(ntmm_alloc);
NTMM_OBJECT_EVENT(ntmm_free);
NTMM_OBJECT_EVENT(ntmm_map);
NTMM_OBJECT_EVENT(ntmm_unmap);

TRACE_EVENT(ntmm_fail,
	TP_PROTO(const char *routine, unsigned long ip, const char *reason, size_t bytes),
	TP_ARGS(routine, ip, reason, bytes),
	TP_STRUCT__entry(
		__array(char, routine, NTMM_TRACE_NAME)
		__array(char, reason, NTMM_TRACE_NAME)
		__field(unsigned long, ip)
		__field(size_t, bytes)
	),
	TP_fast_assign(
		strscpy(__entry->routine, routine, NTMM_TRACE_NAME);
		strscpy(__entry->reason, reason, NTMM_TRACE_NAME);
		__entry->ip = ip;
		__entry->bytes = bytes;
	),
	TP_printk("%s reason=\"%s\" bytes=%zu caller=%pS", __entry->routine, __entry->reason,
		  __entry->bytes, (void *)__entry->ip)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH core/report
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
