/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The names by which a device is opened: its own, its symbolic link, and its interfaces. */
#ifndef WDF_NAMES_H
#define WDF_NAMES_H

#include "device.h"

void wdf_interfaces_enable(struct wdf_device *device);
void wdf_interfaces_disable(struct wdf_device *device);

#endif
