// SPDX-License-Identifier: GPL-2.0
/* Finding the limits of an interrupt's stack, and running on another stack. */
#include <asm/unwind.h>

#include "core/arch/arch.h"

/* Newer kernels do not export where these stacks are, but the unwinder tells. */
struct ntmm_stack ntmm_arch_interrupt_stack(void)
{
	struct unwind_state state;

	unwind_start(&state, current, NULL, NULL);
	return (struct ntmm_stack){ (unsigned long)state.stack_info.begin,
				    (unsigned long)state.stack_info.end };
}

static void __used call_there(void (*function)(void *data), void *data)
{
	function(data);
}

/* The old stack pointer is kept at the top of the new stack, where objtool expects it. */
void ntmm_arch_call_on_stack(void (*function)(void *data), void *data, unsigned long top)
{
	top -= sizeof(top);
	asm volatile("movq %%rsp, (%[top])\n"
		     "movq %[top], %%rsp\n"
		     "call call_there\n"
		     "popq %%rsp"
		     : "+D" (function), "+S" (data), [top] "+d" (top), ASM_CALL_CONSTRAINT
		     :
		     : "rax", "rcx", "r8", "r9", "r10", "r11", "cc", "memory");
}
