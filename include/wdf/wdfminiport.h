/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Devices whose requests a port driver dispatches. */
#ifndef NTMM_WDFMINIPORT_H
#define NTMM_WDFMINIPORT_H

#include "wdfobject.h"

NTMM_WDF_BEGIN

NTSTATUS WdfDeviceMiniportCreate(WDFDRIVER Driver, PWDF_OBJECT_ATTRIBUTES Attributes,
				 PDEVICE_OBJECT DeviceObject, PDEVICE_OBJECT AttachedDeviceObject,
				 PDEVICE_OBJECT Pdo, WDFDEVICE *Device);
void WdfDriverMiniportUnload(WDFDRIVER Driver);

NTMM_WDF_END

#endif
