/* SPDX-License-Identifier: GPL-2.0 */
/* For assembly source: saving the registers that ntmm_arch_jump() restores. */
#ifndef NTMM_CORE_ARCH_X86_JUMP_H
#define NTMM_CORE_ARCH_X86_JUMP_H

/*
 * The start of a function like setjmp().  It saves the return address, the stack pointer and the
 * callee-saved registers where the register \at points.  Of the others, it changes only r11.
 */
.macro SAVE_REGISTERS at
	movq	(%rsp), %r11
	movq	%r11, 0(\at)
	leaq	8(%rsp), %r11
	movq	%r11, 8(\at)
	movq	%rbx, 16(\at)
	movq	%rbp, 24(\at)
	movq	%r12, 32(\at)
	movq	%r13, 40(\at)
	movq	%r14, 48(\at)
	movq	%r15, 56(\at)
.endm

#ifndef CONFIG_UML
#include <linux/objtool.h>
#include <asm/nospec-branch.h>
#endif

/* The target may be of any type, so no hash of its type is checked. */
.macro JUMP_TO_R11
#ifdef CONFIG_UML
	jmp	*%r11
#else
#ifdef ANNOTATE_NOCFI_SYM
	ANNOTATE_NOCFI_SYM
#endif
	JMP_NOSPEC r11
#endif
.endm

#endif
