/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A function that runs later at PASSIVE_LEVEL, and that can be waited for.  Unlike Linux's work it
 * runs in the System process, and may run twice at once if it is queued again after it has begun.
 */
#ifndef WDF_WORK_H
#define WDF_WORK_H

#include "object.h"

/* All but @function are under work_lock. */
struct wdf_work {
	WORK_QUEUE_ITEM item;
	void (*function)(struct wdf_work *work);
	struct list_head runs;
	bool queued, closed;
};

void wdf_work_init(struct wdf_work *work, void (*function)(struct wdf_work *work));
bool wdf_work_queue(struct wdf_work *work);
bool wdf_work_is_current(struct wdf_work *work);
void wdf_work_flush(struct wdf_work *work);
void wdf_work_close(struct wdf_work *work);

#endif
