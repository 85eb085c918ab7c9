/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A driver's call of a method, and the reports about it. */
#ifndef WDF_CALL_H
#define WDF_CALL_H

#include <linux/instruction_pointer.h>
#include <linux/irqflags.h>

#include "ntmm_compat.h"
#include "include/wdf/wdf.h"

/* Windows answers each of these mistakes with WDF_VIOLATION, and this first parameter. */
#define VIOLATION_LOCK_HELD	"0x10D/0x02"
#define VIOLATION_STATE		"0x10D/0x03"
#define VIOLATION_NULL		"0x10D/0x04"
#define VIOLATION_HANDLE	"0x10D/0x05"
#define VIOLATION_REQUEST	"0x10D/0x06"
#define VIOLATION_REFERENCE	"0x10D/0x07"
#define VIOLATION_DMA		"0x10D/0x08"
#define VIOLATION_QUEUE		"0x10D/0x0A"
#define VIOLATION_LOCK		"0x10D/0x0B"
#define VIOLATION_IRQL		"0x10D/0x0E"

struct wdf_call {
	const char *method;
	unsigned long ip;	/* the return address in the driver */
	KIRQL most;		/* the highest IRQL at which the method works */
};

/*
 * This reads the return address, so it belongs in the function that the driver calls.  Retail
 * Windows checks no IRQL, so @irql is what the method can bear and not what its page allows:
 * APC_LEVEL for one that sleeps, and HIGH_LEVEL for one that only reads.
 */
#define WDF_CALL(irql) (&(const struct wdf_call){ __func__, _RET_IP_, (irql) })

__printf(3, 4) __cold void wdf_misuse(const struct wdf_call *call, const char *code,
				      const char *format, ...);
__printf(3, 4) __cold NTSTATUS wdf_refuse(const struct wdf_call *call, NTSTATUS status,
					  const char *format, ...);
bool wdf_check_irql(const struct wdf_call *call);
NTSTATUS wdf_check_size(const struct wdf_call *call, const char *name, const void *structure,
			size_t size);

/* The checks below have made their report when they return false or an error. */

/* Interrupts are off at every level above DISPATCH_LEVEL, so the common case needs no call. */
static __always_inline bool wdf_irql_ok(const struct wdf_call *call)
{
	return call->most == HIGH_LEVEL || (call->most == DISPATCH_LEVEL && !irqs_disabled()) ||
	       wdf_check_irql(call);
}

static inline bool wdf_check_given(const struct wdf_call *call, const char *name, bool given)
{
	if (unlikely(!given))
		wdf_misuse(call, VIOLATION_NULL, "%s is NULL", name);
	return given;
}

#define wdf_given(call, parameter) wdf_check_given(call, #parameter, parameter)

/* Check that a structure is given, and that its first member is a ULONG with its size. */
#define wdf_check_config(call, parameter) \
	wdf_check_size(call, #parameter, parameter, sizeof(*(parameter)))

#endif
