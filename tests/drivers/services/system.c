// SPDX-License-Identifier: GPL-2.0
/* Callbacks, queues, extensions, stacks of devices, and what the system says of itself. */
#include "services.h"

static VOID Add(PVOID Sum, PVOID First, PVOID Second)
{
	*(PULONG_PTR)Sum += (ULONG_PTR)First * (ULONG_PTR)Second;
}

static VOID ACallbackRunsWhileItIsRegistered(VOID)
{
	POBJECT_ATTRIBUTES Name = NAMED(L"\\Callback\\ServicesTest", NULL);
	PCALLBACK_OBJECT Made, Opened;
	PVOID Registration;
	ULONG_PTR Sum = 0;

	CHECK(ExCreateCallback(&Opened, Name, FALSE, FALSE) == STATUS_OBJECT_NAME_NOT_FOUND);
	CHECK(!ExCreateCallback(&Made, Name, TRUE, FALSE));
	CHECK(!ExCreateCallback(&Opened, Name, FALSE, FALSE) && Opened == Made);
	Registration = ExRegisterCallback(Opened, Add, &Sum);
	CHECK(Registration && !ExRegisterCallback(Opened, Add, &Sum));
	ExNotifyCallback(Made, (PVOID)6, (PVOID)7);
	ExUnregisterCallback(Registration);
	ExNotifyCallback(Made, (PVOID)1, (PVOID)1);
	CHECK(Sum == 42);
	ObDereferenceObject(Opened);
	ObDereferenceObject(Made);
}

static VOID ADeviceQueueSortsByKey(VOID)
{
	KDEVICE_QUEUE_ENTRY Entries[4];
	KDEVICE_QUEUE Queue;
	KIRQL Irql = KeRaiseIrqlToDpcLevel();

	KeInitializeDeviceQueue(&Queue);
	CHECK(!KeInsertDeviceQueue(&Queue, &Entries[0]));
	for (int i = 1; i < 4; i++)
		CHECK(KeInsertByKeyDeviceQueue(&Queue, &Entries[i], 40 - 10 * i));
	CHECK(KeRemoveByKeyDeviceQueue(&Queue, 15) == &Entries[2]);
	CHECK(KeRemoveByKeyDeviceQueue(&Queue, 99) == &Entries[3]);
	CHECK(KeRemoveDeviceQueue(&Queue) == &Entries[1]);
	CHECK(!KeRemoveDeviceQueue(&Queue) && !Queue.Busy);
	KeLowerIrql(Irql);
}

static VOID AnExtensionIsFoundByItsClient(VOID)
{
	PVOID Block, Again;

	CHECK(!IoAllocateDriverObjectExtension(Self, Add, 100, &Block));
	CHECK(IoAllocateDriverObjectExtension(Self, Add, 1,
					      &Again) == STATUS_OBJECT_NAME_COLLISION);
	CHECK(IoGetDriverObjectExtension(Self, Add) == Block);
	CHECK(!IoGetDriverObjectExtension(Self, Self));
}

static VOID ADeviceAttachesByName(VOID)
{
	PDEVICE_OBJECT Target = Self->DeviceObject, Filter, Below, Lower;

	CHECK(!IoCreateDevice(Self, 0, NULL, FILE_DEVICE_UNKNOWN, 0, FALSE, &Filter));
	CHECK(!IoAttachDevice(Filter, TEXT_OF(L"\\Device\\Services"), &Below) && Below == Target);
	CHECK(Target->AttachedDevice == Filter && Filter->StackSize == 2);
	Lower = IoGetLowerDeviceObject(Filter);
	CHECK(Lower == Target);
	ObDereferenceObject(Lower);
	IoDetachDevice(Target);
	IoDeleteDevice(Filter);
}

/* These are exports on Windows, and macros, inline functions or variables here. */
static VOID AnyRoutineIsFoundByName(VOID)
{
	NTSTATUS (*OpenKey)(PHANDLE, ACCESS_MASK, POBJECT_ATTRIBUTES, ULONG) =
		MmGetSystemRoutineAddress(TEXT_OF(L"ZwOpenKeyEx"));
	PUSHORT Build = MmGetSystemRoutineAddress(TEXT_OF(L"NtBuildNumber"));
	HANDLE Key = NULL;

	CHECK(OpenKey && !OpenKey(&Key, KEY_READ, NAMED(L"\\Registry\\Machine", NULL), 0));
	ZwClose(Key);
	CHECK(Build && *Build == 22621);
	CHECK(MmGetSystemRoutineAddress(TEXT_OF(L"IoCallDriver")));
	CHECK(!MmGetSystemRoutineAddress(TEXT_OF(L"kmalloc")));
}

static __declspec(noinline) VOID ABackTraceStartsInItsCaller(VOID)
{
	/* objtool objects to a constant that points into the middle of a function. */
	PUCHAR volatile Here = (PUCHAR)ABackTraceStartsInItsCaller;
	PUCHAR Frames[4] = { NULL };

	CHECK(RtlCaptureStackBackTrace(0, 4, (PVOID *)Frames, NULL) >= 2);
	CHECK(Frames[0] > Here && Frames[0] < Here + 1024 && Frames[1] == _ReturnAddress());
}

/* tests/guest/services.sh looks for it. */
static VOID LogAnError(VOID)
{
	PIO_ERROR_LOG_PACKET Packet = IoAllocateErrorLogEntry(Self, sizeof(*Packet));

	if (Packet) {
		Packet->ErrorCode = 0xC0041234;
		IoWriteErrorLogEntry(Packet);
	}
}

VOID SystemTests(VOID)
{
	RUN(ACallbackRunsWhileItIsRegistered);
	RUN(ADeviceQueueSortsByKey);
	RUN(AnExtensionIsFoundByItsClient);
	RUN(ADeviceAttachesByName);
	RUN(AnyRoutineIsFoundByName);
	RUN(ABackTraceStartsInItsCaller);
	LogAnError();
}
