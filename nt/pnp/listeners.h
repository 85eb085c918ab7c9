/* SPDX-License-Identifier: GPL-2.0 */
/* The drivers that have asked to hear of interfaces and of devices, and telling them. */
#ifndef NTMM_NT_PNP_LISTENERS_H
#define NTMM_NT_PNP_LISTENERS_H

#include "devnode.h"

/* One registration.  listeners_lock covers @node and @serial, and changes to @is_gone. */
struct ntmm_listener {
	struct list_head node;
	refcount_t users;		/* the list, and each task that is about to call it */
	u64 serial;			/* rises in the order of registration */
	IO_NOTIFICATION_EVENT_CATEGORY category;
	GUID class;			/* of the interfaces that it hears of */
	struct ntmm_devnode *target;	/* the device that it hears of, with a reference */
	PFILE_OBJECT file;		/* by which it has named that device; only handed back */
	PDRIVER_NOTIFICATION_CALLBACK_ROUTINE routine;
	void *context;
	struct ntmm_way way;
	struct task_struct *caller;	/* the one task that may call it now, or NULL */
	bool is_gone;
};

/* The last part of the GUIDs of the system's events. */
enum ntmm_event {
	NTMM_INTERFACE_ARRIVAL = 4,
	NTMM_INTERFACE_REMOVAL = 5,
	NTMM_QUERY_REMOVE = 6,
	NTMM_REMOVE_CANCELLED = 7,
	NTMM_REMOVE_COMPLETE = 8,
};

void ntmm_listener_add(struct ntmm_listener *listener);
void ntmm_listener_tell_existing(struct ntmm_listener *listener, WCHAR *names);
bool ntmm_listener_remove(const void *entry, bool wait);
bool ntmm_listeners_forget(const struct module *module);

void ntmm_tell_of_interface(enum ntmm_event event, const GUID *class, PCUNICODE_STRING name);
bool ntmm_tell_of_removal(struct ntmm_devnode *devnode, enum ntmm_event event);

#endif
