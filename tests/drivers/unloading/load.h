/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The load under which a module is unloaded.  Nothing here waits for anything to end.  Each job
 * owns pool that it frees last, so a job that is cut short is reported as a leak.
 */
#ifndef UNLOADING_LOAD_H
#define UNLOADING_LOAD_H

#include "common.h"

#define RELAY_COUNT	3
#define QUEUED_COUNT	40

typedef struct {
	ULONG Dice;
	ULONG Left;		/* the hops that it makes after the module was told to stop */
	KDPC Dpc;
	KTIMER Timer;
	KEVENT Event;
	WORK_QUEUE_ITEM Item;
} JOB;

/* Without devices, no IRP is sent. */
static PDEVICE_OBJECT Own, Lower;
static ULONG Kinds, Seed;
static volatile BOOLEAN Stopping;
static KTIMER Timer;
static KDPC TimerDpc, EndlessDpc, QueuedDpcs[QUEUED_COUNT];
static LONG QueuedLeft;

static VOID Hop(JOB *Job);

static JOB *NewJob(ULONG Dice)
{
	JOB *Job = ExAllocatePool2(POOL_FLAG_NON_PAGED, sizeof(*Job), TAG);

	Job->Dice = Dice;
	if (Own)
		ObReferenceObject(Own);
	return Job;
}

static VOID EndJob(JOB *Job)
{
	if (Own)
		ObDereferenceObject(Own);
	ExFreePool(Job);
}

static VOID SendIrp(ULONG Code, PIO_COMPLETION_ROUTINE Routine, JOB *Job)
{
	PIRP Irp = IoAllocateIrp(Lower->StackSize, FALSE);

	IoGetNextIrpStackLocation(Irp)->MajorFunction = IRP_MJ_DEVICE_CONTROL;
	IoGetNextIrpStackLocation(Irp)->Parameters.DeviceIoControl.IoControlCode = Code;
	if (NT_SUCCESS(IoSetCompletionRoutineEx(Own, Irp, Routine, Job, TRUE, TRUE, TRUE)))
		IoCallDriver(Lower, Irp);
	else
		IoFreeIrp(Irp);
}

static VOID HopInDpc(PKDPC Dpc, PVOID Job, PVOID First, PVOID Second)
{
	Hop(Job);
}

static VOID HopInThread(PVOID Job)
{
	Hop(Job);
}

static VOID HopInWork(PVOID Context)
{
	JOB *Job = Context;
	HANDLE Thread;

	if (!Roll(&Job->Dice, 4) &&
	    NT_SUCCESS(PsCreateSystemThread(&Thread, 0, NULL, NULL, NULL, HopInThread, Job))) {
		ZwClose(Thread);
		return;
	}
	/* If the unload cancelled this timer, it would never end. */
	KeInitializeTimer(&Job->Timer);
	KeSetTimer(&Job->Timer, InMicroseconds(1 + Roll(&Job->Dice, 2000)), NULL);
	KeWaitForSingleObject(&Job->Timer, Executive, KernelMode, FALSE, NULL);
	Hop(Job);
}

static NTSTATUS HopInCompletion(PDEVICE_OBJECT Device, PIRP Irp, PVOID Job)
{
	IoFreeIrp(Irp);
	Hop(Job);
	return STATUS_MORE_PROCESSING_REQUIRED;
}

/* Hand the job on, and then stay in the module's code for a while. */
static VOID Hop(JOB *Job)
{
	ULONG Stay = Roll(&Job->Dice, 200), Way = Roll(&Job->Dice, Lower ? 3 : 2);

	if (Stopping && !Job->Left--) {
		EndJob(Job);
	} else if (Way == 0) {
		KeInitializeDpc(&Job->Dpc, HopInDpc, Job);
		KeSetTargetProcessorDpc(&Job->Dpc, (CCHAR)Roll(&Job->Dice, KeNumberProcessors));
		KeInsertQueueDpc(&Job->Dpc, NULL, NULL);
	} else if (Way == 1) {
		ExInitializeWorkItem(&Job->Item, HopInWork, Job);
		ExQueueWorkItem(&Job->Item, DelayedWorkQueue);
	} else {
		SendIrp(CODE(FROM_DPC, Roll(&Job->Dice, 4)), HopInCompletion, Job);
	}
	KeStallExecutionProcessor(Stay);
}

/* The timer is hardly ever set, and its DPC nearly always running. */
static VOID Tick(PKDPC Dpc, PVOID Context, PVOID First, PVOID Second)
{
	KeStallExecutionProcessor(Seed ? Roll(&Seed, 500) : 20000);
	KeSetTimer(&Timer, InMicroseconds(1000), Dpc);
}

static VOID Again(PKDPC Dpc, PVOID Context, PVOID First, PVOID Second)
{
	KeStallExecutionProcessor(100);
	KeInsertQueueDpc(Dpc, NULL, NULL);
}

static VOID Dawdle(PKDPC Dpc, PVOID Microseconds, PVOID First, PVOID Second)
{
	KeStallExecutionProcessor(PtrToUlong(Microseconds));
	if (!InterlockedDecrement(&QueuedLeft) && !(Kinds & RELAYS))
		DbgPrint("the last queued DPC has run\n");
}

static NTSTATUS CameBack(PDEVICE_OBJECT Device, PIRP Irp, PVOID Job)
{
	IoFreeIrp(Irp);
	EndJob(Job);
	DbgPrint("the late completion routine has run\n");
	return STATUS_MORE_PROCESSING_REQUIRED;
}

static VOID Wake(PKDPC Dpc, PVOID Event, PVOID First, PVOID Second)
{
	KeSetEvent(Event, IO_NO_INCREMENT, FALSE);
}

static VOID WorkLong(PVOID Context)
{
	JOB *Job = Context;

	KeInitializeTimer(&Job->Timer);
	KeInitializeEvent(&Job->Event, SynchronizationEvent, FALSE);
	KeInitializeDpc(&Job->Dpc, Wake, &Job->Event);
	for (int i = 0; i < 12; i++) {
		KeSetTimer(&Job->Timer, InMicroseconds(500000), &Job->Dpc);
		KeWaitForSingleObject(&Job->Event, Executive, KernelMode, FALSE, NULL);
	}
	KeFlushQueuedDpcs();
	EndJob(Job);
	DbgPrint("the long work item has ended\n");
}

static VOID StartLoad(ULONG WantedKinds, ULONG Dice)
{
	Kinds = WantedKinds;
	Seed = Dice;
	for (int i = 0; (Kinds & RELAYS) && i < RELAY_COUNT; i++) {
		JOB *Job = NewJob(Roll(&Dice, 1 << 24));

		Job->Left = Roll(&Dice, 8);
		Hop(Job);
	}
	if (Kinds & TIMER) {
		KeInitializeTimer(&Timer);
		KeInitializeDpc(&TimerDpc, Tick, NULL);
		KeSetTargetProcessorDpc(&TimerDpc, (CCHAR)(KeNumberProcessors - 1));
		KeSetTimer(&Timer, InMicroseconds(1000), &TimerDpc);
	}
}

/* The DPCs go to another CPU, so that the unloading can go on beside them. */
static VOID QueueElsewhere(PKDPC Dpc, PKDEFERRED_ROUTINE Routine, ULONG Context)
{
	KeInitializeDpc(Dpc, Routine, UlongToPtr(Context));
	KeSetTargetProcessorDpc(Dpc, (CCHAR)((KeGetCurrentProcessorNumber() + 1) %
					     KeNumberProcessors));
	KeInsertQueueDpc(Dpc, NULL, NULL);
}

static VOID StopLoad(VOID)
{
	Stopping = TRUE;
	if (Kinds & LATE_IRP)
		SendIrp(CODE(FROM_DPC, 500), CameBack, NewJob(0));
	if (Kinds & LONG_WORK) {
		JOB *Job = NewJob(0);

		ExInitializeWorkItem(&Job->Item, WorkLong, Job);
		ExQueueWorkItem(&Job->Item, DelayedWorkQueue);
	}
	if (Kinds & ENDLESS_DPCS)
		QueueElsewhere(&EndlessDpc, Again, 0);
	QueuedLeft = QUEUED_COUNT;
	for (int i = 0; (Kinds & QUEUED_DPCS) && i < QUEUED_COUNT; i++)
		QueueElsewhere(&QueuedDpcs[i], Dawdle, Kinds & RELAYS ? 100 : 10000);
}

#endif
