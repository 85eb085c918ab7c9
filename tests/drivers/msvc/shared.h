/* SPDX-License-Identifier: GPL-2.0 */
/* What the Windows source, the Linux glue and the ntmm-windows-y file offer each other. */
#pragma once
#include <ntddk.h>

typedef struct _WATCHED {
	ULONG Accesses;
	ULONG Seen;
} WATCHED;

typedef struct _TRIPLE {
	LONG64 First, Second, Third;
} TRIPLE;

#ifdef __cplusplus
extern "C" {
#endif
LONG64 glue_edu_registers(void);
/* In the calling process, until that ends. */
void *glue_untouched_page(void);
/* Count the accesses to four bytes, and note what was in *Other at the first. */
void glue_watch(const volatile void *Address, const volatile ULONG *Other);
WATCHED glue_unwatch(void);
void glue_call(void (*Function)(void));
void glue_in_thread(void (*Function)(void));
void glue_die(void);
int glue_add_small(signed char First, UCHAR Second, SHORT Third, USHORT Fourth);
LONG64 glue_sum(int Count, ...);
TRIPLE glue_triple(LARGE_INTEGER Start);
/* Returns how many milliseconds an msleep(20) took. */
LONG64 glue_sleep(void);
int glue_call_own(void);

int crc16(int First, int Second);
NTSTATUS CatchInLegacy(void (*Function)(void), NTSTATUS Wanted);
#ifdef __cplusplus
}
#endif
