/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Windows' everyday macros, several of which mean something else to Linux. */
#ifndef NTMM_MACROS_H
#define NTMM_MACROS_H

#include <crt/limits.h>
#include <crt/stdarg.h>
#include <crt/stddef.h>
#include "ke.h"
#include "mm.h"
#include "rtl.h"

#define VOID void
#define CONST const
#define NOTHING
#define NTAPI
#define FASTCALL
#define NTSYSAPI
#define NTKERNELAPI
#define NTHALAPI
#define UNALIGNED
#define UNALIGNED64
#define POINTER_64
#define FAR
#define NOP_FUNCTION		__noop
#define DUMMYSTRUCTNAME
#define DUMMYUNIONNAME
#define FORCEINLINE		__forceinline
#define DECLSPEC_IMPORT		__declspec(dllimport)
#define DECLSPEC_NORETURN	__declspec(noreturn)
#define DECLSPEC_NOINLINE	__declspec(noinline)
#define DECLSPEC_SELECTANY	__declspec(selectany)
#define DECLSPEC_ALIGN(Bytes)	__declspec(align(Bytes))
#define DECLSPEC_CACHEALIGN	DECLSPEC_ALIGN(SYSTEM_CACHE_ALIGNMENT_SIZE)

#define ANYSIZE_ARRAY			1
#define MAX_NATURAL_ALIGNMENT		8
#define MEMORY_ALLOCATION_ALIGNMENT	16
#define SYSTEM_CACHE_ALIGNMENT_SIZE	64
#define ANSI_NULL			((CHAR)0)
#define UNICODE_NULL			((WCHAR)0)

#ifdef __cplusplus
#define EXTERN_C	extern "C"
#define EXTERN_C_START	extern "C" {
#define EXTERN_C_END	}
#else
#define EXTERN_C	extern
#define EXTERN_C_START
#define EXTERN_C_END
#endif

#if !defined(GUID_DEFINED) || !defined(NTMM_MSVC)
typedef struct _GUID {
	ULONG Data1;
	USHORT Data2;
	USHORT Data3;
	UCHAR Data4[8];
} GUID, *LPGUID;
#endif

#define MAXCHAR		0x7f
#define MAXUCHAR	0xff
#define MAXSHORT	0x7fff
#define MAXUSHORT	0xffff
#define MAXLONG		0x7fffffff
#define MINLONG		0x80000000
#define MAXULONG	0xffffffff
#define MAXLONGLONG	0x7fffffffffffffffLL
#define MAXUINT8	((UINT8)~0)
#define MAXUINT16	((UINT16)~0)
#define MAXUINT32	((UINT32)~0)
#define MAXULONG32	((ULONG32)~0)
#define MAXINT32	((INT32)MAXLONG)
#define MAXUINT64	(~0ULL)
#define MAXULONG64	(~0ULL)
#define MAXULONGLONG	(~0ULL)
#define MAXULONG_PTR	(~0ULL)
#define MAXSIZE_T	(~0ULL)
#define MAXINT64	MAXLONGLONG
#define MAXLONG64	MAXLONGLONG
#define MAXLONG_PTR	MAXLONGLONG
#define MAXINT_PTR	MAXLONGLONG
#define MAXSSIZE_T	MAXLONGLONG
#define MAXUINT_PTR	(~0ULL)
#define MAXDWORD64	(~0ULL)
#define MAXDWORD32	((DWORD32)~0)
#define MAXLONG32	((LONG32)MAXLONG)
#define MININT32	((INT32)MINLONG)
#define MINLONG32	((LONG32)MINLONG)
#define MININT64	(~MAXLONGLONG)
#define MINLONG64	(~MAXLONGLONG)
#define MINLONGLONG	(~MAXLONGLONG)
#define MINLONG_PTR	(~MAXLONGLONG)

#define PAGE_SIZE	0x1000
#define PAGE_SHIFT	12
#define PAGE_READONLY	NTMM_PAGE_READONLY
#define PAGE_ALIGN(Va)	((PVOID)ALIGN_DOWN_BY(Va, PAGE_SIZE))

/* These are the limits of Linux's user and kernel addresses with five-level page tables. */
#define MM_HIGHEST_USER_ADDRESS	((PVOID)0x00ffffffffffffff)
#define MM_SYSTEM_RANGE_START	((PVOID)0xff00000000000000)
#define MM_USER_PROBE_ADDRESS	((ULONG_PTR)MM_HIGHEST_USER_ADDRESS + 1)
#define MmHighestUserAddress	MM_HIGHEST_USER_ADDRESS
#define MmSystemRangeStart	MM_SYSTEM_RANGE_START
#define MmUserProbeAddress	MM_USER_PROBE_ADDRESS

#define ALIGN_DOWN_BY(Value, Bytes)	((ULONG_PTR)(Value) & ~((ULONG_PTR)(Bytes) - 1))
#define ALIGN_UP_BY(Value, Bytes)	ALIGN_DOWN_BY((ULONG_PTR)(Value) + (Bytes) - 1, Bytes)
#define ALIGN_DOWN(Value, Type)		ALIGN_DOWN_BY(Value, sizeof(Type))
#define ALIGN_UP(Value, Type)		ALIGN_UP_BY(Value, sizeof(Type))
#define ALIGN_DOWN_POINTER_BY(Va, Bytes) ((PVOID)ALIGN_DOWN_BY(Va, Bytes))
#define ALIGN_UP_POINTER_BY(Va, Bytes)	((PVOID)ALIGN_UP_BY(Va, Bytes))
#define ALIGN_DOWN_POINTER(Va, Type)	((PVOID)ALIGN_DOWN(Va, Type))
#define ALIGN_UP_POINTER(Va, Type)	((PVOID)ALIGN_UP(Va, Type))

#ifndef NOMINMAX
#ifndef min
#define min(a, b)	(((a) < (b)) ? (a) : (b))
#endif
#ifndef max
#define max(a, b)	(((a) > (b)) ? (a) : (b))
#endif
#endif

#define FIELD_OFFSET(Type, Field)	((LONG)offsetof(Type, Field))
#define UFIELD_OFFSET(Type, Field)	((ULONG)offsetof(Type, Field))
#define RTL_FIELD_SIZE(Type, Field)	sizeof(((Type *)0)->Field)
#define RTL_SIZEOF_THROUGH_FIELD(Type, Field) \
	(FIELD_OFFSET(Type, Field) + RTL_FIELD_SIZE(Type, Field))
#define RTL_NUMBER_OF(Array)		(sizeof(Array) / sizeof((Array)[0]))
#define RTL_NUMBER_OF_V1(Array)		RTL_NUMBER_OF(Array)
#define RTL_NUMBER_OF_V2(Array)		RTL_NUMBER_OF(Array)
#define RTL_NUMBER_OF_FIELD(Type, Field) RTL_NUMBER_OF(((Type *)0)->Field)
#define RTL_BITS_OF(Value)		(8 * sizeof(Value))
#define RTL_CONTAINS_FIELD(Struct, Size, Field) \
	((PCHAR)&(Struct)->Field + sizeof((Struct)->Field) <= (PCHAR)(Struct) + (Size))
#define ARRAYSIZE(Array)		RTL_NUMBER_OF(Array)
#define TYPE_ALIGNMENT(Type)		_Alignof(Type)
#define C_ASSERT(Condition)		_Static_assert(Condition, #Condition)
#define ARGUMENT_PRESENT(Pointer)	((ULONG_PTR)(Pointer) != 0)
#define UNREFERENCED_PARAMETER(Name)	((void)(Name))
#define UNREFERENCED_LOCAL_VARIABLE(Name) ((void)(Name))
#define DBG_UNREFERENCED_PARAMETER(Name) ((void)(Name))
#define DBG_UNREFERENCED_LOCAL_VARIABLE(Name) ((void)(Name))
#define DECLARE_HANDLE(Name)		typedef struct Name##__ *Name

#define PtrToUlong(Pointer)	((ULONG)(ULONG_PTR)(Pointer))
#define PtrToLong(Pointer)	((LONG)(LONG_PTR)(Pointer))
#define PtrToUint(Pointer)	PtrToUlong(Pointer)
#define PtrToInt(Pointer)	PtrToLong(Pointer)
#define HandleToLong(Handle)	PtrToLong(Handle)
#define HandleToULong(Handle)	PtrToUlong(Handle)
#define HandleToUlong(Handle)	PtrToUlong(Handle)
#define ULongToPtr(Value)	((PVOID)(ULONG_PTR)(ULONG)(Value))
#define UlongToPtr(Value)	ULongToPtr(Value)
#define ULongToHandle(Value)	ULongToPtr(Value)
#define UlongToHandle(Value)	ULongToPtr(Value)
#define UIntToPtr(Value)	ULongToPtr(Value)
#define LongToPtr(Value)	((PVOID)(LONG_PTR)(LONG)(Value))
#define LongToHandle(Value)	LongToPtr(Value)
#define IntToPtr(Value)		LongToPtr(Value)

#define Int32x32To64(First, Second)	((LONGLONG)(LONG)(First) * (LONG)(Second))
#define UInt32x32To64(First, Second)	((ULONGLONG)(ULONG)(First) * (ULONG)(Second))

#define RTL_CONSTANT_STRING(Text) { sizeof(Text) - sizeof((Text)[0]), sizeof(Text), (Text) }
#define DECLARE_CONST_UNICODE_STRING(Name, Text) \
	const UNICODE_STRING Name = RTL_CONSTANT_STRING(Text)

#define RtlUshortByteSwap(Value)	__builtin_bswap16(Value)
#define RtlUlongByteSwap(Value)		__builtin_bswap32(Value)
#define RtlUlonglongByteSwap(Value)	__builtin_bswap64(Value)

#define FlagOn(Flags, Bits)		((Flags) & (Bits))
#define BooleanFlagOn(Flags, Bits)	((BOOLEAN)(FlagOn(Flags, Bits) != 0))
#define SetFlag(Flags, Bits)		((Flags) |= (Bits))
#define ClearFlag(Flags, Bits)		((Flags) &= ~(Bits))

#define COMPUTE_PAGES_SPANNED(Va, Size)	ADDRESS_AND_SIZE_TO_SPAN_PAGES(Va, Size)
#define MmGetSystemAddressForMdl(Mdl)	MmGetSystemAddressForMdlSafe(Mdl, HighPagePriority)
#define KeGetCurrentProcessorIndex()	KeGetCurrentProcessorNumberEx(NULL)

#define ExAllocatePoolQuotaUninitialized ExAllocatePoolWithQuotaTag
#define ExAllocatePoolQuotaZero(Type, Bytes, Tag) \
	ExAllocatePoolWithQuotaTag((POOL_TYPE)((Type) | POOL_ZERO_ALLOCATION), Bytes, Tag)

/* A Windows driver opts in to no-execute pool with this call.  Here that is the default. */
#define DrvRtPoolNxOptIn		1
#define ExInitializeDriverRuntime(Flags) ((void)(Flags))

#define PAGED_CODE()		ntmm_paged_code()
/* This asserts that pageable code is locked in memory.  Here no code is ever paged out. */
#define PAGED_CODE_LOCKED()	((void)0)

#if DBG
#define NTMM_ASSERT(Text, Message) \
	RtlAssert((PVOID)(Text), (PVOID)__FILE__, __LINE__, (PSTR)(Message))
#define ASSERTMSG(Message, Condition) ((Condition) ? (void)0 : NTMM_ASSERT(#Condition, Message))
#define NT_VERIFYMSG(Message, Condition) \
	((Condition) ? TRUE : (NTMM_ASSERT(#Condition, Message), FALSE))
#define KdPrint(Arguments)	DbgPrint Arguments
#define KdPrintEx(Arguments)	DbgPrintEx Arguments
#define KdBreakPoint()		DbgBreakPoint()
#else
#define ASSERTMSG(Message, Condition)	((void)0)
#define NT_VERIFYMSG(Message, Condition) ((Condition) ? TRUE : FALSE)
#define KdPrint(Arguments)		((void)0)
#define KdPrintEx(Arguments)		((void)0)
#define KdBreakPoint()			((void)0)
#endif

#define ASSERT(Condition)		ASSERTMSG(NULL, Condition)
#define NT_ASSERT(Condition)		ASSERTMSG(NULL, Condition)
#define NT_ASSERTMSG(Message, Condition) ASSERTMSG(Message, Condition)
#define NT_VERIFY(Condition)		NT_VERIFYMSG(NULL, Condition)
#define DbgRaiseAssertionFailure()	DbgBreakPoint()
#define __debugbreak			DbgBreakPoint

#endif
