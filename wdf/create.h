/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The beginning and the end of a device's place in its stack. */
#ifndef WDF_CREATE_H
#define WDF_CREATE_H

#include "device.h"

void wdf_device_abandon(struct wdf_device *device);

#endif
