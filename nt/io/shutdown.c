// SPDX-License-Identifier: GPL-2.0
/* IRP_MJ_SHUTDOWN, for the devices that have asked for it, before Linux halts or restarts. */
#include <linux/reboot.h>

#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "nt/ps/ps.h"
#include "device.h"
#include "irp.h"
#include "shutdown.h"
#include "stack.h"

/*
 * The registered devices, newest first, under ntmm_devices_lock.  The lists hold no references:
 * deleting a device takes it off them.
 */
static struct list_head registered[NTMM_SHUTDOWN_PHASES] = {
	LIST_HEAD_INIT(registered[NTMM_SHUTDOWN_ORDINARY]),
	LIST_HEAD_INIT(registered[NTMM_SHUTDOWN_LAST_CHANCE]),
};

static NTSTATUS enrol(const struct ntmm_call *call, PDEVICE_OBJECT object,
		      enum ntmm_shutdown_phase phase)
{
	struct ntmm_device *device;

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	device = ntmm_device_expect(call, object);
	if (!device)
		return STATUS_INVALID_PARAMETER;
	spin_lock_irq(&ntmm_devices_lock);
	if (!device->deleted && device->driver) {
		list_move(&device->shutdown[phase], &registered[phase]);
		object->Flags |= DO_SHUTDOWN_REGISTERED;
	}
	spin_unlock_irq(&ntmm_devices_lock);
	ntmm_object_put(&device->header);
	return STATUS_SUCCESS;
}

NTSTATUS IoRegisterShutdownNotification(PDEVICE_OBJECT Device)
{
	struct ntmm_call call = NTMM_CALL();

	return enrol(&call, Device, NTMM_SHUTDOWN_ORDINARY);
}

NTSTATUS IoRegisterLastChanceShutdownNotification(PDEVICE_OBJECT Device)
{
	struct ntmm_call call = NTMM_CALL();

	return enrol(&call, Device, NTMM_SHUTDOWN_LAST_CHANCE);
}

/* Take @device off both lists.  Context: the caller has ntmm_devices_lock. */
void ntmm_shutdown_withdraw(struct ntmm_device *device)
{
	for (int phase = 0; phase < NTMM_SHUTDOWN_PHASES; phase++)
		list_del_init(&device->shutdown[phase]);
}

void IoUnregisterShutdownNotification(PDEVICE_OBJECT Device)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_device *device = ntmm_device_expect(&call, Device);
	unsigned long flags;

	if (!device)
		return;
	spin_lock_irqsave(&ntmm_devices_lock, flags);
	ntmm_shutdown_withdraw(device);
	Device->Flags &= ~DO_SHUTDOWN_REGISTERED;
	spin_unlock_irqrestore(&ntmm_devices_lock, flags);
	ntmm_object_put(&device->header);
}

/* The next device of @phase, which the caller passes to ntmm_device_unuse(); or NULL. */
static struct ntmm_device *take_next(enum ntmm_shutdown_phase phase, struct module **module)
{
	struct ntmm_device *device;

	spin_lock_irq(&ntmm_devices_lock);
	while ((device = list_first_entry_or_null(&registered[phase], struct ntmm_device,
						  shutdown[phase]))) {
		list_del_init(&device->shutdown[phase]);
		if (ntmm_device_use(device, 0, module))
			break;
	}
	spin_unlock_irq(&ntmm_devices_lock);
	return device;
}

/* Send IRP_MJ_SHUTDOWN to the top of @device's stack, and wait until it is complete. */
static void send_shutdown(struct ntmm_device *device)
{
	struct module *module = NULL;
	struct ntmm_device *filter = ntmm_device_use_top(device, &module);
	PDEVICE_OBJECT top = &(filter ?: device)->object;
	IO_STATUS_BLOCK result;
	KEVENT done;
	PIRP irp;

	KeInitializeEvent(&done, NotificationEvent, FALSE);
	irp = IoBuildSynchronousFsdRequest(IRP_MJ_SHUTDOWN, top, NULL, 0, NULL, &done, &result);
	if (irp && ntmm_dispatch(top, irp) == STATUS_PENDING)
		KeWaitForSingleObject(&done, Executive, KernelMode, FALSE, NULL);
	if (filter)
		ntmm_device_unuse(filter, module);
}

static int going_down(struct notifier_block *notifier, unsigned long kind, void *command)
{
	struct ntmm_device *device;
	struct module *module;
	struct ntmm_role role;

	ntmm_role_begin(&role, ntmm_system_process);
	while ((device = take_next(NTMM_SHUTDOWN_ORDINARY, &module) ?:
			 take_next(NTMM_SHUTDOWN_LAST_CHANCE, &module))) {
		send_shutdown(device);
		ntmm_device_unuse(device, module);
	}
	ntmm_role_end(&role);
	return NOTIFY_OK;
}

static struct notifier_block reboot_notifier = { .notifier_call = going_down };

/* Start listening for a halt or a restart, as this module loads.  Context: sleeps. */
int ntmm_shutdown_init(void)
{
	return register_reboot_notifier(&reboot_notifier);
}

/* Stop listening, as this module unloads.  Context: sleeps. */
void ntmm_shutdown_exit(void)
{
	unregister_reboot_notifier(&reboot_notifier);
}
