/* SPDX-License-Identifier: GPL-2.0 */
/* Putting a block of new memory online. */
#ifndef NTMM_CORE_FRAMES_ONLINE_H
#define NTMM_CORE_FRAMES_ONLINE_H

int ntmm_online_block(unsigned long number);

#endif
