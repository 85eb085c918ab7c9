/* SPDX-License-Identifier: GPL-2.0 */
/* Driver objects. */
#ifndef NTMM_NT_IO_DRIVER_H
#define NTMM_NT_IO_DRIVER_H

#include "nt/ob/ob.h"
#include "names.h"

struct ntmm_driver {
	struct ntmm_object header;
	DRIVER_OBJECT object;
	DRIVER_EXTENSION extension;
	struct ntmm_driver_names names;
	struct ntmm_object *key;
	struct module *module;		/* NULL once it has stopped; under ntmm_devices_lock */
	struct llist_head extensions;
	bool started;
};

struct ntmm_driver *ntmm_driver_create(struct module *module, const char *name,
				       PDRIVER_INITIALIZE entry);
void ntmm_driver_delete(struct ntmm_driver *driver);
bool ntmm_driver_handles(const DRIVER_OBJECT *driver, UCHAR major);

#endif
