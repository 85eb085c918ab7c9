// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A whole software driver, with no Linux code: it shares a large buffer with a process. */
#include <ntifs.h>

#include "share.h"

typedef struct _SHARE {
	PMDL Pages;
	PSHARE_BUFFER Buffer;
	FAST_MUTEX MapLock;
	ULONG Ticks;			/* a process can change the copy in the buffer */
	KTIMER Timer;
	KEVENT Stop;
	PETHREAD Thread;
	IO_CSQ Queue;
	LIST_ENTRY Waiting;
	KSPIN_LOCK QueueLock;
} SHARE, *PSHARE;

static UNICODE_STRING DeviceName = RTL_CONSTANT_STRING(L"\\Device\\NtmmShare");
static UNICODE_STRING LinkName = RTL_CONSTANT_STRING(L"\\DosDevices\\NtmmShare");

static NTSTATUS Complete(PIRP Irp, NTSTATUS Status, ULONG_PTR Information)
{
	Irp->IoStatus.Status = Status;
	Irp->IoStatus.Information = Information;
	IoCompleteRequest(Irp, IO_NO_INCREMENT);
	return Status;
}

static VOID QueueInsert(PIO_CSQ Queue, PIRP Irp)
{
	InsertTailList(&CONTAINING_RECORD(Queue, SHARE, Queue)->Waiting,
		       &Irp->Tail.Overlay.ListEntry);
}

static VOID QueueRemove(PIO_CSQ Queue, PIRP Irp)
{
	RemoveEntryList(&Irp->Tail.Overlay.ListEntry);
}

/* The next request of File's, or without one the next that is due. */
static PIRP QueuePeek(PIO_CSQ Queue, PIRP After, PVOID File)
{
	PSHARE Share = CONTAINING_RECORD(Queue, SHARE, Queue);
	PLIST_ENTRY Entry = After ? &After->Tail.Overlay.ListEntry : &Share->Waiting;

	while ((Entry = Entry->Flink) != &Share->Waiting) {
		PIRP Irp = CONTAINING_RECORD(Entry, IRP, Tail.Overlay.ListEntry);

		if (File ? IoGetCurrentIrpStackLocation(Irp)->FileObject == File :
			   *(PULONG)Irp->AssociatedIrp.SystemBuffer <= Share->Ticks)
			return Irp;
	}
	return NULL;
}

static VOID QueueLock(PIO_CSQ Queue, PKIRQL Irql)
{
	KeAcquireSpinLock(&CONTAINING_RECORD(Queue, SHARE, Queue)->QueueLock, Irql);
}

static VOID QueueUnlock(PIO_CSQ Queue, KIRQL Irql)
{
	KeReleaseSpinLock(&CONTAINING_RECORD(Queue, SHARE, Queue)->QueueLock, Irql);
}

static VOID QueueCancelled(PIO_CSQ Queue, PIRP Irp)
{
	Complete(Irp, STATUS_CANCELLED, 0);
}

static VOID CountTicks(PVOID Context)
{
	PSHARE Share = Context;
	PVOID Objects[] = { &Share->Stop, &Share->Timer };
	PIRP Irp;

	while (KeWaitForMultipleObjects(2, Objects, WaitAny, Executive, KernelMode, FALSE, NULL,
					NULL) != STATUS_WAIT_0) {
		Share->Buffer->Ticks = ++Share->Ticks;
		while ((Irp = IoCsqRemoveNextIrp(&Share->Queue, NULL)) != NULL)
			Complete(Irp, STATUS_SUCCESS, 0);
	}
	PsTerminateSystemThread(STATUS_SUCCESS);
}

/* A file has one mapping: FsContext is its address, and FsContext2 its process. */
static NTSTATUS Map(PSHARE Share, PFILE_OBJECT File, PULONG64 Address)
{
	NTSTATUS Status = STATUS_ALREADY_COMMITTED;

	ExAcquireFastMutex(&Share->MapLock);
	__try {
		if (!File->FsContext) {
			File->FsContext = MmMapLockedPagesSpecifyCache(
				Share->Pages, UserMode, MmCached, NULL, FALSE, NormalPagePriority);
			File->FsContext2 = PsGetCurrentProcess();
			ObReferenceObject(File->FsContext2);
			*Address = (ULONG_PTR)File->FsContext;
			Status = STATUS_SUCCESS;
		}
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		Status = GetExceptionCode();
	}
	ExReleaseFastMutex(&Share->MapLock);
	return Status;
}

static NTSTATUS Copy(PSHARE Share, PIRP Irp, ULONG Bytes, BOOLEAN Put)
{
	PVOID Theirs;

	if (!Bytes || Bytes > sizeof(Share->Buffer->Data))
		return Complete(Irp, STATUS_INVALID_PARAMETER, 0);
	Theirs = MmGetSystemAddressForMdlSafe(Irp->MdlAddress, NormalPagePriority);
	if (!Theirs)
		return Complete(Irp, STATUS_INSUFFICIENT_RESOURCES, 0);
	RtlMoveMemory(Put ? Share->Buffer->Data : Theirs, Put ? Theirs : Share->Buffer->Data,
		      Bytes);
	return Complete(Irp, STATUS_SUCCESS, Bytes);
}

static NTSTATUS Peek(PSHARE Share, volatile ULONG *Input, PUCHAR Output)
{
	ULONG Index;

	__try {
		ProbeForRead((PVOID)Input, sizeof(*Input), sizeof(*Input));
		ProbeForWrite(Output, 1, 1);
		Index = *Input;
		if (Index >= sizeof(Share->Buffer->Data))
			return STATUS_INVALID_PARAMETER;
		*Output = Share->Buffer->Data[Index];
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		return GetExceptionCode();
	}
	return STATUS_SUCCESS;
}

static NTSTATUS Control(PDEVICE_OBJECT Device, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	ULONG Code = Stack->Parameters.DeviceIoControl.IoControlCode;
	ULONG In = Stack->Parameters.DeviceIoControl.InputBufferLength;
	ULONG Out = Stack->Parameters.DeviceIoControl.OutputBufferLength;
	PSHARE Share = Device->DeviceExtension;
	NTSTATUS Status = STATUS_BUFFER_TOO_SMALL;

	switch (Code) {
	case IOCTL_SHARE_MAP:
		if (Out >= sizeof(ULONG64))
			Status = Map(Share, Stack->FileObject, Irp->AssociatedIrp.SystemBuffer);
		return Complete(Irp, Status, NT_SUCCESS(Status) ? sizeof(ULONG64) : 0);
	case IOCTL_SHARE_PUT:
	case IOCTL_SHARE_GET:
		return Copy(Share, Irp, Out, Code == IOCTL_SHARE_PUT);
	case IOCTL_SHARE_PEEK:
		if (In >= sizeof(ULONG) && Out)
			Status = Peek(Share, Stack->Parameters.DeviceIoControl.Type3InputBuffer,
				      Irp->UserBuffer);
		return Complete(Irp, Status, NT_SUCCESS(Status));
	case IOCTL_SHARE_WAIT:
		if (In < sizeof(ULONG))
			return Complete(Irp, Status, 0);
		IoCsqInsertIrp(&Share->Queue, Irp, NULL);
		return STATUS_PENDING;
	default:
		return Complete(Irp, STATUS_INVALID_DEVICE_REQUEST, 0);
	}
}

static NTSTATUS CreateOrClose(PDEVICE_OBJECT Device, PIRP Irp)
{
	return Complete(Irp, STATUS_SUCCESS, 0);
}

/* The last handle may be closed in another process than the one that has the mapping. */
static NTSTATUS Cleanup(PDEVICE_OBJECT Device, PIRP Irp)
{
	PFILE_OBJECT File = IoGetCurrentIrpStackLocation(Irp)->FileObject;
	PSHARE Share = Device->DeviceExtension;
	KAPC_STATE Attachment;
	PIRP Waiting;

	while ((Waiting = IoCsqRemoveNextIrp(&Share->Queue, File)) != NULL)
		Complete(Waiting, STATUS_CANCELLED, 0);
	if (File->FsContext) {
		KeStackAttachProcess(File->FsContext2, &Attachment);
		MmUnmapLockedPages(File->FsContext, Share->Pages);
		KeUnstackDetachProcess(&Attachment);
		ObDereferenceObject(File->FsContext2);
	}
	return Complete(Irp, STATUS_SUCCESS, 0);
}

static NTSTATUS Start(PSHARE Share)
{
	PHYSICAL_ADDRESS Zero = { .QuadPart = 0 }, Top = { .QuadPart = -1 };
	LARGE_INTEGER Now = { .QuadPart = -1 };
	OBJECT_ATTRIBUTES Attributes;
	NTSTATUS Status;
	HANDLE Thread;

	ExInitializeFastMutex(&Share->MapLock);
	KeInitializeTimerEx(&Share->Timer, SynchronizationTimer);
	KeInitializeEvent(&Share->Stop, NotificationEvent, FALSE);
	KeInitializeSpinLock(&Share->QueueLock);
	InitializeListHead(&Share->Waiting);
	IoCsqInitialize(&Share->Queue, QueueInsert, QueueRemove, QueuePeek, QueueLock, QueueUnlock,
			QueueCancelled);

	Share->Pages = MmAllocatePagesForMdlEx(Zero, Top, Zero, SHARE_BYTES, MmCached,
					       MM_ALLOCATE_FULLY_REQUIRED);
	if (Share->Pages)
		Share->Buffer = MmGetSystemAddressForMdlSafe(Share->Pages, NormalPagePriority);
	if (!Share->Buffer)
		return STATUS_INSUFFICIENT_RESOURCES;

	InitializeObjectAttributes(&Attributes, NULL, OBJ_KERNEL_HANDLE, NULL, NULL);
	Status = PsCreateSystemThread(&Thread, THREAD_ALL_ACCESS, &Attributes, NULL, NULL,
				      CountTicks, Share);
	if (!NT_SUCCESS(Status))
		return Status;
	ObReferenceObjectByHandle(Thread, SYNCHRONIZE, *PsThreadType, KernelMode,
				  (PVOID *)&Share->Thread, NULL);
	ZwClose(Thread);
	KeSetTimerEx(&Share->Timer, Now, 10, NULL);
	return IoCreateSymbolicLink(&LinkName, &DeviceName);
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
	PSHARE Share = Driver->DeviceObject->DeviceExtension;

	IoDeleteSymbolicLink(&LinkName);
	KeCancelTimer(&Share->Timer);
	if (Share->Thread) {
		KeSetEvent(&Share->Stop, IO_NO_INCREMENT, FALSE);
		KeWaitForSingleObject(Share->Thread, Executive, KernelMode, FALSE, NULL);
		ObDereferenceObject(Share->Thread);
	}
	if (Share->Buffer)
		MmUnmapLockedPages(Share->Buffer, Share->Pages);
	if (Share->Pages) {
		MmFreePagesFromMdl(Share->Pages);
		ExFreePool(Share->Pages);
	}
	IoDeleteDevice(Driver->DeviceObject);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	PDEVICE_OBJECT Device;
	NTSTATUS Status;

	Status = IoCreateDevice(Driver, sizeof(SHARE), &DeviceName, FILE_DEVICE_UNKNOWN,
				FILE_DEVICE_SECURE_OPEN, FALSE, &Device);
	if (!NT_SUCCESS(Status))
		return Status;
	Driver->MajorFunction[IRP_MJ_CREATE] = CreateOrClose;
	Driver->MajorFunction[IRP_MJ_CLOSE] = CreateOrClose;
	Driver->MajorFunction[IRP_MJ_CLEANUP] = Cleanup;
	Driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = Control;
	Driver->DriverUnload = Unload;
	Status = Start(Device->DeviceExtension);
	if (!NT_SUCCESS(Status))
		Unload(Driver);
	return Status;
}
