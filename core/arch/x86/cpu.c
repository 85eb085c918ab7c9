// SPDX-License-Identifier: GPL-2.0
/* Instructions that may fault, wrapped so that a fault becomes an error. */
#include <linux/uaccess.h>
#include <asm/msr.h>

#include "core/arch/arch.h"
#include "core/base/base.h"

bool ntmm_arch_read_msr(u32 msr, u64 *value)
{
	return !rdmsrq_safe(msr, value);
}

bool ntmm_arch_write_msr(u32 msr, u64 value)
{
	return !wrmsrq_safe(msr, value);
}

/* Run an instruction that takes a number in ecx and gives a value in edx and eax. */
#define READ_PAIR(instruction, number, value)						\
({											\
	u32 low = 0, high = 0, done = 0;						\
											\
	asm volatile("1: " instruction "; movl $1, %2; 2:\n" _ASM_EXTABLE(1b, 2b)	\
		     : "+a" (low), "+d" (high), "+r" (done) : "c" (number));		\
	*(value) = (u64)high << 32 | low;						\
	done;										\
})

bool ntmm_arch_read_pmc(u32 counter, u64 *value)
{
	return READ_PAIR("rdpmc", counter, value);
}

bool ntmm_arch_read_xcr(u32 number, u64 *value)
{
	return boot_cpu_has(X86_FEATURE_XSAVE) && READ_PAIR("xgetbv", number, value);
}

int ntmm_arch_user_flush_line(const void __user *address)
{
	int err = -EFAULT;
	u8 __maybe_unused byte;

	/* An emulator may take the flush for a no-op, so a read comes first. */
	if (get_user(byte, (const u8 __user *)address) || !user_access_begin(address, 1))
		return err;
	asm volatile("1: clflush (%1); xorl %0, %0; 2:\n" _ASM_EXTABLE_UA(1b, 2b)
		     : "+&r" (err) : "r" (address) : "memory");
	user_access_end();
	return err;
}

int ntmm_arch_user_cmpxchg(void __user *address, size_t bytes, u64 *old, u64 new)
{
	u8 old8 = *old;
	u16 old16 = *old;
	u32 old32 = *old;
	u64 old64 = *old;
	bool stored;

	if (!user_access_begin(address, bytes))
		return -EFAULT;
	if (bytes == 1)
		stored = unsafe_try_cmpxchg_user((u8 __user *)address, &old8, (u8)new, fault);
	else if (bytes == 2)
		stored = unsafe_try_cmpxchg_user((u16 __user *)address, &old16, (u16)new, fault);
	else if (bytes == 4)
		stored = unsafe_try_cmpxchg_user((u32 __user *)address, &old32, (u32)new, fault);
	else
		stored = unsafe_try_cmpxchg_user((u64 __user *)address, &old64, new, fault);
	user_access_end();
	*old = bytes == 1 ? old8 : bytes == 2 ? old16 : bytes == 4 ? old32 : old64;
	return stored ? 0 : -EAGAIN;
fault:
	user_access_end();
	return -EFAULT;
}
