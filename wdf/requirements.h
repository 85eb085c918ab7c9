/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* WDFIORESREQLIST and WDFIORESLIST: the resources that a device asks for. */
#ifndef WDF_REQUIREMENTS_H
#define WDF_REQUIREMENTS_H

#include "device.h"

NTSTATUS wdf_requirements_filter(struct wdf_device *device,
				 PFN_WDF_DEVICE_FILTER_RESOURCE_REQUIREMENTS callback,
				 const IO_RESOURCE_REQUIREMENTS_LIST *old,
				 PIO_RESOURCE_REQUIREMENTS_LIST *edited);

/* The structures are declared with one entry, so they cannot be indexed as they stand. */
static inline PIO_RESOURCE_LIST wdf_first_alternative(const IO_RESOURCE_REQUIREMENTS_LIST *list)
{
	return (void *)list + offsetof(IO_RESOURCE_REQUIREMENTS_LIST, List);
}

static inline PIO_RESOURCE_DESCRIPTOR wdf_needs_of(const IO_RESOURCE_LIST *alternative)
{
	return (void *)alternative + offsetof(IO_RESOURCE_LIST, Descriptors);
}

static inline PIO_RESOURCE_LIST wdf_next_alternative(const IO_RESOURCE_LIST *alternative)
{
	return (void *)(wdf_needs_of(alternative) + alternative->Count);
}

#endif
