// SPDX-License-Identifier: GPL-2.0
/*
 * Executive resources.  Linux's rw_semaphore would not do: it neither recurses nor knows its
 * readers, and only the thread that took it may release it.  Waiters are served in order.
 */
#include <linux/hash.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ke/ke.h"

/* A thread that holds a resource, and how many times it has acquired it. */
struct owner {
	struct list_head node;
	ERESOURCE_THREAD thread;
	ULONG count;
};

#define RESOURCE_MARK 0x6e746d6d72657300UL

/* What a driver's ERESOURCE holds, under the lock that lock_of() gives. */
struct resource_state {
	unsigned long mark;		/* zeroes, garbage and a copy of a resource all lack it */
	struct list_head owners, waiters;
	bool exclusive;
	struct owner first;		/* saves an allocation; unused while its count is 0 */
};

static_assert(sizeof(struct resource_state) <= sizeof(ERESOURCE));

/*
 * A waiting thread, on its own stack.  It brings its @owner, so that a release need not allocate.
 */
struct waiter {
	struct list_head node;
	struct owner *owner;
	bool exclusive;
	DISPATCHER_HEADER granted;
};

/*
 * STARVING_WRITERS shares a resource ahead of waiting writers.  AFTER_WRITERS lets them go first
 * even if the thread shares the resource already.
 */
enum manner { EXCLUSIVE, SHARED, STARVING_WRITERS, AFTER_WRITERS };

#define LOCK_BITS 6

/* The locks are outside the resources, because a thread may free one as soon as it owns it. */
static struct {
	spinlock_t lock;		/* covers each resource whose address leads here */
} ____cacheline_aligned_in_smp resource_locks[BIT(LOCK_BITS)] = {
	[0 ... BIT(LOCK_BITS) - 1] = { __SPIN_LOCK_UNLOCKED(resource_locks) }
};

static spinlock_t *lock_of(const struct resource_state *state)
{
	return &resource_locks[hash_ptr(state, LOCK_BITS)].lock;
}

static unsigned long mark_for(const struct resource_state *state)
{
	return (unsigned long)state ^ RESOURCE_MARK;
}

static bool is_marked(const struct resource_state *state)
{
	return (unsigned long)state >= PAGE_SIZE && READ_ONCE(state->mark) == mark_for(state);
}

/*
 * Locks @resource and returns its state, or returns NULL after a report.  The first look makes a
 * wild pointer fault without the lock, and the second notices a deletion.
 */
static struct resource_state *lock(const struct ntmm_call *call, PERESOURCE resource,
				   unsigned long *flags)
{
	struct resource_state *state = (struct resource_state *)resource;

	if (likely(is_marked(state))) {
		spin_lock_irqsave(lock_of(state), *flags);
		if (likely(is_marked(state))) {
			/* sparse cannot follow a lock that is held or not by the result. */
			__release(lock_of(state));
			return state;
		}
		spin_unlock_irqrestore(lock_of(state), *flags);
	}
	ntmm_misuse(call, BUGCHECK_BAD_RESOURCE, "the resource is not initialised");
	return NULL;
}

static void unlock(struct resource_state *state, unsigned long flags)
{
	__acquire(lock_of(state));
	spin_unlock_irqrestore(lock_of(state), flags);
}

static struct owner *owner_in(struct resource_state *state, ERESOURCE_THREAD thread)
{
	struct owner *owner;

	list_for_each_entry(owner, &state->owners, node)
		if (owner->thread == thread)
			return owner;
	return NULL;
}

static ULONG count_waiters(struct resource_state *state, bool exclusive)
{
	struct waiter *waiter;
	ULONG count = 0;

	list_for_each_entry(waiter, &state->waiters, node)
		count += waiter->exclusive == exclusive;
	return count;
}

static bool fits(struct resource_state *state, bool exclusive)
{
	return list_empty(&state->owners) || (!exclusive && !state->exclusive);
}

static void admit(struct resource_state *state, struct owner *owner, bool exclusive)
{
	list_add(&owner->node, &state->owners);
	state->exclusive = exclusive;
}

static void grant(struct resource_state *state, struct waiter *waiter)
{
	admit(state, waiter->owner, waiter->exclusive);
	list_del(&waiter->node);
	ntmm_signal(&waiter->granted);
}

/* Grants the resource to waiters in their order, up to the first that has to go on waiting. */
static void serve(struct resource_state *state)
{
	struct waiter *waiter, *next;

	lockdep_assert_held(lock_of(state));
	list_for_each_entry_safe(waiter, next, &state->waiters, node) {
		if (!fits(state, waiter->exclusive))
			break;
		grant(state, waiter);
	}
}

/*
 * Returns 0 if the caller now holds the resource, -EAGAIN if it has to wait, -EDEADLK if it would
 * wait for itself, and -ENOMEM if a struct owner is needed and *@spare is NULL.  If the spare is
 * used, *@spare becomes NULL.
 */
static int try_acquire(struct resource_state *state, ERESOURCE_THREAD thread, enum manner manner,
		       struct owner **spare)
{
	struct owner *owner = owner_in(state, thread);
	bool writers = count_waiters(state, true);

	lockdep_assert_held(lock_of(state));
	if (owner && !state->exclusive && manner == EXCLUSIVE)
		return -EDEADLK;
	if (owner && (state->exclusive || manner != AFTER_WRITERS || !writers)) {
		owner->count++;
		return 0;
	}
	if (!fits(state, manner == EXCLUSIVE) || (writers && manner != STARVING_WRITERS))
		return -EAGAIN;
	if (!state->first.count)
		owner = &state->first;
	else
		swap(owner, *spare);
	if (!owner)
		return -ENOMEM;
	*owner = (struct owner){ .thread = thread, .count = 1 };
	admit(state, owner, manner == EXCLUSIVE);
	return 0;
}

static bool acquire(const struct ntmm_call *call, PERESOURCE resource, enum manner manner,
		    bool wait)
{
	struct waiter waiter = { .exclusive = manner == EXCLUSIVE };
	struct resource_state *state;
	ERESOURCE_THREAD thread;
	unsigned long flags;
	int err;

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL_RESOURCE))
		return false;
	if (wait)
		ntmm_preemption_point_in_wait();
	else
		ntmm_preemption_point();
	thread = ExGetCurrentResourceThread();
	/*
	 * A struct owner is allocated outside the lock, so try again after that.  The loop ends
	 * locked.
	 */
	for (;;) {
		state = lock(call, resource, &flags);
		if (!state) {
			kfree(waiter.owner);
			return false;
		}
		err = try_acquire(state, thread, manner, &waiter.owner);
		if (waiter.owner || !(err == -ENOMEM || (err == -EAGAIN && wait)))
			break;
		unlock(state, flags);
		waiter.owner = kmalloc(sizeof(*waiter.owner), GFP_KERNEL | __GFP_NOFAIL);
	}
	if (err == -EAGAIN && wait) {
		*waiter.owner = (struct owner){ .thread = thread, .count = 1 };
		ntmm_header_init(&waiter.granted, NotificationEvent, 0);
		list_add_tail(&waiter.node, &state->waiters);
		unlock(state, flags);
		ntmm_wait_for(&waiter.granted, KTIME_MAX);
		return true;
	}
	unlock(state, flags);
	kfree(waiter.owner);
	if (err == -EDEADLK && wait)
		ntmm_misuse(call, BUGCHECK_SELF_DEADLOCK,
			    "the thread shares it, and would wait for itself");
	return !err;
}

NTSTATUS ExInitializeResourceLite(PERESOURCE Resource)
{
	struct resource_state *state = (struct resource_state *)Resource;
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_given(&call, "Resource", Resource))
		return STATUS_INVALID_PARAMETER;
	*Resource = (ERESOURCE){};
	INIT_LIST_HEAD(&state->owners);
	INIT_LIST_HEAD(&state->waiters);
	state->mark = mark_for(state);
	return STATUS_SUCCESS;
}

static NTSTATUS delete(const struct ntmm_call *call, PERESOURCE resource)
{
	unsigned long flags;
	struct resource_state *state = lock(call, resource, &flags);
	struct owner *owner, *next;
	bool idle;

	if (!state)
		return STATUS_INVALID_PARAMETER;
	idle = list_empty(&state->waiters);
	if (idle) {
		list_for_each_entry_safe(owner, next, &state->owners, node)
			if (owner != &state->first)
				kfree(owner);
		*resource = (ERESOURCE){};
	}
	unlock(state, flags);
	if (!idle)
		ntmm_misuse(call, BUGCHECK_BAD_RESOURCE, "the resource has waiters");
	return idle ? STATUS_SUCCESS : STATUS_INVALID_PARAMETER;
}

NTSTATUS ExDeleteResourceLite(PERESOURCE Resource)
{
	struct ntmm_call call = NTMM_CALL();

	return delete(&call, Resource);
}

NTSTATUS ExReinitializeResourceLite(PERESOURCE Resource)
{
	struct ntmm_call call = NTMM_CALL();

	return delete(&call, Resource) ?: ExInitializeResourceLite(Resource);
}

BOOLEAN ExAcquireResourceExclusiveLite(PERESOURCE Resource, BOOLEAN Wait)
{
	struct ntmm_call call = NTMM_CALL();

	return acquire(&call, Resource, EXCLUSIVE, Wait);
}

BOOLEAN ExAcquireResourceSharedLite(PERESOURCE Resource, BOOLEAN Wait)
{
	struct ntmm_call call = NTMM_CALL();

	return acquire(&call, Resource, SHARED, Wait);
}

BOOLEAN ExAcquireSharedStarveExclusive(PERESOURCE Resource, BOOLEAN Wait)
{
	struct ntmm_call call = NTMM_CALL();

	return acquire(&call, Resource, STARVING_WRITERS, Wait);
}

BOOLEAN ExAcquireSharedWaitForExclusive(PERESOURCE Resource, BOOLEAN Wait)
{
	struct ntmm_call call = NTMM_CALL();

	return acquire(&call, Resource, AFTER_WRITERS, Wait);
}

static void release(const struct ntmm_call *call, PERESOURCE resource, ERESOURCE_THREAD thread)
{
	unsigned long flags;
	struct resource_state *state = lock(call, resource, &flags);
	struct owner *owner;

	if (!state)
		return;
	owner = owner_in(state, thread);
	if (owner && !--owner->count) {
		list_del(&owner->node);
		if (owner != &state->first)
			kfree(owner);
		serve(state);
	}
	unlock(state, flags);
	if (!owner)
		ntmm_misuse(call, BUGCHECK_NOT_OWNER, "the thread does not own the resource");
}

void ExReleaseResourceLite(PERESOURCE Resource)
{
	struct ntmm_call call = NTMM_CALL();

	release(&call, Resource, ExGetCurrentResourceThread());
}

void ExReleaseResourceForThreadLite(PERESOURCE Resource, ERESOURCE_THREAD Thread)
{
	struct ntmm_call call = NTMM_CALL();

	release(&call, Resource, Thread);
}

/* Every thread that waits to share the resource gets it, even one that came after a writer. */
void ExConvertExclusiveToSharedLite(PERESOURCE Resource)
{
	struct ntmm_call call = NTMM_CALL();
	struct resource_state *state;
	struct waiter *waiter, *next;
	unsigned long flags;

	state = lock(&call, Resource, &flags);
	if (!state)
		return;
	if (state->exclusive) {
		state->exclusive = false;
		list_for_each_entry_safe(waiter, next, &state->waiters, node)
			if (!waiter->exclusive)
				grant(state, waiter);
	}
	unlock(state, flags);
}

/* Returns how often the caller holds @resource.  With @exclusive, sharing it does not count. */
static ULONG times_held(const struct ntmm_call *call, PERESOURCE resource, bool exclusive)
{
	ERESOURCE_THREAD thread = ExGetCurrentResourceThread();
	unsigned long flags;
	struct resource_state *state = lock(call, resource, &flags);
	struct owner *owner;
	ULONG count;

	if (!state)
		return 0;
	owner = owner_in(state, thread);
	count = owner && (state->exclusive || !exclusive) ? owner->count : 0;
	unlock(state, flags);
	return count;
}

/* As on Windows, the count includes the caller's exclusive acquisitions. */
ULONG ExIsResourceAcquiredSharedLite(PERESOURCE Resource)
{
	struct ntmm_call call = NTMM_CALL();

	return times_held(&call, Resource, false);
}

BOOLEAN ExIsResourceAcquiredExclusiveLite(PERESOURCE Resource)
{
	struct ntmm_call call = NTMM_CALL();

	return !!times_held(&call, Resource, true);
}

static ULONG waiters_of(const struct ntmm_call *call, PERESOURCE resource, bool exclusive)
{
	unsigned long flags;
	struct resource_state *state = lock(call, resource, &flags);
	ULONG count;

	if (!state)
		return 0;
	count = count_waiters(state, exclusive);
	unlock(state, flags);
	ntmm_preemption_point();
	return count;
}

ULONG ExGetExclusiveWaiterCount(PERESOURCE Resource)
{
	struct ntmm_call call = NTMM_CALL();

	return waiters_of(&call, Resource, true);
}

ULONG ExGetSharedWaiterCount(PERESOURCE Resource)
{
	struct ntmm_call call = NTMM_CALL();

	return waiters_of(&call, Resource, false);
}

/* The result of this routine and of its shared form is reserved for Windows' own use. */
PVOID ExEnterCriticalRegionAndAcquireResourceExclusive(PERESOURCE Resource)
{
	struct ntmm_call call = NTMM_CALL();

	KeEnterCriticalRegion();
	acquire(&call, Resource, EXCLUSIVE, true);
	return NULL;
}

PVOID ExEnterCriticalRegionAndAcquireResourceShared(PERESOURCE Resource)
{
	struct ntmm_call call = NTMM_CALL();

	KeEnterCriticalRegion();
	acquire(&call, Resource, SHARED, true);
	return NULL;
}

void ExReleaseResourceAndLeaveCriticalRegion(PERESOURCE Resource)
{
	struct ntmm_call call = NTMM_CALL();

	release(&call, Resource, ExGetCurrentResourceThread());
	KeLeaveCriticalRegion();
}
