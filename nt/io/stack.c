// SPDX-License-Identifier: GPL-2.0
/* Stacks of devices: attaching, detaching, and finding the top and the bottom. */
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "device.h"
#include "irp.h"
#include "stack.h"

static struct ntmm_device *top_of(struct ntmm_device *device)
{
	lockdep_assert_held(&ntmm_devices_lock);
	while (device->object.AttachedDevice)
		device = container_of(device->object.AttachedDevice, struct ntmm_device, object);
	return device;
}

/*
 * The highest device above @device that can take an IRP, or NULL if there is none.  It is used on
 * behalf of @user as by ntmm_device_use(), until the caller passes it and *@module to
 * ntmm_device_unuse().  Context: interrupts on.  Takes ntmm_devices_lock.
 */
struct ntmm_device *ntmm_device_use_top_for(struct ntmm_device *device, unsigned long user,
					    struct module **module)
{
	struct ntmm_device *top;

	spin_lock_irq(&ntmm_devices_lock);
	for (top = top_of(device); top != device; top = top->lower)
		if (ntmm_device_use(top, user, module))
			break;
	spin_unlock_irq(&ntmm_devices_lock);
	return top == device ? NULL : top;
}

/*
 * Put @source on top of @target's stack.  *@below gets the device that was on top, or NULL on
 * failure.  It is set before any IRP can reach @source.  Until it is detached, @source holds a
 * reference to that device and pins its driver.  Context: does not sleep.  Takes ntmm_devices_lock.
 */
NTSTATUS ntmm_device_attach(const struct ntmm_call *call, PDEVICE_OBJECT source,
			    PDEVICE_OBJECT target, PDEVICE_OBJECT *below)
{
	struct ntmm_device *upper = ntmm_device_expect(call, source), *lower, *top;
	unsigned long flags;

	*below = NULL;
	lower = upper ? ntmm_device_expect(call, target) : NULL;
	if (lower) {
		spin_lock_irqsave(&ntmm_devices_lock, flags);
		top = top_of(lower);
		/* A device is attached only once, and never to its own stack. */
		if (!upper->lower && top != top_of(upper) &&
		    top->object.StackSize < NTMM_MOST_LOCATIONS &&
		    ntmm_device_pin(top, call->ip, &upper->lower_module)) {
			top->driver->attachments += !!upper->lower_module;
			upper->lower = ntmm_device_of(ntmm_object_get(&top->header));
			source->StackSize = top->object.StackSize + 1;
			source->AlignmentRequirement = top->object.AlignmentRequirement;
			*below = &top->object;
			WRITE_ONCE(top->object.AttachedDevice, source);
		}
		spin_unlock_irqrestore(&ntmm_devices_lock, flags);
		ntmm_object_put(&lower->header);
	}
	if (upper)
		ntmm_object_put(&upper->header);
	return *below ? STATUS_SUCCESS : STATUS_NO_SUCH_DEVICE;
}

NTSTATUS IoAttachDeviceToDeviceStackSafe(PDEVICE_OBJECT Source, PDEVICE_OBJECT Target,
					 PDEVICE_OBJECT *AttachedTo)
{
	struct ntmm_call call = NTMM_CALL();

	return ntmm_device_attach(&call, Source, Target, AttachedTo);
}

PDEVICE_OBJECT IoAttachDeviceToDeviceStack(PDEVICE_OBJECT Source, PDEVICE_OBJECT Target)
{
	struct ntmm_call call = NTMM_CALL();
	PDEVICE_OBJECT below;

	ntmm_device_attach(&call, Source, Target, &below);
	return below;
}

NTSTATUS IoAttachDeviceByPointer(PDEVICE_OBJECT Source, PDEVICE_OBJECT Target)
{
	struct ntmm_call call = NTMM_CALL();
	PDEVICE_OBJECT below;

	return ntmm_device_attach(&call, Source, Target, &below);
}

/*
 * Give the driver a reference to the device just below @object, or to the bottom of its stack if
 * @lowest.  Returns NULL if there is no such device.
 */
static PDEVICE_OBJECT lend_lower(const struct ntmm_call *call, PDEVICE_OBJECT object, bool lowest)
{
	struct ntmm_device *device = ntmm_device_expect(call, object), *found;
	unsigned long flags;

	if (!device)
		return NULL;
	spin_lock_irqsave(&ntmm_devices_lock, flags);
	found = lowest ? device : device->lower;
	while (lowest && found->lower)
		found = found->lower;
	if (found)
		ntmm_object_get(&found->header);
	spin_unlock_irqrestore(&ntmm_devices_lock, flags);
	ntmm_object_put(&device->header);
	return found ? ntmm_object_lend(call, &found->header) : NULL;
}

PDEVICE_OBJECT IoGetLowerDeviceObject(PDEVICE_OBJECT Device)
{
	struct ntmm_call call = NTMM_CALL();

	return lend_lower(&call, Device, false);
}

PDEVICE_OBJECT IoGetDeviceAttachmentBaseRef(PDEVICE_OBJECT Device)
{
	struct ntmm_call call = NTMM_CALL();

	return lend_lower(&call, Device, true);
}

/*
 * Detach the device that is just above @lower, and drop its references to @lower and to the module.
 * Returns whether anything was attached.  Takes ntmm_devices_lock.
 */
bool ntmm_device_detach_from(struct ntmm_device *lower)
{
	struct ntmm_device *upper = NULL;
	unsigned long flags;

	spin_lock_irqsave(&ntmm_devices_lock, flags);
	if (lower->object.AttachedDevice) {
		upper = container_of(lower->object.AttachedDevice, struct ntmm_device, object);
		/* A driver that has stopped has given up such pins already. */
		if (upper->lower_module && lower->driver->module) {
			lower->driver->attachments--;
			module_put(upper->lower_module);
		}
		upper->lower = NULL;
		WRITE_ONCE(lower->object.AttachedDevice, NULL);
	}
	spin_unlock_irqrestore(&ntmm_devices_lock, flags);
	if (upper)
		ntmm_object_put(&lower->header);
	return upper;
}

void IoDetachDevice(PDEVICE_OBJECT Target)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_device *lower = ntmm_device_expect(&call, Target);

	if (!lower)
		return;
	if (!ntmm_device_detach_from(lower))
		ntmm_misuse(&call, BUGCHECK_NOT_ATTACHED, "nothing is attached to the device");
	ntmm_object_put(&lower->header);
}

PDEVICE_OBJECT IoGetAttachedDeviceReference(PDEVICE_OBJECT Device)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_device *device = ntmm_device_expect(&call, Device), *top;
	unsigned long flags;

	if (!device)
		return NULL;
	spin_lock_irqsave(&ntmm_devices_lock, flags);
	top = ntmm_device_of(ntmm_object_get(&top_of(device)->header));
	spin_unlock_irqrestore(&ntmm_devices_lock, flags);
	ntmm_object_put(&device->header);
	return ntmm_object_lend(&call, &top->header);
}

/* As on Windows, the caller gets no reference to the device. */
PDEVICE_OBJECT IoGetRelatedDeviceObject(PFILE_OBJECT File)
{
	struct ntmm_device *top;
	unsigned long flags;

	spin_lock_irqsave(&ntmm_devices_lock, flags);
	top = top_of(container_of(File->DeviceObject, struct ntmm_device, object));
	spin_unlock_irqrestore(&ntmm_devices_lock, flags);
	return &top->object;
}
