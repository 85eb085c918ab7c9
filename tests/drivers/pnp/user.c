// SPDX-License-Identifier: GPL-2.0
/*
 * The process for the driver in this folder.  DEVICE is a name in /sys/class/ntmm_device.
 *
 *   user DEVICE ORDER [ARGUMENT]	give one order, and print its result if it has one
 *   user DEVICE hold COMMAND	run COMMAND, which removes the device, while using all of it
 *   user DEVICE sleep		suspend the machine while using all of it
 *   user DEVICE faults		bind it with each of the start's allocations failing in turn
 *   user DEVICE cycles OTHER COUNT SEED	remove either at random moments, under load
 */
#define _GNU_SOURCE
#include <fcntl.h>
#include <glob.h>
#include <ntmm_ioctl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "orders.h"

#define NO_SUCH_DEVICE	0xc000000e
#define EDU_ID		0x010000ed
#define DRIVER		"/sys/bus/pci/drivers/pnp/"

#define EXPECT(condition) ((condition) ? (void)0 : fail(#condition, __LINE__))

static sigjmp_buf after_fault;
static unsigned long long result;

static void fail(const char *condition, int line)
{
	printf("user.c:%d: %s: failed\n", line, condition);
	exit(1);
}

static bool write_to(const char *text, const char *format, ...)
{
	va_list arguments;
	char path[256];
	bool written;
	int fd;

	va_start(arguments, format);
	vsnprintf(path, sizeof(path), format, arguments);
	va_end(arguments);
	fd = open(path, O_WRONLY);
	written = write(fd, text, strlen(text)) > 0;
	close(fd);
	return written;
}

/* Open the device's interface of the first class, which is found through sysfs. */
static int open_device(const char *device)
{
	char path[512];
	glob_t found;
	int fd = -1;

	sprintf(path, "/sys/class/ntmm_device/%s/ntmm!*" FIRST_CLASS, device);
	if (!glob(path, 0, NULL, &found)) {
		sprintf(path, "/dev/ntmm/%s", strchr(found.gl_pathv[0], '!') + 1);
		fd = open(path, O_RDWR | O_CLOEXEC);
	}
	globfree(&found);
	return fd;
}

static unsigned int order(int fd, enum order what, unsigned int argument)
{
	unsigned int input[] = { what, argument };
	struct ntmm_ioctl request = {
		NTMM_CONTROL, ORDER_CODE, (unsigned long)input, (unsigned long)&result,
		sizeof(input), sizeof(result), .event = -1
	};

	EXPECT(!ioctl(fd, NTMM_IOCTL, &request));
	return request.result.status;
}

/* Leave a request pending.  Its status goes to @later. */
static void start_waiting(int fd, struct ntmm_result *later)
{
	static unsigned int input[] = { ORDER_WAIT, 0 };
	struct ntmm_ioctl request = {
		NTMM_CONTROL, ORDER_CODE, (unsigned long)input, (unsigned long)&result,
		sizeof(input), sizeof(result), .later = (unsigned long)later, .event = -1
	};

	EXPECT(!ioctl(fd, NTMM_IOCTL, &request) && request.result.status == 0x103);
	later->status = -1;
}

static unsigned int outcome(struct ntmm_result *later)
{
	for (int i = 0; i < 3000 && __atomic_load_n(&later->status, __ATOMIC_ACQUIRE) == -1; i++)
		usleep(10000);
	return later->status;
}

static void on_bus_error(int signal)
{
	siglongjmp(after_fault, 1);
}

/* The first register at @address, or 0 if reading it raises SIGBUS. */
static unsigned int peek(unsigned long long address)
{
	if (sigsetjmp(after_fault, true))
		return 0;
	return __atomic_load_n((unsigned int *)address, __ATOMIC_RELAXED);
}

static unsigned long long map(int fd)
{
	EXPECT(!order(fd, ORDER_MAP, 0) && peek(result) == EDU_ID);
	return result;
}

/* The log shows that the removal is not finished until this has ended. */
static void hold(const char *device, const char *command)
{
	int fd = open_device(device), spare = open_device(device);
	unsigned long long view = map(fd);
	struct ntmm_result later;

	start_waiting(fd, &later);
	EXPECT(!system(command));
	EXPECT(outcome(&later) == NO_SUCH_DEVICE);
	EXPECT(!peek(view));
	EXPECT(order(fd, ORDER_INTERRUPT, 0) == NO_SUCH_DEVICE);
	/* Unless the command has bound it again, the BAR is nobody's to map. */
	EXPECT(open_device(device) >= 0 || order(spare, ORDER_MAP, 0));
	write_to("<4>user: irp CLOSING\n", "/dev/kmsg");
}

static void sleep_through(const char *device)
{
	int fd = open_device(device);
	unsigned long long view = map(fd);
	struct ntmm_result later;

	start_waiting(fd, &later);
	usleep(100000);
	EXPECT(later.status == -1);
	EXPECT(write_to("+5", "/sys/class/rtc/rtc0/wakealarm"));
	EXPECT(write_to("mem", "/sys/power/state"));
	EXPECT(!outcome(&later) && peek(view) == EDU_ID);
	EXPECT(!order(fd, ORDER_INTERRUPT, 0) && !order(fd, ORDER_DMA, 0));
}

static void receive_directly(const char *device)
{
	unsigned char *page = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
				   -1, 0);
	unsigned int input[] = { ORDER_DIRECT, 0 };
	struct ntmm_ioctl request = {
		NTMM_CONTROL, DIRECT_CODE, (unsigned long)input, (unsigned long)page, sizeof(input),
		4096, .event = -1
	};

	EXPECT(!ioctl(open_device(device), NTMM_IOCTL, &request) && !request.result.status);
	EXPECT(page[0] == DIRECT_BYTE && page[2047] == DIRECT_BYTE && !page[2048]);
}

static bool is_master(const char *device)
{
	unsigned char command = 0;
	char path[256];
	int fd;

	sprintf(path, "/sys/bus/pci/devices/%s/config", device);
	fd = open(path, O_RDONLY);
	EXPECT(pread(fd, &command, 1, 4) == 1);
	close(fd);
	return command & 4;
}

/* Linux counts fail-nth down to 0, so a count that is left over means that nothing has failed. */
static void bind_with_faults(const char *device)
{
	int control = open("/proc/thread-self/fail-nth", O_RDWR), failed = 0, nth = 0;
	int binding = open(DRIVER "bind", O_WRONLY);
	char count[16] = "0";

	while (!atoi(count)) {
		bool is_bound;
		int fd;

		EXPECT(write(control, count, sprintf(count, "%d", ++nth)) > 0);
		is_bound = write(binding, device, strlen(device)) > 0;
		EXPECT(pread(control, count, sizeof(count) - 1, 0) > 0);
		EXPECT(write(control, "0", 1) > 0);
		failed += !is_bound;
		fd = open_device(device);
		EXPECT(is_bound || fd < 0);
		EXPECT(fd < 0 || !order(fd, ORDER_INTERRUPT, 0));
		close(fd);
		EXPECT(!is_bound || write_to(device, DRIVER "unbind"));
		EXPECT(!is_master(device));
	}
	printf("%d of %d faults made the start fail\n", failed, nth - 1);
	EXPECT(failed > 20);
}

/* Use the device in random ways until it has gone.  Nothing may fail before *@is_going is set. */
static void work(const char *device, const bool *is_going)
{
	unsigned int status = 0;

	while (!status) {
		int fd = open_device(device), kind = random() % 32;

		status = fd < 0 ? NO_SUCH_DEVICE : order(fd, ORDER_MAP, 0);
		for (unsigned long long i = 0, view = result; i < kind && !status; i++)
			status = peek(view) == EDU_ID ? order(fd, ORDER_INTERRUPT, 0) :
							NO_SUCH_DEVICE;
		if (!status && kind < 4)
			status = order(fd, kind ? ORDER_WAIT : ORDER_DMA, 0);
		close(fd);
		usleep(random() % 20000);
	}
	EXPECT(__atomic_load_n(is_going, __ATOMIC_SEQ_CST));
	_exit(0);
}

static void cycle(const char *device, const char *other, bool *is_going)
{
	static const enum quirk quirks[] = { NO_QUIRK, IS_CARELESS, REFUSES_REMOVAL };
	int bystander = open_device(other), fd = open_device(device);
	int workers = random() % 3, status;
	bool unplug = random() % 4 == 0;

	EXPECT(!order(fd, ORDER_QUIRK, quirks[random() % 3]));
	close(fd);
	*is_going = false;
	for (int i = 0; i < workers; i++) {
		unsigned int seed = random();

		if (!fork()) {
			srandom(seed);
			work(device, is_going);
		}
	}
	usleep(random() % 60000);
	__atomic_store_n(is_going, true, __ATOMIC_SEQ_CST);
	EXPECT(unplug ? write_to("1", "/sys/bus/pci/devices/%s/remove", device) :
			write_to(device, DRIVER "unbind"));
	EXPECT(unplug || !is_master(device));
	EXPECT(!order(bystander, ORDER_INTERRUPT, 0));
	close(bystander);
	while (workers--)
		EXPECT(wait(&status) > 0 && !status);
	EXPECT(unplug ? write_to("1", "/sys/bus/pci/rescan") : write_to(device, DRIVER "bind"));
}

static void cycles(const char *first, const char *second, int count, unsigned int seed)
{
	bool *is_going = mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	printf("seed %u\n", seed);
	srandom(seed);
	while (count--) {
		bool swap = random() % 2;

		cycle(swap ? second : first, swap ? first : second, is_going);
	}
}

static int index_of(const char *word, const char *const *words)
{
	for (int i = 0; words[i]; i++)
		if (!strcmp(word, words[i]))
			return i;
	return atoi(word);
}

static int give_order(const char *device, const char *what, const char *argument)
{
	static const char *const orders[] = {
		"quirk", "next", "wait", "interrupt", "dma", "trespass", "map", "state", "power",
		"questions", "event", "rom", "misuse", "direct", "doze", "renew", "tick",
		"packets", NULL
	};
	static const char *const quirks[] = {
		"none", "fails-add", "fails-start", "fails-at-once", "wants-more", "wants-less",
		"refuses-removal", "refuses-stop", "refuses-sleep", "has-child", "loses-irp",
		"careless", "naps", "sleeps-when-stopped", NULL
	};
	int fd = open_device(device);

	if (fd < 0 || order(fd, index_of(what, orders), index_of(argument, quirks)))
		return 1;
	if (result)
		printf("%llx\n", result);
	return 0;
}

int main(int argc, char **argv)
{
	setvbuf(stdout, NULL, _IONBF, 0);
	signal(SIGBUS, on_bus_error);
	if (!strcmp(argv[2], "hold"))
		hold(argv[1], argv[3]);
	else if (!strcmp(argv[2], "sleep"))
		sleep_through(argv[1]);
	else if (!strcmp(argv[2], "direct"))
		receive_directly(argv[1]);
	else if (!strcmp(argv[2], "faults"))
		bind_with_faults(argv[1]);
	else if (!strcmp(argv[2], "cycles"))
		cycles(argv[1], argv[3], atoi(argv[4]), atoi(argv[5]));
	else
		return give_order(argv[1], argv[2], argc > 3 ? argv[3] : "0");
	return 0;
}
