// SPDX-License-Identifier: GPL-2.0
/*
 * Memory accesses, divisions and MSR instructions that raise an exception on Windows, and would
 * oops on Linux.  In code built with ntmm-msvc-y, the toolchain routes them through here.
 */
#include "core/arch/arch.h"
#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "compiler.h"
#include "raise.h"

#define STATUS_PRIVILEGED_INSTRUCTION ((NTSTATUS)0xC0000096)

/*
 * No handler took the exception, so the driver is about to make the access itself, and oops.  If
 * the address space that is loaded is not the one that the driver means, then on a processor
 * without SMAP the access could succeed in the wrong process.  In that case, oops here instead.
 */
static bool let_it_fault(void)
{
	BUG_ON(!ntmm_process_is_loaded());
	return false;
}

/* Make a load, a store or a copy.  A copy within the kernel is left to the driver's own code. */
bool ntmm_guarded_copy(void *to, const void *from, size_t bytes)
{
	struct ntmm_call call = NTMM_CALL_AS("an access");
	struct ntmm_fault fault;

	if (!ntmm_is_user_address(to) && !ntmm_is_user_address(from))
		return false;
	while (!ntmm_copy(to, from, bytes, call.may_sleep, &fault))
		if (!ntmm_raise_fault(&call, &fault))
			return let_it_fault();
	return true;
}
EXPORT_SYMBOL_GPL(ntmm_guarded_copy);

bool ntmm_guarded_fill(void *to, u64 fill, size_t bytes)
{
	struct ntmm_call call = NTMM_CALL_AS("an access");
	struct ntmm_fault fault;

	while (!ntmm_fill(to, fill, bytes, call.may_sleep, &fault))
		if (!ntmm_raise_fault(&call, &fault))
			return let_it_fault();
	return true;
}
EXPORT_SYMBOL_GPL(ntmm_guarded_fill);

/*
 * Make an interlocked access.  @operation is an enum ntmm_atomic.  operands[0] is the operand and
 * takes the result; operands[2] is the new value of a compare-and-exchange.
 */
bool ntmm_guarded_atomic(void *address, size_t bytes, u64 operation, u64 *operands)
{
	struct ntmm_call call = NTMM_CALL_AS("an interlocked access");
	struct ntmm_fault fault = { address, true };

	if (!ntmm_is_user_address(address))
		return false;
	while (!ntmm_user_atomic(address, bytes, operation, operands, operands[2], call.may_sleep))
		if (!ntmm_raise_fault(&call, &fault))
			return let_it_fault();
	return true;
}
EXPORT_SYMBOL_GPL(ntmm_guarded_atomic);

/* Raise @status for a division that the compiled code has found it cannot make. */
void ntmm_guarded_fault(NTSTATUS status)
{
	struct ntmm_call call = NTMM_CALL_AS("a division");

	ntmm_raise(&call, status);
}
EXPORT_SYMBOL_GPL(ntmm_guarded_fault);

/* __readmsr() and __writemsr() raise if the processor refuses the access. */
u64 ntmm_msvc_read_msr(ULONG msr)
{
	struct ntmm_call call = NTMM_CALL_AS("__readmsr");
	u64 value;

	if (ntmm_arch_read_msr(msr, &value))
		return value;
	ntmm_raise(&call, STATUS_PRIVILEGED_INSTRUCTION);
	return 0;
}
EXPORT_SYMBOL_GPL(ntmm_msvc_read_msr);

void ntmm_msvc_write_msr(ULONG msr, u64 value)
{
	struct ntmm_call call = NTMM_CALL_AS("__writemsr");

	if (!ntmm_arch_write_msr(msr, value))
		ntmm_raise(&call, STATUS_PRIVILEGED_INSTRUCTION);
}
EXPORT_SYMBOL_GPL(ntmm_msvc_write_msr);
