// SPDX-License-Identifier: GPL-2.0
/* A driver sees each call once, whatever interrupts the program that waits in it. */
#include <setjmp.h>
#include <sys/mount.h>
#include <sys/ptrace.h>
#include <sys/time.h>
#include <sys/uio.h>

#include "clients.h"

#define WRITTEN	0x1122334455667788
#define GROUP	"/tmp/cgroup/frozen"

#define for_each_call(ticket) for (int ticket = CONTROL_TICKET; ticket <= WRITE_TICKET; ticket++)

static HANDLE file;

/* Make the call that has @ticket.  Returns false if it is interrupted. */
static bool call(int ticket, int manner)
{
	ULONG64 data = WRITTEN;
	ssize_t done = sizeof(data);

	if (ticket == READ_TICKET) {
		done = read(ntmm_descriptor(file), &data, sizeof(data));
	} else if (ticket == WRITE_TICKET) {
		done = write(ntmm_descriptor(file), &data, sizeof(data));
	} else if (!call_held(file, ticket, manner, &data, NULL)) {
		EXPECT(GetLastError() == ERROR_OPERATION_ABORTED);
		return false;
	}
	if (done < 0) {
		EXPECT(errno == EINTR);
		return false;
	}
	EXPECT(done == sizeof(data) && (ticket == WRITE_TICKET || data == output_of(ticket)));
	return true;
}

static void start_afresh(void)
{
	file = file ?: open_device(0);
	shared->ticks = 0;
	shared->quiet = false;
	ask(FORGET);
}

static pid_t start_call(int ticket, int manner, bool succeeds)
{
	pid_t child;

	start_afresh();
	child = IN_CHILD(EXPECT(call(ticket, manner) == succeeds));
	AWAIT(ask(IS_HELD, ticket));
	return child;
}

static void release_undisturbed(int ticket)
{
	EXPECT(is_undisturbed(ticket));
	release(ticket);
}

static void expect_one_call(pid_t child, int ticket)
{
	shared->quiet = true;
	join(child);
	EXPECT(ask(TIMES_SEEN, ticket) == 1 && !ask(WAS_CANCELLED, ticket));
	EXPECT(ticket != WRITE_TICKET || ask(LAST_WRITTEN) == WRITTEN);
}

static void count(int signal)
{
	shared->ticks++;
}

/* A periodic timer could leave a slow machine no time for anything else. */
static void tick(int signal)
{
	shared->ticks++;
	if (!shared->quiet)
		setitimer(ITIMER_REAL, &(struct itimerval){ .it_value.tv_usec = 2000 }, NULL);
}

static void call_and_tick(int signal)
{
	EXPECT(ask_on(shared->ticks % 2 ? file : control, CURRENT_PROCESS));
	tick(signal);
}

static void call_under_timer(void (*handler)(int), int flags)
{
	handle(SIGALRM, handler, SA_RESTART | flags);
	for_each_call(ticket) {
		pid_t child = start_call(ticket, CANCELLABLE, true);

		kill(child, SIGALRM);
		AWAIT(shared->ticks >= 5);
		release_undisturbed(ticket);
		expect_one_call(child, ticket);
	}
}

CASE(a_call_is_seen_once_under_a_timer)
{
	call_under_timer(tick, 0);
}

CASE(a_handler_may_call_the_driver_meanwhile)
{
	call_under_timer(call_and_tick, 0);
}

CASE(a_handler_on_its_own_stack_may_call_the_driver_meanwhile)
{
	/* This lies above the frame of the interrupted call, where a handler's is usually below. */
	char stack[1 << 16];

	EXPECT(!sigaltstack(&(stack_t){ .ss_sp = stack, .ss_size = sizeof(stack) }, NULL));
	call_under_timer(call_and_tick, SA_ONSTACK);
}

/* Suspend each kind of call twice.  The driver completes it during the second time. */
static void call_while_suspended(void (*suspend)(pid_t), void (*resume)(pid_t))
{
	for_each_call(ticket) {
		pid_t child = start_call(ticket, CANCELLABLE, true);

		suspend(child);
		resume(child);
		AWAIT(state_of(child) == 'S');
		suspend(child);
		release_undisturbed(ticket);
		resume(child);
		expect_one_call(child, ticket);
	}
}

static void stop(pid_t child)
{
	EXPECT(!kill(child, SIGSTOP));
	AWAIT(state_of(child) == 'T');
}

static void go_on(pid_t child)
{
	EXPECT(!kill(child, SIGCONT));
}

CASE(a_call_is_seen_once_when_its_program_is_stopped)
{
	call_while_suspended(stop, go_on);
}

static void attach(pid_t child)
{
	EXPECT(!ptrace(PTRACE_ATTACH, child, 0, 0));
	EXPECT(WIFSTOPPED(status_of(child)));
}

static void detach(pid_t child)
{
	EXPECT(!ptrace(PTRACE_DETACH, child, 0, 0));
}

CASE(a_call_is_seen_once_when_a_debugger_attaches)
{
	call_while_suspended(attach, detach);
}

static void freeze(pid_t child)
{
	char number[16];

	snprintf(number, sizeof(number), "%d", child);
	EXPECT(write_text(GROUP "/cgroup.procs", number));
	EXPECT(write_text(GROUP "/cgroup.freeze", "1"));
	AWAIT(has_text(GROUP "/cgroup.events", "frozen 1"));
}

static void thaw(pid_t child)
{
	EXPECT(write_text(GROUP "/cgroup.freeze", "0"));
	AWAIT(has_text(GROUP "/cgroup.events", "frozen 0"));
}

CASE(a_call_is_seen_once_when_its_cgroup_is_frozen)
{
	mkdir("/tmp/cgroup", 0755);
	if (mount("none", "/tmp/cgroup", "cgroup2", 0, NULL) && errno == ENODEV)
		skip("the kernel has no cgroups");
	EXPECT(!mkdir(GROUP, 0755));
	call_while_suspended(freeze, thaw);
	AWAIT(!rmdir(GROUP));
	EXPECT(!umount("/tmp/cgroup"));
}

static void expect_cancelled_once(int ticket)
{
	AWAIT(!ask(IS_HELD, ticket));
	EXPECT(ask(WAS_CANCELLED, ticket) && ask(TIMES_SEEN, ticket) == 1);
}

CASE(a_fatal_signal_cancels_a_call)
{
	for_each_call(ticket) {
		pid_t child = start_call(ticket, CANCELLABLE, false);
		int signal = ticket == READ_TICKET ? SIGKILL : SIGTERM;

		kill(child, signal);
		EXPECT(status_of(child) == signal);
		expect_cancelled_once(ticket);
	}
}

CASE(killing_a_stopped_program_cancels_its_call)
{
	pid_t child = start_call(CONTROL_TICKET, CANCELLABLE, false);

	stop(child);
	EXPECT(is_undisturbed(CONTROL_TICKET));
	kill_and_reap(child);
	expect_cancelled_once(CONTROL_TICKET);
}

CASE(a_handler_that_does_not_restart_cancels_a_call)
{
	handle(SIGUSR1, count, 0);
	for_each_call(ticket) {
		pid_t child;

		start_afresh();
		/* The child asks, since its end would cancel the request anyway. */
		child = IN_CHILD({
			EXPECT(!call(ticket, CANCELLABLE));
			EXPECT(shared->ticks == 1 && ask(WAS_CANCELLED, ticket));
		});
		AWAIT(ask(IS_HELD, ticket));
		kill(child, SIGUSR1);
		join(child);
		expect_cancelled_once(ticket);
	}
}

static sigjmp_buf escape;

static void jump_out(int signal)
{
	siglongjmp(escape, 1);
}

static void abandon_call(int ticket)
{
	if (!sigsetjmp(escape, 1))
		EXPECT(call(ticket, CANCELLABLE) && false);
	EXPECT(call(ticket == READ_TICKET ? WRITE_TICKET : READ_TICKET, CANCELLABLE));
}

CASE(the_next_call_cancels_one_that_a_handler_has_jumped_out_of)
{
	handle(SIGUSR1, jump_out, SA_RESTART);
	for_each_call(ticket) {
		int next = ticket == READ_TICKET ? WRITE_TICKET : READ_TICKET;
		pid_t child;

		start_afresh();
		child = IN_CHILD(abandon_call(ticket));
		AWAIT(ask(IS_HELD, ticket));
		kill(child, SIGUSR1);
		AWAIT(ask(IS_HELD, next));
		expect_cancelled_once(ticket);
		release_undisturbed(next);
		expect_one_call(child, next);
	}
}

static void write_again_after_jump(void)
{
	static char data[3 * 4096];

	if (sigsetjmp(escape, 1))
		data[sizeof(data) / 2]++;
	EXPECT(write(ntmm_descriptor(file), data, sizeof(data)) > 0);
}

CASE(a_write_of_other_data_after_a_jump_is_a_new_call)
{
	pid_t child;

	handle(SIGUSR1, jump_out, SA_RESTART);
	start_afresh();
	child = IN_CHILD(write_again_after_jump());
	AWAIT(ask(IS_HELD, WRITE_TICKET));
	kill(child, SIGUSR1);
	AWAIT(ask(TIMES_SEEN, WRITE_TICKET) == 2 && ask(IS_HELD, WRITE_TICKET));
	release(WRITE_TICKET);
	join(child);
}

/* Read or write two segments.  The driver holds the one at @held, and answers the other at once. */
static void transfer_segments(int ticket, int held)
{
	ULONG64 data = WRITTEN;
	struct iovec segments[2];
	char byte = 0;

	segments[held] = (struct iovec){ &data, sizeof(data) };
	segments[!held] = (struct iovec){ &byte, WAITING_LENGTH };
	EXPECT((ticket == READ_TICKET ? readv : writev)(ntmm_descriptor(file), segments, 2) ==
	       sizeof(data) + WAITING_LENGTH);
	EXPECT(ticket == WRITE_TICKET || data == output_of(ticket));
}

CASE(each_segment_of_a_vector_is_seen_once_under_a_signal)
{
	handle(SIGUSR1, count, SA_RESTART);
	for (int ticket = READ_TICKET; ticket <= WRITE_TICKET; ticket++) {
		for (int held = 0; held < 2; held++) {
			pid_t child;

			start_afresh();
			child = IN_CHILD(transfer_segments(ticket, held));
			AWAIT(ask(IS_HELD, ticket));
			kill(child, SIGUSR1);
			/* In a later segment the handler has to wait, so nothing shows. */
			AWAIT(held || shared->ticks);
			Sleep(30);
			release_undisturbed(ticket);
			expect_one_call(child, ticket);
			EXPECT(shared->ticks == 1);
		}
	}
}

static bool open_slowly(bool plainly)
{
	if (plainly)
		return open("/dev/ntmm/ClientsSlow", O_RDWR) >= 0;
	return CreateFileA(DEVICE "Slow", GENERIC_READ, 0, NULL, OPEN_EXISTING, 0, NULL) !=
	       INVALID_HANDLE_VALUE;
}

CASE(a_restartable_signal_does_not_cancel_a_create)
{
	handle(SIGUSR1, count, SA_RESTART);
	for (int plainly = 0; plainly < 2; plainly++) {
		static const int signals[] = { SIGUSR1, SIGSTOP, SIGCONT };
		pid_t child;

		start_afresh();
		child = IN_CHILD(EXPECT(open_slowly(plainly)));
		AWAIT(ask(IS_HELD, CREATE_TICKET));
		/* The signals may have to wait for the create, so nothing shows their arrival. */
		for (int i = 0; i < ARRAYSIZE(signals); i++) {
			kill(child, signals[i]);
			Sleep(30);
		}
		release_undisturbed(CREATE_TICKET);
		expect_one_call(child, CREATE_TICKET);
		EXPECT(shared->ticks == 1);
	}
}

CASE(a_call_that_cannot_be_cancelled_can_be_stopped_and_killed)
{
	pid_t child = start_call(CONTROL_TICKET, UNCANCELLABLE, false);

	stop(child);
	go_on(child);
	AWAIT(state_of(child) == 'S');
	EXPECT(is_undisturbed(CONTROL_TICKET));
	kill_and_reap(child);
	AWAIT(ask(WAS_CANCELLED, CONTROL_TICKET));
	release(CONTROL_TICKET);
}

CASE(a_call_that_has_refused_to_be_cancelled_can_be_stopped_and_killed)
{
	pid_t child;

	handle(SIGUSR1, count, 0);
	start_afresh();
	/* Whether the call waits for the driver or not, the program has to obey the signals. */
	child = IN_CHILD({
		call(CONTROL_TICKET, UNCANCELLABLE);
		pause();
	});
	AWAIT(ask(IS_HELD, CONTROL_TICKET));
	kill(child, SIGUSR1);
	AWAIT(ask(WAS_CANCELLED, CONTROL_TICKET));
	stop(child);
	kill_and_reap(child);
	EXPECT(ask(TIMES_SEEN, CONTROL_TICKET) == 1);
	release(CONTROL_TICKET);
}
