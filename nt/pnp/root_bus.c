// SPDX-License-Identifier: GPL-2.0
/*
 * Root devices are on a Linux bus of their own, with one driver for all.  So they can be unbound
 * and bound again, and they hear of sleep and of shutdown, as any device does.
 */
#include <linux/dma-mapping.h>
#include <linux/string_helpers.h>

#include "bus_driver.h"
#include "power.h"
#include "removal.h"
#include "root_bus.h"
#include "start.h"

struct root_device {
	struct device dev;
	struct list_head node;		/* in its service's list, which only the loader uses */
	struct ntmm_pnp_service *service;
	const struct ntmm_package_model *model;
	unsigned int instance;
};

static int probe(struct device *dev);

static struct ntmm_bus root_bus = {
	"ROOT", { 0x1530ea73, 0x086b, 0x11d1, { 0xa0, 0x9f, 0x00, 0xc0, 0x4f, 0xc3, 0x40, 0xb1 } },
	PNPBus, probe
};

static struct device *parent;

static int describe(struct ntmm_devnode *devnode, const struct root_device *root)
{
	int err = ntmm_devnode_set_text(devnode, NTMM_HARDWARE_IDS, "%s", root->model->id) ?:
		  ntmm_devnode_set_text(devnode, NTMM_INSTANCE_ID, "ROOT\\%s\\%04u",
					root->service->package->service, root->instance);

	if (!err)
		string_upper(devnode->text[NTMM_INSTANCE_ID], devnode->text[NTMM_INSTANCE_ID]);
	devnode->address = U32_MAX;
	return err;
}

static int probe(struct device *dev)
{
	struct root_device *root = container_of(dev, struct root_device, dev);
	struct ntmm_devnode *devnode = ntmm_devnode_new(&root_bus, dev, root->service, root->model);

	return devnode ? ntmm_devnode_add(devnode, describe(devnode, root)) : -ENOMEM;
}

static int remove(struct device *dev)
{
	ntmm_devnode_unbind(dev);
	return 0;
}

static struct device_driver linux_driver;
/* A bus is constant since Linux 6.4, and may not be before. */
static typeof(*linux_driver.bus) linux_bus = { .name = "ntmm_root" };

static struct device_driver linux_driver = {
	.name = "ntmm_root",
	.bus = &linux_bus,
	.owner = THIS_MODULE,
	.probe_type = PROBE_FORCE_SYNCHRONOUS,
	.probe = probe,
	.remove = remove,
	.shutdown = ntmm_devnode_shut_down,
	.pm = &ntmm_power_operations,
};

static void release(struct device *dev)
{
	kfree(container_of(dev, struct root_device, dev));
}

static int add(struct ntmm_pnp_service *service, const struct ntmm_package_model *model,
	       unsigned int instance)
{
	struct root_device *root = kzalloc(sizeof(*root), GFP_KERNEL);
	int err;

	if (!root)
		return -ENOMEM;
	root->service = service;
	root->model = model;
	root->instance = instance;
	device_initialize(&root->dev);
	root->dev.bus = &linux_bus;
	root->dev.parent = parent;
	root->dev.release = release;
	/* Windows gives a root device an adapter too, which drivers use for contiguous buffers. */
	root->dev.coherent_dma_mask = DMA_BIT_MASK(32);
	root->dev.dma_mask = &root->dev.coherent_dma_mask;
	err = dev_set_name(&root->dev, "%s.%u", module_name(service->driver->module), instance) ?:
	      device_add(&root->dev);
	if (err)
		put_device(&root->dev);
	else
		list_add(&root->node, &service->root_devices);
	return err;
}

/*
 * Make and start a device for each model of @service that is not for PCI.  As on Windows, one that
 * fails is logged, and the driver stays.  Context: sleeps.
 */
void ntmm_root_devices_add(struct ntmm_pnp_service *service)
{
	const struct ntmm_package *package = service->package;
	unsigned int instance = 0;

	for (unsigned int i = 0; i < package->model_count; i++) {
		int err;

		if (!strncasecmp(package->models[i].id, "PCI\\", strlen("PCI\\")))
			continue;
		err = add(service, &package->models[i], instance++);
		if (err)
			pr_err("a root device of %s cannot be made (%pe)\n",
			       module_name(service->driver->module), ERR_PTR(err));
	}
}

/* Unbind and delete them, the newest first.  Context: sleeps. */
void ntmm_root_devices_remove(struct ntmm_pnp_service *service)
{
	struct root_device *root, *next;

	list_for_each_entry_safe(root, next, &service->root_devices, node)
		device_unregister(&root->dev);
}

int ntmm_root_bus_init(void)
{
	int err = ntmm_bus_driver_create(&root_bus, "PnpManager");

	if (err)
		return err;
	parent = root_device_register("ntmm_root");
	err = PTR_ERR_OR_ZERO(parent);
	if (err)
		goto err_driver;
	err = bus_register(&linux_bus);
	if (err)
		goto err_parent;
	err = driver_register(&linux_driver);
	if (!err)
		return 0;

	bus_unregister(&linux_bus);
err_parent:
	root_device_unregister(parent);
err_driver:
	ntmm_driver_delete(root_bus.driver);
	return err;
}

void ntmm_root_bus_exit(void)
{
	driver_unregister(&linux_driver);
	bus_unregister(&linux_bus);
	root_device_unregister(parent);
	ntmm_driver_delete(root_bus.driver);
}
