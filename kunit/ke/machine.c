// SPDX-License-Identifier: GPL-2.0
/* The clocks and the processors, against Linux's. */
#include <linux/cpu.h>
#include <linux/timekeeping.h>

#include "threads.h"

static void the_clocks_count_in_100_ns(struct kunit *test)
{
	u64 boot = ktime_get_boottime_ns() / 100, awake = ktime_get_ns() / 100;
	u64 interrupt = KeQueryInterruptTime(), unbiased = KeQueryUnbiasedInterruptTime();
	ULONG increment = KeQueryTimeIncrement();
	LARGE_INTEGER ticks;

	KeQueryTickCount(&ticks);
	KUNIT_EXPECT_TRUE(test, boot <= interrupt && interrupt <= ktime_get_boottime_ns() / 100);
	KUNIT_EXPECT_TRUE(test, awake <= unbiased && unbiased <= ktime_get_ns() / 100);
	KUNIT_EXPECT_EQ(test, increment, jiffies_to_usecs(10));
	KUNIT_EXPECT_GE(test, ticks.QuadPart, boot / increment);
	KUNIT_EXPECT_LE(test, ticks.QuadPart, ktime_get_boottime_ns() / 100 / increment);
}

static void a_stall_is_never_short(struct kunit *test)
{
	u64 start = ktime_get_ns();

	if (IS_ENABLED(CONFIG_UML))
		kunit_skip(test, "UML's delays are loops, whose length depends on the host's load");
	KeStallExecutionProcessor(1500);
	/* Linux's own delays may be a little short, as their calibration is. */
	KUNIT_EXPECT_GE(test, ktime_get_ns() - start, 1400 * NSEC_PER_USEC);
}

static void a_coalescable_timer_is_periodic_and_never_early(struct kunit *test)
{
	u64 start = ktime_get_ns();
	KTIMER timer;

	KeInitializeTimerEx(&timer, SynchronizationTimer);
	KUNIT_EXPECT_FALSE(test, KeSetCoalescableTimer(&timer, IN_MS(5), 5, 32, NULL));
	for (int i = 0; i < 3; i++)
		EXPECT_OK(test, wait_for(&timer, PATIENCE_MS));
	KUNIT_EXPECT_GE(test, ktime_get_ns() - start, 15 * NSEC_PER_MSEC);
	KUNIT_EXPECT_TRUE(test, KeCancelTimer(&timer));
}

static void a_timer_needs_initialising_and_a_period_that_fits(struct kunit *test)
{
	KTIMER timer = {};

	KeSetTimer(&timer, IN_MS(1), NULL);
	expect_report(test, "KeSetTimer", "not initialised", "0x0A");
	KeInitializeTimer(&timer);
	KeSetTimerEx(&timer, IN_MS(1), -1, NULL);
	expect_report(test, "KeSetTimerEx", "Period", NULL);
	KUNIT_EXPECT_FALSE(test, KeCancelTimer(&timer));
}

static void a_mutex_is_signalled_while_it_is_free(struct kunit *test)
{
	KMUTEX mutex;

	KeInitializeMutex(&mutex, 0);
	KUNIT_EXPECT_EQ(test, KeReadStateMutex(&mutex), 1);
	EXPECT_OK(test, wait_for(&mutex, 0));
	KUNIT_EXPECT_EQ(test, KeReadStateMutex(&mutex), 0);
	KeReleaseMutex(&mutex, FALSE);
	KUNIT_EXPECT_EQ(test, KeReadStateMutex(&mutex), 1);
}

static void processors_have_linuxs_numbers(struct kunit *test)
{
	PROCESSOR_NUMBER number;

	KUNIT_EXPECT_EQ(test, KeQueryMaximumProcessorCount(), nr_cpu_ids);
	for (unsigned int cpu = 0; cpu < nr_cpu_ids; cpu++) {
		EXPECT_OK(test, KeGetProcessorNumberFromIndex(cpu, &number));
		KUNIT_EXPECT_EQ(test, KeGetProcessorIndexFromNumber(&number), cpu);
	}
	number.Number++;
	KUNIT_EXPECT_EQ(test, KeGetProcessorIndexFromNumber(&number), INVALID_PROCESSOR_INDEX);
	KUNIT_EXPECT_EQ(test, KeGetProcessorNumberFromIndex(nr_cpu_ids, &number),
			STATUS_INVALID_PARAMETER);

	cpus_read_lock();
	KUNIT_EXPECT_EQ(test, KeQueryActiveGroupCount(), 1);
	KUNIT_EXPECT_EQ(test, KeQueryGroupAffinity(0), cpumask_bits(cpu_online_mask)[0]);
	KUNIT_EXPECT_EQ(test, KeQueryGroupAffinity(1), 0);
	cpus_read_unlock();
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_clocks_count_in_100_ns),
	KUNIT_CASE(a_stall_is_never_short),
	KUNIT_CASE(a_coalescable_timer_is_periodic_and_never_early),
	KUNIT_CASE(a_timer_needs_initialising_and_a_period_that_fits),
	KUNIT_CASE(a_mutex_is_signalled_while_it_is_free),
	KUNIT_CASE(processors_have_linuxs_numbers),
	{}
};

SUITE("clocks", cases);
