// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Handles.  A handle is no address: it has the object's number in its lower half, and a serial
 * number in its upper.  So a stray or stale one is recognised, even after its number is used again.
 *
 * Every method and every context's accessor looks one up.  An XArray would take five times as long
 * for that as this table of two levels.
 */
#include <linux/slab.h>

#include "object.h"

/* Numbers start above the small constants that drivers cast to handles. */
#define NUMBER_SHIFT	4
#define CHUNK_SLOTS	512
#define MOST_CHUNKS	2048
/* A slot has an object's address, or this bit and the number of the next free slot above it. */
#define FREE		1UL

/* The lock covers all below it.  A reader takes none, as chunks go only with the last object. */
static DEFINE_SPINLOCK(handles_lock);
static unsigned long *chunks[MOST_CHUNKS];
static u32 first_free, highest, in_use;		/* no object has the number 0 */
static atomic_t serial;

static unsigned long *slot_of(u32 number)
{
	return &chunks[number / CHUNK_SLOTS][number % CHUNK_SLOTS];
}

/* Returns 0 if memory or numbers are short. */
static u32 take_number(void)
{
	u32 number = first_free, chunk = (highest + 1) / CHUNK_SLOTS;

	if (number) {
		first_free = *slot_of(number) >> 1;
		return number;
	}
	if (chunk < MOST_CHUNKS && !chunks[chunk]) {
		/* A reader must find a new chunk zeroed. */
		smp_store_release(&chunks[chunk],
				  kcalloc(CHUNK_SLOTS, sizeof(long), GFP_ATOMIC | __GFP_NOWARN));
	}
	return chunk < MOST_CHUNKS && chunks[chunk] ? ++highest : 0;
}

static bool give_number(struct wdf_object *object)
{
	unsigned long flags;

	spin_lock_irqsave(&handles_lock, flags);
	object->number = take_number();
	if (object->number) {
		in_use++;
		WRITE_ONCE(*slot_of(object->number), (unsigned long)object);
	}
	spin_unlock_irqrestore(&handles_lock, flags);
	return object->number;
}

/* Give @object a new handle.  One that has kept its number cannot fail. */
NTSTATUS wdf_handle_assign(struct wdf_object *object)
{
	unsigned long upper = atomic_inc_return(&serial) & INT_MAX;

	if (!object->number && !give_number(object))
		return STATUS_INSUFFICIENT_RESOURCES;
	WRITE_ONCE(object->handle, (WDFOBJECT)(upper << 32 | object->number << NUMBER_SHIFT));
	return STATUS_SUCCESS;
}

static void free_chunks(void)
{
	for (u32 i = 0; i <= highest / CHUNK_SLOTS; i++)
		kfree(xchg(&chunks[i], NULL));
	first_free = 0;
	highest = 0;
}

void wdf_handle_release(struct wdf_object *object)
{
	unsigned long flags;

	if (!object->number)
		return;
	spin_lock_irqsave(&handles_lock, flags);
	WRITE_ONCE(*slot_of(object->number), first_free << 1 | FREE);
	first_free = object->number;
	if (!--in_use)
		free_chunks();
	spin_unlock_irqrestore(&handles_lock, flags);
	object->number = 0;
}

static struct wdf_object *object_at(u32 number)
{
	unsigned long *chunk, slot;

	chunk = number / CHUNK_SLOTS < MOST_CHUNKS ? READ_ONCE(chunks[number / CHUNK_SLOTS]) : NULL;
	slot = chunk ? READ_ONCE(chunk[number % CHUNK_SLOTS]) : FREE;
	return slot & FREE ? NULL : (struct wdf_object *)slot;
}

/*
 * Return the object of @handle, which has to be of @class unless that is NULL.  Otherwise report,
 * and return NULL.
 * Context: any.  Takes no lock.
 */
void *wdf_handle_find(const struct wdf_call *call, WDFOBJECT handle, const struct wdf_class *class)
{
	struct wdf_object *object = object_at((u32)(unsigned long)handle >> NUMBER_SHIFT);

	if (unlikely(!object || READ_ONCE(object->handle) != handle)) {
		wdf_misuse(call, handle ? VIOLATION_HANDLE : VIOLATION_NULL,
			   "%#lx is no %s, or that is gone", (unsigned long)handle,
			   class ? class->name : "WDFOBJECT");
		return NULL;
	}
	if (unlikely(class && object->class != class)) {
		wdf_misuse(call, VIOLATION_HANDLE, "%#lx is a %s, not a %s", (unsigned long)handle,
			   object->class->name, class->name);
		return NULL;
	}
	return object;
}

/* Return the next object after *@number that the driver has a reference to, or NULL. */
struct wdf_object *wdf_next_referenced(u32 *number)
{
	struct wdf_object *object, *found = NULL;

	spin_lock_irq(&handles_lock);
	while (!found && ++*number <= highest) {
		object = object_at(*number);
		if (object && atomic_read(&object->driver_references))
			found = object;
	}
	spin_unlock_irq(&handles_lock);
	return found;
}
