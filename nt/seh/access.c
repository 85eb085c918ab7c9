// SPDX-License-Identifier: GPL-2.0
/*
 * Memory accesses, divisions and other instructions that raise an exception on Windows, and would
 * oops on Linux.  In code built with ntmm-msvc-y, the toolchain routes them through here.
 */
#include <linux/uaccess.h>

#include "core/arch/arch.h"
#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "compiler.h"
#include "raise.h"

#define STATUS_PRIVILEGED_INSTRUCTION	((NTSTATUS)0xC0000096)
#define STATUS_STACK_OVERFLOW		((NTSTATUS)0xC00000FD)

#define CALL_AT(name, at) { .routine = (name), .ip = (at), .may_sleep = ntmm_may_sleep() }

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
bool ntmm_access_copy(void *to, const void *from, size_t bytes, unsigned long ip)
{
	struct ntmm_call call = CALL_AT("an access", ip);
	struct ntmm_fault fault;

	if (!ntmm_is_user_address(to) && !ntmm_is_user_address(from))
		return false;
	while (!ntmm_copy(to, from, bytes, call.may_sleep, &fault))
		if (!ntmm_raise_fault(&call, &fault))
			return let_it_fault();
	return true;
}
EXPORT_SYMBOL_GPL(ntmm_access_copy);

bool ntmm_access_fill(void *to, u64 fill, size_t bytes, unsigned long ip)
{
	struct ntmm_call call = CALL_AT("an access", ip);
	struct ntmm_fault fault;

	while (!ntmm_fill(to, fill, bytes, call.may_sleep, &fault))
		if (!ntmm_raise_fault(&call, &fault))
			return let_it_fault();
	return true;
}
EXPORT_SYMBOL_GPL(ntmm_access_fill);

/*
 * Make an interlocked access.  @operation is an enum ntmm_atomic.  operands[0] is the operand and
 * takes the result; operands[2] is the new value of a compare-and-exchange.
 */
bool ntmm_access_atomic(void *address, size_t bytes, u64 operation, u64 *operands,
			unsigned long ip)
{
	struct ntmm_call call = CALL_AT("an interlocked access", ip);
	struct ntmm_fault fault = { address, true };

	if (!ntmm_is_user_address(address))
		return false;
	while (!ntmm_user_atomic(address, bytes, operation, operands, operands[2], call.may_sleep))
		if (!ntmm_raise_fault(&call, &fault))
			return let_it_fault();
	return true;
}
EXPORT_SYMBOL_GPL(ntmm_access_atomic);

bool ntmm_guarded_copy(void *to, const void *from, size_t bytes)
{
	return ntmm_access_copy(to, from, bytes, NTMM_RET_IP);
}
EXPORT_SYMBOL_GPL(ntmm_guarded_copy);

bool ntmm_guarded_fill(void *to, u64 fill, size_t bytes)
{
	return ntmm_access_fill(to, fill, bytes, NTMM_RET_IP);
}
EXPORT_SYMBOL_GPL(ntmm_guarded_fill);

bool ntmm_guarded_atomic(void *address, size_t bytes, u64 operation, u64 *operands)
{
	return ntmm_access_atomic(address, bytes, operation, operands, NTMM_RET_IP);
}
EXPORT_SYMBOL_GPL(ntmm_guarded_atomic);

/* Raise @status for a division or an _alloca() that the compiled code has found it cannot make. */
void ntmm_guarded_fault(NTSTATUS status)
{
	struct ntmm_call call =
		NTMM_CALL_AS(status == STATUS_STACK_OVERFLOW ? "_alloca" : "a division");

	ntmm_raise(&call, status);
}
EXPORT_SYMBOL_GPL(ntmm_guarded_fault);

/* An intrinsic that reads a register by its number raises if the processor refuses that. */
static u64 read_or_raise(const struct ntmm_call *call, bool (*read)(u32 number, u64 *value),
			 u32 number)
{
	u64 value;

	if (read(number, &value))
		return value;
	ntmm_raise(call, STATUS_PRIVILEGED_INSTRUCTION);
	return 0;
}

u64 ntmm_msvc_read_msr(ULONG msr)
{
	struct ntmm_call call = NTMM_CALL_AS("__readmsr");

	return read_or_raise(&call, ntmm_arch_read_msr, msr);
}
EXPORT_SYMBOL_GPL(ntmm_msvc_read_msr);

u64 ntmm_msvc_read_pmc(ULONG counter)
{
	struct ntmm_call call = NTMM_CALL_AS("__readpmc");

	return read_or_raise(&call, ntmm_arch_read_pmc, counter);
}
EXPORT_SYMBOL_GPL(ntmm_msvc_read_pmc);

u64 ntmm_msvc_read_xcr(ULONG number)
{
	struct ntmm_call call = NTMM_CALL_AS("_xgetbv");

	return read_or_raise(&call, ntmm_arch_read_xcr, number);
}
EXPORT_SYMBOL_GPL(ntmm_msvc_read_xcr);

void ntmm_msvc_write_msr(ULONG msr, u64 value)
{
	struct ntmm_call call = NTMM_CALL_AS("__writemsr");

	if (!ntmm_arch_write_msr(msr, value))
		ntmm_raise(&call, STATUS_PRIVILEGED_INSTRUCTION);
}
EXPORT_SYMBOL_GPL(ntmm_msvc_write_msr);

struct line {
	const void __user *address;
	bool may_sleep;
};

static long flush_line(void *data)
{
	struct line *line = data;
	int err;

	if (!line->may_sleep)
		pagefault_disable();
	err = ntmm_arch_user_flush_line(line->address);
	if (!line->may_sleep)
		pagefault_enable();
	return err;
}

/* _mm_clflush() and its kin, for an address in the process.  They fault as a read does. */
void ntmm_msvc_flush_user_line(const void *address)
{
	struct ntmm_call call = NTMM_CALL_AS("_mm_clflush");
	struct line line = { (const void __force __user *)address, call.may_sleep };
	struct ntmm_fault fault = { address, false };

	while (ntmm_in_process(flush_line, &line))
		if (!ntmm_raise_fault(&call, &fault))
			break;
}
EXPORT_SYMBOL_GPL(ntmm_msvc_flush_user_line);
