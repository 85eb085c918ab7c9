/* SPDX-License-Identifier: GPL-2.0 */
/* The events that tell how much memory is left. */
#ifndef NTMM_NT_EX_CONDITIONS_H
#define NTMM_NT_EX_CONDITIONS_H

int ntmm_conditions_init(void);
void ntmm_conditions_exit(void);

#endif
