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
	if (device->driver)
		ntmm_object_put(&device->driver->header);
}

static struct _OBJECT_TYPE device_type = { "device", release };
NTMM_EXPORT_TYPE(IoDeviceObjectType, device_type);

/* With a reference, or NULL. */
struct ntmm_device *ntmm_device_find(const void *address)
{
	return ntmm_device_of(ntmm_object_find(address, &device_type));
}

struct ntmm_device *ntmm_device_expect(const struct ntmm_call *call, const void *address)
{
	return ntmm_device_of(ntmm_object_expect(call, address, &device_type));
}

struct ntmm_device *ntmm_device_new(bool may_sleep)
{
	struct ntmm_device *device = kzalloc(sizeof(*device), ntmm_gfp(may_sleep));

	if (!device)
		return NULL;
	device->object.Type = IO_TYPE_DEVICE;
	device->object.Size = sizeof(DEVICE_OBJECT);
	device->object.StackSize = 1;
	KeInitializeDeviceQueue(&device->object.DeviceQueue);
	INIT_LIST_HEAD(&device->shutdown);
	ntmm_object_init(&device->header, &device_type, &device->object);
	ntmm_object_add(&device->header);
	return device;
}

/*
 * Keep @device's driver loaded for the code at @user, through *@module.  One that kept itself could
 * never unload.  Returns false if the device is going.  Under ntmm_devices_lock.
 */
bool ntmm_device_pin(struct ntmm_device *device, unsigned long user, struct module **module)
{
	*module = device->driver ? device->driver->module : NULL;
	if (!*module || device->deleted)
		return false;
	if (user && within_module(user, *module))
		*module = NULL;
	return !*module || try_module_get(*module);
}
