// SPDX-License-Identifier: GPL-2.0
/*
 * A process's waits for events.  A thread that polls an eventfd looks at it only once it has woken,
 * and so misses a set that was undone or taken meanwhile.  Here it waits in the dispatcher, as a
 * driver's thread does.  It asks through a file of its own, so that no device stays open for it.
 */
#include <linux/anon_inodes.h>

#include "include/user/ntmm_ioctl.h"
#include "nt/base/base.h"
#include "nt/ke/ke.h"
#include "nt/ps/ps.h"
#include "event.h"
#include "eventfd.h"
#include "waiter.h"

/* This is too large for the stack. */
struct process_wait {
	struct ntmm_waiting asked;
	struct ntmm_object *events[NTMM_MOST_WAITED];
	KWAIT_BLOCK blocks[NTMM_MOST_WAITED];
};

static bool is_repeated(const struct process_wait *own, unsigned int index)
{
	for (unsigned int i = 0; i < index; i++)
		if (own->events[i] == own->events[index])
			return true;
	return false;
}

/* The events that were found are in @own, for the caller to put, also after an error. */
static int find_events(struct process_wait *own)
{
	for (unsigned int i = 0; i < own->asked.count; i++) {
		struct ntmm_object *event;
		NTSTATUS status =
			ntmm_event_of_process((HANDLE)(long)own->asked.handles[i], false, &event);

		if (status)
			return status == STATUS_OBJECT_TYPE_MISMATCH ? -EOPNOTSUPP :
								       ntmm_errno_of(status);
		own->events[i] = event;
		own->blocks[i].Object = event->signal;
		if ((own->asked.flags & NTMM_WAIT_ALL) && is_repeated(own, i))
			return -EINVAL;
	}
	return 0;
}

static long wait_for_events(struct process_wait *own)
{
	struct ntmm_wait wait = {
		.blocks = own->blocks,
		.count = own->asked.count,
		.all = own->asked.flags & NTMM_WAIT_ALL,
		.last_alerts = own->asked.flags & NTMM_WAIT_LAST_ALERTS,
		.mode = UserMode,
		.alertable = true,
	};
	NTSTATUS status;

	if (own->asked.milliseconds == NTMM_WAIT_FOR_EVER)
		wait.deadline = KTIME_MAX;
	else if (own->asked.milliseconds)
		wait.deadline = ktime_add_ms(ktime_get(), own->asked.milliseconds);
	status = ntmm_wait(&wait);
	if (status == STATUS_TIMEOUT)
		return -ETIMEDOUT;
	return status == STATUS_USER_APC ? -EINTR : status - STATUS_WAIT_0;
}

static long waiter_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	struct process_wait *own;
	long result;

	if (command != NTMM_WAIT)
		return -ENOTTY;
	own = kzalloc(sizeof(*own), GFP_KERNEL_ACCOUNT);
	if (!own)
		return -ENOMEM;
	/* A request that is complete already has to have set its event, even for a mere test. */
	ntmm_apcs_deliver(&ntmm_current_process()->apcs);
	if (copy_from_user(&own->asked, (void __user *)argument, sizeof(own->asked)))
		result = -EFAULT;
	else if (!own->asked.count || own->asked.count > NTMM_MOST_WAITED ||
		 (own->asked.flags & ~(NTMM_WAIT_ALL | NTMM_WAIT_LAST_ALERTS)))
		result = -EINVAL;
	else
		result = find_events(own) ?: wait_for_events(own);
	for (unsigned int i = 0; i < NTMM_MOST_WAITED && own->events[i]; i++)
		ntmm_object_put(own->events[i]);
	kfree(own);
	/* A driver may have completed a request before it set the event. */
	ntmm_apcs_deliver(&ntmm_current_process()->apcs);
	return result;
}

static const struct file_operations waiter_operations = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = waiter_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

/* NTMM_NEW_WAITER: returns a new descriptor that takes NTMM_WAIT, or an error.  Context: sleeps. */
long ntmm_waiter_new(void)
{
	return anon_inode_getfd("[ntmm_waiter]", &waiter_operations, NULL, O_RDONLY | O_CLOEXEC);
}

/* Lets the nodes of events give out waiters too, as the module loads.  Returns 0. */
int ntmm_waiters_init(void)
{
	ntmm_event_node_waiter = ntmm_waiter_new;
	return 0;
}
