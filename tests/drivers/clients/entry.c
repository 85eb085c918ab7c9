// SPDX-License-Identifier: GPL-2.0
/* A correct driver whose clients, in tests/clients/, do all that Linux lets a program do. */
#include "driver.h"

#define TAG 'tnlC'

PDEVICE_OBJECT MainDevice;
KSPIN_LOCK Lock;

/* The second device holds each IRP_MJ_CREATE. */
static const struct {
	PCWSTR Name, Link;
} Devices[] = {
	{ L"\\Device\\Clients", L"\\??\\Clients" },
	{ L"\\Device\\ClientsSlow", L"\\??\\ClientsSlow" },
};

NTSTATUS Complete(PIRP Irp, NTSTATUS Status, ULONG_PTR Information)
{
	Irp->IoStatus.Status = Status;
	Irp->IoStatus.Information = Information;
	IoCompleteRequest(Irp, IO_NO_INCREMENT);
	return Status;
}

PETHREAD StartThread(PKSTART_ROUTINE Routine, PVOID Context)
{
	OBJECT_ATTRIBUTES Attributes;
	PVOID Thread = NULL;
	HANDLE Handle;

	InitializeObjectAttributes(&Attributes, NULL, OBJ_KERNEL_HANDLE, NULL, NULL);
	if (!NT_SUCCESS(PsCreateSystemThread(&Handle, THREAD_ALL_ACCESS, &Attributes, NULL, NULL,
					     Routine, Context)))
		return NULL;
	ObReferenceObjectByHandle(Handle, SYNCHRONIZE, *PsThreadType, KernelMode, &Thread, NULL);
	ZwClose(Handle);
	return Thread;
}

VOID JoinThread(PETHREAD Thread)
{
	if (!Thread)
		return;
	KeWaitForSingleObject(Thread, Executive, KernelMode, FALSE, NULL);
	ObDereferenceObject(Thread);
}

static NTSTATUS Create(PDEVICE_OBJECT Device, PIRP Irp)
{
	PFILE_OBJECT File = IoGetCurrentIrpStackLocation(Irp)->FileObject;

	if (Device != MainDevice)
		return Hold(Irp, CREATE_TICKET, CANCELLABLE);
	File->FsContext = ExAllocatePool2(POOL_FLAG_NON_PAGED, sizeof(FILE_STATE), TAG);
	return Complete(Irp, File->FsContext ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES, 0);
}

static NTSTATUS Cleanup(PDEVICE_OBJECT Device, PIRP Irp)
{
	PFILE_OBJECT File = IoGetCurrentIrpStackLocation(Irp)->FileObject;

	if (File->FsContext) {
		TouchInCleanup(File->FsContext);
		CleanUpStorm(File->FsContext);
	}
	CleanUpCalls(File);
	return Complete(Irp, STATUS_SUCCESS, 0);
}

static NTSTATUS Close(PDEVICE_OBJECT Device, PIRP Irp)
{
	FILE_STATE *File = IoGetCurrentIrpStackLocation(Irp)->FileObject->FsContext;

	if (File && File->Client)
		ObDereferenceObject(File->Client);
	if (File)
		ExFreePoolWithTag(File, TAG);
	return Complete(Irp, STATUS_SUCCESS, 0);
}

static NTSTATUS ReadOrWrite(PDEVICE_OBJECT Device, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);

	if (Stack->Parameters.Read.Length == WAITING_LENGTH)
		return Complete(Irp, STATUS_SUCCESS, WaitsOnSelfTimeOut());
	if (Stack->Parameters.Read.Length == FAILING_LENGTH)
		return Complete(Irp, STATUS_DEVICE_NOT_READY, FAILING_LENGTH);
	return Hold(Irp, Stack->MajorFunction == IRP_MJ_READ ? READ_TICKET : WRITE_TICKET,
		    CANCELLABLE);
}

static VOID Forget(void)
{
	StopListening();
	ForgetCalls();
	ForgetProcesses();
	ForgetEvents();
}

static ULONG64 Ask(ULONG Function, const ULONG64 *Arguments, FILE_STATE *File)
{
	if (Function >= STORM)
		return AskOfStorm(Function);
	if (Function >= KEEP_EVENT)
		return AskOfEvents(Function, Arguments);
	if (Function >= LISTEN)
		return AskOfNotify(Function, Arguments);
	if (Function >= WAIT_ON_SELF)
		return AskOfProcesses(Function, Arguments, File);
	if (Function >= HOLD)
		return AskOfCalls(Function, Arguments);
	if (Function == FORGET)
		Forget();
	return 0;
}

static NTSTATUS Control(PDEVICE_OBJECT Device, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	ULONG Code = Stack->Parameters.DeviceIoControl.IoControlCode;
	ULONG Function = (Code >> 2 & 0xfff) - 0x800;
	PULONG64 Buffer = Irp->AssociatedIrp.SystemBuffer;
	ULONG64 Arguments[ARGUMENTS];

	if (Stack->Parameters.DeviceIoControl.InputBufferLength != sizeof(Arguments) ||
	    Stack->Parameters.DeviceIoControl.OutputBufferLength < sizeof(*Buffer) ||
	    (Function != ANSWER && Code != CODE(Function, METHOD_BUFFERED)))
		return Complete(Irp, STATUS_INVALID_DEVICE_REQUEST, 0);
	__try {
		if (METHOD_FROM_CTL_CODE(Code) == METHOD_NEITHER) {
			Buffer = Stack->Parameters.DeviceIoControl.Type3InputBuffer;
			ProbeForRead(Buffer, sizeof(Arguments), 1);
		}
		RtlCopyMemory(Arguments, Buffer, sizeof(Arguments));
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		return Complete(Irp, GetExceptionCode(), 0);
	}
	switch (Function) {
	case HOLD:
		return Hold(Irp, Arguments[0], Arguments[1]);
	case ANSWER:
		return Complete(Irp, (NTSTATUS)Arguments[0], Arguments[1]);
	case STORM:
		return StormCall(Irp, Stack->FileObject->FsContext);
	}
	*Buffer = Ask(Function, Arguments, Stack->FileObject->FsContext);
	return Complete(Irp, STATUS_SUCCESS, sizeof(*Buffer));
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
	UNICODE_STRING Link;

	if (SystemTraits(NULL) == ALL_TRAITS)
		DbgPrint("unloading in the System process\n");
	Forget();
	StopStorm();
	StopEvents();
	for (ULONG i = 0; i < ARRAYSIZE(Devices); i++) {
		RtlInitUnicodeString(&Link, Devices[i].Link);
		IoDeleteSymbolicLink(&Link);
	}
	while (Driver->DeviceObject)
		IoDeleteDevice(Driver->DeviceObject);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING Key)
{
	UNICODE_STRING Name, Link;
	PDEVICE_OBJECT Device;
	NTSTATUS Status;

	KeInitializeSpinLock(&Lock);
	for (ULONG i = 0; i < ARRAYSIZE(Devices); i++) {
		RtlInitUnicodeString(&Name, Devices[i].Name);
		RtlInitUnicodeString(&Link, Devices[i].Link);
		Status = IoCreateDevice(Driver, 0, &Name, FILE_DEVICE_UNKNOWN, 0, FALSE, &Device);
		if (NT_SUCCESS(Status))
			Status = IoCreateSymbolicLink(&Link, &Name);
		if (!NT_SUCCESS(Status))
			return Status;
		Device->Flags |= DO_BUFFERED_IO;
		if (!i)
			MainDevice = Device;
	}
	StartProcesses();
	StartEvents();
	StartStorm();
	Driver->MajorFunction[IRP_MJ_CREATE] = Create;
	Driver->MajorFunction[IRP_MJ_CLEANUP] = Cleanup;
	Driver->MajorFunction[IRP_MJ_CLOSE] = Close;
	Driver->MajorFunction[IRP_MJ_READ] = ReadOrWrite;
	Driver->MajorFunction[IRP_MJ_WRITE] = ReadOrWrite;
	Driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = Control;
	Driver->DriverUnload = Unload;
	return STATUS_SUCCESS;
}
