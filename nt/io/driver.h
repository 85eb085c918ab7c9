/* SPDX-License-Identifier: GPL-2.0 */
/* Driver objects. */
#ifndef NTMM_NT_IO_DRIVER_H
#define NTMM_NT_IO_DRIVER_H

#include "nt/ob/ob.h"
#include "names.h"

/*
 * A DRIVER_OBJECT and what the I/O manager knows about it.  Its loader and each of its devices hold
 * a reference. ntmm_devices_lock covers module, started and the object's list of devices.
 */
struct ntmm_driver {
	struct ntmm_object header;
	DRIVER_OBJECT object;
	DRIVER_EXTENSION extension;
	struct ntmm_driver_names names;
	struct ntmm_object *key;	/* its key in the registry, which the loader owns */
	struct module *module;		/* NULL once the driver has stopped */
	struct llist_head extensions;
	bool started;			/* DriverEntry has succeeded */
};

struct ntmm_driver *ntmm_driver_create(struct module *module, const char *name,
				       PDRIVER_INITIALIZE entry);
void ntmm_driver_delete(struct ntmm_driver *driver);
bool ntmm_driver_handles(const DRIVER_OBJECT *driver, UCHAR major);

#endif
