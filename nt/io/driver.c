// SPDX-License-Identifier: GPL-2.0
/* Running DriverEntry and DriverUnload. */
#include "nt/cm/cm.h"
#include "nt/ex/work.h"
#include "nt/ke/dispatcher.h"
#include "nt/ps/ps.h"
#include "io.h"

static NTSTATUS refuse(PDEVICE_OBJECT device, PIRP irp)
{
	irp->IoStatus.Status = STATUS_INVALID_DEVICE_REQUEST;
	IoCompleteRequest(irp, IO_NO_INCREMENT);
	return STATUS_INVALID_DEVICE_REQUEST;
}

bool ntmm_driver_handles(const DRIVER_OBJECT *driver, UCHAR major)
{
	return driver->MajorFunction[major] != refuse;
}

/* Until no code of @module's runs or is going to.  Each kind can start the others again. */
void ntmm_module_quiesce(const struct module *module)
{
	bool any;

	ntmm_notify_forget(module);
	do {
		any = ntmm_threads_await(module);
		any |= ntmm_work_await(module);
		any |= ntmm_timers_forget(module);
		if (any)
			KeFlushQueuedDpcs();
	} while (any);
}

static void stop(struct ntmm_driver *driver)
{
	/* A DPC that has signalled its last event may not have returned yet. */
	KeFlushQueuedDpcs();
	ntmm_module_quiesce(driver->module);
	/* The close of a file that the driver had on itself. */
	flush_workqueue(ntmm_workqueue);
	spin_lock_irq(&ntmm_devices_lock);
	driver->module = NULL;
	spin_unlock_irq(&ntmm_devices_lock);
	ntmm_devices_delete(driver);
	/* Another driver may still refer to a device. */
	memset_p((void **)driver->object.MajorFunction, refuse, IRP_MJ_MAXIMUM_FUNCTION + 1);
	ntmm_key_remove(driver->key);
	ntmm_object_put(&driver->header);
}

static void open_for_business(struct ntmm_driver *driver)
{
	spin_lock_irq(&ntmm_devices_lock);
	for (PDEVICE_OBJECT device = driver->object.DeviceObject; device;
	     device = device->NextDevice)
		device->Flags &= ~DO_DEVICE_INITIALIZING;
	driver->started = true;
	spin_unlock_irq(&ntmm_devices_lock);
	if (driver->extension.AddDevice)
		pr_notice("%s has an AddDevice routine, which is never called: there is no Plug and Play\n",
			  module_name(driver->module));
	/* Nothing would stop them, and Windows would not unload it either. */
	if (!driver->object.DriverUnload && ntmm_has_threads(driver->module))
		__module_get(driver->module);
}

#define HARDWARE_KEY L"\\REGISTRY\\MACHINE\\HARDWARE\\DESCRIPTION\\SYSTEM"

static UNICODE_STRING hardware_database = {
	sizeof(HARDWARE_KEY) - sizeof(WCHAR), sizeof(HARDWARE_KEY), HARDWARE_KEY
};

/* A module's code and data need not lie together, so its image is taken to be its code. */
static void describe_image(PDRIVER_OBJECT object, const struct module *module)
{
	if (module) {
		object->DriverStart = ntmm_module_text(module).base;
		object->DriverSize = ntmm_module_text(module).size;
	}
}

/* @settings fill its key.  Returns the driver's object, or an ERR_PTR() if @entry fails. */
PDRIVER_OBJECT ntmm_driver_load(struct module *module, const char *name, PDRIVER_INITIALIZE entry,
				char *const *settings, unsigned int count)
{
	struct ntmm_driver *driver = kzalloc(sizeof(*driver), GFP_KERNEL);
	int err;

	if (!driver)
		return ERR_PTR(-ENOMEM);
	ntmm_driver_names_init(&driver->names, name);
	driver->key = ntmm_key_add(&driver->names.key, settings, count);
	err = PTR_ERR_OR_ZERO(driver->key);
	if (err) {
		kfree(driver);
		return ERR_PTR(err);
	}
	driver->module = module;
	driver->extension.DriverObject = &driver->object;
	driver->extension.ServiceKeyName = driver->names.service;
	driver->object.Type = IO_TYPE_DRIVER;
	driver->object.Size = sizeof(DRIVER_OBJECT);
	driver->object.DriverExtension = &driver->extension;
	driver->object.DriverName = driver->names.object;
	driver->object.HardwareDatabase = &hardware_database;
	describe_image(&driver->object, module);
	driver->object.DriverInit = entry;
	memset_p((void **)driver->object.MajorFunction, refuse, IRP_MJ_MAXIMUM_FUNCTION + 1);
	ntmm_object_init(&driver->header, *IoDriverObjectType, &driver->object);
	ntmm_object_add(&driver->header);

	ntmm_task()->in_system = true;
	err = ntmm_driver_result(name, entry(&driver->object, &driver->names.key));
	ntmm_task()->in_system = false;
	if (err) {
		stop(driver);
		return ERR_PTR(err);
	}
	open_for_business(driver);
	return &driver->object;
}

void ntmm_driver_unload(PDRIVER_OBJECT object)
{
	ntmm_task()->in_system = true;
	if (object->DriverUnload)
		object->DriverUnload(object);
	stop(container_of(object, struct ntmm_driver, object));
	ntmm_task()->in_system = false;
}
