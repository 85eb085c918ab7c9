// SPDX-License-Identifier: GPL-2.0
/* Telling a thread's state from what an earlier load of this module has left on its stack. */
#include <linux/cache.h>
#include <linux/random.h>

#include "thread_state.h"

/* The stack of a new task is zeroed, so the mark is never 0. */
u32 ntmm_thread_mark __read_mostly = 1;

/* Chooses the mark for this load.  Every thread's state starts afresh at its next use. */
void ntmm_thread_states_init(void)
{
	ntmm_thread_mark = get_random_u32() | 1;
}
