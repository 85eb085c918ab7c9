/* SPDX-License-Identifier: GPL-2.0 */
/* Where a gate of gates_entry.S goes when it stops a call. */
#ifndef NTMM_NT_GATES_H
#define NTMM_NT_GATES_H

#include <linux/types.h>

u64 ntmm_gate_stopped(unsigned int number, const u64 *registers, const u64 *stack);

#endif
