/* SPDX-License-Identifier: GPL-2.0 */
/* Following the ends of Linux's tasks. */
#ifndef NTMM_NT_PS_WATCH_H
#define NTMM_NT_PS_WATCH_H

int ntmm_watch_init(void);
void ntmm_watch_exit(void);

#endif
