// SPDX-License-Identifier: GPL-2.0
/* Waits, timers and DPCs in numbers, and from several threads at once. */
#include "threads.h"

#define THREADS		4
#define ROUNDS		1500
#define TOKENS		8
#define MANY		1000

static struct {
	KEVENT tokens[TOKENS];
	atomic_t holders[TOKENS];
	struct worker {
		struct rnd_state dice;
		void *thread;
	} workers[THREADS];
	atomic_t faults, count;
	bool stop;
} shared;

static void run_workers(struct kunit *test, PKSTART_ROUTINE routine)
{
	atomic_set(&shared.faults, 0);
	for (int i = 0; i < THREADS; i++) {
		seed_dice(test, &shared.workers[i].dice, i);
		shared.workers[i].thread = spawn_thread(test, routine, &shared.workers[i].dice);
	}
	for (int i = 0; i < THREADS; i++)
		join_thread(test, shared.workers[i].thread);
	KUNIT_EXPECT_EQ(test, atomic_read(&shared.faults), 0);
}

static void pass_tokens(void *dice)
{
	for (int round = 0; round < ROUNDS; round++) {
		unsigned int count = 1 + roll(dice, 3), first = roll(dice, TOKENS), from = 0;
		bool all = roll(dice, 2), patient = roll(dice, 4);
		s64 ticks = patient ? PATIENCE_MS / 2 * 10000LL : roll(dice, 500);
		void *objects[3];
		NTSTATUS status;

		for (int i = 0; i < count; i++)
			objects[i] = &shared.tokens[(first + i) % TOKENS];
		status = KeWaitForMultipleObjects(count, objects, all ? WaitAll : WaitAny,
						  Executive, KernelMode, FALSE, &PA(-ticks), NULL);
		if (status == STATUS_TIMEOUT) {
			atomic_add(patient, &shared.faults);
			continue;
		}
		if (!all) {
			from = status;
			count = from + 1;
		}
		for (int i = from; i < count; i++)
			if (atomic_inc_return(&shared.holders[(first + i) % TOKENS]) != 1)
				atomic_inc(&shared.faults);
		schedule();
		for (int i = from; i < count; i++) {
			atomic_dec(&shared.holders[(first + i) % TOKENS]);
			atomic_add(KeSetEvent(objects[i], 0, FALSE), &shared.faults);
		}
	}
}

static void waits_for_several_objects_lose_and_double_no_signal(struct kunit *test)
{
	for (int i = 0; i < TOKENS; i++)
		KeInitializeEvent(&shared.tokens[i], SynchronizationEvent, TRUE);
	run_workers(test, pass_tokens);
	for (int i = 0; i < TOKENS; i++)
		KUNIT_EXPECT_EQ(test, KeReadStateEvent(&shared.tokens[i]), 1);
}

struct widest {
	KEVENT events[MAXIMUM_WAIT_OBJECTS];
	KWAIT_BLOCK blocks[MAXIMUM_WAIT_OBJECTS];
	void *objects[MAXIMUM_WAIT_OBJECTS];
};

static void set_each(void *context)
{
	struct widest *widest = context;

	for (int i = 0; i < MAXIMUM_WAIT_OBJECTS; i++) {
		usleep_range(100, 200);
		KeSetEvent(&widest->events[i], 0, FALSE);
	}
}

/* This wait holds more locks than lockdep could follow one by one. */
static void a_wait_can_be_for_the_most_objects(struct kunit *test)
{
	struct widest *widest = kunit_kzalloc(test, sizeof(*widest), GFP_KERNEL);
	void *thread;

	KUNIT_ASSERT_NOT_NULL(test, widest);
	for (int i = 0; i < MAXIMUM_WAIT_OBJECTS; i++) {
		KeInitializeEvent(&widest->events[i], SynchronizationEvent, FALSE);
		widest->objects[i] = &widest->events[i];
	}
	thread = spawn_thread(test, set_each, widest);
	EXPECT_OK(test, KeWaitForMultipleObjects(MAXIMUM_WAIT_OBJECTS, widest->objects, WaitAll,
						 Executive, KernelMode, FALSE, &IN_MS(PATIENCE_MS),
						 widest->blocks));
	join_thread(test, thread);
	for (int i = 0; i < MAXIMUM_WAIT_OBJECTS; i++)
		KUNIT_EXPECT_EQ(test, KeReadStateEvent(&widest->events[i]), 0);
}

struct alarm_clock {
	KTIMER timer;
	KDPC dpc;
	ktime_t earliest;
	atomic_t rings;
};

static void ring(PKDPC dpc, void *context, void *first, void *second)
{
	struct alarm_clock *clock = context;

	if (ktime_get() < clock->earliest)
		atomic_inc(&shared.faults);
	atomic_inc(&clock->rings);
	atomic_inc(&shared.count);
}

static void prepare(struct alarm_clock *clock)
{
	KeInitializeTimer(&clock->timer);
	KeInitializeDpc(&clock->dpc, ring, clock);
}

/* The due times are so short that setting and cancelling often meet an expiry. */
static void race_expiries(void *dice)
{
	for (int round = 0; round < ROUNDS / 10; round++) {
		struct alarm_clock *clock = kzalloc(sizeof(*clock), GFP_KERNEL | __GFP_NOFAIL);
		bool periodic = roll(dice, 2), cancelled;

		prepare(clock);
		for (int sets = 1 + roll(dice, 8); sets--;) {
			KeSetTimerEx(&clock->timer, PA(-1 - (s64)roll(dice, 1000)), periodic,
				     &clock->dpc);
			udelay(roll(dice, 100));
		}
		cancelled = KeCancelTimer(&clock->timer);
		KeFlushQueuedDpcs();
		if (periodic ? !cancelled : cancelled == KeReadStateTimer(&clock->timer))
			atomic_inc(&shared.faults);
		if (!cancelled && !atomic_read(&clock->rings))
			atomic_inc(&shared.faults);
		/* A late expiry would report the zeroes, and KASAN would report the access. */
		kfree_sensitive(clock);
	}
}

static void a_timer_is_left_alone_once_cancelled_and_flushed(struct kunit *test)
{
	run_workers(test, race_expiries);
}

static void each_of_many_timers_expires_once_and_not_early(struct kunit *test)
{
	struct alarm_clock *clocks = kunit_kcalloc(test, MANY, sizeof(*clocks), GFP_KERNEL);
	struct rnd_state dice;

	KUNIT_ASSERT_NOT_NULL(test, clocks);
	seed_dice(test, &dice, 0);
	atomic_set(&shared.faults, 0);
	atomic_set(&shared.count, 0);
	for (int i = 0; i < MANY; i++) {
		prepare(&clocks[i]);
		KeSetTimer(&clocks[i].timer, IN_MS(10 * PATIENCE_MS), &clocks[i].dpc);
	}
	for (int i = 0; i < MANY; i += 2) {
		int ms = 1 + roll(&dice, 200);

		clocks[i].earliest = ktime_add_ms(ktime_get(), ms);
		KUNIT_EXPECT_TRUE(test, KeSetTimer(&clocks[i].timer, IN_MS(ms), &clocks[i].dpc));
	}
	EVENTUALLY(test, atomic_read(&shared.count) == MANY / 2);
	for (int i = 0; i < MANY; i++) {
		KUNIT_EXPECT_EQ(test, KeCancelTimer(&clocks[i].timer), i % 2);
		KUNIT_EXPECT_EQ(test, atomic_read(&clocks[i].rings), 1 - i % 2);
	}
	KeFlushQueuedDpcs();
	KUNIT_EXPECT_EQ(test, atomic_read(&shared.faults), 0);
}

static void count_slowly(PKDPC dpc, void *context, void *first, void *second)
{
	udelay(100);
	atomic_inc(&shared.count);
}

static void all_queued_dpcs_have_run_when_the_irql_has_dropped(struct kunit *test)
{
	PKDPC dpcs = kunit_kcalloc(test, 100, sizeof(*dpcs), GFP_KERNEL);
	KIRQL irql;

	KUNIT_ASSERT_NOT_NULL(test, dpcs);
	atomic_set(&shared.count, 0);
	irql = KeRaiseIrqlToDpcLevel();
	for (int i = 0; i < 100; i++) {
		KeInitializeDpc(&dpcs[i], count_slowly, NULL);
		KeInsertQueueDpc(&dpcs[i], NULL, NULL);
	}
	KeLowerIrql(irql);
	KUNIT_EXPECT_EQ(test, atomic_read(&shared.count), 100);
	KeFlushQueuedDpcs();
}

static void requeue(PKDPC dpc, void *limit, void *first, void *second)
{
	if (ktime_get() > *(ktime_t *)limit)
		atomic_inc(&shared.faults);
	else if (!READ_ONCE(shared.stop))
		KeInsertQueueDpc(dpc, NULL, NULL);
}

static void a_dpc_that_requeues_itself_lets_tasks_run(struct kunit *test)
{
	ktime_t limit = ktime_add_ms(ktime_get(), PATIENCE_MS / 4);
	KDPC dpc;

	set_cpus_allowed_ptr(current, cpumask_of(0));
	atomic_set(&shared.faults, 0);
	shared.stop = false;
	KeInitializeDpc(&dpc, requeue, &limit);
	KeInsertQueueDpc(&dpc, NULL, NULL);
	msleep(20);
	KeFlushQueuedDpcs();
	WRITE_ONCE(shared.stop, true);
	/* A run that has missed the flag queues the DPC once more. */
	KeFlushQueuedDpcs();
	KeFlushQueuedDpcs();
	KUNIT_EXPECT_EQ(test, atomic_read(&shared.faults), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(waits_for_several_objects_lose_and_double_no_signal),
	KUNIT_CASE(a_wait_can_be_for_the_most_objects),
	KUNIT_CASE(a_timer_is_left_alone_once_cancelled_and_flushed),
	KUNIT_CASE(each_of_many_timers_expires_once_and_not_early),
	KUNIT_CASE(all_queued_dpcs_have_run_when_the_irql_has_dropped),
	KUNIT_CASE(a_dpc_that_requeues_itself_lets_tasks_run),
	{}
};

SUITE("ke_load", cases);
