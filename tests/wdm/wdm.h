/* SPDX-License-Identifier: GPL-2.0 */
/* For the programs that talk to tests/drivers/wdm. */
#ifndef NTMM_TESTS_WDM_H
#define NTMM_TESTS_WDM_H

#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <windows.h>

#include "../drivers/wdm/codes.h"

#define READ_WRITE	(GENERIC_READ | GENERIC_WRITE)
#define PAGE		4096

static inline HANDLE open_device(const char *name, DWORD access, DWORD flags)
{
	return CreateFileA(name, access, 0, NULL, OPEN_EXISTING, flags, NULL);
}

/* Returns the answer, or -1. */
static inline long long ask(HANDLE device, int function, ULONG64 value)
{
	DWORD bytes;

	return DeviceIoControl(device, BUFFERED(function), &value, 8, &value, 8, &bytes, NULL) ?
		       value :
		       -1;
}

static inline bool comes_to(HANDLE device, int function, long long value)
{
	for (int i = 0; i < 6000 && ask(device, function, 0) != value; i++)
		Sleep(10);
	return ask(device, function, 0) == value;
}

static inline void *new_pages(size_t bytes, int protection)
{
	return mmap(NULL, bytes, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

#endif
