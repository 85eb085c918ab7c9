// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: measure sample|kmdf|native|check NODE [BAR]
 *
 * Print what each request to an edu driver costs, or check that its transfers move data.  With
 * the file of the device's BAR, it is a child that raises each interrupt, once this process sleeps.
 */
#include <sched.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <windows.h>
#include <winioctl.h>

#include "edu.h"

#define PAGE 4096
#define CALLS 2000
#define RAISE_REGISTER 0x60

static int device;
static const char *kind;
static pid_t raiser;
static unsigned char *buffer;

static long long now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000LL + time.tv_nsec;
}

/* A request for an interrupt if @bytes is 0, and otherwise a write. */
static void measure(const char *row, int bytes, int calls)
{
	struct ntmm_ioctl asked = ntmm_asking(NTMM_CONTROL, IOCTL_EDU_INTERRUPT, NULL, 0, NULL, 0);
	long long start = 0;

	for (int i = -calls / 10; i < calls; i++) {
		if (!i)
			start = now();
		if (bytes ? write(device, buffer, bytes) != bytes :
			    ioctl(device, NTMM_IOCTL, &asked) || asked.result.status)
			exit(1);
	}
	printf("edu|%s|%s|%s|%lld\n", kind,
	       raiser ? "Sleeps" : "Never sleeps", row, (now() - start) / calls);
}

/* The end of what is written stays in the device, and a read repeats it. */
static bool moves_data(void)
{
	unsigned char last[EDU_MEMORY_BYTES];

	for (int i = 0; i < EDU_LONGEST_TRANSFER; i++)
		buffer[i] = 1 + i % 251;
	memcpy(last, buffer + EDU_LONGEST_TRANSFER - sizeof(last), sizeof(last));
	if (write(device, buffer, EDU_LONGEST_TRANSFER) != EDU_LONGEST_TRANSFER ||
	    read(device, buffer, EDU_LONGEST_TRANSFER) != EDU_LONGEST_TRANSFER)
		return false;
	for (int i = 0; i < EDU_LONGEST_TRANSFER; i += sizeof(last))
		if (memcmp(buffer + i, last, sizeof(last)))
			return false;
	return true;
}

/* On the one CPU, the child runs only while its real-time parent waits for the device. */
static void start_raiser(const char *bar)
{
	volatile unsigned int *registers =
		mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, open(bar, O_RDWR), 0);

	if (registers == MAP_FAILED ||
	    sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 1 }))
		exit(1);
	raiser = fork();
	while (!raiser)
		registers[RAISE_REGISTER / sizeof(*registers)] = 1;
	if (raiser < 0 || sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 2 }))
		exit(1);
}

int main(int argc, char **argv)
{
	device = argc >= 3 ? open(argv[2], O_RDWR) : -1;
	buffer = mmap(NULL, EDU_LONGEST_TRANSFER, PROT_READ | PROT_WRITE,
		      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (device < 0 || buffer == MAP_FAILED)
		return 1;
	if (argc > 3)
		start_raiser(argv[3]);
	/* In this order the pages do not become neighbours, whichever way Linux hands them out. */
	for (int i = 0; i < EDU_LONGEST_TRANSFER / PAGE; i++)
		buffer[i * 7 * PAGE % EDU_LONGEST_TRANSFER] = 1;
	if (!strcmp(argv[1], "check"))
		return !moves_data();
	kind = argv[1];
	if (strcmp(kind, "kmdf"))
		measure("An IOCTL that an interrupt completes|1.3", 0, CALLS);
	measure(strcmp(kind, "kmdf") ? "Writing 64 KiB by DMA, in 32 pieces|1.2" :
				       "Writing 64 KiB by DMA, in 32 pieces|1.4",
		EDU_LONGEST_TRANSFER, CALLS / 10);
	measure("Writing 2 KiB by DMA, in one piece|-", EDU_MEMORY_BYTES, CALLS);
	return raiser && kill(raiser, SIGKILL);
}
