// SPDX-License-Identifier: GPL-2.0
/* What is promised at DISPATCH_LEVEL, in every context that counts as that. */
#include <linux/delay.h>
#include <linux/irq_work.h>

#include "fixture.h"

TABLE(atomic_contexts);

static void check_level(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, KeGetCurrentIrql(), DISPATCH_LEVEL);
}

static void context_is_recognised(struct kunit *test)
{
	run_in(test, test->param_value, check_level);
	KUNIT_EXPECT_EQ(test, KeGetCurrentIrql(), PASSIVE_LEVEL);
}

static int large_blocks_refused;

static void take_large_blocks(struct kunit *test)
{
	int nid;

	for_each_kernel_node(nid) {
		for (int i = 0; i < 2; i++) {
			size_t bytes = i ? MIB(4) : PAGES(523);
			void *block = MmAllocateContiguousNodeMemory(bytes, PA(0), PA(TOP), PA(0),
								     PAGE_READWRITE, nid);

			if (!block) {
				large_blocks_refused++;
				continue;
			}
			KUNIT_EXPECT_TRUE(test, block_is_sound(block, bytes, 0, TOP, MmCached) &&
					  page_to_nid(virt_to_page(block)) == nid);
			MmFreeContiguousMemory(block);
		}
	}
}

/*
 * An idle machine must grant every block at once.  On a crowded one, the first block uses up the
 * reserve, and reclaim may take its pageblocks back as soon as they are freed.  The next block then
 * has to wait for the worker that refills the reserve.
 */
static void large_blocks_on_each_node(struct kunit *test)
{
	unsigned long deadline = jiffies + 30 * HZ;

	for (;;) {
		large_blocks_refused = 0;
		run_in(test, test->param_value, take_large_blocks);
		if (!large_blocks_refused || !crowded || time_after(jiffies, deadline))
			break;
		msleep(20);
	}
	KUNIT_EXPECT_EQ(test, large_blocks_refused, 0);
}

static const u64 ceilings[] = { TOP, GIB(4) - 1, GIB(1) - 1 };

/* Each ceiling with each cache type.  On a crowded machine the first GiB may be all gone. */
#define CONSTRAINTS (crowded ? 6 : 9)

static void take_constrained(struct kunit *test)
{
	for (int i = 0; i < CONSTRAINTS; i++) {
		PMDL mdl = get_pages(SZ_64K, 0, ceilings[i / 3], i % 3, FULLY);
		void *block = get_block(SZ_64K, 0, ceilings[i / 3], i % 3);

		KUNIT_EXPECT_TRUE_MSG(test, mdl_is_sound(mdl, 0, ceilings[i / 3], i % 3), "%d", i);
		KUNIT_EXPECT_TRUE_MSG(
			test, block_is_sound(block, SZ_64K, 0, ceilings[i / 3], i % 3), "%d", i);
		free_mdl(mdl);
		if (block)
			MmFreeContiguousMemory(block);
	}
}

static void typed_and_low_memory(struct kunit *test)
{
	run_in(test, test->param_value, take_constrained);
}

/* With DEBUG_ATOMIC_SLEEP, Linux reports whatever might sleep, though the IRQL stays passive. */
static PMDL get_without_waiting(size_t bytes, u64 high, MEMORY_CACHING_TYPE cache)
{
	PMDL mdl;

	/* PREEMPT_RT would report every spin lock too. */
	if (!IS_ENABLED(CONFIG_PREEMPT_RT))
		non_block_start();
	mdl = get_pages(bytes, 0, high, cache, FULLY | MM_ALLOCATE_NO_WAIT);
	if (!IS_ENABLED(CONFIG_PREEMPT_RT))
		non_block_end();
	return mdl;
}

static void no_wait_does_not_sleep(struct kunit *test)
{
	for (int i = 0; i < CONSTRAINTS; i++) {
		PMDL mdl = get_without_waiting(SZ_64K, ceilings[i / 3], i % 3);

		KUNIT_EXPECT_TRUE_MSG(test, mdl_is_sound(mdl, 0, ceilings[i / 3], i % 3), "%d", i);
		free_mdl(mdl);
	}
	/* More than can be ready, and a task that waits would get it. */
	KUNIT_EXPECT_NULL(test, get_without_waiting(MIB(256), TOP, MmNonCached));
}

static void take_and_map(struct kunit *test)
{
	PMDL large = get_pages(crowded ? MIB(1) : MIB(8), 0, TOP, MmCached, FULLY | DIRTY);
	PMDL scattered = get_pages(MIB(2), 0, TOP, MmCached,
				   FULLY | DIRTY | MM_ALLOCATE_PREFER_CONTIGUOUS);
	void *address = map_mdl(scattered), *view;

	KUNIT_EXPECT_TRUE(test, mdl_is_sound(large, 0, TOP, MmCached));
	KUNIT_EXPECT_TRUE(test, shows_frames(address, scattered, MmCached));
	KUNIT_EXPECT_EQ(test, MmProtectMdlSystemAddress(scattered, NTMM_PAGE_READONLY), 0);
	KUNIT_EXPECT_FALSE(test, is_writable(address));
	view = MmMapIoSpace(MmGetPhysicalAddress(address), 1, MmCached);
	KUNIT_EXPECT_TRUE(test, view && frame_at(view) == frame_at(address));
	MmUnmapIoSpace(view, 1);
	MmUnmapLockedPages(address, scattered);
	KUNIT_EXPECT_FALSE(test, is_mapped(address));
	free_mdl(scattered);
	free_mdl(large);
}

static void mdls_and_mappings(struct kunit *test)
{
	need_page_tables(test);
	run_in(test, test->param_value, take_and_map);
}

static void fill_reservation_and_execute(struct kunit *test)
{
	PMDL mdl = get_pages(SZ_64K, 0, TOP, MmWriteCombined, FULLY);
	void *code = MmAllocateContiguousNodeMemory(1, PA(0), PA(TOP), PA(0),
						    PAGE_EXECUTE_READWRITE, MM_ANY_NODE_OK);

	KUNIT_EXPECT_TRUE(test, is_executable(code));
	MmFreeContiguousMemory(code);
	for (int round = 0; round < 2; round++) {
		void *address = MmMapLockedPagesWithReservedMapping(test->priv, TAG, mdl, MmCached);

		KUNIT_EXPECT_TRUE(test, shows_frames(address, mdl, MmWriteCombined));
		MmUnmapReservedMapping(test->priv, TAG, mdl);
	}
	free_mdl(mdl);
}

static void reserved_and_executable(struct kunit *test)
{
	need_page_tables(test);
	need_context(test, test->param_value);
	test->priv = MmAllocateMappingAddress(SZ_64K, TAG);
	run_in(test, test->param_value, fill_reservation_and_execute);
	MmFreeMappingAddress(test->priv, TAG);
}

static void free_what_was_prepared(struct kunit *test)
{
	free_mdl(test->priv);
}

static unsigned long count_write_back(PMDL frames)
{
	unsigned long count = 0;

	for (unsigned long i = 0; i < pages_of(frames); i++)
		count += cache_at(direct(MmGetMdlPfnArray(frames)[i])) == MmCached;
	return count;
}

static void large_typed_free_is_deferred(struct kunit *test)
{
	PMDL mdl, frames;
	void *address;

	need_page_tables(test);
	need_context(test, test->param_value);
	mdl = get_pages(MIB(20), 0, TOP, MmNonCached, FULLY | DIRTY);
	KUNIT_ASSERT_NOT_NULL(test, mdl);
	address = map_mdl(mdl);
	frames = header_over(test, MmGetMdlPfnArray(mdl), pages_of(mdl));
	test->priv = mdl;
	run_in(test, test->param_value, free_what_was_prepared);
	KUNIT_EXPECT_FALSE(test, is_mapped(address));
	/* The module may keep 16 MiB of it for reuse, and the reserve may take some. */
	for (int i = 0; i < 3000 && !count_write_back(frames); i++)
		msleep(20);
	KUNIT_EXPECT_GT(test, count_write_back(frames), 0);
}

#define RANGE_START	MIB(420)
#define RANGE_END	MIB(440)

/* Count the range's slab pages, page tables and large kmalloc() blocks.  No idle frame is one. */
static unsigned long unmovable_pages_of_linux(void)
{
	unsigned long count = 0;

	for (unsigned long pfn = PHYS_PFN(RANGE_START); pfn < PHYS_PFN(RANGE_END); pfn++) {
		struct page *page = pfn_valid(pfn) ? pfn_to_online_page(pfn) : NULL;

		count += page && (PageSlab(page) || PageTable(page) ||
				  (PageCompound(page) && !PageLRU(page)));
	}
	return count;
}

/*
 * Ask for all of the range but half a pageblock, so that any pageblock which the module hides from
 * itself causes a refusal.  Linux can cause one too.  With one unmovable page in it, a pageblock
 * cannot be claimed, and its free pages may be out of reach: on per-CPU lists, or kept for another
 * migrate type.  So a refusal fails the test unless Linux has such a page in the range.
 */
static PMDL get_most_of_a_range(struct kunit *test, MEMORY_CACHING_TYPE cache)
{
	PMDL mdl = get_pages(MIB(19), RANGE_START, RANGE_END - 1, cache, FULLY | DIRTY);
	unsigned long unmovable = mdl ? 0 : unmovable_pages_of_linux();

	KUNIT_EXPECT_TRUE_MSG(test, mdl || unmovable, "refused, with nothing of Linux's there");
	if (unmovable)
		kunit_info(test, "refused, with %lu of Linux's pages there\n", unmovable);
	return mdl;
}

static void deferred_free_is_awaited(struct kunit *test)
{
	int refused = 0;

	need_range_search(test);
	need_ram_up_to(test, MIB(512));
	for (int round = 0; round < 4; round++) {
		test->priv = get_most_of_a_range(test, round % 3);
		refused += !test->priv;
		run_in(test, &atomic_contexts[0], free_what_was_prepared);
	}
	KUNIT_EXPECT_LE(test, refused, 1);
}

static void *take_uncached_atomically(void)
{
	KIRQL irql = KeRaiseIrqlToDpcLevel();
	void *block = get_block(MIB(1), 0, TOP, MmNonCached);

	KeLowerIrql(irql);
	return block;
}

/* The worker is drawn to the pageblocks that were freed last, and takes a while to retype them. */
static void refilling_hides_no_range(struct kunit *test)
{
	int refused = 0;

	need_range_search(test);
	need_page_tables(test);
	need_ram_up_to(test, MIB(512));
	for (int round = 0; round < 150; round++) {
		PMDL range = get_most_of_a_range(test, round % 3);
		KIRQL irql = KeRaiseIrqlToDpcLevel();

		refused += !range;
		free_mdl(range);
		/* All of the reserve. */
		free_mdl(get_pages(MIB(24), 0, TOP, MmNonCached, DIRTY));
		KeLowerIrql(irql);
		udelay(round % 10 * 50);
	}
	/* Linux's pages may stay in the range for good, and must not excuse a regular failure. */
	KUNIT_EXPECT_LE(test, refused, 2);
}

static void empty_reserve_is_refilled(struct kunit *test)
{
	const int most = 256;
	void **blocks = kunit_kcalloc(test, most + 1, sizeof(*blocks), GFP_KERNEL);
	KIRQL irql = KeRaiseIrqlToDpcLevel();
	int count = 0;

	while (count < most && (blocks[count] = get_block(MIB(1), 0, TOP, MmNonCached)))
		count++;
	KeLowerIrql(irql);
	KUNIT_EXPECT_LT(test, count, most);
	for (int i = 0; i < 3000 && !(blocks[count] = take_uncached_atomically()); i++)
		msleep(20);
	KUNIT_EXPECT_TRUE(test, block_is_sound(blocks[count], MIB(1), 0, TOP, MmNonCached));
	for (int i = 0; i <= count && blocks[i]; i++)
		MmFreeContiguousMemory(blocks[i]);
}

static void low_priority_is_refused_sooner(struct kunit *test)
{
	const int most = 80;
	PMDL *views = kunit_kcalloc(test, most, sizeof(*views), GFP_KERNEL), mdl;
	int low = 0, high;
	KIRQL irql;

	need_page_tables(test);
	mdl = some_pages(test, 255);
	for (int i = 0; i < most; i++)
		views[i] = header_over(test, MmGetMdlPfnArray(mdl), 255);
	irql = KeRaiseIrqlToDpcLevel();
	while (low < most && MmGetSystemAddressForMdlSafe(views[low], LowPagePriority))
		low++;
	for (high = low;
	     high < most && MmGetSystemAddressForMdlSafe(views[high], HighPagePriority);)
		high++;
	MmMapLockedPages(mdl, KernelMode);
	KeLowerIrql(irql);
	expect_report(test, "MmMapLockedPages", "must succeed", "0x3F");
	KUNIT_EXPECT_TRUE(test, low > 32 && low < high && high < most);
	/* A task does not depend on the shared space. */
	KUNIT_EXPECT_TRUE(test, shows_frames(map_mdl(mdl), mdl, MmCached));
	while (high--)
		MmUnmapLockedPages(views[high]->MappedSystemVa, views[high]);
	free_mdl(mdl);
}

static void *from_interrupt;

static void allocate_in_interrupt(struct irq_work *work)
{
	from_interrupt = get_block(1, 0, TOP, MmCached);
}

static void interrupt_is_refused(struct kunit *test)
{
	struct irq_work work = IRQ_WORK_INIT_HARD(allocate_in_interrupt);

	from_interrupt = test;
	irq_work_queue(&work);
	irq_work_sync(&work);
	KUNIT_EXPECT_NULL(test, from_interrupt);
	expect_report(test, "MmAllocateContiguousMemorySpecifyCache", "above DISPATCH_LEVEL",
		      "0xC4/0x02");
}

struct mapper {
	struct work_struct work;
	PMDL mdl;
	int refused;
};

static void map_again_and_again(struct work_struct *work)
{
	struct mapper *mapper = container_of(work, struct mapper, work);

	for (int i = 0; i < 5000; i++) {
		KIRQL irql = KeRaiseIrqlToDpcLevel();
		void *address = map_mdl(mapper->mdl);

		if (address)
			MmUnmapLockedPages(address, mapper->mdl);
		mapper->refused += !address;
		KeLowerIrql(irql);
		cond_resched();
	}
}

static void cpus_share_the_window(struct kunit *test)
{
	struct mapper *mappers = kunit_kcalloc(test, 2, sizeof(*mappers), GFP_KERNEL);

	need_two_cpus(test);
	for (int cpu = 0; cpu < 2; cpu++) {
		mappers[cpu].mdl = some_pages(test, 256);
		INIT_WORK(&mappers[cpu].work, map_again_and_again);
	}
	for (int cpu = 0; cpu < 2; cpu++)
		queue_work_on(cpu, system_long_wq, &mappers[cpu].work);
	for (int cpu = 0; cpu < 2; cpu++) {
		flush_work(&mappers[cpu].work);
		KUNIT_EXPECT_EQ(test, mappers[cpu].refused, 0);
		free_mdl(mappers[cpu].mdl);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(context_is_recognised, atomic_contexts_gen_params),
	KUNIT_CASE_PARAM(large_blocks_on_each_node, atomic_contexts_gen_params),
	KUNIT_CASE_PARAM(typed_and_low_memory, atomic_contexts_gen_params),
	KUNIT_CASE_PARAM(mdls_and_mappings, atomic_contexts_gen_params),
	KUNIT_CASE_PARAM(reserved_and_executable, atomic_contexts_gen_params),
	KUNIT_CASE_PARAM(large_typed_free_is_deferred, atomic_contexts_gen_params),
	KUNIT_CASE(no_wait_does_not_sleep),
	KUNIT_CASE(deferred_free_is_awaited),
	KUNIT_CASE(refilling_hides_no_range),
	KUNIT_CASE(empty_reserve_is_refilled),
	KUNIT_CASE(low_priority_is_refused_sooner),
	KUNIT_CASE(interrupt_is_refused),
	KUNIT_CASE(cpus_share_the_window),
	{}
};

SUITE("atomic", cases);
