/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Handlers for Ctrl-C and its kin.  As on Windows, they run in a thread of their own. */
#ifndef NTMM_USER_WIN32_CONSOLE_H
#define NTMM_USER_WIN32_CONSOLE_H

#define CTRL_C_EVENT		0
#define CTRL_BREAK_EVENT	1
#define CTRL_CLOSE_EVENT	2
#define CTRL_LOGOFF_EVENT	5
#define CTRL_SHUTDOWN_EVENT	6

#define NTMM_MOST_HANDLERS	16

typedef BOOL (*PHANDLER_ROUTINE)(DWORD Event);

struct ntmm_console {
	pthread_mutex_t lock;
	PHANDLER_ROUTINE handlers[NTMM_MOST_HANDLERS];
	int count;
	int signals[2];			/* a pipe from the signal handler to the listening thread */
	BOOL is_listening, ignores_ctrl_c;
};

NTMM_SHARED struct ntmm_console ntmm_console = { PTHREAD_MUTEX_INITIALIZER, { NULL }, 0, { 0, 0 },
						 FALSE, FALSE };

static inline void ntmm_pass_signal_on(int number)
{
	int err = errno;

	(void)!write(ntmm_console.signals[1], &number, sizeof(number));
	errno = err;
}

/* The latest handler comes first.  Only Ctrl-C and Ctrl-Break can be survived. */
static inline DWORD ntmm_run_handlers(LPVOID parameter)
{
	int number = (int)(LONG_PTR)parameter, count;
	DWORD event = number == SIGINT ? CTRL_C_EVENT : number == SIGQUIT ? CTRL_BREAK_EVENT :
		      number == SIGHUP ? CTRL_CLOSE_EVENT : CTRL_SHUTDOWN_EVENT;
	PHANDLER_ROUTINE handlers[NTMM_MOST_HANDLERS];
	BOOL is_handled;

	pthread_mutex_lock(&ntmm_console.lock);
	memcpy(handlers, ntmm_console.handlers, sizeof(handlers));
	count = ntmm_console.count;
	is_handled = event == CTRL_C_EVENT && ntmm_console.ignores_ctrl_c;
	pthread_mutex_unlock(&ntmm_console.lock);
	while (!is_handled && count--)
		is_handled = handlers[count](event);
	if (!is_handled || event > CTRL_BREAK_EVENT) {
		signal(number, SIG_DFL);
		kill(getpid(), number);
	}
	return 0;
}

static inline BOOL CloseHandle(HANDLE Handle);

static inline DWORD ntmm_listen_to_console(LPVOID unused)
{
	for (int number;;)
		if (read(ntmm_console.signals[0], &number, sizeof(number)) == sizeof(number))
			CloseHandle(CreateThread(NULL, 0, ntmm_run_handlers,
						 (LPVOID)(LONG_PTR)number, 0, NULL));
	return !unused;
}

/* SA_RESTART lets a request go on that the signal has interrupted. */
static inline BOOL ntmm_start_listening(void)
{
	static const int numbers[] = { SIGINT, SIGQUIT, SIGHUP, SIGTERM };
	struct sigaction action;
	HANDLE listener;

	if (pipe2(ntmm_console.signals, O_CLOEXEC))
		return ntmm_fail(errno);
	listener = CreateThread(NULL, 0, ntmm_listen_to_console, NULL, 0, NULL);
	if (!listener) {
		close(ntmm_console.signals[0]);
		close(ntmm_console.signals[1]);
		return FALSE;
	}
	memset(&action, 0, sizeof(action));
	action.sa_handler = ntmm_pass_signal_on;
	action.sa_flags = SA_RESTART;
	for (size_t i = 0; i < ARRAYSIZE(numbers); i++)
		sigaction(numbers[i], &action, NULL);
	return CloseHandle(listener);
}

static inline BOOL ntmm_change_handlers(PHANDLER_ROUTINE handler, BOOL add)
{
	PHANDLER_ROUTINE *handlers = ntmm_console.handlers;
	int at = ntmm_console.count;

	if (add && at == NTMM_MOST_HANDLERS)
		return ntmm_fail(ENOMEM);
	if (add) {
		handlers[ntmm_console.count++] = handler;
		return TRUE;
	}
	while (at && handlers[at - 1] != handler)
		at--;
	if (!at)
		return ntmm_fail(EINVAL);
	memmove(&handlers[at - 1], &handlers[at], (ntmm_console.count-- - at) * sizeof(*handlers));
	return TRUE;
}

/* With no Handler, Add says whether Ctrl-C is ignored. */
static inline BOOL SetConsoleCtrlHandler(PHANDLER_ROUTINE Handler, BOOL Add)
{
	BOOL done;

	pthread_mutex_lock(&ntmm_console.lock);
	ntmm_console.is_listening = ntmm_console.is_listening || ntmm_start_listening();
	done = ntmm_console.is_listening && (!Handler || ntmm_change_handlers(Handler, Add));
	if (!Handler)
		ntmm_console.ignores_ctrl_c = Add;
	pthread_mutex_unlock(&ntmm_console.lock);
	return done;
}

#endif
