/* SPDX-License-Identifier: GPL-2.0 */
/* Device objects. */
#ifndef NTMM_NT_IO_DEVICE_H
#define NTMM_NT_IO_DEVICE_H

#include "driver.h"

enum ntmm_shutdown_phase {
	NTMM_SHUTDOWN_ORDINARY,
	NTMM_SHUTDOWN_LAST_CHANCE,
	NTMM_SHUTDOWN_PHASES
};

/*
 * A DEVICE_OBJECT and what the I/O manager knows about it.  The object manager's references keep it
 * alive. ntmm_devices_lock covers lower, lower_module, shutdown, timer and deleted, and the
 * object's NextDevice, AttachedDevice and ReferenceCount.  Most others are set at creation.
 */
struct ntmm_device {
	struct ntmm_object header;
	DEVICE_OBJECT object;
	struct ntmm_driver *driver;	/* NULL if the object stands for a Linux device */
	struct device *dev;		/* that Linux device or a PDO's, without a reference */
	void *extension;
	size_t extension_bytes;
	struct ntmm_device *lower;	/* the device below this one, with a reference */
	struct module *lower_module;	/* the pin on the lower device's driver, or NULL */
	/* In the lists of shutdown.c that it has registered for. */
	struct list_head shutdown[NTMM_SHUTDOWN_PHASES];
	struct _IO_TIMER *timer;	/* or NULL, until IoInitializeTimer() */
	/* This is set only for a PDO, and frees what the rest of its block holds. */
	void (*release_pdo)(struct ntmm_device *device);
	int power_states[2];		/* what PoSetPowerState() was told, by POWER_STATE_TYPE */
	/* These belong to start_io.c. */
	struct {
		bool defers, is_not_cancelable;
		atomic_t state;
		/* The arguments of a request for the next packet that has been put off. */
		bool cancelable;
		ULONG key;
	} start_io;
	bool kernel_only;		/* no process may open the device */
	bool deleted;
};

static inline struct ntmm_device *ntmm_device_of(struct ntmm_object *header)
{
	return header ? container_of(header, struct ntmm_device, header) : NULL;
}

/* This lock covers the drivers' lists of devices, the devices' stacks, and ntmm_driver.module. */
extern spinlock_t ntmm_devices_lock;

void ntmm_device_init(struct ntmm_device *device);
struct ntmm_device *ntmm_device_new(bool may_sleep);
struct ntmm_device *ntmm_device_find(const void *address);
struct ntmm_device *ntmm_device_expect(const struct ntmm_call *call, const void *address);
bool ntmm_device_pin(struct ntmm_device *device, unsigned long user, struct module **module);
bool ntmm_device_use(struct ntmm_device *device, unsigned long user, struct module **module);
void ntmm_device_unuse(struct ntmm_device *device, struct module *module);

#endif
