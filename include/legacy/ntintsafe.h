/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Arithmetic that reports overflow, and then gives the largest value. */
#ifndef NTMM_NTINTSAFE_H
#define NTMM_NTINTSAFE_H

#include <windef.h>

#define NTMM_CHECKED(Name, Type, Builtin)					\
	static inline NTSTATUS Rtl##Name(Type First, Type Second, Type *Result)	\
	{									\
		BOOLEAN Overflow = Builtin(First, Second, Result);		\
										\
		*Result |= -(Type)Overflow;					\
		return Overflow ? STATUS_INTEGER_OVERFLOW : STATUS_SUCCESS;	\
	}

#define NTMM_CHECKED_FAMILY(Name, Type)						\
	NTMM_CHECKED(Name##Add, Type, __builtin_add_overflow)			\
	NTMM_CHECKED(Name##Sub, Type, __builtin_sub_overflow)			\
	NTMM_CHECKED(Name##Mult, Type, __builtin_mul_overflow)

NTMM_CHECKED_FAMILY(ULong, ULONG)
NTMM_CHECKED_FAMILY(ULongLong, ULONGLONG)
NTMM_CHECKED_FAMILY(ULongPtr, ULONG_PTR)
NTMM_CHECKED_FAMILY(SizeT, SIZE_T)
NTMM_CHECKED_FAMILY(SIZET, SIZE_T)

static inline NTSTATUS RtlULongLongToULong(ULONGLONG Value, PULONG Result)
{
	*Result = Value > ~0U ? ~0U : (ULONG)Value;
	return Value > ~0U ? STATUS_INTEGER_OVERFLOW : STATUS_SUCCESS;
}

#define RtlSizeTToULong		RtlULongLongToULong
#define RtlSIZETToULong		RtlULongLongToULong
#define RtlULongPtrToULong	RtlULongLongToULong

#endif
