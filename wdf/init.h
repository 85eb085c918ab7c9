/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * WDFDEVICE_INIT: what a driver says about a device before it is made.  The driver's pointer is the
 * handle of an object, so that one which is used after WdfDeviceCreate() is recognised.
 */
#ifndef WDF_INIT_H
#define WDF_INIT_H

#include "device.h"

struct wdf_init {
	struct wdf_object object;
	struct wdf_settings settings;
	PDEVICE_OBJECT pdo;		/* NULL for a control device */
	UNICODE_STRING name, sddl;
	bool has_class;
	GUID class;
	ULONG type, characteristics;
	bool pageable, inrush;
	struct wdf_device *device;	/* once it has been made */
};

struct wdf_init *wdf_init_create(const struct wdf_call *call, PDEVICE_OBJECT pdo);
struct wdf_init *wdf_expect_init(const struct wdf_call *call, PWDFDEVICE_INIT handle);

#endif
