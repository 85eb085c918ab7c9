// SPDX-License-Identifier: GPL-2.0
/* Capturing the return addresses on the caller's stack. */
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/stacktrace.h>

#include "nt/base/base.h"

#ifdef CONFIG_STACKTRACE
/* Count the frames below the driver's: this routine's own, and those of a gate that relays it. */
static __always_inline unsigned int frames_of_ours(const struct ntmm_call *call)
{
	unsigned long frames[10];
	unsigned int found;

	if (call->ip == _RET_IP_)
		return 1;
	found = stack_trace_save(frames, ARRAY_SIZE(frames), 0);
	for (unsigned int i = 0; i < found; i++)
		if (frames[i] == call->ip)
			return i;
	return 1;
}
#endif

USHORT RtlCaptureStackBackTrace(ULONG Skip, ULONG Count, PVOID *BackTrace, PULONG Hash)
{
	unsigned long *frames = (unsigned long *)BackTrace;
	struct ntmm_call call = NTMM_CALL();
	unsigned int found = 0;

	Count = min_t(ULONG, Count, U16_MAX);
#ifdef CONFIG_STACKTRACE
	if (Count && Skip < U16_MAX)
		found = stack_trace_save(frames, Count, Skip + frames_of_ours(&call));
#endif
	/* Without an unwinder, only the return address is known. */
	if (!found && Count && !Skip)
		frames[found++] = call.ip;
	if (Hash)
		*Hash = 0;
	for (unsigned int i = 0; Hash && i < found; i++)
		*Hash += frames[i];
	return found;
}
