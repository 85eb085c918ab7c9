/* SPDX-License-Identifier: GPL-2.0 */
/* The ways into a __try.  Each saves the registers with which an exception will return from it. */
#include <linux/linkage.h>

#include "core/arch/arch.h"
#include "compiler.h"

	.text

/*
 * The guard is in r10.  Jumping to the target leaves it the driver's own return address and all
 * its arguments, those on the stack too.
 */
SYM_FUNC_START(ntmm_call)
	SAVE_REGISTERS %r10
	movq	NTMM_GUARD_TARGET(%r10), %r11
	movq	NTMM_GUARD_ARGUMENTS(%r10), %r10
	JUMP_TO_R11
SYM_FUNC_END(ntmm_call)

SYM_FUNC_START(ntmm_try_begin)
	SAVE_REGISTERS %rdi
	jmp	ntmm_try_enter
SYM_FUNC_END(ntmm_try_begin)

SYM_FUNC_START(ntmm_guard_begin)
	SAVE_REGISTERS %rdi
	jmp	ntmm_guard_enter
SYM_FUNC_END(ntmm_guard_begin)
