// SPDX-License-Identifier: GPL-2.0
/* Who may open a Plug and Play stack, and when its last file has gone. */
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "pdo.h"

static struct ntmm_device *above(const struct ntmm_device *device)
{
	PDEVICE_OBJECT object = device->object.AttachedDevice;

	lockdep_assert_held(&ntmm_devices_lock);
	return object ? container_of(object, struct ntmm_device, object) : NULL;
}

static struct ntmm_pdo *pdo_below(struct ntmm_device *device)
{
	lockdep_assert_held(&ntmm_devices_lock);
	while (device->lower)
		device = device->lower;
	return device->release_pdo ? container_of(device, struct ntmm_pdo, device) : NULL;
}

/*
 * The PDO of @device's stack, with a reference, or NULL if it has none.
 * Context: up to DISPATCH_LEVEL.  Takes ntmm_devices_lock.
 */
struct ntmm_pdo *ntmm_pdo_below(struct ntmm_device *device)
{
	struct ntmm_pdo *pdo;
	unsigned long flags;

	spin_lock_irqsave(&ntmm_devices_lock, flags);
	pdo = pdo_below(device);
	if (pdo)
		ntmm_object_get(&pdo->device.header);
	spin_unlock_irqrestore(&ntmm_devices_lock, flags);
	return pdo;
}

/* The top of @pdo's stack, with a reference.  It may be @pdo itself.  Context: as above. */
struct ntmm_device *ntmm_pdo_top(struct ntmm_pdo *pdo)
{
	struct ntmm_device *top = &pdo->device;
	unsigned long flags;

	spin_lock_irqsave(&ntmm_devices_lock, flags);
	while (above(top))
		top = above(top);
	ntmm_object_get(&top->header);
	spin_unlock_irqrestore(&ntmm_devices_lock, flags);
	return top;
}

/*
 * Drop the pins that the stack's devices have on the drivers below them.  An upper filter would
 * otherwise keep the function driver from unloading, although unloading takes the stack apart.
 * Context: interrupts on.  Takes ntmm_devices_lock.
 */
void ntmm_pdo_unpin_stack(struct ntmm_pdo *pdo)
{
	spin_lock_irq(&ntmm_devices_lock);
	for (struct ntmm_device *device = above(&pdo->device); device; device = above(device)) {
		if (device->lower_module && device->lower->driver->module) {
			device->lower->driver->attachments--;
			module_put(device->lower_module);
		}
		device->lower_module = NULL;
	}
	spin_unlock_irq(&ntmm_devices_lock);
}

/* Let the stack be opened.  Files on @pdo send their requests to @top.  Context: as above. */
void ntmm_pdo_admit(struct ntmm_pdo *pdo, struct ntmm_device *top,
		    const struct ntmm_driver *function)
{
	spin_lock_irq(&ntmm_devices_lock);
	pdo->top = top;
	pdo->function = function;
	spin_unlock_irq(&ntmm_devices_lock);
}

/*
 * Let the stack be opened no more, and return whether it has files.  If it has, @last_closed is
 * called under ntmm_devices_lock as the last of them goes, unless it is NULL.  Context: as above.
 */
bool ntmm_pdo_shut(struct ntmm_pdo *pdo, void (*last_closed)(struct ntmm_pdo *pdo))
{
	bool has_files;

	spin_lock_irq(&ntmm_devices_lock);
	pdo->top = NULL;
	pdo->function = NULL;
	pdo->last_closed = last_closed;
	has_files = pdo->files;
	spin_unlock_irq(&ntmm_devices_lock);
	return has_files;
}

/*
 * Count a file on @device with its Plug and Play stack, if it is in one, and pin the function
 * driver as ntmm_device_pin() would.  Returns false if the stack cannot be opened now.  The caller
 * holds ntmm_devices_lock, and has zeroed @use.
 */
bool ntmm_stack_open(struct ntmm_device *device, unsigned long opener, struct ntmm_stack_use *use)
{
	struct ntmm_pdo *pdo = pdo_below(device);

	if (!pdo)
		return true;
	if (!pdo->top)
		return false;
	if (!opener || !within_module(opener, pdo->function->module)) {
		if (!try_module_get(pdo->function->module))
			return false;
		use->module = pdo->function->module;
	}
	/* The stack's drivers stay while it has files, so no request has to pin its top. */
	if (device == &pdo->device)
		use->top = ntmm_device_of(ntmm_object_get(&pdo->top->header));
	ntmm_object_get(&pdo->device.header);
	use->pdo = pdo;
	use->function_text = pdo->function->text;
	pdo->files++;
	return true;
}

/* Undo ntmm_stack_open(), after the file's IRP_MJ_CLOSE.  Context: sleeps. */
void ntmm_stack_close(struct ntmm_stack_use *use)
{
	struct ntmm_pdo *pdo = use->pdo;

	if (!pdo)
		return;
	spin_lock_irq(&ntmm_devices_lock);
	if (!--pdo->files && pdo->last_closed)
		pdo->last_closed(pdo);
	spin_unlock_irq(&ntmm_devices_lock);
	if (use->top)
		ntmm_object_put(&use->top->header);
	ntmm_object_put(&pdo->device.header);
	module_put(use->module);
}
