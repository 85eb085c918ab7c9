// SPDX-License-Identifier: GPL-2.0
/* IRQL, locks, events, DPCs and processors. */
#include <linux/cpu.h>
#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/kthread.h>
#include <linux/sched/signal.h>

#include "fixture.h"

#define ROUNDS 20000

static void levels_are_linux_contexts(struct kunit *test)
{
	KIRQL passive, apc, dispatch, seen[4];
	bool no_softirqs, no_interrupts;

	KeRaiseIrql(APC_LEVEL, &passive);
	msleep(20);
	apc = KeRaiseIrqlToDpcLevel();
	no_softirqs = softirq_count() && !irqs_disabled();
	KeRaiseIrql(HIGH_LEVEL, &dispatch);
	no_interrupts = irqs_disabled();
	seen[0] = KeGetCurrentIrql();
	KeLowerIrql(CLOCK_LEVEL);
	seen[1] = KeGetCurrentIrql();
	KeLowerIrql(dispatch);
	seen[2] = KeGetCurrentIrql();
	KeLowerIrql(apc);
	seen[3] = KeGetCurrentIrql();
	KeLowerIrql(passive);

	KUNIT_EXPECT_TRUE(test,
			  no_softirqs && no_interrupts && !softirq_count() && !irqs_disabled());
	KUNIT_EXPECT_MEMEQ(test, seen, ((KIRQL[]){ 15, 13, 2, 1 }), sizeof(seen));
	KUNIT_EXPECT_EQ(test, KeGetCurrentIrql(), PASSIVE_LEVEL);
}

static struct {
	KSPIN_LOCK lock, list_lock;
	FAST_MUTEX mutex;
	LIST_ENTRY list;
	SLIST_HEADER stack;
	struct token {
		SLIST_ENTRY link;
		long uses;
	} tokens[2];
	long under_lock, under_mutex;
} shared;

static void count_slowly(long *counter)
{
	long old = READ_ONCE(*counter);

	cpu_relax();
	WRITE_ONCE(*counter, old + 1);
}

static void contend(struct work_struct *work)
{
	KLOCK_QUEUE_HANDLE handle;
	KIRQL irql;

	for (int i = 0; i < ROUNDS; i++) {
		PSLIST_ENTRY token = InterlockedPopEntrySList(&shared.stack);

		if (token) {
			count_slowly(&container_of(token, struct token, link)->uses);
			InterlockedPushEntrySList(&shared.stack, token);
		}

		KeAcquireInStackQueuedSpinLock(&shared.lock, &handle);
		count_slowly(&shared.under_lock);
		KeReleaseInStackQueuedSpinLock(&handle);

		irql = KeRaiseIrqlToDpcLevel();
		KeAcquireSpinLockAtDpcLevel(&shared.lock);
		count_slowly(&shared.under_lock);
		KeReleaseSpinLockFromDpcLevel(&shared.lock);
		KeAcquireInStackQueuedSpinLockAtDpcLevel(&shared.lock, &handle);
		count_slowly(&shared.under_lock);
		KeReleaseInStackQueuedSpinLockFromDpcLevel(&handle);
		KeLowerIrql(irql);

		if (i % 10)
			continue;
		ExAcquireFastMutex(&shared.mutex);
		count_slowly(&shared.under_mutex);
		ExReleaseFastMutex(&shared.mutex);
	}
}

static void locks_exclude(struct kunit *test)
{
	static DECLARE_WORK(other, contend);

	need_two_cpus(test);
	ExInitializeFastMutex(&shared.mutex);
	for (int i = 0; i < ARRAY_SIZE(shared.tokens); i++)
		InterlockedPushEntrySList(&shared.stack, &shared.tokens[i].link);
	migrate_disable();
	schedule_work_on(!smp_processor_id(), &other);
	contend(NULL);
	migrate_enable();
	flush_work(&other);
	KUNIT_EXPECT_EQ(test, shared.tokens[0].uses + shared.tokens[1].uses, 2 * ROUNDS);
	KUNIT_EXPECT_EQ(test, QueryDepthSList(&shared.stack), 2);
	KUNIT_EXPECT_EQ(test, shared.under_lock, 6 * ROUNDS);
	KUNIT_EXPECT_EQ(test, shared.under_mutex, 2 * ROUNDS / 10);
}

static void interlocked_stacks_keep_order(struct kunit *test)
{
	SINGLE_LIST_ENTRY head = {}, a, b;
	SLIST_ENTRY first, second;
	KSPIN_LOCK lock = 0;
	SLIST_HEADER stack;

	KUNIT_EXPECT_NULL(test, ExInterlockedPushEntryList(&head, &a, &lock));
	KUNIT_EXPECT_PTR_EQ(test, ExInterlockedPushEntryList(&head, &b, &lock), &a);
	KUNIT_EXPECT_PTR_EQ(test, ExInterlockedPopEntryList(&head, &lock), &b);
	KUNIT_EXPECT_PTR_EQ(test, ExInterlockedPopEntryList(&head, &lock), &a);
	KUNIT_EXPECT_NULL(test, ExInterlockedPopEntryList(&head, &lock));

	InitializeSListHead(&stack);
	KUNIT_EXPECT_NULL(test, InterlockedPopEntrySList(&stack));
	KUNIT_EXPECT_NULL(test, InterlockedPushEntrySList(&stack, &first));
	KUNIT_EXPECT_PTR_EQ(test, ExInterlockedPushEntrySList(&stack, &second, &lock), &first);
	KUNIT_EXPECT_EQ(test, QueryDepthSList(&stack), 2);
	KUNIT_EXPECT_PTR_EQ(test, InterlockedFlushSList(&stack), &second);
	KUNIT_EXPECT_PTR_EQ(test, second.Next, &first);
	KUNIT_EXPECT_EQ(test, QueryDepthSList(&stack), 0);
}

static void interlocked_lists_keep_order(struct kunit *test)
{
	PKSPIN_LOCK lock = &shared.list_lock;
	LIST_ENTRY a, b, c;

	InitializeListHead(&shared.list);
	KUNIT_EXPECT_NULL(test, ExInterlockedInsertTailList(&shared.list, &b, lock));
	KUNIT_EXPECT_PTR_EQ(test, ExInterlockedInsertTailList(&shared.list, &c, lock), &b);
	KUNIT_EXPECT_PTR_EQ(test, ExInterlockedInsertHeadList(&shared.list, &a, lock), &b);
	KUNIT_EXPECT_PTR_EQ(test, ExInterlockedRemoveHeadList(&shared.list, lock), &a);
	KUNIT_EXPECT_PTR_EQ(test, ExInterlockedRemoveHeadList(&shared.list, lock), &b);
	KUNIT_EXPECT_PTR_EQ(test, ExInterlockedRemoveHeadList(&shared.list, lock), &c);
	KUNIT_EXPECT_NULL(test, ExInterlockedRemoveHeadList(&shared.list, lock));
}

static NTSTATUS wait_for(KEVENT *event, LONGLONG timeout)
{
	return KeWaitForSingleObject(event, Executive, KernelMode, FALSE, &PA(timeout));
}

static void events_signal_and_time_out(struct kunit *test)
{
	LARGE_INTEGER now, frequency;
	u64 start = ktime_get_ns();
	KEVENT event;

	KeInitializeEvent(&event, SynchronizationEvent, TRUE);
	KUNIT_EXPECT_EQ(test, wait_for(&event, 0), STATUS_SUCCESS);
	KUNIT_EXPECT_EQ(test, wait_for(&event, 0), STATUS_TIMEOUT);
	KUNIT_EXPECT_EQ(test, wait_for(&event, -100000), STATUS_TIMEOUT);
	KeQuerySystemTime(&now);
	KUNIT_EXPECT_EQ(test, wait_for(&event, now.QuadPart + 100000), STATUS_TIMEOUT);
	KUNIT_EXPECT_EQ(test, KeDelayExecutionThread(KernelMode, FALSE, &PA(-100000)), 0);
	KeStallExecutionProcessor(1500);
	/* A wait may be long, but never short. */
	KUNIT_EXPECT_GE(test, ktime_get_ns() - start, 30 * NSEC_PER_MSEC);
	now = KeQueryPerformanceCounter(&frequency);
	KUNIT_EXPECT_LE(test, now.QuadPart / frequency.QuadPart,
			ktime_get_boottime_ns() / NSEC_PER_SEC);

	KeInitializeEvent(&event, NotificationEvent, FALSE);
	KUNIT_EXPECT_EQ(test, KeSetEvent(&event, 0, FALSE), 0);
	KUNIT_EXPECT_EQ(test, wait_for(&event, S64_MIN), STATUS_SUCCESS);
	KUNIT_EXPECT_EQ(test, KeReadStateEvent(&event), 1);
	KeClearEvent(&event);
	KUNIT_EXPECT_EQ(test, KeResetEvent(&event), 0);
}

struct visit {
	KEVENT done;
	int cpu, order;
	bool in_softirq;
	PKTHREAD thread;
};

static void note_visit(PKDPC dpc, PVOID context, PVOID clock, PVOID unused)
{
	struct visit *visit = context;

	visit->cpu = smp_processor_id();
	visit->thread = KeGetCurrentThread();
	visit->order = ++*(int *)clock;
	visit->in_softirq = in_serving_softirq() && KeGetCurrentIrql() == DISPATCH_LEVEL;
	KeSetEvent(&visit->done, 0, FALSE);
}

static void dpc_runs_on_its_target(struct kunit *test)
{
	PKTHREAD elsewhere = NULL;
	KAFFINITY active;
	int clock = 0;

	cpus_read_lock();
	KUNIT_EXPECT_EQ(test, KeQueryActiveProcessorCount(&active),
			cpumask_last(cpu_online_mask) + 1);
	KUNIT_EXPECT_EQ(test, hweight64(active), num_online_cpus());
	cpus_read_unlock();
	KUNIT_EXPECT_EQ(test, KeQueryMaximumProcessorCountEx(ALL_PROCESSOR_GROUPS), nr_cpu_ids);
	/* Any others may be coming and going. */
	for (int cpu = 0; cpu < min(num_online_cpus(), 2U); cpu++) {
		struct visit visit;
		KDPC dpc;

		KeInitializeEvent(&visit.done, NotificationEvent, FALSE);
		KeInitializeDpc(&dpc, note_visit, &visit);
		KeSetTargetProcessorDpc(&dpc, cpu);
		KUNIT_EXPECT_TRUE(test, KeInsertQueueDpc(&dpc, &clock, NULL));
		KeWaitForSingleObject(&visit.done, Executive, KernelMode, FALSE, NULL);
		KUNIT_EXPECT_TRUE(test, visit.cpu == cpu && visit.in_softirq);
		KUNIT_EXPECT_PTR_NE(test, visit.thread, elsewhere);
		elsewhere = visit.thread;
		KeFlushQueuedDpcs();
	}
}

static void dpc_queue_has_an_order(struct kunit *test)
{
	struct visit visits[3] = {};
	bool again, removed;
	int clock = 0;
	KDPC dpcs[3];
	KIRQL irql;

	irql = KeRaiseIrqlToDpcLevel();
	for (int i = 0; i < 3; i++) {
		KeInitializeEvent(&visits[i].done, NotificationEvent, FALSE);
		KeInitializeDpc(&dpcs[i], note_visit, &visits[i]);
		KeSetImportanceDpc(&dpcs[i], i == 2 ? HighImportance : LowImportance);
		KeInsertQueueDpc(&dpcs[i], &clock, NULL);
	}
	again = KeInsertQueueDpc(&dpcs[0], &clock, NULL);
	removed = KeRemoveQueueDpc(&dpcs[1]);
	KeLowerIrql(irql);
	KeFlushQueuedDpcs();
	KUNIT_EXPECT_TRUE(test, !again && removed && !KeRemoveQueueDpc(&dpcs[0]));
	KUNIT_EXPECT_TRUE(test, visits[2].order == 1 && visits[0].order == 2 && !visits[1].order);
}

static struct {
	KDPC first, second, urgent;
	struct tasklet_struct after_run;
	int runs, runs_seen;
} race;

static void note_runs(struct tasklet_struct *tasklet)
{
	race.runs_seen = race.runs;
}

static void take_turn(PKDPC dpc, PVOID context, PVOID unused1, PVOID unused2)
{
	race.runs++;
	if (dpc != &race.first)
		return;
	KeInsertQueueDpc(&race.urgent, NULL, NULL);
	/* This tasklet runs between the queue's present run and its next. */
	tasklet_hi_schedule(&race.after_run);
}

static void urgent_dpc_takes_no_other_dpcs_turn(struct kunit *test)
{
	KIRQL irql;

	race.runs = 0;
	tasklet_setup(&race.after_run, note_runs);
	KeInitializeDpc(&race.first, take_turn, NULL);
	KeInitializeDpc(&race.second, take_turn, NULL);
	KeInitializeDpc(&race.urgent, take_turn, NULL);
	KeSetImportanceDpc(&race.urgent, HighImportance);
	irql = KeRaiseIrqlToDpcLevel();
	KeInsertQueueDpc(&race.first, NULL, NULL);
	KeInsertQueueDpc(&race.second, NULL, NULL);
	KeLowerIrql(irql);
	KeFlushQueuedDpcs();
	tasklet_kill(&race.after_run);
	KUNIT_EXPECT_EQ(test, race.runs_seen, 3);
}

static void meet(PKDPC dpc, PVOID counts, PVOID done, PVOID barrier)
{
	PROCESSOR_NUMBER number;
	atomic_t *count = counts;

	if (KeGetCurrentProcessorNumberEx(&number) == smp_processor_id() &&
	    number.Number == KeGetCurrentProcessorNumber())
		atomic_inc(&count[0]);
	if (KeSignalCallDpcSynchronize(barrier))
		atomic_add(atomic_read(&count[0]), &count[1]);
	KeSignalCallDpcDone(done);
}

static void generic_dpc_meets_on_all_cpus(struct kunit *test)
{
	atomic_t counts[2] = {};

	KeGenericCallDpc(meet, counts);
	KUNIT_EXPECT_EQ(test, atomic_read(&counts[1]), num_online_cpus());
}

static void level_changes_under_a_lock(struct kunit *test)
{
	KSPIN_LOCK lock = 0;
	bool still_excluded;
	KIRQL irql;

	KeAcquireSpinLock(&lock, &irql);
	KfRaiseIrql(HIGH_LEVEL);
	KeReleaseSpinLock(&lock, irql);
	KUNIT_ASSERT_TRUE(test, !softirq_count() && !irqs_disabled() && !lock);

	KeRaiseIrql(HIGH_LEVEL, &irql);
	KeAcquireSpinLockAtDpcLevel(&lock);
	KeLowerIrql(DISPATCH_LEVEL);
	KeReleaseSpinLockFromDpcLevel(&lock);
	still_excluded = softirq_count();
	KeLowerIrql(irql);
	KUNIT_EXPECT_TRUE(test, still_excluded && !softirq_count() && !irqs_disabled() && !lock);
}

static void dawdle(PKDPC dpc, PVOID count, PVOID unused1, PVOID unused2)
{
	mdelay(1);
	atomic_inc(count);
}

static void flush_covers_an_offline_cpu(struct kunit *test)
{
	const int total = 100;
	PKDPC dpcs = kunit_kcalloc(test, total, sizeof(*dpcs), GFP_KERNEL);
	atomic_t count = ATOMIC_INIT(0);
	KIRQL irql;

	need_two_cpus(test);
	KUNIT_ASSERT_EQ(test, remove_cpu(1), 0);
	irql = KeRaiseIrqlToDpcLevel();
	for (int i = 0; i < total; i++) {
		KeInitializeDpc(&dpcs[i], dawdle, &count);
		KeSetTargetProcessorDpc(&dpcs[i], 1);
		KeInsertQueueDpc(&dpcs[i], NULL, NULL);
	}
	KeLowerIrql(irql);
	KeFlushQueuedDpcs();
	KUNIT_EXPECT_EQ(test, atomic_read(&count), total);
	KUNIT_EXPECT_EQ(test, add_cpu(1), 0);
}

static void signals_end_user_mode_waits_only(struct kunit *test)
{
	allow_signal(SIGUSR1);
	send_sig(SIGUSR1, current, 1);
	KUNIT_EXPECT_EQ(test, KeDelayExecutionThread(KernelMode, TRUE, &PA(-1000)), 0);
	KUNIT_EXPECT_EQ(test, KeDelayExecutionThread(UserMode, FALSE, &PA(-1000)), 0);
	KUNIT_EXPECT_EQ(test, KeDelayExecutionThread(UserMode, TRUE, &PA(S64_MIN)),
			STATUS_USER_APC);
	flush_signals(current);
}

static int wait_in_user_mode(void *event)
{
	return KeWaitForSingleObject(event, UserRequest, UserMode, FALSE, NULL);
}

static void user_mode_wait_can_be_frozen(struct kunit *test)
{
	struct task_struct *waiter;
	KEVENT event;

	KeInitializeEvent(&event, NotificationEvent, FALSE);
	waiter = kthread_run(wait_in_user_mode, &event, "waiter");
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, waiter);
	get_task_struct(waiter);
	for (int i = 0; i < 500 && !(READ_ONCE(waiter->__state) & TASK_FREEZABLE); i++)
		msleep(20);
	KUNIT_EXPECT_TRUE(test, READ_ONCE(waiter->__state) & TASK_FREEZABLE);
	KeSetEvent(&event, 0, FALSE);
	KUNIT_EXPECT_EQ(test, kthread_stop(waiter), STATUS_SUCCESS);
	put_task_struct(waiter);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(levels_are_linux_contexts),
	KUNIT_CASE(locks_exclude),
	KUNIT_CASE(interlocked_stacks_keep_order),
	KUNIT_CASE(interlocked_lists_keep_order),
	KUNIT_CASE(events_signal_and_time_out),
	KUNIT_CASE(dpc_runs_on_its_target),
	KUNIT_CASE(dpc_queue_has_an_order),
	KUNIT_CASE(urgent_dpc_takes_no_other_dpcs_turn),
	KUNIT_CASE(generic_dpc_meets_on_all_cpus),
	KUNIT_CASE(level_changes_under_a_lock),
	KUNIT_CASE(flush_covers_an_offline_cpu),
	KUNIT_CASE(signals_end_user_mode_waits_only),
	KUNIT_CASE(user_mode_wait_can_be_frozen),
	{}
};

SUITE("ke", cases);
