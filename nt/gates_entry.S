/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The routines' gates, which nt/seh/gate.h explains.  A gate leaves the arguments and the return
 * address as they are, so the body sees the driver's own call.  Only %r11 is changed.
 */
#include <linux/cfi_types.h>
#include <linux/linkage.h>
#include <asm/frame.h>

#include "routine_lists.h"

/* The kernel's addresses are negative.  NULL is let through if \optional, and not followed. */
.macro STOP_IF_USER pointer, optional
	testq	\pointer, \pointer
	.if \optional
	jg	9f
	.else
	jns	9f
	.endif
.endm

.macro CHECK_WITH_BUFFER pointer, optional
	STOP_IF_USER \pointer, \optional
	.if \optional
	jz	1f
	.endif
	cmpq	$0, 8(\pointer)
	jns	9f
1:
.endm

.macro CHECK_ATTRIBUTES pointer, optional
	STOP_IF_USER \pointer, \optional
	jz	1f
	movq	16(\pointer), %r11
	CHECK_WITH_BUFFER %r11, 1
.endm

.macro CHECK_REGISTER pointer, shape, optional
	.ifc \shape, STRING
	CHECK_WITH_BUFFER \pointer, \optional
	.else
	.ifc \shape, BITMAP
	CHECK_WITH_BUFFER \pointer, \optional
	.else
	.ifc \shape, ATTRIBUTES
	CHECK_ATTRIBUTES \pointer, \optional
	.else
	STOP_IF_USER \pointer, \optional
	.endif
	.endif
	.endif
.endm

.macro CHECK_ARGUMENT position, shape, optional
	.set .Lposition, 0
	.irp register, %rdi, %rsi, %rdx, %rcx, %r8, %r9
	.if \position == .Lposition
	CHECK_REGISTER \register, \shape, \optional
	.endif
	.set .Lposition, .Lposition + 1
	.endr
	.if \position >= 6
	movq	(\position - 5) * 8(%rsp), %r11
	CHECK_REGISTER %r11, \shape, \optional
	.endif
.endm

.macro LEAVE_GATE number, body
	jmp	\body
9:	movl	$\number, %r11d
	jmp	ntmm_gate_stop
.endm

#define GATE(number, routine, ...)	SYM_TYPED_FUNC_START(routine);
#define POINTER(position, name, shape, optional, ...) CHECK_ARGUMENT position, shape, optional;
#define END_GATE(number, routine)	LEAVE_GATE number, __##routine; SYM_FUNC_END(routine);

/* With FineIBT, a C function can be called through a pointer only by C that knows its type. */
#define RELAY(name, symbol) \
	SYM_FUNC_START(ntmm_relay_to_##name); ENDBR; jmp symbol; SYM_FUNC_END(ntmm_relay_to_##name);

	.text

NTMM_GATES(GATE, POINTER, END_GATE)
NTMM_RELAYED(RELAY)

SYM_FUNC_START_LOCAL(ntmm_gate_stop)
	FRAME_BEGIN
	pushq	%r9
	pushq	%r8
	pushq	%rcx
	pushq	%rdx
	pushq	%rsi
	pushq	%rdi
	movl	%r11d, %edi
	movq	%rsp, %rsi
	leaq	6 * 8 + FRAME_OFFSET(%rsp), %rdx
	call	ntmm_gate_stopped
	addq	$6 * 8, %rsp
	FRAME_END
	RET
SYM_FUNC_END(ntmm_gate_stop)
