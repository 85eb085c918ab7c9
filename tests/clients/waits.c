// SPDX-License-Identifier: GPL-2.0
/* A process's waits follow Windows' rules: a set satisfies its waiters there and then. */
#include "clients.h"

/* The driver and the program each have a turn at signalling. */
#define ROUNDS 2

struct waiter {
	HANDLE events[2];
	BOOL all;
	pthread_t thread;
	atomic_int id;
	atomic_bool done;
	DWORD result;
};

/* @which is the driver's name for it. */
struct event {
	HANDLE handle;
	int which;
};

static void *wait_for_events(void *argument)
{
	struct waiter *waiter = argument;

	waiter->id = GetCurrentThreadId();
	if (waiter->events[1])
		waiter->result = WaitForMultipleObjects(2, waiter->events, waiter->all, INFINITE);
	else
		waiter->result = WaitForSingleObject(waiter->events[0], INFINITE);
	waiter->done = true;
	return NULL;
}

static void start_waiter(struct waiter *waiter, HANDLE first, HANDLE second, BOOL all)
{
	*waiter = (struct waiter){ { first, second }, all };
	waiter->thread = start_thread(wait_for_events, waiter);
	AWAIT(waiter->id && state_of(waiter->id) == 'S');
}

static void expect_woken(struct waiter *waiter, DWORD index)
{
	AWAIT(waiter->done);
	pthread_join(waiter->thread, NULL);
	EXPECT(waiter->result == WAIT_OBJECT_0 + index);
}

static struct event named(BOOL manual)
{
	HANDLE handle = OpenEventA(EVENT_ALL_ACCESS, FALSE,
				   manual ? "ClientsManual" : "ClientsAutomatic");

	EXPECT(handle);
	return (struct event){ handle, manual ? NAMED_MANUAL : NAMED_AUTOMATIC };
}

static struct event passed(BOOL manual)
{
	HANDLE handle = new_event(manual);

	EXPECT(ask(KEEP_EVENT, (ULONG_PTR)handle));
	return (struct event){ handle, PASSED_EVENT };
}

/* The driver signals an event in even rounds, and the program does in odd ones if it can. */
static void signal_event(struct event event, int how, int round)
{
	if (round % 2 == 0 || how == PULSE)
		ask(SIGNAL_EVENT, event.which, how);
	else if (how == SET_TWICE)
		EXPECT(SetEvent(event.handle) && SetEvent(event.handle));
	else
		EXPECT(SetEvent(event.handle) && ResetEvent(event.handle));
}

static void wake_briefly(struct event (*make)(BOOL), int how)
{
	struct waiter first, second;

	for (BOOL manual = FALSE; manual <= TRUE; manual++) {
		struct event event = make(manual);

		for (int round = 0; round < ROUNDS; round++) {
			start_waiter(&first, event.handle, NULL, FALSE);
			start_waiter(&second, event.handle, NULL, FALSE);
			signal_event(event, how, round);
			if (!manual) {
				AWAIT(first.done || second.done);
				EXPECT(!first.done || !second.done);
				signal_event(event, how, round);
			}
			expect_woken(&first, 0);
			expect_woken(&second, 0);
			EXPECT(!is_set(event.handle));
		}
		/* Nothing is remembered for a waiter that comes later. */
		signal_event(event, how, 0);
		EXPECT(!is_set(event.handle));
	}
}

CASE(a_named_event_that_is_set_and_cleared_wakes_its_waiters)
{
	wake_briefly(named, SET_AND_CLEAR);
}

CASE(a_passed_event_that_is_set_and_cleared_wakes_its_waiters)
{
	wake_briefly(passed, SET_AND_CLEAR);
}

CASE(a_named_event_that_is_pulsed_wakes_its_waiters)
{
	wake_briefly(named, PULSE);
}

CASE(a_passed_event_that_is_pulsed_wakes_its_waiters)
{
	wake_briefly(passed, PULSE);
}

CASE(a_wait_stays_exact_when_another_node_is_closed)
{
	int node = ntmm_descriptor(control);
	struct event event = passed(TRUE);
	HANDLE other = (HANDLE)(LONG_PTR)dup2(node, node + NTMM_KNOWN_NODES);

	EXPECT(ask_on(other, CURRENT_PROCESS) && CloseHandle(other));
	EXPECT(ntmm_new_waiter() >= 0 && !is_set(event.handle));
}

CASE(a_thread_can_be_cancelled_in_its_wait)
{
	struct waiter waiter;
	void *result;

	start_waiter(&waiter, passed(TRUE).handle, NULL, FALSE);
	EXPECT(!pthread_cancel(waiter.thread));
	AWAIT(state_of(waiter.id) != 'S');
	EXPECT(!pthread_join(waiter.thread, &result) && result == PTHREAD_CANCELED);
}

static void wake_two(struct event event)
{
	struct waiter first, second;

	for (int round = 0; round < ROUNDS; round++) {
		start_waiter(&first, event.handle, NULL, FALSE);
		start_waiter(&second, event.handle, NULL, FALSE);
		signal_event(event, SET_TWICE, round);
		EXPECT(!is_set(event.handle));
		expect_woken(&first, 0);
		expect_woken(&second, 0);
	}
	/* With nobody waiting, the two count as one. */
	signal_event(event, SET_TWICE, 0);
	EXPECT(is_set(event.handle) && !is_set(event.handle));
}

CASE(two_sets_of_a_named_event_wake_two_waiters)
{
	wake_two(named(FALSE));
}

CASE(two_sets_of_a_passed_event_wake_two_waiters)
{
	wake_two(passed(FALSE));
}

CASE(a_wait_for_all_takes_all_or_nothing)
{
	struct event one = named(FALSE), other = passed(FALSE);
	struct waiter waiter;

	for (int round = 0; round < ROUNDS; round++) {
		start_waiter(&waiter, one.handle, other.handle, TRUE);
		EXPECT(SetEvent(one.handle) && is_set(one.handle));
		EXPECT(SetEvent(other.handle) && is_set(other.handle));
		EXPECT(!waiter.done && SetEvent(one.handle));
		/* Both are set for an instant only. */
		signal_event(other, SET_AND_CLEAR, round);
		EXPECT(!is_set(one.handle) && !is_set(other.handle));
		expect_woken(&waiter, 0);
	}
}

CASE(a_wait_for_any_takes_only_one)
{
	HANDLE events[] = { named(FALSE).handle, new_event(FALSE) };
	struct waiter waiter;

	for (int round = 0; round < ROUNDS; round++) {
		start_waiter(&waiter, events[0], events[1], FALSE);
		EXPECT(SetEvent(events[1]) && SetEvent(events[0]));
		expect_woken(&waiter, 1);
		EXPECT(SetEvent(events[1]));
		EXPECT(WaitForMultipleObjects(2, events, FALSE, 0) == WAIT_OBJECT_0);
		EXPECT(WaitForMultipleObjects(2, events, FALSE, 0) == WAIT_OBJECT_0 + 1);
		EXPECT(WaitForMultipleObjects(2, events, FALSE, 1) == WAIT_TIMEOUT);
	}
}

CASE(ZwSetEvent_takes_the_handle_of_a_process)
{
	HANDLE event = named(FALSE).handle;

	EXPECT(ask(SET_BY_HANDLE, (ULONG_PTR)event) && is_set(event) && !is_set(event));
	EXPECT(!ask(SET_BY_HANDLE, (ULONG_PTR)control));
	event = new_event(TRUE);
	EXPECT(ask(SET_BY_HANDLE, (ULONG_PTR)event) && is_set(event) && is_set(event));
}
