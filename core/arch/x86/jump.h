/* SPDX-License-Identifier: GPL-2.0 */
/* For assembly source: saving the registers that ntmm_arch_jump() restores. */
#ifndef NTMM_CORE_ARCH_X86_JUMP_H
#define NTMM_CORE_ARCH_X86_JUMP_H

/*
 * The body of a function like setjmp().  It saves the return address, the stack pointer and the
 * callee-saved registers where the first argument points, and goes on in the C function \rest.
 */
.macro SAVE_REGISTERS_AND_GO rest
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
	jmp	\rest
.endm

#endif
