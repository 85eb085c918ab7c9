/* SPDX-License-Identifier: GPL-2.0 */
/* Device objects. */
#ifndef NTMM_NT_IO_DEVICE_H
#define NTMM_NT_IO_DEVICE_H

#include "driver.h"

struct ntmm_device {
	struct ntmm_object header;
	DEVICE_OBJECT object;
	struct ntmm_driver *driver;	/* or NULL for one that stands for a Linux device */
	struct device *dev;
	void *extension;
	size_t extension_bytes;
	struct ntmm_device *lower;	/* what it is attached to, which it uses */
	struct module *lower_module;
	struct list_head shutdown;	/* among those that have asked for IRP_MJ_SHUTDOWN */
	bool kernel_only, deleted;
};

static inline struct ntmm_device *ntmm_device_of(struct ntmm_object *header)
{
	return header ? container_of(header, struct ntmm_device, header) : NULL;
}

/* It covers the drivers' lists of devices, the devices' stacks, and ntmm_driver.module. */
extern spinlock_t ntmm_devices_lock;

struct ntmm_device *ntmm_device_new(bool may_sleep);
struct ntmm_device *ntmm_device_find(const void *address);
struct ntmm_device *ntmm_device_expect(const struct ntmm_call *call, const void *address);
bool ntmm_device_pin(struct ntmm_device *device, unsigned long user, struct module **module);

#endif
