// SPDX-License-Identifier: GPL-2.0
/*
 * The lists of queued DPCs.  An interrupt queues a DPC and cannot allocate, so the links have to be
 * in the driver's memory.  A listed DPC has a ticket as its DpcData, which is made of its address,
 * the list's CPU and the list's generation.  No link is followed to a DPC that lacks its ticket.
 */
#include <linux/hash.h>
#include <linux/mm.h>
#include <linux/sizes.h>
#include <linux/uaccess.h>

#include "dpc_list.h"

#define GENERATION_SHIFT 16

DEFINE_PER_CPU(struct ntmm_dpc_list, ntmm_dpc_lists);

static PKDPC dpc_of(PLIST_ENTRY link)
{
	return container_of(link, KDPC, DpcListEntry);
}

/* The product makes the tickets of neighbouring addresses differ in their upper halves too. */
static unsigned long key_of(const KDPC *dpc)
{
	return (unsigned long)dpc * GOLDEN_RATIO_64;
}

static void *ticket_in(const struct ntmm_dpc_list *list, u16 generation, const KDPC *dpc)
{
	return (void *)(key_of(dpc) ^ ((u32)generation << GENERATION_SHIFT | list->cpu));
}

static void *ticket_for(const struct ntmm_dpc_list *list, const KDPC *dpc)
{
	return ticket_in(list, list->generation, dpc);
}

/* Returns the list that has given @ticket to @dpc in any generation, or NULL if it is no ticket. */
static struct ntmm_dpc_list *issuer_of(const KDPC *dpc, const void *ticket)
{
	unsigned long value = (unsigned long)ticket ^ key_of(dpc);
	u16 cpu = value;

	if (!ticket || value > U32_MAX || cpu >= nr_cpu_ids || !cpu_possible(cpu))
		return NULL;
	return &per_cpu(ntmm_dpc_lists, cpu);
}

/*
 * Read a pointer in a DPC, which may have been unmapped.  Every interrupt pays for this several
 * times, so it is a single load where get_kernel_nofault() is a copy of any length.  UML cannot
 * recover from such a load.
 */
static __always_inline bool peek(void **value, const void *place)
{
	if (IS_ENABLED(CONFIG_UML))
		return (unsigned long)place >= PAGE_SIZE &&
		       !copy_from_kernel_nofault(value, place, sizeof(*value));
	/* A load must not be tried from an address that is not canonical, or a vsyscall's. */
	if ((unsigned long)place < PAGE_OFFSET || (unsigned long)place >= -(unsigned long)SZ_16M)
		return false;
	pagefault_disable();
	__get_kernel_nofault(value, place, unsigned long, fault);
	pagefault_enable();
	return true;
fault:
	pagefault_enable();
	return false;
}

static bool has_ticket(const struct ntmm_dpc_list *list, u16 generation, PLIST_ENTRY link)
{
	void *ticket;

	return link != &list->head && peek(&ticket, &dpc_of(link)->DpcData) &&
	       ticket == ticket_in(list, generation, dpc_of(link));
}

static bool may_follow(const struct ntmm_dpc_list *list, PLIST_ENTRY link)
{
	return link == &list->head || has_ticket(list, list->generation, link);
}

/* Returns the link after the listed @link, or NULL if the list is broken there. */
static PLIST_ENTRY link_after(const struct ntmm_dpc_list *list, PLIST_ENTRY link)
{
	PLIST_ENTRY next = READ_ONCE(link->Flink);

	return may_follow(list, next) && next->Blink == link ? next : NULL;
}

static PLIST_ENTRY link_before(const struct ntmm_dpc_list *list, PLIST_ENTRY link)
{
	PLIST_ENTRY previous = READ_ONCE(link->Blink);

	return may_follow(list, previous) && previous->Flink == link ? previous : NULL;
}

static void join(PLIST_ENTRY first, PLIST_ENTRY second)
{
	first->Flink = second;
	second->Blink = first;
}

static void renew(struct ntmm_dpc_list *list, PLIST_ENTRY link)
{
	WRITE_ONCE(dpc_of(link)->DpcData, ticket_for(list, dpc_of(link)));
	list->length++;
}

/*
 * Keeps the DPCs that can be reached from either end of a broken list.  Those between two breaks
 * are left with a ticket of the old generation, so they count as not queued.
 */
static void mend(struct ntmm_dpc_list *list)
{
	PLIST_ENTRY front = &list->head, back = &list->head, own = &list->own.DpcListEntry, link;
	u16 old = list->generation++;

	lockdep_assert_held(&list->lock);
	list->length = 0;
	for (;; front = link) {
		link = READ_ONCE(front->Flink);
		if (!has_ticket(list, old, link) || link->Blink != front)
			break;
		renew(list, link);
	}
	for (;; back = link) {
		link = READ_ONCE(back->Blink);
		if (!has_ticket(list, old, link) || link->Flink != back)
			break;
		renew(list, link);
	}
	/* A task waits for the list's own DPC. */
	if (has_ticket(list, old, own)) {
		renew(list, own);
		join(front, own);
		front = own;
	}
	join(front, back);
	ntmm_misuse(&(struct ntmm_call){ "a DPC queue", NTMM_RET_IP }, BUGCHECK_BAD_DPC,
		    "a DPC was overwritten or freed while it was queued, and is dropped");
}

/* Returns whether @dpc, which may be unmapped, has a routine and no garbage.  Context: any. */
bool ntmm_dpc_is_sound(const KDPC *dpc)
{
	void *first, *routine, *ticket;

	/* A DPC spans at most two pages, so it is all there if both of its ends are. */
	return peek(&first, dpc) && peek(&ticket, &dpc->DpcData) &&
	       peek(&routine, &dpc->DeferredRoutine) && routine &&
	       (!ticket || issuer_of(dpc, ticket));
}

/*
 * Locks and returns the list that @dpc is on, or returns NULL if it is on none.  A DPC that a list
 * has lost can be queued again after this.
 *
 * Context: any.
 */
struct ntmm_dpc_list *ntmm_dpc_list_lock(PKDPC dpc, unsigned long *flags)
{
	void *ticket = READ_ONCE(dpc->DpcData);
	struct ntmm_dpc_list *list = issuer_of(dpc, ticket);
	PLIST_ENTRY link = &dpc->DpcListEntry;

	if (!list)
		return NULL;
	raw_spin_lock_irqsave(&list->lock, *flags);
	if (READ_ONCE(dpc->DpcData) == ticket_for(list, dpc) &&
	    !(link_before(list, link) && link_after(list, link)))
		mend(list);
	if (READ_ONCE(dpc->DpcData) == ticket_for(list, dpc)) {
		/* sparse cannot follow a lock that is held or not by the result. */
		__release(&list->lock);
		return list;
	}
	cmpxchg(&dpc->DpcData, ticket, NULL);
	raw_spin_unlock_irqrestore(&list->lock, *flags);
	return NULL;
}

/* Unlocks a list that ntmm_dpc_list_lock() has returned. */
void ntmm_dpc_list_unlock(struct ntmm_dpc_list *list, unsigned long flags)
{
	__acquire(&list->lock);
	raw_spin_unlock_irqrestore(&list->lock, flags);
}

/* Clears the DpcData of a @dpc that is being initialised, unless it is a ticket.  Context: any. */
void ntmm_dpc_clear_garbage(PKDPC dpc)
{
	void *ticket = READ_ONCE(dpc->DpcData);

	if (ticket && !issuer_of(dpc, ticket))
		WRITE_ONCE(dpc->DpcData, NULL);
}

/* Adds @dpc, or returns false if it is on any list.  Context: the caller holds @list's lock. */
bool ntmm_dpc_list_add(struct ntmm_dpc_list *list, PKDPC dpc)
{
	bool first = dpc->Importance == HighImportance;
	PLIST_ENTRY head = &list->head, end;

	while (!(end = first ? link_after(list, head) : link_before(list, head)))
		mend(list);
	if (cmpxchg(&dpc->DpcData, NULL, ticket_for(list, dpc)))
		return false;
	join(first ? head : end, &dpc->DpcListEntry);
	join(&dpc->DpcListEntry, first ? end : head);
	list->length++;
	list->overtakers += first;
	return true;
}

/*
 * Takes @dpc off @list, after which another CPU may queue and rewrite it.
 *
 * Context: the caller holds @list's lock, and has found @dpc on it under that lock.
 */
void ntmm_dpc_list_remove(struct ntmm_dpc_list *list, PKDPC dpc)
{
	PLIST_ENTRY previous = link_before(list, &dpc->DpcListEntry);
	PLIST_ENTRY next = link_after(list, &dpc->DpcListEntry);

	/* This store pairs with the cmpxchg() in ntmm_dpc_list_add(). */
	smp_store_release(&dpc->DpcData, NULL);
	if (previous && next) {
		join(previous, next);
		list->length--;
	} else {
		mend(list);
	}
}

/*
 * Returns the DPC that follows @after, or the first if that is NULL, or NULL at the end.  If the
 * list has to be mended, the walk starts again.
 *
 * Context: the caller holds @list's lock.
 */
PKDPC ntmm_dpc_list_next(struct ntmm_dpc_list *list, PKDPC after)
{
	PLIST_ENTRY link = link_after(list, after ? &after->DpcListEntry : &list->head);

	while (!link) {
		mend(list);
		link = link_after(list, &list->head);
	}
	return link == &list->head ? NULL : dpc_of(link);
}

void ntmm_dpc_list_init(int cpu)
{
	struct ntmm_dpc_list *list = &per_cpu(ntmm_dpc_lists, cpu);

	raw_spin_lock_init(&list->lock);
	InitializeListHead(&list->head);
	list->cpu = cpu;
}
