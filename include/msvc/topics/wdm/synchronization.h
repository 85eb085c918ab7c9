/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Further forms of ordered accesses, locks and IRQL changes. */

NTMM_ORDERED(INT32, Int32,)
NTMM_ORDERED(UINT32, UInt32,)

#define BarrierAfterRead				_ReadWriteBarrier
#define KefReleaseSpinLockFromDpcLevel			KeReleaseSpinLockFromDpcLevel
#define _BitTest64					_bittest64
#define _BitTestAndComplement64				_bittestandcomplement64
#define _BitTestAndReset64				_bittestandreset64
#define _BitTestAndSet64				_bittestandset64
#define KzLowerIrql					KeLowerIrql
#define KzRaiseIrql					KfRaiseIrql

BOOLEAN ExTryConvertSharedSpinLockExclusive(PEX_SPIN_LOCK SpinLock);
void ExInitializeRundownProtectionCacheAwareEx(PEX_RUNDOWN_REF_CACHE_AWARE Rundown, ULONG Flags);
