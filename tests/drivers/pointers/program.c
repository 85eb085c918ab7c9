// SPDX-License-Identifier: GPL-2.0
/* The process whose addresses the driver passes on.  It runs the test that is named. */
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <windows.h>

#include "codes.h"

#define PAGE 4096

static HANDLE device;
static BYTE *pages;
static ORDER order;

static bool send_order(int function)
{
	DWORD bytes;

	return DeviceIoControl(device, ORDER_CODE(function), &order, sizeof(order), &order,
			       sizeof(order), &bytes, NULL) && !order.Failures;
}

/* Whether this process's room has what the same case has left in the kernel's. */
static bool room_is_right(void)
{
	const ULONG64 *room = order.Room, poison = POISON * (~0ULL / 0xff);

	for (int i = 0; i < ROOM_BYTES / 8; i++) {
		ULONG64 expected = order.Expected[i], offset = expected - (ULONG64)order.KernelRoom;
		bool varies = i >= (ROOM_BYTES - VARYING_BYTES) / 8;

		if (offset < ROOM_BYTES)
			expected = (ULONG64)room + offset;
		if (varies ? (room[i] == poison) != (expected == poison) : room[i] != expected) {
			printf("offset %d has %llx, and not %llx\n", 8 * i, room[i], expected);
			return false;
		}
	}
	return true;
}

/* A child sends the order, so that the driver has to attach to this process. */
static bool send_from_child(int function)
{
	static ORDER *shared;
	int status;

	shared = shared ?: mmap(NULL, sizeof(order), PROT_READ | PROT_WRITE,
				MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	order.Process = (HANDLE)(ULONG_PTR)getpid();
	if (!fork()) {
		status = !send_order(function);
		*shared = order;
		_exit(status);
	}
	wait(&status);
	order = *shared;
	return !status;
}

static bool run_cases(bool (*send)(int function))
{
	bool all_right = true;

	for (order.Index = 0;; order.Index++) {
		bool right = send(RUN_CASE);

		if (!order.Name[0])
			return all_right && order.Index;
		if (!right || !room_is_right()) {
			printf("%s: failed\n", order.Name);
			all_right = false;
		}
	}
}

static void *meddle(void *unused)
{
	struct { WORD length, most; void *buffer; } volatile *strings = order.Room;
	void *buffers[] = { pages, pages, pages, pages + PAGE, NULL, order.Unmapped,
			    (void *)0xffffdead00000000 };

	for (;;) {
		strings[rand() % 2].buffer = buffers[rand() % ARRAYSIZE(buffers)];
		strings[rand() % 2].length = rand() % 3000;
		strings[rand() % 2].most = rand() % 6000;
		mprotect(pages + PAGE, PAGE, rand() % 4 ? PROT_READ | PROT_WRITE : PROT_NONE);
	}
	return NULL;
}

static bool race(unsigned int seed)
{
	pthread_t thread;
	bool right = true;

	srand(seed);
	order.Room = pages + 2 * PAGE;
	pthread_create(&thread, NULL, meddle, NULL);
	for (int i = 0; i < 20; i++)
		right &= send_order(RACE);
	return right;
}

static bool exceed_limit(void)
{
	order.Room = mmap(NULL, TOO_MUCH, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1,
			  0);
	return !setrlimit(RLIMIT_MEMLOCK, &(struct rlimit){ TOO_MUCH / 2, TOO_MUCH / 2 }) &&
	       !setuid(1000) && send_order(OVER_LIMIT);
}

int main(int count, char **arguments)
{
	static const char *const orders[] = {
		[FIND_UNCOVERED] = "uncovered", [BAD_ADDRESSES] = "addresses",
		[BAD_BUFFERS] = "buffers", [CLEANING_UP] = "cleaning", [RESIDENT] = "resident",
		[OPAQUE] = "opaque", [MISUSE] = "misuse",
	};
	const char *name = arguments[1];

	device = CreateFileA("\\\\.\\Pointers", GENERIC_READ | GENERIC_WRITE, 0, NULL,
			     OPEN_EXISTING, 0, NULL);
	pages = mmap(NULL, 16 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	/* The room lies across two pages. */
	order = (ORDER){ pages + PAGE - ROOM_BYTES / 4, pages + 15 * PAGE, pages + 3 * PAGE };
	mprotect(order.Unmapped, 12 * PAGE, PROT_NONE);
	mprotect(order.ReadOnly, PAGE, PROT_READ);

	if (!strcmp(name, "cases"))
		return !run_cases(send_order);
	if (!strcmp(name, "attached"))
		return !run_cases(send_from_child) || !send_from_child(BAD_ADDRESSES);
	if (!strcmp(name, "race"))
		return !race(atoi(arguments[2]));
	if (!strcmp(name, "limit"))
		return !exceed_limit();
	for (int function = FIND_UNCOVERED; function < ARRAYSIZE(orders); function++)
		if (!strcmp(name, orders[function]) && send_order(function))
			return printf("%u\n", order.Count) < 0 || !order.Count;
	return 1;
}
