// SPDX-License-Identifier: GPL-2.0
/* A machine whose memory is full of page cache, and stays so. */
#include <linux/delay.h>
#include <linux/module.h>

#include "core/base/base.h"
#include "fixture.h"

static bool page_cache;
module_param(page_cache, bool, 0444);
MODULE_PARM_DESC(page_cache, "A process keeps memory full of page cache");

static void await_page_cache(void)
{
	for (int i = 0; i < 6000 && free_ram_pages() > totalram_pages() / 8; i++)
		msleep(20);
}

static void need_page_cache(struct kunit *test)
{
	if (!page_cache)
		kunit_skip(test, "nothing is filling this machine with page cache");
	await_page_cache();
	KUNIT_ASSERT_LE(test, free_ram_pages(), totalram_pages() / 7);
}

static void page_cache_is_moved(struct kunit *test)
{
	static const struct {
		size_t bytes;
		u64 low, high;
	} rows[] = {
		{ MIB(4), 0, TOP }, { MIB(32), 0, TOP }, { MIB(4), MIB(200), MIB(400) },
		{ SZ_64K, MIB(200), MIB(400) },
	};

	for (int i = 0; i < ARRAY_SIZE(rows); i++) {
		void *block;

		need_page_cache(test);
		block = get_block(rows[i].bytes, rows[i].low, rows[i].high, MmCached);
		KUNIT_ASSERT_TRUE_MSG(test, block_is_sound(block, rows[i].bytes, rows[i].low,
							   rows[i].high, MmCached), "row %d", i);
		MmFreeContiguousMemory(block);
	}
}

/* Reclaim tells every shrinker how hard it was asked to try. */
static struct {
	struct task_struct *task;
	unsigned long light, hard;
} reclaims;

static unsigned long count_reclaim(struct shrinker *shrinker, struct shrink_control *control)
{
	/* The pages are asked for node by node, and the header and other bookkeeping are not. */
	if (current == reclaims.task && (control->gfp_mask & __GFP_THISNODE)) {
		reclaims.light += !!(control->gfp_mask & __GFP_NORETRY);
		reclaims.hard += !!(control->gfp_mask & __GFP_RETRY_MAYFAIL);
	}
	return 0;
}

/* Take more than is free, until kswapd has fallen behind and this task has had to reclaim. */
static void watch_reclaim(struct kunit *test, ULONG flags)
{
	struct shrinker *watcher;

	need_page_cache(test);
	watcher = shrinker_alloc(0, KBUILD_MODNAME);
	KUNIT_ASSERT_NOT_NULL(test, watcher);
	watcher->count_objects = count_reclaim;
	reclaims = (typeof(reclaims)){ current };
	KUNIT_EXPECT_EQ(test, ntmm_shrinker_register(watcher, KBUILD_MODNAME), 0);
	for (int i = 0; i < 20 && !reclaims.light && !reclaims.hard; i++) {
		PMDL mdl;

		await_page_cache();
		mdl = get_pages(PAGES(totalram_pages() / 4), 0, TOP, MmCached,
				FULLY | DIRTY | flags);
		KUNIT_EXPECT_TRUE(test, mdl_is_sound(mdl, 0, TOP, MmCached));
		free_mdl(mdl);
	}
	shrinker_free(watcher);
}

static void page_cache_is_reclaimed(struct kunit *test)
{
	watch_reclaim(test, 0);
	KUNIT_EXPECT_GT(test, reclaims.light, 0);
	KUNIT_EXPECT_EQ(test, reclaims.hard, 0);
}

static void trimming_reclaims_harder(struct kunit *test)
{
	watch_reclaim(test, MM_ALLOCATE_TRIM_IF_NECESSARY);
	KUNIT_EXPECT_EQ(test, reclaims.light, 0);
	KUNIT_EXPECT_GT(test, reclaims.hard, 0);
}

static void fast_requests_move_nothing(struct kunit *test)
{
	SIZE_T bytes = MIB(192);
	void *block;

	need_page_cache(test);
	MmAllocateContiguousMemoryEx(&bytes, PA(0), PA(TOP), PA(0), 0, PAGE_READWRITE, NULL, TAG,
				     MM_ALLOCATE_CONTIGUOUS_MEMORY_FAST_ONLY, &block);
	KUNIT_EXPECT_NULL(test, block);
	KUNIT_EXPECT_NULL(test, MmAllocatePagesForMdlEx(PA(0), PA(TOP), PA(MIB(2)), bytes, MmCached,
			  FULLY | CHUNKS | MM_ALLOCATE_FAST_LARGE_PAGES));
}

static unsigned long uncached_frames(void)
{
	unsigned long count = 0;

	for (unsigned long pfn = PHYS_PFN(SZ_1M); pfn < node_end_pfn(0); pfn++)
		if (pfn_valid(pfn) && !PageReserved(pfn_to_page(pfn)))
			count += cache_at(direct(pfn)) == MmNonCached;
	return count;
}

static void hopeless_uncached_request_converts_nothing(struct kunit *test)
{
	unsigned long before;
	void *bystander;

	need_page_cache(test);
	bystander = get_block(MIB(1), 0, TOP, MmNonCached);
	before = uncached_frames();
	KUNIT_EXPECT_NULL(test, get_pages(PAGES(totalram_pages() - 1), 0, TOP, MmNonCached, FULLY));
	/* This one looks possible, and is found out only on the way. */
	KUNIT_EXPECT_NULL(test, get_pages(MIB(127), MIB(1), MIB(128) - 1, MmNonCached, FULLY));
	KUNIT_EXPECT_LE(test, uncached_frames(), before + PFN_DOWN(MIB(4)));
	KUNIT_EXPECT_TRUE(test, block_is_sound(bystander, MIB(1), 0, TOP, MmNonCached));
	MmFreeContiguousMemory(bystander);
}

static void free_list(struct list_head *pages)
{
	struct page *page, *next;

	list_for_each_entry_safe(page, next, pages, lru)
		__free_page(page);
}

/* Leave an unmovable page in every pageblock that Linux will part with. */
static void fragment(struct list_head *pins)
{
	struct page *page, *pin;

	while (si_mem_available() > PFN_DOWN(MIB(64)) &&
	       (page = alloc_pages(GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN, 9))) {
		split_page(page, 9);
		list_add(&page->lru, pins);
	}
	list_for_each_entry(pin, pins, lru)
		for (int i = 1; i < 512; i++)
			__free_page(pin + i);
}

static void fragmented_memory_is_reclaimed(struct kunit *test)
{
	LIST_HEAD(pins);
	PMDL mdl;

	need_page_cache(test);
	fragment(&pins);
	await_page_cache();
	mdl = get_pages(MIB(100), 0, TOP, MmCached, FULLY | DIRTY);
	KUNIT_EXPECT_TRUE(test, mdl_is_sound(mdl, 0, TOP, MmCached));
	free_mdl(mdl);
	free_list(&pins);
}

static void atomic_pool_does_as_well_as_linux(struct kunit *test)
{
	int refused = 0, refused_by_linux = 0;
	void *ours[32], *theirs[32];

	need_page_cache(test);
	for (int round = 0; round < 300; round++) {
		KIRQL irql = KeRaiseIrqlToDpcLevel();

		for (int i = 0; i < ARRAY_SIZE(ours); i++) {
			ours[i] = ExAllocatePoolWithTag(NonPagedPoolNx, SZ_16K, TAG);
			theirs[i] = kmalloc(SZ_16K, GFP_ATOMIC | __GFP_NOWARN);
		}
		KeLowerIrql(irql);
		for (int i = 0; i < ARRAY_SIZE(ours); i++) {
			refused += !ours[i];
			refused_by_linux += !theirs[i];
			if (ours[i])
				ExFreePool(ours[i]);
			kfree(theirs[i]);
		}
		fsleep(1000);
	}
	KUNIT_EXPECT_LE(test, refused, refused_by_linux);
}

static void greed_leaves_a_shell_alive(struct kunit *test)
{
	char **command = (char *[]){ "/bin/sh", "-c", "ls / >/dev/null", NULL };
	unsigned long pages = 0;
	PMDL held = NULL, mdl;

	need_page_cache(test);
	while ((mdl = get_pages(GIB(2), 0, TOP, MmCached, DIRTY | MM_ALLOCATE_TRIM_IF_NECESSARY))) {
		pages += pages_of(mdl);
		mdl->Next = held;
		held = mdl;
	}
	KUNIT_EXPECT_GT(test, pages, totalram_pages() / 2);
	KUNIT_EXPECT_EQ(test, call_usermodehelper(command[0], command, NULL, UMH_WAIT_PROC), 0);
	while ((mdl = held)) {
		held = mdl->Next;
		free_mdl(mdl);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(page_cache_is_moved),
	KUNIT_CASE(page_cache_is_reclaimed),
	KUNIT_CASE(trimming_reclaims_harder),
	KUNIT_CASE(fast_requests_move_nothing),
	KUNIT_CASE(hopeless_uncached_request_converts_nothing),
	KUNIT_CASE(fragmented_memory_is_reclaimed),
	KUNIT_CASE(atomic_pool_does_as_well_as_linux),
	KUNIT_CASE(greed_leaves_a_shell_alive),
	{}
};

SUITE("pressure", cases);
