// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Locks, and the methods with which a driver takes them. */
#include "lock.h"

void wdf_lock_init(struct wdf_lock *lock, bool sleeps)
{
	lock->sleeps = sleeps;
	lock->level = DISPATCH_LEVEL;
	KeInitializeSpinLock(&lock->spin);
	KeInitializeEvent(&lock->event, SynchronizationEvent, TRUE);
}

/* Take a lock that sleeps, or return STATUS_TIMEOUT.  @timeout is as for Windows' waits. */
NTSTATUS wdf_lock_wait(struct wdf_lock *lock, PLONGLONG timeout)
{
	NTSTATUS status = KeWaitForSingleObject(&lock->event, Executive, KernelMode, FALSE,
						(PLARGE_INTEGER)timeout);

	if (status)
		return status;
	/* A DPC that polls the lock has no thread of its own to keep in a region. */
	lock->old_level = KeGetCurrentIrql();
	if (lock->old_level < DISPATCH_LEVEL)
		KeEnterCriticalRegion();
	WRITE_ONCE(lock->holder, current);
	return STATUS_SUCCESS;
}

void wdf_lock_take(struct wdf_lock *lock)
{
	KIRQL old_level;

	if (lock->sleeps) {
		wdf_lock_wait(lock, NULL);
		return;
	}
	old_level = KfRaiseIrql(lock->level);
	KeAcquireSpinLockAtDpcLevel(&lock->spin);
	lock->old_level = old_level;
	WRITE_ONCE(lock->holder, current);
}

void wdf_lock_give(struct wdf_lock *lock)
{
	KIRQL old_level = lock->old_level;

	WRITE_ONCE(lock->holder, NULL);
	if (!lock->sleeps) {
		KeReleaseSpinLock(&lock->spin, old_level);
		return;
	}
	KeSetEvent(&lock->event, IO_NO_INCREMENT, FALSE);
	if (old_level < DISPATCH_LEVEL)
		KeLeaveCriticalRegion();
}

static bool would_deadlock(const struct wdf_call *call, struct wdf_lock *lock)
{
	if (likely(!wdf_lock_is_mine(lock) && READ_ONCE(lock->in_isr) != current))
		return false;
	wdf_misuse(call, VIOLATION_LOCK_HELD, "the caller has the lock already");
	return true;
}

/* As wdf_lock_take(), for a driver, which may be wrong.  Returns false after a report. */
bool wdf_lock_take_for(const struct wdf_call *call, struct wdf_lock *lock)
{
	if (lock->sleeps && KeGetCurrentIrql() > APC_LEVEL) {
		wdf_misuse(call, VIOLATION_IRQL, "this lock is for PASSIVE_LEVEL");
		return false;
	}
	if (would_deadlock(call, lock))
		return false;
	wdf_lock_take(lock);
	return true;
}

/* Windows lets another thread release a lock that sleeps. */
void wdf_lock_give_for(const struct wdf_call *call, struct wdf_lock *lock)
{
	if (likely(wdf_lock_is_mine(lock))) {
		wdf_lock_give(lock);
	} else if (lock->sleeps && READ_ONCE(lock->holder)) {
		lock->old_level = DISPATCH_LEVEL;
		wdf_lock_give(lock);
	} else {
		wdf_misuse(call, VIOLATION_LOCK, "the caller does not have the lock");
	}
}

/*
 * Find the lock that AutomaticSerialization means for @object, whose callback is @passive or not.
 * *@lock stays NULL if the parent has no scope.
 */
NTSTATUS wdf_lock_of_parent(const struct wdf_call *call, struct wdf_object *object, bool passive,
			    struct wdf_lock **lock)
{
	struct wdf_object *parent = object->parent;

	if (!parent->lock || parent->scope == WdfSynchronizationScopeNone)
		return STATUS_SUCCESS;
	if (parent->lock->sleeps != passive)
		return wdf_refuse(call, STATUS_WDF_INCOMPATIBLE_EXECUTION_LEVEL,
				  "AutomaticSerialization needs a parent at %s",
				  passive ? "PASSIVE_LEVEL" : "DISPATCH_LEVEL");
	*lock = parent->lock;
	return STATUS_SUCCESS;
}

static struct wdf_lock *scope_lock(const struct wdf_call *call, WDFOBJECT handle)
{
	struct wdf_object *object = wdf_expect_any(call, handle);

	if (object && !object->lock)
		wdf_misuse(call, VIOLATION_LOCK, "a %s has no lock", object->class->name);
	return object ? object->lock : NULL;
}

void WdfObjectAcquireLock(WDFOBJECT Object)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_lock *lock = scope_lock(call, Object);

	if (lock)
		wdf_lock_take_for(call, lock);
}

void WdfObjectReleaseLock(WDFOBJECT Object)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_lock *lock = scope_lock(call, Object);

	if (lock)
		wdf_lock_give_for(call, lock);
}

const struct wdf_class wdf_spin_lock_class = {
	.name = "WDFSPINLOCK",
	.size = sizeof(struct wdf_spin_lock),
};

NTSTATUS WdfSpinLockCreate(PWDF_OBJECT_ATTRIBUTES SpinLockAttributes, WDFSPINLOCK *SpinLock)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_spin_lock *spin;
	NTSTATUS status;

	if (!wdf_given(call, SpinLock))
		return STATUS_INVALID_PARAMETER;
	*SpinLock = NULL;
	spin = wdf_new(call, spin_lock, SpinLockAttributes, NULL, &status);
	if (!spin)
		return status;
	wdf_lock_init(&spin->lock, false);
	return wdf_object_publish(&spin->object, SpinLock);
}

void WdfSpinLockAcquire(WDFSPINLOCK SpinLock)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_spin_lock *spin = wdf_expect(call, SpinLock, spin_lock);

	if (spin)
		wdf_lock_take_for(call, &spin->lock);
}

void WdfSpinLockRelease(WDFSPINLOCK SpinLock)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_spin_lock *spin = wdf_expect(call, SpinLock, spin_lock);

	if (spin)
		wdf_lock_give_for(call, &spin->lock);
}

const struct wdf_class wdf_wait_lock_class = {
	.name = "WDFWAITLOCK",
	.size = sizeof(struct wdf_wait_lock),
};

NTSTATUS WdfWaitLockCreate(PWDF_OBJECT_ATTRIBUTES LockAttributes, WDFWAITLOCK *Lock)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_wait_lock *wait;
	NTSTATUS status;

	if (!wdf_given(call, Lock))
		return STATUS_INVALID_PARAMETER;
	*Lock = NULL;
	wait = wdf_new(call, wait_lock, LockAttributes, NULL, &status);
	if (!wait)
		return status;
	wdf_lock_init(&wait->lock, true);
	return wdf_object_publish(&wait->object, Lock);
}

NTSTATUS WdfWaitLockAcquire(WDFWAITLOCK Lock, PLONGLONG Timeout)
{
	const struct wdf_call *call = WDF_CALL(Timeout && !*Timeout ? DISPATCH_LEVEL : APC_LEVEL);
	struct wdf_wait_lock *wait = wdf_expect(call, Lock, wait_lock);

	/* A caller that has the lock already may be waiting for another thread to release it. */
	return wait ? wdf_lock_wait(&wait->lock, Timeout) : STATUS_INVALID_PARAMETER;
}

void WdfWaitLockRelease(WDFWAITLOCK Lock)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_wait_lock *wait = wdf_expect(call, Lock, wait_lock);

	if (wait)
		wdf_lock_give_for(call, &wait->lock);
}
