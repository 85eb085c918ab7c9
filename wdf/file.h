/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* WDFFILEOBJECT, and the IRPs that open and close a device. */
#ifndef WDF_FILE_H
#define WDF_FILE_H

#include "device.h"

struct wdf_file {
	struct wdf_object object;
	PFILE_OBJECT wdm;
	struct hlist_node node;		/* under files_lock */
};

extern const struct wdf_class wdf_file_class;

NTSTATUS wdf_files_check(const struct wdf_call *call, const struct wdf_device *device);
NTSTATUS wdf_file_create(struct wdf_device *device, PIRP irp);
NTSTATUS wdf_file_cleanup(struct wdf_device *device, PIRP irp);
NTSTATUS wdf_file_close(struct wdf_device *device, PIRP irp);

#endif
