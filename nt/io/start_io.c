// SPDX-License-Identifier: GPL-2.0
/* A device's own queue, which hands IRPs to DriverStartIo one at a time. */
#include "nt/base/base.h"

void IoStartPacket(PDEVICE_OBJECT Device, PIRP Irp, PULONG Key, PDRIVER_CANCEL CancelFunction)
{
	PKDEVICE_QUEUE_ENTRY entry = &Irp->Tail.Overlay.DeviceQueueEntry;
	KIRQL irql = KeRaiseIrqlToDpcLevel(), inner;
	bool queued, cancelled;

	IoAcquireCancelSpinLock(&inner);
	if (CancelFunction)
		IoSetCancelRoutine(Irp, CancelFunction);
	queued = Key ? KeInsertByKeyDeviceQueue(&Device->DeviceQueue, entry, *Key) :
		       KeInsertDeviceQueue(&Device->DeviceQueue, entry);
	cancelled = queued && Irp->Cancel && CancelFunction && IoSetCancelRoutine(Irp, NULL);
	if (!queued)
		Device->CurrentIrp = Irp;
	/* The IRP was cancelled before it had a cancel routine.  The routine releases the lock. */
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

void IoStartNextPacketByKey(PDEVICE_OBJECT Device, BOOLEAN Cancelable, ULONG Key)
{
	KIRQL irql = KeRaiseIrqlToDpcLevel(), inner;
	PKDEVICE_QUEUE_ENTRY entry;
	PIRP irp;

	if (Cancelable)
		IoAcquireCancelSpinLock(&inner);
	/*
	 * CurrentIrp is cleared before the queue can become idle, since from then on another CPU
	 * may start a packet and set it.
	 */
	Device->CurrentIrp = NULL;
	entry = KeRemoveByKeyDeviceQueue(&Device->DeviceQueue, Key);
	irp = entry ? container_of(entry, IRP, Tail.Overlay.DeviceQueueEntry) : NULL;
	if (irp)
		Device->CurrentIrp = irp;
	if (Cancelable)
		IoReleaseCancelSpinLock(inner);
	if (irp)
		Device->DriverObject->DriverStartIo(Device, irp);
	KeLowerIrql(irql);
}

/* No key is below 0, so this takes the first packet of the queue. */
void IoStartNextPacket(PDEVICE_OBJECT Device, BOOLEAN Cancelable)
{
	IoStartNextPacketByKey(Device, Cancelable, 0);
}
