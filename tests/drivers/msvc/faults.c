// SPDX-License-Identifier: GPL-2.0
/* Plain accesses to the memory of the process that loads the driver. */
#include "raises.h"

typedef struct _REQUEST {
	UCHAR Byte;
	USHORT Word;
	LONG Long;
	LONG64 Quad;
	PVOID Pointer;
	ULONG Low:4, High:28;
	CHAR Name[40];
} REQUEST, *PREQUEST;

/* One page, as the kernel sees it, as the process does, read-only, and no longer mapped. */
static PREQUEST Kernel, User, ReadOnly, Gone;
static PMDL Mdl;

static PREQUEST MapForUser(PVOID Address, ULONG Flags)
{
	return MmMapLockedPagesSpecifyCache(Mdl, UserMode, MmCached, Address, FALSE,
					    NormalPagePriority | Flags);
}

static VOID LoadsAndStoresReachTheProcess(VOID)
{
	REQUEST Copy;

	WORKS(ProbeForWrite(User, sizeof(*User), 8);
	      User->Byte = 1; User->Word = 2; User->Long = -3; User->Quad = 4LL << 40;
	      User->Pointer = &Copy; User->High = 5; User->Low++; strcpy(User->Name, "name"));
	CHECK(Kernel->Byte == 1 && Kernel->Word == 2 && Kernel->Long == -3);
	CHECK(Kernel->Quad == 4LL << 40 && Kernel->High == 5 && Kernel->Low == 1);
	WORKS(CHECK(ReadOnly->Long == -3 && User->Pointer == &Copy && strlen(User->Name) == 4));
	WORKS(Copy = *ReadOnly; User[1] = User[0]; memset(User, 0, sizeof(*User)));
	CHECK(Copy.Word == 2 && !memcmp(&Copy, Kernel + 1, sizeof(Copy)) && !Kernel->Quad);
	WORKS(CHECK(RtlCompareMemory(&Copy, User + 1, sizeof(Copy)) == sizeof(Copy)));
}

static VOID InterlockedOperationsDoToo(VOID)
{
	Kernel->Long = 5;
	Kernel->Quad = 0;
	WORKS(CHECK(InterlockedIncrement(&User->Long) == 6 && InterlockedOr(&User->Long, 1) == 6));
	WORKS(CHECK(InterlockedCompareExchange(&User->Long, 9, 1) == 7 && Kernel->Long == 7));
	WORKS(CHECK(InterlockedCompareExchange(&User->Long, 9, 7) == 7 && Kernel->Long == 9));
	WORKS(CHECK(InterlockedDecrement64(&User->Quad) == -1 && Kernel->Quad == -1));
	WORKS(CHECK(InterlockedBitTestAndReset64(&User->Quad, 40) && Kernel->Quad == ~(1LL << 40)));
	WORKS(InterlockedExchange8((PCHAR)&User->Byte, 3);
	      InterlockedXor16((PSHORT)&User->Word, 8));
	CHECK(Kernel->Byte == 3 && Kernel->Word == 8);
	FAULTS(InterlockedIncrement(&ReadOnly->Long));
	FAULTS(InterlockedCompareExchangePointer(&Gone->Pointer, NULL, NULL));
}

static LONG Deeper(PREQUEST Request)
{
	return Request->Long;
}

static LONG Deep(PREQUEST Request)
{
	return Deeper(Request) + 1;
}

static LONG OnlyByPointer(PREQUEST Request)
{
	return Request->Word;
}

static LONG (*volatile Table[])(PREQUEST) = { OnlyByPointer };

static VOID BadAddressesRaise(VOID)
{
	PREQUEST Nowhere = NULL, Uncanonical = (PREQUEST)0x4141414141414141;
	PCHAR Edge = (PCHAR)Gone - 2;
	CHAR Kept[16] = "kept as it was";

	FAULTS(Sink = Gone->Quad);
	CHECK(Record.NumberParameters == 2 && !Record.ExceptionInformation[0]);
	CHECK(Record.ExceptionInformation[1] == (ULONG_PTR)&Gone->Quad);
	FAULTS(ReadOnly->Byte = 1);
	CHECK(Record.ExceptionInformation[0] == EXCEPTION_WRITE_FAULT);
	FAULTS(Sink = Nowhere->Byte);
	FAULTS(Uncanonical->Word = 0);
	FAULTS(Sink = *(PULONG)Edge);
	FAULTS(*Kernel = *Gone);
	FAULTS(memset(ReadOnly, 0, 100));
	FAULTS(Sink = wcslen((PCWSTR)Gone));
	FAULTS(RtlCopyMemory(Kept, Gone, sizeof(Kept)));
	CHECK(!strcmp(Kept, "kept as it was"));
}

static VOID CalleesAreCovered(VOID)
{
	Kernel->Long = 1;
	WORKS(CHECK(Deep(User) == 2 && Deep(Kernel) == 2 && ReadElsewhere(&User->Long) == 1));
	FAULTS(Sink = Deep(Gone));
	FAULTS(Sink = Table[0](Gone));
	FAULTS(Sink = ReadElsewhere(&Gone->Long));
}

static VOID LocalsKeepTheirValues(VOID)
{
	PUCHAR Next = (PUCHAR)Gone - 100;
	ULONG Count = 0;

	FAULTS(do {
		Sink = Next[Count];
	} while (++Count));
	CHECK(Count == 100);
}

static VOID AFilterCanMendAndContinue(VOID)
{
	Kernel->Long = 77;
	__try {
		CHECK(Gone->Long == 77);
	} __except(MapForUser(Gone, 0) ? EXCEPTION_CONTINUE_EXECUTION : 0) {
		CHECK(!"reached");
	}
	MmUnmapLockedPages(Gone, Mdl);
}

static VOID AtDispatchLevel(VOID)
{
	KIRQL Irql = KeRaiseIrqlToDpcLevel();

	WORKS(User->Long = 12; InterlockedIncrement(&User->Long));
	FAULTS(Gone->Long = 1);
	KeLowerIrql(Irql);
	CHECK(Kernel->Long == 13);
}

static VOID KernelAccessesAreUntouched(VOID)
{
	volatile LONG *Word = &Kernel->Long;

	glue_watch(Word, (PULONG)&Kernel->Quad);
	WORKS(*Word = 1; Sink = *Word; *Word = 2);
	CHECK(glue_unwatch().Accesses == 3);
}

static VOID ProcessorFaultsRaise(VOID)
{
	volatile LONG Zero = 0, Least = MINLONG;
	ULONG64 Rest;

	RAISES(STATUS_INTEGER_DIVIDE_BY_ZERO, Sink = 1 / Zero);
	RAISES(STATUS_INTEGER_DIVIDE_BY_ZERO, Sink %= Zero);
	RAISES(STATUS_INTEGER_OVERFLOW, Sink = Least / (Zero - 1));
	/* Long mode is on; and a reserved bit of the protection keys' register cannot be. */
	WORKS(CHECK(__readmsr(0xc0000080) & 0x400));
	RAISES(STATUS_PRIVILEGED_INSTRUCTION, __writemsr(0x6e1, 1ULL << 40));
	RAISES(STATUS_PRIVILEGED_INSTRUCTION, Sink = __readpmc(0x12345));
	RAISES(STATUS_PRIVILEGED_INSTRUCTION, Sink = _xgetbv(0x12345));
	WORKS(CHECK(_xgetbv(0) & 1));
	RAISES(STATUS_INTEGER_DIVIDE_BY_ZERO, Sink = _udiv128(0, 5, Zero, &Rest));
	RAISES(STATUS_INTEGER_OVERFLOW, Sink = _udiv128(2, 0, 2, &Rest));
	WORKS(CHECK(_udiv128(1, 1, 2, &Rest) == 1ULL << 63 && Rest == 1));
}

static VOID LockForReadingSeesLaterWrites(VOID)
{
	PREQUEST Fresh = glue_untouched_page(), Locked;
	PMDL Lock = IoAllocateMdl(Fresh, PAGE_SIZE, FALSE, FALSE, NULL);

	WORKS(MmProbeAndLockPages(Lock, UserMode, IoReadAccess); Fresh->Long = 77);
	Locked = MmGetSystemAddressForMdlSafe(Lock, NormalPagePriority);
	CHECK(Locked && Locked->Long == 77);
	MmUnlockPages(Lock);
	IoFreeMdl(Lock);
}

VOID FaultTests(VOID)
{
	PHYSICAL_ADDRESS Zero = { 0 }, Any = { .QuadPart = -1 };

	Mdl = MmAllocatePagesForMdl(Zero, Any, Zero, PAGE_SIZE);
	Kernel = MmGetSystemAddressForMdlSafe(Mdl, NormalPagePriority);
	User = MapForUser((PVOID)0x70000000, 0);
	Gone = (PREQUEST)((PCHAR)User + PAGE_SIZE);
	ReadOnly = MapForUser(NULL, MdlMappingNoWrite);
	RUN(LoadsAndStoresReachTheProcess);
	RUN(InterlockedOperationsDoToo);
	RUN(BadAddressesRaise);
	RUN(CalleesAreCovered);
	RUN(LocalsKeepTheirValues);
	RUN(AFilterCanMendAndContinue);
	RUN(AtDispatchLevel);
	RUN(KernelAccessesAreUntouched);
	RUN(ProcessorFaultsRaise);
	RUN(LockForReadingSeesLaterWrites);
	AnywhereTests((PULONG)Kernel, (PULONG)User, (PULONG)Gone);
	MmUnmapLockedPages(ReadOnly, Mdl);
	MmUnmapLockedPages(User, Mdl);
	MmFreePagesFromMdl(Mdl);
	ExFreePool(Mdl);
}
