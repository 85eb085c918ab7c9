/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The lock behind a WDFSPINLOCK, a WDFWAITLOCK, a synchronization scope and an interrupt. */
#ifndef WDF_LOCK_H
#define WDF_LOCK_H

#include <linux/sched.h>

#include "object.h"

struct wdf_lock {
	bool sleeps;			/* it is @event and not @spin */
	KIRQL level;			/* at which @spin is held */
	KIRQL old_level;		/* of its holder */
	struct task_struct *holder;
	struct task_struct *in_isr;	/* what an ISR has interrupted, which holds @spin too */
	KSPIN_LOCK spin;
	KEVENT event;
};

struct wdf_spin_lock {
	struct wdf_object object;
	struct wdf_lock lock;
};

struct wdf_wait_lock {
	struct wdf_object object;
	struct wdf_lock lock;
};

extern const struct wdf_class wdf_spin_lock_class, wdf_wait_lock_class;

void wdf_lock_init(struct wdf_lock *lock, bool sleeps);
NTSTATUS wdf_lock_wait(struct wdf_lock *lock, PLONGLONG timeout);
void wdf_lock_take(struct wdf_lock *lock);
void wdf_lock_give(struct wdf_lock *lock);
bool wdf_lock_take_for(const struct wdf_call *call, struct wdf_lock *lock);
void wdf_lock_give_for(const struct wdf_call *call, struct wdf_lock *lock);
NTSTATUS wdf_lock_of_parent(const struct wdf_call *call, struct wdf_object *object, bool passive,
			    struct wdf_lock **lock);

/* For a lock that sleeps, this is true in a DPC that has interrupted the holder too. */
static inline bool wdf_lock_is_mine(const struct wdf_lock *lock)
{
	return READ_ONCE(lock->holder) == current;
}

/* These surround a callback, whose @lock is NULL if it is not serialized. */
static inline void wdf_scope_enter(struct wdf_lock *lock)
{
	if (lock)
		wdf_lock_take(lock);
}

static inline void wdf_scope_leave(struct wdf_lock *lock)
{
	if (lock)
		wdf_lock_give(lock);
}

#endif
