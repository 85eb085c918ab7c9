// SPDX-License-Identifier: GPL-2.0
/* Asking Linux's unwinder about the calls that are in progress. */
#include <asm/unwind.h>

#include "core/arch/arch.h"

/* The unwinder that follows frame pointers gives the frame, with the return address above it. */
static unsigned long stack_pointer(const struct unwind_state *state)
{
#ifdef CONFIG_UNWINDER_FRAME_POINTER
	return (unsigned long)(state->bp + 2);
#elif defined(CONFIG_UNWINDER_ORC)
	return state->sp;
#else
	return (unsigned long)(state->sp + 1);
#endif
}

unsigned long ntmm_arch_stack_pointer_at(unsigned long ip)
{
	struct unwind_state state;

	unwind_start(&state, current, NULL, NULL);
	for (; !unwind_done(&state); unwind_next_frame(&state))
		if (unwind_get_return_address(&state) == ip)
			return stack_pointer(&state);
	return current_stack_pointer;
}
