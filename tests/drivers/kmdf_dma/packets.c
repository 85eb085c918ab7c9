// SPDX-License-Identifier: GPL-2.0
/* With a packet profile, transactions take turns at the adapter's one channel. */
#include "tests.h"

static WDFDMAENABLER Enabler;
static BUFFER Buffer;
static JOB First, Second, Third;

static VOID Begin(ULONG Version)
{
	Enabler = NewEnabler(WdfDmaProfilePacket64, KB(16), Version);
	GetBuffer(&Buffer, PAGE_SIZE - 100, 1000);
	NewJob(&First, Enabler);
	NewJob(&Second, Enabler);
	NewJob(&Third, Enabler);
}

static VOID End(VOID)
{
	WdfObjectDelete(Enabler);
	CHECK(First.Destroyed == 1 && Second.Destroyed == 1 && Third.Destroyed == 1);
	PutBuffer(&Buffer);
}

static BOOLEAN Complete(PJOB Job)
{
	NTSTATUS Status;

	return WdfDmaTransactionDmaCompleted(Job->Transaction, &Status) && !Status &&
	       !WdfDmaTransactionRelease(Job->Transaction);
}

static VOID Version2RefusesASecondTransaction(VOID)
{
	Begin(0);
	CHECK(!Start(&First, &Buffer, TO_DEVICE));
	CHECK(Start(&Second, &Buffer, TO_DEVICE) == STATUS_WDF_BUSY);
	CHECK(!WdfDmaTransactionRelease(Second.Transaction));
	CHECK(Start(&Third, &Buffer, TO_DEVICE) == STATUS_WDF_BUSY);
	CHECK(Complete(&First) && !Start(&Second, &Buffer, TO_DEVICE) && Second.Calls == 1);
	End();
}

static VOID Version3QueuesThem(VOID)
{
	Begin(3);
	CHECK(!Start(&First, &Buffer, TO_DEVICE) && !Start(&Second, &Buffer, TO_DEVICE));
	CHECK(!Start(&Third, &Buffer, TO_DEVICE) && !Second.Calls);
	CHECK(Complete(&First) && Second.Calls == 1 && !Third.Calls);
	CHECK(Complete(&Second) && Third.Calls == 1 && Complete(&Third));
	End();
}

static VOID OneThatWaitsCanBeCancelledOrDeleted(VOID)
{
	Begin(3);
	CHECK(!Start(&First, &Buffer, TO_DEVICE) && !Start(&Second, &Buffer, TO_DEVICE));
	CHECK(!Start(&Third, &Buffer, TO_DEVICE));
	CHECK(WdfDmaTransactionCancel(Second.Transaction));
	CHECK(!WdfDmaTransactionCancel(Second.Transaction));
	WdfObjectDelete(Third.Transaction);
	CHECK(Complete(&First) && !Second.Calls && !Third.Calls && Third.Destroyed);
	CHECK(!WdfDmaTransactionRelease(Second.Transaction));
	CHECK(!Start(&Second, &Buffer, TO_DEVICE) && Second.Calls == 1);
	End();
}

static volatile BOOLEAN IsRacing;
static volatile LONG Attempts, Cancellations;

static VOID KeepCancelling(PVOID Context)
{
	KeSetSystemAffinityThreadEx(2);
	while (IsRacing) {
		Cancellations += WdfDmaTransactionCancel(First.Transaction);
		Attempts++;
	}
	KeRevertToUserAffinityThreadEx(0);
}

/* A driver may reuse what it has cancelled, so that must fail while Execute still uses it. */
static VOID OneThatDoesNotWaitCannotBeCancelled(VOID)
{
	ULONG64 Until = KeQueryInterruptTime() + 2 * 10000000;
	PVOID Canceller;
	HANDLE Handle;

	Begin(3);
	IsRacing = TRUE;
	Attempts = Cancellations = 0;
	CHECK(!PsCreateSystemThread(&Handle, THREAD_ALL_ACCESS, NULL, NULL, NULL, KeepCancelling,
				    NULL));
	CHECK(!ObReferenceObjectByHandle(Handle, SYNCHRONIZE, NULL, KernelMode, &Canceller, NULL));
	KeSetSystemAffinityThreadEx(1);
	/* Only a round in which the other processor has run is a race.  A busy host allows few. */
	for (ULONG Races = 0; Races < 2000 && !Cancellations && KeQueryInterruptTime() < Until;) {
		LONG Before = Attempts;

		CHECK(!Start(&First, &Buffer, TO_DEVICE) && Complete(&First));
		Races += Attempts != Before;
	}
	KeRevertToUserAffinityThreadEx(0);
	IsRacing = FALSE;
	KeWaitForSingleObject(Canceller, Executive, KernelMode, FALSE, NULL);
	ObDereferenceObject(Canceller);
	ZwClose(Handle);
	CHECK(!Cancellations);
	End();
}

/* The first gives up the channel as it is deleted, before the others' turn has come. */
static VOID NoneStartsAsTheEnablerIsDeleted(VOID)
{
	Begin(3);
	CHECK(!Start(&First, &Buffer, TO_DEVICE) && !Start(&Second, &Buffer, TO_DEVICE));
	End();
	CHECK(!Second.Calls);
}

static VOID AnImmediateOneDoesNotWait(VOID)
{
	Begin(3);
	CHECK(!Start(&First, &Buffer, TO_DEVICE) && !Initialize(&Second, &Buffer, TO_DEVICE));
	WdfDmaTransactionSetImmediateExecution(Second.Transaction, TRUE);
	CHECK(WdfDmaTransactionExecute(Second.Transaction, &Second) ==
	      STATUS_INSUFFICIENT_RESOURCES);
	CHECK(Complete(&First) && !Second.Calls && !WdfDmaTransactionRelease(Second.Transaction));
	CHECK(!Initialize(&Second, &Buffer, TO_DEVICE));
	WdfDmaTransactionSetImmediateExecution(Second.Transaction, TRUE);
	CHECK(!WdfDmaTransactionExecute(Second.Transaction, &Second) && Second.Calls == 1);
	End();
}

static VOID Reserved(WDFDMATRANSACTION Transaction, PVOID Context)
{
	PJOB Job = Context;

	CHECK(Transaction == Job->Transaction && KeGetCurrentIrql() == DISPATCH_LEVEL);
	Job->Reservations++;
}

static NTSTATUS Reserve(PJOB Job, ULONG Count)
{
	return WdfDmaTransactionAllocateResources(Job->Transaction, TO_DEVICE, Count, Reserved,
						  Job);
}

/* One register is too few for the buffer's two pages, which so take a transfer each. */
static VOID AReservationOutlastsItsTransactions(VOID)
{
	BUFFER In;

	Begin(3);
	GetBuffer(&In, 0, 1000);
	CHECK(Reserve(&First, 6) == STATUS_INSUFFICIENT_RESOURCES);
	CHECK(!Reserve(&First, 1) && First.Reservations == 1);
	CHECK(!Initialize(&Second, &Buffer, TO_DEVICE) && !Reserve(&Second, 0));
	CHECK(!Reserve(&Third, 1) && WdfDmaTransactionCancel(Third.Transaction));
	CHECK(!Start(&First, &Buffer, TO_DEVICE) && !RunToEnd(&First, 64) && First.Calls == 2);
	CHECK(!WdfDmaTransactionRelease(First.Transaction));
	CHECK(!Start(&First, &In, FROM_DEVICE) && !RunToEnd(&First, 64));
	CHECK(RtlEqualMemory(In.Data, Buffer.Data, 1000) && !Second.Reservations);
	WdfDmaTransactionFreeResources(First.Transaction);
	CHECK(Second.Reservations == 1 && !WdfDmaTransactionExecute(Second.Transaction, &Second));
	CHECK(BytesIn(Second.List) == 1000 && Complete(&Second));
	End();
	CHECK(!Third.Reservations);
	PutBuffer(&In);
}

VOID TestPackets(VOID)
{
	RUN(Version2RefusesASecondTransaction);
	RUN(Version3QueuesThem);
	RUN(OneThatWaitsCanBeCancelledOrDeleted);
	RUN(OneThatDoesNotWaitCannotBeCancelled);
	RUN(NoneStartsAsTheEnablerIsDeleted);
	RUN(AnImmediateOneDoesNotWait);
	RUN(AReservationOutlastsItsTransactions);
}

VOID TestPacketMistakes(VOID)
{
	NTSTATUS Status;

	Begin(0);
	CHECK(Reserve(&First, 1) == STATUS_INVALID_DEVICE_REQUEST);
	End();
	Begin(3);
	CHECK(!Reserve(&First, 1) && Reserve(&First, 1) == STATUS_INVALID_DEVICE_REQUEST);
	CHECK(!Start(&Second, &Buffer, TO_DEVICE));
	CHECK(!WdfDmaTransactionDmaCompleted(Second.Transaction, &Status) && !NT_SUCCESS(Status));
	End();
}
