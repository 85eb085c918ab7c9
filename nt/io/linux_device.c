// SPDX-License-Identifier: GPL-2.0
/* Device objects that stand for Linux's devices, for Windows code inside a Linux driver. */
#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "device.h"
#include "linux_device.h"

/* The objects, indexed by the address of the Linux device.  They stay until this module unloads. */
static DEFINE_XARRAY_FLAGS(linux_devices, XA_FLAGS_LOCK_IRQ);

/**
 * ntmm_device_object() - the device object to hand to Windows code
 * @dev: the Linux device; no reference is taken
 *
 * It has no driver.  Its DeviceExtension and CurrentIrp are the caller's to set.
 *
 * Return: the same object each time, or NULL if memory is short the first time.
 */
PDEVICE_OBJECT ntmm_device_object(struct device *dev)
{
	unsigned long flags, index = (unsigned long)dev / sizeof(long);
	struct ntmm_device *device = xa_load(&linux_devices, index), *other;

	if (device || !dev)
		return device ? &device->object : NULL;
	device = ntmm_device_new(ntmm_may_sleep());
	if (!device)
		return NULL;
	device->dev = dev;
	xa_lock_irqsave(&linux_devices, flags);
	other = __xa_cmpxchg(&linux_devices, index, NULL, device, ntmm_gfp(false));
	xa_unlock_irqrestore(&linux_devices, flags);
	/* Another CPU has stored its object first, or the array could not grow. */
	if (other)
		ntmm_object_put(&device->header);
	return xa_is_err(other) ? NULL : &(other ?: device)->object;
}

/**
 * ntmm_linux_device() - the inverse of ntmm_device_object()
 * @object: a device object
 *
 * Return: the Linux device, also for a PDO that still has its hardware.  NULL for an object from
 * IoCreateDevice() and for any other pointer.
 */
struct device *ntmm_linux_device(PDEVICE_OBJECT object)
{
	struct ntmm_device *device = ntmm_device_find(object);
	struct device *dev;

	if (!device)
		return NULL;
	dev = READ_ONCE(device->dev);
	ntmm_object_put(&device->header);
	return dev;
}

/* Free all the objects as this module unloads, when no driver is left to use them. */
void ntmm_linux_devices_exit(void)
{
	struct ntmm_device *device;
	unsigned long index;

	xa_for_each(&linux_devices, index, device)
		ntmm_object_put(&device->header);
	xa_destroy(&linux_devices);
}
