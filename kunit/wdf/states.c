// SPDX-License-Identifier: GPL-2.0
/* Stopping, draining, purging and starting a queue. */
#include "clerk.h"

#define ACCEPTS		WdfIoQueueAcceptRequests
#define DELIVERS	WdfIoQueueDispatchRequests

static const struct change {
	const char *name;
	void (*begin)(WDFQUEUE queue, PFN_WDF_IO_QUEUE_STATE done, WDFCONTEXT context);
	void (*wait)(WDFQUEUE queue);
	BOOLEAN (*is_reached)(WDF_IO_QUEUE_STATE state);
	unsigned int state;
	bool cancels;
} changes[] = {
	{ "stop", WdfIoQueueStop, WdfIoQueueStopSynchronously, WDF_IO_QUEUE_STOPPED, ACCEPTS },
	{ "stop and purge", WdfIoQueueStopAndPurge, WdfIoQueueStopAndPurgeSynchronously,
	  WDF_IO_QUEUE_STOPPED, ACCEPTS, true },
	{ "drain", WdfIoQueueDrain, WdfIoQueueDrainSynchronously, WDF_IO_QUEUE_DRAINED, DELIVERS },
	{ "purge", WdfIoQueuePurge, WdfIoQueuePurgeSynchronously, WDF_IO_QUEUE_PURGED, DELIVERS,
	  true },
};

TABLE(changes);

static WDF_IO_QUEUE_STATE state(void)
{
	return WdfIoQueueGetState(clerk.queue, NULL, NULL);
}

/* The driver holds a, which is cancelable, and b.  The queue has c. */
static void fill_queue(void)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(PARALLEL);

	config.Settings.Parallel.NumberOfPresentedRequests = 2;
	clerk_start_with(&config);
	clerk_post("abc");
	WdfRequestMarkCancelable(clerk_request('a'), clerk_cancel);
	rig_trace();
}

/* Follow a change that has begun up to its last step. */
static void follow(struct kunit *test, const struct change *row)
{
	bool drains = row->begin == WdfIoQueueDrain;

	KUNIT_EXPECT_EQ(test, state() & (ACCEPTS | DELIVERS), row->state);
	EXPECT_TRACE(test, row->cancels ? "cancel(a)" : "");
	EXPECT_FATE(test, 'c', row->cancels ? STATUS_CANCELLED : STATUS_PENDING);
	clerk_post("d");
	EXPECT_FATE(test, 'd',
		    row->state == ACCEPTS ? STATUS_PENDING : STATUS_INVALID_DEVICE_STATE);
	EXPECT_STATUS(test, WdfRequestUnmarkCancelable(clerk_request('a')),
		      row->cancels ? STATUS_CANCELLED : STATUS_SUCCESS);
	clerk_complete(drains ? "ac" : "a");
	EXPECT_TRACE(test, drains ? "got(c)" : "");
	KUNIT_EXPECT_FALSE(test, row->is_reached(state()));
	clerk_complete("b");
	KUNIT_EXPECT_TRUE(test, row->is_reached(state()));
}

static void a_change_calls_back_when_it_is_done(struct kunit *test)
{
	const struct change *row = test->param_value;

	fill_queue();
	row->begin(clerk.queue, clerk_notice, "done");
	follow(test, row);
	EXPECT_TRACE(test, "done");

	WdfIoQueueStart(clerk.queue);
	KUNIT_EXPECT_TRUE(test, WDF_IO_QUEUE_READY(state()));
	clerk_post("e");
	EXPECT_TRACE(test, row->state != ACCEPTS ? "got(e)" :
			   row->cancels ? "got(d) got(e)" : "got(c) got(d)");
}

static void change_and_wait(void)
{
	const struct change *row = rig.test->param_value;

	row->wait(clerk.queue);
}

static void a_synchronous_change_waits_until_it_is_done(struct kunit *test)
{
	struct task_struct *task;

	fill_queue();
	task = clerk_begin(change_and_wait);
	follow(test, test->param_value);
	join_thread(test, task);
	EXPECT_TRACE(test, "returned");
}

static void a_change_of_an_idle_queue_is_done_at_once(struct kunit *test)
{
	const struct change *row = test->param_value;

	clerk_start(SEQUENTIAL);
	KUNIT_EXPECT_TRUE(test, WDF_IO_QUEUE_IDLE(state()));
	row->begin(clerk.queue, clerk_notice, "done");
	EXPECT_TRACE(test, "done");
	row->wait(clerk.queue);
	KUNIT_EXPECT_TRUE(test, row->is_reached(state()));
}

static void a_stop_accepts_again_and_a_purge_stays_stopped(struct kunit *test)
{
	clerk_start(SEQUENTIAL);
	WdfIoQueueDrainSynchronously(clerk.queue);
	WdfIoQueueStopSynchronously(clerk.queue);
	KUNIT_EXPECT_EQ(test, state() & (ACCEPTS | DELIVERS), ACCEPTS);
	WdfIoQueuePurgeSynchronously(clerk.queue);
	KUNIT_EXPECT_EQ(test, state() & (ACCEPTS | DELIVERS), 0);
}

static void during_a_purge_what_is_requeued_or_marked_is_cancelled(struct kunit *test)
{
	WDFQUEUE queue = clerk_start(MANUAL);

	clerk_post("abc");
	while (clerk_take(queue) != '-')
		;
	WdfIoQueuePurge(queue, clerk_notice, "purged");
	EXPECT_OK(test, WdfRequestRequeue(clerk_request('a')));
	EXPECT_FATE(test, 'a', STATUS_CANCELLED);
	WdfRequestMarkCancelable(clerk_request('b'), clerk_cancel);
	EXPECT_STATUS(test, WdfRequestMarkCancelableEx(clerk_request('c'), clerk_cancel),
		      STATUS_CANCELLED);
	clerk_complete("bc");
	EXPECT_TRACE(test, "cancel(b) purged");

	WdfIoQueueStart(queue);
	clerk_post("d");
	clerk_take(queue);
	EXPECT_OK(test, WdfRequestMarkCancelableEx(clerk_request('d'), clerk_cancel));
	clerk_complete("d");
}

static void a_purge_gives_back_what_the_driver_has_queued(struct kunit *test)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(MANUAL);

	config.EvtIoCanceledOnQueue = clerk_unqueued;
	clerk_start_with(&config);
	clerk_post("ab");
	EXPECT_OK(test, WdfRequestRequeue(clerk_request(clerk_take(clerk.queue))));
	WdfIoQueuePurge(clerk.queue, clerk_notice, "purged");
	EXPECT_TRACE(test, "unqueued(a)");
	EXPECT_FATE(test, 'b', STATUS_CANCELLED);
	clerk_complete("a");
	EXPECT_TRACE(test, "purged");
}

static void a_second_callback_or_a_wait_at_dispatch_level_is_reported(struct kunit *test)
{
	KIRQL irql;

	clerk_start(SEQUENTIAL);
	clerk_post("a");
	irql = KfRaiseIrql(DISPATCH_LEVEL);
	WdfIoQueuePurgeSynchronously(clerk.queue);
	KeLowerIrql(irql);
	expect_report(test, "WdfIoQueuePurgeSynchronously", "IRQL", "0x10D/0x0E");
	KUNIT_EXPECT_TRUE(test, WDF_IO_QUEUE_READY(state()));

	WdfIoQueueStop(clerk.queue, clerk_notice, "first");
	EXPECT_VIOLATION(test, "0x0A", WdfIoQueueStop, clerk.queue, clerk_notice, "second");
	clerk_complete("a");
	EXPECT_TRACE(test, "got(a) first");
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(a_change_calls_back_when_it_is_done, changes_gen_params),
	KUNIT_CASE_PARAM(a_synchronous_change_waits_until_it_is_done, changes_gen_params),
	KUNIT_CASE_PARAM(a_change_of_an_idle_queue_is_done_at_once, changes_gen_params),
	KUNIT_CASE(a_stop_accepts_again_and_a_purge_stays_stopped),
	KUNIT_CASE(during_a_purge_what_is_requeued_or_marked_is_cancelled),
	KUNIT_CASE(a_purge_gives_back_what_the_driver_has_queued),
	KUNIT_CASE(a_second_callback_or_a_wait_at_dispatch_level_is_reported),
	{}
};

RIG_SUITE("wdf_states", cases);
