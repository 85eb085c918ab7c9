// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The ways to be done with an IRP that never becomes a WDFREQUEST. */
#include "device.h"

NTSTATUS wdf_irp_complete(PIRP irp, NTSTATUS status)
{
	irp->IoStatus.Status = status;
	IoCompleteRequest(irp, IO_NO_INCREMENT);
	return status;
}

NTSTATUS wdf_irp_pass_down(struct wdf_device *device, PIRP irp)
{
	IoSkipCurrentIrpStackLocation(irp);
	return IoCallDriver(device->lower, irp);
}

/* Send @irp down and take it back.  Returns the lower drivers' status.  Context: sleeps. */
NTSTATUS wdf_irp_ask_lower(struct wdf_device *device, PIRP irp)
{
	return IoForwardIrpSynchronously(device->lower, irp) ? irp->IoStatus.Status :
							       STATUS_INVALID_DEVICE_REQUEST;
}

/* For an IRP that the driver does not handle. */
NTSTATUS wdf_irp_decline(struct wdf_device *device, PIRP irp)
{
	if (device->settings.is_filter)
		return wdf_irp_pass_down(device, irp);
	irp->IoStatus.Information = 0;
	return wdf_irp_complete(irp, STATUS_INVALID_DEVICE_REQUEST);
}
