/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Control devices, which have no Plug and Play. */
#ifndef NTMM_WDFCONTROL_H
#define NTMM_WDFCONTROL_H

#include "wdfdevice.h"

NTMM_WDF_BEGIN

typedef enum _WDF_DEVICE_SHUTDOWN_FLAGS {
	WdfDeviceShutdown = 0x1,
	WdfDeviceLastChanceShutdown = 0x2
} WDF_DEVICE_SHUTDOWN_FLAGS, *PWDF_DEVICE_SHUTDOWN_FLAGS;

typedef void EVT_WDF_DEVICE_SHUTDOWN_NOTIFICATION(WDFDEVICE Device);
typedef EVT_WDF_DEVICE_SHUTDOWN_NOTIFICATION *PFN_WDF_DEVICE_SHUTDOWN_NOTIFICATION;

PWDFDEVICE_INIT WdfControlDeviceInitAllocate(WDFDRIVER Driver, PCUNICODE_STRING SDDLString);
void WdfControlDeviceInitSetShutdownNotification(
	PWDFDEVICE_INIT DeviceInit, PFN_WDF_DEVICE_SHUTDOWN_NOTIFICATION Notification, UCHAR Flags);
void WdfControlFinishInitializing(WDFDEVICE Device);

NTMM_WDF_END

#endif
