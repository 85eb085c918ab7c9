// SPDX-License-Identifier: GPL-2.0
/*
 * A process whose memory a Windows driver locks, and into which it maps.  It runs
 * in a guest.  With an argument it only asks for "executable" pool, or tries to "suspend".
 */
#define _GNU_SOURCE
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "drivers/process.h"

#define PAGE			4096
#define ACCESS_VIOLATION	0xc0000005
#define MISALIGNMENT		0x80000002
#define CONFLICTING_ADDRESSES	0xc0000018
#define ACCESS_DENIED		0xc0000022
#define NO_RESOURCES		0xc000009a
#define NOT_SUPPORTED		0xc00000bb
#define INVALID_ADDRESS		0xc0000141
#define NO_WRITE		0x80000000
#define MAPPABLE_POOL		"/sys/module/ntmm_compat/parameters/mappable_pool"
#define KERNEL_ADDRESS		((void *)0xffffffff81000000)

enum { READ, WRITE, MODIFY };
enum { UNCACHED, CACHED, WRITE_COMBINED };

static int device, failures;
static unsigned long long result;

#define EXPECT(condition) expect(condition, __LINE__)

static void expect(bool holds, int line)
{
	if (!holds)
		fprintf(stderr, "process.c:%d: failed\n", line);
	failures += !holds;
}

static unsigned int call(enum operation operation, const void *address, size_t length,
			 unsigned long argument)
{
	struct request request = { (unsigned long)address, length, argument };

	EXPECT(!ioctl(device, _IO('p', operation), &request));
	result = request.result;
	return request.status;
}

static unsigned long ask(enum operation operation, const void *address, unsigned long argument)
{
	EXPECT(!call(operation, address, 0, argument));
	return result;
}

static unsigned long frame_of(const void *address)
{
	return ask(OP_ENTRY, address, 0) << 12 >> 24;
}

static unsigned long state_of(unsigned long frame)
{
	return ask(OP_PAGE_STATE, NULL, frame);
}

static char *anonymous(size_t pages, int protection)
{
	return mmap(NULL, pages * PAGE, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

static char *map_new(size_t pages, int cache, unsigned long flags)
{
	call(OP_ALLOCATE, NULL, pages * PAGE, cache);
	return (char *)ask(OP_MAP, NULL, flags);
}

static void unmap_and_free(char *view)
{
	ask(OP_UNMAP, view, 0);
	ask(OP_FREE, NULL, 0);
}

static bool is_readable(const char *address)
{
	int ends[2];
	bool readable = !pipe(ends) && write(ends[1], address, 1) == 1;

	close(ends[0]);
	close(ends[1]);
	return readable;
}

static bool boot_option(const char *option)
{
	char line[1024] = "";
	int file = open("/proc/cmdline", O_RDONLY);

	EXPECT(read(file, line, sizeof(line) - 1) > 0);
	close(file);
	return strstr(line, option);
}

static void lock_pins_and_dirties(void)
{
	for (int raised = 0; raised < 2; raised++) {
		char *buffer = anonymous(100, PROT_READ | PROT_WRITE);
		unsigned long frame;

		buffer[0] = 1;
		EXPECT(!call(raised ? OP_LOCK : OP_LOCK_AS_KERNEL, buffer + 5, 99 * PAGE,
			     WRITE | MODIFY));
		frame = frame_of(buffer);
		EXPECT(state_of(frame) == (STATE_PINNED | STATE_ALLOCATED));
		EXPECT(ask(OP_DESCRIBE, buffer + 5, 0) == frame);
		ask(OP_POKE, NULL, 42);
		EXPECT(buffer[99 * PAGE + 4] == 42);
		ask(OP_UNLOCK, NULL, raised);
		for (int i = 0; i < 3000 && (state_of(frame) & STATE_PINNED); i++)
			usleep(10000);
		EXPECT(state_of(frame) == (STATE_DIRTY | STATE_ALLOCATED));
	}
}

static void lock_outlives_the_address(void)
{
	char *buffer = anonymous(1, PROT_READ | PROT_WRITE);

	buffer[PAGE - 1] = 7;
	EXPECT(!call(OP_LOCK, buffer, PAGE, READ));
	munmap(buffer, PAGE);
	EXPECT(ask(OP_PEEK, NULL, 0) == 7);
	ask(OP_UNLOCK, NULL, 0);
}

static void bad_buffers_raise(void)
{
	char *buffer = anonymous(3, PROT_READ | PROT_WRITE);

	mprotect(buffer + PAGE, PAGE, PROT_READ);
	munmap(buffer + 2 * PAGE, PAGE);
	EXPECT(call(OP_LOCK, buffer, 2 * PAGE, WRITE) == ACCESS_VIOLATION);
	EXPECT(call(OP_LOCK, buffer, 3 * PAGE, READ) == ACCESS_VIOLATION);
	EXPECT(!(state_of(frame_of(buffer)) & STATE_PINNED));
	EXPECT(call(OP_LOCK, NULL, 1, READ) == ACCESS_VIOLATION);
	EXPECT(call(OP_LOCK, KERNEL_ADDRESS, 1, READ) == ACCESS_VIOLATION);

	EXPECT(!call(OP_PROBE_READ, buffer, 2 * PAGE, 8) && !call(OP_PROBE_WRITE, buffer, PAGE, 8));
	EXPECT(!call(OP_PROBE_READ, KERNEL_ADDRESS, 0, 1));
	EXPECT(call(OP_PROBE_READ, KERNEL_ADDRESS, 1, 1) == ACCESS_VIOLATION);
	EXPECT(call(OP_PROBE_READ, buffer, -1UL, 1) == ACCESS_VIOLATION);
	EXPECT(call(OP_PROBE_READ, buffer + 1, 4, 4) == MISALIGNMENT);
	EXPECT(call(OP_PROBE_WRITE, buffer, PAGE + 1, 1) == ACCESS_VIOLATION);
}

static void copies_are_guarded(void)
{
	char *buffer = anonymous(2, PROT_READ | PROT_WRITE);

	munmap(buffer + PAGE, PAGE);
	EXPECT(!call(OP_FILL, buffer, 1000, 'a') &&
	       !call(OP_COPY_VIA_KERNEL, buffer, 3, (long)"xyz"));
	EXPECT(!call(OP_COPY, buffer + 1, 1000, (long)buffer));
	EXPECT(!strncmp(buffer, "xxyza", 5) && strlen(buffer) == 1001);
	EXPECT(call(OP_FILL, buffer, PAGE + 1, 0) == ACCESS_VIOLATION);
	EXPECT(call(OP_COPY, buffer, 1, (long)buffer + PAGE) == ACCESS_VIOLATION);
	EXPECT(call(OP_COPY_VIA_KERNEL, buffer + PAGE, 1, (long)buffer) == ACCESS_VIOLATION);
}

/* The worker has no address space, but its CPU still has this process's page tables. */
static void a_worker_reaches_no_process(void)
{
	char *buffer = memcpy(anonymous(1, PROT_READ | PROT_WRITE), "untouched", 10);
	static const enum operation operations[] = {
		OP_FILL, OP_COPY, OP_COPY_VIA_KERNEL, OP_PROBE_WRITE, OP_LOCK,
	};

	for (size_t i = 0; i < sizeof(operations) / sizeof(*operations); i++) {
		bool copies = operations[i] == OP_COPY || operations[i] == OP_COPY_VIA_KERNEL;
		long argument = copies ? (long)buffer + 4 : 1;

		EXPECT(call(operations[i] | IN_A_WORKER, buffer, 4, argument) == ACCESS_VIOLATION);
	}
	EXPECT(!strcmp(buffer, "untouched"));
}

static void mapping_has_the_pages_type(void)
{
	const unsigned long cache_bits[] = { 0x10, 0, boot_option("nopat") ? 0x10 : 0x08 };

	for (int cache = UNCACHED; cache <= WRITE_COMBINED; cache++) {
		char *view = map_new(3, cache, 0);

		view[3 * PAGE - 1] = 9;
		EXPECT(ask(OP_PEEK, NULL, 0) == 9);
		EXPECT((ask(OP_ENTRY, view, 0) & 0x98) == cache_bits[cache]);
		EXPECT(ask(OP_ENTRY, view, 0) >> 63 && mprotect(view, PAGE, PROT_READ | PROT_EXEC));
		mprotect(view, 3 * PAGE, PROT_READ);
		EXPECT((ask(OP_ENTRY, view, 0) & 0x98) == cache_bits[cache]);
		unmap_and_free(view);
		EXPECT(!is_readable(view));
	}
}

/* A pipe keeps its reference to a page for as long as the process likes. */
static void pinned_pages_are_not_reused(void)
{
	for (int cache = UNCACHED; cache <= WRITE_COMBINED; cache++) {
		char *view = memset(map_new(3, cache, 0), 7, 3 * PAGE), byte = 0;
		unsigned long frame = frame_of(view);
		int ends[2];

		EXPECT(!pipe(ends) && vmsplice(ends[1], &(struct iovec){ view, 1 }, 1, 0) == 1);
		unmap_and_free(view);
		view = memset(map_new(100, cache, 0), 9, 100 * PAGE);
		for (int i = 0; i < 100; i++)
			EXPECT(frame_of(view + i * PAGE) != frame);
		EXPECT(read(ends[0], &byte, 1) == 1 && byte == 7);
		unmap_and_free(view);
		close(ends[0]);
		close(ends[1]);
	}
}

static void direct_io_reaches_a_mapping(void)
{
	int disk = open("/dev/ram0", O_RDWR | O_DIRECT);

	for (int cache = UNCACHED; cache <= WRITE_COMBINED; cache++) {
		char *view = memset(map_new(4, cache, 0), 20 + cache, 2 * PAGE);

		EXPECT(pwrite(disk, view, 2 * PAGE, 0) == 2 * PAGE);
		EXPECT(pread(disk, view + 2 * PAGE, 2 * PAGE, 0) == 2 * PAGE);
		EXPECT(ask(OP_PEEK, NULL, 0) == 20 + cache);
		unmap_and_free(view);
	}
	close(disk);
}

static bool write_to(const char *path, const char *text)
{
	int file = open(path, O_WRONLY);
	bool written = dprintf(file, "%s\n", text) > 0;

	close(file);
	return written;
}

static void small_pool_shows_nothing_else(void)
{
	static const char zeroes[PAGE];
	char *view;

	EXPECT(write_to(MAPPABLE_POOL, "Else,Proc"));
	for (int size = 100; size < PAGE; size += 2900) {
		unmap_and_free(memset(map_new(8, CACHED, 0), 1, 8 * PAGE));
		call(OP_ALLOCATE_POOL, NULL, size, 0);
		view = (char *)ask(OP_MAP, NULL, 0);
		EXPECT(is_readable(view) && !memcmp(view, zeroes, PAGE));
		ask(OP_POKE, NULL, 5);
		EXPECT(view[size - 1] == 5);
		unmap_and_free(view);
	}
	EXPECT(write_to(MAPPABLE_POOL, ""));
}

/* With page_table_check, Linux would stop at a second view, so that is refused. */
static void private_pages_are_mapped_again(void)
{
	char *buffer = memset(anonymous(1, PROT_READ | PROT_WRITE), 1, PAGE), *view;
	unsigned int status;

	EXPECT(!call(OP_LOCK, buffer, PAGE, WRITE));
	status = call(OP_MAP, NULL, 0, 0);
	view = (char *)result;
	EXPECT(status == (boot_option("page_table_check=on") ? NOT_SUPPORTED : 0));
	if (!status) {
		*view = 2;
		EXPECT(*buffer == 2);
		ask(OP_UNMAP, view, 0);
	}
	ask(OP_UNLOCK, NULL, 0);
}

static void read_only_stays_so(void)
{
	char *view = map_new(1, CACHED, NO_WRITE);

	EXPECT(is_readable(view) && mprotect(view, PAGE, PROT_READ | PROT_WRITE));
	EXPECT(call(OP_LOCK, view, 1, WRITE) == ACCESS_VIOLATION);
	EXPECT(!call(OP_LOCK, view, 1, READ));
	ask(OP_UNLOCK, NULL, 0);
	unmap_and_free(view);

	/* This locks the zero page, or from Linux 6.2 a private one. */
	if (boot_option("page_table_check=on"))
		return;
	EXPECT(!call(OP_LOCK, anonymous(1, PROT_READ), PAGE, READ));
	view = (char *)ask(OP_MAP, NULL, 0);
	EXPECT(is_readable(view) && mprotect(view, PAGE, PROT_READ | PROT_WRITE));
	ask(OP_UNMAP, view, 0);
	ask(OP_UNLOCK, NULL, 0);
}

static void requested_address_is_honoured(void)
{
	char *place = anonymous(1, PROT_NONE);

	call(OP_ALLOCATE_POOL, NULL, PAGE, 0);
	EXPECT(call(OP_MAP, place, 0, 0) == CONFLICTING_ADDRESSES);
	EXPECT(!ask(OP_MAP_UNGUARDED, place, 0));
	munmap(place, PAGE);
	EXPECT(call(OP_MAP, place + 1, 0, 0) == INVALID_ADDRESS);
	EXPECT(ask(OP_MAP, place, 0) == (unsigned long)place);
	unmap_and_free(place);

	call(OP_ALLOCATE_POOL, NULL, 100, 0);
	EXPECT(call(OP_MAP, NULL, 0, 0) == ACCESS_DENIED);
	ask(OP_FREE, NULL, 0);
}

static void fork_munmap_and_mremap_do_no_harm(void)
{
	char *view = map_new(3, CACHED, 0), *moved = anonymous(1, PROT_NONE), *other;
	int status;

	view[2 * PAGE] = 5;
	if (!fork())
		_exit(is_readable(view));
	EXPECT(wait(&status) > 0 && !status);

	EXPECT(mremap(view, 3 * PAGE, 4 * PAGE, MREMAP_MAYMOVE) == MAP_FAILED);
	EXPECT(mremap(view + 2 * PAGE, PAGE, PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, moved) == moved);
	EXPECT(*moved == 5);
	other = mmap(view, PAGE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
	unmap_and_free(view);
	EXPECT(is_readable(other) && !is_readable(view + PAGE) && !is_readable(moved));
	munmap(moved, PAGE);
	munmap(view, 2 * PAGE);
}

static void freed_pages_are_not_reused(void)
{
	char *view = map_new(1, CACHED, 0);
	unsigned long frame = frame_of(view);

	*view = 3;
	ask(OP_FREE, NULL, 1);
	memset(anonymous(2000, PROT_READ | PROT_WRITE), 0x5a, 2000 * PAGE);
	EXPECT(*view == 3 && (state_of(frame) & STATE_ALLOCATED));
	unmap_and_free(view);
}

static void being_killed_does_no_harm(void)
{
	char **view = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	int status;

	if (!fork()) {
		*view = map_new(4, WRITE_COMBINED, 0);
		(*view)[4 * PAGE - 1] = 11;
		call(OP_LOCK, anonymous(1, PROT_READ | PROT_WRITE), PAGE, WRITE);
		kill(getpid(), SIGKILL);
	}
	EXPECT(wait(&status) > 0 && WTERMSIG(status) == SIGKILL);
	ask(OP_UNLOCK, NULL, 0);
	EXPECT(ask(OP_PEEK, NULL, 0) == 11);
	unmap_and_free(*view);
}

static void suspend_spares_waits_and_mappings(void)
{
	char *view = map_new(2, WRITE_COMBINED, 0);
	pid_t waiter = fork();

	if (!waiter)
		_exit(call(OP_WAIT, NULL, 0, 600));
	view[2 * PAGE - 1] = 12;
	EXPECT(ask(OP_PEEK, NULL, 0) == 12);
	sleep(1);
	EXPECT(write_to("/sys/class/rtc/rtc0/wakealarm", "+5"));
	EXPECT(write_to("/sys/power/state", "mem"));
	EXPECT(!waitpid(waiter, NULL, WNOHANG));
	EXPECT(ask(OP_PEEK, NULL, 0) == 12 && (ask(OP_ENTRY, view, 0) & 0x98) == 0x08);
	EXPECT(!kill(waiter, SIGKILL) && wait(NULL) == waiter);
	unmap_and_free(view);
}

static int fail_nth;

/* Fail the nth allocation of a call.  Returns false if the call made fewer. */
static bool faulty_call(int nth, unsigned int *status, enum operation operation,
			const void *address, unsigned long argument)
{
	char text[16];

	EXPECT(pwrite(fail_nth, text, sprintf(text, "%d", nth), 0) > 0);
	*status = call(operation, address, 4 * PAGE, argument);
	EXPECT(pread(fail_nth, text, sizeof(text), 0) > 0 && pwrite(fail_nth, "0", 1, 0) > 0);
	EXPECT(!*status || *status == NO_RESOURCES);
	return text[0] == '0';
}

static void each_step_can_fail(void)
{
	char *buffer = memset(anonymous(4, PROT_READ | PROT_WRITE), 1, 4 * PAGE);
	unsigned int status;
	bool more = true;
	int nth;

	for (nth = 1; more; nth++) {
		more = faulty_call(nth, &status, OP_LOCK, buffer, WRITE);
		if (!status)
			ask(OP_UNLOCK, NULL, 0);
		EXPECT(!(state_of(frame_of(buffer)) & STATE_PINNED));
	}
	EXPECT(nth > 3);

	call(OP_ALLOCATE, NULL, 4 * PAGE, WRITE_COMBINED);
	for (nth = 1, more = true; more; nth++) {
		more = faulty_call(nth, &status, OP_MAP, NULL, 0);
		EXPECT(status || is_readable((char *)result + 3 * PAGE));
		if (!status)
			ask(OP_UNMAP, (char *)result, 0);
	}
	EXPECT(nth > 3);
	ask(OP_FREE, NULL, 0);
}

static int kernel_log;

#define RUN(test) run(test, #test)

static void run(void (*test)(void), const char *name)
{
	int before = failures;

	test();
	dprintf(kernel_log, "<4>%s process: %s\n", failures > before ? "FAIL" : "PASS", name);
}

int main(int argc, char **argv)
{
	device = open("/dev/process", O_RDWR);
	kernel_log = open("/dev/kmsg", O_WRONLY);
	fail_nth = open("/proc/thread-self/fail-nth", O_RDWR);
	if (argc > 1 && !strcmp(argv[1], "suspend")) {
		RUN(suspend_spares_waits_and_mappings);
		return !!failures;
	}
	if (argc > 1)
		return call(OP_EXECUTABLE, NULL, 0, 0) || failures;
	RUN(lock_pins_and_dirties);
	RUN(lock_outlives_the_address);
	RUN(bad_buffers_raise);
	RUN(copies_are_guarded);
	RUN(a_worker_reaches_no_process);
	RUN(mapping_has_the_pages_type);
	RUN(pinned_pages_are_not_reused);
	if (!access("/dev/ram0", F_OK))
		RUN(direct_io_reaches_a_mapping);
	else
		dprintf(kernel_log, "<4>SKIP process: direct_io_reaches_a_mapping # no disk\n");
	RUN(small_pool_shows_nothing_else);
	RUN(private_pages_are_mapped_again);
	RUN(read_only_stays_so);
	RUN(requested_address_is_honoured);
	RUN(fork_munmap_and_mremap_do_no_harm);
	RUN(freed_pages_are_not_reused);
	RUN(being_killed_does_no_harm);
	if (fail_nth >= 0)
		RUN(each_step_can_fail);
	else
		dprintf(kernel_log, "<4>SKIP process: each_step_can_fail # no fault injection\n");
	return !!failures;
}
