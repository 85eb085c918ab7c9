// SPDX-License-Identifier: GPL-2.0
/* Reader-writer spin locks, in 32 bits.  A writer that waits keeps new readers out. */
#include "nt/base/base.h"

/* This bit is set while a writer holds the lock or waits for its readers, which the rest count. */
#define WRITER ((int)BIT(31))

static atomic_t *word_of(PEX_SPIN_LOCK lock)
{
	return (atomic_t *)lock;
}

/* Adds @taker, which is WRITER or 1 for a reader, once no writer holds or awaits the lock. */
static void enter(PEX_SPIN_LOCK lock, int taker)
{
	int old;

	ntmm_softirq_exclude();
	do {
		old = atomic_cond_read_relaxed(word_of(lock), !(VAL & WRITER));
	} while (!atomic_try_cmpxchg_acquire(word_of(lock), &old, old + taker));
}

static bool leave(const struct ntmm_call *call, PEX_SPIN_LOCK lock, int taker)
{
	int state = atomic_read(word_of(lock));

	if (taker == WRITER ? state != WRITER : !(state & ~WRITER)) {
		ntmm_misuse(call, BUGCHECK_LOCK_NOT_HELD, "the lock is not held in that way");
		return false;
	}
	atomic_fetch_sub_release(taker, word_of(lock));
	ntmm_softirq_admit();
	return true;
}

void ExAcquireSpinLockSharedAtDpcLevel(PEX_SPIN_LOCK Lock)
{
	enter(Lock, 1);
}

void ExAcquireSpinLockExclusiveAtDpcLevel(PEX_SPIN_LOCK Lock)
{
	enter(Lock, WRITER);
	atomic_cond_read_acquire(word_of(Lock), VAL == WRITER);
}

KIRQL ExAcquireSpinLockShared(PEX_SPIN_LOCK Lock)
{
	KIRQL from = KeRaiseIrqlToDpcLevel();

	ExAcquireSpinLockSharedAtDpcLevel(Lock);
	return from;
}

void ExReleaseSpinLockSharedFromDpcLevel(PEX_SPIN_LOCK Lock)
{
	struct ntmm_call call = NTMM_CALL();

	leave(&call, Lock, 1);
}

void ExReleaseSpinLockShared(PEX_SPIN_LOCK Lock, KIRQL OldIrql)
{
	struct ntmm_call call = NTMM_CALL();

	if (leave(&call, Lock, 1))
		KeLowerIrql(OldIrql);
}

KIRQL ExAcquireSpinLockExclusive(PEX_SPIN_LOCK Lock)
{
	KIRQL from = KeRaiseIrqlToDpcLevel();

	ExAcquireSpinLockExclusiveAtDpcLevel(Lock);
	return from;
}

void ExReleaseSpinLockExclusiveFromDpcLevel(PEX_SPIN_LOCK Lock)
{
	struct ntmm_call call = NTMM_CALL();

	leave(&call, Lock, WRITER);
}

void ExReleaseSpinLockExclusive(PEX_SPIN_LOCK Lock, KIRQL OldIrql)
{
	struct ntmm_call call = NTMM_CALL();

	if (leave(&call, Lock, WRITER))
		KeLowerIrql(OldIrql);
}
