// SPDX-License-Identifier: GPL-2.0
/* The device, which takes the program's orders and also serves the cases' own requests. */
#include "driver.h"

PDRIVER_OBJECT Self;
PDEVICE_OBJECT Device, Pdo;
HANDLE Event, Key;
LONG OpenFiles;
PVOID FreeAtCreate;

static UNICODE_STRING Link = RTL_CONSTANT_STRING(L"\\DosDevices\\Pointers");
static ULONG Checks, Failures;
static PIO_WORKITEM Item;

BOOLEAN Check(BOOLEAN Holds, PCSTR Where, ULONG Line)
{
	if (!Holds)
		DbgPrint("%s:%lu: failed\n", Where, Line);
	Checks++;
	Failures += !Holds;
	return Holds;
}

/* The file is asynchronous. */
HANDLE OpenOwnDevice(VOID)
{
	PUNICODE_STRING Name = TEXT_OF(DEVICE_NAME);
	OBJECT_ATTRIBUTES Attributes;
	IO_STATUS_BLOCK Result;
	HANDLE File = NULL;

	InitializeObjectAttributes(&Attributes, Name, OBJ_KERNEL_HANDLE, NULL, NULL);
	ZwOpenFile(&File, GENERIC_READ | GENERIC_WRITE, &Attributes, &Result, 0, 0);
	return File;
}

static NTSTATUS Complete(PIRP Irp, ULONG_PTR Information)
{
	Irp->IoStatus.Status = STATUS_SUCCESS;
	Irp->IoStatus.Information = Information;
	IoCompleteRequest(Irp, IO_NO_INCREMENT);
	return STATUS_SUCCESS;
}

static NTSTATUS Create(PDEVICE_OBJECT Target, PIRP Irp)
{
	SIZE_T Size = 0;

	if (FreeAtCreate)
		ZwFreeVirtualMemory(ZwCurrentProcess(), &FreeAtCreate, &Size, MEM_RELEASE);
	FreeAtCreate = NULL;
	InterlockedIncrement(&OpenFiles);
	return Complete(Irp, FILE_OPENED);
}

static NTSTATUS Cleanup(PDEVICE_OBJECT Target, PIRP Irp)
{
	InterlockedDecrement(&OpenFiles);
	return Complete(Irp, 0);
}

static NTSTATUS Succeed(PDEVICE_OBJECT Target, PIRP Irp)
{
	return Complete(Irp, 0);
}

/* Eight bytes are answered far from the sender's process: in a worker, at DISPATCH_LEVEL. */
static VOID Answer(PDEVICE_OBJECT Target, PVOID Context)
{
	PIRP Irp = Context;
	PULONG64 Data = Irp->AssociatedIrp.SystemBuffer;
	KIRQL Old;

	*Data = IoGetCurrentIrpStackLocation(Irp)->MajorFunction == IRP_MJ_READ ? 77 : ~*Data;
	KeRaiseIrql(DISPATCH_LEVEL, &Old);
	Complete(Irp, sizeof(*Data));
	KeLowerIrql(Old);
}

static NTSTATUS AnswerLater(PDEVICE_OBJECT Target, PIRP Irp)
{
	IoMarkIrpPending(Irp);
	IoQueueWorkItem(Item, Answer, DelayedWorkQueue, Irp);
	return STATUS_PENDING;
}

static VOID Obey(ULONG Function, ORDER *Order)
{
	static VOID (*const Orders[])(ORDER *Order) = {
		RunCase, FindUncovered, PassBadAddresses, PassBadBuffers, CheckCleaningUp,
		PassForResident, PassForOpaque, Misuse, Race, PassTooMuch,
	};
	PEPROCESS Process = NULL;
	KAPC_STATE State;

	Checks = Failures = 0;
	if (Order->Process && CHECK(!PsLookupProcessByProcessId(Order->Process, &Process)))
		KeStackAttachProcess(Process, &State);
	Orders[Function](Order);
	if (Process) {
		KeUnstackDetachProcess(&State);
		ObDereferenceObject(Process);
	}
	Order->Count = Checks;
	Order->Failures = Failures;
}

static NTSTATUS Control(PDEVICE_OBJECT Target, PIRP Irp)
{
	ULONG Code = IoGetCurrentIrpStackLocation(Irp)->Parameters.DeviceIoControl.IoControlCode;
	ULONG Function = (Code - ORDER_CODE(0)) / 4;

	if (Function >= ECHO_LATER)
		return AnswerLater(Target, Irp);
	Obey(Function, Irp->AssociatedIrp.SystemBuffer);
	return Complete(Irp, sizeof(ORDER));
}

/* Nothing is attached, so the PDO answers for itself. */
static NTSTATUS AddDevice(PDRIVER_OBJECT Driver, PDEVICE_OBJECT Physical)
{
	Pdo = Physical;
	return STATUS_SUCCESS;
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
	ZwClose(Event);
	ZwClose(Key);
	IoFreeWorkItem(Item);
	IoDeleteSymbolicLink(&Link);
	IoDeleteDevice(Device);
}

static VOID Verdict(PCSTR Name, VOID (*Test)(VOID))
{
	Failures = 0;
	Test();
	DbgPrint("%s %s\n", Failures ? "FAIL" : "PASS", Name);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	OBJECT_ATTRIBUTES Attributes;

	Self = Driver;
	if (IoCreateDevice(Driver, 0, TEXT_OF(DEVICE_NAME), FILE_DEVICE_UNKNOWN, 0, FALSE, &Device))
		return STATUS_UNSUCCESSFUL;
	Device->Flags |= DO_BUFFERED_IO;
	for (int i = 0; i <= IRP_MJ_MAXIMUM_FUNCTION; i++)
		Driver->MajorFunction[i] = Succeed;
	Driver->MajorFunction[IRP_MJ_CREATE] = Create;
	Driver->MajorFunction[IRP_MJ_CLEANUP] = Cleanup;
	Driver->MajorFunction[IRP_MJ_READ] = AnswerLater;
	Driver->MajorFunction[IRP_MJ_WRITE] = AnswerLater;
	Driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = Control;
	Driver->MajorFunction[IRP_MJ_FILE_SYSTEM_CONTROL] = Control;
	Driver->DriverUnload = Unload;
	Driver->DriverExtension->AddDevice = AddDevice;
	Item = IoAllocateWorkItem(Device);
	IoCreateSymbolicLink(&Link, TEXT_OF(DEVICE_NAME));
	InitializeObjectAttributes(&Attributes, RegistryPath, OBJ_KERNEL_HANDLE, NULL, NULL);
	ZwCreateKey(&Key, KEY_ALL_ACCESS, &Attributes, 0, NULL, 0, NULL);
	Attributes.ObjectName = TEXT_OF(L"\\BaseNamedObjects\\PointersEvent");
	ZwCreateEvent(&Event, EVENT_ALL_ACCESS, &Attributes, NotificationEvent, TRUE);
	Verdict("a stack's limits hold in a task, a DPC and an interrupt", CheckStackLimits);
	Verdict("a callout gets the stack that it asks for", CheckCallouts);
	return STATUS_SUCCESS;
}
