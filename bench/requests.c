// SPDX-License-Identifier: GPL-2.0
/* The cost of a request from a process, in the form that measure.c logs. */
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <windows.h>

#include "objects.h"

#define MIB (1 << 20)

static long long now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000LL + time.tv_nsec;
}

static long long mean_of(int fd, unsigned int command, void *argument, int calls)
{
	long long start = now();

	for (int i = 0; i < calls; i++)
		if (ioctl(fd, command, argument))
			exit(1);
	return (now() - start) / calls;
}

static void compare(const char *row, int method, void *buffer, int calls)
{
	struct ntmm_ioctl asked =
		ntmm_asking(NTMM_CONTROL, method, NULL, 0, buffer, buffer ? MIB : 0);
	int shim = open("/dev/ntmm/Bench", O_RDWR), native = open("/dev/ntmm_bench", O_RDWR);
	long long cold = mean_of(shim, NTMM_IOCTL, &asked, 1);
	long long steady = mean_of(shim, NTMM_IOCTL, &asked, calls);

	if (asked.result.status)
		exit(1);
	printf("bench|cost|%s|%lld|%lld|%lld\n", row, cold, steady, mean_of(native, buffer ? _IO('b', 1) : 0, buffer, calls));
}

static void compare_with_wdm(int calls)
{
	struct ntmm_ioctl asked = ntmm_asking(NTMM_CONTROL, METHOD_BUFFERED, NULL, 0, NULL, 0);
	int kmdf = open("/dev/ntmm/BenchKmdf", O_RDWR), wdm = open("/dev/ntmm/Bench", O_RDWR);
	long long cold = mean_of(kmdf, NTMM_IOCTL, &asked, 1);
	long long steady = mean_of(kmdf, NTMM_IOCTL, &asked, calls);

	if (asked.result.status)
		exit(1);
	printf("bench|cost|Empty IOCTL, KMDF|the same for WDM|1.6|%lld|%lld|%lld\n", cold, steady,
	       mean_of(wdm, NTMM_IOCTL, &asked, calls));
}

static int measure_objects(void)
{
	const struct rlimit files = { 2 * MOST_OBJECTS, 2 * MOST_OBJECTS };
	int native = open("/dev/ntmm_bench", O_RDWR);

	if (setrlimit(RLIMIT_NOFILE, &files))
		return 1;
	for (int i = 1; i <= MOST_OBJECTS; i++)
		if (dup2(eventfd(0, 0), native + i) < 0)
			return 1;
	return !!ioctl(native, MEASURE_OBJECTS, native + 1L);
}

/* With any argument it has the module measure the growth of objects instead. */
int main(int argc, char **argv)
{
	if (argc > 1)
		return measure_objects();
	compare("Empty IOCTL|ioctl|2", METHOD_BUFFERED, NULL, 50000);
	compare_with_wdm(50000);
	compare("Direct IOCTL of 1 MiB|ioctl and pin_user_pages_fast|1.2", METHOD_OUT_DIRECT,
		mmap(NULL, MIB, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE,
		     -1, 0),
		1000);
	return 0;
}
