/* SPDX-License-Identifier: GPL-2.0 */
/* A non-local jump.  Linux has no shadow stack of its own that would mind. */
#include <linux/linkage.h>
#include <asm/unwind_hints.h>

	.text

/* Save the registers where the first argument points.  A C function does the rest. */
.macro SAVE_REGISTERS
	movq	(%rsp), %rax
	leaq	8(%rsp), %rcx
	movq	%rax, 0(%rdi)
	movq	%rcx, 8(%rdi)
	movq	%rbx, 16(%rdi)
	movq	%rbp, 24(%rdi)
	movq	%r12, 32(%rdi)
	movq	%r13, 40(%rdi)
	movq	%r14, 48(%rdi)
	movq	%r15, 56(%rdi)
.endm

SYM_FUNC_START(ntmm_try_begin)
	SAVE_REGISTERS
	jmp	ntmm_try_enter
SYM_FUNC_END(ntmm_try_begin)

SYM_FUNC_START(ntmm_guard_begin)
	SAVE_REGISTERS
	jmp	ntmm_guard_enter
SYM_FUNC_END(ntmm_guard_begin)

/*
 * void ntmm_arch_jump(const void *registers, u64 value)
 *
 * It ends in a return, not an indirect jump, which the target has no landing
 * pad for.  The stack is switched in one step, with the address already on it.
 */
SYM_FUNC_START(ntmm_arch_jump)
	movq	8(%rdi), %rcx
	movq	0(%rdi), %rax
	subq	$8, %rcx
	movq	%rax, (%rcx)
	movq	16(%rdi), %rbx
	movq	24(%rdi), %rbp
	movq	32(%rdi), %r12
	movq	40(%rdi), %r13
	movq	48(%rdi), %r14
	movq	56(%rdi), %r15
	movq	%rsi, %rax
	movq	%rcx, %rsp
	UNWIND_HINT_FUNC
	RET
SYM_FUNC_END(ntmm_arch_jump)
