// SPDX-License-Identifier: GPL-2.0
/* Lists that can be changed at any IRQL. */
#include <linux/processor.h>
#include <linux/bit_spinlock.h>

#include "nt/border.h"

/* In SLIST_HEADER.State, above the depth. */
#define SLIST_LOCK_BIT 63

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
}

PLIST_ENTRY ExInterlockedInsertHeadList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PKSPIN_LOCK Lock)
{
	unsigned long flags = lock_list(Lock);
	PLIST_ENTRY first = IsListEmpty(Head) ? NULL : Head->Flink;

	InsertHeadList(Head, Entry);
	unlock_list(Lock, flags);
	return first;
}
EXPORT_SYMBOL_GPL(ExInterlockedInsertHeadList);

PLIST_ENTRY ExInterlockedInsertTailList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PKSPIN_LOCK Lock)
{
	unsigned long flags = lock_list(Lock);
	PLIST_ENTRY last = IsListEmpty(Head) ? NULL : Head->Blink;

	InsertTailList(Head, Entry);
	unlock_list(Lock, flags);
	return last;
}
EXPORT_SYMBOL_GPL(ExInterlockedInsertTailList);

PLIST_ENTRY ExInterlockedRemoveHeadList(PLIST_ENTRY Head, PKSPIN_LOCK Lock)
{
	unsigned long flags = lock_list(Lock);
	PLIST_ENTRY first = IsListEmpty(Head) ? NULL : RemoveHeadList(Head);

	unlock_list(Lock, flags);
	return first;
}
EXPORT_SYMBOL_GPL(ExInterlockedRemoveHeadList);

PSINGLE_LIST_ENTRY ExInterlockedPushEntryList(PSINGLE_LIST_ENTRY Head, PSINGLE_LIST_ENTRY Entry,
					      PKSPIN_LOCK Lock)
{
	unsigned long flags = lock_list(Lock);
	PSINGLE_LIST_ENTRY first = Head->Next;

	PushEntryList(Head, Entry);
	unlock_list(Lock, flags);
	return first;
}
EXPORT_SYMBOL_GPL(ExInterlockedPushEntryList);

PSINGLE_LIST_ENTRY ExInterlockedPopEntryList(PSINGLE_LIST_ENTRY Head, PKSPIN_LOCK Lock)
{
	unsigned long flags = lock_list(Lock);
	PSINGLE_LIST_ENTRY first = PopEntryList(Head);

	unlock_list(Lock, flags);
	return first;
}
EXPORT_SYMBOL_GPL(ExInterlockedPopEntryList);

enum slist_change { PUSH, POP, FLUSH };

/*
 * Returns what was first.  A pop without a lock would read an entry that another
 * CPU may have freed, which Windows allows for in its page fault handler.
 */
static PSLIST_ENTRY change_slist(PSLIST_HEADER head, enum slist_change change, PSLIST_ENTRY entry)
{
	unsigned long flags, *state = (unsigned long *)&head->State;
	PSLIST_ENTRY first;
	USHORT depth;

	local_irq_save(flags);
	bit_spin_lock(SLIST_LOCK_BIT, state);
	first = head->First;
	depth = ExQueryDepthSList(head);
	if (change == PUSH) {
		entry->Next = first;
		head->First = entry;
		depth++;
	} else if (change == POP && first) {
		head->First = first->Next;
		depth--;
	} else {
		head->First = NULL;
		depth = 0;
	}
	WRITE_ONCE(*state, (*state & BIT(SLIST_LOCK_BIT)) | depth);
	bit_spin_unlock(SLIST_LOCK_BIT, state);
	local_irq_restore(flags);
	return first;
}

PSLIST_ENTRY ExpInterlockedPushEntrySList(PSLIST_HEADER Head, PSLIST_ENTRY Entry)
{
	return change_slist(Head, PUSH, Entry);
}
EXPORT_SYMBOL_GPL(ExpInterlockedPushEntrySList);

PSLIST_ENTRY ExpInterlockedPopEntrySList(PSLIST_HEADER Head)
{
	return change_slist(Head, POP, NULL);
}
EXPORT_SYMBOL_GPL(ExpInterlockedPopEntrySList);

PSLIST_ENTRY ExpInterlockedFlushSList(PSLIST_HEADER Head)
{
	return change_slist(Head, FLUSH, NULL);
}
EXPORT_SYMBOL_GPL(ExpInterlockedFlushSList);
