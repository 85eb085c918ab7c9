/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <string.h> for Windows source.  Linux exports the narrow routines. */
#ifndef NTMM_CRT_STRING_H
#define NTMM_CRT_STRING_H

#include <crt/stddef.h>

void *memcpy(void *to, const void *from, size_t length);
void *memmove(void *to, const void *from, size_t length);
void *memset(void *to, int fill, size_t length);
void *memchr(const void *memory, int wanted, size_t length);
int memcmp(const void *first, const void *second, size_t length);

size_t strlen(const char *text);
size_t strnlen(const char *text, size_t most);
char *strcpy(char *to, const char *from);
char *strcat(char *to, const char *from);
char *strchr(const char *text, int wanted);
char *strrchr(const char *text, int wanted);
char *strstr(const char *text, const char *wanted);
int strcmp(const char *first, const char *second);
int strncmp(const char *first, const char *second, size_t most);
int _stricmp(const char *first, const char *second) __asm__("strcasecmp");
int _strnicmp(const char *first, const char *second, size_t most) __asm__("strncasecmp");

/* Newer kernels have no strncpy. */
static inline char *strncpy(char *to, const char *from, size_t size)
{
	size_t length = strnlen(from, size);

	memset(to + length, 0, size - length);
	return memcpy(to, from, length);
}

static inline size_t wcslen(const wchar_t *text)
{
	size_t length = 0;

	while (text[length])
		length++;
	return length;
}

#endif
