// SPDX-License-Identifier: GPL-2.0
/* What a process sees of a driver.  It runs the case that is named, or lists them. */
#include <signal.h>

#include "wdm.h"

static HANDLE device;
static bool failed;
static DWORD bytes;

#define EXPECT(condition) expect(condition, __LINE__)
#define FAILS(call, error) EXPECT(!(call) && GetLastError() == (error))

static void expect(bool holds, int line)
{
	if (!holds)
		printf("line %d: failed, with error %u\n", line, GetLastError());
	failed |= !holds;
}

static bool cannot_open(const char *name, DWORD error)
{
	return open_device(name, READ_WRITE, 0) == INVALID_HANDLE_VALUE && GetLastError() == error;
}

static bool is_set(HANDLE event)
{
	return WaitForSingleObject(event, 0) == WAIT_OBJECT_0;
}

static bool succeeded(pid_t child)
{
	int status;

	return waitpid(child, &status, 0) == child && !status;
}

static void each_method_moves_data(void)
{
	size_t size = 3 * PAGE + 5;
	BYTE *in = new_pages(size, PROT_READ | PROT_WRITE),
	     *out = new_pages(size + 1, PROT_READ | PROT_WRITE);

	memset(in, 6, size);
	for (int function = ECHO; function <= ECHO_LATER; function++) {
		for (int method = 0; method < 4 - function; method++) {
			memset(out, 3, size + 1);
			EXPECT(DeviceIoControl(device, CODE(function, method, 0), in, size - 1,
					       out + 1, size, &bytes, NULL));
			if (method == METHOD_IN_DIRECT)
				EXPECT(bytes == 3);
			else
				EXPECT(bytes == size && out[0] == 3 && out[size - 1] == 7 &&
				       out[size] == 1);
		}
	}
	EXPECT(ask(device, READ_SETTING, 0) == 42);
}

static void reads_and_writes_follow_the_position(void)
{
	static const char *const names[] = { "\\\\.\\wdm", "\\\\.\\Global\\WdmDirect",
					     "\\\\.\\../../etc/n\xc3\xa4me \t" };

	for (int i = 0; i < 3; i++) {
		HANDLE file = open_device(names[i], READ_WRITE, 0);
		OVERLAPPED at = { .Offset = 2 };
		char text[100] = { 'a' + i, 'x', 'y' };
		int fd = ntmm_descriptor(file);

		EXPECT(WriteFile(file, text, 2, &bytes, NULL) && write(fd, text, 2) == 2);
		EXPECT(ReadFile(file, text, sizeof(text), &bytes, &at) && bytes == 62 &&
		       text[0] == 'a' + i);
		EXPECT(read(fd, text, sizeof(text)) == 60 && !read(fd, text, 1));
		EXPECT(ReadFile(file, text, 1, &bytes, NULL) && !bytes);
		EXPECT(pread(fd, new_pages(1, PROT_NONE), 1, 0) < 0 && errno == EFAULT);
		EXPECT(CloseHandle(file));
	}
}

static void access_is_checked(void)
{
	HANDLE reader = open_device("\\\\.\\Wdm", GENERIC_READ, 0),
	       neither = open_device("\\\\.\\Wdm", 0, 0);
	HANDLE only = open_device("\\\\.\\WdmDirect", READ_WRITE, 0);
	pid_t child = fork();

	if (!child)
		_exit(setuid(1000) || !cannot_open("\\\\.\\Wdm", ERROR_ACCESS_DENIED));
	EXPECT(succeeded(child));
	EXPECT(DeviceIoControl(reader, CODE(ECHO, 0, FILE_READ_ACCESS), NULL, 0, NULL, 0, &bytes,
			       NULL));
	FAILS(DeviceIoControl(reader, CODE(ECHO, 0, 3), NULL, 0, NULL, 0, &bytes, NULL),
	      ERROR_ACCESS_DENIED);
	FAILS(WriteFile(reader, "", 1, &bytes, NULL), ERROR_ACCESS_DENIED);
	FAILS(ReadFile(neither, &bytes, 1, &bytes, NULL), ERROR_ACCESS_DENIED);
	EXPECT(ask(neither, COUNT_FILES, 0) == 4);
	FAILS(ask(reader, READ_SETTING, 0) >= 0, ERROR_ACCESS_DENIED);
	EXPECT(cannot_open("\\\\.\\WdmDirect", ERROR_ACCESS_DENIED));
	EXPECT(cannot_open("\\\\.\\WdmKernel", ERROR_ACCESS_DENIED));
	EXPECT(cannot_open("\\\\.\\Absent", ERROR_FILE_NOT_FOUND));
	EXPECT(CloseHandle(reader) && CloseHandle(neither) && CloseHandle(only));
}

static void bad_buffers_are_errors(void)
{
	void *read_only = new_pages(PAGE, PROT_READ), *kernel = (void *)0xffffffff81000000;
	BYTE *out = new_pages(PAGE, PROT_READ | PROT_WRITE);

	for (int method = 0; method < 4; method++) {
		DWORD code = CODE(ECHO, method, 0);

		FAILS(DeviceIoControl(device, code, kernel, 8, out, 8, &bytes, NULL),
		      ERROR_NOACCESS);
		FAILS(DeviceIoControl(device, code, (void *)8, 8, out, 8, &bytes, NULL),
		      ERROR_NOACCESS);
		EXPECT(DeviceIoControl(device, code, NULL, 0, read_only, 8, &bytes, NULL) ==
		       (method == METHOD_IN_DIRECT));
		FAILS(DeviceIoControl(device, code, NULL, 0, out, ~0U, &bytes, NULL),
		      method == METHOD_NEITHER ? ERROR_NOACCESS : ERROR_NO_SYSTEM_RESOURCES);
	}
	/* Just after a request has left its bytes in the kernel's heap. */
	EXPECT(DeviceIoControl(device, BUFFERED(ECHO), NULL, 0, out, 512, &bytes, NULL));
	EXPECT(DeviceIoControl(device, BUFFERED(SAY_NOTHING), NULL, 0, out, 512, &bytes, NULL));
	EXPECT(bytes == 512 && !memcmp(out, read_only, 512));
	FAILS(ask(device, FAIL_WITH, 0xC0000023) >= 0, ERROR_INSUFFICIENT_BUFFER);
	FAILS(ask(device, FAIL_WITH, 0x80000005) >= 0, ERROR_MORE_DATA);
}

static void requests_overlap_up_to_the_limit(void)
{
	HANDLE file = open_device("\\\\.\\Wdm", READ_WRITE, FILE_FLAG_OVERLAPPED);
	static OVERLAPPED many[NTMM_MOST_REQUESTS + 1];
	BYTE byte = 4;

	FAILS(DeviceIoControl(file, BUFFERED(ECHO_LATER), &byte, 1, &byte, 1, NULL, many),
	      ERROR_IO_PENDING);
	EXPECT(GetOverlappedResult(file, many, &bytes, TRUE) && bytes == 1 && byte == 5);
	for (int i = 0; i <= NTMM_MOST_REQUESTS; i++)
		FAILS(DeviceIoControl(file, BUFFERED(HOLD), NULL, 0, NULL, 0, NULL, many + i),
		      i < NTMM_MOST_REQUESTS ? ERROR_IO_PENDING : ERROR_NO_SYSTEM_RESOURCES);
	EXPECT(CancelIoEx(file, many + 1));
	FAILS(GetOverlappedResult(file, many + 1, &bytes, TRUE), ERROR_OPERATION_ABORTED);
	FAILS(GetOverlappedResult(file, many, &bytes, FALSE), ERROR_IO_INCOMPLETE);
	EXPECT(CloseHandle(file) && comes_to(device, COUNT_HELD, 0));
}

/* The parent keeps the file open, so no cleanup does it. */
static void a_killed_process_cancels_its_requests(void)
{
	HANDLE file = open_device("\\\\.\\Wdm", READ_WRITE, FILE_FLAG_OVERLAPPED);
	pid_t child = fork();

	if (!child) {
		void *out = new_pages(PAGE, PROT_READ | PROT_WRITE);
		OVERLAPPED overlapped = {};

		ask(device, MAP_SECTION, 0);
		DeviceIoControl(file, CODE(HOLD, METHOD_OUT_DIRECT, 0), NULL, 0, out, PAGE, NULL,
				&overlapped);
		_exit(ask(device, HOLD, 0));
	}
	EXPECT(comes_to(device, COUNT_HELD, 2));
	kill(child, SIGKILL);
	EXPECT(!succeeded(child) && comes_to(device, COUNT_HELD, 0));
	EXPECT(CloseHandle(file) && comes_to(device, COUNT_FILES, 1));
}

static void events_pass_both_ways(void)
{
	HANDLE named = OpenEventA(EVENT_ALL_ACCESS, FALSE, "Global\\wdmevent");

	for (BOOL manual = FALSE; manual <= TRUE; manual++) {
		HANDLE event = CreateEventA(NULL, manual, FALSE, NULL);
		pid_t child;

		EXPECT(WaitForSingleObject(event, 1) == WAIT_TIMEOUT);
		EXPECT(ask(device, SET_EVENT, (ULONG_PTR)event) >= 0 &&
		       is_set(event));
		EXPECT(is_set(event) == manual && ResetEvent(event));
		child = fork();
		if (!child)
			_exit(ask(device, WAIT_EVENT, (ULONG_PTR)event) < 0);
		Sleep(50);
		EXPECT(!waitpid(child, NULL, WNOHANG) && SetEvent(event) && succeeded(child));
		EXPECT(is_set(event) == manual && CloseHandle(event));
	}
	EXPECT(WaitForSingleObject(named, 0) == WAIT_TIMEOUT && !ask(device, SET_NAMED_EVENT, 0));
	EXPECT(is_set(named) && WaitForSingleObject(named, 0) == WAIT_TIMEOUT);
	EXPECT(SetEvent(named) && ask(device, WAIT_EVENT, (ULONG_PTR)named) >= 0 &&
	       CloseHandle(named));
	FAILS(ask(device, SET_EVENT, (ULONG_PTR)device) >= 0, ERROR_INVALID_HANDLE);
	FAILS(ask(device, SET_EVENT, 0xffffffff80000004) >= 0, ERROR_INVALID_HANDLE);
}

static void a_driver_reaches_another_process(void)
{
	static volatile ULONG64 secret = 1;
	ULONG64 *own = (ULONG64 *)ask(device, MAP_SECTION, 0);
	long long theirs;
	pid_t child = fork();
	bool told;

	while (!child) {
		secret = 77;
		pause();
	}
	told = ask(device, WATCH_PROCESS, child) >= 0;
	EXPECT(told ||
	       (GetLastError() == ERROR_NOT_SUPPORTED && access("/sys/kernel/tracing", F_OK)));
	*own = 0x1234;
	theirs = ask(device, MAP_SECTION, child);
	EXPECT(theirs > 0 && theirs < 1LL << 31 && ask(device, PEEK_PROCESS, theirs) == 0x1234);
	while (ask(device, PEEK_PROCESS, (ULONG_PTR)&secret) == 1)
		Sleep(1);
	EXPECT(ask(device, PEEK_PROCESS, (ULONG_PTR)&secret) == 77 &&
	       ask(device, READ_SECTION, 0) == 0x1234);
	FAILS(ask(device, PEEK_PROCESS, 8) >= 0, ERROR_NOACCESS);
	EXPECT(!ask(device, HAS_ENDED, 0) && !kill(child, SIGKILL) && !succeeded(child));
	EXPECT(!told || comes_to(device, HAS_ENDED, 1));
	EXPECT(ask(device, UNMAP_SECTION, (ULONG_PTR)own + PAGE) >= 0 && msync(own, PAGE, 0) &&
	       errno == ENOMEM);
}

static void secured_pages_are_not_reused(void)
{
	ULONG64 *page = new_pages(PAGE, PROT_READ | PROT_WRITE);
	long long physical;

	*page = 99;
	physical = ask(device, SECURE, (ULONG_PTR)page);
	munmap(page, PAGE);
	memset(new_pages(256 * PAGE, PROT_READ | PROT_WRITE), 1, 256 * PAGE);
	EXPECT(physical > 0 && ask(device, UNSECURE, physical) == 99);
	EXPECT(!ask(device, SECURE, (ULONG_PTR)new_pages(PAGE, PROT_READ)));
}

/* Each of these makes a report, which the guest's script looks for. */
static void misbehave(void)
{
	BYTE out[16] = { [8] = 9 };

	EXPECT(DeviceIoControl(device, BUFFERED(SAY_TOO_MUCH), NULL, 0, out, 8, &bytes, NULL));
	EXPECT(bytes == 8 && out[8] == 9);
	ask(device, COMPLETE_TWICE, 0);
	ask(device, COMPLETE_NEVER, 0);
	EXPECT(ask(device, READ_SETTING, 0) == 42 && !ask(device, LEAVE_RUNNING, 0));
}

#define CASE(name) { #name, name }

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		void (*run)(void);
	} cases[] = {
		CASE(each_method_moves_data),
		CASE(reads_and_writes_follow_the_position),
		CASE(access_is_checked),
		CASE(bad_buffers_are_errors),
		CASE(requests_overlap_up_to_the_limit),
		CASE(a_killed_process_cancels_its_requests),
		CASE(events_pass_both_ways),
		CASE(a_driver_reaches_another_process),
		CASE(secured_pages_are_not_reused),
		CASE(misbehave),
	};

	alarm(120);
	device = open_device("\\\\.\\Wdm", READ_WRITE, 0);
	for (size_t i = 0; i < sizeof(cases) / sizeof(cases[0]); i++) {
		if (argc < 2)
			puts(cases[i].name);
		else if (!strcmp(argv[1], cases[i].name))
			cases[i].run();
	}
	return failed;
}
