/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What <ntintsafe.h> and <intsafe.h> share: arithmetic and conversions that report overflow. */
#ifndef NTMM_MSVC_INTEGERS_H
#define NTMM_MSVC_INTEGERS_H

#include <wdm.h>

typedef unsigned short WORD;
typedef unsigned int UINT;
typedef unsigned long DWORD;

/* Each integer type: its word in a routine's name, and what an overflow leaves in the result. */
#define NTMM_INTEGERS(X, ...) \
	X(Char, CHAR, 0, __VA_ARGS__) X(UChar, UCHAR, 0, __VA_ARGS__) \
	X(Byte, BYTE, -1, __VA_ARGS__) X(Int8, INT8, -1, __VA_ARGS__) \
	X(UInt8, UINT8, -1, __VA_ARGS__) X(Short, SHORT, -1, __VA_ARGS__) \
	X(UShort, USHORT, -1, __VA_ARGS__) X(Word, WORD, -1, __VA_ARGS__) \
	X(Int16, INT16, -1, __VA_ARGS__) X(UInt16, UINT16, -1, __VA_ARGS__) \
	X(Int, INT, -1, __VA_ARGS__) X(UInt, UINT, -1, __VA_ARGS__) \
	X(Int32, INT32, -1, __VA_ARGS__) X(UInt32, UINT32, -1, __VA_ARGS__) \
	X(Long, LONG, -1, __VA_ARGS__) X(ULong, ULONG, -1, __VA_ARGS__) \
	X(DWord, DWORD, -1, __VA_ARGS__) X(IntPtr, INT_PTR, -1, __VA_ARGS__) \
	X(UIntPtr, UINT_PTR, -1, __VA_ARGS__) X(LongPtr, LONG_PTR, -1, __VA_ARGS__) \
	X(ULongPtr, ULONG_PTR, -1, __VA_ARGS__) X(DWordPtr, DWORD_PTR, -1, __VA_ARGS__) \
	X(LongLong, LONGLONG, -1, __VA_ARGS__) X(ULongLong, ULONGLONG, -1, __VA_ARGS__) \
	X(DWordLong, DWORDLONG, -1, __VA_ARGS__) X(Long64, LONG64, -1, __VA_ARGS__) \
	X(ULong64, ULONG64, -1, __VA_ARGS__) X(DWord64, DWORD64, -1, __VA_ARGS__) \
	X(Int64, INT64, -1, __VA_ARGS__) X(UInt64, UINT64, -1, __VA_ARGS__) \
	X(PtrdiffT, ptrdiff_t, -1, __VA_ARGS__) X(SizeT, size_t, -1, __VA_ARGS__) \
	X(SSIZET, SSIZE_T, -1, __VA_ARGS__) X(SIZET, SIZE_T, -1, __VA_ARGS__)

#define NTMM_CHECKED(Name, Parameters, Overflows, Error, Status)			\
	NTMM_ROUTINE long Name Parameters						\
	{										\
		if (!(Overflows))							\
			return 0;							\
		*Result = Error;							\
		return Status;								\
	}

#define NTMM_OPERATION(Name, Type, Error, Builtin, Status)				\
	NTMM_CHECKED(Name, (Type First, Type Second, Type *Result),			\
		     Builtin(First, Second, Result), (Type)Error, Status)

#define NTMM_CONVERSION(ToName, Target, Error, Prefix, Source, Status)			\
	NTMM_CHECKED(Prefix##To##ToName, (Source Value, Target *Result),		\
		     __builtin_add_overflow(Value, 0, Result), (Target)Error, Status)

/* A macro cannot use itself, so the inner list waits for NTMM_SAFE_INTEGERS() to scan again. */
#define NTMM_NOTHING()
#define NTMM_LIST()		NTMM_INTEGERS
#define NTMM_RESCAN(...)	__VA_ARGS__

#define NTMM_ROUTINES_OF(Name, Type, Error, Prefix, Status)				\
	NTMM_OPERATION(Prefix##Name##Add, Type, Error, __builtin_add_overflow, Status)	\
	NTMM_OPERATION(Prefix##Name##Sub, Type, Error, __builtin_sub_overflow, Status)	\
	NTMM_OPERATION(Prefix##Name##Mult, Type, Error, __builtin_mul_overflow, Status)	\
	NTMM_LIST NTMM_NOTHING()()(NTMM_CONVERSION, Prefix##Name, Type, Status)

#define NTMM_SAFE_INTEGERS(Prefix, Status) \
	NTMM_BEGIN_C NTMM_RESCAN(NTMM_INTEGERS(NTMM_ROUTINES_OF, Prefix, Status)) NTMM_END_C

#include <stdint.h>

#define BYTE_MAX		0xff
#define USHORT_MAX		0xffff
#define WORD_MAX		0xffff
#define DWORD_MAX		0xffffffffUL
#define ULONGLONG_MAX		ULLONG_MAX
#define DWORDLONG_MAX		ULLONG_MAX
#define ULONG64_MAX		ULLONG_MAX
#define DWORD64_MAX		ULLONG_MAX
#define UINT_PTR_MAX		ULLONG_MAX
#define ULONG_PTR_MAX		ULLONG_MAX
#define DWORD_PTR_MAX		ULLONG_MAX
#define SIZE_T_MAX		ULLONG_MAX
#define _SIZE_T_MAX		ULLONG_MAX
#define SHORT_MIN		SHRT_MIN
#define SHORT_MAX		SHRT_MAX
#define LONGLONG_MIN		LLONG_MIN
#define LONGLONG_MAX		LLONG_MAX
#define LONG64_MIN		LLONG_MIN
#define LONG64_MAX		LLONG_MAX
#define INT_PTR_MIN		LLONG_MIN
#define INT_PTR_MAX		LLONG_MAX
#define LONG_PTR_MIN		LLONG_MIN
#define LONG_PTR_MAX		LLONG_MAX
#define PTRDIFF_T_MIN		LLONG_MIN
#define PTRDIFF_T_MAX		LLONG_MAX
#define SSIZE_T_MIN		LLONG_MIN
#define SSIZE_T_MAX		LLONG_MAX

#define BYTE_ERROR		((BYTE)-1)
#define INT8_ERROR		((INT8)-1)
#define UINT8_ERROR		((UINT8)-1)
#define SHORT_ERROR		((SHORT)-1)
#define USHORT_ERROR		((USHORT)-1)
#define WORD_ERROR		((WORD)-1)
#define INT16_ERROR		((INT16)-1)
#define UINT16_ERROR		((UINT16)-1)
#define INT_ERROR		((INT)-1)
#define UINT_ERROR		((UINT)-1)
#define INT32_ERROR		((INT32)-1)
#define UINT32_ERROR		((UINT32)-1)
#define LONG_ERROR		((LONG)-1)
#define ULONG_ERROR		((ULONG)-1)
#define DWORD_ERROR		((DWORD)-1)
#define INT_PTR_ERROR		((INT_PTR)-1)
#define UINT_PTR_ERROR		((UINT_PTR)-1)
#define LONG_PTR_ERROR		((LONG_PTR)-1)
#define ULONG_PTR_ERROR		((ULONG_PTR)-1)
#define DWORD_PTR_ERROR		((DWORD_PTR)-1)
#define LONGLONG_ERROR		((LONGLONG)-1)
#define ULONGLONG_ERROR		((ULONGLONG)-1)
#define DWORDLONG_ERROR		((DWORDLONG)-1)
#define LONG64_ERROR		((LONG64)-1)
#define ULONG64_ERROR		((ULONG64)-1)
#define DWORD64_ERROR		((DWORD64)-1)
#define INT64_ERROR		((INT64)-1)
#define UINT64_ERROR		((UINT64)-1)
#define PTRDIFF_T_ERROR		((ptrdiff_t)-1)
#define SIZE_T_ERROR		((size_t)-1)
#define SSIZE_T_ERROR		((SSIZE_T)-1)
#define _SIZE_T_ERROR		((SIZE_T)-1)

#define LODWORD(Value)		((DWORD)(Value))
#define HIDWORD(Value)		((DWORD)((ULONG64)(Value) >> 32))

#endif
