/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What a driver's INF says, as the tables that the build generates beside its start-up code.  This
 * is plain C for the kernel's compiler.  Built drivers depend on these layouts, so a structure only
 * ever grows at its end, together with NTMM_PACKAGE_VERSION.
 *
 * All text is UTF-8.  The tables have to last until ntmm_driver_unload() returns.
 */
#ifndef NTMM_PACKAGE_H
#define NTMM_PACKAGE_H

#include "driver.h"

#define NTMM_PACKAGE_VERSION 1

struct module;
struct pci_device_id;

/* One value of the registry, as it is once every AddReg and DelReg line has been applied. */
struct ntmm_package_value {
	const char *subkey;		/* "" for the key itself; backslashes part the names */
	const char *name;		/* "" for the default value; NULL only makes the subkey */
	unsigned int type;		/* REG_SZ and so on */
	unsigned int length;		/* in bytes */
	const void *data;		/* as stored: strings are UTF-16, with their nulls */
};

struct ntmm_package_key {
	const struct ntmm_package_value *values;
	unsigned int count;
};

/*
 * One ID on one line of a models section, with what the line's install section gives a device.
 * Filters are the values UpperFilters and LowerFilters of the hardware key.
 */
struct ntmm_package_model {
	/*
	 * An ID that starts with "PCI\" is matched against PCI functions.  For any other a root
	 * device is created when the driver loads.
	 */
	const char *id;
	const char *description, *manufacturer;
	struct ntmm_package_key hardware, software;
	/* The key above the hardware key, with the device's properties and interfaces' keys. */
	struct ntmm_package_key instance;
};

struct ntmm_package {
	unsigned int version;		/* NTMM_PACKAGE_VERSION */
	const char *service;		/* at most 55 characters of ASCII */
	struct ntmm_package_key service_key;
	const char *class_name, *class_guid;	/* the GUID is in braces; either may be NULL */
	/* The models whose function driver this is, in the INF's order.  A filter has none. */
	const struct ntmm_package_model *models;
	unsigned int model_count;
	/*
	 * What MODULE_DEVICE_TABLE() has, or NULL if there is no PCI model.  Every driver_data is
	 * 0.  It may match more than the models do, as it cannot name a revision.
	 */
	const struct pci_device_id *pci_ids;
};

/* As ntmm_driver_load(), and then start the driver's devices.  ntmm_driver_unload() undoes both. */
PDRIVER_OBJECT ntmm_package_load(struct module *module, const struct ntmm_package *package,
				 PDRIVER_INITIALIZE entry, char *const *settings,
				 unsigned int count);

#endif
