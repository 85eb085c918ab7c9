/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The header of an object that can be waited for.  Its waiters are kept elsewhere, so WaitListHead
 * always looks empty, and its Blink holds a mark.  The mark depends on the header's address, so
 * zeroes, garbage and a copy of an object all lack it.
 */
#ifndef NTMM_NT_KE_HEADER_H
#define NTMM_NT_KE_HEADER_H

#include <linux/uaccess.h>

#include "nt/base/base.h"

/* The values of DISPATCHER_HEADER.Type, besides NotificationEvent and SynchronizationEvent. */
#define NTMM_MUTEX			2
#define NTMM_SEMAPHORE			5
#define NTMM_NOTIFICATION_TIMER		8
#define NTMM_SYNCHRONIZATION_TIMER	9
/* This flag in the type says that the event is part of a struct ntmm_shared_event. */
#define NTMM_SHARED_EVENT		0x80

#define NTMM_HEADER_MARK		0x6e746d6d77616900UL

/*
 * An event whose state also shows outside the dispatcher, for example to a process.  Its functions
 * are called without a stripe's lock, and may not sleep.
 */
struct ntmm_shared_event {
	KEVENT event;
	/* Signals the event, in KeSetEvent()'s place. */
	void (*set)(struct ntmm_shared_event *shared);
	/*
	 * Passes on that the event was reset, and may be NULL.  With @taken it was a wait that
	 * reset the event, which may have been set again since.
	 */
	void (*reset)(struct ntmm_shared_event *shared, bool taken);
	/* Brings the event's state up to date before it is read, and may be NULL. */
	void (*refresh)(struct ntmm_shared_event *shared);
};

/* No header is at an odd address, so the lowest bit is free to tell the two marks apart. */
static inline void *ntmm_header_mark(const DISPATCHER_HEADER *header, bool shared)
{
	return (void *)((unsigned long)header ^ NTMM_HEADER_MARK ^ shared);
}

static inline bool ntmm_is_header_mark(const DISPATCHER_HEADER *header, const void *mark)
{
	return mark == ntmm_header_mark(header, false) || mark == ntmm_header_mark(header, true);
}

static inline void ntmm_header_init(DISPATCHER_HEADER *header, UCHAR type, LONG state)
{
	header->Type = type;
	header->SignalState = state;
	header->WaitListHead.Flink = &header->WaitListHead;
	WRITE_ONCE(header->WaitListHead.Blink, ntmm_header_mark(header, type & NTMM_SHARED_EVENT));
}

/*
 * Takes the mark off a header that is about to be freed.  A shared event needs this, or an event
 * that a driver later initialises at the same address would pass for a shared one.
 */
static inline void ntmm_header_retire(DISPATCHER_HEADER *header)
{
	WRITE_ONCE(header->WaitListHead.Blink, NULL);
}

/*
 * Returns whether @header, which may be NULL or a member of NULL, is initialised.  Any other wild
 * pointer faults here, before a lock is taken.
 */
static inline bool ntmm_header_is_marked(const DISPATCHER_HEADER *header)
{
	return (unsigned long)header >= PAGE_SIZE &&
	       ntmm_is_header_mark(header, READ_ONCE(header->WaitListHead.Blink));
}

/* As ntmm_header_is_marked(), for a header that a driver may have unmapped since it was seen. */
static inline bool ntmm_header_survives(const DISPATCHER_HEADER *header)
{
	PLIST_ENTRY mark;

	return !get_kernel_nofault(mark, &header->WaitListHead.Blink) &&
	       ntmm_is_header_mark(header, mark);
}

/* As ntmm_header_is_marked(), but reports a header that is not.  @what names the kind of object. */
static inline bool ntmm_header_ok(const struct ntmm_call *call, const DISPATCHER_HEADER *header,
				  const char *what)
{
	if (likely(ntmm_header_is_marked(header)))
		return true;
	ntmm_misuse(call, BUGCHECK_IRQL, "the %s is not initialised", what);
	return false;
}

/* Returns the shared event that @header belongs to, or NULL for any other object. */
static inline struct ntmm_shared_event *ntmm_shared(DISPATCHER_HEADER *header)
{
	if (likely(READ_ONCE(header->WaitListHead.Blink) != ntmm_header_mark(header, true)))
		return NULL;
	return container_of(header, struct ntmm_shared_event, event.Header);
}

/* A mutex is owned by a task.  Its OwnerThread is only for the driver to read. */
static inline struct task_struct **ntmm_owner_of(PKMUTEX mutex)
{
	return (struct task_struct **)&mutex->MutantListEntry.Flink;
}

#endif
