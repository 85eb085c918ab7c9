/* SPDX-License-Identifier: GPL-2.0 */
/* Events that belong to the object manager, unlike a plain KEVENT in a driver's memory. */
#ifndef NTMM_NT_EX_EVENT_H
#define NTMM_NT_EX_EVENT_H

#include "nt/ke/ke.h"
#include "nt/ob/ob.h"

/* An event object.  Drivers know it by the address of @shared.event. */
struct ntmm_event {
	struct ntmm_object object;
	struct ntmm_shared_event shared;
	void (*release)(struct ntmm_event *event);	/* or NULL */
	struct ntmm_node *node;				/* its file in /dev, or NULL */
	wait_queue_head_t pollers;			/* the processes that poll @node */
};

extern long (*ntmm_event_node_waiter)(void);

void ntmm_event_init(struct ntmm_event *event, EVENT_TYPE type, bool state);
struct ntmm_object *ntmm_event_of_node(struct file *file, bool may_set);

#endif
