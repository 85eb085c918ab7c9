/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Sequenced lists.  A zeroed header is an empty list. */
#ifndef NTMM_SLIST_H
#define NTMM_SLIST_H

#include "list.h"

typedef union _SLIST_HEADER {
	struct {
		_Alignas(16) ULONGLONG Alignment;
		ULONGLONG Region;
	};
	struct {
		ULONGLONG Depth:16;
		ULONGLONG Sequence:48;
		ULONGLONG Reserved:4;
		ULONGLONG NextEntry:60;
	} HeaderX64;
} SLIST_HEADER, *PSLIST_HEADER;

PSLIST_ENTRY InterlockedPushEntrySList(PSLIST_HEADER Head, PSLIST_ENTRY Entry);
PSLIST_ENTRY InterlockedPopEntrySList(PSLIST_HEADER Head);
PSLIST_ENTRY InterlockedFlushSList(PSLIST_HEADER Head);

/*
 * The exports with the Exp names take the first release's SLIST_HEADER, which has another layout.
 * New drivers therefore call the routines above.
 */
#define ExpInterlockedPushEntrySList	InterlockedPushEntrySList
#define ExpInterlockedPopEntrySList	InterlockedPopEntrySList
#define ExpInterlockedFlushSList	InterlockedFlushSList
#define FirstEntrySList(Head)		((PSLIST_ENTRY)(Head)->Region)

static inline void InitializeSListHead(PSLIST_HEADER Head)
{
	__builtin_memset(Head, 0, sizeof(*Head));
}

static inline USHORT ExQueryDepthSList(PSLIST_HEADER Head)
{
	return (USHORT)__atomic_load_n(&Head->Alignment, __ATOMIC_RELAXED);
}

#define ExInitializeSListHead		InitializeSListHead
#define QueryDepthSList			ExQueryDepthSList
#define ExInterlockedFlushSList		ExpInterlockedFlushSList
/* The driver's lock is ignored, as it is on x64 Windows. */
#define ExInterlockedPushEntrySList(Head, Entry, Lock)	ExpInterlockedPushEntrySList(Head, Entry)
#define ExInterlockedPopEntrySList(Head, Lock)		ExpInterlockedPopEntrySList(Head)

#endif
