// SPDX-License-Identifier: GPL-2.0
/* A read of this driver's device tells which of its files have found the device's one context. */
#include <ntddk.h>
#include <wdf.h>

#include "shared.h"

/* The framework has the first name inside it, and calls Linux by the second. */
int wdf_tree_lock = 1;

VOID kfree(PVOID Block)
{
	DbgPrint("kmdf_source: the framework has called the driver's own function\n");
}

static EVT_WDF_DRIVER_DEVICE_ADD AddDevice;
static EVT_WDF_DEVICE_CONTEXT_CLEANUP CleanUp;

static VOID CleanUp(WDFOBJECT Device)
{
	DbgPrint("kmdf_source: cleaning up after %s\n", ContextOf(Device)->Signers);
}

static NTSTATUS AddDevice(WDFDRIVER Driver, PWDFDEVICE_INIT Init)
{
	DECLARE_CONST_UNICODE_STRING(Link, L"\\DosDevices\\KmdfSource");
	WDF_OBJECT_ATTRIBUTES Attributes;
	WDFDEVICE Device;
	NTSTATUS Status;

	WDF_OBJECT_ATTRIBUTES_INIT_CONTEXT_TYPE(&Attributes, DEVICE_CONTEXT);
	Attributes.EvtCleanupCallback = CleanUp;
	Status = WdfDeviceCreate(&Init, &Attributes, &Device);
	if (!NT_SUCCESS(Status))
		return Status;

	Sign(Device, "C");
	SignInLibrary(Device);
	SignInLinux(Device);
	DbgPrint("kmdf_source: the first faulty helper is in line %d\n", FirstFaultyHelper(Device));
	Status = CreateQueue(Device);
	return NT_SUCCESS(Status) ? WdfDeviceCreateSymbolicLink(Device, &Link) : Status;
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING Path)
{
	WDF_DRIVER_CONFIG Config;

	WDF_DRIVER_CONFIG_INIT(&Config, AddDevice);
	return WdfDriverCreate(Driver, Path, WDF_NO_OBJECT_ATTRIBUTES, &Config, WDF_NO_HANDLE);
}
