// SPDX-License-Identifier: GPL-2.0
/* A device's own queue, which hands IRPs to DriverStartIo one at a time. */
#include "io.h"

static PKDEVICE_QUEUE_ENTRY entry_of(PLIST_ENTRY link)
{
	return container_of(link, KDEVICE_QUEUE_ENTRY, DeviceListEntry);
}

/* Returns false, having made the queue busy instead, if it was not. */
static bool insert(PKDEVICE_QUEUE queue, PKDEVICE_QUEUE_ENTRY entry, const ULONG *key)
{
	PLIST_ENTRY before;
	bool busy;

	ntmm_spin_lock(&queue->Lock);
	before = queue->DeviceListHead.Blink;
	while (key && before != &queue->DeviceListHead && entry_of(before)->SortKey > *key)
		before = before->Blink;
	busy = queue->Busy;
	queue->Busy = TRUE;
	entry->Inserted = busy;
	entry->SortKey = key ? *key : 0;
	if (busy)
		InsertHeadList(before, &entry->DeviceListEntry);
	ntmm_spin_unlock(&queue->Lock);
	return busy;
}

static PIRP take_first(PKDEVICE_QUEUE queue)
{
	PKDEVICE_QUEUE_ENTRY entry = NULL;

	ntmm_spin_lock(&queue->Lock);
	queue->Busy = !IsListEmpty(&queue->DeviceListHead);
	if (queue->Busy) {
		entry = entry_of(RemoveHeadList(&queue->DeviceListHead));
		entry->Inserted = FALSE;
	}
	ntmm_spin_unlock(&queue->Lock);
	return entry ? container_of(entry, IRP, Tail.Overlay.DeviceQueueEntry) : NULL;
}

BOOLEAN KeRemoveEntryDeviceQueue(PKDEVICE_QUEUE Queue, PKDEVICE_QUEUE_ENTRY Entry)
{
	bool inserted;

	ntmm_spin_lock(&Queue->Lock);
	inserted = Entry->Inserted;
	if (inserted)
		RemoveEntryList(&Entry->DeviceListEntry);
	Entry->Inserted = FALSE;
	ntmm_spin_unlock(&Queue->Lock);
	return inserted;
}

void IoStartPacket(PDEVICE_OBJECT Device, PIRP Irp, PULONG Key, PDRIVER_CANCEL CancelFunction)
{
	KIRQL irql = KeRaiseIrqlToDpcLevel(), inner;
	bool queued, cancelled;

	IoAcquireCancelSpinLock(&inner);
	if (CancelFunction)
		IoSetCancelRoutine(Irp, CancelFunction);
	queued = insert(&Device->DeviceQueue, &Irp->Tail.Overlay.DeviceQueueEntry, Key);
	cancelled = queued && Irp->Cancel && CancelFunction && IoSetCancelRoutine(Irp, NULL);
	if (!queued)
		Device->CurrentIrp = Irp;
	if (cancelled) {
		Irp->CancelIrql = inner;
		CancelFunction(Device, Irp);
	} else {
		IoReleaseCancelSpinLock(inner);
	}
	if (!queued)
		Device->DriverObject->DriverStartIo(Device, Irp);
	KeLowerIrql(irql);
}

void IoStartNextPacket(PDEVICE_OBJECT Device, BOOLEAN Cancelable)
{
	KIRQL irql = KeRaiseIrqlToDpcLevel(), inner;
	PIRP irp;

	if (Cancelable)
		IoAcquireCancelSpinLock(&inner);
	/* Once the queue is idle, another CPU may start the next. */
	Device->CurrentIrp = NULL;
	irp = take_first(&Device->DeviceQueue);
	if (irp)
		Device->CurrentIrp = irp;
	if (Cancelable)
		IoReleaseCancelSpinLock(inner);
	if (irp)
		Device->DriverObject->DriverStartIo(Device, irp);
	KeLowerIrql(irql);
}
