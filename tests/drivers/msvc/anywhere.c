// SPDX-License-Identifier: GPL-2.0
/* The less plain ways to reach a process's memory, and what a filter is told of a fault. */
#include "raises.h"
#include <malloc.h>

/* One page, as the kernel sees it and as the process does below 4 GiB, and an address with none. */
static PULONG Kernel, User, Gone;

extern ULONG Growing[64], Valued;

static VOID NoTryIsNeeded(VOID)
{
	Kernel[0] = 3;
	User[1] = User[0] + 1;
	CHECK(Kernel[1] == 4 && ReadElsewhere(User) == 3);
}

static VOID AnExemptFileSpoilsNoOther(VOID)
{
	ULONG Value = 0;

	CHECK(SumInHeader(User, 2) == 7 && SumInExemptFile(Kernel) == 7);
	FAULTS(Sink = SumInHeader(Gone, 1));
	CHECK(NT_SUCCESS(TryInExemptFile(User, &Value)) && Value == 3);
	CHECK(TryInExemptFile(Gone, &Value) == STATUS_ACCESS_VIOLATION);
}

static VOID NarrowPointersWork(VOID)
{
	typedef struct { ULONG addrspace, Others[7]; } BLOCK;
	BLOCK *POINTER_32 Narrow = (BLOCK *POINTER_32)User, Copy;

	WORKS(CHECK(Narrow->addrspace == 3 && ((BLOCK *)User)->addrspace == 3));
	WORKS(Copy = *Narrow; Narrow[1] = Copy; InterlockedIncrement((PLONG)&Narrow->addrspace));
	CHECK(Copy.Others[0] == 4 && Kernel[9] == 4 && Kernel[0] == 4);
	Narrow = (BLOCK *POINTER_32)Gone;
	FAULTS(Sink = Narrow->Others[1]);
	FAULTS(Copy = *Narrow);
}

/* The optimiser makes this one access of three bytes. */
static DECLSPEC_NOINLINE ULONG ReadThree(const UCHAR *From)
{
	ULONG Value = 0;

	memcpy(&Value, From, 3);
	return Value;
}

static VOID OddSizesReachNoFurther(VOID)
{
	Kernel[PAGE_SIZE / 4 - 1] = 0x04030201;
	WORKS(CHECK(ReadThree((PUCHAR)Gone - 3) == 0x040302));
	FAULTS(Sink = ReadThree((PUCHAR)Gone - 2));
}

/* The process's address sends the whole function through the helpers. */
static DECLSPEC_NOINLINE VOID CopyRegister(PULONG To, PVOID Register)
{
	typedef struct { USHORT Low, High; } HALVES;

	__try {
		HALVES Value;

		To[1] = 0;
		Value = *(volatile HALVES *)Register;
		To[0] = Value.High << 16 | Value.Low;
	} __except(EXCEPTION_EXECUTE_HANDLER) {
	}
}

static VOID DevicesKeepTheirWidthBesideIt(VOID)
{
	PHYSICAL_ADDRESS Bar = { .QuadPart = glue_edu_registers() };
	PULONG Edu = MmMapIoSpace(Bar, PAGE_SIZE, MmNonCached);

	CopyRegister(User, Edu);
	CHECK(Kernel[0] == READ_REGISTER_ULONG(Edu));
	MmUnmapIoSpace(Edu, PAGE_SIZE);
}

static VOID AFileWithoutHeadersIsCoveredToo(VOID)
{
	strcpy((PCHAR)Kernel, "abc");
	CHECK(MeasureAndMark(User) == 3 && Kernel[0] == 0x80636261);
	FAULTS(MeasureAndMark(Gone));
}

static VOID IntrinsicsWork(VOID)
{
	void *(*volatile Copy)(void *, const void *, size_t) = memcpy;
	int Leaf[4];

	__cpuid(Leaf, 0);
	WORKS(__cpuid((int *)User, 0); Copy(User + 4, "abcd", 4); _BitScanForward(User + 5, 8));
	CHECK(Kernel[1] == Leaf[1] && !memcmp(Kernel + 4, "abcd", 4) && Kernel[5] == 3);
	WORKS(_mm_clflush(User); _mm_clflush(Kernel); __sidt(User); __sidt(Leaf));
	CHECK(!memcmp(Kernel, Leaf, 10));
	FAULTS(_mm_clflush(Gone));
	FAULTS(__sidt(Gone));
	FAULTS(Copy(Gone, "abcd", 4));
}

static DECLSPEC_NOINLINE VOID CallThrough(VOID (*Function)(VOID))
{
	Function();
}

static VOID ACallThroughNullRaises(VOID)
{
	VOID (*volatile Nothing)(VOID) = NULL;

	FAULTS(Nothing());
	CHECK(Record.ExceptionInformation[0] == 8 && !Record.ExceptionInformation[1]);
	FAULTS(CallThrough(Nothing));
}

static PVOID *ReturnSlot;

static DECLSPEC_NOINLINE VOID NoteReturnSlot(VOID)
{
	ReturnSlot = _AddressOfReturnAddress();
}

static DECLSPEC_NOINLINE VOID NoteAndFault(BOOLEAN ByRoutine)
{
	NoteReturnSlot();
	if (ByRoutine)
		ExRaiseStatus(STATUS_RETRY);
	Sink = *Gone;
}

static VOID AFilterSeesWhereItHappened(VOID)
{
	for (BOOLEAN ByRoutine = 0; ByRoutine < 2; ByRoutine++) {
		CONTEXT Context = { 0 };

		__try {
			NoteAndFault(ByRoutine);
		} __except(Context = *(GetExceptionInformation())->ContextRecord,
			   Keep(GetExceptionInformation())) {
		}
		CHECK(Context.Rip == (ULONG_PTR)Record.ExceptionAddress);
		CHECK(Context.Rip - (ULONG_PTR)NoteAndFault < 256);
		CHECK(Context.Rsp == (ULONG_PTR)(ReturnSlot + 1));
	}
}

static DECLSPEC_NOINLINE VOID UseStack(SIZE_T Bytes)
{
	volatile CHAR *Block = _alloca(Bytes);

	Block[0] = Block[Bytes - 1] = 1;
}

static VOID TooLargeAnAllocaRaises(VOID)
{
	WORKS(UseStack(5000));
	RAISES(STATUS_STACK_OVERFLOW, UseStack(40 * 1024));
	RAISES(STATUS_STACK_OVERFLOW, UseStack(MAXSIZE_T - 7));
}

static VOID TheLargestDefinitionWins(VOID)
{
	memset(Growing, 0xaa, sizeof(Growing));
	CHECK(ReadNeighbours() == 0 && Valued == 9);
}

VOID AnywhereTests(PULONG KernelView, PULONG UserView, PULONG Unmapped)
{
	Kernel = KernelView;
	User = UserView;
	Gone = Unmapped;
	RUN(NoTryIsNeeded);
	RUN(AnExemptFileSpoilsNoOther);
	RUN(NarrowPointersWork);
	RUN(OddSizesReachNoFurther);
	RUN(DevicesKeepTheirWidthBesideIt);
	RUN(AFileWithoutHeadersIsCoveredToo);
	RUN(IntrinsicsWork);
	RUN(ACallThroughNullRaises);
	RUN(AFilterSeesWhereItHappened);
	RUN(TooLargeAnAllocaRaises);
	RUN(TheLargestDefinitionWins);
}
