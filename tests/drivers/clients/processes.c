// SPDX-License-Identifier: GPL-2.0
/* Processes and threads as objects: which is current, waiting for them, and attaching to them. */
#include "driver.h"

#define SYSTEM_ID ((HANDLE)4)

static PVOID Kept[SLOTS];
static ULONG64 TraitsInEntry;

static struct {
	PEPROCESS Process;
	HANDLE Id;
	ULONG64 Accesses;
} LastCleanup;

typedef struct {
	ERRAND *Routine;
	PVOID Context;
	ULONG64 Result;
	KEVENT Done;
} TRIP;

typedef struct {
	PEPROCESS Process;
	ULONG64 Address;
} TARGET;

static VOID RunTrip(PVOID Context)
{
	TRIP *Trip = Context;

	Trip->Result = Trip->Routine(Trip->Context);
	KeSetEvent(&Trip->Done, IO_NO_INCREMENT, FALSE);
}

static VOID RunTripAsWork(PDEVICE_OBJECT Device, PVOID Trip)
{
	RunTrip(Trip);
}

static ULONG64 RunIn(ULONG64 Place, ERRAND *Routine, PVOID Context)
{
	TRIP Trip = { Routine, Context, MAXULONG };
	PIO_WORKITEM Item;

	KeInitializeEvent(&Trip.Done, NotificationEvent, FALSE);
	if (Place == IN_CALLER)
		RunTrip(&Trip);
	if (Place == IN_THREAD)
		JoinThread(StartThread(RunTrip, &Trip));
	Item = Place == IN_WORK_ITEM ? IoAllocateWorkItem(MainDevice) : NULL;
	if (Item) {
		IoQueueWorkItem(Item, RunTripAsWork, DelayedWorkQueue, &Trip);
		KeWaitForSingleObject(&Trip.Done, Executive, KernelMode, FALSE, NULL);
		IoFreeWorkItem(Item);
	}
	return Trip.Result;
}

static NTSTATUS WaitFor(PVOID Object, LONGLONG Milliseconds)
{
	LARGE_INTEGER Timeout = { .QuadPart = Milliseconds * -10000 };

	return KeWaitForSingleObject(Object, Executive, KernelMode, FALSE, &Timeout);
}

/* Windows asks for no reference to these, as the caller keeps them alive. */
BOOLEAN WaitsOnSelfTimeOut(void)
{
	PVOID Both[] = { PsGetCurrentProcess(), PsGetCurrentThread() };
	LARGE_INTEGER Now = { 0 };

	for (ULONG i = 0; i < ARRAYSIZE(Both); i++)
		if (WaitFor(Both[i], 0) != STATUS_TIMEOUT || WaitFor(Both[i], 1) != STATUS_TIMEOUT)
			return FALSE;
	return KeWaitForMultipleObjects(ARRAYSIZE(Both), Both, WaitAny, Executive, KernelMode,
					FALSE, &Now, NULL) == STATUS_TIMEOUT;
}

ULONG64 SystemTraits(PVOID Unused)
{
	PETHREAD Thread = PsGetCurrentThread();

	return (PsGetCurrentProcess() == PsInitialSystemProcess) |
	       (PsGetCurrentProcessId() == SYSTEM_ID) << 1 |
	       (PsGetProcessId(PsGetCurrentProcess()) == SYSTEM_ID) << 2 |
	       (IoThreadToProcess(Thread) == PsInitialSystemProcess) << 3 |
	       !!PsIsSystemThread(Thread) << 4;
}

static BOOLEAN CanAccess(ULONG Kind, PULONG64 Address, PMDL Mdl)
{
	ULONG64 Value = TOUCHED;

	__try {
		switch (Kind) {
		case 0:
			Value = *(volatile ULONG64 *)Address;
			break;
		case 1:
			*(volatile ULONG64 *)Address = Value;
			break;
		case 2:
			RtlCopyMemory(Address, &Value, sizeof(Value));
			break;
		case 3:
			ProbeForWrite(Address, sizeof(Value), 1);
			break;
		default:
			MmProbeAndLockPages(Mdl, UserMode, IoWriteAccess);
			MmUnlockPages(Mdl);
		}
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		return FALSE;
	}
	return TRUE;
}

static ULONG64 Touch(ULONG64 Address)
{
	PMDL Mdl = IoAllocateMdl((PVOID)Address, sizeof(ULONG64), FALSE, FALSE, NULL);
	ULONG64 Accesses = 0;

	if (!Mdl)
		return MAXULONG;
	for (ULONG Kind = 0; ALL_ACCESSES >> Kind; Kind++)
		Accesses |= CanAccess(Kind, (PULONG64)Address, Mdl) << Kind;
	IoFreeMdl(Mdl);
	return Accesses;
}

static ULONG64 AttachAndTouch(PVOID Context)
{
	TARGET *Target = Context;
	ULONG64 Accesses;
	KAPC_STATE State;

	KeStackAttachProcess(Target->Process, &State);
	Accesses = Touch(Target->Address);
	KeUnstackDetachProcess(&State);
	return Accesses;
}

ULONG64 TouchProcess(PEPROCESS Process, ULONG64 Address, ULONG64 Place)
{
	TARGET Target = { Process, Address };

	return RunIn(Place, AttachAndTouch, &Target);
}

VOID TouchInCleanup(FILE_STATE *File)
{
	if (!File->TouchedInCleanup)
		return;
	LastCleanup.Accesses = Touch(File->TouchedInCleanup);
	LastCleanup.Process = PsGetCurrentProcess();
	/* The programs wait for this member, and then read the others. */
	InterlockedExchangePointer(&LastCleanup.Id, PsGetCurrentProcessId());
}

/* This takes over the caller's reference. */
VOID Keep(ULONG Slot, PVOID Object)
{
	PVOID Old = InterlockedExchangePointer(&Kept[Slot], Object);

	if (Old)
		ObDereferenceObject(Old);
}

VOID StartProcesses(void)
{
	TraitsInEntry = SystemTraits(NULL);
}

VOID ForgetProcesses(void)
{
	for (ULONG i = 0; i < SLOTS; i++)
		Keep(i, NULL);
	RtlZeroMemory(&LastCleanup, sizeof(LastCleanup));
}

static BOOLEAN LookUp(ULONG Slot, HANDLE Id)
{
	PEPROCESS Process = NULL;
	PETHREAD Thread = NULL;
	NTSTATUS Status = Slot == PROCESS_SLOT ? PsLookupProcessByProcessId(Id, &Process) :
						 PsLookupThreadByThreadId(Id, &Thread);

	Keep(Slot, Process ? (PVOID)Process : Thread);
	return NT_SUCCESS(Status);
}

ULONG64 AskOfProcesses(ULONG Function, const ULONG64 *Arguments, FILE_STATE *File)
{
	static ULONG64 NoProcess[64];
	PVOID Object = Kept[Arguments[0] % SLOTS];

	switch (Function) {
	case WAIT_ON_SELF:
		return WaitsOnSelfTimeOut();
	case CURRENT_PROCESS:
		return (ULONG64)PsGetCurrentProcess();
	case SYSTEM_TRAITS:
		return Arguments[0] == IN_DRIVER_ENTRY ? TraitsInEntry :
							 RunIn(Arguments[0], SystemTraits, NULL);
	case KEEP_PROCESS:
	case KEEP_THREAD:
		return LookUp(Function == KEEP_PROCESS ? PROCESS_SLOT : THREAD_SLOT,
			      (HANDLE)Arguments[0]);
	case KEPT_OBJECT:
		return (ULONG64)Object;
	case KEPT_ID:
		return (ULONG64)(Arguments[0] == PROCESS_SLOT ? PsGetProcessId(Object) :
								PsGetThreadId(Object));
	case HAS_ENDED:
		return Object && WaitFor(Object, Arguments[1]) == STATUS_SUCCESS;
	case TOUCH_SYSTEM:
		return TouchProcess(PsInitialSystemProcess, Arguments[1], Arguments[2]);
	case TOUCH_NO_PROCESS:
		return TouchProcess((PEPROCESS)NoProcess, Arguments[1], Arguments[2]);
	case TOUCH_IN_CLEANUP:
		File->TouchedInCleanup = Arguments[0];
		LastCleanup.Id = NULL;
		return 0;
	case CLEANUP_PROCESS:
		return (ULONG64)LastCleanup.Process;
	case CLEANUP_ID:
		return (ULONG64)LastCleanup.Id;
	default:
		return LastCleanup.Accesses;
	}
}
