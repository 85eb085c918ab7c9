/* SPDX-License-Identifier: GPL-2.0 */
/* Calls that C cannot make. */
#include <linux/linkage.h>
#include <linux/objtool.h>
#include <asm/frame.h>

#include "jump.h"

	.text

/*
 * Where retpolines are not needed, Linux makes a call through a register shorter.  Its return
 * address would then not be ntmm_relay_return, so the call below is a direct one.
 */
SYM_FUNC_START_LOCAL(jump_to_function)
	JUMP_TO_R11
SYM_FUNC_END(jump_to_function)

/* u64 ntmm_arch_relay(const void *function, const u64 *arguments) */
SYM_FUNC_START(ntmm_arch_relay)
	FRAME_BEGIN
	movq	%rdi, %r11
	movq	%rsi, %rax
	.irp position, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6
	pushq	\position * 8(%rax)
	.endr
	movq	0(%rax), %rdi
	movq	8(%rax), %rsi
	movq	16(%rax), %rdx
	movq	24(%rax), %rcx
	movq	32(%rax), %r8
	movq	40(%rax), %r9
	call	jump_to_function
SYM_INNER_LABEL(ntmm_relay_return, SYM_L_GLOBAL)
	ANNOTATE_NOENDBR
	addq	$10 * 8, %rsp
	FRAME_END
	RET
SYM_FUNC_END(ntmm_arch_relay)
