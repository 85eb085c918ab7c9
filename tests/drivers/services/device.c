// SPDX-License-Identifier: GPL-2.0
/* A device whose files remember how they were opened.  Each byte of it is its own offset. */
#include "services.h"
#include "codes.h"
#include "orders.h"

#define LINK L"\\DosDevices\\Services"

static LONGLONG Size = 1000;
/* These two only ask to be told of the shutdown, in both phases.  One of them changes its mind. */
static PDEVICE_OBJECT Twice, Withdrawn;

static NTSTATUS Create(PIO_STACK_LOCATION Stack)
{
	PFILE_OBJECT File = Stack->FileObject;
	OPENING *Opening;

	if (File->FileName.Length >= sizeof(Opening->Name))
		return STATUS_OBJECT_NAME_NOT_FOUND;
	Opening = ExAllocatePool2(POOL_FLAG_PAGED, sizeof(*Opening), 'vreS');
	if (!Opening)
		return STATUS_INSUFFICIENT_RESOURCES;
	Opening->Access = Stack->Parameters.Create.SecurityContext->DesiredAccess;
	Opening->Share = Stack->Parameters.Create.ShareAccess;
	Opening->Options = Stack->Parameters.Create.Options;
	RtlCopyMemory(Opening->Name, File->FileName.Buffer, File->FileName.Length);
	File->FsContext = Opening;
	return STATUS_SUCCESS;
}

static NTSTATUS Read(PIO_STACK_LOCATION Stack, PUCHAR Buffer, PULONG_PTR Done)
{
	LONGLONG Offset = Stack->Parameters.Read.ByteOffset.QuadPart;

	while (*Done < Stack->Parameters.Read.Length && Offset < Size)
		Buffer[(*Done)++] = (UCHAR)Offset++;
	return *Done ? STATUS_SUCCESS : STATUS_END_OF_FILE;
}

static NTSTATUS Control(PIO_STACK_LOCATION Stack, PVOID Buffer, PULONG_PTR Done)
{
	ULONG Code = Stack->Parameters.DeviceIoControl.IoControlCode;

	*Done = Code == GET_OPENING ? sizeof(OPENING) :
		Code == CARRY_OUT ? sizeof(ORDER) : sizeof(REGION);
	if (Stack->Parameters.DeviceIoControl.OutputBufferLength < *Done) {
		*Done = 0;
		return STATUS_BUFFER_TOO_SMALL;
	}
	if (Code == CARRY_OUT)
		return ServeOrder(Buffer);
	if (Code != GET_OPENING)
		return ServeVirtualMemory(Code, Buffer);
	RtlCopyMemory(Buffer, Stack->FileObject->FsContext, sizeof(OPENING));
	return STATUS_SUCCESS;
}

static NTSTATUS Serve(PIO_STACK_LOCATION Stack, PVOID Buffer, PULONG_PTR Done)
{
	switch (Stack->MajorFunction) {
	case IRP_MJ_CREATE:
		return Create(Stack);
	case IRP_MJ_CLEANUP:
		return NoteCleanup();
	case IRP_MJ_CLOSE:
		ExFreePool(Stack->FileObject->FsContext);
		return STATUS_SUCCESS;
	case IRP_MJ_READ:
		return Read(Stack, Buffer, Done);
	case IRP_MJ_DEVICE_CONTROL:
		return Control(Stack, Buffer, Done);
	case IRP_MJ_FLUSH_BUFFERS:
		((OPENING *)Stack->FileObject->FsContext)->Flushes++;
		return STATUS_SUCCESS;
	case IRP_MJ_QUERY_INFORMATION:
		if (Stack->Parameters.QueryFile.FileInformationClass != FileStandardInformation)
			break;
		((PFILE_STANDARD_INFORMATION)Buffer)->EndOfFile.QuadPart = Size;
		*Done = sizeof(FILE_STANDARD_INFORMATION);
		return STATUS_SUCCESS;
	case IRP_MJ_SET_INFORMATION:
		if (Stack->Parameters.SetFile.FileInformationClass != FileEndOfFileInformation)
			break;
		Size = ((PFILE_END_OF_FILE_INFORMATION)Buffer)->EndOfFile.QuadPart;
		return STATUS_SUCCESS;
	case IRP_MJ_SHUTDOWN:
		DbgPrint("services: shutdown for %s\n",
			 Stack->DeviceObject == Twice ? "twice" :
			 Stack->DeviceObject == Withdrawn ? "withdrawn" : "ordinary");
		return STATUS_SUCCESS;
	}
	return STATUS_INVALID_DEVICE_REQUEST;
}

static NTSTATUS Dispatch(PDEVICE_OBJECT Device, PIRP Irp)
{
	NTSTATUS Status = Serve(IoGetCurrentIrpStackLocation(Irp), Irp->AssociatedIrp.SystemBuffer,
				&Irp->IoStatus.Information);

	Irp->IoStatus.Status = Status;
	IoCompleteRequest(Irp, IO_NO_INCREMENT);
	return Status;
}

NTSTATUS AddDevice(VOID)
{
	PUNICODE_STRING Name = TEXT_OF(L"\\Device\\Services");
	PDEVICE_OBJECT Device;
	NTSTATUS Status = IoCreateDevice(Self, 0, NULL, FILE_DEVICE_UNKNOWN, 0, FALSE, &Withdrawn);

	if (NT_SUCCESS(Status))
		Status = IoCreateDevice(Self, 0, NULL, FILE_DEVICE_UNKNOWN, 0, FALSE, &Twice);
	if (NT_SUCCESS(Status))
		Status = IoCreateDevice(Self, 0, Name, FILE_DEVICE_UNKNOWN, 0, FALSE, &Device);
	if (!NT_SUCCESS(Status))
		return Status;
	for (int Major = 0; Major <= IRP_MJ_MAXIMUM_FUNCTION; Major++)
		Self->MajorFunction[Major] = Dispatch;
	Device->Flags = (Device->Flags | DO_BUFFERED_IO) & ~DO_DEVICE_INITIALIZING;
	IoRegisterLastChanceShutdownNotification(Twice);
	IoRegisterLastChanceShutdownNotification(Withdrawn);
	IoRegisterShutdownNotification(Withdrawn);
	IoRegisterShutdownNotification(Device);
	IoRegisterShutdownNotification(Twice);
	IoUnregisterShutdownNotification(Withdrawn);
	return IoCreateSymbolicLink(TEXT_OF(LINK), Name);
}

VOID RemoveDevice(PDRIVER_OBJECT Driver)
{
	IoDeleteSymbolicLink(TEXT_OF(LINK));
	while (Driver->DeviceObject)
		IoDeleteDevice(Driver->DeviceObject);
}
