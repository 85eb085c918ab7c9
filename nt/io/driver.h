/* SPDX-License-Identifier: GPL-2.0 */
/* Driver objects. */
#ifndef NTMM_NT_IO_DRIVER_H
#define NTMM_NT_IO_DRIVER_H

#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "names.h"

/*
 * A DRIVER_OBJECT and what the I/O manager knows about it.  Its loader and each of its devices hold
 * a reference. ntmm_devices_lock covers module, attachments, started, closed and the object's list
 * of devices.
 */
struct ntmm_driver {
	struct ntmm_object header;
	DRIVER_OBJECT object;
	DRIVER_EXTENSION extension;
	struct ntmm_driver_names names;
	struct ntmm_object *key;	/* its key in the registry, which the loader owns */
	struct ntmm_pnp_service *service;	/* if it has an INF; the loader owns this too */
	struct module *module;		/* NULL once the driver has stopped */
	/* KMDF's, or NULL.  include/ntmm/framework.h says when they are called. */
	PDRIVER_UNLOAD on_stop;
	void (*before_cut_off)(PDEVICE_OBJECT device);
	struct llist_head extensions;
	struct ntmm_way way;		/* into its dispatch routines, from outside its module */
	unsigned long text, text_bytes;	/* its module's code */
	unsigned int attachments;	/* the pins on its module of devices that are attached */
	bool started;			/* DriverEntry has succeeded */
	bool closed;			/* it is stopping, and only its own module may call it */
};

/*
 * The driver that has @object, or NULL if a driver has made that object up.  It reads nothing
 * outside @object.
 */
static inline struct ntmm_driver *ntmm_driver_of(PDRIVER_OBJECT object)
{
	struct ntmm_driver *driver = container_of(object, struct ntmm_driver, object);

	return object->DriverExtension == &driver->extension ? driver : NULL;
}

struct ntmm_driver *ntmm_driver_create(struct module *module, const char *name,
				       PDRIVER_INITIALIZE entry);
void ntmm_driver_delete(struct ntmm_driver *driver);
bool ntmm_driver_handles(const DRIVER_OBJECT *driver, UCHAR major);

#endif
