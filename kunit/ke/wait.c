// SPDX-License-Identifier: GPL-2.0
/* Waiting: events, mutexes, semaphores, timers and threads. */
#include <linux/cpu.h>

#include "threads.h"

static struct {
	KEVENT events[2];
	KMUTEX mutex;
	KSEMAPHORE semaphore;
	KTIMER timer;
	KDPC dpc;
	atomic_t count, started;
	struct task_struct *waiters[2];
	NTSTATUS status;
} shared;

static NTSTATUS wait_for_both(void *first, void *second, WAIT_TYPE type, int milliseconds)
{
	return KeWaitForMultipleObjects(2, (void *[]){ first, second }, type, Executive, KernelMode,
					FALSE, &IN_MS(milliseconds), NULL);
}

static bool is_waiting(int i)
{
	struct task_struct *task = READ_ONCE(shared.waiters[i]);

	return task && READ_ONCE(task->__state) == TASK_IDLE;
}

static void wait_all_takes_all_or_nothing(struct kunit *test)
{
	KeInitializeEvent(&shared.events[0], SynchronizationEvent, TRUE);
	KeInitializeSemaphore(&shared.semaphore, 0, 2);
	KUNIT_EXPECT_EQ(test, wait_for_both(&shared.events[0], &shared.semaphore, WaitAll, 5),
			STATUS_TIMEOUT);
	KUNIT_EXPECT_TRUE(test, KeReadStateEvent(&shared.events[0]));
	KUNIT_EXPECT_EQ(test, KeReleaseSemaphore(&shared.semaphore, 0, 2, FALSE), 0);
	EXPECT_OK(test, wait_for_both(&shared.events[0], &shared.semaphore, WaitAll, 0));
	KUNIT_EXPECT_FALSE(test, KeReadStateEvent(&shared.events[0]));
	KUNIT_EXPECT_EQ(test, wait_for_both(&shared.events[0], &shared.semaphore, WaitAny, 0),
			STATUS_WAIT_0 + 1);
	KUNIT_EXPECT_EQ(test, KeReadStateSemaphore(&shared.semaphore), 0);
}

static void count_wake(void *object)
{
	WRITE_ONCE(shared.waiters[atomic_fetch_inc(&shared.started)], current);
	if (!wait_for(object, PATIENCE_MS))
		atomic_inc(&shared.count);
}

static void a_pulse_wakes_those_that_wait_and_no_later_one(struct kunit *test)
{
	for (EVENT_TYPE type = NotificationEvent; type <= SynchronizationEvent; type++) {
		struct task_struct *threads[2];
		PKEVENT event = &shared.events[0];

		atomic_set(&shared.count, 0);
		atomic_set(&shared.started, 0);
		memset(shared.waiters, 0, sizeof(shared.waiters));
		KeInitializeEvent(event, type, FALSE);
		for (int i = 0; i < 2; i++)
			threads[i] = spawn_thread(test, count_wake, event);
		EVENTUALLY(test, is_waiting(0) && is_waiting(1));
		KePulseEvent(event, 0, FALSE);
		KUNIT_EXPECT_EQ(test, wait_for(event, 0), STATUS_TIMEOUT);
		EVENTUALLY(test, atomic_read(&shared.count) == (type == NotificationEvent ? 2 : 1));
		KeSetEvent(event, 0, FALSE);
		for (int i = 0; i < 2; i++)
			join_thread(test, threads[i]);
	}
}

static void try_mutex(void *unused)
{
	shared.status = wait_for(&shared.mutex, 0);
	if (!shared.status)
		KeReleaseMutex(&shared.mutex, FALSE);
}

static void a_mutex_is_its_owners_as_often_as_it_was_taken(struct kunit *test)
{
	KeInitializeMutex(&shared.mutex, 0);
	EXPECT_OK(test, wait_for(&shared.mutex, 0));
	EXPECT_OK(test, wait_for(&shared.mutex, 0));
	KeReleaseMutex(&shared.mutex, FALSE);
	join_thread(test, spawn_thread(test, try_mutex, NULL));
	KUNIT_EXPECT_EQ(test, shared.status, STATUS_TIMEOUT);
	KeReleaseMutex(&shared.mutex, FALSE);
	join_thread(test, spawn_thread(test, try_mutex, NULL));
	EXPECT_OK(test, shared.status);
	KeReleaseMutex(&shared.mutex, FALSE);
	expect_report(test, "KeReleaseMutex", "", "0x1E");
}

static void too_many_objects_need_wait_blocks(struct kunit *test)
{
	void *objects[4] = { [0 ... 3] = &shared.events[0] };
	KWAIT_BLOCK blocks[4];

	KeInitializeEvent(&shared.events[0], NotificationEvent, FALSE);
	KeInitializeEvent(&shared.events[1], NotificationEvent, TRUE);
	objects[3] = &shared.events[1];
	KUNIT_EXPECT_EQ(test,
			KeWaitForMultipleObjects(4, objects, WaitAny, Executive, KernelMode, FALSE,
						 NULL, blocks),
			3);
	KeWaitForMultipleObjects(4, objects, WaitAny, Executive, KernelMode, FALSE, NULL, NULL);
	expect_report(test, "KeWaitForMultipleObjects", "too many", "0x0C");
}

static void count_dpc(PKDPC dpc, void *context, void *first, void *second)
{
	if (softirq_count())
		atomic_inc(&shared.count);
}

static void timers_are_never_early(struct kunit *test)
{
	u64 start = ktime_get_ns();
	LARGE_INTEGER due;

	KeInitializeTimer(&shared.timer);
	KUNIT_EXPECT_FALSE(test, KeSetTimer(&shared.timer, IN_MS(PATIENCE_MS * 2), NULL));
	KUNIT_EXPECT_TRUE(test, KeSetTimer(&shared.timer, IN_MS(20), NULL));
	EXPECT_OK(test, wait_for(&shared.timer, PATIENCE_MS));
	KUNIT_EXPECT_TRUE(test, ktime_get_ns() - start >= 20 * NSEC_PER_MSEC);
	KUNIT_EXPECT_TRUE(test, KeReadStateTimer(&shared.timer));
	KUNIT_EXPECT_FALSE(test, KeCancelTimer(&shared.timer));

	start = ktime_get_real_ns();
	KeQuerySystemTime(&due);
	due.QuadPart += 20 * 10000 + 1;
	KeSetTimer(&shared.timer, due, NULL);
	EXPECT_OK(test, wait_for(&shared.timer, PATIENCE_MS));
	KUNIT_EXPECT_TRUE(test, ktime_get_real_ns() - start >= 20 * NSEC_PER_MSEC);
}

static void a_periodic_timer_queues_its_dpc_until_cancelled(struct kunit *test)
{
	int count;

	atomic_set(&shared.count, 0);
	KeInitializeDpc(&shared.dpc, count_dpc, NULL);
	KeInitializeTimerEx(&shared.timer, SynchronizationTimer);
	KeSetTimerEx(&shared.timer, IN_MS(1), 2, &shared.dpc);
	EVENTUALLY(test, atomic_read(&shared.count) >= 3);
	KUNIT_EXPECT_TRUE(test, KeCancelTimer(&shared.timer));
	KeFlushQueuedDpcs();
	count = atomic_read(&shared.count);
	msleep(20);
	KUNIT_EXPECT_EQ(test, atomic_read(&shared.count), count);
}

static void count_callback(PEX_TIMER timer, void *count)
{
	atomic_inc(count);
}

static void set_event(void *event)
{
	KeSetEvent(event, 0, FALSE);
}

static void an_allocated_timer_calls_back_and_is_deleted(struct kunit *test)
{
	EXT_DELETE_PARAMETERS parameters = { .DeleteCallback = set_event,
					     .DeleteContext = shared.events };
	PEX_TIMER timer = ExAllocateTimer(count_callback, &shared.count, EX_TIMER_HIGH_RESOLUTION);

	KUNIT_ASSERT_TRUE(test, timer);
	atomic_set(&shared.count, 0);
	KeInitializeEvent(shared.events, NotificationEvent, FALSE);
	ExSetTimer(timer, -10000, 20000, NULL);
	EVENTUALLY(test, atomic_read(&shared.count) >= 2);
	ExDeleteTimer(timer, TRUE, TRUE, &parameters);
	EXPECT_OK(test, wait_for(shared.events, PATIENCE_MS));
}

static void try_scheduling(void *context)
{
	struct kunit *test = context;
	unsigned int last = cpumask_last(cpu_online_mask);
	KAFFINITY before;

	KUNIT_EXPECT_TRUE(test, current->flags & PF_KTHREAD);
	KUNIT_EXPECT_EQ(test, KeSetPriorityThread(KeGetCurrentThread(), LOW_REALTIME_PRIORITY), 8);
	KUNIT_EXPECT_EQ(test, current->policy, SCHED_RR);
	KeSetPriorityThread(KeGetCurrentThread(), 4);
	KUNIT_EXPECT_TRUE(test, current->policy == SCHED_NORMAL && task_nice(current) > 0);

	before = KeSetSystemAffinityThreadEx(BIT(0));
	KUNIT_EXPECT_TRUE(test, !raw_smp_processor_id() && current->nr_cpus_allowed == 1);
	KeRevertToUserAffinityThreadEx(before);
	KUNIT_EXPECT_TRUE(test, !cpu_online(last) || cpumask_test_cpu(last, current->cpus_ptr));
	PsTerminateSystemThread(STATUS_SUCCESS);
	shared.status = STATUS_UNSUCCESSFUL;
}

static void a_thread_has_the_priority_and_affinity_that_it_sets(struct kunit *test)
{
	shared.status = STATUS_SUCCESS;
	join_thread(test, spawn_thread(test, try_scheduling, test));
	EXPECT_OK(test, shared.status);
}

static ULONG_PTR count_processor(ULONG_PTR seen)
{
	if (irqs_disabled())
		set_bit(smp_processor_id(), (unsigned long *)seen);
	return 7;
}

static void a_broadcast_reaches_every_processor(struct kunit *test)
{
	unsigned long seen = 0;

	cpus_read_lock();
	KUNIT_EXPECT_EQ(test, KeIpiGenericCall(count_processor, (ULONG_PTR)&seen), 7);
	KUNIT_EXPECT_EQ(test, seen, cpumask_bits(cpu_online_mask)[0]);
	KUNIT_EXPECT_EQ(test, KeQueryActiveProcessors(), seen);
	cpus_read_unlock();
}

static struct kunit_case cases[] = {
	KUNIT_CASE(wait_all_takes_all_or_nothing),
	KUNIT_CASE(a_pulse_wakes_those_that_wait_and_no_later_one),
	KUNIT_CASE(a_mutex_is_its_owners_as_often_as_it_was_taken),
	KUNIT_CASE(too_many_objects_need_wait_blocks),
	KUNIT_CASE(timers_are_never_early),
	KUNIT_CASE(a_periodic_timer_queues_its_dpc_until_cancelled),
	KUNIT_CASE(an_allocated_timer_calls_back_and_is_deleted),
	KUNIT_CASE(a_thread_has_the_priority_and_affinity_that_it_sets),
	KUNIT_CASE(a_broadcast_reaches_every_processor),
	{}
};

SUITE("wait", cases);
