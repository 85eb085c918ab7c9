/* SPDX-License-Identifier: GPL-2.0 */
/* A devnode: one device of one driver, from Linux's probe() to IRP_MN_REMOVE_DEVICE. */
#ifndef NTMM_NT_PNP_DEVNODE_H
#define NTMM_NT_PNP_DEVNODE_H

#include <linux/llist.h>

#include "include/ntmm/package.h"
#include "nt/cm/cm.h"
#include "nt/io/io.h"
#include "nt/ps/ps.h"
#include "pci_function.h"

/* A loaded driver that has an INF.  It outlasts the stacks of its devices, but not their PDOs. */
struct ntmm_pnp_service {
	struct ntmm_driver *driver;
	const struct ntmm_package *package;
	char *const *settings;		/* the module's "registry" parameter */
	unsigned int setting_count;
	struct ntmm_pci_driver *pci_driver;	/* or NULL */
	struct list_head root_devices;
};

/* What is the same for all PDOs of a bus. */
struct ntmm_bus {
	const char *enumerator;
	GUID type;
	INTERFACE_TYPE legacy_type;
	/* Start a new devnode for a device that is bound already, and is locked. */
	int (*probe)(struct device *dev);
	struct ntmm_driver *driver;
};

enum ntmm_devnode_state {
	NTMM_IS_ADDED,			/* it has not been started yet */
	NTMM_IS_STARTED,
	NTMM_IS_STOPPED,			/* it is about to be started with other resources */
	NTMM_IS_SURPRISE_REMOVED,		/* the removal waits for the last file */
	NTMM_IS_REMOVED,
	NTMM_IS_SHUT_DOWN,
};

/* A device's properties that are text. */
enum ntmm_text {
	NTMM_INSTANCE_ID,
	NTMM_HARDWARE_IDS,
	NTMM_COMPATIBLE_IDS,
	NTMM_DESCRIPTION,
	NTMM_MANUFACTURER,
	NTMM_FRIENDLY_NAME,
	NTMM_CLASS,
	NTMM_CLASS_GUID,
	NTMM_SERVICE,
	NTMM_ENUMERATOR,
	NTMM_LOCATION,
	NTMM_PDO_NAME,
	NTMM_DRIVER_KEY,
	NTMM_TEXTS
};

/* A device's lists of resources.  The first is of requirements, and the others of assignments. */
enum ntmm_list {
	NTMM_REQUIRED,
	NTMM_BOOT_RAW,
	NTMM_BOOT_TRANSLATED,
	NTMM_RAW,
	NTMM_TRANSLATED,
	NTMM_LISTS
};

struct ntmm_bar {
	u64 bus_address, address, length;
	u8 index;
	bool is_port, is_prefetchable;
};

/* One driver of a stack. */
struct ntmm_layer {
	struct ntmm_driver *driver;	/* with a reference */
	struct module *module;		/* the pin on a filter's module, or NULL */
	struct ntmm_device *device;	/* what its AddDevice has attached, with a reference */
};

/* How often a device has been found again at its driver's wish, since a time in jiffies. */
struct ntmm_renewals {
	unsigned long since;
	unsigned int count;
};

enum ntmm_visibility { NTMM_NOT_YET_SHOWN, NTMM_SHOWN, NTMM_HIDDEN, NTMM_FORGOTTEN };

/*
 * The devnode and its PDO are one object, so a driver's reference to the PDO keeps all of this.
 * Members with no lock named are set before the first AddDevice, and then stay as they are.
 */
struct ntmm_devnode {
	struct ntmm_pdo pdo;
	const struct ntmm_bus *bus;
	struct device *dev;		/* the PCI function or the root device, with a reference */
	struct ntmm_function function;
	int number;			/* unique among the devnodes that exist */
	char *text[NTMM_TEXTS];		/* NULL where a property is not set */
	ULONG bus_number, address;	/* as Windows' properties have them */
	bool is_removable;
	struct ntmm_bar bars[PCI_STD_NUM_BARS];
	unsigned int bar_count;
	struct ntmm_key *instance_key, *hardware_key, *software_key;	/* with references */

	/* This lock is held across every IRP that changes the device's state, and covers these. */
	struct mutex lock;
	struct task_struct *holder;
	enum ntmm_devnode_state state;
	struct ntmm_pnp_service *service;	/* NULL once the device is removed */
	const struct ntmm_package_model *model;	/* likewise */
	struct ntmm_layer *layers;	/* from the bottom up */
	unsigned int layer_count;
	struct device *entry;		/* in /sys/class/ntmm_device, while Linux has it bound */
	POWER_ACTION power_action;	/* why the machine's power state is changing, if it is */
	bool has_agreed;		/* to a sleep, and has been told nothing since */

	/* Changing these takes both that lock and ntmm_devnodes_lock. */
	struct list_head node;		/* in ntmm_devnodes, until the device is removed */
	struct ntmm_vectors *vectors;
	struct { void *data; size_t bytes; } lists[NTMM_LISTS];

	enum ntmm_visibility interfaces;	/* under changes_lock, in interface.c */
	struct list_head power_requests;	/* under requests_lock, in power.c */
	unsigned int unsent_waits;		/* for a wake; likewise */
	struct ntmm_renewals renewals;		/* under Linux's lock of the device */

	/* Each of these works holds a reference while it is queued. */
	struct work_struct removal, renewal, state_check, pdo_work;
	struct llist_head pdo_irps;	/* those that have reached the PDO at a raised IRQL */
};

extern struct mutex ntmm_devnodes_lock;
extern struct list_head ntmm_devnodes;
/* For power IRPs and notifications.  It keeps running while the machine goes to sleep. */
extern struct workqueue_struct *ntmm_pnp_workqueue;
/* For removals and changes of state, which have to wait while the machine sleeps. */
extern struct workqueue_struct *ntmm_state_workqueue;

struct ntmm_devnode *ntmm_devnode_new(const struct ntmm_bus *bus, struct device *dev,
				      struct ntmm_pnp_service *service,
				      const struct ntmm_package_model *model);
__printf(3, 4) int ntmm_devnode_set_text(struct ntmm_devnode *devnode, enum ntmm_text which,
					 const char *format, ...);
struct ntmm_devnode *ntmm_devnode_find(const void *pdo);
struct ntmm_devnode *ntmm_devnode_expect(const struct ntmm_call *call, const void *pdo);
void ntmm_devnode_lock(struct ntmm_devnode *devnode, struct ntmm_role *role);
void ntmm_devnode_unlock(struct ntmm_devnode *devnode, const struct ntmm_role *role);
void ntmm_devnode_queue(struct ntmm_devnode *devnode, struct workqueue_struct *queue,
			struct work_struct *work);

static inline struct ntmm_devnode *ntmm_devnode_of(struct ntmm_pdo *pdo)
{
	return pdo ? container_of(pdo, struct ntmm_devnode, pdo) : NULL;
}

static inline struct ntmm_devnode *ntmm_devnode_get(struct ntmm_devnode *devnode)
{
	ntmm_object_get(&devnode->pdo.device.header);
	return devnode;
}

static inline void ntmm_devnode_put(struct ntmm_devnode *devnode)
{
	ntmm_object_put(&devnode->pdo.device.header);
}

static __always_inline bool ntmm_is_pci(const struct ntmm_devnode *devnode)
{
	return IS_ENABLED(CONFIG_PCI) && devnode->function.pci;
}

static inline bool ntmm_text_is_list(enum ntmm_text which)
{
	return which == NTMM_HARDWARE_IDS || which == NTMM_COMPATIBLE_IDS;
}

static inline bool ntmm_same_guid(const GUID *a, const GUID *b)
{
	return !memcmp(a, b, sizeof(*a));
}

#endif
