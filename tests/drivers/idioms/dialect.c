// SPDX-License-Identifier: GPL-2.0
#include <NTIFS.H>
#include <Wdm.h>
#include <basetsd.h>
#include <errno.h>
#include <intrin.h>
#include <ntintsafe.h>
#include <ntstrsafe.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <windef.h>
#include ".\Inc\Check.h"

#if !defined(_WIN32) || !defined(_WIN64) || !defined(_AMD64_) || _MSC_VER < 1900 || !DBG || \
	WINVER < 0x0602 || NTDDI_VERSION < NTDDI_WIN8
#error "a portable driver would take the wrong branch"
#endif

#pragma warning(push)
#pragma warning(disable: 4201)
#pragma alloc_text(INIT, DriverEntry)
#pragma code_seg("PAGE")

#define WIDE_NAME(Name)			L#Name
#define FORMAT(Format, ...)		snprintf(Text, sizeof(Text), Format, __VA_ARGS__)

#include <pshpack1.h>
typedef struct _PACKED {
	UCHAR First;
	unsigned __int64 Second;
} PACKED;
#include <poppack.h>

typedef __declspec(align(32)) struct _ALIGNED {
	UCHAR Narrow:1;
	ULONG Wide:1;
} ALIGNED;

C_ASSERT(sizeof(PACKED) == 9 && sizeof(ALIGNED) == 32 && sizeof(ULONG) == 4);

DRIVER_INITIALIZE DriverEntry;
static ULONG Failures, Reported;
static CHAR Text[64];

_Use_decl_annotations_
VOID Check(BOOLEAN Holds, PCSTR File, ULONG Line)
{
	if (!Holds)
		DbgPrint("%s:%lu: failed\n", File, Line);
	Failures += !Holds;
}

VOID Report(IN PCSTR Number, __in PCSTR Name)
{
	DbgPrint("%s idiom %s: %s\n", Failures > Reported ? "FAIL" : "PASS", Number, Name);
	Reported = Failures;
}

static VOID LookupByName(VOID)
{
	UNICODE_STRING Name = RTL_CONSTANT_STRING(L"ExAllocatePool2");
	PVOID (NTAPI *Allocate)(POOL_FLAGS Flags, SIZE_T Bytes, ULONG Tag);

	Allocate = MmGetSystemRoutineAddress(&Name);
	CHECK(Allocate == ExAllocatePool2);
	ExFreePool(Allocate(POOL_FLAG_PAGED, 1, 'emaN'));
}

static VOID OwnLinuxNames(VOID)
{
	CHECK(linux_born_sum() == 8);
}

static VOID NamesKeepWindowsMeaning(VOID)
{
	int Info[4];

	CHECK(PAGE_ALIGN(0x1fff) == (PVOID)0x1000 && ALIGN_DOWN(15, ULONG) == 12);
	CHECK(ULONG_MAX == 0xffffffff && LONG_MAX == 0x7fffffff && PAGE_READONLY == 2);
	CHECK(sizeof(PAGE_SIZE) == sizeof(int) && min(1U, (CHAR)2) == 1 && max(-1, 1LL) == 1);
	__cpuid(Info, 0);
	CHECK(Info[0] > 0 && Info[1]);
}

__declspec(noinline) static int __stdcall Twice(_In_ int Value)
{
	return 2 * Value;
}

static VOID NothingLeaksIn()
{
	char Signed = '\xff';

	CHECK(Signed < 0 && sizeof(L'a') == 2 && Twice(2) == 4);
}

static VOID LongLiteralsAndEmptyLists()
{
	CHECK(sizeof(1L) == 4 && ~0UL == MAXULONG && sizeof(1LL) == 8);
}

static VOID BeyondHeaders(VOID)
{
	CHECK(1I64 << 40 == 0x10000000000 && sizeof(1ui64) == 8 && -1UI64 > 0);
	CHECK(wcslen(WIDE_NAME(four)) == 4);
	CHECK(!strcmp("in " __FUNCTION__ "()", "in BeyondHeaders()"));
	CHECK(!strcmp("1I64, L \"x\" ,)", "1I" "64, L" " \"x\" ," ")"));
	CHECK(FORMAT("bare") == 4);
}

static VOID CLibrary(VOID)
{
	uint32_t Words[2];
	DWORD Sum;

	CHECK(RtlULongAdd(MAXULONG, 1, &Sum) == STATUS_INTEGER_OVERFLOW && Sum == MAXULONG);
	CHECK(NT_SUCCESS(RtlSizeTToULong(7, &Sum)) && Sum == 7);
	memset(Words, 1, sizeof(Words));
	CHECK(_countof(Words) == 2 && Words[1] == 0x01010101 && ENOMEM == 12);
	CHECK(_byteswap_ulong(1) == 1 << 24 && !_stricmp("a", "A") && strlen("abc") == 3);
}

_Must_inspect_result_ _IRQL_requires_max_(APC_LEVEL)
static NTSTATUS Annotated(_In_reads_bytes_(Length) PCSTR From, __out_bcount(Length) PSTR To,
			  IN SIZE_T Length, _Inout_opt_ OUT PLONG64 Count OPTIONAL)
{
	PAGED_CODE();
	__analysis_assume(Count);
	__pragma(warning(suppress: 4127))
	NT_ASSERT(Length);
	RtlCopyMemory(To, From, Length);
	InterlockedAdd64(Count, Length);
	return STATUS_SUCCESS;
}

static VOID Noise(VOID)
{
	ULONG Tag = 'dcba';
	LONG64 Count = 0;

	WriteRelease64(&Count, ReadULongAcquire(&Tag) == 'dcba');
	CHECK((PVOID)&Tag >= MM_SYSTEM_RANGE_START);
	CHECK(NT_SUCCESS(Annotated((PCSTR)&Tag, Text, 4, &Count)));
	CHECK(RtlEqualMemory(Text, "abcd", 4) && InterlockedCompareExchange64(&Count, 0, 5) == 5);
}

static VOID SmallThings(VOID)
{
	LONG64 Bits[2] = { 0 };
	LIST_ENTRY Head, Ring, Last;
	PUCHAR Block = ExAllocatePoolQuotaZero(NonPagedPoolNx, 64, 'lamS');
	SIZE_T Bytes = 0;

	static_assert(COMPUTE_PAGES_SPANNED(PAGE_SIZE - 1, 2) == 2, "two pages");
	CHECK(RtlIsZeroMemory(Block, 64));
	RtlCopyVolatileMemory(Block + 63, "x", 1);
	_mm_clflush(Block);
	CHECK(RtlIsZeroMemory(Block, 63) && !RtlIsZeroMemory(Block, 64));
	ExFreePool(Block);

	CHECK(__popcnt(-1) == 32 && __popcnt64(MINLONG64 | 1) == 2);
	CHECK(!InterlockedBitTestAndSet64(Bits, 127) && Bits[1] == MINLONG64 && !Bits[0]);
	CHECK(InterlockedBitTestAndReset((PLONG)Bits, 127) && !Bits[1]);
	CHECK(!InterlockedExchangeAddSizeT(&Bytes, 5) && InterlockedDecrementSizeT(&Bytes) == 4);
	CHECK(Int32x32To64(-1, MAXLONG) == -MAXLONG && UInt32x32To64(-1, 2) == 0x1fffffffe);
	CHECK(PtrToInt(IntToPtr(-1)) == -1 && (ULONG_PTR)UIntToPtr(-1) == MAXULONG);
	CHECK(RTL_CONTAINS_FIELD(&Head, 8, Flink) && !RTL_CONTAINS_FIELD(&Head, 15, Blink));
	CHECK(NT_VERIFY((ULONG_PTR)&Head > MmUserProbeAddress));

	InitializeListHead(&Head);
	InitializeListHead(&Ring);
	InsertTailList(&Ring, &Last);
	AppendTailList(&Head, &Ring);
	CHECK(RemoveTailList(&Head) == &Last && RemoveHeadList(&Head) == &Ring);
	CHECK(IsListEmpty(&Head));
}

static VOID Formats(VOID)
{
	UNICODE_STRING Name;

	RtlInitUnicodeString(&Name, L"name");
	CHECK(NT_SUCCESS(RtlStringCbPrintfA(Text, sizeof(Text), "%I64x %Id %wZ %ws %S %ld",
					    1I64 << 32, (LONG_PTR)-1, &Name, L"a", L"b", -2L)));
	CHECK(!strcmp(Text, "100000000 -1 name a b -2"));
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
	KdPrint(("%wZ unloads\n", &Driver->DriverName));
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	Driver->DriverUnload = Unload;
	ArgumentIdioms();
	DescriptorIdioms();
	ExceptionIdioms();
	RUN("32", LookupByName);
	RUN("33", OwnLinuxNames);
	RUN("34", NamesKeepWindowsMeaning);
	RUN("35", NothingLeaksIn);
	RUN("36", LongLiteralsAndEmptyLists);
	RUN("37", BeyondHeaders);
	RUN("38", CLibrary);
	RUN("39", Noise);
	RUN("39", SmallThings);
	RUN("40", Formats);
	return Failures ? STATUS_UNSUCCESSFUL : STATUS_SUCCESS;
}

#pragma warning(pop)
