/* SPDX-License-Identifier: GPL-2.0 */
/* Events that are objects. */
#ifndef NTMM_NT_EX_EVENT_H
#define NTMM_NT_EX_EVENT_H

#include "nt/ke/ke.h"
#include "nt/ob/ob.h"

struct ntmm_event {
	struct ntmm_object object;
	struct ntmm_shared_event shared;
	void (*release)(struct ntmm_event *event);	/* or NULL */
	struct ntmm_node *node;
	wait_queue_head_t pollers;			/* of that */
};

void ntmm_event_init(struct ntmm_event *event, EVENT_TYPE type, bool state);
struct ntmm_object *ntmm_event_of_node(struct file *file);

#endif
