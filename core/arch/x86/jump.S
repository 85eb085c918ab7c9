/* SPDX-License-Identifier: GPL-2.0 */
/* A non-local jump.  The kernel runs without a shadow stack, so there is none to unwind. */
#include <linux/linkage.h>
#include <asm/unwind_hints.h>

	.text

/*
 * void ntmm_arch_jump(const void *registers, u64 value)
 *
 * This ends in a return, because the target has no landing pad for an indirect jump.  The return
 * address is stored on the target's stack first, so that the stack is switched in one step.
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
