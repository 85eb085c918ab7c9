// SPDX-License-Identifier: GPL-2.0
/* Which requests are ended by CancelIo(), by a close and by the end of a thread. */
#include "clients.h"

enum { MINE = 1, THEIRS };

static struct held mine, theirs;
static HANDLE file;

static void *hold_for_a_step(void *unused)
{
	hold(file, THEIRS, CANCELLABLE, &theirs);
	shared->step = 1;
	AWAIT(shared->step == 2);
	return NULL;
}

static pthread_t hold_in_two_threads(void)
{
	pthread_t thread;

	file = open_device(FILE_FLAG_OVERLAPPED);
	hold(file, MINE, CANCELLABLE, &mine);
	thread = start_thread(hold_for_a_step, NULL);
	AWAIT(shared->step == 1);
	return thread;
}

CASE(CancelIo_cancels_only_the_requests_of_its_thread)
{
	hold_in_two_threads();
	EXPECT(CancelIo(file) && is_aborted(&mine));
	EXPECT(is_undisturbed(THEIRS));
	EXPECT(CancelIoEx(file, NULL) && is_aborted(&theirs));
}

CASE(the_end_of_a_thread_cancels_its_requests)
{
	pthread_t thread = hold_in_two_threads();

	shared->step = 2;
	pthread_join(thread, NULL);
	AWAIT(is_aborted(&theirs));
	EXPECT(is_undisturbed(MINE));
}

static void *block(void *manner)
{
	ULONG64 output;

	FAILS(call_held(file, THEIRS, (long)manner, &output, NULL), ERROR_OPERATION_ABORTED);
	shared->step = 1;
	return NULL;
}

static pthread_t start_blocked(long manner)
{
	pthread_t thread;

	ask(FORGET);
	shared->step = 0;
	file = open_device(0);
	thread = start_thread(block, (void *)manner);
	AWAIT(ask(IS_HELD, THEIRS));
	return thread;
}

static void expect_unblocked(pthread_t thread)
{
	AWAIT(shared->step);
	pthread_join(thread, NULL);
	EXPECT(ask(TIMES_SEEN, THEIRS) == 1 && !ask(IS_HELD, THEIRS));
}

static void close_under_call(int manner)
{
	for (int plainly = 0; plainly < 2; plainly++) {
		pthread_t thread = start_blocked(manner);

		EXPECT(plainly ? !close(ntmm_descriptor(file)) : CloseHandle(file));
		expect_unblocked(thread);
	}
}

CASE(a_close_cancels_a_call_in_another_thread)
{
	close_under_call(CANCELLABLE);
}

CASE(a_close_ends_a_call_that_only_cleanup_completes)
{
	close_under_call(UNTIL_CLEANUP);
}

CASE(only_the_last_descriptor_ends_a_call)
{
	for (int manner = CANCELLABLE; manner <= UNTIL_CLEANUP; manner++) {
		pthread_t thread = start_blocked(manner);
		int fd = ntmm_descriptor(file), last = dup(fd);

		EXPECT(!close(dup(fd)));
		EXPECT(is_undisturbed(THEIRS));
		join(IN_CHILD());
		EXPECT(is_undisturbed(THEIRS));
		EXPECT(!close(fd));
		EXPECT(is_undisturbed(THEIRS));
		EXPECT(!close(last));
		expect_unblocked(thread);
	}
}

CASE(a_child_that_closes_last_ends_its_parents_call)
{
	pthread_t thread = start_blocked(UNTIL_CLEANUP);
	pid_t child;

	shared->ticks = 0;
	child = IN_CHILD(AWAIT(shared->ticks));
	EXPECT(!close(ntmm_descriptor(file)));
	EXPECT(ask(IS_HELD, THEIRS));
	shared->ticks = 1;
	join(child);
	expect_unblocked(thread);
}

/* A request outlives its handle for longer than a driver is given to complete a cleanup. */
ROLE(linger)
{
	control = open_device(0);
	file = open_device(FILE_FLAG_OVERLAPPED);
	hold(file, LASTING_TICKET, UNCANCELLABLE, &mine);
	EXPECT(CloseHandle(file));
	Sleep(6000);
	EXPECT(!HasOverlappedIoCompleted(&mine.overlapped));
	release(LASTING_TICKET);
	AWAIT(has_succeeded(&mine, LASTING_TICKET));
}
