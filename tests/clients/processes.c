// SPDX-License-Identifier: GPL-2.0
/* Processes and threads have an identity and a life, as on Windows. */
#include <elf.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>

#include "clients.h"

#define TARGET ((ULONG_PTR)&target)

CASE(waiting_on_the_current_process_or_thread_times_out)
{
	pid_t child = IN_CHILD({
		for (int i = 0; i < 3; i++)
			EXPECT(ask(WAIT_ON_SELF));
		shared->step = 1;
		AWAIT(shared->step == 2);
	});

	/* A wait that had changed Linux's count of threads would move the process's end. */
	AWAIT(shared->step == 1);
	EXPECT(ask(KEEP_PROCESS, child) && !ask(HAS_ENDED, PROCESS_SLOT));
	shared->step = 2;
	join(child);
	EXPECT(ask(HAS_ENDED, PROCESS_SLOT, patience));
}

CASE(waiting_on_oneself_times_out_under_seccomp)
{
	join(IN_CHILD({
		if (prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT))
			skip("the kernel has no seccomp");
		/* Strict mode allows exit(), but not exit_group(). */
		syscall(SYS_exit, write(ntmm_descriptor(control), "w", WAITING_LENGTH) != 1);
	}));
}

static void *live_for_a_step(void *calls)
{
	if (calls)
		ask(DO_NOTHING);
	shared->id = GetCurrentThreadId();
	AWAIT(shared->step);
	return NULL;
}

CASE(a_thread_is_signalled_when_it_ends)
{
	for (long calls = 0; calls < 2; calls++) {
		pthread_t thread;

		shared->id = shared->step = 0;
		thread = start_thread(live_for_a_step, (void *)calls);
		AWAIT(shared->id);
		EXPECT(ask(KEEP_PROCESS, getpid()) && ask(KEEP_THREAD, shared->id));
		EXPECT(!ask(HAS_ENDED, THREAD_SLOT, 1));
		shared->step = 1;
		EXPECT(ask(HAS_ENDED, THREAD_SLOT, patience));
		pthread_join(thread, NULL);
		EXPECT(!ask(HAS_ENDED, PROCESS_SLOT) && ask(KEPT_ID, THREAD_SLOT) == shared->id);
	}
}

CASE(a_process_is_signalled_when_its_last_thread_ends)
{
	pid_t child = IN_CHILD({
		start_thread(live_for_a_step, NULL);
		AWAIT(shared->quiet);
		syscall(SYS_exit, 0);
	});

	EXPECT(ask(KEEP_PROCESS, child) && ask(KEEP_THREAD, child));
	shared->quiet = true;
	AWAIT(state_of(child) == 'Z');
	EXPECT(!ask(HAS_ENDED, PROCESS_SLOT, 1));
	shared->step = 1;
	/* The end does not wait for the parent to reap. */
	EXPECT(ask(HAS_ENDED, PROCESS_SLOT, patience) && ask(HAS_ENDED, THREAD_SLOT, patience));
	join(child);
	EXPECT(ask(KEPT_ID, PROCESS_SLOT) == child);
}

CASE(a_driver_starts_and_works_in_the_System_process)
{
	EXPECT(ask(SYSTEM_TRAITS, IN_DRIVER_ENTRY) == ALL_TRAITS);
	EXPECT(ask(SYSTEM_TRAITS, IN_THREAD) == ALL_TRAITS);
	EXPECT(ask(SYSTEM_TRAITS, IN_WORK_ITEM) == ALL_TRAITS);
	EXPECT(ask(SYSTEM_TRAITS, IN_CALLER) == 0);
	EXPECT(ask(KEEP_PROCESS, 4) && ask(KEPT_ID, PROCESS_SLOT) == 4);
	EXPECT(!ask(HAS_ENDED, PROCESS_SLOT));
}

static void expect_accesses(int function, ULONG64 accesses)
{
	for (int place = IN_CALLER; place <= IN_THREAD; place++)
		EXPECT(ask(function, CONTROL_TICKET, TARGET, place) == accesses);
	EXPECT(!target);
}

/* Detaching has to give the caller its own addresses back. */
static void expect_own_addresses(void)
{
	HANDLE file = open_device(0);

	ask_on(file, TOUCH_IN_CLEANUP, TARGET);
	CloseHandle(file);
	EXPECT(ask(CLEANUP_ID) == getpid() && ask(CLEANUP_PROCESS) == ask(CURRENT_PROCESS));
	EXPECT(ask(CLEANUP_ACCESSES) == ALL_ACCESSES && target == TOUCHED);
}

CASE(the_System_process_has_no_user_addresses)
{
	expect_accesses(TOUCH_SYSTEM, 0);
	expect_own_addresses();
}

CASE(attaching_to_what_is_no_process_leaves_no_user_addresses)
{
	shared->reports = 1;
	EXPECT(!ask(TOUCH_NO_PROCESS, 0, TARGET, IN_CALLER) && !target);
	expect_own_addresses();
}

/* A new program, which lets the case look at it and then closes the descriptor that it is given. */
ROLE(successor)
{
	shared->step = 3;
	AWAIT(shared->step == 4);
	close(atoi(arguments[0]));
	shared->step = 5;
	AWAIT(shared->step == 6);
	EXPECT(!target);
	control = open_device(0);
	shared->next_process = ask(CURRENT_PROCESS);
}

static void finish_successor(pid_t child)
{
	AWAIT(shared->step == 3);
	shared->step = 4;
	AWAIT(shared->step == 5);
	shared->step = 6;
	join(child);
}

static void *send_and_stay(void *file)
{
	static struct held held;

	shared->id = GetCurrentThreadId();
	shared->process = ask(CURRENT_PROCESS);
	hold(file, CONTROL_TICKET, UNCANCELLABLE, &held);
	shared->step = 1;
	pause();
	return NULL;
}

/* The child leaves a request behind.  Until then the driver can reach the child through that. */
static pid_t start_sender(bool execs)
{
	pid_t child = IN_CHILD({
		start_thread(send_and_stay, open_device(FILE_FLAG_OVERLAPPED));
		AWAIT(shared->step == 2);
		EXPECT(target == TOUCHED);
		if (execs)
			become("successor", -1);
	});

	AWAIT(shared->step == 1);
	expect_accesses(TOUCH_SENDER, ALL_ACCESSES);
	shared->step = 2;
	return child;
}

static void expect_sender_is_kept(pid_t child)
{
	expect_accesses(TOUCH_SENDER, 0);
	EXPECT(ask(KEEP_SENDER, CONTROL_TICKET));
	EXPECT(ask(KEPT_OBJECT, PROCESS_SLOT) == shared->process);
	EXPECT(ask(KEPT_ID, PROCESS_SLOT) == child && ask(KEPT_ID, THREAD_SLOT) == shared->id);
	EXPECT(ask(HAS_ENDED, THREAD_SLOT, patience));
	release(CONTROL_TICKET);
}

CASE(a_pending_request_keeps_a_sender_that_is_reaped)
{
	pid_t child = start_sender(false);

	join(child);
	expect_sender_is_kept(child);
	EXPECT(ask(HAS_ENDED, PROCESS_SLOT, patience));
}

CASE(a_pending_request_keeps_a_sender_that_has_run_another_program)
{
	pid_t child = start_sender(true);

	AWAIT(shared->step == 3);
	expect_sender_is_kept(child);
	finish_successor(child);
	EXPECT(shared->next_process != shared->process);
}

static void listen_to_processes(void)
{
	if (!ask(LISTEN))
		skip("the kernel has no tracepoints");
}

/* Notifications come in order, so all earlier ones have come once a new process's have. */
static void await_notifications(void)
{
	pid_t marker = IN_CHILD();

	join(marker);
	AWAIT(ask(HISTORY, marker) % 10 == ENDED);
}

CASE(a_program_that_has_called_a_driver_ends_at_exec)
{
	pid_t child;

	listen_to_processes();
	child = IN_CHILD({
		shared->process = ask(CURRENT_PROCESS);
		AWAIT(shared->step == 1);
		become("successor", -1);
	});
	AWAIT(shared->process);
	EXPECT(ask(KEEP_PROCESS, child) && ask(KEPT_OBJECT, PROCESS_SLOT) == shared->process);
	shared->step = 1;
	AWAIT(shared->step == 3);
	EXPECT(ask(HAS_ENDED, PROCESS_SLOT, patience));
	AWAIT(ask(HISTORY, child) == 121);
	EXPECT(ask(KEEP_PROCESS, child) && ask(KEPT_ID, PROCESS_SLOT) == child);
	EXPECT(ask(KEPT_OBJECT, PROCESS_SLOT) != shared->process && !ask(HAS_ENDED, PROCESS_SLOT));
	finish_successor(child);
	await_notifications();
	EXPECT(ask(HISTORY, child) == 1212);
	EXPECT(ask(KEPT_OBJECT, PROCESS_SLOT) == shared->next_process);
	EXPECT(ask(TOLD_PROCESS, child, 1) == shared->process);
	EXPECT(ask(TOLD_PROCESS, child, 2) == shared->next_process);
	EXPECT(ask(TOLD_PROCESS, child, 3) == shared->next_process);
}

/* Linux finds that a segment lies in the kernel only after it has given up the old program. */
static void execute_unloadable(void)
{
	struct {
		Elf64_Ehdr file;
		Elf64_Phdr segment;
	} image = {
		{ { ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT },
		  ET_EXEC, EM_X86_64, EV_CURRENT, .e_phoff = sizeof(Elf64_Ehdr),
		  .e_phentsize = sizeof(Elf64_Phdr), .e_phnum = 1 },
		{ PT_LOAD, PF_R, .p_vaddr = -(1UL << 32), .p_filesz = 1, .p_memsz = 1 },
	};
	int fd = open("/tmp/unloadable", O_WRONLY | O_CREAT, 0755);

	EXPECT(write(fd, &image, sizeof(image)) == sizeof(image) && !close(fd));
	execl("/tmp/unloadable", "unloadable", NULL);
}

CASE(a_program_ends_in_an_exec_that_fails_half_way)
{
	pid_t child;

	listen_to_processes();
	child = IN_CHILD({
		shared->process = ask(CURRENT_PROCESS);
		execute_unloadable();
	});
	EXPECT(WIFSIGNALED(status_of(child)));
	AWAIT(ask(TOLD_PROCESS, child, 1) == shared->process ||
	      ask(TOLD_PROCESS, child, 2) == shared->process);
}

CASE(a_plain_fork_and_exec_is_one_process)
{
	pid_t child;

	listen_to_processes();
	child = IN_CHILD(become("successor", -1));
	finish_successor(child);
	await_notifications();
	EXPECT(ask(HISTORY, child) == 12);
	EXPECT(ask(TOLD_PROCESS, child, 1) == shared->next_process);
}

static void *end_together(void *barrier)
{
	pthread_barrier_wait(barrier);
	syscall(shared->step ? SYS_exit : SYS_exit_group, 0);
	return NULL;
}

/* Threads seldom end at the very same moment, so the soak asks for more rounds. */
CASE(the_end_of_four_threads_is_told_once)
{
	int rounds = atoi(getenv("endings") ?: "6");
	pid_t children[400];

	EXPECT(rounds <= ARRAYSIZE(children));
	listen_to_processes();
	for (int i = 0; i < rounds; i++) {
		shared->step = i % 2;
		children[i] = IN_CHILD({
			static pthread_barrier_t barrier;

			pthread_barrier_init(&barrier, NULL, 4);
			for (int j = 0; j < 3; j++)
				start_thread(end_together, &barrier);
			end_together(&barrier);
		});
		join(children[i]);
	}
	await_notifications();
	for (int i = 0; i < rounds; i++)
		EXPECT(ask(HISTORY, children[i]) == 12);
}

static int open_for_cleanup(void)
{
	HANDLE file = open_device(0);

	shared->process = ask_on(file, CURRENT_PROCESS);
	ask_on(file, TOUCH_IN_CLEANUP, TARGET);
	return ntmm_descriptor(file);
}

static void expect_cleanup_as(pid_t user)
{
	AWAIT(ask(CLEANUP_ID));
	EXPECT(ask(CLEANUP_ID) == user && ask(CLEANUP_PROCESS) == shared->process);
	EXPECT(!ask(CLEANUP_ACCESSES));
}

CASE(cleanup_after_exec_cannot_reach_the_new_program)
{
	for (int inherits = 0; inherits < 2; inherits++) {
		pid_t child;

		shared->step = 0;
		child = IN_CHILD({
			int fd = open_for_cleanup();

			EXPECT(!fcntl(fd, F_SETFD, inherits ? 0 : FD_CLOEXEC));
			become("successor", inherits ? fd : -1);
		});
		finish_successor(child);
		expect_cleanup_as(child);
	}
}

CASE(cleanup_by_a_forked_child_runs_as_its_parent)
{
	for (int stays = 0; stays < 2; stays++) {
		pid_t parent;

		shared->step = 0;
		parent = IN_CHILD({
			int fd = open_for_cleanup();

			IN_CHILD({
				AWAIT(shared->step == 2);
				close(fd);
				EXPECT(!target);
				shared->step = 3;
			});
			close(fd);
			shared->step = 1;
			AWAIT(!stays || shared->step == 3);
		});
		AWAIT(shared->step == 1);
		if (!stays)
			join(parent);
		shared->step = 2;
		AWAIT(shared->step == 3);
		if (stays)
			join(parent);
		expect_cleanup_as(parent);
	}
}
