// SPDX-License-Identifier: GPL-2.0
/*
 * Clients that fork, exec and start threads while they are signalled, stopped and killed.  Each
 * program has a number, which it has the driver write into it at addresses that are the same in
 * all of them.  So any other value there was meant for another program.
 *
 * The seed decides what each client tries, but the scheduler decides how they interleave.
 */
#include <sys/prctl.h>

#include "clients.h"

#define CLIENTS	3
#define THREADS	3
/* An exec resets the handler, and by default this signal is ignored. */
#define NUDGE	SIGWINCH

/* All that a driver or the module may write to. */
static struct {
	/* A thread has one for its calls, and one for its handler's. */
	volatile ULONG64 replies[THREADS][2];
	volatile ULONG64 late;
	struct held abandoned;
} memory;

static ULONG64 identity;
static HANDLE file;
static __thread unsigned int seed, thread_index;

static unsigned int below(unsigned int limit)
{
	return rand_r(&seed) % limit;
}

static bool is_over(void)
{
	return shared->quiet || shared->failed;
}

static void expect_blank(void)
{
	for (size_t i = 0; i < sizeof(memory); i++)
		EXPECT(!((volatile char *)&memory)[i]);
}

static void expect_own(ULONG64 value)
{
	EXPECT(!value || value == identity);
}

static void check_memory(void)
{
	expect_own(memory.late);
	for (int i = 0; i < THREADS; i++) {
		expect_own(memory.replies[i][0]);
		expect_own(memory.replies[i][1]);
	}
}

static BOOL send(HANDLE to, ULONG64 serial, int place, volatile ULONG64 *reply, ULONG64 *output,
		 OVERLAPPED *overlapped)
{
	ULONG64 arguments[ARGUMENTS] = { serial, place, (ULONG_PTR)reply, (ULONG_PTR)&memory.late,
					 identity };
	DWORD bytes;

	return DeviceIoControl(to, CODE(STORM, METHOD_BUFFERED), arguments, sizeof(arguments),
			       output, sizeof(*output), &bytes, overlapped);
}

static void call(HANDLE to, int place, bool in_handler)
{
	volatile ULONG64 *reply = &memory.replies[thread_index][in_handler];
	ULONG64 serial = ++shared->serial, output = 0;

	check_memory();
	*reply = 0;
	EXPECT(send(to, serial, place, reply, &output, NULL));
	EXPECT(output == serial && *reply == identity);
}

static void nudged(int signal)
{
	int error = errno, ticks = ++shared->ticks;

	if (ticks % 2)
		call(file, ticks % 3, true);
	errno = error;
}

static void allow(int signal, bool allowed)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, signal);
	pthread_sigmask(allowed ? SIG_UNBLOCK : SIG_BLOCK, &set, NULL);
}

/* The program's last request is still with the driver when the program is gone. */
static void leave(void)
{
	static atomic_int leaving;

	if (!leaving++)
		EXPECT(send(open_device(FILE_FLAG_OVERLAPPED), ++shared->serial,
			    IN_WORK_ITEM + below(2), &memory.late, &memory.abandoned.output,
			    &memory.abandoned.overlapped) ||
		       GetLastError() == ERROR_IO_PENDING);
	check_memory();
	if (below(2))
		_exit(0);
	allow(NUDGE, false);
	fcntl(ntmm_descriptor(file), F_SETFD, below(2) ? FD_CLOEXEC : 0);
	become("storm_successor", (long)below(1 << 20) << 8 | ntmm_descriptor(file));
}

static void *run_thread(void *argument)
{
	seed = (long)argument / THREADS;
	thread_index = (long)argument % THREADS;
	allow(NUDGE, true);
	for (int calls = below(12); calls; calls--)
		call(file, below(3), false);
	if (!below(6))
		leave();
	return NULL;
}

static void run_client(unsigned int first_seed, int generation);

static void fork_client(int generation)
{
	unsigned int child_seed = below(1 << 30);

	IN_CHILD({
		/* A daemon's child may hold its parent's file without ever using it. */
		memset(&memory, 0, sizeof(memory));
		if (child_seed % 2)
			run_client(child_seed, generation + 1);
		Sleep(child_seed % 32);
		close(ntmm_descriptor(file));
		expect_blank();
	});
}

/* This starts with nudges blocked, since the handler needs an identity and a file. */
static void run_client(unsigned int first_seed, int generation)
{
	long threads = 1;
	HANDLE other;

	seed = first_seed;
	identity = ++shared->programs;
	file = file ?: open_device(0);
	handle(NUDGE, nudged, SA_RESTART);
	for (int steps = 4 + below(30); steps && !is_over(); steps--) {
		unsigned int choice = below(16);

		allow(NUDGE, choice > 1);
		if (choice == 0 && generation < 2) {
			fork_client(generation);
		} else if (choice == 1 && threads < THREADS) {
			start_thread(run_thread, (void *)(below(1 << 20) * THREADS + threads++));
		} else if (choice == 2) {
			other = open_device(0);
			call(other, below(3), false);
			EXPECT(CloseHandle(other));
		} else {
			call(file, below(3), false);
		}
	}
	leave();
}

/* The argument is a seed, above the descriptor of the last program's file. */
ROLE(storm_successor)
{
	long argument = atol(arguments[0]);
	int fd = argument & 0xff;

	seed = argument >> 8;
	expect_blank();
	Sleep(below(10));
	if (below(2))
		close(fd);
	expect_blank();
	if (is_over() || below(2))
		return;
	if (fcntl(fd, F_GETFD) >= 0)
		file = (HANDLE)(LONG_PTR)fd;
	run_client(seed, 1);
}

ROLE(bystander)
{
	while (!shared->step && !shared->failed) {
		expect_blank();
		Sleep(20);
	}
	expect_blank();
}

static pid_t start_client(void)
{
	unsigned int client_seed = below(1 << 30);
	pid_t client = IN_CHILD({
		setpgid(0, 0);
		close(ntmm_descriptor(control));
		run_client(client_seed, 0);
	});

	/* Whichever of the two runs first, the group exists before it is signalled. */
	setpgid(client, client);
	return client;
}

static void reap(pid_t *clients)
{
	pid_t ended;
	int status;

	while ((ended = waitpid(-1, &status, WNOHANG)) > 0) {
		EXPECT(!status || status == SIGKILL);
		for (int i = 0; i < CLIENTS; i++)
			if (clients[i] == ended)
				clients[i] = 0;
	}
}

static bool has_progressed(pid_t *clients, int serial)
{
	reap(clients);
	for (int i = 0; i < CLIENTS; i++)
		clients[i] = clients[i] ?: start_client();
	return shared->serial > serial;
}

static void disturb(pid_t client)
{
	unsigned int choice = below(12);

	kill(-client, choice == 0 ? SIGKILL : choice < 4 ? SIGSTOP : NUDGE);
	if (choice > 0 && choice < 4) {
		Sleep(below(6));
		kill(-client, SIGCONT);
	}
}

/* This has a process of its own, so that the clients are its only children. */
static void make_weather(int calls, ULONGLONG end)
{
	pid_t clients[CLIENTS] = {};
	int status;

	EXPECT(!prctl(PR_SET_CHILD_SUBREAPER, 1));
	control = open_device(0);
	allow(NUDGE, false);
	/*
	 * Linux passes a group's SIGSTOP on to a child that is being forked, but a SIGCONT only if
	 * that is not ignored.  A blocked one is not, and still lets a process continue.
	 */
	allow(SIGCONT, false);
	while (!shared->failed && (shared->serial < calls || GetTickCount64() < end)) {
		int serial = shared->serial + below(4);

		AWAIT(has_progressed(clients, serial));
		disturb(clients[below(CLIENTS)]);
	}
	shared->quiet = true;
	/* A client that hangs ends this process, and so fails the storm. */
	alarm(patience / 1000);
	while (wait(&status) > 0)
		EXPECT(!status || status == SIGKILL);
	AWAIT(!ask(STORM_UNDER_WAY));
	EXPECT(!ask(STORM_REPEATS));
	expect_blank();
}

/* The arguments are the seed, and the calls and the seconds that the storm lasts at least. */
ROLE(storm)
{
	ULONGLONG end = GetTickCount64() + 1000ULL * atoi(arguments[2]);
	pid_t bystander = IN_CHILD(become("bystander", 0));

	seed = atoi(arguments[0]);
	say("a storm with seed %u", seed);
	join(IN_CHILD(make_weather(atoi(arguments[1]), end)));
	shared->step = 1;
	join(bystander);
	say("%d calls by %d programs, with %d signals handled", shared->serial, shared->programs,
	    shared->ticks);
}
