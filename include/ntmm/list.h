/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Doubly and singly linked lists. */
#ifndef NTMM_LIST_H
#define NTMM_LIST_H

#include "types.h"

typedef struct _LIST_ENTRY {
	struct _LIST_ENTRY *Flink;
	struct _LIST_ENTRY *Blink;
} LIST_ENTRY, *PLIST_ENTRY;

typedef struct _SINGLE_LIST_ENTRY {
	struct _SINGLE_LIST_ENTRY *Next;
} SINGLE_LIST_ENTRY, *PSINGLE_LIST_ENTRY;

#define CONTAINING_RECORD(Address, Type, Field) \
	((Type *)((char *)(Address) - __builtin_offsetof(Type, Field)))

static inline void InitializeListHead(PLIST_ENTRY Head)
{
	Head->Flink = Head;
	Head->Blink = Head;
}

static inline BOOLEAN IsListEmpty(const LIST_ENTRY *Head)
{
	return Head->Flink == Head;
}

static inline void InsertHeadList(PLIST_ENTRY Head, PLIST_ENTRY Entry)
{
	Entry->Flink = Head->Flink;
	Entry->Blink = Head;
	Head->Flink->Blink = Entry;
	Head->Flink = Entry;
}

static inline void InsertTailList(PLIST_ENTRY Head, PLIST_ENTRY Entry)
{
	InsertHeadList(Head->Blink, Entry);
}

/* Returns whether the list is now empty. */
static inline BOOLEAN RemoveEntryList(PLIST_ENTRY Entry)
{
	PLIST_ENTRY Before = Entry->Blink, After = Entry->Flink;

	Before->Flink = After;
	After->Blink = Before;
	return Before == After;
}

static inline PLIST_ENTRY RemoveHeadList(PLIST_ENTRY Head)
{
	PLIST_ENTRY First = Head->Flink;

	RemoveEntryList(First);
	return First;
}

static inline PLIST_ENTRY RemoveTailList(PLIST_ENTRY Head)
{
	return RemoveHeadList(Head->Blink->Blink);
}

/* Append a circular list of entries that has no head of its own.  @Ring is its first entry. */
static inline void AppendTailList(PLIST_ENTRY Head, PLIST_ENTRY Ring)
{
	PLIST_ENTRY Last = Ring->Blink;

	Head->Blink->Flink = Ring;
	Ring->Blink = Head->Blink;
	Last->Flink = Head;
	Head->Blink = Last;
}

static inline void PushEntryList(PSINGLE_LIST_ENTRY Head, PSINGLE_LIST_ENTRY Entry)
{
	Entry->Next = Head->Next;
	Head->Next = Entry;
}

static inline PSINGLE_LIST_ENTRY PopEntryList(PSINGLE_LIST_ENTRY Head)
{
	PSINGLE_LIST_ENTRY First = Head->Next;

	if (First)
		Head->Next = First->Next;
	return First;
}

typedef struct _SLIST_ENTRY {
	_Alignas(16) struct _SLIST_ENTRY *Next;
} SLIST_ENTRY, *PSLIST_ENTRY;

#endif
