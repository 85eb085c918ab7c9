// SPDX-License-Identifier: GPL-2.0
#include "inc\check.h"

typedef struct _EMBEDDED {
	MDL Header;
	PFN_NUMBER Frames[4];
} EMBEDDED;

static VOID EmbeddedHeaderAndRing(VOID)
{
	PMDL Pages = GetPages(2 * PAGE_SIZE, MmCached, 0);
	PPFN_NUMBER Frames = (PPFN_NUMBER)(Pages + 1);
	EMBEDDED Ring = { { 0 }, { Frames[0], Frames[1], Frames[0], Frames[1] } };
	PUCHAR View;

	Ring.Header.ByteCount = 4 * PAGE_SIZE;
	Ring.Header.MdlFlags = MDL_PAGES_LOCKED;
	View = Map(&Ring.Header);
	View[2 * PAGE_SIZE] = 1;
	View[PAGE_SIZE] = 2;
	CHECK(View[0] == 1);
	MmUnmapLockedPages(View, &Ring.Header);

	MmInitializeMdl(&Ring.Header, (PVOID)(PAGE_SIZE - 1), 2);
	Ring.Header.MdlFlags |= MDL_PAGES_LOCKED;
	CHECK(Map(&Ring.Header)[1] == 2);
	MmUnmapLockedPages(Ring.Header.MappedSystemVa, &Ring.Header);
	FreePages(Pages);
}

static VOID RegroupedIntoHugeHeader(VOID)
{
	const ULONG Count = 8185;
	PMDL Own = ExAllocatePoolZero(NonPagedPool, MmSizeOfMdl(NULL, Count * PAGE_SIZE), 'laB');
	ULONG Have, Page;

	for (Have = 0; Have < Count; Have += Count / 5) {
		PMDL Mdl = GetPages(Count / 5 * PAGE_SIZE, MmCached, MM_DONT_ZERO_ALLOCATION);

		for (Page = 0; Page < Count / 5; Page++)
			MmGetMdlPfnArray(Own)[Count - 1 - Have - Page] =
				MmGetMdlPfnArray(Mdl)[Page];
		ExFreePool(Mdl);
	}
	Own->Size = (CSHORT)(sizeof(MDL) + Count * sizeof(PFN_NUMBER));
	Own->MdlFlags = MDL_PAGES_LOCKED;
	Own->ByteCount = Count * PAGE_SIZE;
	CHECK(Own->Size < 0);
	CHECK(Physical(Map(Own) + Own->ByteCount - 1) >> PAGE_SHIFT ==
	      MmGetMdlPfnArray(Own)[Count - 1]);
	MmFreePagesFromMdl(Own);
	ExFreePoolWithTag(Own, 'laB');
}

static VOID EitherFreeForTheHeader(VOID)
{
	PMDL First = GetPages(1, MmCached, 0), Second = GetPages(1, MmCached, 0);

	First->Next = Second;
	MmFreePagesFromMdl(First);
	CHECK(First->Next == Second);
	IoFreeMdl(First);
	FreePages(Second);
}

static VOID FreshMdl(VOID)
{
	PMDL Mdl = GetPages(PAGE_SIZE, MmCached, 0);

	CHECK(Mdl->MdlFlags == MDL_PAGES_LOCKED && !Mdl->ByteOffset && !Mdl->Process);
	CHECK(!Mdl->MappedSystemVa && !Mdl->StartVa);
	FreePages(Mdl);
}

static VOID FieldsAreRewritten(VOID)
{
	PMDL Mdl = GetPages(3 * PAGE_SIZE, MmCached, 0);
	PVOID View = Map(Mdl);

	CHECK((Mdl->MdlFlags & MDL_MAPPED_TO_SYSTEM_VA) && Mdl->MappedSystemVa == View);
	Mdl->StartVa = View;
	Mdl->ByteCount = 2 * PAGE_SIZE + 10;
	MmUnmapLockedPages(Mdl->StartVa, Mdl);
	CHECK(!MmIsAddressValid(View));
	FreePages(Mdl);
}

static VOID PartialsAndImplicitUnmaps(VOID)
{
	PMDL Pages = GetPages(4 * PAGE_SIZE, MmCached, 0), Locked;
	PMDL Part = IoAllocateMdl(NULL, 2 * PAGE_SIZE, FALSE, FALSE, NULL);
	PUCHAR Views[3];

	IoBuildPartialMdl(Pages, Part, (PVOID)(2 * PAGE_SIZE + 4), 100);
	Views[0] = Map(Part);
	Views[1] = Map(Pages);
	Locked = IoAllocateMdl(Views[1] + 2 * PAGE_SIZE, 8, FALSE, FALSE, NULL);
	MmProbeAndLockPages(Locked, KernelMode, IoModifyAccess);
	Views[2] = Map(Locked);
	*Views[0] = 6;
	CHECK(Views[1][2 * PAGE_SIZE + 4] == 6 && Views[2][4] == 6 && Map(Pages) == Views[1]);

	IoFreeMdl(Part);
	MmUnlockPages(Locked);
	IoFreeMdl(Locked);
	FreePages(Pages);
	CHECK(!MmIsAddressValid(Views[0]) && !MmIsAddressValid(Views[1]) &&
	      !MmIsAddressValid(Views[2]));
}

static VOID AnyResidentAddress(VOID)
{
	PMDL Pages = GetPages(PAGE_SIZE, MmCached, 0);
	PVOID Buffers[] = {
		ExAllocatePoolWithTag(NonPagedPool, PAGE_SIZE, 'looP'),
		MmAllocateContiguousMemory(PAGE_SIZE, At(-1)),
		Map(Pages),
		/* The registers of the I/O APIC, which this does not touch. */
		MmMapIoSpace(At(0xFEC00000), PAGE_SIZE, MmNonCached),
	};
	ULONG Index;

	for (Index = 0; Index < ARRAYSIZE(Buffers); Index++) {
		PMDL Mdl = IoAllocateMdl(Buffers[Index], PAGE_SIZE, FALSE, FALSE, NULL);

		MmBuildMdlForNonPagedPool(Mdl);
		CHECK(MmGetMdlPfnArray(Mdl)[0] << PAGE_SHIFT == Physical(Buffers[Index]));
		CHECK(Map(Mdl) == Buffers[Index]);
		IoFreeMdl(Mdl);
	}
	CHECK(Physical(Buffers[2]) >> PAGE_SHIFT == MmGetMdlPfnArray(Pages)[0]);
	CHECK(Physical(Buffers[3]) == 0xFEC00000);
	ExFreePool(Buffers[0]);
	MmFreeContiguousMemory(Buffers[1]);
	FreePages(Pages);
	MmUnmapIoSpace(Buffers[3], PAGE_SIZE);
}

static VOID IoSpaceOnRamWithAnotherType(VOID)
{
	PMDL Mdl = GetPages(PAGE_SIZE, MmWriteCombined, 0);
	PULONG Frame = MmMapIoSpace(At(MmGetMdlPfnArray(Mdl)[0] << PAGE_SHIFT), PAGE_SIZE,
				    MmCached);
	PULONG View = MmMapLockedPagesSpecifyCache(Mdl, KernelMode, MmNonCached, NULL, FALSE,
						   HighPagePriority | MdlMappingNoExecute);

	WRITE_REGISTER_ULONG(Frame, 0xCAFE);
	CHECK(READ_REGISTER_ULONG(View) == 0xCAFE);
	MmUnmapIoSpace(Frame, PAGE_SIZE);
	FreePages(Mdl);
}

static VOID ProtectionChanges(VOID)
{
	/* endbr64; mov eax, 42; ret */
	static const UCHAR Code[] = { 0xF3, 0x0F, 0x1E, 0xFA, 0xB8, 42, 0, 0, 0, 0xC3 };
	PMDL Mdl = GetPages(PAGE_SIZE, MmCached, 0);

	RtlCopyMemory(Map(Mdl), Code, sizeof(Code));
	CHECK(MmProtectMdlSystemAddress(Mdl, PAGE_READONLY) == STATUS_SUCCESS);
	CHECK(MmProtectMdlSystemAddress(Mdl, PAGE_EXECUTE_READ) == STATUS_SUCCESS);
	CHECK(((LONG (*)(VOID))Map(Mdl))() == 42);
	FreePages(Mdl);
}

static VOID AllocateInDpc(PKDPC Dpc, PVOID Successes, PVOID Done, PVOID Barrier)
{
	PVOID Block = MmAllocateContiguousNodeMemory(523 * PAGE_SIZE, At(0), At(-1), At(0),
						     PAGE_READWRITE, KeGetCurrentNodeNumber());
	PMDL Mdl = GetPages(MB(1), MmCached, 0);

	KeSignalCallDpcSynchronize(Barrier);
	if (Block && Map(Mdl))
		InterlockedIncrement(Successes);
	MmFreeContiguousMemory(Block);
	FreePages(Mdl);
	KeSignalCallDpcDone(Done);
}

static VOID DpcOnEveryProcessor(VOID)
{
	LONG Successes = 0;

	KeGenericCallDpc(AllocateInDpc, &Successes);
	CHECK(Successes == KeQueryActiveProcessorCountEx(ALL_PROCESSOR_GROUPS));
}

VOID DescriptorIdioms(VOID)
{
	RUN("13, 19", FieldsAreRewritten);
	RUN("14, 20", EmbeddedHeaderAndRing);
	RUN("15, 16", RegroupedIntoHugeHeader);
	RUN("17", EitherFreeForTheHeader);
	RUN("18", FreshMdl);
	RUN("21, 22", PartialsAndImplicitUnmaps);
	RUN("23, 24", AnyResidentAddress);
	RUN("25, 26", IoSpaceOnRamWithAnotherType);
	RUN("28", ProtectionChanges);
	RUN("29", DpcOnEveryProcessor);
}
