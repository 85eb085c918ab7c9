// SPDX-License-Identifier: GPL-2.0
/* The requests that take a number and give one: events, sections and other processes. */
#include "driver.h"

static HANDLE Watched, Secured;
static BOOLEAN Ended;
static KTIMER Timer;
static KDPC Dpc;

VOID ProcessChanged(HANDLE Parent, HANDLE Id, BOOLEAN Created)
{
	if (Id == Watched && !Created)
		Ended = TRUE;
}

static NTSTATUS UseEvent(HANDLE Handle, KPROCESSOR_MODE Mode, BOOLEAN Set)
{
	PVOID Event;
	NTSTATUS Status = ObReferenceObjectByHandle(Handle, EVENT_MODIFY_STATE, *ExEventObjectType,
						    Mode, &Event, NULL);

	if (!NT_SUCCESS(Status))
		return Status;
	if (Set)
		KeSetEvent(Event, EVENT_INCREMENT, FALSE);
	else
		Status = KeWaitForSingleObject(Event, UserRequest, UserMode, FALSE, NULL);
	ObDereferenceObject(Event);
	return Status;
}

static NTSTATUS MapSection(PULONG64 Value)
{
	CLIENT_ID Client = { (HANDLE)*Value };
	HANDLE Process = ZwCurrentProcess();
	OBJECT_ATTRIBUTES Attributes;
	NTSTATUS Status = STATUS_SUCCESS;
	SIZE_T Bytes = 0;

	InitializeObjectAttributes(&Attributes, NULL, OBJ_KERNEL_HANDLE, NULL, NULL);
	if (*Value)
		Status = ZwOpenProcess(&Process, PROCESS_ALL_ACCESS, &Attributes, &Client);
	if (!NT_SUCCESS(Status))
		return Status;
	*Value = 0;
	/* Below 2 GiB in another process. */
	Status = ZwMapViewOfSection(Section, Process, (PVOID *)Value, !!Client.UniqueProcess, 0,
				    NULL, &Bytes, ViewUnmap, 0, PAGE_READWRITE);
	ZwClose(Process);
	return Status;
}

static NTSTATUS ReadSection(PULONG64 Value)
{
	PVOID Object, View = NULL;
	SIZE_T Bytes = 0;
	NTSTATUS Status;

	ObReferenceObjectByHandle(Section, 0, NULL, KernelMode, &Object, NULL);
	Status = MmMapViewInSystemSpace(Object, &View, &Bytes);
	ObDereferenceObject(Object);
	if (!NT_SUCCESS(Status))
		return Status;
	*Value = *(PULONG64)View;
	return MmUnmapViewInSystemSpace(View);
}

static NTSTATUS Peek(PULONG64 Value)
{
	PEPROCESS Process;
	NTSTATUS Status = PsLookupProcessByProcessId(Watched, &Process);
	KAPC_STATE State;
	ULONG64 Locked;
	PMDL Mdl;

	if (!NT_SUCCESS(Status))
		return Status;
	Mdl = IoAllocateMdl((PVOID)*Value, sizeof(*Value), FALSE, FALSE, NULL);
	__try {
		MmProbeAndLockProcessPages(Mdl, Process, UserMode, IoReadAccess);
		Locked = *(PULONG64)MmGetSystemAddressForMdlSafe(Mdl, NormalPagePriority);
		MmUnlockPages(Mdl);
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		Locked = 0;
	}
	IoFreeMdl(Mdl);
	KeAttachProcess(Process);
	KeStackAttachProcess(Process, &State);
	__try {
		/* The lesser, if the process is changing it. */
		*Value = min(*(PULONG64)*Value, Locked);
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		Status = GetExceptionCode();
	}
	KeUnstackDetachProcess(&State);
	KeDetachProcess();
	ObDereferenceObject(Process);
	return Status;
}

static VOID Tick(PKDPC Itself, PVOID Context, PVOID First, PVOID Second)
{
	InterlockedIncrement(Context);
}

static VOID WaitForEver(PVOID Context)
{
	for (;;)
		KeWaitForSingleObject(&Timer, Executive, KernelMode, FALSE, NULL);
}

static NTSTATUS LeaveRunning(VOID)
{
	LARGE_INTEGER Soon = { .QuadPart = -1 };
	static LONG Ticks;
	HANDLE Thread;

	KeInitializeDpc(&Dpc, Tick, &Ticks);
	KeInitializeTimerEx(&Timer, SynchronizationTimer);
	KeSetTimerEx(&Timer, Soon, 10, &Dpc);
	PsCreateSystemThread(&Thread, 0, NULL, NULL, NULL, WaitForEver, NULL);
	return ZwClose(Thread);
}

NTSTATUS Perform(ULONG Function, PULONG64 Value, KPROCESSOR_MODE Mode)
{
	switch (Function) {
	case COUNT_HELD:
		*Value = Held;
		break;
	case COUNT_FILES:
		*Value = Files;
		break;
	case FAIL_WITH:
		return (NTSTATUS)*Value;
	case SET_EVENT:
	case WAIT_EVENT:
		return UseEvent((HANDLE)*Value, Mode, Function == SET_EVENT);
	case SET_NAMED_EVENT:
		KeSetEvent(NamedEvent, EVENT_INCREMENT, FALSE);
		break;
	case MAP_SECTION:
		return MapSection(Value);
	case UNMAP_SECTION:
		return ZwUnmapViewOfSection(ZwCurrentProcess(), (PVOID)*Value);
	case READ_SECTION:
		return ReadSection(Value);
	case PEEK_PROCESS:
		return Peek(Value);
	case WATCH_PROCESS:
		Watched = (HANDLE)*Value;
		Ended = FALSE;
		PsSetCreateProcessNotifyRoutine(ProcessChanged, TRUE);
		return PsSetCreateProcessNotifyRoutine(ProcessChanged, FALSE);
	case HAS_ENDED:
		*Value = Ended;
		break;
	case SECURE:
		Secured = MmSecureVirtualMemory((PVOID)*Value, PAGE_SIZE, PAGE_READWRITE);
		*Value = Secured ? MmGetPhysicalAddress((PVOID)*Value).QuadPart : 0;
		break;
	case UNSECURE: {
		MM_COPY_ADDRESS Source = { .PhysicalAddress.QuadPart = *Value };
		SIZE_T Copied;

		MmCopyMemory(Value, Source, sizeof(*Value), MM_COPY_MEMORY_PHYSICAL, &Copied);
		MmUnsecureVirtualMemory(Secured);
		break;
	}
	case READ_SETTING:
		*Value = ExGetPreviousMode() == UserMode && !IoIs32bitProcess(NULL) ? Setting : 0;
		break;
	case LEAVE_RUNNING:
		return LeaveRunning();
	default:
		return STATUS_INVALID_DEVICE_REQUEST;
	}
	return STATUS_SUCCESS;
}
