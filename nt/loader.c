// SPDX-License-Identifier: GPL-2.0
/* Running a driver's DriverEntry and DriverUnload, for the start-up code in its module. */
#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/cm/cm.h"
#include "nt/io/io.h"
#include "nt/ps/ps.h"
#include "subsystems.h"

/* Wait until none of the driver's code runs, and delete its devices, its key and its object. */
static void stop(struct ntmm_driver *driver)
{
	ntmm_driver_close(driver);
	/* A worker may be closing a file that the driver had on itself, and need its timers. */
	flush_workqueue(ntmm_workqueue);
	ntmm_subsystems_quiesce(driver->module, true);
	ntmm_devices_delete(driver);
	ntmm_key_remove(driver->key);
	ntmm_driver_delete(driver);
}

/* Do what follows a DriverEntry that has succeeded. */
static void finish_start(struct ntmm_driver *driver)
{
	ntmm_devices_enable(driver);
	if (driver->extension.AddDevice)
		pr_notice("%s has an AddDevice routine, which is never called: there is no Plug and Play\n",
			  module_name(driver->module));
	/* Without a DriverUnload nothing would stop the driver's threads, so it stays loaded. */
	if (!driver->object.DriverUnload && ntmm_has_threads(driver->module))
		__module_get(driver->module);
}

/**
 * ntmm_driver_load() - make a driver's object and registry key, and run its DriverEntry
 * @module: the module that has the driver's code
 * @name: the driver's name, which is also that of its key
 * @entry: its DriverEntry
 * @settings: the values for its key, as the module's "registry" parameter spells them
 * @count: the number of @settings
 *
 * Context: a task that may sleep.
 * Return: the object for ntmm_driver_unload(), or an ERR_PTR() after logging the cause.
 */
PDRIVER_OBJECT ntmm_driver_load(struct module *module, const char *name, PDRIVER_INITIALIZE entry,
				char *const *settings, unsigned int count)
{
	struct ntmm_driver *driver = ntmm_driver_create(module, name, entry);
	struct ntmm_role role;
	int err;

	if (!driver)
		return ERR_PTR(-ENOMEM);
	driver->key = ntmm_key_add(&driver->names.key, settings, count);
	err = PTR_ERR_OR_ZERO(driver->key);
	if (err) {
		ntmm_driver_delete(driver);
		return ERR_PTR(err);
	}

	ntmm_role_begin(&role, ntmm_system_process);
	err = ntmm_driver_result(name, entry(&driver->object, &driver->names.key));
	if (err)
		stop(driver);
	else
		finish_start(driver);
	ntmm_role_end(&role);
	return err ? ERR_PTR(err) : &driver->object;
}

/**
 * ntmm_driver_unload() - run a driver's DriverUnload, and wait until none of its code runs
 * @object: from ntmm_driver_load()
 *
 * Context: a task that may sleep.
 */
void ntmm_driver_unload(PDRIVER_OBJECT object)
{
	struct ntmm_role role;

	ntmm_role_begin(&role, ntmm_system_process);
	if (object->DriverUnload)
		object->DriverUnload(object);
	stop(container_of(object, struct ntmm_driver, object));
	ntmm_role_end(&role);
}
