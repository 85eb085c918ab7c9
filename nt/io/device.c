// SPDX-License-Identifier: GPL-2.0
/* The type of device objects: their memory, and finding one by its address. */
#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ke/ke.h"
#include "nt/ob/ob.h"
#include "device.h"

DEFINE_SPINLOCK(ntmm_devices_lock);

static void release(struct ntmm_object *header)
{
	struct ntmm_device *device = ntmm_device_of(header);

	device->object.Type = 0;
	if (device->extension) {
		ntmm_timers_forget_in("IoDeleteDevice", device->extension, device->extension_bytes);
		ExFreePool(device->extension);
	}
	kfree(device->timer);
	if (device->release_pdo)
		device->release_pdo(device);
	if (device->driver)
		ntmm_object_put(&device->driver->header);
}

static struct _OBJECT_TYPE device_type = { "device", release };
NTMM_EXPORT_TYPE(IoDeviceObjectType, device_type);

/*
 * The device whose DEVICE_OBJECT is at @address, with a reference for the caller, or NULL.
 * @address may be any value.  Context: does not sleep.
 */
struct ntmm_device *ntmm_device_find(const void *address)
{
	return ntmm_device_of(ntmm_object_find(address, &device_type));
}

/* As ntmm_device_find(), but an address that is no device's is reported as a mistake of @call. */
struct ntmm_device *ntmm_device_expect(const struct ntmm_call *call, const void *address)
{
	return ntmm_device_of(ntmm_object_expect(call, address, &device_type));
}

/* Make a device of the zeroed @device, which starts a kmalloc() block.  Context: as below. */
void ntmm_device_init(struct ntmm_device *device)
{
	device->object.Type = IO_TYPE_DEVICE;
	device->object.Size = sizeof(DEVICE_OBJECT);
	device->object.StackSize = 1;
	KeInitializeDeviceQueue(&device->object.DeviceQueue);
	for (int phase = 0; phase < NTMM_SHUTDOWN_PHASES; phase++)
		INIT_LIST_HEAD(&device->shutdown[phase]);
	ntmm_object_init(&device->header, &device_type, &device->object);
	ntmm_object_add(&device->header);
}

/*
 * Make a device that has no driver and no name yet.  Returns it with one reference, which the
 * caller owns, or NULL if memory is short.  Context: sleeps only if @may_sleep.
 */
struct ntmm_device *ntmm_device_new(bool may_sleep)
{
	struct ntmm_device *device = kzalloc(sizeof(*device), ntmm_gfp(may_sleep));

	if (device)
		ntmm_device_init(device);
	return device;
}

/*
 * Keep @device's driver loaded on behalf of the code at address @user, or of a process if @user is
 * 0.  The caller later passes *@module to module_put().  If @user is in that same driver, *@module
 * is NULL, since a driver that pinned itself could never unload.
 *
 * Returns false if the device is deleted, has no driver, or its driver is unloading.  The caller
 * holds ntmm_devices_lock.
 */
bool ntmm_device_pin(struct ntmm_device *device, unsigned long user, struct module **module)
{
	lockdep_assert_held(&ntmm_devices_lock);
	*module = device->driver ? device->driver->module : NULL;
	if (!*module || device->deleted || device->driver->closed)
		return false;
	if (user && within_module(user, *module))
		*module = NULL;
	return !*module || try_module_get(*module);
}

/*
 * As ntmm_device_pin(), for a caller that is about to send @device an IRP.  A pin does not stop
 * Linux from freeing a module whose initialisation fails, so the caller also enters the driver's
 * way, and gets a reference to @device.  ntmm_device_unuse() undoes all three.
 */
bool ntmm_device_use(struct ntmm_device *device, unsigned long user, struct module **module)
{
	if (!ntmm_device_pin(device, user, module))
		return false;
	ntmm_way_enter(&device->driver->way);
	ntmm_object_get(&device->header);
	return true;
}

/*
 * Undo ntmm_device_use() or ntmm_device_use_top(), which gave @module.  Context: up to
 * DISPATCH_LEVEL.  At PASSIVE_LEVEL it may release the device, and sleep.
 */
void ntmm_device_unuse(struct ntmm_device *device, struct module *module)
{
	struct ntmm_driver *driver = device->driver;

	/* The way is left last, since it is what keeps the module and the driver's object. */
	ntmm_object_put(&device->header);
	module_put(module);
	ntmm_way_leave(&driver->way);
}
