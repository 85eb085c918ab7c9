// SPDX-License-Identifier: GPL-2.0
/* Transactions: their fragments, completions and limits.  Most tests run for both profiles. */
#include "tests.h"

static WDF_DMA_PROFILE Profile;

static VOID FragmentsFollowAChainFromAnOffset(VOID)
{
	WDFDMAENABLER Enabler = NewEnabler(Profile, 1000, 3);
	ULONG Registers, Elements;
	BUFFER First, Second, In;
	JOB Job;

	GetBuffer(&First, 0, 900);
	GetBuffer(&Second, PAGE_SIZE - 400, 1000);
	GetBuffer(&In, 0, 1500);
	First.Mdl->Next = Second.Mdl;
	NewJob(&Job, Enabler);
	CHECK(!WdfDmaTransactionInitializeUsingOffset(Job.Transaction, ProgramDma, TO_DEVICE,
						      First.Mdl, 300, 1500));
	WdfDmaTransactionGetTransferInfo(Job.Transaction, &Registers, &Elements);
	CHECK(Registers == 3 && Elements == (Profile == WdfDmaProfilePacket ? 1 : 3));
	CHECK(!WdfDmaTransactionGetRequest(Job.Transaction));
	CHECK(WdfDmaTransactionGetDevice(Job.Transaction) == Device);
	CHECK(!WdfDmaTransactionExecute(Job.Transaction, &Job) && BytesIn(Job.List) == 1000);
	CHECK(!RunToEnd(&Job, 32) && Job.Calls == 2);
	CHECK(WdfDmaTransactionGetBytesTransferred(Job.Transaction) == 1500);
	CHECK(!WdfDmaTransactionRelease(Job.Transaction));
	CHECK(!WdfDmaTransactionRelease(Job.Transaction));

	CHECK(!Start(&Job, &In, FROM_DEVICE) && !RunToEnd(&Job, 32));
	CHECK(RtlEqualMemory(In.Data, First.Data + 300, 600));
	CHECK(RtlEqualMemory(In.Data + 600, Second.Data, 900));
	WdfObjectDelete(Enabler);
	PutBuffer(&First);
	PutBuffer(&Second);
	PutBuffer(&In);
}

/* What the device has not written has to stay as it was, also if the data is bounced. */
static VOID ShortTransfersGoOnWhereTheyEnded(VOID)
{
	WDFDMAENABLER Enabler = NewEnabler(Profile, 1000, 0);
	UCHAR Before[100];
	BUFFER Out, In;
	NTSTATUS Status;
	JOB Job;

	GetBuffer(&Out, 0, 900);
	GetBuffer(&In, PAGE_SIZE - 500, 2000);
	RtlCopyMemory(Before, In.Data + 500, sizeof(Before));
	NewJob(&Job, Enabler);
	CHECK(!Start(&Job, &Out, TO_DEVICE) && !RunToEnd(&Job, 32));
	WdfDmaTransactionRelease(Job.Transaction);

	CHECK(!Start(&Job, &In, FROM_DEVICE));
	MoveTransfer(&Job, 300);
	CHECK(!WdfDmaTransactionDmaCompletedWithLength(Job.Transaction, 300, &Status));
	CHECK(Status == STATUS_MORE_PROCESSING_REQUIRED && Job.Calls == 2);
	CHECK(!WdfDmaTransactionDmaCompletedWithLength(Job.Transaction, 0, &Status));
	CHECK(Job.Calls == 3 && BytesIn(Job.List) == 1000);
	MoveTransfer(&Job, 200);
	CHECK(WdfDmaTransactionDmaCompletedFinal(Job.Transaction, 200, &Status) && !Status);
	CHECK(Job.Calls == 3 && WdfDmaTransactionGetBytesTransferred(Job.Transaction) == 500);
	CHECK(RtlEqualMemory(In.Data, Out.Data, 500));
	CHECK(RtlEqualMemory(In.Data + 500, Before, sizeof(Before)));
	WdfObjectDelete(Enabler);
	PutBuffer(&Out);
	PutBuffer(&In);
}

static ULONG CountTransfers(PJOB Job)
{
	NTSTATUS Status;

	CHECK(!WdfDmaTransactionExecute(Job->Transaction, Job));
	while (!WdfDmaTransactionDmaCompleted(Job->Transaction, &Status) &&
	       CHECK(Status == STATUS_MORE_PROCESSING_REQUIRED))
		;
	CHECK(!Status && !WdfDmaTransactionRelease(Job->Transaction));
	return Job->Calls;
}

static VOID AMaximumOnlyLowersAndIsForgotten(VOID)
{
	WDFDMAENABLER Enabler = NewEnabler(Profile, KB(16), 0);
	BUFFER Buffer;
	JOB Job;

	GetBuffer(&Buffer, 10, KB(64));
	NewJob(&Job, Enabler);
	CHECK(!Initialize(&Job, &Buffer, TO_DEVICE));
	WdfDmaTransactionSetMaximumLength(Job.Transaction, KB(4));
	CHECK(CountTransfers(&Job) == 16);
	CHECK(!Initialize(&Job, &Buffer, TO_DEVICE));
	WdfDmaTransactionSetMaximumLength(Job.Transaction, KB(32));
	CHECK(CountTransfers(&Job) == 4);
	WdfObjectDelete(Enabler);
	PutBuffer(&Buffer);
}

static VOID OneTransferCanBeRequired(VOID)
{
	WDFDMAENABLER Enabler = NewEnabler(Profile, PAGE_SIZE, 3);
	BUFFER Long, Links[2];
	NTSTATUS Status;
	JOB Job;

	GetBuffer(&Long, 0, PAGE_SIZE + 1);
	GetBuffer(&Links[0], PAGE_SIZE - 1, 2);
	GetBuffer(&Links[1], PAGE_SIZE - 1, 2);
	Links[0].Mdl->Next = Links[1].Mdl;
	NewJob(&Job, Enabler);
	WdfDmaTransactionSetSingleTransferRequirement(Job.Transaction, TRUE);
	CHECK(Initialize(&Job, &Long, TO_DEVICE) == STATUS_WDF_TOO_MANY_TRANSFERS);
	WdfDmaTransactionSetSingleTransferRequirement(Job.Transaction, TRUE);
	CHECK(WdfDmaTransactionInitializeUsingOffset(Job.Transaction, ProgramDma, TO_DEVICE,
						     Links[0].Mdl, 0, 4) ==
	      STATUS_WDF_NOT_ENOUGH_MAP_REGISTERS);
	WdfDmaTransactionSetSingleTransferRequirement(Job.Transaction, TRUE);
	CHECK(!Start(&Job, &Links[1], TO_DEVICE));
	CHECK(WdfDmaTransactionDmaCompletedWithLength(Job.Transaction, 1, &Status));
	CHECK(Status == STATUS_WDF_TOO_MANY_TRANSFERS);
	WdfDmaTransactionRelease(Job.Transaction);
	CHECK(!Initialize(&Job, &Long, TO_DEVICE) && CountTransfers(&Job) == 2);
	WdfObjectDelete(Enabler);
	PutBuffer(&Long);
	PutBuffer(&Links[0]);
	PutBuffer(&Links[1]);
}

/* A mapping that stayed would be reported as the adapter is put, or as the pages are freed. */
static VOID ATransferCanBeGivenUp(VOID)
{
	WDFDMAENABLER Enabler = NewEnabler(Profile, KB(4), 0);
	JOB Quitter, Released, Deleted, Left;
	BUFFER Buffer;

	GetBuffer(&Buffer, 0, KB(8));
	NewJob(&Quitter, Enabler);
	Quitter.GivesUp = TRUE;
	CHECK(!Start(&Quitter, &Buffer, TO_DEVICE) && Quitter.Destroyed == 1);
	NewJob(&Released, Enabler);
	CHECK(!Start(&Released, &Buffer, TO_DEVICE));
	CHECK(!WdfDmaTransactionRelease(Released.Transaction));
	NewJob(&Deleted, Enabler);
	CHECK(!Start(&Deleted, &Buffer, TO_DEVICE));
	WdfObjectDelete(Deleted.Transaction);
	NewJob(&Left, Enabler);
	CHECK(!Start(&Left, &Buffer, FROM_DEVICE) && Left.Calls == 1);
	WdfObjectDelete(Enabler);
	CHECK(Deleted.Destroyed == 1 && Left.Destroyed == 1);
	PutBuffer(&Buffer);
}

/* So it is when a driver completes the request, and leaves the transaction to go later. */
static VOID ATransferThatIsGivenUpNeedsNoMdl(VOID)
{
	WDFDMAENABLER Enabler = NewEnabler(Profile, KB(4), 0);
	BUFFER Out, In, Part;
	JOB Job;

	GetBuffer(&Out, 0, 200);
	GetBuffer(&In, PAGE_SIZE - 100, 200);
	NewJob(&Job, Enabler);
	CHECK(!Start(&Job, &Out, TO_DEVICE) && !RunToEnd(&Job, 32));
	WdfDmaTransactionRelease(Job.Transaction);
	Part.Mdl = IoAllocateMdl(MmGetMdlVirtualAddress(In.Mdl), 200, FALSE, FALSE, NULL);
	IoBuildPartialMdl(In.Mdl, Part.Mdl, MmGetMdlVirtualAddress(In.Mdl), 200);
	CHECK(!Start(&Job, &Part, FROM_DEVICE));
	MoveTransfer(&Job, 200);
	/* Whoever still reads this MDL finds that the transfer is outside it, and reports that. */
	Part.Mdl->ByteCount = 1;
	WdfObjectDelete(Enabler);
	CHECK(RtlEqualMemory(In.Data, Out.Data, 200));
	Part.Mdl->ByteCount = 200;
	IoFreeMdl(Part.Mdl);
	PutBuffer(&Out);
	PutBuffer(&In);
}

static VOID ALateCancelEndsTheTransactionAfterItsTransfer(VOID)
{
	WDFDMAENABLER Enabler = NewEnabler(Profile, KB(4), 3);
	NTSTATUS Status;
	BUFFER Buffer;
	JOB Job;

	GetBuffer(&Buffer, 0, KB(12));
	NewJob(&Job, Enabler);
	CHECK(!Initialize(&Job, &Buffer, TO_DEVICE) && !WdfDmaTransactionCancel(Job.Transaction));
	CHECK(WdfDmaTransactionWdmGetTransferContext(Job.Transaction));
	CHECK(!WdfDmaTransactionExecute(Job.Transaction, &Job));
	CHECK(!WdfDmaTransactionDmaCompleted(Job.Transaction, &Status));
	CHECK(!WdfDmaTransactionCancel(Job.Transaction));
	CHECK(WdfDmaTransactionDmaCompleted(Job.Transaction, &Status));
	CHECK(Status == STATUS_CANCELLED);
	CHECK(Job.Calls == 2 && WdfDmaTransactionGetBytesTransferred(Job.Transaction) == KB(8));
	WdfObjectDelete(Enabler);
	PutBuffer(&Buffer);
}

static VOID TheLimitOnElementsCountsPages(VOID)
{
	WDFDMAENABLER Enabler = NewEnabler(WdfDmaProfileScatterGather64, KB(8), 0);
	BUFFER Aligned, Shifted;
	NTSTATUS Status;
	JOB Job;

	WdfDmaEnablerSetMaximumScatterGatherElements(Enabler, 2);
	CHECK(WdfDmaEnablerGetMaximumScatterGatherElements(Enabler) == 2);
	GetBuffer(&Aligned, 0, KB(24));
	GetBuffer(&Shifted, 1, KB(8));
	NewJob(&Job, Enabler);
	CHECK(Initialize(&Job, &Shifted, TO_DEVICE) == STATUS_WDF_TOO_FRAGMENTED);
	CHECK(!Start(&Job, &Aligned, TO_DEVICE) && Job.List->NumberOfElements <= 2);
	CHECK(WdfDmaTransactionDmaCompletedWithLength(Job.Transaction, 1, &Status));
	CHECK(Status == STATUS_WDF_TOO_FRAGMENTED && Job.Calls == 1);
	WdfObjectDelete(Enabler);
	PutBuffer(&Aligned);
	PutBuffer(&Shifted);
}

/* The second try has two MDLs for adjoining bytes of a page, which bouncing puts apart. */
static VOID ASingleTransferCountsNeighboursAsOne(VOID)
{
	WDFDMAENABLER Enabler = NewEnabler(WdfDmaProfileScatterGather64, KB(16), 3);
	BUFFER Scattered;
	NTSTATUS Status;
	PMDL Halves[2];
	ULONG Index;
	JOB Job;

	WdfDmaEnablerSetMaximumScatterGatherElements(Enabler, 1);
	GetBuffer(&Scattered, 0, KB(8));
	for (Index = 0; Index < ARRAYSIZE(Halves); Index++) {
		PUCHAR Half = (PUCHAR)MmGetMdlVirtualAddress(Scattered.Mdl) + 100 * Index;

		Halves[Index] = IoAllocateMdl(Half, 100, FALSE, FALSE, NULL);
		IoBuildPartialMdl(Scattered.Mdl, Halves[Index], Half, 100);
	}
	Halves[0]->Next = Halves[1];
	NewJob(&Job, Enabler);
	WdfDmaTransactionSetSingleTransferRequirement(Job.Transaction, TRUE);
	CHECK(Initialize(&Job, &Scattered, TO_DEVICE) == STATUS_WDF_TOO_FRAGMENTED);
	CHECK(!WdfDmaTransactionInitializeUsingOffset(Job.Transaction, ProgramDma, TO_DEVICE,
						      Halves[0], 0, 200));
	Status = WdfDmaTransactionExecute(Job.Transaction, &Job);
	if (GetsPhysicalAddresses(Enabler))
		CHECK(!Status && Job.List->NumberOfElements == 1 && BytesIn(Job.List) == 200);
	else
		CHECK(Status == STATUS_WDF_TOO_FRAGMENTED && !Job.Calls);
	WdfObjectDelete(Enabler);
	CHECK(Job.Destroyed == 1);
	IoFreeMdl(Halves[0]);
	IoFreeMdl(Halves[1]);
	PutBuffer(&Scattered);
}

static VOID ScatterGatherTransactionsRunSideBySide(VOID)
{
	WDFDMAENABLER Enabler = NewEnabler(WdfDmaProfileScatterGatherDuplex, KB(4), 0);
	BUFFER Out, In;
	JOB Write, Read;
	KIRQL Irql;

	GetBuffer(&Out, 0, 1000);
	GetBuffer(&In, 0, 1000);
	KeRaiseIrql(DISPATCH_LEVEL, &Irql);
	NewJob(&Write, Enabler);
	NewJob(&Read, Enabler);
	CHECK(!Start(&Write, &Out, TO_DEVICE) && !Start(&Read, &In, FROM_DEVICE));
	KeLowerIrql(Irql);
	CHECK(Write.Calls && Read.Calls && !RunToEnd(&Write, 32) && !RunToEnd(&Read, 32));
	CHECK(RtlEqualMemory(In.Data, Out.Data, 1000));
	WdfObjectDelete(Enabler);
	PutBuffer(&Out);
	PutBuffer(&In);
}

#define RUN_WITH_BOTH(Test) \
	(Profile = WdfDmaProfileScatterGather, Test(), Verdict(#Test, ", in lists"), \
	 Profile = WdfDmaProfilePacket, Test(), Verdict(#Test, ", in packets"))

VOID TestTransactions(VOID)
{
	RUN_WITH_BOTH(FragmentsFollowAChainFromAnOffset);
	RUN_WITH_BOTH(ShortTransfersGoOnWhereTheyEnded);
	RUN_WITH_BOTH(AMaximumOnlyLowersAndIsForgotten);
	RUN_WITH_BOTH(OneTransferCanBeRequired);
	RUN_WITH_BOTH(ATransferCanBeGivenUp);
	RUN_WITH_BOTH(ATransferThatIsGivenUpNeedsNoMdl);
	RUN_WITH_BOTH(ALateCancelEndsTheTransactionAfterItsTransfer);
	RUN(TheLimitOnElementsCountsPages);
	RUN(ASingleTransferCountsNeighboursAsOne);
	RUN(ScatterGatherTransactionsRunSideBySide);
}

VOID TestTransactionMistakes(VOID)
{
	WDFDMAENABLER Enabler = NewEnabler(WdfDmaProfileScatterGather, KB(4), 0);
	WDFDMATRANSACTION Transaction;
	NTSTATUS Status;
	BUFFER Buffer;
	PUCHAR Start;
	JOB Job;

	GetBuffer(&Buffer, 0, 100);
	Start = MmGetMdlVirtualAddress(Buffer.Mdl);
	NewJob(&Job, Enabler);
	Transaction = Job.Transaction;
	CHECK(WdfDmaTransactionExecute(Transaction, &Job) == STATUS_INVALID_DEVICE_REQUEST);
	CHECK(!WdfDmaTransactionDmaCompleted(Transaction, &Status) && !NT_SUCCESS(Status));
	CHECK(Initialize(&Job, &Buffer, 2) == STATUS_INVALID_PARAMETER);
	CHECK(WdfDmaTransactionInitialize(Transaction, ProgramDma, TO_DEVICE, Buffer.Mdl, Start,
					  0) == STATUS_INVALID_PARAMETER);
	CHECK(WdfDmaTransactionInitialize(Transaction, ProgramDma, TO_DEVICE, Buffer.Mdl, Start - 1,
					  1) == STATUS_INVALID_PARAMETER);
	CHECK(WdfDmaTransactionInitializeUsingOffset(Transaction, ProgramDma, TO_DEVICE, Buffer.Mdl,
						     1, 100) == STATUS_INVALID_PARAMETER);
	CHECK(!Initialize(&Job, &Buffer, TO_DEVICE));
	CHECK(!NT_SUCCESS(Initialize(&Job, &Buffer, TO_DEVICE)));
	CHECK(!WdfDmaTransactionExecute(Transaction, &Job));
	CHECK(!WdfDmaTransactionCancel(Transaction));
	CHECK(WdfDmaTransactionDmaCompletedFinal(Transaction, 101, &Status));
	CHECK(Status == STATUS_INVALID_PARAMETER);
	WdfObjectDelete(Enabler);
	PutBuffer(&Buffer);
}
