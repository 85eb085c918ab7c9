// SPDX-License-Identifier: GPL-2.0
/* The Linux driver that stands for a Windows driver on the PCI bus, and the IDs of a function. */
#include "pci_bus.h"
#include "power.h"
#include "removal.h"
#include "start.h"

/* Room for either list of a function's IDs. */
#define IDS_ROOM 256

struct ntmm_pci_driver {
	struct pci_driver driver;
	struct ntmm_pnp_service *service;
	/* The package's table twice.  The first copy matches only by driver_override. */
	struct pci_device_id ids[];
};

/* A function's IDs, one on a line, with the most specific first. */
struct ids {
	char hardware[IDS_ROOM], compatible[IDS_ROOM];
};

static void make_ids(struct ids *ids, const struct pci_dev *pci)
{
	char vendor[sizeof("PCI\\VEN_0000")], device[sizeof("PCI\\VEN_0000&DEV_0000")];
	u32 subsystem = (u32)pci->subsystem_device << 16 | pci->subsystem_vendor;
	u32 class = pci->class & 0xffffff;
	char *end = ids->compatible;

	sprintf(vendor, "PCI\\VEN_%04X", pci->vendor);
	sprintf(device, "%s&DEV_%04X", vendor, pci->device);
	sprintf(ids->hardware, "%s&SUBSYS_%08X&REV_%02X\n%s&SUBSYS_%08X\n%s&CC_%06X\n%s&CC_%04X",
		device, subsystem, pci->revision, device, subsystem, device, class, device,
		class >> 8);
	end += sprintf(end, "%s&REV_%02X\n%s\n%s&CC_%06X\n%s&CC_%04X\n%s", device, pci->revision,
		       device, vendor, class, vendor, class >> 8, vendor);
	for (int digits = 6; digits >= 4; digits -= 2, class >>= 8) {
		if (pci->pcie_cap)
			end += sprintf(end, "\nPCI\\CC_%0*X&DT_%04X", digits, class,
				       pci_pcie_type(pci));
		end += sprintf(end, "\nPCI\\CC_%0*X", digits, class);
	}
}

/* The first model whose ID starts with @length characters of @id, and if @whole has no more. */
static const struct ntmm_package_model *find_model(const struct ntmm_package *package,
						   const char *id, size_t length, bool whole)
{
	for (unsigned int i = 0; i < package->model_count; i++)
		if (!strncasecmp(package->models[i].id, id, length) &&
		    (!whole || !package->models[i].id[length]))
			return &package->models[i];
	return NULL;
}

static const struct ntmm_package_model *best_model(const struct ntmm_package *package,
						   const char *ids)
{
	const struct ntmm_package_model *model = NULL;

	for (const char *end = ids; *end && !model; ids = end + 1) {
		end = strchrnul(ids, '\n');
		model = find_model(package, ids, end - ids, true);
	}
	return model;
}

static void note_bars(struct ntmm_devnode *devnode, struct pci_dev *pci)
{
	for (int i = 0; i < PCI_STD_NUM_BARS; i++) {
		if (!pci_resource_len(pci, i))
			continue;
		devnode->bars[devnode->bar_count++] = (struct ntmm_bar){
			.bus_address = pci_bus_address(pci, i),
			.address = pci_resource_start(pci, i),
			.length = pci_resource_len(pci, i),
			.index = i,
			.is_port = pci_resource_flags(pci, i) & IORESOURCE_IO,
			.is_prefetchable = pci_resource_flags(pci, i) & IORESOURCE_PREFETCH,
		};
	}
}

static int describe(struct ntmm_devnode *devnode, struct pci_dev *pci, const struct ids *ids)
{
	struct pci_dev *bridge = pci_upstream_bridge(pci);

	ntmm_function_init(&devnode->function, pci);
	note_bars(devnode, pci);
	devnode->bus_number = ntmm_bus_number(pci);
	devnode->address = PCI_SLOT(pci->devfn) << 16 | PCI_FUNC(pci->devfn);
	devnode->is_removable = dev_is_removable(&pci->dev) ||
				(bridge && bridge->is_hotplug_bridge);
	return ntmm_devnode_set_text(devnode, NTMM_HARDWARE_IDS, "%s", ids->hardware) ?:
	       ntmm_devnode_set_text(devnode, NTMM_COMPATIBLE_IDS, "%s", ids->compatible) ?:
	       ntmm_devnode_set_text(devnode, NTMM_INSTANCE_ID, "%.*s\\%s",
				     (int)strcspn(ids->hardware, "\n"), ids->hardware,
				     pci_name(pci)) ?:
	       ntmm_devnode_set_text(devnode, NTMM_LOCATION, "PCI bus %u, device %u, function %u",
				     pci->bus->number, PCI_SLOT(pci->devfn), PCI_FUNC(pci->devfn));
}

static int probe(struct pci_dev *pci, const struct pci_device_id *id)
{
	struct ntmm_pnp_service *service =
		container_of(pci->dev.driver, struct ntmm_pci_driver, driver.driver)->service;
	const struct ntmm_package *package = service->package;
	const struct ntmm_package_model *model;
	struct ntmm_devnode *devnode;
	struct ids ids;

	make_ids(&ids, pci);
	model = best_model(package, ids.hardware) ?: best_model(package, ids.compatible);
	/*
	 * Linux's table cannot name a revision, so it offers devices that the INF does not.  Any
	 * other device comes by the user's new_id or driver_override.
	 */
	if (!model && (id->override_only || !pci_match_id(package->pci_ids, pci)))
		model = find_model(package, "PCI\\", strlen("PCI\\"), false);
	if (!model)
		return -ENODEV;
	devnode = ntmm_devnode_new(&ntmm_pci_bus, &pci->dev, service, model);
	if (!devnode)
		return -ENOMEM;
	return ntmm_devnode_add(devnode, describe(devnode, pci, &ids));
}

/* The function is bound, so it gets a model even if the INF has none of its IDs. */
static int probe_again(struct device *dev)
{
	return probe(to_pci_dev(dev), &(struct pci_device_id){ .override_only = true });
}

struct ntmm_bus ntmm_pci_bus = {
	"PCI", { 0xc8ebdfb0, 0xb510, 0x11d0, { 0x80, 0xe5, 0x00, 0xa0, 0xc9, 0x25, 0x42, 0xe3 } },
	PCIBus, probe_again
};

static void remove(struct pci_dev *pci)
{
	ntmm_devnode_unbind(&pci->dev);
}

static void shutdown(struct pci_dev *pci)
{
	ntmm_devnode_shut_down(&pci->dev);
}

/* Linux offers a driver only the devices that have none, and says nothing of the others. */
static void tell_of_taken(const struct pci_driver *driver, const struct ntmm_package *package)
{
	struct pci_dev *pci = NULL;
	struct ids ids;

	for_each_pci_dev(pci) {
		if (!pci_match_id(package->pci_ids, pci))
			continue;
		make_ids(&ids, pci);
		if (!best_model(package, ids.hardware) && !best_model(package, ids.compatible))
			continue;
		device_lock(&pci->dev);
		if (pci->dev.driver && pci->dev.driver != &driver->driver)
			dev_notice(&pci->dev, "it is also for %s, which gets it only if you unbind it and bind it there\n",
				   driver->name);
		device_unlock(&pci->dev);
	}
}

/* Start the PCI devices of @service, now and as they come.  Context: sleeps. */
int ntmm_pci_register(struct ntmm_pnp_service *service)
{
	const struct pci_device_id *ids = service->package->pci_ids;
	struct module *module = service->driver->module;
	struct ntmm_pci_driver *pci;
	size_t count = 0;
	int err;

	while (ids[count].vendor || ids[count].subvendor || ids[count].class_mask)
		count++;
	pci = kzalloc(struct_size(pci, ids, 2 * count + 1), GFP_KERNEL);
	if (!pci)
		return -ENOMEM;
	for (size_t i = 0; i < count; i++) {
		pci->ids[i] = ids[i];
		pci->ids[i].override_only = true;
		pci->ids[count + i] = ids[i];
	}
	pci->service = service;
	pci->driver.name = module_name(module);
	pci->driver.id_table = pci->ids;
	pci->driver.probe = probe;
	pci->driver.remove = remove;
	pci->driver.shutdown = shutdown;
	pci->driver.driver.pm = &ntmm_power_operations;
	/* An asynchronous probe may not load a filter's module. */
	pci->driver.driver.probe_type = PROBE_FORCE_SYNCHRONOUS;
	err = __pci_register_driver(&pci->driver, module, module_name(module));
	if (err) {
		kfree(pci);
		return err;
	}
	service->pci_driver = pci;
	tell_of_taken(&pci->driver, service->package);
	return 0;
}

/* Unbind the PCI devices of @service.  Context: sleeps. */
void ntmm_pci_unregister(struct ntmm_pnp_service *service)
{
	pci_unregister_driver(&service->pci_driver->driver);
	kfree(service->pci_driver);
}
