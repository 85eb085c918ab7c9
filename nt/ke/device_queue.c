// SPDX-License-Identifier: GPL-2.0
/*
 * Device queues.  A queue becomes busy with an insertion that finds it idle, and becomes idle with
 * a removal that finds it empty.  Its own spin lock covers it and its entries.
 */
#include "nt/base/base.h"

#define DEVICE_QUEUE_OBJECT 20

static PKDEVICE_QUEUE_ENTRY entry_of(PLIST_ENTRY link)
{
	return container_of(link, KDEVICE_QUEUE_ENTRY, DeviceListEntry);
}

static bool queue_ok(const struct ntmm_call *call, PKDEVICE_QUEUE queue)
{
	if (likely((unsigned long)queue >= PAGE_SIZE && queue->Type == DEVICE_QUEUE_OBJECT &&
		   queue->Size == sizeof(*queue)))
		return true;
	ntmm_misuse(call, BUGCHECK_IRQL, "the device queue is not initialised");
	return false;
}

/* Retail Windows lets these routines be called below DISPATCH_LEVEL too. */
static KIRQL lock(PKDEVICE_QUEUE queue)
{
	return KeAcquireSpinLockRaiseToDpc(&queue->Lock);
}

void KeInitializeDeviceQueue(PKDEVICE_QUEUE Queue)
{
	*Queue = (KDEVICE_QUEUE){ DEVICE_QUEUE_OBJECT, sizeof(*Queue) };
	InitializeListHead(&Queue->DeviceListHead);
}

/*
 * An idle queue only becomes busy, and false tells the caller to process @entry itself.  Without a
 * @key the entry goes last.
 */
static bool insert(const struct ntmm_call *call, PKDEVICE_QUEUE queue, PKDEVICE_QUEUE_ENTRY entry,
		   const ULONG *key)
{
	PLIST_ENTRY before;
	KIRQL irql;
	bool busy;

	if (!queue_ok(call, queue) || !ntmm_given(call, "DeviceQueueEntry", entry))
		return false;
	irql = lock(queue);
	before = queue->DeviceListHead.Blink;
	busy = queue->Busy;
	while (key && before != &queue->DeviceListHead && entry_of(before)->SortKey > *key)
		before = before->Blink;
	queue->Busy = TRUE;
	entry->Inserted = busy;
	entry->SortKey = key ? *key : 0;
	if (busy)
		InsertHeadList(before, &entry->DeviceListEntry);
	KeReleaseSpinLock(&queue->Lock, irql);
	return busy;
}

BOOLEAN KeInsertDeviceQueue(PKDEVICE_QUEUE Queue, PKDEVICE_QUEUE_ENTRY Entry)
{
	struct ntmm_call call = NTMM_CALL();

	return insert(&call, Queue, Entry, NULL);
}

BOOLEAN KeInsertByKeyDeviceQueue(PKDEVICE_QUEUE Queue, PKDEVICE_QUEUE_ENTRY Entry, ULONG Key)
{
	struct ntmm_call call = NTMM_CALL();

	return insert(&call, Queue, Entry, &Key);
}

/* Takes the first entry whose key is at least @key, or the queue's first entry if none is. */
static PKDEVICE_QUEUE_ENTRY remove(const struct ntmm_call *call, PKDEVICE_QUEUE queue, ULONG key)
{
	PKDEVICE_QUEUE_ENTRY entry = NULL;
	PLIST_ENTRY head, link;
	KIRQL irql;

	if (!queue_ok(call, queue))
		return NULL;
	irql = lock(queue);
	head = &queue->DeviceListHead;
	link = head->Flink;
	while (link != head && entry_of(link)->SortKey < key)
		link = link->Flink;
	queue->Busy = !IsListEmpty(head);
	if (queue->Busy) {
		entry = entry_of(link == head ? head->Flink : link);
		RemoveEntryList(&entry->DeviceListEntry);
		entry->Inserted = FALSE;
	}
	KeReleaseSpinLock(&queue->Lock, irql);
	return entry;
}

PKDEVICE_QUEUE_ENTRY KeRemoveByKeyDeviceQueue(PKDEVICE_QUEUE Queue, ULONG Key)
{
	struct ntmm_call call = NTMM_CALL();

	return remove(&call, Queue, Key);
}

PKDEVICE_QUEUE_ENTRY KeRemoveDeviceQueue(PKDEVICE_QUEUE Queue)
{
	struct ntmm_call call = NTMM_CALL();

	return remove(&call, Queue, 0);
}

BOOLEAN KeRemoveEntryDeviceQueue(PKDEVICE_QUEUE Queue, PKDEVICE_QUEUE_ENTRY Entry)
{
	struct ntmm_call call = NTMM_CALL();
	bool inserted;
	KIRQL irql;

	if (!queue_ok(&call, Queue) || !ntmm_given(&call, "DeviceQueueEntry", Entry))
		return FALSE;
	irql = lock(Queue);
	inserted = Entry->Inserted;
	if (inserted)
		RemoveEntryList(&Entry->DeviceListEntry);
	Entry->Inserted = FALSE;
	KeReleaseSpinLock(&Queue->Lock, irql);
	return inserted;
}
