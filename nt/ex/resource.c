// SPDX-License-Identifier: GPL-2.0
/*
 * Executive resources.  Linux's rw_semaphore would not do: it neither recurses nor knows its
 * readers, and only the thread that took it may release it.  Waiters are served in order.
 */
#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ke/ke.h"

/* A thread that holds a resource, and how many times it has acquired it. */
struct owner {
	struct list_head node;
	ERESOURCE_THREAD thread;
	ULONG count;
};

/* What a driver's ERESOURCE holds, under resources_lock.  It is all zero when not initialised. */
struct resource_state {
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
	KEVENT granted;
};

/*
 * STARVING_WRITERS shares a resource ahead of waiting writers.  AFTER_WRITERS lets them go first
 * even if the thread shares the resource already.
 */
enum manner { EXCLUSIVE, SHARED, STARVING_WRITERS, AFTER_WRITERS };

/* The lock is outside the resources, because a thread may free a resource as soon as it owns it. */
static DEFINE_SPINLOCK(resources_lock);

static struct resource_state *state_of(PERESOURCE resource)
{
	return (struct resource_state *)resource;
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

/* Grants the resource to waiters in their order, up to the first that has to go on waiting. */
static void serve(struct resource_state *state)
{
	struct waiter *waiter, *next;

	lockdep_assert_held(&resources_lock);
	list_for_each_entry_safe(waiter, next, &state->waiters, node) {
		if (!fits(state, waiter->exclusive))
			break;
		admit(state, waiter->owner, waiter->exclusive);
		list_del(&waiter->node);
		ntmm_signal(&waiter->granted.Header);
	}
}

/*
 * Returns 0 if the caller now holds the resource, -EAGAIN if it has to wait, -EDEADLK if it would
 * wait for itself, and -ENOMEM if a struct owner is needed and *@spare is NULL.  If the spare is
 * used, *@spare becomes NULL.
 */
static int try_acquire(struct resource_state *state, enum manner manner, struct owner **spare)
{
	struct owner *owner = owner_in(state, ExGetCurrentResourceThread());
	bool writers = count_waiters(state, true);

	lockdep_assert_held(&resources_lock);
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
	*owner = (struct owner){ .thread = ExGetCurrentResourceThread(), .count = 1 };
	admit(state, owner, manner == EXCLUSIVE);
	return 0;
}

static bool acquire(const struct ntmm_call *call, PERESOURCE resource, enum manner manner,
		    bool wait)
{
	struct waiter waiter = { .exclusive = manner == EXCLUSIVE };
	struct resource_state *state = state_of(resource);
	int err;

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL_RESOURCE))
		return false;
	/*
	 * A struct owner is allocated outside the lock, so try again after that.  The loop ends
	 * locked.
	 */
	for (;;) {
		spin_lock_irq(&resources_lock);
		err = state->owners.next ? try_acquire(state, manner, &waiter.owner) : -EINVAL;
		if (waiter.owner || !(err == -ENOMEM || (err == -EAGAIN && wait)))
			break;
		spin_unlock_irq(&resources_lock);
		waiter.owner = kmalloc(sizeof(*waiter.owner), GFP_KERNEL | __GFP_NOFAIL);
	}
	if (err == -EAGAIN && wait) {
		*waiter.owner =
			(struct owner){ .thread = ExGetCurrentResourceThread(), .count = 1 };
		KeInitializeEvent(&waiter.granted, NotificationEvent, FALSE);
		list_add_tail(&waiter.node, &state->waiters);
		spin_unlock_irq(&resources_lock);
		ntmm_wait_for(&waiter.granted.Header, KTIME_MAX);
		return true;
	}
	spin_unlock_irq(&resources_lock);
	kfree(waiter.owner);
	if (err == -EINVAL)
		ntmm_misuse(call, BUGCHECK_BAD_RESOURCE, "the resource is not initialised");
	else if (err == -EDEADLK && wait)
		ntmm_misuse(call, BUGCHECK_SELF_DEADLOCK,
			    "the thread shares it, and would wait for itself");
	return !err;
}

NTSTATUS ExInitializeResourceLite(PERESOURCE Resource)
{
	*Resource = (ERESOURCE){};
	INIT_LIST_HEAD(&state_of(Resource)->owners);
	INIT_LIST_HEAD(&state_of(Resource)->waiters);
	return STATUS_SUCCESS;
}

NTSTATUS ExDeleteResourceLite(PERESOURCE Resource)
{
	struct resource_state *state = state_of(Resource);
	struct ntmm_call call = NTMM_CALL();
	struct owner *owner, *next;
	unsigned long flags;
	bool idle;

	spin_lock_irqsave(&resources_lock, flags);
	idle = state->owners.next && list_empty(&state->waiters);
	if (idle) {
		list_for_each_entry_safe(owner, next, &state->owners, node)
			if (owner != &state->first)
				kfree(owner);
		*Resource = (ERESOURCE){};
	}
	spin_unlock_irqrestore(&resources_lock, flags);
	if (!idle)
		ntmm_misuse(&call, BUGCHECK_BAD_RESOURCE,
			    "the resource has waiters, or is not initialised");
	return idle ? STATUS_SUCCESS : STATUS_INVALID_PARAMETER;
}

NTSTATUS ExReinitializeResourceLite(PERESOURCE Resource)
{
	return ExDeleteResourceLite(Resource) ?: ExInitializeResourceLite(Resource);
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
	struct resource_state *state = state_of(resource);
	struct owner *owner = NULL;
	unsigned long flags;

	spin_lock_irqsave(&resources_lock, flags);
	if (state->owners.next)
		owner = owner_in(state, thread);
	if (owner && !--owner->count) {
		list_del(&owner->node);
		if (owner != &state->first)
			kfree(owner);
		serve(state);
	}
	spin_unlock_irqrestore(&resources_lock, flags);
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

void ExConvertExclusiveToSharedLite(PERESOURCE Resource)
{
	unsigned long flags;

	spin_lock_irqsave(&resources_lock, flags);
	state_of(Resource)->exclusive = false;
	serve(state_of(Resource));
	spin_unlock_irqrestore(&resources_lock, flags);
}

/* As on Windows, the count includes the caller's exclusive acquisitions. */
ULONG ExIsResourceAcquiredSharedLite(PERESOURCE Resource)
{
	struct owner *owner;
	unsigned long flags;
	ULONG count;

	spin_lock_irqsave(&resources_lock, flags);
	owner = owner_in(state_of(Resource), ExGetCurrentResourceThread());
	count = owner ? owner->count : 0;
	spin_unlock_irqrestore(&resources_lock, flags);
	return count;
}

BOOLEAN ExIsResourceAcquiredExclusiveLite(PERESOURCE Resource)
{
	return ExIsResourceAcquiredSharedLite(Resource) && state_of(Resource)->exclusive;
}

static ULONG waiters_of(PERESOURCE resource, bool exclusive)
{
	unsigned long flags;
	ULONG count;

	spin_lock_irqsave(&resources_lock, flags);
	count = count_waiters(state_of(resource), exclusive);
	spin_unlock_irqrestore(&resources_lock, flags);
	return count;
}

ULONG ExGetExclusiveWaiterCount(PERESOURCE Resource)
{
	return waiters_of(Resource, true);
}

ULONG ExGetSharedWaiterCount(PERESOURCE Resource)
{
	return waiters_of(Resource, false);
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
