/* SPDX-License-Identifier: GPL-2.0 */
/* Starting and stopping the core. */
#ifndef NTMM_CORE_CORE_H
#define NTMM_CORE_CORE_H

int ntmm_core_init(void);
void ntmm_core_exit(void);

#endif
