// SPDX-License-Identifier: GPL-2.0
/* The accesses, divisions and MSR instructions of Windows source that raise an exception. */
#include "core/arch/arch.h"
#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "compiler.h"
#include "raise.h"

#define STATUS_PRIVILEGED_INSTRUCTION ((NTSTATUS)0xC0000096)

/*
 * No handler took the exception, so the driver is about to make the access itself, and oops.  On a
 * processor without SMAP that access could succeed, in a process that the driver did not mean.
 */
static bool let_it_fault(void)
{
	BUG_ON(!ntmm_process_is_loaded());
	return false;
}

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

/* The operands are 16 bytes apart, and the first takes the result. */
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

void ntmm_guarded_fault(NTSTATUS status)
{
	struct ntmm_call call = NTMM_CALL_AS("a division");

	ntmm_raise(&call, status);
}
EXPORT_SYMBOL_GPL(ntmm_guarded_fault);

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
