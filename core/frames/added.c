// SPDX-License-Identifier: GPL-2.0
/*
 * Linux takes new memory only in whole blocks of 128 MiB or more, but a driver may add a single
 * page.  So the whole block is added, and its "missing" frames, which the driver has not added, are
 * kept from the page allocator as the block goes online.  They are marked PageOffline, which also
 * keeps makedumpfile and /proc/kcore away from them.
 *
 * A block with a missing frame cannot go offline, so it never goes online a second time.  Linux's
 * one online callback is therefore held only while a block is being added.  A whole block needs it
 * too, because the callbacks of Hyper-V's and Xen's balloons keep pages that are not theirs.
 *
 * The callers of ntmm_added_check(), ntmm_added_fill() and ntmm_added_remove() exclude one another.
 * Everyone else reads the blocks under RCU.
 */
#include <linux/ioport.h>
#include <linux/memory.h>
#include <linux/memory_hotplug.h>
#include <linux/module.h>
#include <linux/xarray.h>

#include "added.h"
#include "online.h"

#ifdef NTMM_CAN_ADD_MEMORY

/* Linux keeps a pointer to this, which is one reason why each block holds on to the module. */
static const char resource_name[] = "System RAM (" KBUILD_MODNAME ")";

enum block_state {
	ARRIVING,	/* Linux may not put it online yet, because we want to choose its zone */
	PRESENT,
	LEAVING,	/* we are taking it offline, and still hold each of its frames */
	RELEASED,	/* the same, but Linux has the frames */
};

struct block {
	enum block_state state;
	struct rcu_head rcu;
	unsigned long missing[];	/* a bit for each frame */
};

/* The blocks that we have added, by Linux's number for them. */
static DEFINE_XARRAY(blocks);

static unsigned long block_pages(void)
{
	return PHYS_PFN(memory_block_size_bytes());
}

static struct ntmm_range block_around(unsigned long pfn)
{
	unsigned long start = round_down(pfn, block_pages());

	return (struct ntmm_range){ start, start + block_pages() };
}

static struct block *block_of(unsigned long pfn)
{
	return xa_empty(&blocks) ? NULL : xa_load(&blocks, pfn / block_pages());
}

/* Whether @pfn is in a block that we have added.  Context: any. */
bool ntmm_added_has(unsigned long pfn)
{
	return block_of(pfn);
}

/* Whether @pfn is in a block that we have added, but was never added itself.  Context: any. */
bool ntmm_added_is_missing(unsigned long pfn)
{
	struct block *block;
	bool missing;

	rcu_read_lock();
	block = block_of(pfn);
	missing = block && test_bit(pfn % block_pages(), block->missing);
	rcu_read_unlock();
	return missing;
}

/*
 * Move *@block on to the first of our blocks that has frames at or above @block->end.  Returns
 * false if there is none.
 * Context: any.
 */
bool ntmm_added_next_block(struct ntmm_range *block)
{
	unsigned long index;

	if (xa_empty(&blocks))
		return false;
	index = block->end / block_pages();
	if (!xa_find(&blocks, &index, ULONG_MAX, XA_PRESENT))
		return false;
	*block = block_around(index * block_pages());
	return true;
}

/* The first missing frame of @range, or else the end of @range.  Context: any. */
unsigned long ntmm_added_next_missing(struct ntmm_range range)
{
	struct ntmm_range whole = { .end = range.start };

	while (ntmm_added_next_block(&whole) && whole.start < range.end) {
		unsigned long from = max(range.start, whole.start) - whole.start;
		unsigned long to = min(range.end, whole.end) - whole.start, bit = to;
		struct block *block;

		rcu_read_lock();
		block = block_of(whole.start);
		if (block)
			bit = find_next_bit(block->missing, to, from);
		rcu_read_unlock();
		if (bit < to)
			return whole.start + bit;
	}
	return range.end;
}

static struct zone *movable_zone_of(unsigned long pfn)
{
	struct zone *zone = NULL;
	struct page *page;

	rcu_read_lock();
	page = pfn_to_online_page(pfn);
	if (page && page_zonenum(page) == ZONE_MOVABLE)
		zone = page_zone(page);
	rcu_read_unlock();
	return zone;
}

/*
 * Move *@span on to the next row of our blocks that are in one node's ZONE_MOVABLE.  Returns that
 * zone, or NULL if there are no more such blocks.
 * Context: any.
 */
struct zone *ntmm_added_next_movable(struct ntmm_range *span)
{
	struct zone *zone = NULL;

	while (!zone && ntmm_added_next_block(span))
		zone = movable_zone_of(span->start);
	while (zone && block_of(span->end) && movable_zone_of(span->end) == zone)
		span->end += block_pages();
	return zone;
}

/* Give the page allocator frames that it has never had, in the largest blocks that it takes. */
static void give_to_linux(struct ntmm_range range)
{
	while (range.start < range.end) {
		unsigned int order = __ffs(range.start | MAX_ORDER_NR_PAGES |
					   rounddown_pow_of_two(ntmm_range_pages(range)));

		generic_online_page(pfn_to_page(range.start), order);
		range.start += BIT(order);
	}
}

/* Linux calls this for all memory that goes online, ours or not, while it is the callback. */
static void online_unless_missing(struct page *page, unsigned int order)
{
	unsigned long start = page_to_pfn(page), end = start + BIT(order);

	while (start < end) {
		unsigned long gap = ntmm_added_next_missing((struct ntmm_range){ start, end });

		give_to_linux((struct ntmm_range){ start, gap });
		for (start = gap; start < end && ntmm_added_is_missing(start); start++)
			ntmm_withhold_new_page(pfn_to_page(start));
	}
}

/* Whether Linux would take the block @whole. */
static int check_new_block(struct ntmm_range whole)
{
	/* This is Linux's own test for a conflict, which lets memory lie in a reserved range. */
	if (!request_mem_region(PFN_PHYS(whole.start), memory_block_size_bytes(), resource_name))
		return -EADDRINUSE;
	release_mem_region(PFN_PHYS(whole.start), memory_block_size_bytes());
	if (set_online_page_callback(online_unless_missing))
		return -EBUSY;
	return restore_online_page_callback(online_unless_missing);
}

/*
 * Find out whether all of @range can be added.  Returns -ERANGE if Linux cannot address it,
 * -EADDRINUSE if it overlaps RAM or its blocks overlap anything in use, and -EBUSY if it needs a
 * new block and another driver has the online callback.
 * Context: may sleep.
 */
int ntmm_added_check(struct ntmm_range range)
{
	struct range limits = mhp_get_pluggable_range(true);

	if (!ntmm_range_covers(ntmm_range_of_bytes(limits.start,
						   min_t(u64, limits.end, iomem_resource.end)),
			       range))
		return -ERANGE;
	while (range.start < range.end) {
		struct ntmm_range whole = block_around(range.start);
		struct ntmm_range part = ntmm_range_clip(range, whole);
		struct block *block = block_of(whole.start);
		unsigned long end = part.end - whole.start;
		int err = block ? 0 : check_new_block(whole);

		if (err)
			return err;
		if (block &&
		    find_next_zero_bit(block->missing, end, part.start - whole.start) < end)
			return -EADDRINUSE;
		range.start = part.end;
		cond_resched();
	}
	return 0;
}

static void forget(struct ntmm_range whole)
{
	struct block *block = xa_erase(&blocks, whole.start / block_pages());

	kvfree_rcu(block, rcu);
	module_put(THIS_MODULE);
}

/* Put a block online that Linux has just taken. */
static int put_online(struct block *block, struct ntmm_range whole)
{
	int err;

	if (set_online_page_callback(online_unless_missing))
		return -EBUSY;
	WRITE_ONCE(block->state, PRESENT);
	err = ntmm_online_block(whole.start / block_pages());
	WRITE_ONCE(block->state, ARRIVING);
	/* This waits for a process that has found the block, and is putting it online itself. */
	restore_online_page_callback(online_unless_missing);
	if (!pfn_to_online_page(whole.start))
		return err ?: -EIO;
	WRITE_ONCE(block->state, PRESENT);
	return 0;
}

static int add_block(struct ntmm_range whole, struct ntmm_range part)
{
	u64 address = PFN_PHYS(whole.start), bytes = memory_block_size_bytes();
	struct block *block;
	int err;

	block = kvzalloc(struct_size(block, missing, BITS_TO_LONGS(block_pages())), GFP_KERNEL);
	if (!block)
		return -ENOMEM;
	block->state = ARRIVING;
	bitmap_fill(block->missing, block_pages());
	bitmap_clear(block->missing, part.start - whole.start, ntmm_range_pages(part));
	if (xa_insert(&blocks, whole.start / block_pages(), block, GFP_KERNEL)) {
		kvfree(block);
		return -ENOMEM;
	}
	__module_get(THIS_MODULE);

	err = add_memory_driver_managed(memory_add_physaddr_to_nid(address), address, bytes,
					resource_name, MHP_MERGE_RESOURCE);
	if (err) {
		forget(whole);
		return err == -EEXIST ? -EADDRINUSE : err;
	}
	err = put_online(block, whole);
	if (err && !remove_memory(address, bytes))
		forget(whole);
	return err;
}

static void fill_block(struct block *block, struct ntmm_range part)
{
	for (unsigned long pfn = part.start; pfn < part.end; pfn++)
		ntmm_ready_new_page(pfn_to_page(pfn));
	bitmap_clear(block->missing, part.start % block_pages(), ntmm_range_pages(part));
	give_to_linux(part);
}

/*
 * Give Linux the frames of *@range, which has passed ntmm_added_check(), from the bottom up.  After
 * an error *@range is what has not been added.
 * Context: a worker, as ntmm_online_block() needs one.
 */
int ntmm_added_fill(struct ntmm_range *range)
{
	while (range->start < range->end) {
		struct ntmm_range whole = block_around(range->start);
		struct ntmm_range part = ntmm_range_clip(*range, whole);
		struct block *block = block_of(whole.start);
		int err = block ? 0 : add_block(whole, part);

		if (err)
			return err;
		if (block)
			fill_block(block, part);
		range->start = part.end;
		cond_resched();
	}
	return 0;
}

/*
 * Take one of our blocks away from Linux.  The caller has made sure that each of its frames is
 * either missing or hot-removed, and so is marked PageOffline, with a reference that is ours.
 * Context: a worker, because Linux gives up for a task that has a signal pending.
 */
int ntmm_added_remove(struct ntmm_range whole)
{
	struct block *block = block_of(whole.start);
	int err;

	WRITE_ONCE(block->state, LEAVING);
	err = offline_and_remove_memory(PFN_PHYS(whole.start), memory_block_size_bytes());
	if (err)
		WRITE_ONCE(block->state, PRESENT);
	else
		forget(whole);
	return err;
}

/* Linux skips a PageOffline page that has no reference, as it takes a block offline. */
static void change_references(struct ntmm_range whole, int change)
{
	for (unsigned long pfn = whole.start; pfn < whole.end; pfn++)
		page_ref_add(pfn_to_page(pfn), change);
	if (!NTMM_NEW_PAGES_ARE_OFFLINE)
		adjust_managed_page_count(pfn_to_page(whole.start), -change * (long)block_pages());
}

static int block_changes(struct block *block, unsigned long action, struct ntmm_range whole)
{
	enum block_state state = READ_ONCE(block->state);

	if (action == MEM_GOING_ONLINE && state != PRESENT)
		return -EBUSY;
	if (action == MEM_GOING_OFFLINE && state == LEAVING) {
		change_references(whole, -1);
		WRITE_ONCE(block->state, RELEASED);
	} else if (action == MEM_GOING_OFFLINE && !bitmap_empty(block->missing, block_pages())) {
		return -EBUSY;
	} else if (action == MEM_CANCEL_OFFLINE && state == RELEASED) {
		change_references(whole, 1);
		WRITE_ONCE(block->state, LEAVING);
	}
	return 0;
}

/*
 * Take part as the block at @pfn goes online or offline.  An error forbids that.
 * Context: Linux's memory notifier.
 */
int ntmm_added_changes(unsigned long action, unsigned long pfn)
{
	struct block *block;
	int err = 0;

	rcu_read_lock();
	block = block_of(pfn);
	if (block)
		err = block_changes(block, action, block_around(pfn));
	rcu_read_unlock();
	return err;
}
#endif
