// SPDX-License-Identifier: GPL-2.0
/*
 * A thread that polls at PASSIVE_LEVEL lets others run.  The cases prove something only where Linux
 * does not preempt the kernel: in UML, and with preempt=voluntary.
 */
#include "threads.h"

/* A poller that has kept its CPU for this long was never going to give it up. */
#define LIMIT_MS 10000

static struct {
	KEVENT clear, set;
	KSEMAPHORE semaphore;
	KMUTEX mutex;
	KTIMER timer;
	FAST_MUTEX fast;
	ERESOURCE resource;
	EX_PUSH_LOCK push;
	KSPIN_LOCK lock;
	LIST_ENTRY list;
	SLIST_HEADER stack;
	LARGE_INTEGER time;
	bool polling, stop, starved;
} shared;

#define POLL(name, ...) static void name(void) { __VA_ARGS__; }

POLL(poll_event, wait_for(&shared.clear, 0))
POLL(satisfied_wait, wait_for(&shared.set, PATIENCE_MS))
POLL(read_event, KeReadStateEvent(&shared.clear))
POLL(read_semaphore, KeReadStateSemaphore(&shared.semaphore))
POLL(read_mutex, KeReadStateMutex(&shared.mutex))
POLL(read_timer, KeReadStateTimer(&shared.timer))
POLL(set_event, KeSetEvent(&shared.set, 0, FALSE))
POLL(stall, KeStallExecutionProcessor(20))
POLL(system_time, KeQuerySystemTime(&shared.time))
POLL(tick_count, KeQueryTickCount(&shared.time))
POLL(counter, KeQueryPerformanceCounter(NULL))
POLL(unbiased_time, KeQueryUnbiasedInterruptTime())
POLL(empty_list, ExInterlockedRemoveHeadList(&shared.list, &shared.lock))
POLL(empty_stack, InterlockedPopEntrySList(&shared.stack))
POLL(lower_irql, KeLowerIrql(KeRaiseIrqlToDpcLevel()))
POLL(take_spin_lock, KeReleaseSpinLock(&shared.lock, KeAcquireSpinLockRaiseToDpc(&shared.lock)))
POLL(fast_mutex, ExAcquireFastMutex(&shared.fast), ExReleaseFastMutex(&shared.fast))
POLL(push_lock, ExAcquirePushLockShared(&shared.push), ExReleasePushLockShared(&shared.push))
POLL(share_resource, ExAcquireResourceSharedLite(&shared.resource, TRUE),
	ExReleaseResourceLite(&shared.resource))

static const struct poller {
	const char *name;
	void (*poll)(void);
} pollers[] = {
	{ "a wait without a time-out", poll_event },
	{ "a wait that is satisfied", satisfied_wait },
	{ "an event's state", read_event },
	{ "a semaphore's state", read_semaphore },
	{ "a mutex's state", read_mutex },
	{ "a timer's state", read_timer },
	{ "setting an event", set_event },
	{ "short stalls", stall },
	{ "the system time", system_time },
	{ "the tick count", tick_count },
	{ "the performance counter", counter },
	{ "the unbiased time", unbiased_time },
	{ "an interlocked list", empty_list },
	{ "a sequenced list", empty_stack },
	{ "lowering the IRQL", lower_irql },
	{ "a spin lock", take_spin_lock },
	{ "a fast mutex", fast_mutex },
	{ "a push lock", push_lock },
	{ "a resource", share_resource },
};

TABLE(pollers);

static void stay_on_first_cpu(void)
{
	set_cpus_allowed_ptr(current, cpumask_of(0));
}

static void keep_polling(void *context)
{
	const struct poller *poller = context;
	ktime_t limit = ktime_add_ms(ktime_get(), LIMIT_MS);

	stay_on_first_cpu();
	WRITE_ONCE(shared.polling, true);
	while (!READ_ONCE(shared.stop) && ktime_get() < limit)
		poller->poll();
	shared.starved = !READ_ONCE(shared.stop);
}

static void a_sleeper_wakes_beside_a_poller(struct kunit *test)
{
	void *thread;

	memset(&shared, 0, sizeof(shared));
	KeInitializeEvent(&shared.clear, NotificationEvent, FALSE);
	KeInitializeEvent(&shared.set, NotificationEvent, TRUE);
	KeInitializeSemaphore(&shared.semaphore, 0, 1);
	KeInitializeMutex(&shared.mutex, 0);
	KeInitializeTimer(&shared.timer);
	ExInitializeFastMutex(&shared.fast);
	ExInitializeResourceLite(&shared.resource);
	InitializeListHead(&shared.list);

	stay_on_first_cpu();
	thread = spawn_thread(test, keep_polling, (void *)test->param_value);
	EVENTUALLY(test, READ_ONCE(shared.polling));
	msleep(20);
	WRITE_ONCE(shared.stop, true);
	join_thread(test, thread);
	KUNIT_EXPECT_FALSE(test, shared.starved);
	ExDeleteResourceLite(&shared.resource);
}

static void stall_once(void *unused)
{
	stay_on_first_cpu();
	WRITE_ONCE(shared.polling, true);
	KeStallExecutionProcessor(USEC_PER_SEC);
	shared.starved = !READ_ONCE(shared.stop);
}

static void a_sleeper_wakes_during_one_long_stall(struct kunit *test)
{
	void *thread;

	memset(&shared, 0, sizeof(shared));
	stay_on_first_cpu();
	thread = spawn_thread(test, stall_once, NULL);
	EVENTUALLY(test, READ_ONCE(shared.polling));
	WRITE_ONCE(shared.stop, true);
	join_thread(test, thread);
	KUNIT_EXPECT_FALSE(test, shared.starved);
}

/* Linux warns if either of these is scheduled away. */
static void nothing_yields_where_linux_forbids_it(struct kunit *test)
{
	static DEFINE_SPINLOCK(lock);
	unsigned long switches;

	spin_lock(&lock);
	switches = current->nivcsw;
	KeStallExecutionProcessor(20 * USEC_PER_MSEC);
	switches = current->nivcsw - switches;
	spin_unlock(&lock);
	KUNIT_EXPECT_TRUE(test, !switches || IS_ENABLED(CONFIG_PREEMPT_RT));

	set_current_state(TASK_IDLE);
	KeStallExecutionProcessor(20 * USEC_PER_MSEC);
	__set_current_state(TASK_RUNNING);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(a_sleeper_wakes_beside_a_poller, pollers_gen_params),
	KUNIT_CASE(a_sleeper_wakes_during_one_long_stall),
	KUNIT_CASE(nothing_yields_where_linux_forbids_it),
	{}
};

SUITE("ke_preemption", cases);
