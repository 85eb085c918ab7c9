/* SPDX-License-Identifier: GPL-2.0 */
/* The end of a device's timer. */
#ifndef NTMM_NT_IO_TIMER_H
#define NTMM_NT_IO_TIMER_H

#include "device.h"

void ntmm_device_timer_end(struct ntmm_device *device);

#endif
