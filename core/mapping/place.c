// SPDX-License-Identifier: GPL-2.0
/*
 * Choosing addresses in a process.  vm_mmap() takes no limit and no alignment, and it goes by the
 * calling thread, which is a 64-bit one when a kernel thread works for a 32-bit process.  So the
 * choice is ours, and rests on the address space alone.
 */
#include <linux/mm.h>
#include <linux/sizes.h>

#include "place.h"

/* Windows gives out nothing below this, and distributions set vm.mmap_min_addr no higher. */
#define LOWEST		SZ_64K
/* The least room that Linux leaves for the main stack to grow into. */
#define ROOM_FOR_STACK	SZ_128M

/* Where Linux starts its own search for the program's mappings.  This is randomised. */
static unsigned long mmap_base(const struct mm_struct *mm)
{
#ifdef CONFIG_HAVE_ARCH_COMPAT_MMAP_BASES
	if (mm->task_size <= SZ_4G)
		return mm->mmap_compat_base;
#endif
	return mm->mmap_base;
}

/* The highest multiple of @alignment that has @bytes free from there up to at most @top, or 0. */
static unsigned long gap_below(unsigned long top, size_t bytes, unsigned long alignment)
{
	/* A gap of this size has room wherever it starts, so the tree can skip all smaller ones. */
	size_t enough = bytes + alignment - PAGE_SIZE;
	int err;

	MA_STATE(search, &current->mm->mm_mt, 0, 0);

	if (top < LOWEST + enough)
		return 0;
	mmap_read_lock(current->mm);
	err = mas_empty_area_rev(&search, LOWEST, top - 1, enough);
	mmap_read_unlock(current->mm);
	return err ? 0 : round_down(search.last + 1 - bytes, alignment);
}

/* Each try is lower than the last, so this ends whatever other threads map meanwhile. */
static long map_below(unsigned long top, size_t bytes, unsigned long alignment, ntmm_place_fn *map,
		      void *data)
{
	unsigned long address;
	long result = -EEXIST;

	while (result == -EEXIST && (address = gap_below(top & PAGE_MASK, bytes, alignment))) {
		result = map(address, data);
		top = address + bytes - PAGE_SIZE;
		cond_resched();
	}
	return result;
}

/*
 * Call @map(address, @data) with an address for @bytes, which are whole pages, and return the
 * address or an error.  A wanted address fails with -EADDRINUSE or -EADDRNOTAVAIL, and a search
 * with -ENOMEM.
 * Context: may sleep, with the process as current->mm.  Takes its mmap lock, but not around @map.
 */
long ntmm_place_mapping(const struct ntmm_place *place, size_t bytes, ntmm_place_fn *map,
			void *data)
{
	unsigned long alignment = place->alignment ?: PAGE_SIZE, end = current->mm->task_size;
	unsigned long stack = current->mm->start_stack - ROOM_FOR_STACK;
	unsigned long base = mmap_base(current->mm);
	long result;

	if (place->wanted) {
		if (size_add(place->wanted, bytes) > end)
			return -EADDRNOTAVAIL;
		result = map(place->wanted, data);
		return result >= 0 ? result : result == -EEXIST ? -EADDRINUSE : -EADDRNOTAVAIL;
	}
	if (bytes > end)
		return -ENOMEM;
	end = min_not_zero(end, place->limit);
	result = map_below(min(base, end), bytes, alignment, map, data);
	/* In Linux's legacy layout the base is low, and most of the room is above it. */
	if (result == -EEXIST && base < min(stack, end))
		result = map_below(min(stack, end), bytes, alignment, map, data);
	return result < 0 ? -ENOMEM : result;
}
