// SPDX-License-Identifier: GPL-2.0
/* A device's own queue, which hands IRPs to DriverStartIo one at a time. */
#include "nt/base/base.h"
#include "irp.h"

/* Without a DriverStartIo nothing would ever leave the queue. */
static bool can_start(const struct ntmm_call *call, PDEVICE_OBJECT device)
{
	return ntmm_given(call, "DriverStartIo", device->DriverObject->DriverStartIo);
}

void IoStartPacket(PDEVICE_OBJECT Device, PIRP Irp, PULONG Key, PDRIVER_CANCEL CancelFunction)
{
	PKDEVICE_QUEUE_ENTRY entry = &Irp->Tail.Overlay.DeviceQueueEntry;
	struct ntmm_call call = NTMM_CALL();
	bool queued, cancelled;
	KIRQL irql, inner;

	if (!can_start(&call, Device)) {
		ntmm_refuse(Device, Irp);
		return;
	}
	irql = KeRaiseIrqlToDpcLevel();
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

static void start_next(const struct ntmm_call *call, PDEVICE_OBJECT device, bool cancelable,
		       ULONG key)
{
	KIRQL irql = KeRaiseIrqlToDpcLevel(), inner;
	PKDEVICE_QUEUE_ENTRY entry;
	PIRP irp;

	if (cancelable)
		IoAcquireCancelSpinLock(&inner);
	/*
	 * CurrentIrp is cleared before the queue can become idle, since from then on another CPU
	 * may start a packet and set it.
	 */
	device->CurrentIrp = NULL;
	entry = KeRemoveByKeyDeviceQueue(&device->DeviceQueue, key);
	irp = entry ? container_of(entry, IRP, Tail.Overlay.DeviceQueueEntry) : NULL;
	if (irp)
		device->CurrentIrp = irp;
	if (cancelable)
		IoReleaseCancelSpinLock(inner);
	if (irp && can_start(call, device))
		device->DriverObject->DriverStartIo(device, irp);
	KeLowerIrql(irql);
}

void IoStartNextPacketByKey(PDEVICE_OBJECT Device, BOOLEAN Cancelable, ULONG Key)
{
	struct ntmm_call call = NTMM_CALL();

	start_next(&call, Device, Cancelable, Key);
}

/* No key is below 0, so this takes the first packet of the queue. */
void IoStartNextPacket(PDEVICE_OBJECT Device, BOOLEAN Cancelable)
{
	struct ntmm_call call = NTMM_CALL();

	start_next(&call, Device, Cancelable, 0);
}
