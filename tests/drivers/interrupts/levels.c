// SPDX-License-Identifier: GPL-2.0
/* The level and the lock of an ISR, and what works under them. */
#include "tests.h"

#define ROUNDS 100

static KSPIN_LOCK DriversLock;
static volatile LONG Inside, Stop;
static PVECTOR Victim;

static VOID OnProcessor(ULONG Processor)
{
	KeSetSystemAffinityThread(1ULL << Processor);
}

static VOID ExpectLockHeld(PVECTOR Vector)
{
	CHECK(!KeTestSpinLock(&DriversLock));
}

static BOOLEAN ExpectClockLevel(PVOID Result)
{
	CHECK(KeGetCurrentIrql() == CLOCK_LEVEL && linux_interrupts_are_off());
	ExpectLockHeld(NULL);
	return (BOOLEAN)(ULONG_PTR)Result;
}

VOID HigherLevel(VOID)
{
	static const ULONG Versions[] = { LEGACY, CONNECT_MESSAGE_BASED };
	static const KIRQL Levels[] = { PASSIVE_LEVEL, APC_LEVEL, DISPATCH_LEVEL, 5, CLOCK_LEVEL };

	for (ULONG Index = 0; Index < ARRAYSIZE(Versions); Index++) {
		PKINTERRUPT Object;

		InIsr = ExpectLockHeld;
		ConnectAll((MANNER){ Versions[Index], .SynchronizeIrql = CLOCK_LEVEL,
				     .Lock = &DriversLock });
		FOR_EACH_DEVICE(Device)
			CHECK(Fire(Device->Vectors) && Device->Vectors->Irql == CLOCK_LEVEL);
		Object = Devices[0]->Vectors->Object;
		for (ULONG Level = 0; Level < ARRAYSIZE(Levels); Level++) {
			KIRQL Outer, Inner;

			KeRaiseIrql(Levels[Level], &Outer);
			CHECK(KeSynchronizeExecution(Object, ExpectClockLevel, (PVOID)7) == 7);
			CHECK(!KeSynchronizeExecution(Object, ExpectClockLevel, NULL));
			Inner = KeAcquireInterruptSpinLock(Object);
			ExpectClockLevel(NULL);
			KeReleaseInterruptSpinLock(Object, Inner);
			CHECK(Inner == Levels[Level] && KeGetCurrentIrql() == Inner);
			CHECK(linux_interrupts_are_off() == (Inner > DISPATCH_LEVEL));
			KeLowerIrql(Outer);
		}
		DisconnectAll();
	}
}

static VOID BeAlone(PVECTOR Vector)
{
	CHECK(InterlockedIncrement(&Inside) == 1);
	KeStallExecutionProcessor(30);
	InterlockedDecrement(&Inside);
}

static BOOLEAN BeAloneSynchronised(PVOID Context)
{
	BeAlone(NULL);
	return TRUE;
}

/* No ISR of the vector begins while this runs, although it has been raised. */
static BOOLEAN RaiseAndWatch(PVOID Context)
{
	PVECTOR Vector = Context;
	LONG Before = Vector->Claims;

	Raise(Vector->Device, Vector->Index);
	KeStallExecutionProcessor(3000);
	return Vector->Claims == Before;
}

static VOID Contend(PVOID Passive)
{
	OnProcessor(1);
	while (!Stop) {
		KeSynchronizeExecution(Victim->Object, BeAloneSynchronised, NULL);
		if (!Passive) {
			KIRQL Irql = KeAcquireInterruptSpinLock(Victim->Object);

			BeAlone(NULL);
			KeReleaseInterruptSpinLock(Victim->Object, Irql);
		}
		KeStallExecutionProcessor(30);
	}
	PsTerminateSystemThread(STATUS_SUCCESS);
}

/* Fires @Vector on processor 0, while a thread on processor 1 keeps taking the lock of @Locked. */
static VOID Race(PVECTOR Vector, PVECTOR Locked, BOOLEAN Passive)
{
	HANDLE Thread;

	Victim = Locked;
	Stop = FALSE;
	InIsr = BeAlone;
	OnProcessor(0);
	CHECK(KeSynchronizeExecution(Locked->Object, RaiseAndWatch, Vector) && Reaches(Vector, 1));
	if (CHECK(!PsCreateSystemThread(&Thread, THREAD_ALL_ACCESS, NULL, NULL, NULL, Contend,
					(PVOID)(ULONG_PTR)Passive))) {
		for (ULONG Round = 0; Round < ROUNDS && CHECK(Fire(Vector)); Round++)
			;
		Stop = TRUE;
		ZwWaitForSingleObject(Thread, FALSE, NULL);
		ZwClose(Thread);
	}
	/* From here the interrupt comes to another processor than the lock's holder. */
	OnProcessor(1);
	CHECK(KeSynchronizeExecution(Locked->Object, RaiseAndWatch, Vector) &&
	      Reaches(Vector, ROUNDS + 2));
	KeRevertToUserAffinityThread();
	DisconnectAll();
}

VOID Exclusion(VOID)
{
	for (BOOLEAN Passive = FALSE; Passive <= TRUE; Passive++) {
		ConnectAll((MANNER){ CONNECT_FULLY_SPECIFIED, Passive, .Processors = 1 });
		Race(Devices[0]->Vectors, Devices[0]->Vectors, Passive);
	}
}

/* With the driver's own lock, one device's object keeps out another device's ISR. */
VOID OneLock(VOID)
{
	ConnectAll((MANNER){ LEGACY, .Lock = &DriversLock, .Processors = 1 });
	Race(Devices[0]->Vectors, Devices[1]->Vectors, FALSE);
}

static struct {
	KEVENT Ran;
	PDEVICE_OBJECT Device;
	PIRP Irp;
	PVOID Context;
	KIRQL Irql;
	ULONG Processor;
} Deferred;

VOID DpcForIsr(PKDPC Dpc, PDEVICE_OBJECT Device, PIRP Irp, PVOID Context)
{
	Deferred.Device = Device;
	Deferred.Irp = Irp;
	Deferred.Context = Context;
	Deferred.Irql = KeGetCurrentIrql();
	Deferred.Processor = linux_cpu();
	KeSetEvent(&Deferred.Ran, IO_NO_INCREMENT, FALSE);
}

static VOID RequestDpc(PVECTOR Vector)
{
	IoRequestDpc(Vector->Device->Self, (PIRP)&Deferred, Vector);
}

static VOID ExpectDpc(PVECTOR Vector)
{
	CHECK(!KeWaitForSingleObject(&Deferred.Ran, Executive, KernelMode, FALSE,
				     &(LARGE_INTEGER){ .QuadPart = -50000000 }));
	CHECK(Deferred.Device == Vector->Device->Self && Deferred.Irp == (PIRP)&Deferred);
	CHECK(Deferred.Context == Vector && Deferred.Irql == DISPATCH_LEVEL);
	CHECK(Deferred.Processor == Vector->Processor);
}

/* The holder of a spin lock waits for an ISR on its own processor, whose DPC has to wait. */
VOID InterruptsDispatchLevel(VOID)
{
	KIRQL Irql;

	KeInitializeEvent(&Deferred.Ran, SynchronizationEvent, FALSE);
	ConnectAll((MANNER){ LEGACY, .Processors = 2 });
	InIsr = RequestDpc;
	OnProcessor(1);
	FOR_EACH_DEVICE(Device) {
		KeAcquireSpinLock(&DriversLock, &Irql);
		CHECK(Fire(Device->Vectors) && Device->Vectors->Processor == 1);
		KeStallExecutionProcessor(1000);
		CHECK(!KeReadStateEvent(&Deferred.Ran) && KeGetCurrentIrql() == DISPATCH_LEVEL);
		KeReleaseSpinLock(&DriversLock, Irql);
		ExpectDpc(Device->Vectors);
	}
	KeRevertToUserAffinityThread();
	DisconnectAll();
}

static VOID UseLists(VOID)
{
	SINGLE_LIST_ENTRY Stack = { 0 }, Pushed;
	SLIST_ENTRY Sequenced;
	LIST_ENTRY Head, Entry;
	SLIST_HEADER Header;
	KSPIN_LOCK Lock = 0;
	EX_SPIN_LOCK Shared = 0;
	ULONG Sum = 1;

	InitializeListHead(&Head);
	InitializeSListHead(&Header);
	CHECK(!ExInterlockedInsertTailList(&Head, &Entry, &Lock));
	CHECK(ExInterlockedRemoveHeadList(&Head, &Lock) == &Entry);
	CHECK(!ExInterlockedPushEntryList(&Stack, &Pushed, &Lock));
	CHECK(ExInterlockedPopEntryList(&Stack, &Lock) == &Pushed);
	CHECK(!InterlockedPushEntrySList(&Header, &Sequenced));
	CHECK(InterlockedPopEntrySList(&Header) == &Sequenced);
	CHECK(ExInterlockedAddUlong(&Sum, 2, &Lock) == 1 && Sum == 3);
	KeAcquireSpinLockAtDpcLevel(&Lock);
	CHECK(!KeTestSpinLock(&Lock));
	KeReleaseSpinLockFromDpcLevel(&Lock);
	ExAcquireSpinLockSharedAtDpcLevel(&Shared);
	ExReleaseSpinLockSharedFromDpcLevel(&Shared);
	CHECK(!Lock && !Shared);
}

static VOID UseClocks(VOID)
{
	ULONGLONG Before = KeQueryInterruptTime();
	LARGE_INTEGER Time, Ticks;
	TIME_FIELDS Fields;

	KeStallExecutionProcessor(20);
	CHECK((ULONGLONG)KeQueryPerformanceCounter(NULL).QuadPart > Before);
	KeQuerySystemTime(&Time);
	KeQueryTickCount(&Ticks);
	RtlTimeToTimeFields(&Time, &Fields);
	CHECK(Fields.Year >= 1970 && Ticks.QuadPart && KeQueryUnbiasedInterruptTime());
}

static VOID UseObjects(PDEVICE Device)
{
	KSEMAPHORE Semaphore;
	KEVENT Event;
	KMUTEX Mutex;
	KDPC Dpc;

	KeInitializeEvent(&Event, NotificationEvent, TRUE);
	KeInitializeMutex(&Mutex, 0);
	KeInitializeSemaphore(&Semaphore, 2, 3);
	CHECK(KeReadStateSemaphore(&Semaphore) == 2);
	KeInitializeDpc(&Dpc, (PKDEFERRED_ROUTINE)DpcForIsr, NULL);
	KeSetImportanceDpc(&Dpc, HighImportance);
	CHECK(KeInsertQueueDpc(&Dpc, NULL, NULL) && !KeInsertQueueDpc(&Dpc, NULL, NULL));
	CHECK(KeRemoveQueueDpc(&Dpc));
	CHECK(PsGetThreadProcessId(PsGetCurrentThread()) == PsGetCurrentProcessId());
	CHECK(PsGetProcessId(IoGetCurrentProcess()) == PsGetCurrentProcessId());
	CHECK(KeGetCurrentProcessorNumberEx(NULL) == (ULONG)linux_cpu());
	CHECK(MmGetPhysicalAddress(Device->Registers).QuadPart &&
	      MmGetPhysicalAddress(&Event).QuadPart && MmGetPhysicalAddress(Device).QuadPart);
}

static VOID UseEverything(PVECTOR Vector)
{
	PBUS_INTERFACE_STANDARD Bus = &Vector->Device->Bus;
	KIRQL Irql, Own = KeGetCurrentIrql();
	NTSTATUS Caught = STATUS_SUCCESS;
	PCI_COMMON_HEADER Header;

	UseLists();
	UseClocks();
	UseObjects(Vector->Device);
	KeRaiseIrql(HIGH_LEVEL, &Irql);
	CHECK(Irql == Own && KeGetCurrentIrql() == HIGH_LEVEL);
	KeLowerIrql(Irql);
	CHECK(Bus->GetBusData(Bus->Context, PCI_WHICHSPACE_CONFIG, &Header, 0, sizeof(Header)) ==
	      sizeof(Header) && (Header.VendorID == 0x1234) == Vector->Device->IsEdu);
	CHECK(Bus->SetBusData(Bus->Context, PCI_WHICHSPACE_CONFIG, &Header.CacheLineSize,
			      FIELD_OFFSET(PCI_COMMON_HEADER, CacheLineSize), 1) == 1);
	__try {
		ExRaiseStatus(STATUS_DATA_ERROR);
	} __except (EXCEPTION_EXECUTE_HANDLER) {
		Caught = GetExceptionCode();
	}
	CHECK(Caught == STATUS_DATA_ERROR);
	DbgPrint("interrupts: printed at IRQL %u\n", KeGetCurrentIrql());
	RequestDpc(Vector);
	CHECK(KeGetCurrentIrql() == Own && linux_interrupts_are_off());
}

static BOOLEAN UseEverythingSynchronised(PVOID Context)
{
	PVECTOR Vector = Context;

	Vector->Processor = linux_cpu();
	UseEverything(Vector);
	return TRUE;
}

/* In the interrupt, and in a task that is synchronised with it. */
VOID DeviceLevelRoutines(VOID)
{
	PVECTOR Vector = Devices[0]->Vectors;

	KeInitializeEvent(&Deferred.Ran, SynchronizationEvent, FALSE);
	ConnectAll((MANNER){ CONNECT_MESSAGE_BASED });
	InIsr = UseEverything;
	CHECK(Fire(Vector));
	ExpectDpc(Vector);
	CHECK(KeSynchronizeExecution(Vector->Object, UseEverythingSynchronised, Vector));
	ExpectDpc(Vector);
	DisconnectAll();
	/* A timer's DPC may still do this after the disconnection. */
	CHECK(KeSynchronizeExecution(Vector->Object, BeAloneSynchronised, NULL));
}

static KDPC SlowDpc;

static VOID BeSlow(PKDPC Dpc, PVOID Context, PVOID First, PVOID Second)
{
	KeStallExecutionProcessor(100000);
	Inside = FALSE;
}

static VOID QueueSlowDpc(PVECTOR Vector)
{
	Inside = TRUE;
	KeInsertQueueDpc(&SlowDpc, NULL, NULL);
}

/* Drivers unmap their registers right after the disconnection. */
VOID LastDpc(VOID)
{
	KeInitializeDpc(&SlowDpc, BeSlow, NULL);
	KeSetTargetProcessorDpc(&SlowDpc, 1);
	OnProcessor(0);
	CHECK(!Connect(Devices[0], (MANNER){ LEGACY, .Processors = 1 }));
	InIsr = QueueSlowDpc;
	CHECK(Fire(Devices[0]->Vectors));
	DisconnectAll();
	CHECK(!Inside);
	KeRevertToUserAffinityThread();
}

static VOID SleepInIsr(PVECTOR Vector)
{
	PVOID Block = ExAllocatePoolWithTag(PagedPool, 100, 'tseT');

	CHECK(Block && PsGetCurrentProcess() == PsInitialSystemProcess);
	ExFreePool(Block);
	Inside = TRUE;
	Sleep(50);
	Inside = FALSE;
}

/* Disconnecting waits for an ISR that sleeps, and leaves the line working. */
VOID PassiveSleeps(VOID)
{
	PVECTOR Vector = Devices[0]->Vectors;

	ConnectAll((MANNER){ CONNECT_FULLY_SPECIFIED, .Passive = TRUE });
	InIsr = SleepInIsr;
	Raise(Vector->Device, 0);
	for (ULONG Turn = 0; !Inside && !Vector->Claims && Turn < 2000; Turn++)
		Sleep(2);
	Disconnect(Vector->Device);
	CHECK(!Inside && Vector->Claims == 1);
	InIsr = NULL;
	FOR_EACH_DEVICE(Device)
		CHECK(!Device->Version || Fire(Device->Vectors));
	DisconnectAll();
}
