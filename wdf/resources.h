/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* WDFCMRESLIST: the resources that a device has been given. */
#ifndef WDF_RESOURCES_H
#define WDF_RESOURCES_H

#include "device.h"

struct wdf_resources {
	struct wdf_object object;
	PCM_RESOURCE_LIST list;		/* a copy, or NULL if the device has none */
	bool editable;
};

struct wdf_resources *wdf_resources_create(struct wdf_device *device, const CM_RESOURCE_LIST *list);
void wdf_resources_delete(struct wdf_resources **resources);
PCM_PARTIAL_RESOURCE_DESCRIPTOR wdf_resource(const struct wdf_resources *resources, ULONG index);

#endif
