/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The compiler's intrinsics.  Clang has those that are only declared here.  A macro renames one
 * that clang has but could not use in a kernel, in such a way that a driver may declare it again.
 */
#ifndef NTMM_MSVC_INTRIN_H
#define NTMM_MSVC_INTRIN_H

#include <stddef.h>

NTMM_BEGIN_C
#define NTMM_INTERLOCKED(Bits, Type)							\
	Type _InterlockedAnd##Bits(volatile Type *Target, Type Value);			\
	Type _InterlockedOr##Bits(volatile Type *Target, Type Value);			\
	Type _InterlockedXor##Bits(volatile Type *Target, Type Value);			\
	Type _InterlockedExchange##Bits(volatile Type *Target, Type Value);		\
	Type _InterlockedExchangeAdd##Bits(volatile Type *Target, Type Value);		\
	Type _InterlockedCompareExchange##Bits(volatile Type *Target, Type New, Type Old)

NTMM_INTERLOCKED(8, char);
NTMM_INTERLOCKED(16, short);
NTMM_INTERLOCKED(, long);
NTMM_INTERLOCKED(64, __int64);
short _InterlockedIncrement16(volatile short *Target);
short _InterlockedDecrement16(volatile short *Target);
long _InterlockedIncrement(volatile long *Target);
long _InterlockedDecrement(volatile long *Target);
__int64 _InterlockedIncrement64(volatile __int64 *Target);
__int64 _InterlockedDecrement64(volatile __int64 *Target);
void *_InterlockedExchangePointer(void *volatile *Target, void *Value);
void *_InterlockedCompareExchangePointer(void *volatile *Target, void *New, void *Old);
unsigned char _InterlockedCompareExchange128(volatile __int64 *Target, __int64 High, __int64 Low,
					     __int64 *Old);

/* In C, unlike clang's, so that a __try can cover them.  The bit may lie in any word. */
#define NTMM_BIT_TEST(Name, Type, Pointer, Operation)					\
	NTMM_ROUTINE unsigned char ntmm_##Name(Pointer Base, Type Bit)			\
	{										\
		Type Mask = (Type)1 << (Bit & (8 * sizeof(Type) - 1)), Old;		\
											\
		Base += Bit >> (sizeof(Type) == 4 ? 5 : 6);				\
		Operation;								\
		return (Old & Mask) != 0;						\
	}

#define NTMM_BIT_TESTS(Bits, Type)							\
	NTMM_BIT_TEST(bittest##Bits, Type, const Type *, Old = *Base)			\
	NTMM_BIT_TEST(bitset##Bits, Type, Type *, *Base = (Old = *Base) | Mask)		\
	NTMM_BIT_TEST(bitreset##Bits, Type, Type *, *Base = (Old = *Base) & ~Mask)	\
	NTMM_BIT_TEST(bitflip##Bits, Type, Type *, *Base = (Old = *Base) ^ Mask)	\
	NTMM_BIT_TEST(lockedset##Bits, Type, volatile Type *,				\
		      Old = _InterlockedOr##Bits(Base, Mask))				\
	NTMM_BIT_TEST(lockedreset##Bits, Type, volatile Type *,				\
		      Old = _InterlockedAnd##Bits(Base, ~Mask))

NTMM_BIT_TESTS(, long)
NTMM_BIT_TESTS(64, __int64)
#define _bittest			ntmm_bittest
#define _bittestandset			ntmm_bitset
#define _bittestandreset		ntmm_bitreset
#define _bittestandcomplement		ntmm_bitflip
#define _interlockedbittestandset	ntmm_lockedset
#define _interlockedbittestandreset	ntmm_lockedreset
#define _bittest64			ntmm_bittest64
#define _bittestandset64		ntmm_bitset64
#define _bittestandreset64		ntmm_bitreset64
#define _bittestandcomplement64		ntmm_bitflip64
#define _interlockedbittestandset64	ntmm_lockedset64
#define _interlockedbittestandreset64	ntmm_lockedreset64

unsigned char _BitScanForward(unsigned long *Index, unsigned long Mask);
unsigned char _BitScanReverse(unsigned long *Index, unsigned long Mask);
unsigned char _BitScanForward64(unsigned long *Index, unsigned __int64 Mask);
unsigned char _BitScanReverse64(unsigned long *Index, unsigned __int64 Mask);
unsigned short __popcnt16(unsigned short Value);
unsigned int __popcnt(unsigned int Value);
unsigned __int64 __popcnt64(unsigned __int64 Value);
unsigned short __lzcnt16(unsigned short Value);
unsigned int __lzcnt(unsigned int Value);
unsigned __int64 __lzcnt64(unsigned __int64 Value);
unsigned char _rotl8(unsigned char Value, unsigned char Shift);
unsigned char _rotr8(unsigned char Value, unsigned char Shift);
unsigned short _rotl16(unsigned short Value, unsigned char Shift);
unsigned short _rotr16(unsigned short Value, unsigned char Shift);
unsigned int _rotl(unsigned int Value, int Shift);
unsigned int _rotr(unsigned int Value, int Shift);
unsigned long _lrotl(unsigned long Value, int Shift);
unsigned long _lrotr(unsigned long Value, int Shift);
unsigned __int64 _rotl64(unsigned __int64 Value, int Shift);
unsigned __int64 _rotr64(unsigned __int64 Value, int Shift);
unsigned short _byteswap_ushort(unsigned short Value);
unsigned long _byteswap_ulong(unsigned long Value);
unsigned __int64 _byteswap_uint64(unsigned __int64 Value);

__int64 __emul(int First, int Second);
unsigned __int64 __emulu(unsigned int First, unsigned int Second);
__int64 __mulh(__int64 First, __int64 Second);
unsigned __int64 __umulh(unsigned __int64 First, unsigned __int64 Second);
__int64 _mul128(__int64 First, __int64 Second, __int64 *High);
unsigned __int64 _umul128(unsigned __int64 First, unsigned __int64 Second, unsigned __int64 *High);
unsigned __int64 __shiftleft128(unsigned __int64 Low, unsigned __int64 High, unsigned char Shift);
unsigned __int64 __shiftright128(unsigned __int64 Low, unsigned __int64 High, unsigned char Shift);

NTMM_ROUTINE unsigned __int64 __ll_lshift(unsigned __int64 Value, int Shift)
{
	return Value << (Shift & 63);
}

NTMM_ROUTINE __int64 __ll_rshift(__int64 Value, int Shift)
{
	return Value >> (Shift & 63);
}

NTMM_ROUTINE unsigned __int64 __ull_rshift(unsigned __int64 Value, int Shift)
{
	return Value >> (Shift & 63);
}

void ntmm_guarded_fault(long Status);

/* Where the processor would trap, this raises the status for an overflow or a divisor of 0. */
NTMM_ROUTINE unsigned __int64 _udiv128(unsigned __int64 High, unsigned __int64 Low,
				       unsigned __int64 Divisor, unsigned __int64 *Remainder)
{
	if (High >= Divisor)
		ntmm_guarded_fault(Divisor ? 0xC0000095 : 0xC0000094);
	__asm__ __volatile__("divq %2" : "+a"(Low), "+d"(High) : "r"(Divisor));
	*Remainder = High;
	return Low;
}

#define NTMM_CARRIES(Bits, Type)							\
	NTMM_ROUTINE unsigned char _addcarry_u##Bits(unsigned char Carry, Type A, Type B, \
						     Type *Sum)				\
	{										\
		*Sum = A + B + !!Carry;							\
		return Carry ? *Sum <= A : *Sum < A;					\
	}										\
	NTMM_ROUTINE unsigned char _subborrow_u##Bits(unsigned char Borrow, Type A, Type B, \
						      Type *Difference)			\
	{										\
		*Difference = A - B - !!Borrow;						\
		return Borrow ? A <= B : A < B;						\
	}

NTMM_CARRIES(32, unsigned int)
NTMM_CARRIES(64, unsigned __int64)

/* Upwards and one element at a time, as drivers that use them on registers expect. */
#define NTMM_STRING_INSTRUCTIONS(Size, Type)						\
	NTMM_ROUTINE void __movs##Size(Type *To, const Type *From, size_t Count)	\
	{										\
		while (Count--)								\
			*(volatile Type *)To++ = *(const volatile Type *)From++;	\
	}										\
	NTMM_ROUTINE void ntmm_stos##Size(Type *To, Type Value, size_t Count)		\
	{										\
		while (Count--)								\
			*(volatile Type *)To++ = Value;					\
	}

NTMM_STRING_INSTRUCTIONS(b, unsigned char)
NTMM_STRING_INSTRUCTIONS(w, unsigned short)
NTMM_STRING_INSTRUCTIONS(d, unsigned long)
NTMM_STRING_INSTRUCTIONS(q, unsigned __int64)
#define __stosb ntmm_stosb
#define __stosw ntmm_stosw
#define __stosd ntmm_stosd
#define __stosq ntmm_stosq

void *_alloca(size_t Bytes);
void *_ReturnAddress(void);
void *_AddressOfReturnAddress(void);
void _ReadBarrier(void);
void _WriteBarrier(void);
void _ReadWriteBarrier(void);
void __faststorefence(void);

#include "ntmm/x86.h"
NTMM_END_C

#endif
