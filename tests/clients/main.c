// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: clients ROLE ARGUMENT...
 *        clients WORD...
 *
 * Play a role, or run the cases of a file or with a WORD in their name.  The verdicts are
 * given here, since a shell would take longer to start each case than the case takes.
 */
#include <stdarg.h>
#include <sys/mman.h>
#include <sys/prctl.h>

#include "clients.h"

/* The descriptor by which the shared memory survives an exec. */
#define SHARED_FD 100

extern const struct entry *const __start_entries[], *const __stop_entries[];

struct shared *shared;
HANDLE control;
volatile ULONG64 target;
DWORD patience = 60000;

void say(const char *format, ...)
{
	int log = open("/dev/kmsg", O_WRONLY | O_CLOEXEC), length;
	char text[400] = "<4>";
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text + 3, sizeof(text) - 4, format, arguments);
	va_end(arguments);
	length = strlen(text);
	text[length++] = '\n';
	/* A process that has given up root cannot write to the log. */
	if (write(log, text, length) < 0)
		dprintf(STDERR_FILENO, "%s", text + 3);
	close(log);
}

void fail(const char *file, int line, const char *what)
{
	say("%s:%d: failed, with error %u and errno %d: %s", strrchr(file, '/') + 1, line,
	    GetLastError(), errno, what);
	shared->failed = true;
	_exit(1);
}

void skip(const char *why)
{
	snprintf(shared->skipped, sizeof(shared->skipped), "%s", why);
	_exit(0);
}

static void share_memory(void)
{
	char name[] = "/tmp/clientsXXXXXX";

	if (fcntl(SHARED_FD, F_GETFD) < 0) {
		int fd = mkstemp(name);

		if (unlink(name) || ftruncate(fd, sizeof(*shared)) || dup2(fd, SHARED_FD) < 0)
			abort();
		close(fd);
	}
	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED, SHARED_FD, 0);
	if (shared == MAP_FAILED)
		abort();
}

/* This counts what no_reports of tests/guest/lib.sh looks for. */
static int new_reports(int log)
{
	char record[8192];
	ssize_t length;
	int count = 0;

	while ((length = read(log, record, sizeof(record) - 1)) > 0) {
		record[length] = '\0';
		count += strstr(record, "called from") && !strstr(record, "]; ");
	}
	return count;
}

static void run_case(const struct entry *entry, int log)
{
	int status = -1;
	char name[200];
	pid_t child;

	memset(shared, 0, sizeof(*shared));
	child = IN_CHILD({
		setpgid(0, 0);
		close(ntmm_descriptor(control));
		control = open_device(0);
		entry->as_case();
	});
	/* A case may hang in a call that should have ended. */
	alarm(2 * patience / 1000);
	if (waitpid(child, &status, 0) != child)
		say("%s: failed, as its time is up", entry->name);
	else if (WIFSIGNALED(status))
		say("%s: failed, by signal %d", entry->name, WTERMSIG(status));
	if (status)
		shared->failed = true;
	alarm(0);
	kill(-child, SIGKILL);
	ask(FORGET);
	while (wait(NULL) > 0)
		continue;

	snprintf(name, sizeof(name), "%s", entry->name);
	for (char *gap = name; (gap = strchr(gap, '_'));)
		*gap = ' ';
	if (new_reports(log) != shared->reports || shared->failed)
		say("FAIL %s", name);
	else if (*shared->skipped)
		say("SKIP %s # %s", name, shared->skipped);
	else
		say("PASS %s", name);
}

static void interrupt(int signal)
{
}

static void run_cases(char **words)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	EXPECT(lseek(log, 0, SEEK_END) >= 0);
	/* The orphans of one case have to be gone before the next begins. */
	EXPECT(!prctl(PR_SET_CHILD_SUBREAPER, 1));
	handle(SIGALRM, interrupt, 0);
	control = open_device(0);
	for (; *words; words++) {
		int count = 0;

		for (const struct entry *const *at = __start_entries; at < __stop_entries; at++) {
			if ((*at)->as_case && (strstr((*at)->name, *words) ||
					       !strcmp(strrchr((*at)->file, '/') + 1, *words))) {
				run_case(*at, log);
				count++;
			}
		}
		EXPECT(count);
	}
}

int main(int count, char **arguments)
{
	if (count < 2)
		return 2;
	if (getenv("patience"))
		patience = 1000 * atoi(getenv("patience"));
	share_memory();
	for (const struct entry *const *at = __start_entries; at < __stop_entries; at++) {
		if ((*at)->as_role && !strcmp((*at)->name, arguments[1])) {
			(*at)->as_role(arguments + 2);
			return shared->failed;
		}
	}
	run_cases(arguments + 1);
	return 0;
}
