// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A WDM driver for QEMU's edu device: its entry points, Plug and Play, and power. */
#include <ntddk.h>
#include <initguid.h>

#include "device.h"

DRIVER_INITIALIZE DriverEntry;

static NTSTATUS Succeed(PDEVICE_OBJECT Self, PIRP Irp)
{
	UNREFERENCED_PARAMETER(Self);
	return EduComplete(Irp, STATUS_SUCCESS);
}

static NTSTATUS PassDown(PDEVICE_OBJECT Self, PIRP Irp)
{
	PEDU_DEVICE Device = Self->DeviceExtension;

	IoSkipCurrentIrpStackLocation(Irp);
	return IoCallDriver(Device->Lower, Irp);
}

static NTSTATUS Start(PEDU_DEVICE Device, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	PCM_RESOURCE_LIST Resources = Stack->Parameters.StartDevice.AllocatedResourcesTranslated;
	NTSTATUS Status;

	IoForwardIrpSynchronously(Device->Lower, Irp);
	Status = Irp->IoStatus.Status;
	if (NT_SUCCESS(Status))
		Status = EduStartHardware(Device, Resources);
	if (NT_SUCCESS(Status)) {
		EduResume(Device);
		IoSetDeviceInterfaceState(&Device->InterfaceName, TRUE);
	}
	return EduComplete(Irp, Status);
}

/* The hardware may be gone, and would then never end the current request. */
static VOID Leave(PEDU_DEVICE Device)
{
	IoSetDeviceInterfaceState(&Device->InterfaceName, FALSE);
	EduPause(Device, FALSE);
	EduStopHardware(Device);
	EduFailRequests(Device);
}

/* No handle is open by now, and every request comes through one, so there is no remove lock. */
static NTSTATUS Remove(PEDU_DEVICE Device, PIRP Irp)
{
	NTSTATUS Status;

	Leave(Device);
	Irp->IoStatus.Status = STATUS_SUCCESS;
	Status = PassDown(Device->Self, Irp);
	RtlFreeUnicodeString(&Device->InterfaceName);
	IoDetachDevice(Device->Lower);
	IoDeleteDevice(Device->Self);
	return Status;
}

static NTSTATUS PlugAndPlay(PDEVICE_OBJECT Self, PIRP Irp)
{
	PEDU_DEVICE Device = Self->DeviceExtension;

	switch (IoGetCurrentIrpStackLocation(Irp)->MinorFunction) {
	case IRP_MN_START_DEVICE:
		return Start(Device, Irp);
	case IRP_MN_REMOVE_DEVICE:
		return Remove(Device, Irp);
	case IRP_MN_STOP_DEVICE:
		EduPause(Device, TRUE);
		EduStopHardware(Device);
		break;
	case IRP_MN_SURPRISE_REMOVAL:
		Leave(Device);
		break;
	case IRP_MN_QUERY_STOP_DEVICE:
	case IRP_MN_CANCEL_STOP_DEVICE:
	case IRP_MN_QUERY_REMOVE_DEVICE:
	case IRP_MN_CANCEL_REMOVE_DEVICE:
		break;
	default:
		return PassDown(Self, Irp);
	}
	Irp->IoStatus.Status = STATUS_SUCCESS;
	return PassDown(Self, Irp);
}

/* The device has no power states, so it only has to be idle while the system sleeps. */
static NTSTATUS Power(PDEVICE_OBJECT Self, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	PEDU_DEVICE Device = Self->DeviceExtension;

	if (Stack->MinorFunction == IRP_MN_SET_POWER &&
	    Stack->Parameters.Power.Type == SystemPowerState && Device->Registers) {
		if (Stack->Parameters.Power.State.SystemState == PowerSystemWorking)
			EduResume(Device);
		else
			EduPause(Device, TRUE);
	}
	return PassDown(Self, Irp);
}

static NTSTATUS ReadAddressBits(PEDU_DEVICE Device)
{
	RTL_QUERY_REGISTRY_TABLE Table[2] = { { 0 } };
	NTSTATUS Status;
	HANDLE Key;

	Status = IoOpenDeviceRegistryKey(Device->Pdo, PLUGPLAY_REGKEY_DEVICE, KEY_READ, &Key);
	if (!NT_SUCCESS(Status))
		return Status;
	Table[0].Flags = RTL_QUERY_REGISTRY_DIRECT | RTL_QUERY_REGISTRY_REQUIRED |
			 RTL_QUERY_REGISTRY_TYPECHECK;
	Table[0].Name = L"AddressBits";
	Table[0].EntryContext = &Device->AddressBits;
	Table[0].DefaultType = REG_DWORD << RTL_QUERY_REGISTRY_TYPECHECK_SHIFT;
	Status = RtlQueryRegistryValues(RTL_REGISTRY_HANDLE, Key, Table, NULL, NULL);
	ZwClose(Key);
	if (NT_SUCCESS(Status) && (Device->AddressBits < 24 || Device->AddressBits > 64))
		return STATUS_DEVICE_CONFIGURATION_ERROR;
	return Status;
}

static NTSTATUS AddDevice(PDRIVER_OBJECT Driver, PDEVICE_OBJECT Pdo)
{
	PEDU_DEVICE Device;
	PDEVICE_OBJECT Self;
	NTSTATUS Status;

	Status = IoCreateDevice(Driver, sizeof(*Device), NULL, FILE_DEVICE_UNKNOWN,
				FILE_DEVICE_SECURE_OPEN, FALSE, &Self);
	if (!NT_SUCCESS(Status))
		return Status;
	Device = Self->DeviceExtension;
	Device->Self = Self;
	Device->Pdo = Pdo;
	KeInitializeSpinLock(&Device->Lock);
	InitializeListHead(&Device->Queue);
	KeInitializeEvent(&Device->Idle, NotificationEvent, FALSE);
	IoInitializeDpcRequest(Self, EduDpc);

	Status = ReadAddressBits(Device);
	if (NT_SUCCESS(Status))
		Status = IoRegisterDeviceInterface(Pdo, &GUID_DEVINTERFACE_EDU, NULL,
						   &Device->InterfaceName);
	if (NT_SUCCESS(Status))
		Status = IoAttachDeviceToDeviceStackSafe(Self, Pdo, &Device->Lower);
	if (!NT_SUCCESS(Status)) {
		RtlFreeUnicodeString(&Device->InterfaceName);
		IoDeleteDevice(Self);
		return Status;
	}
	Self->Flags |= DO_DIRECT_IO | DO_POWER_PAGABLE;
	Self->Flags &= ~DO_DEVICE_INITIALIZING;
	return STATUS_SUCCESS;
}

/* Windows unloads only a driver that has this routine.  The devices are gone by now. */
static VOID Unload(PDRIVER_OBJECT Driver)
{
	UNREFERENCED_PARAMETER(Driver);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	UNREFERENCED_PARAMETER(RegistryPath);
	Driver->DriverExtension->AddDevice = AddDevice;
	Driver->DriverUnload = Unload;
	Driver->MajorFunction[IRP_MJ_CREATE] = Succeed;
	Driver->MajorFunction[IRP_MJ_CLOSE] = Succeed;
	Driver->MajorFunction[IRP_MJ_READ] = EduReadOrWrite;
	Driver->MajorFunction[IRP_MJ_WRITE] = EduReadOrWrite;
	Driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = EduControl;
	Driver->MajorFunction[IRP_MJ_PNP] = PlugAndPlay;
	Driver->MajorFunction[IRP_MJ_POWER] = Power;
	Driver->MajorFunction[IRP_MJ_SYSTEM_CONTROL] = PassDown;
	return STATUS_SUCCESS;
}
