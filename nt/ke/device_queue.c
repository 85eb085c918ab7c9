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
static bool insert(PKDEVICE_QUEUE queue, PKDEVICE_QUEUE_ENTRY entry, const ULONG *key)
{
	KIRQL irql = lock(queue);
	PLIST_ENTRY before = queue->DeviceListHead.Blink;
	bool busy = queue->Busy;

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
	return insert(Queue, Entry, NULL);
}

BOOLEAN KeInsertByKeyDeviceQueue(PKDEVICE_QUEUE Queue, PKDEVICE_QUEUE_ENTRY Entry, ULONG Key)
{
	return insert(Queue, Entry, &Key);
}

/* Takes the first entry whose key is at least @Key, or the queue's first entry if none is. */
PKDEVICE_QUEUE_ENTRY KeRemoveByKeyDeviceQueue(PKDEVICE_QUEUE Queue, ULONG Key)
{
	KIRQL irql = lock(Queue);
	PLIST_ENTRY head = &Queue->DeviceListHead, link = head->Flink;
	PKDEVICE_QUEUE_ENTRY entry = NULL;

	while (link != head && entry_of(link)->SortKey < Key)
		link = link->Flink;
	Queue->Busy = !IsListEmpty(head);
	if (Queue->Busy) {
		entry = entry_of(link == head ? head->Flink : link);
		RemoveEntryList(&entry->DeviceListEntry);
		entry->Inserted = FALSE;
	}
	KeReleaseSpinLock(&Queue->Lock, irql);
	return entry;
}

PKDEVICE_QUEUE_ENTRY KeRemoveDeviceQueue(PKDEVICE_QUEUE Queue)
{
	return KeRemoveByKeyDeviceQueue(Queue, 0);
}

BOOLEAN KeRemoveEntryDeviceQueue(PKDEVICE_QUEUE Queue, PKDEVICE_QUEUE_ENTRY Entry)
{
	KIRQL irql = lock(Queue);
	bool inserted = Entry->Inserted;

	if (inserted)
		RemoveEntryList(&Entry->DeviceListEntry);
	Entry->Inserted = FALSE;
	KeReleaseSpinLock(&Queue->Lock, irql);
	return inserted;
}
