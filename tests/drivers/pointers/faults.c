// SPDX-License-Identifier: GPL-2.0
/* Addresses that a routine cannot use.  The walks come from the module's list of its gates. */
#include <ntifs.h>
#include <stdio.h>

#include "driver.h"
#include "../../../routine_lists.h"

enum {
	IS_RESIDENT, IS_VALUE, IS_ARRAY, IS_TEXT, IS_BARE_STRING, IS_STRING, IS_BITMAP,
	IS_ATTRIBUTES
};

typedef struct {
	PCWSTR Routine;		/* set in a row that only starts a routine's pointers */
	UCHAR Position, Shape, Optional, Written, Other;
} ROW;

#define GATE(Number, Routine, ...) { L"" #Routine },
#define POINTER(Position, Name, Shape, Optional, Written, Unit, Other, ...) \
	{ NULL, Position, IS_##Shape, Optional, Written, Other },
#define END_GATE(...)
#define NAME(Routine) L"" #Routine,

static const ROW Rows[] = { NTMM_GATES(GATE, POINTER, END_GATE) {L""} };

typedef ULONG64 A;
typedef A ANY_ROUTINE(A, A, A, A, A, A, A, A, A, A, A, A, A, A, A, A);

#define RETURNED ((ULONG64)1 << 32)

/* Returns the code of an exception, or else RETURNED and the low half of the result. */
static ULONG64 Call(PCWSTR Routine, const A *a)
{
	UNICODE_STRING Name;
	ANY_ROUTINE *Address;

	RtlInitUnicodeString(&Name, wcscmp(Routine, L"ntmm_get_dma_adapter") ? Routine :
									       L"IoGetDmaAdapter");
	Address = MmGetSystemRoutineAddress(&Name);
	__try {
		return RETURNED | (ULONG)Address(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7],
						 a[8], a[9], a[10], a[11], a[12], a[13], a[14],
						 a[15]);
	} __except (EXCEPTION_EXECUTE_HANDLER) {
		return (ULONG)GetExceptionCode();
	}
}

/* The other pointers lead to zeros in the kernel, so that only @Pointer is at fault. */
static ULONG64 CallWith(const ROW *Routine, const ROW *Pointer, PVOID Address)
{
	static ULONG64 Zeros[64];
	A Arguments[16] = { 0 };

	for (const ROW *Row = Routine + 1; !Row->Routine; Row++) {
		Arguments[Row->Position] = (A)Zeros;
		if (Row->Shape == IS_ARRAY)
			Arguments[Row->Other] = 1;
	}
	Arguments[Pointer->Position] = (A)Address;
	return Call(Routine->Routine, Arguments);
}

static BOOLEAN IsService(const ROW *Routine)
{
	return !wcsncmp(Routine->Routine, L"Zw", 2);
}

static VOID ExpectViolation(const ROW *Routine, const ROW *Pointer, PVOID Address, PCSTR What)
{
	ULONG64 Outcome = CallWith(Routine, Pointer, Address);

	if (!CHECK(Outcome == (IsService(Routine) * RETURNED | (ULONG)STATUS_ACCESS_VIOLATION)))
		DbgPrint("%ws, argument %u, %s: %#I64x\n", Routine->Routine, Pointer->Position + 1,
			 What, Outcome);
}

static VOID TryNested(const ROW *Routine, const ROW *Pointer, ORDER *Order)
{
	UNICODE_STRING Bad = { 2, 2, Order->Unmapped }, *Prying = Order->Room;
	OBJECT_ATTRIBUTES Attributes = { sizeof(Attributes) };
	BOOLEAN Named = Pointer->Shape == IS_ATTRIBUTES;

	/* As a bitmap, either string has 0x20002 bits. */
	Attributes.ObjectName = &Bad;
	ExpectViolation(Routine, Pointer, Named ? (PVOID)&Attributes : &Bad, "a bad buffer");
	*Prying = (UNICODE_STRING){ 2, 2, L"kernel" };
	Attributes.ObjectName = Prying;
	ExpectViolation(Routine, Pointer, Named ? (PVOID)&Attributes : Prying, "a kernel buffer");
}

VOID PassBadAddresses(ORDER *Order)
{
	const ROW *Routine = NULL;

	for (const ROW *Row = Rows; Row < Rows + ARRAYSIZE(Rows); Row++) {
		if (Row->Routine)
			Routine = Row;
		if (Row->Routine || Row->Shape == IS_RESIDENT)
			continue;
		ExpectViolation(Routine, Row, Order->Unmapped, "unmapped");
		if (Row->Written)
			ExpectViolation(Routine, Row, Order->ReadOnly, "read-only");
		if (!Row->Optional && !IsService(Routine))
			ExpectViolation(Routine, Row, NULL, "NULL");
		if (Row->Shape >= IS_STRING)
			TryNested(Routine, Row, Order);
	}
}

/* Only our KMDF calls these, and no driver can find them by name. */
static BOOLEAN IsFrameworks(PCWSTR Routine)
{
	return wcsstr(Routine, L"ntmm_framework_") == Routine;
}

/* Each check here makes one report. */
VOID PassForResident(ORDER *Order)
{
	const ROW *Routine = NULL;

	for (const ROW *Row = Rows; Row < Rows + ARRAYSIZE(Rows); Row++) {
		if (Row->Routine)
			Routine = Row;
		else if (Row->Shape == IS_RESIDENT && !IsFrameworks(Routine->Routine))
			CHECK(CallWith(Routine, Row, Order->Room) & RETURNED);
	}
}

VOID PassForOpaque(ORDER *Order)
{
	static const PCWSTR Names[] = { NTMM_ONLY_OPAQUE(NAME) };

	for (ULONG i = 0; i < ARRAYSIZE(Names); i++)
		if (!IsFrameworks(Names[i]))
			CHECK(Call(Names[i], (A[16]){ (A)Order->Unmapped }) & RETURNED);
}

#define RAISES(Expression) do {								\
	NTSTATUS Code = STATUS_SUCCESS;							\
											\
	__try {										\
		Expression;								\
	} __except (EXCEPTION_EXECUTE_HANDLER) {					\
		Code = GetExceptionCode();						\
	}										\
	CHECK(Code == STATUS_ACCESS_VIOLATION);						\
} while (0)
#define RETURNS_VIOLATION(Call) CHECK((Call) == STATUS_ACCESS_VIOLATION)

/* These routines reach the memory themselves, so the list does not say how to make them fault. */
VOID PassBadBuffers(ORDER *Order)
{
	PVOID Bad = Order->Unmapped;
	PUCHAR Last = (PUCHAR)Bad - 1;
	HANDLE File = OpenOwnDevice();
	LARGE_INTEGER Start = { 0 };
	IO_STATUS_BLOCK Result;
	CHAR Text[16] = "";
	ANSI_STRING String;
	ULONG Length;

	RAISES(RtlCompareMemory(Text, Bad, 1));
	RAISES(RtlCompareMemoryUlong(Bad, 4, 0));
	RAISES(RtlFillMemoryUlong(Order->ReadOnly, 4, 0));
	RAISES(RtlFillMemoryUlonglong(Bad, 8, 0));
	RAISES(RtlFillMemoryNonTemporal(Bad, 1, 0));
	RAISES(RtlCopyMemoryNonTemporal(Text, Bad, 1));
	RAISES(ProbeForWrite(Order->ReadOnly, 1, 1));
	RAISES(RtlGetVersion(Order->ReadOnly));
	RAISES(MmGetSystemRoutineAddress(&(UNICODE_STRING){ 2, 2, Bad }));
	RAISES(_snprintf(Bad, 4, "%d", 12345));
	RAISES(_snprintf(Text, 4, "%s", Bad));
	RAISES(_snprintf(Text, 4, "%wZ", Bad));
	RETURNS_VIOLATION(ZwReadFile(File, NULL, NULL, NULL, Bad, Text, 8, &Start, NULL));
	RETURNS_VIOLATION(ZwReadFile(File, NULL, NULL, NULL, &Result, Bad, 8, &Start, NULL));
	RETURNS_VIOLATION(ZwWriteFile(File, NULL, NULL, NULL, &Result, Bad, 8, &Start, NULL));
	RETURNS_VIOLATION(ZwDeviceIoControlFile(File, NULL, NULL, NULL, &Result,
						ORDER_CODE(ECHO_LATER), Text, 8, Bad, 8));
	RETURNS_VIOLATION(ZwSetValueKey(Key, TEXT_OF(L"Bad"), 0, REG_BINARY, Bad, 4));
	RETURNS_VIOLATION(ZwQueryKey(Key, KeyFullInformation, Bad, 100, &Length));
	CHECK(!IoBuildAsynchronousFsdRequest(IRP_MJ_READ, Device, Text, 8, &Start, Bad));
	ZwClose(File);

	/* Nothing is read past the end of a text, or past a difference. */
	*Last = 0;
	RtlInitAnsiString(&String, (PCSTR)Last);
	CHECK(!String.Length && String.Buffer == (PCHAR)Last);
	CHECK(RtlCompareMemory(Last, "xy", 2) == 0);
	*Last = 'x';
	RAISES(RtlInitAnsiString(&String, (PCSTR)Last));
	DbgPrint("a bad argument: %s\n", Bad);
}

/* A good buffer that cannot be locked is not a bad address. */
VOID PassTooMuch(ORDER *Order)
{
	HANDLE File = OpenOwnDevice();
	LARGE_INTEGER Start = { 0 };
	IO_STATUS_BLOCK Result;

	CHECK(ZwReadFile(File, NULL, NULL, NULL, &Result, Order->Room, TOO_MUCH, &Start, NULL) ==
	      STATUS_WORKING_SET_QUOTA);
	CHECK(ZwDeviceIoControlFile(File, NULL, NULL, NULL, &Result,
				    ORDER_CODE(ECHO_LATER) | METHOD_OUT_DIRECT, NULL, 0,
				    Order->Room, TOO_MUCH) == STATUS_WORKING_SET_QUOTA);
	ZwClose(File);
}

static RTL_GENERIC_COMPARE_RESULTS Refuse(PRTL_AVL_TABLE Table, PVOID First, PVOID Second)
{
	ExRaiseStatus(STATUS_ACCESS_VIOLATION);
	return GenericEqual;
}

static PVOID OneElement(PRTL_AVL_TABLE Table, CLONG Bytes)
{
	static ULONG64 Element[8];

	return Element;
}

static LONG CommitAndRetry(PVOID Page)
{
	SIZE_T Size = PAGE_SIZE;

	return ZwAllocateVirtualMemory(ZwCurrentProcess(), &Page, 0, &Size, MEM_COMMIT,
				       PAGE_READWRITE) ? EXCEPTION_EXECUTE_HANDLER :
							 EXCEPTION_CONTINUE_EXECUTION;
}

VOID CheckCleaningUp(ORDER *Order)
{
	PUNICODE_STRING Name = TEXT_OF(DEVICE_NAME);
	OBJECT_ATTRIBUTES Attributes;
	LONG Before = OpenFiles;
	SIZE_T Size = PAGE_SIZE;
	IO_STATUS_BLOCK Result;
	RTL_AVL_TABLE Table;
	PVOID Page = NULL;

	/* A filter can mend the address, and have the call made again. */
	CHECK(!ZwAllocateVirtualMemory(ZwCurrentProcess(), &Page, 0, &Size, MEM_RESERVE,
				       PAGE_READWRITE));
	__try {
		KeQuerySystemTime(Page);
		CHECK(*(PLONG64)Page > 0);
	} __except (CommitAndRetry(Page)) {
		CHECK(FALSE);
	}

	/* The place for the handle goes away while the file is being opened. */
	InitializeObjectAttributes(&Attributes, Name, OBJ_KERNEL_HANDLE, NULL, NULL);
	FreeAtCreate = Page;
	RETURNS_VIOLATION(ZwOpenFile(Page, GENERIC_READ, &Attributes, &Result, 0, 0));
	CHECK(!FreeAtCreate && OpenFiles == Before);

	/* An exception passes a gate that has allocated its copy.  kmemleak would find that. */
	RtlInitializeGenericTableAvl(&Table, Refuse, OneElement, NULL, NULL);
	RtlInsertElementGenericTableAvl(&Table, "first", 6, NULL);
	RAISES(RtlInsertElementGenericTableAvl(&Table, Order->Room, ROOM_BYTES, NULL));
}

/* The reports have to name this function.  Nothing handles the second mistake. */
VOID Misuse(ORDER *Order)
{
	RTL_BITMAP Bitmap;

	RtlInitializeBitMap(&Bitmap, Order->Room, 32);
	RtlSetBits(&Bitmap, 30, 3);
	CHECK(!RtlEqualUnicodeString(Order->Unmapped, TEXT_OF(L""), FALSE));
}

/* The program changes and protects the room's strings meanwhile. */
VOID Race(ORDER *Order)
{
	PUNICODE_STRING Strings = Order->Room;
	UNICODE_STRING Copy;
	CHAR Text[32];

	for (int i = 0; i < 100; i++) {
		__try {
			RtlAppendUnicodeStringToString(&Strings[0], &Strings[1]);
			_snprintf(Text, sizeof(Text), "%wZ", &Strings[0]);
			if (!RtlUpcaseUnicodeString(&Copy, &Strings[1], TRUE))
				RtlFreeUnicodeString(&Copy);
		} __except (EXCEPTION_EXECUTE_HANDLER) {
			CHECK(GetExceptionCode() == STATUS_ACCESS_VIOLATION);
		}
	}
}
