// SPDX-License-Identifier: GPL-2.0
/* A device's own queue, which hands IRPs to DriverStartIo one at a time. */
#include "nt/base/base.h"
#include "device.h"
#include "irp.h"

/* The state of a device that defers: whether a packet is wanted, and the calls under way. */
#define NEXT_IS_WANTED	1
#define ONE_CALL	2

static struct ntmm_device *device_of(PDEVICE_OBJECT object)
{
	return container_of(object, struct ntmm_device, object);
}

void IoSetStartIoAttributes(PDEVICE_OBJECT Device, BOOLEAN DeferredStartIo, BOOLEAN NonCancelable)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_device *device = ntmm_device_expect(&call, Device);

	if (!device)
		return;
	device->start_io.defers = DeferredStartIo;
	device->start_io.is_not_cancelable = NonCancelable;
	ntmm_object_put(&device->header);
}

/* Without a DriverStartIo nothing would ever leave the queue. */
static bool can_start(const struct ntmm_call *call, PDEVICE_OBJECT device)
{
	return ntmm_given(call, "DriverStartIo", device->DriverObject->DriverStartIo);
}

static void take_next(const struct ntmm_call *call, PDEVICE_OBJECT device, bool cancelable,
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
	if (irp && cancelable && device_of(device)->start_io.is_not_cancelable)
		IoSetCancelRoutine(irp, NULL);
	if (cancelable)
		IoReleaseCancelSpinLock(inner);
	if (irp && can_start(call, device))
		device->DriverObject->DriverStartIo(device, irp);
	KeLowerIrql(irql);
}

/* The driver may complete its last request inside the call, so the device needs a reference. */
static void begin_call(struct ntmm_device *device)
{
	ntmm_object_get(&device->header);
	atomic_add(ONE_CALL, &device->start_io.state);
}

/* The last call to end takes the packets that have been asked for meanwhile. */
static void end_call(const struct ntmm_call *call, struct ntmm_device *device)
{
	bool goes_on;

	do {
		int state = atomic_read(&device->start_io.state);

		do {
			goes_on = state == (ONE_CALL | NEXT_IS_WANTED);
		} while (!atomic_try_cmpxchg(&device->start_io.state, &state,
					     goes_on ? ONE_CALL : state - ONE_CALL));
		if (goes_on)
			take_next(call, &device->object, device->start_io.cancelable,
				  device->start_io.key);
	} while (goes_on);
	ntmm_object_put(&device->header);
}

static void start_next(const struct ntmm_call *call, PDEVICE_OBJECT object, bool cancelable,
		       ULONG key)
{
	struct ntmm_device *device = device_of(object);

	if (!device->start_io.defers) {
		take_next(call, object, cancelable, key);
		return;
	}
	begin_call(device);
	device->start_io.cancelable = cancelable;
	device->start_io.key = key;
	atomic_or(NEXT_IS_WANTED, &device->start_io.state);
	end_call(call, device);
}

static void start_first(const struct ntmm_call *call, struct ntmm_device *device, PIRP irp)
{
	bool defers = device->start_io.defers;

	if (defers)
		begin_call(device);
	device->object.DriverObject->DriverStartIo(&device->object, irp);
	if (defers)
		end_call(call, device);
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
	if (!queued && CancelFunction && device_of(Device)->start_io.is_not_cancelable)
		IoSetCancelRoutine(Irp, NULL);
	/* The IRP was cancelled before it had a cancel routine.  The routine releases the lock. */
	if (cancelled) {
		Irp->CancelIrql = inner;
		CancelFunction(Device, Irp);
	} else {
		IoReleaseCancelSpinLock(inner);
	}
	if (!queued)
		start_first(&call, device_of(Device), Irp);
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
