// SPDX-License-Identifier: GPL-2.0
/* Spellings that Microsoft's compiler takes, with at most a warning. */
#define __KERNEL__
#define inline __forceinline
#include "inc/msvc.h"

#if defined(__GNUC__) || defined(__clang__) || defined(__x86_64__) || 1I64 << 40 == 0
#error "a portable driver would take the wrong branch"
#endif
#if FROM_KBUILD != 5
#error "the driver's own flags are lost"
#endif

#define HEADER(Name)		#Name
#include HEADER(INC\Msvc.h)

#define JOIN(First, Second)	First##Second
#define MEMBER(Object, Name)	Object##.##Name
#define QUIET			__noop

long _InterlockedIncrement(long volatile *Addend);
void _mm_pause(void);
unsigned char _BitScanForward(unsigned long *Index, unsigned long Mask);
unsigned __int64 __readcr3(void);
#pragma intrinsic(_InterlockedIncrement, _mm_pause)

enum _LATER;
typedef FORCEINLINE ULONG (*PCOUNTER)(enum _LATER Value);
enum _LATER { Soon = 3 };
enum Narrow : UCHAR { One = 1 };

typedef union {
	ULONG Whole;
	UCHAR Bytes[];
} FLEXIBLE;

ULONG LaterStatic(VOID);

#pragma alloc_text(PAGE, LaterStatic)
#pragma data_seg("NONPAGE")
#pragma section("OWN", read, write)
__declspec(allocate("OWN")) ULONG Placed = 4;
DECLSPEC_SELECTANY DECLSPEC_CACHEALIGN ULONG Chosen = 5;
#pragma data_seg()

static ULONG LaterStatic(VOID)
{
	return 1;
}

inline ULONG Count(enum _LATER Value)
{
	return Value;
}

_Success_(return != 0) _Ret_writes_bytes_to_maybenull_(Size, *Used) _IRQL_requires_same_
__drv_allocatesMem(Mem) __drv_acquiresCancelSpinLock _Post_readable_byte_size_(Size)
_forceinline DECLSPEC_NOTHROW __declspec(noalias restrict)
PVOID Annotated(_Outptr_opt_result_bytebuffer_to_(Size, *Used) PVOID *Out,
		__in_xcount_opt(Size) __deref_inout_bcount_full_opt(Size) PVOID In,
		_In_reads_or_z_opt_(Size) _Pre_opt_valid_ __int3264 Size)
{
	__annotation(L"one", L"two");
	_Analysis_assume_nullterminated_(In);
	return *Out = In;
}

/* The driver's own, in place of the header's. */
size_t strnlen(const char *Text, size_t Most)
{
	size_t Length = 0;

	while (Length < Most && Text[Length])
		Length++;
	return Length;
}

static VOID Spellings(VOID)
{
	PCOUNTER Counter = Count;
	FLEXIBLE Flexible = { 0x0201 };
	ULONG Calls = 0;

	__noop;
	QUIET("not evaluated", Calls++);
	CHECK(Counter(Soon) == 3 && sizeof(enum Narrow) == 1 && sizeof(__int3264) == 8 && !Calls);
	CHECK(!strcmp(JOIN("a", "b"), "ab") && MEMBER(Flexible, Bytes)[1] == 2);
	CHECK(LaterStatic() && Placed == 4 && Chosen == 5 && (ULONG_PTR)&Chosen % 64 == 0);
	CHECK(!wcscmp(__FUNCTIONW__, L"Spellings") && strnlen("four", 9) == 4 && __readcr3());
	CHECK((ULONG)(1.5 * 1024) == 1536);
}

#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wincompatible-pointer-types"
#pragma clang diagnostic ignored "-Wint-conversion"
#pragma clang diagnostic ignored "-Wimplicit-function-declaration"

static VOID WhatOnlyWarns(VOID)
{
	long Long[2] = { -1, -1 };
	unsigned int Plain = 1;
	PUCHAR Bytes = NULL;
	ULONG_PTR Number = Long;

	_BitScanForward(Long, 8);
	CHECK(Long[0] == 3 && Long[1] == -1 && _InterlockedIncrement(&Plain) == 2);
	CHECK(Annotated(&Bytes, Long, 0) == Bytes && Number == (ULONG_PTR)Long);
	CHECK(Undeclared(2, 20, 22) == 42);
}

#pragma clang diagnostic pop

static VOID CastsAreAssignedTo(VOID)
{
	ULONG Words[3] = { 1, 2, 3 };
	PVOID Next = Words;

	(PUCHAR)Next += 4;
	CHECK(*((PULONG)Next)++ == 2 && Next == Words + 2);
	--(PULONG)Next;
	CHECK(Next == Words + 1);
}

VOID WordTests(VOID)
{
	RUN(Spellings);
	RUN(WhatOnlyWarns);
	RUN(CastsAreAssignedTo);
}
