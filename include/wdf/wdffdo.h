/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What only function and filter devices have. */
#ifndef NTMM_WDFFDO_H
#define NTMM_WDFFDO_H

#include "wdfchildlist.h"
#include "wdfdevice.h"

NTMM_WDF_BEGIN

typedef NTSTATUS EVT_WDF_DEVICE_FILTER_RESOURCE_REQUIREMENTS(
	WDFDEVICE Device, WDFIORESREQLIST IoResourceRequirementsList);
typedef EVT_WDF_DEVICE_FILTER_RESOURCE_REQUIREMENTS *PFN_WDF_DEVICE_FILTER_RESOURCE_REQUIREMENTS;
typedef NTSTATUS EVT_WDF_DEVICE_REMOVE_ADDED_RESOURCES(WDFDEVICE Device, WDFCMRESLIST ResourcesRaw,
						       WDFCMRESLIST ResourcesTranslated);
typedef EVT_WDF_DEVICE_REMOVE_ADDED_RESOURCES *PFN_WDF_DEVICE_REMOVE_ADDED_RESOURCES;

typedef struct _WDF_FDO_EVENT_CALLBACKS {
	ULONG Size;
	PFN_WDF_DEVICE_FILTER_RESOURCE_REQUIREMENTS EvtDeviceFilterAddResourceRequirements;
	PFN_WDF_DEVICE_FILTER_RESOURCE_REQUIREMENTS EvtDeviceFilterRemoveResourceRequirements;
	PFN_WDF_DEVICE_REMOVE_ADDED_RESOURCES EvtDeviceRemoveAddedResources;
} WDF_FDO_EVENT_CALLBACKS, *PWDF_FDO_EVENT_CALLBACKS;

static inline void WDF_FDO_EVENT_CALLBACKS_INIT(PWDF_FDO_EVENT_CALLBACKS Callbacks)
{
	NTMM_WDF_INIT(Callbacks);
}

NTSTATUS WdfFdoAddStaticChild(WDFDEVICE Fdo, WDFDEVICE Child);
WDFCHILDLIST WdfFdoGetDefaultChildList(WDFDEVICE Fdo);
NTSTATUS WdfFdoInitAllocAndQueryProperty(PWDFDEVICE_INIT DeviceInit,
					 DEVICE_REGISTRY_PROPERTY DeviceProperty,
					 POOL_TYPE PoolType,
					 PWDF_OBJECT_ATTRIBUTES PropertyMemoryAttributes,
					 WDFMEMORY *PropertyMemory);
NTSTATUS WdfFdoInitAllocAndQueryPropertyEx(PWDFDEVICE_INIT DeviceInit,
					   PWDF_DEVICE_PROPERTY_DATA DeviceProperty,
					   POOL_TYPE PoolType,
					   PWDF_OBJECT_ATTRIBUTES PropertyMemoryAttributes,
					   WDFMEMORY *PropertyMemory, PDEVPROPTYPE Type);
NTSTATUS WdfFdoInitOpenRegistryKey(PWDFDEVICE_INIT DeviceInit, ULONG DeviceInstanceKeyType,
				   ACCESS_MASK DesiredAccess, PWDF_OBJECT_ATTRIBUTES KeyAttributes,
				   WDFKEY *Key);
NTSTATUS WdfFdoInitQueryProperty(PWDFDEVICE_INIT DeviceInit,
				 DEVICE_REGISTRY_PROPERTY DeviceProperty, ULONG BufferLength,
				 PVOID PropertyBuffer, PULONG ResultLength);
NTSTATUS WdfFdoInitQueryPropertyEx(PWDFDEVICE_INIT DeviceInit,
				   PWDF_DEVICE_PROPERTY_DATA DeviceProperty, ULONG BufferLength,
				   PVOID PropertyBuffer, PULONG ResultLength, PDEVPROPTYPE Type);
void WdfFdoInitSetDefaultChildListConfig(PWDFDEVICE_INIT DeviceInit, PWDF_CHILD_LIST_CONFIG Config,
					 PWDF_OBJECT_ATTRIBUTES DefaultChildListAttributes);
void WdfFdoInitSetEventCallbacks(PWDFDEVICE_INIT DeviceInit,
				 PWDF_FDO_EVENT_CALLBACKS FdoEventCallbacks);
void WdfFdoInitSetFilter(PWDFDEVICE_INIT DeviceInit);
PDEVICE_OBJECT WdfFdoInitWdmGetPhysicalDevice(PWDFDEVICE_INIT DeviceInit);
void WdfFdoLockStaticChildListForIteration(WDFDEVICE Fdo);
NTSTATUS WdfFdoQueryForInterface(WDFDEVICE Fdo, LPCGUID InterfaceType, PINTERFACE Interface,
				 USHORT Size, USHORT Version, PVOID InterfaceSpecificData);
WDFDEVICE WdfFdoRetrieveNextStaticChild(WDFDEVICE Fdo, WDFDEVICE PreviousChild, ULONG Flags);
void WdfFdoUnlockStaticChildListFromIteration(WDFDEVICE Fdo);

NTMM_WDF_END

#endif
