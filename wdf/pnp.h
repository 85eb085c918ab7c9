/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The Plug and Play IRPs of a function or filter device. */
#ifndef WDF_PNP_H
#define WDF_PNP_H

#include "device.h"

NTSTATUS wdf_dispatch_pnp(struct wdf_device *device, PIRP irp);

#endif
