// SPDX-License-Identifier: GPL-2.0
#include "Inc/Check.h"

static VOID CheckBlock(SIZE_T Bytes, PHYSICAL_ADDRESS Low, PHYSICAL_ADDRESS High, ULONG Boundary)
{
	PUCHAR Block = MmAllocateContiguousMemorySpecifyCache(Bytes, Low, High, At(Boundary),
							      MmCached);

	CHECK(Block && !BYTE_OFFSET(Block));
	if (!Block)
		return;
	CHECK(Physical(Block) >= (ULONG64)Low.QuadPart);
	CHECK(Physical(Block + Bytes - 1) == Physical(Block) + Bytes - 1);
	CHECK(Physical(Block) + ROUND_TO_PAGES(Bytes) - 1 <= (ULONG64)High.QuadPart);
	CHECK(!Boundary || !(Physical(Block) % Boundary));
	MmFreeContiguousMemory(Block);
}

/* The start of 4 MiB that are free.  At any fixed address, Linux may have put its own image. */
static LONGLONG FindFreeRange(VOID)
{
	PVOID Block = MmAllocateContiguousMemorySpecifyCache(MB(4), At(MB(256)), At(MB(1024) - 1),
							     At(MB(4)), MmCached);
	LONGLONG Start = Physical(Block);

	MmFreeContiguousMemory(Block);
	return Start;
}

static VOID NoUpperLimit(VOID)
{
	CheckBlock(PAGE_SIZE, At(0), At(MAXULONG64), 0);
	CheckBlock(PAGE_SIZE, At(0), At(MAXLONGLONG), 0);
	CheckBlock(PAGE_SIZE, At(0), At(1I64 << 41), 0);
	CheckBlock(PAGE_SIZE, At(0), At(0xFFFFFFFFFFui64), 0);
}

static VOID LimitsBetweenZones(VOID)
{
	CheckBlock(MB(1), At(0), At(MB(1024) - 1), 0);
	CheckBlock(MB(1), At(MB(16)), At(MB(2048) - 1), 0);
}

static VOID CeilingOnePast(VOID)
{
	LONGLONG Low = FindFreeRange();

	CheckBlock(PAGE_SIZE, At(Low), At(Low + PAGE_SIZE), 0);
	CHECK(!MmAllocateContiguousMemorySpecifyCache(PAGE_SIZE + 1, At(Low), At(Low + PAGE_SIZE),
						      At(0), MmCached));
}

static VOID BracedAddresses(VOID)
{
	LARGE_INTEGER Halves = { 0xFFFFFFFF, 1 }, Truncated = { 0xFFFFFFFFFFFFFFFF };
	PHYSICAL_ADDRESS Designated = { .QuadPart = 5 };

	CHECK(Halves.QuadPart == 0x1FFFFFFFF && Truncated.QuadPart == MAXULONG);
	CHECK(Designated.LowPart == 5 && Designated.u.LowPart == 5 && !Designated.HighPart);
	CheckBlock(1, Designated, Truncated, 0);
}

static VOID SkipBytesFourWays(VOID)
{
	PMDL Mdls[] = {
		MmAllocatePagesForMdl(At(0), At(-1), At(0), MB(1)),
		MmAllocatePagesForMdl(At(0), At(-1), At(PAGE_SIZE), MB(1)),
		MmAllocatePagesForMdl(At(0), At(0), At(PAGE_SIZE), MB(1)),
		MmAllocatePagesForMdlEx(At(0), At(-1), At(MB(1)), MB(1), MmCached,
					MM_ALLOCATE_REQUIRE_CONTIGUOUS_CHUNKS),
	};
	ULONG Index;

	CHECK(!(MmGetMdlPfnArray(Mdls[3])[0] % 256));
	for (Index = 0; Index < RTL_NUMBER_OF(Mdls); Index++) {
		CHECK(MmGetMdlByteCount(Mdls[Index]) == MB(1));
		FreePages(Mdls[Index]);
	}
}

static VOID OneChunk(VOID)
{
	PMDL Mdl = GetPages(37 * PAGE_SIZE, MmCached, MM_ALLOCATE_REQUIRE_CONTIGUOUS_CHUNKS);

	CHECK(MmGetMdlPfnArray(Mdl)[36] == MmGetMdlPfnArray(Mdl)[0] + 36);
	FreePages(Mdl);
}

static VOID BoundaryAsAlignment(VOID)
{
	CheckBlock(0x10000, At(0), At(-1), 0x10000);
	CheckBlock(MB(8), At(0), At(-1), MB(8));
}

static VOID AllSizes(VOID)
{
	CheckBlock(40, At(0), At(-1), 0);
	CheckBlock(2048, At(0), At(-1), 0);
	CheckBlock(MB(2) + 45056, At(0), At(-1), 0);
	CheckBlock(MB(128), At(0), At(-1), 0);
}

static VOID ShrinkAndRetry(VOID)
{
	SIZE_T Bytes = MB(65536);
	PVOID Block;

	while (Bytes && !(Block = MmAllocateContiguousMemory(Bytes, At(MB(256)))))
		Bytes /= 2;
	CHECK(Bytes >= MB(4) && Bytes < MB(256));
	MmFreeContiguousMemory(Block);
}

static VOID ShortMdls(VOID)
{
	LONGLONG Low = FindFreeRange();
	PMDL Short = MmAllocatePagesForMdl(At(Low), At(Low + MB(1) - 1), At(0), MB(4));
	PMDL Odd = GetPages(PAGE_SIZE + 1, MmCached, 0);

	CHECK(Short->ByteCount == MB(1) && Odd->ByteCount / PAGE_SIZE == 2);
	FreePages(Short);
	FreePages(Odd);
}

static VOID CasualUncached(VOID)
{
	ULONG Round;

	for (Round = 0; Round < 200; Round++) {
		PMDL Mdl = GetPages(64, MmNonCached, MM_DONT_ZERO_ALLOCATION);

		CHECK(Mdl);
		FreePages(Mdl);
	}
}

static VOID HotRemoval(VOID)
{
	LONGLONG Low = FindFreeRange();
	PMDL Mdl = MmAllocatePagesForMdlEx(At(Low), At(Low + MB(2) - 1), At(0), MB(2), MmCached,
					   MM_ALLOCATE_AND_HOT_REMOVE);
	LARGE_INTEGER Start = At(Low + MB(1)), Bytes = At(MB(1));

	CHECK(Mdl->ByteCount == MB(2));
	ExFreePool(Mdl);
	CHECK(NT_SUCCESS(MmAddPhysicalMemory(&Start, &Bytes)));
	Start.QuadPart -= MB(1);
	CHECK(NT_SUCCESS(MmAddPhysicalMemory(&Start, &Bytes)));
}

#ifdef NO_RANGE_SEARCH
#undef RUN
#define RUN(Number, Idiom) \
	DbgPrint("SKIP idiom %s: %s # this kernel has no CONTIG_ALLOC\n", Number, #Idiom)
#endif

VOID ArgumentIdioms(VOID)
{
	RUN("1", NoUpperLimit);
	RUN("2", LimitsBetweenZones);
	RUN("3", CeilingOnePast);
	RUN("4", BracedAddresses);
	RUN("5", SkipBytesFourWays);
	RUN("6", OneChunk);
	RUN("7", BoundaryAsAlignment);
	RUN("8", AllSizes);
	RUN("9", ShrinkAndRetry);
	RUN("10", ShortMdls);
	RUN("11", CasualUncached);
	RUN("12", HotRemoval);
}
