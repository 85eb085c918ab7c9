// SPDX-License-Identifier: GPL-2.0
/* A driver's own routines, with names that the C library or Linux has too.  borrow.c calls them. */
#include "inc/msvc.h"
#include <stdio.h>

ULONG OwnCalls;

long _wtol(const wchar_t *Text)
{
	return 1000 + Text[0];
}

int islower(int Character)
{
	OwnCalls++;
	return Character == '?';
}

int vsscanf(const char *Text, const char *Format, va_list Arguments)
{
	return 55;
}

int swscanf_s(const wchar_t *Text, const wchar_t *Format, ...)
{
	va_list Arguments;
	int First;

	va_start(Arguments, Format);
	First = va_arg(Arguments, int);
	va_end(Arguments);
	return First;
}

/* Nothing of the driver's declares strncat() before this use, and our strcat() calls strncat(). */
PCHAR AppendTwoWays(PCHAR To)
{
	return strcat(strncat(To, "a", 1), "b");
}

char *strncat(char *To, const char *From, size_t Most)
{
	To[0] = '!';
	return To;
}

#pragma function(memmove)
void *memmove(void *To, const void *From, size_t Length)
{
	OwnCalls++;
	return memcpy(To, From, Length);
}

VOID MoveWithOwn(PVOID To, PVOID From, SIZE_T Length)
{
	memmove(To, From, Length);
}

/* glue.c calls Linux's msleep(), whose type is another. */
ULONG64 msleep(ULONG64 Milliseconds)
{
	OwnCalls++;
	return Milliseconds + 1;
}

/* Linux exports this too, but glue.c takes it from shared.h and so means this one. */
int crc16(int First, int Second)
{
	return First + Second;
}
