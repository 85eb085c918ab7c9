/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Single keys from the console. */
#ifndef NTMM_USER_CONIO_H
#define NTMM_USER_CONIO_H

#include <poll.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

/* Wait up to @milliseconds for a key, and read it if @key is given.  Returns whether one came. */
static inline int ntmm_await_key(int milliseconds, unsigned char *key)
{
	struct pollfd input = { STDIN_FILENO, POLLIN, 0 };
	struct termios usual, raw;
	int is_terminal = !tcgetattr(STDIN_FILENO, &usual), came;

	fflush(stdout);
	raw = usual;
	raw.c_lflag &= ~(ICANON | ECHO);
	raw.c_iflag &= ~ICRNL;
	if (is_terminal)
		tcsetattr(STDIN_FILENO, TCSANOW, &raw);
	came = poll(&input, 1, milliseconds) > 0 && (!key || read(STDIN_FILENO, key, 1) == 1);
	if (is_terminal)
		tcsetattr(STDIN_FILENO, TCSANOW, &usual);
	return came;
}

/* The end of an input that is no terminal counts as a key, so that no loop waits for ever. */
static inline int _kbhit(void)
{
	return ntmm_await_key(0, NULL);
}

static inline int _getch(void)
{
	unsigned char key;

	return ntmm_await_key(-1, &key) ? key : EOF;
}

static inline int _getche(void)
{
	int key = _getch();

	return key == EOF ? key : putchar(key);
}

#define kbhit	_kbhit
#define getch	_getch

#endif
