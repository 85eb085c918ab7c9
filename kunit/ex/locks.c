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
	KUNIT_EXPECT_EQ(test, wait_for(thread, 10), STATUS_TIMEOUT);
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

static struct kunit_case cases[] = {
	KUNIT_CASE(writers_are_alone),
	KUNIT_CASE(a_resource_is_recursive_and_fair_to_writers),
	KUNIT_CASE(rundown_waits_for_its_holders_and_takes_no_more),
	KUNIT_CASE(regions_nest_and_the_try_forms_do_not_wait),
	{}
};

SUITE("locks", cases);
