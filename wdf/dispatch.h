/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The way of an IRP from the I/O manager to the part that handles it. */
#ifndef WDF_DISPATCH_H
#define WDF_DISPATCH_H

#include "device.h"

NTSTATUS wdf_dispatch(PDEVICE_OBJECT wdm, PIRP irp);

#endif
