/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The WDK's names for interlocked operations, bit tests, ordered accesses and barriers. */
#ifndef NTMM_MSVC_ATOMICS_H
#define NTMM_MSVC_ATOMICS_H

#define InterlockedAnd8				_InterlockedAnd8
#define InterlockedAnd16			_InterlockedAnd16
#define InterlockedAnd				_InterlockedAnd
#define InterlockedAnd64			_InterlockedAnd64
#define InterlockedOr8				_InterlockedOr8
#define InterlockedOr16				_InterlockedOr16
#define InterlockedOr				_InterlockedOr
#define InterlockedOr64				_InterlockedOr64
#define InterlockedXor8				_InterlockedXor8
#define InterlockedXor16			_InterlockedXor16
#define InterlockedXor				_InterlockedXor
#define InterlockedXor64			_InterlockedXor64
#define InterlockedExchange8			_InterlockedExchange8
#define InterlockedExchange16			_InterlockedExchange16
#define InterlockedExchange			_InterlockedExchange
#define InterlockedExchange64			_InterlockedExchange64
#define InterlockedExchangeAdd8			_InterlockedExchangeAdd8
#define InterlockedExchangeAdd16		_InterlockedExchangeAdd16
#define InterlockedExchangeAdd			_InterlockedExchangeAdd
#define InterlockedExchangeAdd64		_InterlockedExchangeAdd64
#define InterlockedCompareExchange8		_InterlockedCompareExchange8
#define InterlockedCompareExchange16		_InterlockedCompareExchange16
#define InterlockedCompareExchange		_InterlockedCompareExchange
#define InterlockedCompareExchange64		_InterlockedCompareExchange64
#define InterlockedIncrement16			_InterlockedIncrement16
#define InterlockedIncrement			_InterlockedIncrement
#define InterlockedIncrement64			_InterlockedIncrement64
#define InterlockedDecrement16			_InterlockedDecrement16
#define InterlockedDecrement			_InterlockedDecrement
#define InterlockedDecrement64			_InterlockedDecrement64
#define InterlockedCompareExchange128		_InterlockedCompareExchange128
#define InterlockedExchangePointer		_InterlockedExchangePointer
#define InterlockedCompareExchangePointer	_InterlockedCompareExchangePointer
#define BitTest					_bittest
#define BitTestAndSet				_bittestandset
#define BitTestAndReset				_bittestandreset
#define BitTestAndComplement			_bittestandcomplement
#define InterlockedBitTestAndSet		_interlockedbittestandset
#define InterlockedBitTestAndReset		_interlockedbittestandreset
#define BitScanForward				_BitScanForward
#define BitScanReverse				_BitScanReverse
#define BitTest64				_bittest64
#define BitTestAndSet64				_bittestandset64
#define BitTestAndReset64			_bittestandreset64
#define BitTestAndComplement64			_bittestandcomplement64
#define InterlockedBitTestAndSet64		_interlockedbittestandset64
#define InterlockedBitTestAndReset64		_interlockedbittestandreset64
#define BitScanForward64			_BitScanForward64
#define BitScanReverse64			_BitScanReverse64

NTMM_ROUTINE LONG InterlockedAdd(volatile LONG *Target, LONG Value)
{
	return _InterlockedExchangeAdd(Target, Value) + Value;
}

NTMM_ROUTINE LONG64 InterlockedAdd64(volatile LONG64 *Target, LONG64 Value)
{
	return _InterlockedExchangeAdd64(Target, Value) + Value;
}

#define InterlockedExchangeAddSizeT(Target, Value) \
	InterlockedExchangeAdd64((volatile LONG64 *)(Target), Value)
#define InterlockedIncrementSizeT(Target)	InterlockedIncrement64((volatile LONG64 *)(Target))
#define InterlockedDecrementSizeT(Target)	InterlockedDecrement64((volatile LONG64 *)(Target))

/* A locked instruction is a full barrier on x64, so the weaker orders are the same. */
#define InterlockedIncrementAcquire		InterlockedIncrement
#define InterlockedIncrementAcquire64		InterlockedIncrement64
#define InterlockedIncrementRelease		InterlockedIncrement
#define InterlockedIncrementRelease64		InterlockedIncrement64
#define InterlockedIncrementNoFence		InterlockedIncrement
#define InterlockedIncrementNoFence64		InterlockedIncrement64
#define InterlockedDecrementAcquire		InterlockedDecrement
#define InterlockedDecrementAcquire64		InterlockedDecrement64
#define InterlockedDecrementRelease		InterlockedDecrement
#define InterlockedDecrementRelease64		InterlockedDecrement64
#define InterlockedDecrementNoFence		InterlockedDecrement
#define InterlockedDecrementNoFence64		InterlockedDecrement64
#define InterlockedAddAcquire			InterlockedAdd
#define InterlockedAddAcquire64			InterlockedAdd64
#define InterlockedAddRelease			InterlockedAdd
#define InterlockedAddRelease64			InterlockedAdd64
#define InterlockedAddNoFence			InterlockedAdd
#define InterlockedAddNoFence64			InterlockedAdd64
#define InterlockedExchangeAddAcquire		InterlockedExchangeAdd
#define InterlockedExchangeAddAcquire64		InterlockedExchangeAdd64
#define InterlockedExchangeAddRelease		InterlockedExchangeAdd
#define InterlockedExchangeAddRelease64		InterlockedExchangeAdd64
#define InterlockedExchangeAddNoFence		InterlockedExchangeAdd
#define InterlockedExchangeAddNoFence64		InterlockedExchangeAdd64
#define InterlockedExchangeAcquire		InterlockedExchange
#define InterlockedExchangeAcquire64		InterlockedExchange64
#define InterlockedExchangeRelease		InterlockedExchange
#define InterlockedExchangeRelease64		InterlockedExchange64
#define InterlockedExchangeNoFence		InterlockedExchange
#define InterlockedExchangeNoFence64		InterlockedExchange64
#define InterlockedCompareExchangeAcquire	InterlockedCompareExchange
#define InterlockedCompareExchangeAcquire64	InterlockedCompareExchange64
#define InterlockedCompareExchangeRelease	InterlockedCompareExchange
#define InterlockedCompareExchangeRelease64	InterlockedCompareExchange64
#define InterlockedCompareExchangeNoFence	InterlockedCompareExchange
#define InterlockedCompareExchangeNoFence64	InterlockedCompareExchange64
#define InterlockedAndAcquire			InterlockedAnd
#define InterlockedAnd64Acquire			InterlockedAnd64
#define InterlockedAndRelease			InterlockedAnd
#define InterlockedAnd64Release			InterlockedAnd64
#define InterlockedAndNoFence			InterlockedAnd
#define InterlockedAnd64NoFence			InterlockedAnd64
#define InterlockedOrAcquire			InterlockedOr
#define InterlockedOr64Acquire			InterlockedOr64
#define InterlockedOrRelease			InterlockedOr
#define InterlockedOr64Release			InterlockedOr64
#define InterlockedOrNoFence			InterlockedOr
#define InterlockedOr64NoFence			InterlockedOr64
#define InterlockedXorAcquire			InterlockedXor
#define InterlockedXor64Acquire			InterlockedXor64
#define InterlockedXorRelease			InterlockedXor
#define InterlockedXor64Release			InterlockedXor64
#define InterlockedXorNoFence			InterlockedXor
#define InterlockedXor64NoFence			InterlockedXor64
#define InterlockedExchangePointerAcquire		InterlockedExchangePointer
#define InterlockedExchangePointerRelease		InterlockedExchangePointer
#define InterlockedExchangePointerNoFence		InterlockedExchangePointer
#define InterlockedCompareExchangePointerAcquire	InterlockedCompareExchangePointer
#define InterlockedCompareExchangePointerRelease	InterlockedCompareExchangePointer
#define InterlockedCompareExchangePointerNoFence	InterlockedCompareExchangePointer

/* A volatile access has the order that each of these asks for, or more. */
#define NTMM_ORDERED(Type, Kind, Bits)							\
	NTMM_ROUTINE Type Read##Kind##NoFence##Bits(Type const volatile *At) { return *At; } \
	NTMM_ROUTINE Type Read##Kind##Acquire##Bits(Type const volatile *At) { return *At; } \
	NTMM_ROUTINE Type Read##Kind##Raw##Bits(Type const volatile *At) { return *At; } \
	NTMM_ROUTINE void Write##Kind##NoFence##Bits(Type volatile *At, Type New) { *At = New; } \
	NTMM_ROUTINE void Write##Kind##Release##Bits(Type volatile *At, Type New) { *At = New; } \
	NTMM_ROUTINE void Write##Kind##Raw##Bits(Type volatile *At, Type New) { *At = New; }

NTMM_ORDERED(CHAR, , 8)
NTMM_ORDERED(SHORT, , 16)
NTMM_ORDERED(LONG, ,)
NTMM_ORDERED(LONG64, , 64)
NTMM_ORDERED(UCHAR, UChar,)
NTMM_ORDERED(BOOLEAN, Boolean,)
NTMM_ORDERED(USHORT, UShort,)
NTMM_ORDERED(ULONG, ULong,)
NTMM_ORDERED(ULONG64, ULong64,)
NTMM_ORDERED(ULONG_PTR, ULongPtr,)
NTMM_ORDERED(SIZE_T, SizeT,)
NTMM_ORDERED(PVOID, Pointer,)

#define KeMemoryBarrier				_mm_mfence
#define MemoryBarrier				_mm_mfence
#define FastFence				__faststorefence
#define LoadFence				_mm_lfence
#define StoreFence				_mm_sfence
#define MemoryFence				_mm_mfence
#define SpeculationFence			_mm_lfence
#define KeMemoryBarrierWithoutFence		_ReadWriteBarrier
#define YieldProcessor				_mm_pause
#define ReadTimeStampCounter			__rdtsc
#define CacheLineFlush				_mm_clflush
#define PrefetchForWrite			_m_prefetchw
#define PreFetchCacheLine(Level, At)		_mm_prefetch((const char *)(At), Level)
#define PF_NON_TEMPORAL_LEVEL_ALL		_MM_HINT_NTA
#define PF_TEMPORAL_LEVEL_1			_MM_HINT_T0
#define PF_TEMPORAL_LEVEL_2			_MM_HINT_T1
#define PF_TEMPORAL_LEVEL_3			_MM_HINT_T2

#endif
