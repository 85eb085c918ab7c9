// SPDX-License-Identifier: GPL-2.0
/* The locks that can be shared, and rundown protection. */
#include "threads.h"

#define ROUNDS 2000

static struct {
	ERESOURCE resource;
	EX_PUSH_LOCK push;
	EX_SPIN_LOCK spin;
	KGUARDED_MUTEX mutex;
	EX_RUNDOWN_REF rundown;
	long pairs[4][2];
	atomic_t torn;
	bool got;
} shared;

/* A writer leaves the pair unequal for a while, which nobody else may see. */
static void visit(long pair[2], bool write, bool may_sleep)
{
	long first = READ_ONCE(pair[0]);

	if (write)
		WRITE_ONCE(pair[0], first + 1);
	if (may_sleep)
		schedule();
	if (READ_ONCE(pair[1]) != first)
		atomic_inc(&shared.torn);
	if (write)
		WRITE_ONCE(pair[1], first + 1);
}

static void contend(void *unused)
{
	for (int i = 0; i < ROUNDS; i++) {
		bool write = i % 4 == 0;
		KIRQL irql;

		KeEnterCriticalRegion();
		(write ? ExAcquireResourceExclusiveLite :
			 ExAcquireResourceSharedLite)(&shared.resource, TRUE);
		visit(shared.pairs[0], write, true);
		ExReleaseResourceLite(&shared.resource);
		(write ? ExAcquirePushLockExclusive : ExAcquirePushLockShared)(&shared.push);
		visit(shared.pairs[1], write, true);
		(write ? ExReleasePushLockExclusive : ExReleasePushLockShared)(&shared.push);
		KeLeaveCriticalRegion();
		irql = (write ? ExAcquireSpinLockExclusive : ExAcquireSpinLockShared)(&shared.spin);
		visit(shared.pairs[2], write, false);
		(write ? ExReleaseSpinLockExclusive : ExReleaseSpinLockShared)(&shared.spin, irql);
		KeAcquireGuardedMutex(&shared.mutex);
		visit(shared.pairs[3], write, true);
		KeReleaseGuardedMutex(&shared.mutex);
	}
}

static void writers_are_alone(struct kunit *test)
{
	struct task_struct *threads[3];

	memset(&shared, 0, sizeof(shared));
	EXPECT_OK(test, ExInitializeResourceLite(&shared.resource));
	ExInitializePushLock(&shared.push);
	KeInitializeGuardedMutex(&shared.mutex);
	for (int i = 0; i < 3; i++)
		threads[i] = spawn_thread(test, contend, NULL);
	for (int i = 0; i < 3; i++)
		join_thread(test, threads[i]);
	KUNIT_EXPECT_EQ(test, atomic_read(&shared.torn), 0);
	for (int i = 0; i < ARRAY_SIZE(shared.pairs); i++)
		KUNIT_EXPECT_EQ(test, shared.pairs[i][1], 3 * ROUNDS / 4);
	EXPECT_OK(test, ExDeleteResourceLite(&shared.resource));
}

static void try_to_share(void *starving)
{
	shared.got = (starving ? ExAcquireSharedStarveExclusive :
				 ExAcquireResourceSharedLite)(&shared.resource, FALSE);
	if (shared.got)
		ExReleaseResourceLite(&shared.resource);
}

static bool another_can_share(struct kunit *test, bool starving)
{
	join_thread(test, spawn_thread(test, try_to_share, starving ? test : NULL));
	return shared.got;
}

static void write_once(void *unused)
{
	ExEnterCriticalRegionAndAcquireResourceExclusive(&shared.resource);
	ExReleaseResourceAndLeaveCriticalRegion(&shared.resource);
}

static void a_resource_is_recursive_and_fair_to_writers(struct kunit *test)
{
	struct task_struct *writer;

	ExInitializeResourceLite(&shared.resource);
	KUNIT_EXPECT_TRUE(test, ExAcquireResourceExclusiveLite(&shared.resource, TRUE));
	KUNIT_EXPECT_TRUE(test, ExAcquireResourceSharedLite(&shared.resource, FALSE));
	KUNIT_EXPECT_EQ(test, ExIsResourceAcquiredSharedLite(&shared.resource), 2);
	ExReleaseResourceLite(&shared.resource);
	KUNIT_EXPECT_FALSE(test, another_can_share(test, true));
	ExConvertExclusiveToSharedLite(&shared.resource);
	KUNIT_EXPECT_TRUE(test, another_can_share(test, false));

	writer = spawn_thread(test, write_once, NULL);
	EVENTUALLY(test, ExGetExclusiveWaiterCount(&shared.resource) == 1);
	KUNIT_EXPECT_FALSE(test, another_can_share(test, false));
	KUNIT_EXPECT_TRUE(test, another_can_share(test, true));
	KUNIT_EXPECT_TRUE(test, ExAcquireResourceSharedLite(&shared.resource, FALSE));
	ExReleaseResourceLite(&shared.resource);
	ExReleaseResourceLite(&shared.resource);
	join_thread(test, writer);

	ExReleaseResourceLite(&shared.resource);
	expect_report(test, "ExReleaseResourceLite", "does not own", "0xE3");
	ExDeleteResourceLite(&shared.resource);
}

static void run_down(void *unused)
{
	ExWaitForRundownProtectionRelease(&shared.rundown);
}

static bool protection_is_given(void)
{
	bool given = ExAcquireRundownProtection(&shared.rundown);

	if (given)
		ExReleaseRundownProtection(&shared.rundown);
	return given;
}

static void rundown_waits_for_its_holders_and_takes_no_more(struct kunit *test)
{
	struct task_struct *thread;

	ExInitializeRundownProtection(&shared.rundown);
	KUNIT_EXPECT_TRUE(test, ExAcquireRundownProtectionEx(&shared.rundown, 2));
	thread = spawn_thread(test, run_down, NULL);
	EVENTUALLY(test, !protection_is_given());
	ExReleaseRundownProtection(&shared.rundown);
	KUNIT_EXPECT_EQ(test, wait_for(thread_of(thread), 10), STATUS_TIMEOUT);
	ExReleaseRundownProtection(&shared.rundown);
	join_thread(test, thread);
	ExReInitializeRundownProtection(&shared.rundown);
	KUNIT_EXPECT_TRUE(test, protection_is_given());
}

static void regions_nest_and_the_try_forms_do_not_wait(struct kunit *test)
{
	KSPIN_LOCK lock = 0;
	KIRQL irql;
	bool got;

	KeEnterCriticalRegion();
	KUNIT_EXPECT_TRUE(test, KeAreApcsDisabled() && !KeAreAllApcsDisabled());
	KeEnterGuardedRegion();
	KUNIT_EXPECT_TRUE(test, KeAreAllApcsDisabled());
	KeLeaveGuardedRegion();
	KeLeaveCriticalRegion();
	KUNIT_EXPECT_FALSE(test, KeAreApcsDisabled());
	KeLeaveCriticalRegion();
	expect_report(test, "KeLeaveCriticalRegion", "no such region", "0xC4/0x3E");

	KeInitializeGuardedMutex(&shared.mutex);
	KUNIT_EXPECT_TRUE(test, KeTryToAcquireGuardedMutex(&shared.mutex));
	KUNIT_EXPECT_FALSE(test, KeTryToAcquireGuardedMutex(&shared.mutex));
	KeReleaseGuardedMutex(&shared.mutex);
	KeAcquireSpinLock(&lock, &irql);
	got = KeTestSpinLock(&lock) || KeTryToAcquireSpinLockAtDpcLevel(&lock);
	KeReleaseSpinLock(&lock, irql);
	KUNIT_EXPECT_TRUE(test, !got && KeTestSpinLock(&lock));
	KUNIT_EXPECT_EQ(test, KeGetCurrentIrql(), PASSIVE_LEVEL);
}

static void read_once(void *unused)
{
	/* The thread has started in a region, which would hide the one that is entered here. */
	KeLeaveCriticalRegion();
	ExEnterCriticalRegionAndAcquireResourceShared(&shared.resource);
	shared.got = KeAreApcsDisabled() && !ExIsResourceAcquiredExclusiveLite(&shared.resource);
	ExReleaseResourceAndLeaveCriticalRegion(&shared.resource);
}

static void release_for(void *thread)
{
	ExReleaseResourceForThreadLite(&shared.resource, (ERESOURCE_THREAD)thread);
}

static void another_thread_can_release_a_resource_for_its_owner(struct kunit *test)
{
	struct task_struct *reader;

	shared.got = false;
	ExInitializeResourceLite(&shared.resource);
	ExAcquireResourceExclusiveLite(&shared.resource, TRUE);
	KUNIT_EXPECT_TRUE(test, ExIsResourceAcquiredExclusiveLite(&shared.resource));
	reader = spawn_thread(test, read_once, NULL);
	EVENTUALLY(test, ExGetSharedWaiterCount(&shared.resource) == 1);
	KUNIT_EXPECT_EQ(test, ExDeleteResourceLite(&shared.resource), STATUS_INVALID_PARAMETER);
	expect_report(test, "ExDeleteResourceLite", "has waiters", "0xC4/0xD1");
	join_thread(test, spawn_thread(test, release_for, (void *)ExGetCurrentResourceThread()));
	join_thread(test, reader);
	KUNIT_EXPECT_TRUE(test, shared.got);
	KUNIT_EXPECT_FALSE(test, ExIsResourceAcquiredExclusiveLite(&shared.resource));
	ExDeleteResourceLite(&shared.resource);
	KUNIT_EXPECT_FALSE(test, ExAcquireResourceSharedLite(&shared.resource, TRUE));
	expect_report(test, "ExAcquireResourceSharedLite", "not initialised", "0xC4/0xD1");
}

static void a_reader_can_let_a_waiting_writer_go_first(struct kunit *test)
{
	struct task_struct *writer;

	ExInitializeResourceLite(&shared.resource);
	KUNIT_EXPECT_TRUE(test, ExAcquireSharedWaitForExclusive(&shared.resource, FALSE));
	ExAcquireResourceExclusiveLite(&shared.resource, TRUE);
	expect_report(test, "ExAcquireResourceExclusiveLite", "wait for itself", "0xC4/0x1000");
	writer = spawn_thread(test, write_once, NULL);
	EVENTUALLY(test, ExGetExclusiveWaiterCount(&shared.resource) == 1);
	/* Unlike the other routines, this one does not let even an owner pass the writer. */
	KUNIT_EXPECT_FALSE(test, ExAcquireSharedWaitForExclusive(&shared.resource, FALSE));
	ExReleaseResourceLite(&shared.resource);
	join_thread(test, writer);

	ExAcquireResourceExclusiveLite(&shared.resource, TRUE);
	EXPECT_OK(test, ExReinitializeResourceLite(&shared.resource));
	KUNIT_EXPECT_TRUE(test, another_can_share(test, false));
	ExDeleteResourceLite(&shared.resource);
}

static void protection_is_released_in_bulk_and_refused_once_completed(struct kunit *test)
{
	ExInitializeRundownProtection(&shared.rundown);
	ExAcquireRundownProtectionEx(&shared.rundown, 3);
	ExReleaseRundownProtectionEx(&shared.rundown, 4);
	expect_report(test, "ExReleaseRundownProtectionEx", "not held", "0x18");
	ExReleaseRundownProtectionEx(&shared.rundown, 3);
	join_thread(test, spawn_thread(test, run_down, NULL));
	ExRundownCompleted(&shared.rundown);
	KUNIT_EXPECT_FALSE(test, protection_is_given());
	ExWaitForRundownProtectionRelease(&shared.rundown);
}

static void contend_without_raising(void *unused)
{
	for (int i = 0; i < ROUNDS; i++) {
		bool write = i % 4 == 0;
		KIRQL irql = KeRaiseIrqlToDpcLevel();

		(write ? ExAcquireSpinLockExclusiveAtDpcLevel :
			 ExAcquireSpinLockSharedAtDpcLevel)(&shared.spin);
		visit(shared.pairs[0], write, false);
		(write ? ExReleaseSpinLockExclusiveFromDpcLevel :
			 ExReleaseSpinLockSharedFromDpcLevel)(&shared.spin);
		if (KeGetCurrentIrql() != DISPATCH_LEVEL)
			atomic_inc(&shared.torn);
		KeLowerIrql(irql);

		KeEnterCriticalRegion();
		ExAcquireFastMutexUnsafe(&shared.mutex);
		visit(shared.pairs[1], write, true);
		if (KeGetCurrentIrql() != PASSIVE_LEVEL)
			atomic_inc(&shared.torn);
		ExReleaseFastMutexUnsafe(&shared.mutex);
		KeLeaveCriticalRegion();
	}
}

static void the_forms_that_keep_the_irql_exclude_too(struct kunit *test)
{
	struct task_struct *threads[3];

	memset(&shared, 0, sizeof(shared));
	ExInitializeFastMutex(&shared.mutex);
	for (int i = 0; i < 3; i++)
		threads[i] = spawn_thread(test, contend_without_raising, NULL);
	for (int i = 0; i < 3; i++)
		join_thread(test, threads[i]);
	KUNIT_EXPECT_EQ(test, atomic_read(&shared.torn), 0);
	KUNIT_EXPECT_EQ(test, shared.pairs[0][1], 3 * ROUNDS / 4);
	KUNIT_EXPECT_EQ(test, shared.pairs[1][1], 3 * ROUNDS / 4);
}

static void a_lock_that_is_not_held_cannot_be_released(struct kunit *test)
{
	memset(&shared, 0, sizeof(shared));
	ExInitializeFastMutex(&shared.mutex);
	ExReleaseFastMutexUnsafe(&shared.mutex);
	expect_report(test, "ExReleaseFastMutexUnsafe", "not held", "0xC4/0x34");
	ExReleasePushLockShared(&shared.push);
	expect_report(test, "ExReleasePushLockShared", "not held", "0xE3");
	ExReleaseSpinLockExclusive(&shared.spin, PASSIVE_LEVEL);
	expect_report(test, "ExReleaseSpinLockExclusive", "not held", "0x10");
}

static void interlocked_sums_give_the_old_value_and_carry(struct kunit *test)
{
	LARGE_INTEGER large = PA(U32_MAX);
	KSPIN_LOCK lock = 0;
	ULONG small = 40;

	KUNIT_EXPECT_EQ(test, ExInterlockedAddUlong(&small, 2, &lock), 40);
	KUNIT_EXPECT_EQ(test, small, 42);
	KUNIT_EXPECT_EQ(test, ExInterlockedAddLargeInteger(&large, PA(1), &lock).QuadPart, U32_MAX);
	ExInterlockedAddLargeStatistic(&large, U32_MAX);
	KUNIT_EXPECT_EQ(test, large.QuadPart, GIB(8) - 1);
	KUNIT_EXPECT_TRUE(test, KeTestSpinLock(&lock));
}

static void share_until_set(void *event)
{
	ExAcquireResourceSharedLite(&shared.resource, TRUE);
	wait_for(event, PATIENCE_MS);
	ExReleaseResourceLite(&shared.resource);
}

static void converting_admits_the_readers_behind_a_writer_too(struct kunit *test)
{
	void *threads[3];
	KEVENT done;

	KeInitializeEvent(&done, NotificationEvent, FALSE);
	ExInitializeResourceLite(&shared.resource);
	ExAcquireResourceExclusiveLite(&shared.resource, TRUE);
	threads[0] = spawn_thread(test, share_until_set, &done);
	EVENTUALLY(test, ExGetSharedWaiterCount(&shared.resource) == 1);
	threads[1] = spawn_thread(test, write_once, NULL);
	EVENTUALLY(test, ExGetExclusiveWaiterCount(&shared.resource) == 1);
	threads[2] = spawn_thread(test, share_until_set, &done);
	EVENTUALLY(test, ExGetSharedWaiterCount(&shared.resource) == 2);

	ExConvertExclusiveToSharedLite(&shared.resource);
	KUNIT_EXPECT_EQ(test, ExGetSharedWaiterCount(&shared.resource), 0);
	KUNIT_EXPECT_EQ(test, ExGetExclusiveWaiterCount(&shared.resource), 1);
	KeSetEvent(&done, 0, FALSE);
	ExReleaseResourceLite(&shared.resource);
	for (int i = 0; i < 3; i++)
		join_thread(test, threads[i]);
	EXPECT_OK(test, ExDeleteResourceLite(&shared.resource));
}

static void leave_first_region(void *unused)
{
	shared.got = KeAreApcsDisabled() && !KeAreAllApcsDisabled();
	KeLeaveCriticalRegion();
	shared.got &= !KeAreApcsDisabled();
}

static void a_mutex_and_a_system_thread_imply_a_critical_region(struct kunit *test)
{
	KMUTEX mutex;

	KeInitializeMutex(&mutex, 0);
	for (int i = 0; i < 2; i++)
		EXPECT_OK(test, wait_for(&mutex, 0));
	for (int i = 0; i < 2; i++) {
		KUNIT_EXPECT_TRUE(test, KeAreApcsDisabled() && !KeAreAllApcsDisabled());
		KUNIT_EXPECT_PTR_EQ(test, mutex.OwnerThread, KeGetCurrentThread());
		KeReleaseMutex(&mutex, FALSE);
	}
	KUNIT_EXPECT_FALSE(test, KeAreApcsDisabled());
	join_thread(test, spawn_thread(test, leave_first_region, NULL));
	KUNIT_EXPECT_TRUE(test, shared.got);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(writers_are_alone),
	KUNIT_CASE(a_resource_is_recursive_and_fair_to_writers),
	KUNIT_CASE(rundown_waits_for_its_holders_and_takes_no_more),
	KUNIT_CASE(regions_nest_and_the_try_forms_do_not_wait),
	KUNIT_CASE(another_thread_can_release_a_resource_for_its_owner),
	KUNIT_CASE(a_reader_can_let_a_waiting_writer_go_first),
	KUNIT_CASE(protection_is_released_in_bulk_and_refused_once_completed),
	KUNIT_CASE(the_forms_that_keep_the_irql_exclude_too),
	KUNIT_CASE(a_lock_that_is_not_held_cannot_be_released),
	KUNIT_CASE(interlocked_sums_give_the_old_value_and_carry),
	KUNIT_CASE(converting_admits_the_readers_behind_a_writer_too),
	KUNIT_CASE(a_mutex_and_a_system_thread_imply_a_critical_region),
	{}
};

SUITE("locks", cases);
