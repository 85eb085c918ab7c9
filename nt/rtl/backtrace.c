// SPDX-License-Identifier: GPL-2.0
/* Capturing the return addresses on the caller's stack. */
#include <linux/instruction_pointer.h>
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/stacktrace.h>

#include "ntmm_compat.h"

USHORT RtlCaptureStackBackTrace(ULONG Skip, ULONG Count, PVOID *BackTrace, PULONG Hash)
{
	unsigned long *frames = (unsigned long *)BackTrace;
	unsigned int found = 0;

	Count = min_t(ULONG, Count, U16_MAX);
#ifdef CONFIG_STACKTRACE
	/* The first frame is this routine's own. */
	if (Count && Skip < U16_MAX)
		found = stack_trace_save(frames, Count, Skip + 1);
#endif
	/* Without an unwinder, only the return address is known. */
	if (!found && Count && !Skip)
		frames[found++] = _RET_IP_;
	if (Hash)
		*Hash = 0;
	for (unsigned int i = 0; Hash && i < found; i++)
		*Hash += frames[i];
	return found;
}
