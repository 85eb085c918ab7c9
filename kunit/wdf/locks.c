// SPDX-License-Identifier: GPL-2.0
/* KMDF's spin locks and wait locks, and the locks of devices and queues. */
#include "rig.h"

static void a_spin_lock_keeps_the_old_level(struct kunit *test)
{
	WDFSPINLOCK outer, inner;

	rig_load();
	ASSERT_OK(test, WdfSpinLockCreate(NULL, &outer));
	ASSERT_OK(test, WdfSpinLockCreate(NULL, &inner));
	WdfSpinLockAcquire(outer);
	WdfSpinLockAcquire(inner);
	WdfSpinLockRelease(inner);
	KUNIT_EXPECT_EQ(test, KeGetCurrentIrql(), DISPATCH_LEVEL);
	EXPECT_VIOLATION(test, "0x02", WdfSpinLockAcquire, outer);
	EXPECT_VIOLATION(test, "0x0B", WdfSpinLockRelease, inner);
	WdfSpinLockRelease(outer);
	KUNIT_EXPECT_EQ(test, KeGetCurrentIrql(), PASSIVE_LEVEL);
}

static void contend(void *lock)
{
	LONGLONG timeout = 0;

	rig_note("poll:%x", WdfWaitLockAcquire(lock, &timeout));
	timeout = WDF_REL_TIMEOUT_IN_MS(1);
	rig_note("wait:%x", WdfWaitLockAcquire(lock, &timeout));
	rig_note("got:%x", WdfWaitLockAcquire(lock, NULL));
	WdfWaitLockRelease(lock);
}

static void a_wait_lock_excludes_others(struct kunit *test)
{
	struct task_struct *other;
	WDFWAITLOCK lock;

	rig_load();
	ASSERT_OK(test, WdfWaitLockCreate(NULL, &lock));
	EXPECT_OK(test, WdfWaitLockAcquire(lock, NULL));
	KUNIT_EXPECT_TRUE(test, KeAreApcsDisabled() && KeGetCurrentIrql() == PASSIVE_LEVEL);
	other = spawn_thread(test, contend, lock);
	EVENTUALLY(test, rig_has_noted("wait"));
	rig_note("release");
	WdfWaitLockRelease(lock);
	KUNIT_EXPECT_FALSE(test, KeAreApcsDisabled());
	join_thread(test, other);
	EXPECT_TRACE(test, "poll:102 wait:102 release got:0");
	EXPECT_VIOLATION(test, "0x0B", WdfWaitLockRelease, lock);
}

static void at_dispatch_level_a_wait_lock_can_only_be_polled(struct kunit *test)
{
	LONGLONG timeout = 0;
	WDFWAITLOCK lock;
	KIRQL irql;

	rig_load();
	ASSERT_OK(test, WdfWaitLockCreate(NULL, &lock));
	KeRaiseIrql(DISPATCH_LEVEL, &irql);
	EXPECT_VIOLATION(test, "0x0E", WdfWaitLockAcquire, lock, NULL);
	EXPECT_OK(test, WdfWaitLockAcquire(lock, &timeout));
	EXPECT_STATUS(test, WdfWaitLockAcquire(lock, &timeout), STATUS_TIMEOUT);
	WdfWaitLockRelease(lock);
	KeLowerIrql(irql);
	KUNIT_EXPECT_FALSE(test, KeAreApcsDisabled());
}

static const struct scope {
	const char *name;
	WDF_SYNCHRONIZATION_SCOPE scope;
	WDF_EXECUTION_LEVEL level;
} scopes[] = {
	{ "none, dispatch", WdfSynchronizationScopeNone, WdfExecutionLevelInheritFromParent },
	{ "none, passive", WdfSynchronizationScopeNone, WdfExecutionLevelPassive },
	{ "device, dispatch", WdfSynchronizationScopeDevice, WdfExecutionLevelDispatch },
	{ "device, passive", WdfSynchronizationScopeDevice, WdfExecutionLevelPassive },
	{ "queue, dispatch", WdfSynchronizationScopeQueue, WdfExecutionLevelDispatch },
	{ "queue, passive", WdfSynchronizationScopeQueue, WdfExecutionLevelPassive },
};

TABLE(scopes);

static void queues_share_a_lock_only_in_the_devices_scope(struct kunit *test)
{
	const struct scope *row = test->param_value;
	KIRQL irql = row->level == WdfExecutionLevelPassive ? PASSIVE_LEVEL : DISPATCH_LEVEL;
	WDF_IO_QUEUE_CONFIG config;
	WDFQUEUE one, other;

	rig.device_attributes.SynchronizationScope = row->scope;
	rig.device_attributes.ExecutionLevel = row->level;
	WDF_IO_QUEUE_CONFIG_INIT(&config, WdfIoQueueDispatchManual);
	ASSERT_OK(test, WdfIoQueueCreate(rig_start(), &config, NULL, &one));
	ASSERT_OK(test, WdfIoQueueCreate(rig.device, &config, NULL, &other));
	WdfObjectAcquireLock(rig.device);
	KUNIT_EXPECT_EQ(test, KeGetCurrentIrql(), irql);
	WdfObjectReleaseLock(rig.device);

	WdfObjectAcquireLock(one);
	KUNIT_EXPECT_EQ(test, KeGetCurrentIrql(), irql);
	if (row->scope == WdfSynchronizationScopeDevice) {
		EXPECT_VIOLATION(test, "0x02", WdfObjectAcquireLock, other);
		EXPECT_VIOLATION(test, "0x02", WdfObjectAcquireLock, rig.device);
	} else {
		WdfObjectAcquireLock(other);
		WdfObjectReleaseLock(other);
	}
	WdfObjectReleaseLock(one);
	KUNIT_EXPECT_EQ(test, KeGetCurrentIrql(), PASSIVE_LEVEL);
	EXPECT_VIOLATION(test, "0x0B", WdfObjectAcquireLock, rig_object(one, "no lock"));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_spin_lock_keeps_the_old_level),
	KUNIT_CASE(a_wait_lock_excludes_others),
	KUNIT_CASE(at_dispatch_level_a_wait_lock_can_only_be_polled),
	KUNIT_CASE_PARAM(queues_share_a_lock_only_in_the_devices_scope, scopes_gen_params),
	{}
};

RIG_SUITE("wdf_locks", cases);
