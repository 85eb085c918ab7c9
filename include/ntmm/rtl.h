/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Strings, debug output, bug checks and exceptions. */
#ifndef NTMM_RTL_H
#define NTMM_RTL_H

#include "types.h"

void RtlInitUnicodeString(_Out_ PUNICODE_STRING String, _In_opt_z_ PCWSTR Source);
void RtlInitAnsiString(_Out_ PANSI_STRING String, _In_opt_z_ PCSTR Source);
LONG RtlCompareUnicodeString(_In_ PCUNICODE_STRING First, _In_ PCUNICODE_STRING Second,
			     BOOLEAN CaseInsensitive);
BOOLEAN RtlEqualUnicodeString(_In_ PCUNICODE_STRING First, _In_ PCUNICODE_STRING Second,
			      BOOLEAN CaseInsensitive);
SIZE_T RtlCompareMemory(NTMM_GUARDED const void *First, NTMM_GUARDED const void *Second,
			SIZE_T Length);

#define DPFLTR_ERROR_LEVEL	0
#define DPFLTR_WARNING_LEVEL	1
#define DPFLTR_TRACE_LEVEL	2
#define DPFLTR_INFO_LEVEL	3
#define DPFLTR_MASK		0x80000000

typedef enum _DPFLTR_TYPE {
	DPFLTR_IHVDRIVER_ID = 77,
	DPFLTR_IHVVIDEO_ID,
	DPFLTR_IHVAUDIO_ID,
	DPFLTR_IHVNETWORK_ID,
	DPFLTR_IHVSTREAMING_ID,
	DPFLTR_IHVBUS_ID,
	DPFLTR_DEFAULT_ID = 101
} DPFLTR_TYPE;

ULONG DbgPrint(NTMM_GUARDED PCSTR Format, ...);
ULONG DbgPrintEx(ULONG ComponentId, ULONG Level, NTMM_GUARDED PCSTR Format, ...);
ULONG vDbgPrintEx(ULONG ComponentId, ULONG Level, NTMM_GUARDED PCSTR Format,
		  __builtin_va_list Arguments);
ULONG vDbgPrintExWithPrefix(NTMM_GUARDED PCSTR Prefix, ULONG ComponentId, ULONG Level,
			    NTMM_GUARDED PCSTR Format, __builtin_va_list Arguments);
void RtlAssert(_In_opt_z_ PVOID Assertion, _In_opt_z_ PVOID File, ULONG Line,
	       _In_opt_z_ PSTR Message);
void DbgBreakPoint(void);

/*
 * The bug checks do not return.  They are not marked so, because objtool
 * knows only the kernel's own such functions and would warn at each call.
 */
void KeBugCheck(ULONG Code);
void KeBugCheckEx(ULONG Code, ULONG_PTR Parameter1, ULONG_PTR Parameter2, ULONG_PTR Parameter3,
		  ULONG_PTR Parameter4);
void ExRaiseStatus(NTSTATUS Status);

#define EXCEPTION_EXECUTE_HANDLER	1
#define EXCEPTION_CONTINUE_SEARCH	0
#define EXCEPTION_CONTINUE_EXECUTION	(-1)

/* What follows serves the macros in these headers.  Drivers do not call it by name. */

/*
 * The frame of a __try in code built with ntmm-windows-y.  Only its size and the places of
 * @registers and @status still matter: nt/seh/frames.c has the real layout.
 */
struct ntmm_try {
	ULONG_PTR registers[8];		/* first: ntmm_try_begin() saves them here */
	struct ntmm_try *next;
	const void *task;
	ULONG context;
	NTSTATUS status;
};

/*
 * A Windows driver may define __attribute__ away, so it gets the spelling __attribute.  The module
 * keeps the usual spelling, because that is part of the symbol's version.
 */
#ifdef NTMM_DIALECT_H
__attribute((__returns_twice__)) int ntmm_try_begin(struct ntmm_try *frame);
#else
__attribute__((__returns_twice__)) int ntmm_try_begin(struct ntmm_try *frame);
#endif
void ntmm_try_end(struct ntmm_try *frame);
void ntmm_try_filter(NTSTATUS status, LONG disposition);

/* The size, in 8-byte words, of a guard: the frame of a __try in code built with ntmm-msvc-y. */
#define NTMM_GUARD_WORDS 13

void ntmm_paged_code(void);
void ntmm_move_memory(NTMM_GUARDED void *to, NTMM_GUARDED const void *from, SIZE_T length);
void ntmm_fill_memory(NTMM_GUARDED void *to, SIZE_T length, int fill);

/* Format as vsnprintf() does, but with Microsoft's conversions. */
int ntmm_vsnprintf(NTMM_GUARDED char *buffer, SIZE_T size, NTMM_GUARDED const char *format,
		   __builtin_va_list arguments);

#endif
