// SPDX-License-Identifier: GPL-2.0
/* What a user's requests hold in all is bounded. */
#include <sys/resource.h>

#include "clients.h"

#define LIMIT		"/sys/module/ntmm_compat/parameters/user_limit_mb"
#define QUOTA_EXCEEDED	1453
#define BUFFER		(128 << 10)
/* So many buffers make up a limit of 1 MiB. */
#define FITTING		8
#define HANDLES		3

static HANDLE files[HANDLES];

static void start_as(uid_t user)
{
	/* This limit would count in place of the module's, being higher. */
	EXPECT(!setrlimit(RLIMIT_MEMLOCK, &(struct rlimit){}));
	EXPECT(!setuid(user));
	for (int i = 0; i < HANDLES; i++)
		files[i] = open_device(FILE_FLAG_OVERLAPPED);
}

/* Returns whether the request is held, and not refused. */
static bool send_large(int ticket)
{
	static OVERLAPPED overlapped[TICKETS];
	static char output[BUFFER];
	ULONG64 seen = ask(TIMES_SEEN, ticket);

	EXPECT(!DeviceIoControl(files[ticket % HANDLES], CODE(HOLD, METHOD_BUFFERED),
				ARGUMENTS_OF(ticket, CANCELLABLE), sizeof(ARGUMENTS_OF()), output,
				sizeof(output), NULL, &overlapped[ticket]));
	if (GetLastError() == ERROR_IO_PENDING)
		return true;
	EXPECT(GetLastError() == QUOTA_EXCEEDED && ask(TIMES_SEEN, ticket) == seen);
	return false;
}

static int fill(void)
{
	int held = 0;

	while (held <= FITTING && send_large(held + 1))
		held++;
	return held;
}

static void fill_twice(void)
{
	int held = fill();

	/* The requests themselves may count too. */
	EXPECT(held == FITTING || held == FITTING - 1);
	EXPECT(ask(RELEASE_DOWN, held) == held);
	EXPECT(fill() == held);
	shared->step = 1;
	pause();
}

CASE(a_user_holds_no_more_than_the_limit)
{
	FILE *limit = fopen(LIMIT, "r");
	char old[32];
	pid_t filler;

	EXPECT(limit && fgets(old, sizeof(old), limit));
	EXPECT(write_text(LIMIT, "1") && !chmod("/dev/ntmm/Clients", 0666));
	filler = IN_CHILD(start_as(1000), fill_twice());
	AWAIT(shared->step);
	/* The limit is the user's, and neither the process's nor the machine's. */
	join(IN_CHILD(start_as(1000), EXPECT(!send_large(TICKETS - 1))));
	join(IN_CHILD(start_as(1001), EXPECT(send_large(TICKETS - 2))));

	EXPECT(write_text(LIMIT, "2"));
	join(IN_CHILD(start_as(1000), EXPECT(send_large(TICKETS - 3))));
	EXPECT(write_text(LIMIT, "1"));
	kill_and_reap(filler);
	join(IN_CHILD({
		start_as(1000);
		AWAIT(send_large(TICKETS - 4));
	}));

	ask(FORGET);
	start_as(0);
	EXPECT(fill() > FITTING);
	EXPECT(write_text(LIMIT, old));
}
