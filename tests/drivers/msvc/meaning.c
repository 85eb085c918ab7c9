// SPDX-License-Identifier: GPL-2.0
/* Source that any compiler builds, and that Microsoft's reads in its own way. */
#include "inc/msvc.h"
#include <stdio.h>

#define ONE 1

typedef unsigned long u32;

struct Ring {
	u32 Head, Tail;
	PVOID Entries;
};

#pragma pack(push, ONE)
struct Packed {
	char First;
	int Second;
};

struct Aligned {
	char First;
	__declspec(align(64)) int Second;
};
#pragma pack(pop)

typedef struct _ENTRY {
	ULONG Pfn:20;
	ULONG64 Small:28;
	ULONG64 Large:36;
	LONG64 Signed:20;
} ENTRY;

typedef struct _DESCRIPTOR {
	ULONG Length;
	volatile ULONG Own;
	volatile ULONG Ready:1;
} DESCRIPTOR;

ULONG Tentative;

static VOID LayoutsAreMicrosofts(VOID)
{
	enum Colour { Red, Green } Colour = (enum Colour)-1;

	CHECK(sizeof(struct Ring) == 16 && sizeof(struct Packed) == 5);
	CHECK(FIELD_OFFSET(struct Aligned, Second) == 64);
	CHECK(Colour < 0 && Tentative == 7);
}

static VOID BitFieldsKeepTheirType(VOID)
{
	ENTRY Table[2] = { { 0x80001, 0x123456, 0x123456, -8 } }, *Next = Table, s = Table[0];
	ULONG64 Address = s.Pfn << 12;
	CHAR Text[20];

	CHECK(Address == 0x80001000 && s.Small << 12 == 0x123456000 &&
	      s.Large << 12 == 0x123456000);
	CHECK(s.Pfn * PAGE_SIZE + 0ULL == 0x80001000 && ~s.Small >> 60 == 15 && -s.Pfn > 0);
	CHECK(!(s.Pfn > -1) && sizeof(s.Small + 1) == 8 && sizeof(TRUE ? s.Small : 0) == 8);
	CHECK(++s.Small << 12 == 0x123457000 && s.Small-- << 12 == 0x123457000);
	CHECK((s.Small = 0x800000) << 12 == 0x800000000 && (s.Small |= 1) << 12 == 0x800001000);
	CHECK((s.Pfn /= -1) == 0 && (s.Signed >>= 40) == -1);
	Next++->Small >>= 33;
	CHECK(Next == Table + 1 && Table[0].Small == 0);
	snprintf(Text, sizeof(Text), "%I64x", s.Signed);
	CHECK(!strcmp(Text, "ffffffffffffffff"));
}

/* The first store to Length is dead, unless the volatile one orders it. */
DECLSPEC_NOINLINE VOID Publish(DESCRIPTOR *Descriptor, BOOLEAN ByBit)
{
	Descriptor->Length = 42;
	if (ByBit)
		Descriptor->Ready = 1;
	else
		Descriptor->Own = 1;
	Descriptor->Length = 0;
}

/* The second load of Length would be the first again, unless the volatile one orders it. */
DECLSPEC_NOINLINE ULONG Consume(DESCRIPTOR *Descriptor)
{
	ULONG Before = Descriptor->Length;

	return Descriptor->Own ? Before + Descriptor->Length : 0;
}

static VOID VolatileOrders(VOID)
{
	static DESCRIPTOR Descriptor;

	glue_watch(&Descriptor.Own, &Descriptor.Length);
	Publish(&Descriptor, FALSE);
	CHECK(glue_unwatch().Seen == 42);
	glue_watch(&Descriptor.Own + 1, &Descriptor.Length);
	Publish(&Descriptor, TRUE);
	CHECK(glue_unwatch().Seen == 42);
	glue_watch(&Descriptor.Length, &Descriptor.Own);
	Consume(&Descriptor);
	CHECK(glue_unwatch().Accesses == 2);
}

/* These registers of edu's answer only to 32-bit accesses.  The second reads back inverted. */
static VOID RegistersKeepTheirWidth(VOID)
{
	PHYSICAL_ADDRESS Bar = { .QuadPart = glue_edu_registers() };
	volatile struct {
		ULONG Magic:8, Zero:8, Minor:8, Major:8;
		ULONG Low:8, High:24;
	} *Edu = MmMapIoSpace(Bar, PAGE_SIZE, MmNonCached);

	CHECK(Edu->Magic == 0xed && Edu->Major == 1 && !(Edu->Zero & 1));
	Edu->Low = 0x0f;
	CHECK(Edu->Low == 0xf0);
	__try {
		Edu->Low = 0x11;
		CHECK(Edu->Low == 0xee && Edu->Major == 1);
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		CHECK(!"reached");
	}
	MmUnmapIoSpace((PVOID)Edu, PAGE_SIZE);
}

typedef struct _IDENTITY {
	USHORT Magic;
	UCHAR Minor, Major;
} IDENTITY;

static DECLSPEC_NOINLINE IDENTITY Identify(volatile IDENTITY *Register)
{
	return *Register;
}

static DECLSPEC_NOINLINE UCHAR MajorOf(IDENTITY Identity)
{
	return Identity.Major;
}

static VOID SoDoStructures(VOID)
{
	PHYSICAL_ADDRESS Bar = { .QuadPart = glue_edu_registers() };
	volatile IDENTITY *Edu = MmMapIoSpace(Bar, PAGE_SIZE, MmNonCached);
	IDENTITY Copy = Edu[0];

	CHECK(Copy.Magic == 0xed && Copy.Major == 1);
	CHECK(Identify(Edu).Magic == 0xed && MajorOf(*Edu) == 1);
	Edu[1] = (IDENTITY){ 1, 2, 3 };
	CHECK(*(volatile ULONG *)&Edu[1] == ~0x03020001);
	__try {
		Edu[1] = Copy;
		Copy = Edu[1];
	} __except(EXCEPTION_EXECUTE_HANDLER) {
	}
	CHECK(Copy.Magic == 0xff12 && Copy.Major == 0xfe);
	MmUnmapIoSpace((PVOID)Edu, PAGE_SIZE);
}

static DECLSPEC_NOINLINE VOID SoilStack(VOID)
{
	volatile LONG64 Dirt[64];

	for (ULONG At = 0; At < ARRAYSIZE(Dirt); At++)
		Dirt[At] = -1;
}

static DECLSPEC_NOINLINE BOOLEAN NarrowSumsAreRight(ULONG Value)
{
	return SumElsewhere(2, Value, Value) == 2LL * Value &&
	       glue_sum(8, Value, Value, Value, Value, Value, Value, Value, Value) == 8LL * Value;
}

static DECLSPEC_NOINLINE LONG64 SumByAddress(int Count, ...)
{
	return ((LONG64 *)&Count)[1] + ((LONG64 *)&Count)[Count];
}

static VOID VariableArgumentsFillTheirSlots(VOID)
{
	SoilStack();
	CHECK(NarrowSumsAreRight(0x80000001));
	CHECK(SumByAddress(2, 10LL, 20LL) == 30);
	CHECK(((LONG64 (*)(int, LONG64))SumElsewhere)(1, 7) == 7);
}

static int FormatTwice(PCHAR Text, PCSTR Format, ...)
{
	ULONG (*Print)(ULONG, ULONG, PCSTR, va_list);
	UNICODE_STRING Name = RTL_CONSTANT_STRING(L"vDbgPrintEx");
	va_list Arguments;
	int Length;

	va_start(Arguments, Format);
	Length = vsnprintf(NULL, 0, Format, Arguments);
	vsnprintf(Text, Length + 1, Format, Arguments);
	vDbgPrintExWithPrefix("prefixed ", DPFLTR_IHVDRIVER_ID, 3, Format, Arguments);
	Print = MmGetSystemRoutineAddress(&Name);
	Print(DPFLTR_IHVDRIVER_ID, 3, Format, Arguments);
	va_end(Arguments);
	return Length;
}

static VOID CallsCrossTheBorder(VOID)
{
	LONG64 (*volatile Sums[])(int, ...) = { SumElsewhere, glue_sum };
	volatile int Wide = 0x7777ff81;
	LARGE_INTEGER Start = { 1, 1 };
	CHAR Text[32];

	for (int Side = 0; Side < 2; Side++)
		CHECK(Sums[Side](8, 1LL, 2LL, 3LL, 4LL, 5LL, 6LL, 7LL,
				 1LL << 40) == 28 + (1LL << 40));
	CHECK(SumElsewhere(1, 5LL) == 5 && glue_sum(1, 5LL) == 5);
	CHECK(glue_add_small(Wide, Wide, Wide, Wide) == -127 + 0x81 - 127 + 0xff81);
	CHECK(glue_triple(Start).Third == 0x100000003);
	CHECK(FormatTwice(Text, "%d %d %d %d %d %d %s", 1, 2, 3, 4, 5, 6, "seven") == 17);
	CHECK(!strcmp(Text, "1 2 3 4 5 6 seven"));
}

VOID MeaningTests(VOID)
{
	RUN(LayoutsAreMicrosofts);
	RUN(BitFieldsKeepTheirType);
	RUN(VolatileOrders);
	RUN(RegistersKeepTheirWidth);
	RUN(SoDoStructures);
	RUN(VariableArgumentsFillTheirSlots);
	RUN(CallsCrossTheBorder);
}
