// SPDX-License-Identifier: GPL-2.0
/* Probing, copying and filling memory that may be a process's.  A failure raises an exception. */
#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "probe.h"
#include "raise.h"

/*
 * As on Windows, a probe for reading checks only the alignment and that the range is a process's.
 * A probe for writing also checks that the pages can be written.
 */
static void probe(const struct ntmm_call *call, void *address, size_t length, ULONG alignment,
		  bool write)
{
	if (!length)
		return;
	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL)) {
		ntmm_raise_if_handled(call, STATUS_ACCESS_VIOLATION);
	} else if (!is_power_of_2(alignment)) {
		ntmm_invalid(call, "Alignment %u is not a power of two", alignment);
		ntmm_raise_if_handled(call, STATUS_INVALID_PARAMETER);
	} else if (!IS_ALIGNED((unsigned long)address, alignment)) {
		ntmm_raise(call, STATUS_DATATYPE_MISALIGNMENT);
	} else if (write ? !ntmm_user_range_writable(address, length) :
			   !ntmm_is_user_range(address, length)) {
		ntmm_raise(call, STATUS_ACCESS_VIOLATION);
	}
}

void ProbeForRead(const volatile void *Address, SIZE_T Length, ULONG Alignment)
{
	struct ntmm_call call = NTMM_CALL();

	probe(&call, (void *)Address, Length, Alignment, false);
}

void ProbeForWrite(volatile void *Address, SIZE_T Length, ULONG Alignment)
{
	struct ntmm_call call = NTMM_CALL();

	probe(&call, (void *)Address, Length, Alignment, true);
}

/*
 * Copy between any two addresses, each of which may be the current process's.  The ranges may
 * overlap.  A fault raises.  If nothing handles it, the copy ends early with a report, and this
 * returns false.
 * Context: any, with nothing held.  A process's page is brought in only if the caller may sleep.
 */
bool ntmm_copy_or_raise(const struct ntmm_call *call, void *to, const void *from, size_t bytes)
{
	struct ntmm_fault fault;

	while (!ntmm_copy(to, from, bytes, call->may_sleep, &fault))
		if (!ntmm_raise_fault(call, &fault))
			return false;
	return true;
}

void ntmm_move_memory(void *to, const void *from, SIZE_T length)
{
	struct ntmm_call call = NTMM_CALL_AS("RtlMoveMemory");

	ntmm_copy_or_raise(&call, to, from, length);
}

/* Fill memory, by the same rules as ntmm_copy_or_raise(). */
void ntmm_fill_memory(void *to, SIZE_T length, int fill)
{
	struct ntmm_call call = NTMM_CALL_AS("RtlFillMemory");
	struct ntmm_fault fault;

	while (!ntmm_fill(to, fill, length, call.may_sleep, &fault))
		if (!ntmm_raise_fault(&call, &fault))
			break;
}
