// SPDX-License-Identifier: GPL-2.0
/* When a queue delivers: in which thread, at which level, under which lock, and in which order. */
#include "clerk.h"

#define NO_SCOPE	WdfSynchronizationScopeNone
#define OF_DEVICE	WdfSynchronizationScopeDevice
#define OF_QUEUE	WdfSynchronizationScopeQueue
#define SLEEPING	WdfExecutionLevelPassive
#define SPINNING	WdfExecutionLevelDispatch

static const struct scope {
	const char *name;
	WDF_SYNCHRONIZATION_SCOPE scope;
	WDF_EXECUTION_LEVEL level;
	KIRQL from_passive, from_dispatch;	/* a callback's IRQL, by that of its cause */
} scopes[] = {
	{ "none, dispatch", NO_SCOPE, SPINNING, PASSIVE_LEVEL, DISPATCH_LEVEL },
	{ "none, passive", NO_SCOPE, SLEEPING, PASSIVE_LEVEL, PASSIVE_LEVEL },
	{ "device, dispatch", OF_DEVICE, SPINNING, DISPATCH_LEVEL, DISPATCH_LEVEL },
	{ "device, passive", OF_DEVICE, SLEEPING, PASSIVE_LEVEL, PASSIVE_LEVEL },
	{ "queue, dispatch", OF_QUEUE, SPINNING, DISPATCH_LEVEL, DISPATCH_LEVEL },
	{ "queue, passive", OF_QUEUE, SLEEPING, PASSIVE_LEVEL, PASSIVE_LEVEL },
};

TABLE(scopes);

/* The queue inherits from the device, and that from the driver. */
static const struct scope *start_in_scope(struct kunit *test, WDF_IO_QUEUE_DISPATCH_TYPE type)
{
	const struct scope *row = test->param_value;

	rig.device_attributes.SynchronizationScope = row->scope;
	rig.driver_attributes.ExecutionLevel = row->level;
	clerk_start(type);
	return row;
}

static struct rig_io *prepare(char letter)
{
	return clerk_name(letter, rig_prepare(NULL, IRP_MJ_READ, 0, 0, 4));
}

static void await_trace(struct kunit *test, const char *words)
{
	EVENTUALLY(test, rig_has_noted(words));
	EXPECT_TRACE(test, words);
}

static void the_sender_delivers_if_its_level_suits(struct kunit *test)
{
	const struct scope *row = start_in_scope(test, PARALLEL);
	struct rig_io *io = prepare('b');
	KIRQL irql;

	clerk_post("a");
	EXPECT_TRACE(test, "got(a)");
	KUNIT_EXPECT_TRUE(test, clerk.task == current && clerk.apcs_disabled);
	KUNIT_EXPECT_EQ(test, clerk.irql, row->from_passive);
	KUNIT_EXPECT_FALSE(test, KeAreApcsDisabled());

	irql = KfRaiseIrql(DISPATCH_LEVEL);
	rig_send(io);
	KeLowerIrql(irql);
	await_trace(test, "got(b)");
	KUNIT_EXPECT_EQ(test, clerk.task == current, row->level == SPINNING);
	KUNIT_EXPECT_EQ(test, clerk.irql, row->from_dispatch);

	WdfRequestMarkCancelable(clerk_request('b'), clerk_cancel);
	irql = KfRaiseIrql(DISPATCH_LEVEL);
	rig_cancel(io);
	KeLowerIrql(irql);
	await_trace(test, "cancel(b)");
	KUNIT_EXPECT_EQ(test, clerk.irql, row->from_dispatch);
	clerk_complete("ab");
}

/* Whether @cause has its callback, which notes @word, put off by the lock of @object. */
static bool waits_for_lock(struct kunit *test, WDFOBJECT object, void (*cause)(void),
			   const char *word)
{
	bool waits;

	WdfObjectAcquireLock(object);
	cause();
	waits = !rig_has_noted(word);
	WdfObjectReleaseLock(object);
	await_trace(test, word);
	return waits;
}

static void send_a(void)
{
	rig_send(clerk_io('a'));
}

static void cancel_a(void)
{
	rig_cancel(clerk_io('a'));
}

static void complete_a(void)
{
	clerk_complete("a");
}

static void purge(void)
{
	WdfIoQueuePurge(clerk.queue, clerk_notice, "purged");
}

static void a_scope_is_one_lock_or_one_per_queue(struct kunit *test)
{
	const struct scope *row = start_in_scope(test, PARALLEL);
	WDFOBJECT others[] = { rig.device, clerk_queue(MANUAL) };

	for (int i = 0; i < ARRAY_SIZE(others); i++) {
		prepare('a');
		KUNIT_EXPECT_EQ(test, waits_for_lock(test, others[i], send_a, "got(a)"),
				row->scope == OF_DEVICE);
		clerk_complete("a");
	}
}

static void the_holder_of_the_lock_leaves_callbacks_for_later(struct kunit *test)
{
	bool locked = start_in_scope(test, SEQUENTIAL)->scope != NO_SCOPE;

	prepare('a');
	KUNIT_EXPECT_EQ(test, waits_for_lock(test, clerk.queue, send_a, "got(a)"), locked);
	clerk_post("b");
	WdfRequestMarkCancelable(clerk_request('a'), clerk_cancel);
	KUNIT_EXPECT_EQ(test, waits_for_lock(test, clerk.queue, cancel_a, "cancel(a)"), locked);
	KUNIT_EXPECT_EQ(test, waits_for_lock(test, clerk.queue, complete_a, "got(b)"), locked);
	clerk_complete("b");
	KUNIT_EXPECT_EQ(test, waits_for_lock(test, clerk.queue, purge, "purged"), locked);
}

static void a_queue_with_its_devices_lock_has_its_level(struct kunit *test)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(PARALLEL);
	WDF_OBJECT_ATTRIBUTES attributes;
	WDFQUEUE queue;

	rig.device_attributes.SynchronizationScope = OF_DEVICE;
	clerk_start(PARALLEL);
	WDF_OBJECT_ATTRIBUTES_INIT(&attributes);
	attributes.ExecutionLevel = SLEEPING;
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfIoQueueCreate, rig.device, &config,
		       &attributes, &queue);
	attributes.SynchronizationScope = OF_QUEUE;
	ASSERT_OK(test, WdfIoQueueCreate(rig.device, &config, &attributes, &queue));
	clerk_post("a");
	KUNIT_EXPECT_EQ(test, clerk.irql, DISPATCH_LEVEL);
	EXPECT_OK(test, WdfRequestForwardToIoQueue(clerk_request('a'), queue));
	KUNIT_EXPECT_EQ(test, clerk.irql, PASSIVE_LEVEL);
}

static void a_sequential_queue_goes_on_in_the_thread_that_frees_it(struct kunit *test)
{
	struct task_struct *task;

	clerk_start(SEQUENTIAL);
	clerk_post("abcd");
	EXPECT_TRACE(test, "got(a)");
	task = clerk_begin(complete_a);
	join_thread(test, task);
	EXPECT_TRACE(test, "got(b) returned");
	EXPECT_SAME(test, clerk.task, task);
	EXPECT_OK(test, WdfRequestForwardToIoQueue(clerk_request('b'), clerk_queue(MANUAL)));
	EXPECT_TRACE(test, "got(c)");
}

static void a_parallel_queue_keeps_to_its_limit(struct kunit *test)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(PARALLEL);
	ULONG queued, held;

	config.Settings.Parallel.NumberOfPresentedRequests = 2;
	clerk_start_with(&config);
	clerk_post("abcde");
	EXPECT_TRACE(test, "got(a) got(b)");
	KUNIT_EXPECT_EQ(test, WdfIoQueueGetState(clerk.queue, &queued, &held), 0x3);
	KUNIT_EXPECT_TRUE(test, queued == 3 && held == 2);
	clerk_complete("b");
	EXPECT_TRACE(test, "got(c)");
}

static void complete_and_note(WDFREQUEST request)
{
	WdfRequestComplete(request, STATUS_SUCCESS);
	rig_note("done");
}

static void a_handler_that_completes_does_not_recurse(struct kunit *test)
{
	clerk_start(SEQUENTIAL);
	clerk_post("abc");
	clerk.on_request = complete_and_note;
	clerk_complete("a");
	EXPECT_TRACE(test, "got(a) got(b) done got(c) done");
}

/* Those in which a handler may wait. */
static const struct scope sleepers[] = {
	{ "none", NO_SCOPE, SPINNING },
	{ "device", OF_DEVICE, SLEEPING },
	{ "queue", OF_QUEUE, SLEEPING },
};

TABLE(sleepers);

static KEVENT let_go;

static void linger_with_a(WDFREQUEST request)
{
	if (clerk_letter(request) == 'a')
		wait_for(&let_go, PATIENCE_MS);
}

static void post_b(void)
{
	clerk_post("b");
}

static void only_a_scope_keeps_senders_from_delivering_at_once(struct kunit *test)
{
	const struct scope *row = start_in_scope(test, PARALLEL);
	struct task_struct *first, *second;

	KeInitializeEvent(&let_go, NotificationEvent, FALSE);
	clerk.on_request = linger_with_a;
	prepare('a');
	first = clerk_begin(send_a);
	second = clerk_begin(post_b);
	KUNIT_EXPECT_EQ(test, rig_has_noted("got(b)"), row->scope == NO_SCOPE);
	KeSetEvent(&let_go, IO_NO_INCREMENT, FALSE);
	join_thread(test, first);
	join_thread(test, second);
	KUNIT_EXPECT_TRUE(test, rig_has_noted("got(b)") && clerk.task == second);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(the_sender_delivers_if_its_level_suits, scopes_gen_params),
	KUNIT_CASE_PARAM(a_scope_is_one_lock_or_one_per_queue, scopes_gen_params),
	KUNIT_CASE_PARAM(the_holder_of_the_lock_leaves_callbacks_for_later, scopes_gen_params),
	KUNIT_CASE(a_queue_with_its_devices_lock_has_its_level),
	KUNIT_CASE(a_sequential_queue_goes_on_in_the_thread_that_frees_it),
	KUNIT_CASE(a_parallel_queue_keeps_to_its_limit),
	KUNIT_CASE(a_handler_that_completes_does_not_recurse),
	KUNIT_CASE_PARAM(only_a_scope_keeps_senders_from_delivering_at_once, sleepers_gen_params),
	{}
};

RIG_SUITE("wdf_delivery", cases);
