// SPDX-License-Identifier: GPL-2.0
/*
 * Events that a process passes in as eventfds.  The event's state is the count of the eventfd, and
 * a KEVENT mirrors it: the eventfd's wait queue tells of each change, under the lock that also
 * covers the count.
 */
#include <linux/file.h>
#include <linux/poll.h>

#include "core/base/base.h"
#include "include/user/ntmm_ioctl.h"
#include "nt/base/base.h"
#include "nt/ke/ke.h"
#include "nt/ob/ob.h"
#include "nt/ps/ps.h"
#include "event.h"
#include "eventfd.h"

#ifdef CONFIG_EVENTFD
/*
 * The event that stands for an eventfd.  It holds a reference to @context, and has @entry on the
 * eventfd's @queue.  mirrors_lock covers @node.
 */
struct mirror {
	struct ntmm_event event;
	struct rb_node node;
	struct eventfd_ctx *context;
	wait_queue_head_t *queue;
	wait_queue_entry_t entry;
	poll_table table;
};

/* Drivers compare events by their addresses, so an eventfd never has two live mirrors. */
static struct rb_root mirrors;
static DEFINE_MUTEX(mirrors_lock);

static struct mirror *mirror_of(struct ntmm_shared_event *shared)
{
	return container_of(shared, struct mirror, event.shared);
}

/* Sets the eventfd's count to 0.  The caller holds the lock of the eventfd's wait queue. */
static void drain(struct mirror *mirror)
{
	u64 count;

	eventfd_ctx_do_read(mirror->context, &count);
}

/* A write to the eventfd comes with EPOLLIN, and a read that empties it with only EPOLLOUT. */
static void follow(struct mirror *mirror, __poll_t events)
{
	DISPATCHER_HEADER *header = &mirror->event.shared.event.Header;

	if (events & EPOLLIN) {
		ntmm_signal(header);
		/* If a driver's wait has taken the event, the process must not see it too. */
		if (!READ_ONCE(header->SignalState))
			drain(mirror);
	} else if (events & EPOLLOUT) {
		WRITE_ONCE(header->SignalState, 0);
	}
}

static int changed(wait_queue_entry_t *entry, unsigned int mode, int sync, void *key)
{
	follow(container_of(entry, struct mirror, entry), key_to_poll(key));
	return 0;
}

static void set(struct ntmm_shared_event *shared)
{
	eventfd_signal(mirror_of(shared)->context);
}

static void reset(struct ntmm_shared_event *shared, bool taken)
{
	struct mirror *mirror = mirror_of(shared);
	unsigned long flags;

	spin_lock_irqsave(&mirror->queue->lock, flags);
	if (!taken)
		WRITE_ONCE(shared->event.Header.SignalState, 0);
	if (!READ_ONCE(shared->event.Header.SignalState))
		drain(mirror);
	spin_unlock_irqrestore(&mirror->queue->lock, flags);
}

static void release(struct ntmm_event *event)
{
	struct mirror *mirror = mirror_of(&event->shared);

	mutex_lock(&mirrors_lock);
	if (!RB_EMPTY_NODE(&mirror->node))
		rb_erase(&mirror->node, &mirrors);
	mutex_unlock(&mirrors_lock);
	remove_wait_queue(mirror->queue, &mirror->entry);
	eventfd_ctx_put(mirror->context);
}

/* vfs_poll() calls this function, which is how a module learns of an eventfd's wait queue. */
static void join_queue(struct file *file, wait_queue_head_t *queue, poll_table *table)
{
	struct mirror *mirror = container_of(table, struct mirror, table);

	mirror->queue = queue;
	add_wait_queue(queue, &mirror->entry);
}

static int compare(const void *context, const struct rb_node *node)
{
	const void *other = rb_entry(node, struct mirror, node)->context;

	return context < other ? -1 : context > other;
}

static bool is_before(struct rb_node *one, const struct rb_node *other)
{
	return compare(rb_entry(one, struct mirror, node)->context, other) < 0;
}

/* Returns the live mirror of @context with a reference, or NULL.  A dying one leaves the tree. */
static struct ntmm_object *find_mirror(struct eventfd_ctx *context)
{
	struct mirror *mirror =
		rb_entry_safe(rb_find(context, &mirrors, compare), struct mirror, node);

	lockdep_assert_held(&mirrors_lock);
	if (!mirror)
		return NULL;
	if (refcount_inc_not_zero(&mirror->event.object.references))
		return &mirror->event.object;
	rb_erase(&mirror->node, &mirrors);
	RB_CLEAR_NODE(&mirror->node);
	return NULL;
}

static struct ntmm_object *new_mirror(struct file *file, EVENT_TYPE type)
{
	struct mirror *mirror = kzalloc(sizeof(*mirror), GFP_KERNEL_ACCOUNT);

	lockdep_assert_held(&mirrors_lock);
	if (!mirror)
		return NULL;
	ntmm_event_init(&mirror->event, type, false);
	mirror->event.shared.set = set;
	mirror->event.shared.reset = reset;
	mirror->event.release = release;
	mirror->context = eventfd_ctx_fileget(file);
	init_waitqueue_func_entry(&mirror->entry, changed);
	init_poll_funcptr(&mirror->table, join_queue);
	vfs_poll(file, &mirror->table);

	spin_lock_irq(&mirror->queue->lock);
	follow(mirror, vfs_poll(file, NULL));
	spin_unlock_irq(&mirror->queue->lock);
	rb_add(&mirror->node, &mirrors, is_before);
	return ntmm_object_add(&mirror->event.object);
}

/* Finds or makes the mirror of @file, and returns it with a reference, or an ERR_PTR(). */
static struct ntmm_object *mirror_for(struct file *file, EVENT_TYPE type)
{
	struct eventfd_ctx *context = eventfd_ctx_fileget(file);
	struct ntmm_object *object;

	if (IS_ERR(context))
		return ERR_CAST(context);
	mutex_lock(&mirrors_lock);
	object = find_mirror(context) ?: new_mirror(file, type);
	mutex_unlock(&mirrors_lock);
	eventfd_ctx_put(context);
	return object ?: ERR_PTR(-ENOMEM);
}
#else
static struct ntmm_object *mirror_for(struct file *file, EVENT_TYPE type)
{
	return ERR_PTR(-EINVAL);
}
#endif

/* Returns whether the calling task's descriptors are those of the current process. */
static bool has_own_descriptors(void)
{
	struct ntmm_process *process = ntmm_current_process();

	return current->files && current->mm && process->mm == current->mm;
}

/*
 * Gives a reference to the event that @handle names among the calling process's file descriptors.
 * The handle comes from a process, and may have any value.  A thread that is attached to another
 * process is refused, because that process's descriptors are out of reach.  With @may_set, the
 * process must have the right to set the event.
 *
 * Context: sleeps.
 */
NTSTATUS ntmm_event_of_process(HANDLE handle, bool may_set, struct ntmm_object **object)
{
	unsigned long fd = (unsigned long)handle & ~(unsigned long)NTMM_MANUAL_RESET;
	EVENT_TYPE type = fd == (unsigned long)handle ? SynchronizationEvent : NotificationEvent;
	struct file *file;

	if (!handle || fd > INT_MAX || !has_own_descriptors())
		return STATUS_INVALID_HANDLE;
	file = fget(fd);
	if (!file)
		return STATUS_INVALID_HANDLE;
	*object = ntmm_event_of_node(file, may_set) ?: mirror_for(file, type);
	fput(file);
	if (*object == ERR_PTR(-EINVAL))
		return STATUS_OBJECT_TYPE_MISMATCH;
	return ntmm_status_of(PTR_ERR_OR_ZERO(*object));
}
