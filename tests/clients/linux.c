// SPDX-License-Identifier: GPL-2.0
/* The ways in which the cases start processes and threads, and ask Linux about them. */
#include "clients.h"

void become(const char *role, long argument)
{
	char number[24];

	snprintf(number, sizeof(number), "%ld", argument);
	/* /proc/self/exe is gone once a process's first thread has ended. */
	execl("/proc/thread-self/exe", "clients", role, number, NULL);
	fail(__FILE__, __LINE__, "exec");
}

int status_of(pid_t child)
{
	int status;

	EXPECT(waitpid(child, &status, WUNTRACED) == child);
	return status;
}

void join(pid_t child)
{
	EXPECT(status_of(child) == 0);
}

void kill_and_reap(pid_t child)
{
	EXPECT(!kill(child, SIGKILL));
	EXPECT(status_of(child) == SIGKILL);
}

static const char *text_of(const char *path, char *text, size_t size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t length = read(fd, text, size - 1);

	close(fd);
	text[length < 0 ? 0 : length] = '\0';
	return text;
}

/* Returns the letter that ps would show, or 0 if the thread is gone. */
char state_of(pid_t thread)
{
	char path[32], text[100];
	const char *line;

	snprintf(path, sizeof(path), "/proc/%d/status", thread);
	line = strstr(text_of(path, text, sizeof(text)), "State:\t");
	return line ? line[strlen("State:\t")] : 0;
}

bool has_text(const char *path, const char *text)
{
	char all[200];

	return strstr(text_of(path, all, sizeof(all)), text);
}

bool write_text(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	bool written = write(fd, text, strlen(text)) > 0;

	close(fd);
	return written;
}

pthread_t start_thread(void *(*routine)(void *), void *argument)
{
	pthread_t thread;
	int err, tries = 1000;

	/* Linux makes no thread while another of the process is in exec. */
	while ((err = pthread_create(&thread, NULL, routine, argument)) == EAGAIN && tries--)
		usleep(10000);
	EXPECT(!err);
	return thread;
}

void handle(int signal, void (*handler)(int), int flags)
{
	struct sigaction action = { .sa_handler = handler, .sa_flags = flags };

	EXPECT(!sigaction(signal, &action, NULL));
}
