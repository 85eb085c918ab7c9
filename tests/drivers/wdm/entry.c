// SPDX-License-Identifier: GPL-2.0
/* A software driver for tests/wdm/: its devices, and the requests that move data. */
#include "driver.h"
#include <wdmsec.h>

HANDLE Section;
PKEVENT NamedEvent;
ULONG Setting;
LONG Files, Held;

static HANDLE NamedEventHandle;
static UCHAR Written[64];

static const struct {
	PCWSTR Name, Link;
	ULONG Flags;
} Devices[] = {
	{ L"\\Device\\Wdm0", L"\\DosDevices\\Global\\Wdm", DO_BUFFERED_IO },
	{ L"\\Device\\Wdm1", L"\\??\\WdmDirect", DO_DIRECT_IO | DO_EXCLUSIVE },
	{ L"\\Device\\Wdm2", L"\\??\\../../etc/n\xe4me \t", 0 },
	{ L"\\Device\\Wdm3", L"\\??\\WdmKernel", 0 },
};

NTSTATUS Complete(PIRP Irp, NTSTATUS Status, ULONG_PTR Information)
{
	Irp->IoStatus.Status = Status;
	Irp->IoStatus.Information = Information;
	IoCompleteRequest(Irp, IO_NO_INCREMENT);
	return Status;
}

static NTSTATUS OpenOrClose(PDEVICE_OBJECT Device, PIRP Irp)
{
	InterlockedAdd(&Files,
		       IoGetCurrentIrpStackLocation(Irp)->MajorFunction == IRP_MJ_CREATE ? 1 : -1);
	return Complete(Irp, STATUS_SUCCESS, 0);
}

static PUCHAR BufferOf(PIRP Irp, BOOLEAN Buffered)
{
	if (Irp->MdlAddress)
		return MmGetSystemAddressForMdlSafe(Irp->MdlAddress, NormalPagePriority);
	return Buffered ? Irp->AssociatedIrp.SystemBuffer : Irp->UserBuffer;
}

/* The device is a file of 64 bytes. */
static NTSTATUS ReadOrWrite(PDEVICE_OBJECT Device, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	ULONG64 Offset = Stack->Parameters.Read.ByteOffset.QuadPart;
	PUCHAR Buffer = BufferOf(Irp, !!(Device->Flags & DO_BUFFERED_IO));
	ULONG Length;

	if (Offset >= sizeof(Written))
		return Complete(Irp, STATUS_END_OF_FILE, 0);
	Length = (ULONG)min(Stack->Parameters.Read.Length, sizeof(Written) - Offset);
	__try {
		if (Stack->MajorFunction == IRP_MJ_READ)
			RtlCopyMemory(Buffer, Written + Offset, Length);
		else
			RtlCopyMemory(Written + Offset, Buffer, Length);
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		return Complete(Irp, GetExceptionCode(), 0);
	}
	return Complete(Irp, STATUS_SUCCESS, Length);
}

static NTSTATUS Echo(PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	ULONG Method = METHOD_FROM_CTL_CODE(Stack->Parameters.DeviceIoControl.IoControlCode);
	ULONG InLength = Stack->Parameters.DeviceIoControl.InputBufferLength;
	ULONG OutLength = Stack->Parameters.DeviceIoControl.OutputBufferLength;
	PUCHAR In = Irp->AssociatedIrp.SystemBuffer, Out = BufferOf(Irp, Method != METHOD_NEITHER);

	/* That buffer is for the driver to read. */
	if (Method == METHOD_IN_DIRECT)
		return Complete(Irp, STATUS_SUCCESS,
				OutLength && Out ? min(Out[OutLength - 1], OutLength) : 0);
	__try {
		if (Method == METHOD_NEITHER) {
			In = Stack->Parameters.DeviceIoControl.Type3InputBuffer;
			ProbeForRead(In, InLength, 1);
			ProbeForWrite(Out, OutLength, 1);
		}
		for (ULONG i = 0; Out && i < OutLength; i++)
			Out[i] = (i < InLength ? In[i] : 0) + 1;
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		return Complete(Irp, GetExceptionCode(), 0);
	}
	return Complete(Irp, STATUS_SUCCESS, OutLength);
}

/* In no process, so METHOD_NEITHER fails. */
static VOID EchoLater(PVOID Device, PVOID Irp, PIO_WORKITEM Item)
{
	Echo(Irp);
	IoFreeWorkItem(Item);
}

static VOID CancelHeld(PDEVICE_OBJECT Device, PIRP Irp)
{
	IoReleaseCancelSpinLock(Irp->CancelIrql);
	InterlockedDecrement(&Held);
	Complete(Irp, STATUS_CANCELLED, 0);
}

static NTSTATUS Hold(PIRP Irp)
{
	IoMarkIrpPending(Irp);
	InterlockedIncrement(&Held);
	IoAcquireCancelSpinLock(&Irp->CancelIrql);
	if (Irp->Cancel) {
		CancelHeld(NULL, Irp);
	} else {
		IoSetCancelRoutine(Irp, CancelHeld);
		IoReleaseCancelSpinLock(Irp->CancelIrql);
	}
	return STATUS_PENDING;
}

static NTSTATUS Control(PDEVICE_OBJECT Device, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	ULONG Code = Stack->Parameters.DeviceIoControl.IoControlCode;
	ULONG OutLength = Stack->Parameters.DeviceIoControl.OutputBufferLength;
	ULONG Function = (Code >> 2 & 0xfff) - 0x800;
	PIO_WORKITEM Item;

	switch (Function) {
	case ECHO:
		return Echo(Irp);
	case ECHO_LATER:
		Item = IoAllocateWorkItem(Device);
		if (!Item)
			return Complete(Irp, STATUS_INSUFFICIENT_RESOURCES, 0);
		IoMarkIrpPending(Irp);
		IoQueueWorkItemEx(Item, EchoLater, DelayedWorkQueue, Irp);
		return STATUS_PENDING;
	case HOLD:
		return Hold(Irp);
	case SAY_NOTHING:
	case SAY_TOO_MUCH:
		return Complete(Irp, STATUS_SUCCESS, OutLength + (Function == SAY_TOO_MUCH) * 4096);
	case COMPLETE_TWICE:
		Complete(Irp, STATUS_SUCCESS, 0);
		return Complete(Irp, STATUS_SUCCESS, 0);
	case COMPLETE_NEVER:
		return STATUS_SUCCESS;
	}
	if (Function == READ_SETTING && IoValidateDeviceIoControlAccess(Irp, FILE_WRITE_ACCESS))
		return Complete(Irp, STATUS_ACCESS_DENIED, 0);
	if (Code != BUFFERED(Function) || OutLength != sizeof(ULONG64))
		return Complete(Irp, STATUS_INVALID_DEVICE_REQUEST, 0);
	return Complete(Irp, Perform(Function, Irp->AssociatedIrp.SystemBuffer, Irp->RequestorMode),
			OutLength);
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
	UNICODE_STRING Link;

	PsSetCreateProcessNotifyRoutine(ProcessChanged, TRUE);
	for (ULONG i = 0; i < ARRAYSIZE(Devices); i++) {
		RtlInitUnicodeString(&Link, Devices[i].Link);
		IoDeleteSymbolicLink(&Link);
	}
	while (Driver->DeviceObject)
		IoDeleteDevice(Driver->DeviceObject);
	ZwClose(NamedEventHandle);
	ZwClose(Section);
}

static NTSTATUS AddDevices(PDRIVER_OBJECT Driver)
{
	NTSTATUS Status = STATUS_SUCCESS;
	UNICODE_STRING Name, Link;
	PDEVICE_OBJECT Device;

	for (ULONG i = 0; i < ARRAYSIZE(Devices) && NT_SUCCESS(Status); i++) {
		RtlInitUnicodeString(&Name, Devices[i].Name);
		RtlInitUnicodeString(&Link, Devices[i].Link);
		Status = IoCreateDeviceSecure(Driver, 0, &Name, FILE_DEVICE_UNKNOWN, 0, FALSE,
					      i == 3 ? &SDDL_DEVOBJ_KERNEL_ONLY :
						       &SDDL_DEVOBJ_SYS_ALL_ADM_ALL,
					      NULL, &Device);
		if (NT_SUCCESS(Status)) {
			Device->Flags |= Devices[i].Flags;
			Status = IoCreateSymbolicLink(&Link, &Name);
		}
	}
	return Status;
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING Key)
{
	RTL_QUERY_REGISTRY_TABLE Table[2] = { { NULL, RTL_QUERY_REGISTRY_DIRECT, L"Setting",
						&Setting } };
	UNICODE_STRING EventName = RTL_CONSTANT_STRING(L"\\BaseNamedObjects\\WdmEvent");
	LARGE_INTEGER Size = { .QuadPart = 0x20000 };
	NTSTATUS Status = AddDevices(Driver);

	if (NT_SUCCESS(Status))
		Status = RtlQueryRegistryValues(RTL_REGISTRY_ABSOLUTE, Key->Buffer, Table, NULL,
						NULL);
	/* What a driver that fails to start leaves is cleared up. */
	if (!NT_SUCCESS(Status) || !Setting)
		return STATUS_DEVICE_CONFIGURATION_ERROR;
	ZwCreateSection(&Section, SECTION_ALL_ACCESS, NULL, &Size, PAGE_READWRITE, SEC_COMMIT,
			NULL);
	NamedEvent = IoCreateSynchronizationEvent(&EventName, &NamedEventHandle);
	KeClearEvent(NamedEvent);
	Driver->MajorFunction[IRP_MJ_CREATE] = OpenOrClose;
	Driver->MajorFunction[IRP_MJ_CLOSE] = OpenOrClose;
	Driver->MajorFunction[IRP_MJ_READ] = ReadOrWrite;
	Driver->MajorFunction[IRP_MJ_WRITE] = ReadOrWrite;
	Driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = Control;
	Driver->DriverUnload = Unload;
	return STATUS_SUCCESS;
}
