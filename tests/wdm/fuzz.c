// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: fuzz SEED REQUESTS
 *
 * Random requests from processes that share files, and are signalled and killed.  The kernel's log
 * is the judge; and here, that nothing is written outside a buffer and no request is left.
 */
#include <signal.h>
#include <sys/time.h>

#include "wdm.h"

#define PROCESSES	3
#define AREA		(16 * PAGE)

/* Writable, then read-only, then absent; and before it a page that nothing may touch. */
static BYTE *area;
static int files[3];

static unsigned int roll(unsigned int sides)
{
	return random() % sides;
}

static __u64 any_address(void)
{
	static const __u64 odd[] = {
		0, 8, 0x7ffffffff000, 0x800000000000, 0xffff888000000000, -1ULL
	};

	return roll(8) ? (__u64)area + roll(AREA + 2 * PAGE) : odd[roll(6)];
}

static __u32 any_length(void)
{
	static const __u32 odd[] = { NTMM_MOST_BUFFERED + 1, NTMM_MOST_DIRECT + 1, 0x80000000,
				     ~0U };

	return roll(16) ? roll(1 << roll(15)) : odd[roll(4)];
}

static void send_one(int event)
{
	static const int functions[] = { ECHO, ECHO, ECHO_LATER, HOLD, SAY_NOTHING, 0x7ff };
	struct ntmm_ioctl asked = {
		.operation = roll(2) ? NTMM_CONTROL : roll(NTMM_QUERY_VOLUME + 2),
		.code = roll(8) ? CODE(functions[roll(6)], roll(4), roll(4)) : roll(80),
		.input = any_address(),
		.output = any_address(),
		.input_length = any_length(),
		.output_length = any_length(),
		.offset = roll(4) ? (int)roll(80) - 8 : (__s64)any_address(),
		.later = roll(2) ? any_address() : 0,
		.event = roll(2) ? event : (int)roll(12) - 2,
		.reserved = !roll(64),
	};
	int file = files[roll(3)];

	if (!roll(16))
		ask((HANDLE)(LONG_PTR)file, SET_EVENT, roll(2) ? roll(12) : any_address());
	else if (!roll(16))
		(void)!pread(file, (void *)asked.output, asked.output_length, asked.offset);
	else
		ioctl(file, roll(64) ? NTMM_IOCTL : roll(1 << 30) | 0x40000000,
		      roll(32) ? (__u64)&asked : -8ULL);
}

static void wake(int signal)
{
}

static int run(unsigned int seed, int requests)
{
	struct itimerval often = { { 0, 20000 }, { 0, 20000 } };
	int event = eventfd(0, EFD_NONBLOCK);

	/* It ends the waits for requests that are held. */
	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = wake }, NULL);
	setitimer(ITIMER_REAL, &often, NULL);
	srandom(seed);
	while (requests--)
		send_one(event);
	for (int i = 1; i <= PAGE; i++)
		if (area[-i] || area[AREA + i - 1])
			return 1;
	return 0;
}

int main(int argc, char **argv)
{
	HANDLE device = open_device("\\\\.\\Wdm", READ_WRITE, 0);
	unsigned int seed = atoi(argv[1]);
	pid_t children[PROCESSES];
	int status, failures = 0;

	area = (BYTE *)new_pages(AREA + 64 * PAGE, PROT_NONE) + PAGE;
	mprotect(area - PAGE, AREA + PAGE, PROT_READ | PROT_WRITE);
	mprotect(area + AREA, PAGE, PROT_READ);
	files[0] = open("/dev/ntmm/Wdm", O_RDWR);
	files[1] = open("/dev/ntmm/WdmDirect", O_RDWR);
	files[2] = open("/dev/ntmm/Wdm", O_RDONLY);
	for (int i = 0; i < PROCESSES; i++) {
		children[i] = fork();
		if (!children[i])
			_exit(run(seed + i, i ? atoi(argv[2]) : -1));
	}
	for (int i = 1; i < PROCESSES; i++)
		failures += waitpid(children[i], &status, 0) < 0 || status;
	kill(children[0], SIGKILL);
	failures += waitpid(children[0], &status, 0) < 0 || status != SIGKILL;
	return failures || files[1] < 0 || !comes_to(device, COUNT_HELD, 0);
}
