/* SPDX-License-Identifier: GPL-2.0 */
/* Keeping the arena stocked for callers that cannot sleep. */
#ifndef NTMM_CORE_FRAMES_RESERVE_H
#define NTMM_CORE_FRAMES_RESERVE_H

#include "frame_request.h"

unsigned long ntmm_reserve_target(void);
void ntmm_reserve_refill_soon(void);
void ntmm_reserve_anticipate(const struct ntmm_frame_request *request, unsigned long runs);
void ntmm_reserve_init(void);
void ntmm_reserve_exit(void);

#endif
