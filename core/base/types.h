/* SPDX-License-Identifier: GPL-2.0 */
/* The vocabulary that all of the core shares. */
#ifndef NTMM_CORE_BASE_TYPES_H
#define NTMM_CORE_BASE_TYPES_H

#include <linux/gfp.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/slab.h>

/* The cache types: write-back, write-combining and uncached.  To "retype" is to change one. */
enum ntmm_cache {
	NTMM_WB,
	NTMM_WC,
	NTMM_UC,
	NTMM_CACHE_TYPES,
	/*
	 * The type of a frame whose change failed half way.  Only a change to write-back mends it.
	 */
	NTMM_CACHE_UNKNOWN = NTMM_CACHE_TYPES,
};

/* The kinds of access that a mapping allows. */
#define NTMM_READ	BIT(0)
#define NTMM_WRITE	BIT(1)
#define NTMM_EXEC	BIT(2)
#define NTMM_RW		(NTMM_READ | NTMM_WRITE)

/* The kinds of thing that a driver holds.  A frame's owner and a resource's label have one. */
enum ntmm_kind {
	NTMM_FOREIGN,		/* a frame that we have no record of */
	NTMM_FREED,		/* a frame that was ours until lately */
	NTMM_ORPHAN,		/* freed while in use, and kept until that ends */
	NTMM_CONTIGUOUS,
	NTMM_POOL,
	NTMM_PAGES,		/* frames that can be freed one by one */
	NTMM_REMOVED,		/* as NTMM_PAGES, but taken out of Linux's totals */
	NTMM_BACKING,		/* frames of a buffer that is reached through a mapping */
	NTMM_SHARED,		/* frames of a DMA buffer */
	NTMM_COHERENT,		/* frames of a DMA buffer from dma_alloc_coherent() */
	/* Frames have only the kinds above.  Those below are for resources. */
	NTMM_UNCACHED,
	NTMM_MAPPING,
	NTMM_IO_MAPPING,
	NTMM_RESERVATION,
	NTMM_USER_MAPPING,
	NTMM_PIN,
	NTMM_DMA_BUFFER,
	NTMM_DMA_LIST,
	NTMM_DMA_REGISTERS,
	NTMM_DMA_DEVICE,
	NTMM_KINDS,
};

const char *ntmm_kind_name(enum ntmm_kind kind);
const char *ntmm_cache_name(enum ntmm_cache cache);

/*
 * The flags for a small allocation.  It never warns and never wakes the OOM killer, because failure
 * is a normal answer to a driver.
 */
static inline gfp_t ntmm_gfp(bool may_sleep)
{
	return (may_sleep ? GFP_KERNEL | __GFP_RETRY_MAYFAIL : GFP_ATOMIC) | __GFP_NOWARN;
}

/*
 * Allocate memory that may be large, or return NULL.  The caller frees it with kvfree(), which
 * needs a task if the result is a vmalloc address.
 * Context: sleeps only if @may_sleep.
 */
static inline void *ntmm_kvmalloc(size_t bytes, bool may_sleep)
{
	if (bytes > INT_MAX)
		return NULL;
	if (bytes <= PAGE_SIZE || !may_sleep)
		return kmalloc(bytes, ntmm_gfp(may_sleep));
	return kvmalloc(bytes, GFP_KERNEL | __GFP_NOWARN);
}

/* Let other tasks run in a long loop, if the caller can sleep. */
static inline void ntmm_yield(bool may_sleep)
{
	if (may_sleep)
		cond_resched();
}

/* The address of a frame of RAM in Linux's direct map. */
static inline void *ntmm_frame_address(unsigned long pfn)
{
	return __va(PFN_PHYS(pfn));
}

/* The frame at an address in the direct map.  Any other address gives a frame that is not RAM. */
static inline unsigned long ntmm_direct_pfn(const void *address)
{
	return ((unsigned long)address - (unsigned long)__va(0)) >> PAGE_SHIFT;
}

/* How many pages it takes to hold @bytes.  Unlike PFN_UP(), this cannot overflow. */
static inline unsigned long ntmm_pages_in(size_t bytes)
{
	return (bytes >> PAGE_SHIFT) + !PAGE_ALIGNED(bytes);
}

/* How many pages @bytes at @address touch. */
static inline unsigned long ntmm_pages_spanned(unsigned long address, size_t bytes)
{
	return ntmm_pages_in(offset_in_page(address) + bytes);
}

#endif
