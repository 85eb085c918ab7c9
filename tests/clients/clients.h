/* SPDX-License-Identifier: GPL-2.0 */
/* For the program that is a client of tests/drivers/clients. */
#ifndef NTMM_TESTS_CLIENTS_H
#define NTMM_TESTS_CLIENTS_H

#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <windows.h>

#include "../drivers/clients/codes.h"

#define DEVICE		"\\\\.\\Clients"
#define NOT_READY	0xC00000A3
#define CANCELLED	0xC0000120

/* A case gets a process and a verdict of its own.  A role is a program that is run by its name. */
struct entry {
	const char *name, *file;
	void (*as_case)(void);
	void (*as_role)(char **arguments);
};

#define ENTRY(name, ...) \
	static const struct entry entry_##name = { #name, __FILE__, __VA_ARGS__ }; \
	static const struct entry *const listed_##name \
		__attribute__((used, no_reorder, section("entries"))) = &entry_##name
#define CASE(name) static void name(void); ENTRY(name, name, NULL); static void name(void)
#define ROLE(name) \
	static void name(char **); ENTRY(name, NULL, name); static void name(char **arguments)

/* All the processes of a case share this, even after an exec.  It starts as zeros. */
struct shared {
	atomic_bool failed, quiet;
	atomic_int step, ticks, serial, programs;
	atomic_llong id, process, next_process;
	int reports;			/* how many the case is to cause */
	char skipped[100];
};

extern struct shared *shared;
/* A handle for questions, so that they disturb no handle that is being tested. */
extern HANDLE control;
/* This has one address in every process, since the program is not position-independent. */
extern volatile ULONG64 target;
/* In milliseconds.  Only a test that fails waits so long. */
extern DWORD patience;

/* A failure ends the calling process, and fails the case. */
#define EXPECT(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define FAILS(call, error) EXPECT(!(call) && GetLastError() == (error))
#define AWAIT(condition) \
	for (ULONGLONG since = GetTickCount64(); !(condition); Sleep(2)) \
		if (shared->failed || GetTickCount64() - since > patience) \
			fail(__FILE__, __LINE__, "waiting for " #condition)

/* Run a statement in a new process, and give that process's ID. */
#define IN_CHILD(...) \
	({ \
		pid_t forked = fork(); \
		EXPECT(forked >= 0); \
		if (!forked) { \
			__VA_ARGS__; \
			_exit(0); \
		} \
		forked; \
	})

#define ARGUMENTS_OF(...)		((ULONG64[ARGUMENTS]){ __VA_ARGS__ })
#define ask_on(file, function, ...)	ask_with(file, function, ARGUMENTS_OF(__VA_ARGS__))
#define ask(...)			ask_on(control, __VA_ARGS__)

/* An overlapped request that the driver holds. */
struct held {
	OVERLAPPED overlapped;
	ULONG64 output;
};

/* main.c */
__attribute__((noreturn)) void fail(const char *file, int line, const char *what);
__attribute__((noreturn)) void skip(const char *why);
__attribute__((format(printf, 1, 2))) void say(const char *format, ...);

/* driver.c */
HANDLE open_device(DWORD flags);
ULONG64 ask_with(HANDLE file, int function, ULONG64 *arguments);
BOOL call_held(HANDLE file, int ticket, int manner, ULONG64 *output, OVERLAPPED *overlapped);
void hold(HANDLE file, int ticket, int manner, struct held *held);
void release(int ticket);
ULONG64 output_of(int ticket);
bool is_undisturbed(int ticket);
bool has_succeeded(struct held *held, int ticket);
bool is_aborted(struct held *held);
HANDLE new_event(BOOL manual);
bool is_set(HANDLE event);

/* linux.c */
__attribute__((noreturn)) void become(const char *role, long argument);
int status_of(pid_t child);
void join(pid_t child);
void kill_and_reap(pid_t child);
char state_of(pid_t thread);
pthread_t start_thread(void *(*routine)(void *), void *argument);
void handle(int signal, void (*handler)(int), int flags);
bool write_text(const char *path, const char *text);
bool has_text(const char *path, const char *text);

#endif
