/* SPDX-License-Identifier: GPL-2.0 */
/* Cleaning up after code that may raise an exception. */
#ifndef NTMM_NT_SEH_FINALLY_H
#define NTMM_NT_SEH_FINALLY_H

#include <linux/types.h>

u64 ntmm_run_with_finally(void (*action)(void *data), void *data);

#endif
