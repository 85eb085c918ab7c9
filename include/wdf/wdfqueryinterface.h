/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The interfaces that a device offers to other drivers. */
#ifndef NTMM_WDFQUERYINTERFACE_H
#define NTMM_WDFQUERYINTERFACE_H

#include "wdfobject.h"

NTMM_WDF_BEGIN

typedef NTSTATUS EVT_WDF_DEVICE_PROCESS_QUERY_INTERFACE_REQUEST(
	WDFDEVICE Device, LPGUID InterfaceType, PINTERFACE ExposedInterface,
	PVOID ExposedInterfaceSpecificData);
typedef EVT_WDF_DEVICE_PROCESS_QUERY_INTERFACE_REQUEST
	*PFN_WDF_DEVICE_PROCESS_QUERY_INTERFACE_REQUEST;

typedef struct _WDF_QUERY_INTERFACE_CONFIG {
	ULONG Size;
	PINTERFACE Interface;
	const GUID *InterfaceType;
	BOOLEAN SendQueryToParentStack;
	PFN_WDF_DEVICE_PROCESS_QUERY_INTERFACE_REQUEST EvtDeviceProcessQueryInterfaceRequest;
	BOOLEAN ImportInterface;
} WDF_QUERY_INTERFACE_CONFIG, *PWDF_QUERY_INTERFACE_CONFIG;

static inline void
WDF_QUERY_INTERFACE_CONFIG_INIT(PWDF_QUERY_INTERFACE_CONFIG Config, PINTERFACE Interface,
				const GUID *InterfaceType,
				PFN_WDF_DEVICE_PROCESS_QUERY_INTERFACE_REQUEST Process)
{
	NTMM_WDF_INIT(Config);
	Config->Interface = Interface;
	Config->InterfaceType = InterfaceType;
	Config->EvtDeviceProcessQueryInterfaceRequest = Process;
}

NTSTATUS WdfDeviceAddQueryInterface(WDFDEVICE Device, PWDF_QUERY_INTERFACE_CONFIG InterfaceConfig);

/* These are for an interface that needs no count of its users. */
static inline void WdfDeviceInterfaceReferenceNoOp(PVOID Context)
{
}

static inline void WdfDeviceInterfaceDereferenceNoOp(PVOID Context)
{
}

NTMM_WDF_END

#endif
