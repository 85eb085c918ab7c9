/* SPDX-License-Identifier: GPL-2.0 */
/* The frames and pool blocks that the CPUs keep at hand. */
#ifndef NTMM_CORE_CACHES_H
#define NTMM_CORE_CACHES_H

unsigned long ntmm_caches_pages(void);
void ntmm_caches_drain(void);
int ntmm_caches_init(void);
void ntmm_caches_exit(void);

#endif
