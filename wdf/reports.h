/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What a driver adds to the bus driver's answers about its device's state and capabilities. */
#ifndef WDF_REPORTS_H
#define WDF_REPORTS_H

#include "device.h"

NTSTATUS wdf_report_capabilities(struct wdf_device *device, PIRP irp);
NTSTATUS wdf_report_state(struct wdf_device *device, PIRP irp);
bool wdf_is_given_up(struct wdf_device *device);
NTSTATUS wdf_report_usage(struct wdf_device *device, PIRP irp);

#endif
