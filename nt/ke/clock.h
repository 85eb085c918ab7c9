/* SPDX-License-Identifier: GPL-2.0 */
/* Turning a time-out of Windows into a time of Linux. */
#ifndef NTMM_NT_KE_CLOCK_H
#define NTMM_NT_KE_CLOCK_H

#include <linux/ktime.h>

#include "nt/rtl/rtl.h"

ktime_t ntmm_deadline(const LARGE_INTEGER *timeout);

#endif
