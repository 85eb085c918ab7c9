/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* IRP_MN_QUERY_INTERFACE: asking another driver for a table of functions, and offering one. */
#ifndef WDF_QUERY_INTERFACE_H
#define WDF_QUERY_INTERFACE_H

#include "device.h"

NTSTATUS wdf_query_interface(PDEVICE_OBJECT stack, const GUID *type, PINTERFACE interface,
			     USHORT size, USHORT version, void *data);
NTSTATUS wdf_answer_interface_query(struct wdf_device *device, PIRP irp);

#endif
