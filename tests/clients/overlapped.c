// SPDX-License-Identifier: GPL-2.0
/* What the driver has completed is visible to the program, in order and in time. */
#include <sched.h>
#include <sys/mman.h>

#include "clients.h"

#define BATCH	6
#define ROUNDS	2
#define LARGE	(512 << 10)

static struct held batch[BATCH + 1];
static HANDLE file, event;
static char large_output[LARGE] __attribute__((aligned(4096)));

/* The request that is completed first takes longest to deliver, as its pages have to fault in. */
static void hold_batch(void)
{
	for (int ticket = 1; ticket < BATCH; ticket++)
		hold(file, ticket, CANCELLABLE, &batch[ticket]);
	FAILS(DeviceIoControl(file, CODE(HOLD, METHOD_BUFFERED), ARGUMENTS_OF(BATCH, CANCELLABLE),
			      sizeof(ARGUMENTS_OF()), large_output, LARGE, NULL,
			      &batch[BATCH].overlapped), ERROR_IO_PENDING);
	EXPECT(mmap(large_output, LARGE, PROT_READ | PROT_WRITE,
		    MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == large_output);
}

static bool is_delivered(int ticket)
{
	OVERLAPPED *large = &batch[BATCH].overlapped;

	if (ticket < BATCH)
		return has_succeeded(&batch[ticket], ticket);
	return HasOverlappedIoCompleted(large) && !large->Internal &&
	       large->InternalHigh == LARGE && large_output[LARGE - 1] == BATCH;
}

/* A sleep would give a late worker the time to catch up. */
static void spin_until(int step)
{
	while (shared->step != step && !shared->failed)
		sched_yield();
}

/* A worker that is woken on this processor then does not get ahead of the caller. */
static void outrank_workers(void)
{
	EXPECT(!sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 1 }));
}

static void move_to(int processor)
{
	unsigned long mask = 1UL << processor;

	EXPECT(!syscall(SYS_sched_setaffinity, 0, sizeof(mask), &mask));
}

/* If the results come from two processors, their workers could overtake each other. */
static void complete_batches(int processors)
{
	outrank_workers();
	for (;;) {
		move_to(0);
		AWAIT(shared->step == 1);
		EXPECT(ask(RELEASE, BATCH, 0, LARGE));
		move_to(processors - 1);
		EXPECT(ask(RELEASE_DOWN, BATCH - 1) == BATCH - 1);
		shared->step = 2;
	}
}

/* Another process completes the batch, as a request of this one would deliver the results. */
static void start_completer(int processors)
{
	IN_CHILD(complete_batches(processors));
}

CASE(results_are_written_in_the_order_of_completion)
{
	file = open_device(FILE_FLAG_OVERLAPPED);
	start_completer(2);
	for (int round = 0; round < 2 * ROUNDS; round++) {
		int done = 0;

		hold_batch();
		shared->step = 1;
		/* The highest ticket is completed first, so a result implies those above it. */
		while (done < BATCH && !shared->failed) {
			sched_yield();
			done = 0;
			for (int ticket = 1; ticket <= BATCH; ticket++) {
				if (done || HasOverlappedIoCompleted(&batch[ticket].overlapped)) {
					EXPECT(is_delivered(ticket));
					done++;
				}
			}
		}
		spin_until(2);
	}
}

static void expect_visible_after(void (*action)(void))
{
	for (int round = 0; round < ROUNDS; round++) {
		file = open_device(FILE_FLAG_OVERLAPPED);
		hold_batch();
		shared->step = 1;
		spin_until(2);
		action();
		for (int ticket = 1; ticket <= BATCH; ticket++)
			EXPECT(is_delivered(ticket));
		if (file)
			CloseHandle(file);
	}
}

static void cancel_own(void)
{
	EXPECT(CancelIo(file));
}

static void cancel_all(void)
{
	EXPECT(CancelIoEx(file, NULL) || GetLastError() == ERROR_NOT_FOUND);
}

static void close_handle(void)
{
	EXPECT(CloseHandle(file));
	file = NULL;
}

static void close_descriptor(void)
{
	EXPECT(!close(ntmm_descriptor(file)));
	file = NULL;
}

static void (*const endings[])(void) = { cancel_own, cancel_all, close_handle, close_descriptor };

CASE(results_are_visible_after_a_cancel_or_a_close)
{
	start_completer(1);
	for (int i = 0; i < ARRAYSIZE(endings); i++)
		expect_visible_after(endings[i]);
}

static void send_another(void)
{
	ask(DO_NOTHING);
}

CASE(results_are_visible_after_another_request)
{
	start_completer(1);
	expect_visible_after(send_another);
}

static void poll_event(void)
{
	EXPECT(!is_set(event));
}

CASE(results_are_visible_after_a_wait)
{
	event = OpenEventA(SYNCHRONIZE, FALSE, "ClientsManual");
	start_completer(1);
	expect_visible_after(poll_event);
}

CASE(cancelled_requests_are_visible_at_once)
{
	outrank_workers();
	for (int round = 0; round < ROUNDS * ARRAYSIZE(endings); round++) {
		file = open_device(FILE_FLAG_OVERLAPPED);
		hold_batch();
		endings[round % ARRAYSIZE(endings)]();
		for (int ticket = 1; ticket <= BATCH; ticket++)
			EXPECT(is_aborted(&batch[ticket]));
		if (file)
			CloseHandle(file);
	}
}
