// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: rounds SEED COUNT, or rounds filter
 *
 * Load a module and have it go at a random moment, COUNT times, while clients keep \Device\Lower
 * busy.  Or have the filter fail once, with a slow request inside it.  The kernel's log is the
 * judge; and here, that every module goes and every request succeeds.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <ntmm_ioctl.h>

#include "codes.h"

#define CLIENTS 2

static atomic_bool stopping;
static unsigned int fixed_code;

static void *client(void *seed)
{
	unsigned int dice = (unsigned long)seed;
	int file = open("/dev/ntmm/Lower", O_RDWR);

	if (file < 0)
		err(1, "open");
	while (!stopping) {
		unsigned int manner = AT_ONCE + rand_r(&dice) % 4, ms = rand_r(&dice) % 20;
		struct ntmm_ioctl request = {
			.operation = NTMM_CONTROL,
			.code = fixed_code ?: CODE(manner, ms),
			.event = -1,
		};

		if (ioctl(file, NTMM_IOCTL, &request) || request.result.status)
			errx(1, "request %#x has failed with %#x", request.code,
			     request.result.status);
	}
	close(file);
	return NULL;
}

/* Returns 0 or an errno. */
static int load(const char *name, const char *parameters)
{
	char path[32];
	int file, error;

	snprintf(path, sizeof(path), "/%s.ko", name);
	file = open(path, O_RDONLY);
	if (file < 0)
		err(1, "%s", path);
	error = syscall(SYS_finit_module, file, parameters, 0) ? errno : 0;
	close(file);
	return error;
}

static void fail_filter(unsigned int seed)
{
	char parameters[32];
	int error;

	snprintf(parameters, sizeof(parameters), "registry=Seed=%u", seed);
	error = load("filter", parameters);
	if (error != EBUSY)
		errx(1, "loading the filter has given \"%s\"", strerror(error));
}

static void come_and_go(const char *name, const char *format, unsigned int seed)
{
	unsigned int kinds = RELAYS | (random() & (TIMER | QUEUED_DPCS));
	char parameters[64];

	snprintf(parameters, sizeof(parameters), format, kinds, seed);
	errno = load(name, parameters);
	if (errno)
		err(1, "loading %s", name);
	usleep(random() % 10000);
	if (syscall(SYS_delete_module, name, O_NONBLOCK))
		err(1, "unloading %s", name);
}

static void play_round(void)
{
	unsigned int seed = 1 + random() % 1000000;

	switch (random() % 3) {
	case 0:
		come_and_go("busy", "registry=Kinds=%u,Seed=%u", seed);
		break;
	case 1:
		come_and_go("front", "kinds=%u seed=%u", seed);
		break;
	default:
		fail_filter(seed);
	}
}

int main(int argc, char **argv)
{
	pthread_t clients[CLIENTS];

	if (argc == 2 && !strcmp(argv[1], "filter"))
		fixed_code = CODE(AFTER_SLEEP, 500);
	else if (argc == 3)
		srandom(atoi(argv[1]));
	else
		errx(2, "usage: rounds SEED COUNT, or rounds filter");
	for (int i = 0; i < CLIENTS; i++)
		if (pthread_create(&clients[i], NULL, client, (void *)random()))
			errx(1, "no thread");
	if (fixed_code)
		fail_filter(0);
	for (int left = fixed_code ? 0 : atoi(argv[2]); left > 0; left--)
		play_round();
	stopping = 1;
	for (int i = 0; i < CLIENTS; i++)
		pthread_join(clients[i], NULL);
	return 0;
}
