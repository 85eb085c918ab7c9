/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* For ntmm-windows-y: interlocked operations, barriers and bit scans. */
#ifndef NTMM_INTERLOCKED_H
#define NTMM_INTERLOCKED_H

#include <ntmm/types.h>

/* Functions, not macros: their pointer types are what catches a 64-bit plain long. */
#define NTMM_INTERLOCKED(Name, Type, Builtin)					\
	static inline Type Interlocked##Name(volatile Type *Target, Type Value)	\
	{									\
		return Builtin(Target, Value, __ATOMIC_SEQ_CST);		\
	}

#define NTMM_INTERLOCKED_FAMILY(Bits, Type)					\
	NTMM_INTERLOCKED(Add##Bits, Type, __atomic_add_fetch)			\
	NTMM_INTERLOCKED(ExchangeAdd##Bits, Type, __atomic_fetch_add)		\
	NTMM_INTERLOCKED(Exchange##Bits, Type, __atomic_exchange_n)		\
	NTMM_INTERLOCKED(And##Bits, Type, __atomic_fetch_and)			\
	NTMM_INTERLOCKED(Or##Bits, Type, __atomic_fetch_or)			\
	NTMM_INTERLOCKED(Xor##Bits, Type, __atomic_fetch_xor)			\
	static inline Type InterlockedIncrement##Bits(volatile Type *Target)	\
	{									\
		return InterlockedAdd##Bits(Target, 1);				\
	}									\
	static inline Type InterlockedDecrement##Bits(volatile Type *Target)	\
	{									\
		return InterlockedAdd##Bits(Target, -1);			\
	}									\
	static inline Type InterlockedCompareExchange##Bits(volatile Type *Target, \
							    Type New, Type Old)	\
	{									\
		return __sync_val_compare_and_swap(Target, Old, New);		\
	}

NTMM_INTERLOCKED_FAMILY(16, SHORT)
NTMM_INTERLOCKED_FAMILY(, LONG)
NTMM_INTERLOCKED_FAMILY(64, LONG64)

#define NTMM_ORDERED(Type, NoFence, Acquire, Release)				\
	static inline Type Read##NoFence(const volatile Type *From)		\
	{									\
		return __atomic_load_n(From, __ATOMIC_RELAXED);			\
	}									\
	static inline Type Read##Acquire(const volatile Type *From)		\
	{									\
		return __atomic_load_n(From, __ATOMIC_ACQUIRE);			\
	}									\
	static inline void Write##NoFence(volatile Type *To, Type Value)	\
	{									\
		__atomic_store_n(To, Value, __ATOMIC_RELAXED);			\
	}									\
	static inline void Write##Release(volatile Type *To, Type Value)	\
	{									\
		__atomic_store_n(To, Value, __ATOMIC_RELEASE);			\
	}

NTMM_ORDERED(LONG, NoFence, Acquire, Release)
NTMM_ORDERED(LONG64, NoFence64, Acquire64, Release64)
NTMM_ORDERED(ULONG, ULongNoFence, ULongAcquire, ULongRelease)
NTMM_ORDERED(ULONG64, ULong64NoFence, ULong64Acquire, ULong64Release)

#define InterlockedExchangePointer(Target, Value) \
	((PVOID)__atomic_exchange_n(Target, Value, __ATOMIC_SEQ_CST))
#define InterlockedCompareExchangePointer(Target, New, Old) \
	((PVOID)__sync_val_compare_and_swap(Target, Old, New))

#define InterlockedExchangeAddSizeT(Target, Value) \
	InterlockedExchangeAdd64((volatile LONG64 *)(Target), Value)
#define InterlockedIncrementSizeT(Target)	InterlockedIncrement64((volatile LONG64 *)(Target))
#define InterlockedDecrementSizeT(Target)	InterlockedDecrement64((volatile LONG64 *)(Target))

/* The bit may lie in any word from @Base on. */
#define NTMM_BIT_TESTS(Bits, Type, Shift)						\
	static inline BOOLEAN InterlockedBitTestAndSet##Bits(volatile Type *Base, Type Bit) \
	{										\
		Type Mask = 1ULL << (Bit & ((1 << (Shift)) - 1));			\
											\
		return !!(InterlockedOr##Bits(Base + (Bit >> (Shift)), Mask) & Mask);	\
	}										\
	static inline BOOLEAN InterlockedBitTestAndReset##Bits(volatile Type *Base, Type Bit) \
	{										\
		Type Mask = 1ULL << (Bit & ((1 << (Shift)) - 1));			\
											\
		return !!(InterlockedAnd##Bits(Base + (Bit >> (Shift)), ~Mask) & Mask);	\
	}

NTMM_BIT_TESTS(, LONG, 5)
NTMM_BIT_TESTS(64, LONG64, 6)

static inline BOOLEAN BitScanForward64(PULONG Index, ULONG64 Mask)
{
	if (Mask)
		*Index = __builtin_ctzll(Mask);
	return Mask != 0;
}

static inline BOOLEAN BitScanReverse64(PULONG Index, ULONG64 Mask)
{
	if (Mask)
		*Index = 63 - __builtin_clzll(Mask);
	return Mask != 0;
}

#define BitScanForward(Index, Mask)	BitScanForward64(Index, (ULONG)(Mask))
#define BitScanReverse(Index, Mask)	BitScanReverse64(Index, (ULONG)(Mask))

/* An expression, so that these are usable wherever a call is. */
#define NTMM_INSTRUCTION(Text)		({ __asm__ __volatile__(Text : : : "memory"); })
#define KeMemoryBarrier()		NTMM_INSTRUCTION("mfence")
#define MemoryBarrier()			KeMemoryBarrier()
#define KeMemoryBarrierWithoutFence()	NTMM_INSTRUCTION("")
#define YieldProcessor()		NTMM_INSTRUCTION("pause")

/* A locked instruction is a full barrier on x64, so the weaker orders are the same. */
#define InterlockedIncrementNoFence		InterlockedIncrement
#define InterlockedIncrementAcquire		InterlockedIncrement
#define InterlockedIncrementRelease		InterlockedIncrement
#define InterlockedDecrementNoFence		InterlockedDecrement
#define InterlockedDecrementAcquire		InterlockedDecrement
#define InterlockedDecrementRelease		InterlockedDecrement
#define InterlockedExchangeAddNoFence		InterlockedExchangeAdd
#define InterlockedCompareExchangeNoFence	InterlockedCompareExchange
#define InterlockedCompareExchangeAcquire	InterlockedCompareExchange
#define InterlockedCompareExchangeRelease	InterlockedCompareExchange
#define InterlockedIncrementNoFence64		InterlockedIncrement64
#define InterlockedDecrementNoFence64		InterlockedDecrement64
#define InterlockedExchangeAddNoFence64		InterlockedExchangeAdd64

/* The compiler's own names. */
#define _InterlockedIncrement		InterlockedIncrement
#define _InterlockedDecrement		InterlockedDecrement
#define _InterlockedExchange		InterlockedExchange
#define _InterlockedExchangeAdd		InterlockedExchangeAdd
#define _InterlockedCompareExchange	InterlockedCompareExchange
#define _InterlockedAnd			InterlockedAnd
#define _InterlockedOr			InterlockedOr
#define _InterlockedXor			InterlockedXor
#define _InterlockedIncrement64		InterlockedIncrement64
#define _InterlockedDecrement64		InterlockedDecrement64
#define _InterlockedExchange64		InterlockedExchange64
#define _InterlockedExchangeAdd64	InterlockedExchangeAdd64
#define _InterlockedCompareExchange64	InterlockedCompareExchange64
#define _InterlockedAnd64		InterlockedAnd64
#define _InterlockedOr64		InterlockedOr64
#define _InterlockedXor64		InterlockedXor64
#define _InterlockedExchangePointer	InterlockedExchangePointer
#define _InterlockedCompareExchangePointer InterlockedCompareExchangePointer
#define _interlockedbittestandset	InterlockedBitTestAndSet
#define _interlockedbittestandreset	InterlockedBitTestAndReset
#define _interlockedbittestandset64	InterlockedBitTestAndSet64
#define _interlockedbittestandreset64	InterlockedBitTestAndReset64
#define _BitScanForward			BitScanForward
#define _BitScanReverse			BitScanReverse
#define _BitScanForward64		BitScanForward64
#define _BitScanReverse64		BitScanReverse64
#define _ReadWriteBarrier()		KeMemoryBarrierWithoutFence()
#define _ReadBarrier()			KeMemoryBarrierWithoutFence()
#define _WriteBarrier()			KeMemoryBarrierWithoutFence()
#define _mm_mfence()			KeMemoryBarrier()
#define _mm_lfence()			NTMM_INSTRUCTION("lfence")
#define _mm_sfence()			NTMM_INSTRUCTION("sfence")
#define _mm_pause()			YieldProcessor()
#define __faststorefence()		KeMemoryBarrier()
#define __nop()				NTMM_INSTRUCTION("nop")
#define _ReturnAddress()		__builtin_return_address(0)
#define __rdtsc()			__builtin_ia32_rdtsc()

static inline void _mm_clflush(const volatile void *Address)
{
	__asm__ __volatile__("clflush (%0)" : : "r"(Address) : "memory");
}

/* The builtin would call a library that the kernel does not have. */
static inline ULONG64 __popcnt64(ULONG64 Value)
{
	__asm__("popcnt %0, %0" : "+r"(Value));
	return Value;
}

#define __popcnt(Value) ((ULONG)__popcnt64((ULONG)(Value)))

#define __cpuidex(Info, Leaf, Subleaf) ({					\
	int *ntmm_info = (Info);						\
	__asm__ __volatile__("cpuid"						\
			     : "=a"(ntmm_info[0]), "=b"(ntmm_info[1]),		\
			       "=c"(ntmm_info[2]), "=d"(ntmm_info[3])		\
			     : "a"(Leaf), "c"(Subleaf));			\
})
#define __cpuid(Info, Leaf) __cpuidex(Info, Leaf, 0)

#endif
