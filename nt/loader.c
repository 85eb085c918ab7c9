// SPDX-License-Identifier: GPL-2.0
/* Running a driver's DriverEntry and DriverUnload, for the start-up code in its module. */
#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/cm/cm.h"
#include "nt/io/io.h"
#include "nt/pnp/pnp.h"
#include "nt/ps/ps.h"
#include "subsystems.h"

/* Wait until none of the driver's code runs, and delete its devices, its key and its object. */
static void stop(struct ntmm_driver *driver)
{
	if (driver->on_stop)
		driver->on_stop(&driver->object);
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
	if (driver->extension.AddDevice && !driver->service)
		pr_notice("%s was built without ntmm-inf, so its AddDevice is called only as another driver's filter\n",
			  module_name(driver->module));
	/* Without a DriverUnload nothing would stop the driver's threads, so it stays loaded. */
	if (!driver->object.DriverUnload && ntmm_has_threads(driver->module))
		__module_get(driver->module);
}

static void unload(struct ntmm_driver *driver)
{
	ntmm_service_stop(driver);
	if (driver->object.DriverUnload)
		driver->object.DriverUnload(&driver->object);
	stop(driver);
}

static int add_key(struct ntmm_driver *driver, const struct ntmm_package *package,
		   char *const *settings, unsigned int count)
{
	int err;

	driver->key = ntmm_key_add(&driver->names.key, settings, count);
	if (IS_ERR(driver->key) || !package)
		return PTR_ERR_OR_ZERO(driver->key);
	err = ntmm_key_fill(container_of(driver->key, struct ntmm_key, object),
			    &package->service_key);
	if (err)
		ntmm_key_remove(driver->key);
	return err;
}

/* Run DriverEntry, and start the devices that @package names.  After an error @driver is gone. */
static int start(struct ntmm_driver *driver, const struct ntmm_package *package,
		 char *const *settings, unsigned int count, const char *name)
{
	NTSTATUS status = driver->object.DriverInit(&driver->object, &driver->names.key);
	int err = ntmm_driver_result(name, status);

	if (err) {
		stop(driver);
		return err;
	}
	/* What can fail comes first: once a device can be opened, the module has to stay. */
	err = package ? ntmm_service_prepare(driver, package, settings, count) : 0;
	if (err) {
		unload(driver);
		return err;
	}
	ntmm_devices_enable(driver);
	ntmm_service_start(driver);
	finish_start(driver);
	return 0;
}

static PDRIVER_OBJECT load(struct module *module, const char *name,
			   const struct ntmm_package *package, PDRIVER_INITIALIZE entry,
			   char *const *settings, unsigned int count)
{
	struct ntmm_driver *driver = ntmm_driver_create(module, name, entry);
	struct ntmm_role role;
	int err;

	if (!driver)
		return ERR_PTR(-ENOMEM);
	err = add_key(driver, package, settings, count);
	if (err) {
		ntmm_driver_delete(driver);
		return ERR_PTR(err);
	}

	ntmm_role_begin(&role, ntmm_system_process);
	err = start(driver, package, settings, count, name);
	ntmm_role_end(&role);
	return err ? ERR_PTR(err) : &driver->object;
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
	return load(module, name, NULL, entry, settings, count);
}

/**
 * ntmm_package_load() - as ntmm_driver_load(), and then start the devices that an INF names
 * @module: the module that has the driver's code
 * @package: what the INF says
 * @entry: its DriverEntry
 * @settings: the values for its keys and those of its devices, which win over the INF's
 * @count: the number of @settings
 *
 * A device that fails to start is logged, and is no error here.
 *
 * Context: a task that may sleep.
 * Return: the object for ntmm_driver_unload(), or an ERR_PTR() after logging the cause.
 */
PDRIVER_OBJECT ntmm_package_load(struct module *module, const struct ntmm_package *package,
				 PDRIVER_INITIALIZE entry, char *const *settings,
				 unsigned int count)
{
	if (package->version > NTMM_PACKAGE_VERSION) {
		pr_err("%s was built for a later ntmm_compat\n", module_name(module));
		return ERR_PTR(-ENOEXEC);
	}
	return load(module, package->service, package, entry, settings, count);
}

/**
 * ntmm_driver_unload() - remove a driver's devices, run its DriverUnload, and wait for its code
 * @object: from ntmm_driver_load()
 *
 * Context: a task that may sleep.
 */
void ntmm_driver_unload(PDRIVER_OBJECT object)
{
	struct ntmm_role role;

	ntmm_role_begin(&role, ntmm_system_process);
	unload(container_of(object, struct ntmm_driver, object));
	ntmm_role_end(&role);
}
