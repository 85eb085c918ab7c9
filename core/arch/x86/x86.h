/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of x86/ share with each other. */
#ifndef NTMM_CORE_ARCH_X86_H
#define NTMM_CORE_ARCH_X86_H

#include "core/arch/arch.h"

/* tlb.c.  Flushes are numbered.  One that has ended covers all changes made before it started. */
u64 ntmm_tlb_start(void);
bool ntmm_tlb_wait(u64 flush);
void ntmm_tlb_exit(void);

/* window.c.  Pages are counted from the start of the window. */
long ntmm_window_take(unsigned long count, unsigned long limit);
void ntmm_window_give(unsigned long first, unsigned long count);
void ntmm_window_want_flush(void);
int ntmm_window_init(void *base, unsigned long pages);
void ntmm_window_exit(void);

#endif
