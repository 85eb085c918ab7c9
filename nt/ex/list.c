// SPDX-License-Identifier: GPL-2.0
/* Lists and counters that can be changed at any IRQL. */
#include <linux/processor.h>
#include <linux/bit_spinlock.h>

#include "nt/base/base.h"
#include "list.h"

/* A sequenced list's lock is this bit of the word whose lowest 16 bits are the list's depth. */
#define SLIST_LOCK_BIT 63

/* Interrupts go off because an interrupt handler may use the same list. */
static unsigned long lock_list(PKSPIN_LOCK lock)
{
	unsigned long flags;

	local_irq_save(flags);
	ntmm_spin_lock(lock);
	return flags;
}

static void unlock_list(PKSPIN_LOCK lock, unsigned long flags)
{
	ntmm_spin_unlock(lock);
	local_irq_restore(flags);
	ntmm_preemption_point();
}

PLIST_ENTRY ExInterlockedInsertHeadList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PKSPIN_LOCK Lock)
{
	unsigned long flags = lock_list(Lock);
	PLIST_ENTRY first = IsListEmpty(Head) ? NULL : Head->Flink;

	InsertHeadList(Head, Entry);
	unlock_list(Lock, flags);
	return first;
}

PLIST_ENTRY ExInterlockedInsertTailList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PKSPIN_LOCK Lock)
{
	unsigned long flags = lock_list(Lock);
	PLIST_ENTRY last = IsListEmpty(Head) ? NULL : Head->Blink;

	InsertTailList(Head, Entry);
	unlock_list(Lock, flags);
	return last;
}

PLIST_ENTRY ExInterlockedRemoveHeadList(PLIST_ENTRY Head, PKSPIN_LOCK Lock)
{
	unsigned long flags = lock_list(Lock);
	PLIST_ENTRY first = IsListEmpty(Head) ? NULL : RemoveHeadList(Head);

	unlock_list(Lock, flags);
	return first;
}

PSINGLE_LIST_ENTRY ExInterlockedPushEntryList(PSINGLE_LIST_ENTRY Head, PSINGLE_LIST_ENTRY Entry,
					      PKSPIN_LOCK Lock)
{
	unsigned long flags = lock_list(Lock);
	PSINGLE_LIST_ENTRY first = Head->Next;

	PushEntryList(Head, Entry);
	unlock_list(Lock, flags);
	return first;
}

PSINGLE_LIST_ENTRY ExInterlockedPopEntryList(PSINGLE_LIST_ENTRY Head, PKSPIN_LOCK Lock)
{
	unsigned long flags = lock_list(Lock);
	PSINGLE_LIST_ENTRY first = PopEntryList(Head);

	unlock_list(Lock, flags);
	return first;
}

ULONG ExInterlockedAddUlong(PULONG Addend, ULONG Increment, PKSPIN_LOCK Lock)
{
	unsigned long flags = lock_list(Lock);
	ULONG old = *Addend;

	*Addend += Increment;
	unlock_list(Lock, flags);
	return old;
}

LARGE_INTEGER ExInterlockedAddLargeInteger(PLARGE_INTEGER Addend, LARGE_INTEGER Increment,
					   PKSPIN_LOCK Lock)
{
	unsigned long flags = lock_list(Lock);
	LARGE_INTEGER old = *Addend;

	Addend->QuadPart += Increment.QuadPart;
	unlock_list(Lock, flags);
	return old;
}

void ExInterlockedAddLargeStatistic(PLARGE_INTEGER Addend, ULONG Increment)
{
	atomic64_add(Increment, (atomic64_t *)&Addend->QuadPart);
}

/*
 * Pushes @entry, pops an entry or empties the list, and returns the entry that was first before.
 * *@word holds the list's depth and its lock.  A pop without a lock could read an entry that
 * another CPU has freed, which Windows allows for in its page fault handler and Linux does not.
 *
 * Context: any.
 */
PSLIST_ENTRY ntmm_change_slist(PSLIST_ENTRY *head, u64 *word, enum ntmm_slist_change change,
			       PSLIST_ENTRY entry)
{
	unsigned long flags, *state = (unsigned long *)word;
	PSLIST_ENTRY first;
	USHORT depth;

	local_irq_save(flags);
	bit_spin_lock(SLIST_LOCK_BIT, state);
	first = *head;
	depth = *state;
	if (change == NTMM_PUSH) {
		entry->Next = first;
		*head = entry;
		depth++;
	} else if (change == NTMM_POP && first) {
		*head = first->Next;
		depth--;
	} else {
		*head = NULL;
		depth = 0;
	}
	WRITE_ONCE(*state, (*state & BIT(SLIST_LOCK_BIT)) | depth);
	bit_spin_unlock(SLIST_LOCK_BIT, state);
	local_irq_restore(flags);
	ntmm_preemption_point();
	return first;
}

PSLIST_ENTRY InterlockedPushEntrySList(PSLIST_HEADER Head, PSLIST_ENTRY Entry)
{
	return ntmm_change_slist((PSLIST_ENTRY *)&Head->Region, &Head->Alignment, NTMM_PUSH, Entry);
}

PSLIST_ENTRY InterlockedPopEntrySList(PSLIST_HEADER Head)
{
	return ntmm_change_slist((PSLIST_ENTRY *)&Head->Region, &Head->Alignment, NTMM_POP, NULL);
}

PSLIST_ENTRY InterlockedFlushSList(PSLIST_HEADER Head)
{
	return ntmm_change_slist((PSLIST_ENTRY *)&Head->Region, &Head->Alignment, NTMM_FLUSH, NULL);
}
