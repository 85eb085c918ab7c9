/* SPDX-License-Identifier: GPL-2.0 */
/* Calls that C cannot make. */
#include <linux/linkage.h>
#include <linux/objtool.h>
#include <asm/frame.h>
#include <asm/nospec-branch.h>

	.text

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
	CALL_NOSPEC r11
SYM_INNER_LABEL(ntmm_relay_return, SYM_L_GLOBAL)
	ANNOTATE_NOENDBR
	addq	$10 * 8, %rsp
	FRAME_END
	RET
SYM_FUNC_END(ntmm_arch_relay)
