/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Copying and filling memory. */
#ifndef NTMM_MEMORY_H
#define NTMM_MEMORY_H

/* Code built with ntmm-msvc-y has a <string.h> of its own, and Linux code has Linux's. */
#if !defined(NTMM_MSVC) && !defined(NTMM_COMPAT_H)
#include <legacy/crt/string.h>
#endif
#include "rtl.h"

/*
 * Linux faults on a plain access to user memory.  So the Rtl routines below pass any address in the
 * lower half to ntmm_compat, which copies safely or raises an exception.
 */
static inline BOOLEAN ntmm_in_kernel_half(const volatile void *Address)
{
	return (LONG_PTR)Address < 0;
}

/* The source and the destination may overlap, as they may on x64 Windows. */
static inline void RtlCopyMemory(volatile void *To, const volatile void *From, SIZE_T Length)
{
	if (ntmm_in_kernel_half(To) && ntmm_in_kernel_half(From))
		__builtin_memmove((void *)To, (const void *)From, Length);
	else
		ntmm_move_memory((void *)To, (const void *)From, Length);
}

static inline void RtlMoveMemory(volatile void *To, const volatile void *From, SIZE_T Length)
{
	ntmm_move_memory((void *)To, (const void *)From, Length);
}

static inline void RtlFillMemory(volatile void *To, SIZE_T Length, int Fill)
{
	if (ntmm_in_kernel_half(To))
		__builtin_memset((void *)To, Fill, Length);
	else
		ntmm_fill_memory((void *)To, Length, Fill);
}

static inline void RtlZeroMemory(volatile void *To, SIZE_T Length)
{
	RtlFillMemory(To, Length, 0);
}

/* The fill is done out of line, so that the compiler cannot drop the stores. */
static inline PVOID RtlSecureZeroMemory(PVOID To, SIZE_T Length)
{
	ntmm_fill_memory(To, Length, 0);
	return To;
}

static inline BOOLEAN RtlIsZeroMemory(const void *Buffer, SIZE_T Length)
{
	return !Length || (!*(PCUCHAR)Buffer && !memcmp(Buffer, (PCUCHAR)Buffer + 1, Length - 1));
}

/* RtlMoveMemory() works out of line, so the compiler can neither drop nor repeat an access. */
#define RtlCopyVolatileMemory			RtlMoveMemory
#define RtlMoveVolatileMemory			RtlMoveMemory
#define RtlEqualMemory(First, Second, Length)	(!memcmp(First, Second, Length))
#define RtlCopyBytes				RtlCopyMemory
#define RtlFillBytes				RtlFillMemory
#define RtlZeroBytes				RtlZeroMemory

#endif
