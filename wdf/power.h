/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Bringing a device into D0 and out of it. */
#ifndef WDF_POWER_H
#define WDF_POWER_H

#include "device.h"

void wdf_transition_begin(struct wdf_device *device);
void wdf_transition_end(struct wdf_device *device);

/* The caller of these two has begun a transition. */
NTSTATUS wdf_power_up(struct wdf_device *device);
NTSTATUS wdf_power_down(struct wdf_device *device, WDF_POWER_DEVICE_STATE target);
NTSTATUS wdf_power_down_into(struct wdf_device *device, WDF_DEVICE_PNP_STATE state);

void wdf_device_fail(struct wdf_device *device);
NTSTATUS wdf_dispatch_power(struct wdf_device *device, PIRP irp);

#endif
