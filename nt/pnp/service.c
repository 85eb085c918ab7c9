// SPDX-License-Identifier: GPL-2.0
/* Starting and stopping all the devices of a driver, and Plug and Play itself. */
#include <linux/suspend.h>

#include "bus_driver.h"
#include "pci_bus.h"
#include "power.h"
#include "removal.h"
#include "root_bus.h"
#include "service.h"
#include "show.h"

/* Give @driver its INF.  @package and @settings have to last.  Context: sleeps. */
int ntmm_service_prepare(struct ntmm_driver *driver, const struct ntmm_package *package,
			 char *const *settings, unsigned int count)
{
	struct ntmm_pnp_service *service = kmalloc(sizeof(*service), GFP_KERNEL);

	if (!service)
		return -ENOMEM;
	*service = (struct ntmm_pnp_service){ driver, package, settings, count };
	INIT_LIST_HEAD(&service->root_devices);
	driver->service = service;
	return 0;
}

/*
 * Find and start the devices of @driver, if it has an INF.  Failures are only logged: the driver
 * can be opened by now, and Linux would free a module that fails to load in spite of a file's pin.
 * Context: sleeps.
 */
void ntmm_service_start(struct ntmm_driver *driver)
{
	struct ntmm_pnp_service *service = driver->service;
	int err = 0;

	if (!service)
		return;
	if (IS_ENABLED(CONFIG_PCI) && service->package->pci_ids)
		err = ntmm_pci_register(service);
	if (err)
		pr_err("%s cannot be registered for PCI devices (%pe)\n",
		       module_name(driver->module), ERR_PTR(err));
	ntmm_root_devices_add(service);
}

/* Remove the devices of @driver, if it has an INF, before its DriverUnload.  Context: sleeps. */
void ntmm_service_stop(struct ntmm_driver *driver)
{
	struct ntmm_pnp_service *service = driver->service;

	if (!service)
		return;
	ntmm_root_devices_remove(service);
	if (IS_ENABLED(CONFIG_PCI) && service->pci_driver)
		ntmm_pci_unregister(service);
	ntmm_devnodes_remove(service);
	driver->service = NULL;
	kfree(service);
}

static void destroy_workqueues(void)
{
	if (ntmm_state_workqueue)
		destroy_workqueue(ntmm_state_workqueue);
	if (ntmm_pnp_workqueue)
		destroy_workqueue(ntmm_pnp_workqueue);
}

int ntmm_pnp_init(void)
{
	int err;

	ntmm_pnp_workqueue = alloc_workqueue("ntmm_pnp", WQ_UNBOUND, 0);
	ntmm_state_workqueue = alloc_workqueue("ntmm_pnp_state", WQ_UNBOUND | WQ_FREEZABLE, 0);
	err = ntmm_pnp_workqueue && ntmm_state_workqueue ? ntmm_show_init() : -ENOMEM;
	if (err)
		goto err_workqueues;
	err = ntmm_root_bus_init();
	if (err)
		goto err_show;
	if (IS_ENABLED(CONFIG_PCI))
		err = ntmm_bus_driver_create(&ntmm_pci_bus, "pci");
	if (err)
		goto err_root_bus;
	register_pm_notifier(&ntmm_sleep_notifier);
	return 0;

err_root_bus:
	ntmm_root_bus_exit();
err_show:
	ntmm_show_exit();
err_workqueues:
	destroy_workqueues();
	return err;
}

/* No driver is left, but the last works may still be dropping their references. */
void ntmm_pnp_exit(void)
{
	unregister_pm_notifier(&ntmm_sleep_notifier);
	destroy_workqueues();
	if (IS_ENABLED(CONFIG_PCI))
		ntmm_driver_delete(ntmm_pci_bus.driver);
	ntmm_root_bus_exit();
	ntmm_show_exit();
}
