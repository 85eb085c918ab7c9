// SPDX-License-Identifier: GPL-2.0
/* The least of a Plug and Play driver: each device has an interface, and a value from the INF. */
#include <ntddk.h>

#include <initguid.h>

#include "../plug.h"

typedef struct {
	PDEVICE_OBJECT Lower;
	UNICODE_STRING Interface;
	ULONG Flavour;
	PIRP Held;
} PLUG;

static NTSTATUS Complete(PIRP Irp, NTSTATUS Status, ULONG Bytes)
{
	Irp->IoStatus.Status = Status;
	Irp->IoStatus.Information = Bytes;
	IoCompleteRequest(Irp, IO_NO_INCREMENT);
	return Status;
}

static NTSTATUS Accept(PDEVICE_OBJECT Device, PIRP Irp)
{
	return Complete(Irp, STATUS_SUCCESS, 0);
}

/* Its one program makes one request at a time, with the right buffers. */
static NTSTATUS Control(PDEVICE_OBJECT Device, PIRP Irp)
{
	ULONG *Buffer = Irp->AssociatedIrp.SystemBuffer;
	PLUG *Plug = Device->DeviceExtension;

	switch (IoGetCurrentIrpStackLocation(Irp)->Parameters.DeviceIoControl.IoControlCode) {
	case PLUG_FLAVOUR:
		*Buffer = Plug->Flavour;
		return Complete(Irp, STATUS_SUCCESS, sizeof(*Buffer));
	case PLUG_HOLD:
		IoMarkIrpPending(Irp);
		Plug->Held = Irp;
		return STATUS_PENDING;
	case PLUG_RELEASE:
		Complete(Plug->Held, *Buffer, 3);
		return Complete(Irp, STATUS_SUCCESS, 0);
	}
	return Complete(Irp, STATUS_INVALID_DEVICE_REQUEST, 0);
}

static NTSTATUS PassDown(PDEVICE_OBJECT Device, PIRP Irp)
{
	PLUG *Plug = Device->DeviceExtension;

	IoSkipCurrentIrpStackLocation(Irp);
	return IoCallDriver(Plug->Lower, Irp);
}

static NTSTATUS Pnp(PDEVICE_OBJECT Device, PIRP Irp)
{
	UCHAR Minor = IoGetCurrentIrpStackLocation(Irp)->MinorFunction;
	PLUG *Plug = Device->DeviceExtension;
	NTSTATUS Status;

	if (Minor == IRP_MN_START_DEVICE || Minor == IRP_MN_REMOVE_DEVICE)
		IoSetDeviceInterfaceState(&Plug->Interface, Minor == IRP_MN_START_DEVICE);
	Status = PassDown(Device, Irp);
	if (Minor == IRP_MN_REMOVE_DEVICE) {
		RtlFreeUnicodeString(&Plug->Interface);
		IoDetachDevice(Plug->Lower);
		IoDeleteDevice(Device);
	}
	return Status;
}

static ULONG ReadFlavour(PDEVICE_OBJECT Pdo)
{
	UNICODE_STRING Name = RTL_CONSTANT_STRING(L"Flavour");
	/* A KEY_VALUE_PARTIAL_INFORMATION, whose data are last. */
	ULONG Value[4] = { 0 }, Size;
	HANDLE Key;

	if (NT_SUCCESS(IoOpenDeviceRegistryKey(Pdo, PLUGPLAY_REGKEY_DEVICE, KEY_READ, &Key))) {
		ZwQueryValueKey(Key, &Name, KeyValuePartialInformation, Value, sizeof(Value),
				&Size);
		ZwClose(Key);
	}
	return Value[3];
}

static NTSTATUS AddDevice(PDRIVER_OBJECT Driver, PDEVICE_OBJECT Pdo)
{
	PDEVICE_OBJECT Device;
	NTSTATUS Status;
	PLUG *Plug;

	Status = IoCreateDevice(Driver, sizeof(*Plug), NULL, FILE_DEVICE_UNKNOWN, 0, FALSE,
				&Device);
	if (!NT_SUCCESS(Status))
		return Status;
	Plug = Device->DeviceExtension;
	Plug->Flavour = ReadFlavour(Pdo);
	Status = IoRegisterDeviceInterface(Pdo, &PlugInterface, NULL, &Plug->Interface);
	if (!NT_SUCCESS(Status)) {
		IoDeleteDevice(Device);
		return Status;
	}
	Plug->Lower = IoAttachDeviceToDeviceStack(Device, Pdo);
	Device->Flags &= ~DO_DEVICE_INITIALIZING;
	return STATUS_SUCCESS;
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING Path)
{
	DbgPrint("the driver runs as %wZ\n", Path);
	Driver->DriverExtension->AddDevice = AddDevice;
	Driver->DriverUnload = Unload;
	Driver->MajorFunction[IRP_MJ_CREATE] = Accept;
	Driver->MajorFunction[IRP_MJ_CLOSE] = Accept;
	Driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = Control;
	Driver->MajorFunction[IRP_MJ_PNP] = Pnp;
	Driver->MajorFunction[IRP_MJ_POWER] = PassDown;
	return STATUS_SUCCESS;
}
