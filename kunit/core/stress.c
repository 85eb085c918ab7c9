// SPDX-License-Identifier: GPL-2.0
/*
 * Random allocations, mappings and frees on every CPU, against a model of who has each frame.
 *
 * What the module refuses is asked of alloc_pages().  The test fails if Linux grants it and the
 * module refuses it three times in a row: once proves nothing, as other CPUs free memory meanwhile.
 * linux_grants() names the three kinds of refusal that are not compared.
 */
#include <linux/cpu.h>
#include <linux/module.h>
#include <linux/vmalloc.h>

#include "fixture.h"

#define SLOTS 48

enum kind { EMPTY, BLOCK, MDL_PAGES, POOL };

struct wish {
	enum kind kind;
	size_t bytes;
	u64 low, high, boundary;
	ULONG node, flags;
	MEMORY_CACHING_TYPE cache;
};

struct object {
	enum kind kind;
	void *pointer;
	size_t bytes;
	MEMORY_CACHING_TYPE cache;
	u64 stamp;
};

struct worker {
	struct work_struct work;
	struct rnd_state dice;
	unsigned long *owned;		/* shared: a bit for each frame */
	struct object objects[SLOTS];
	unsigned long granted, refused;
	u64 slowest_ns;
	const char *fault;
};

static void check(struct worker *worker, bool holds, const char *what)
{
	if (!holds && !worker->fault)
		worker->fault = what;
}

static unsigned long frame_of(const struct object *object, unsigned long page)
{
	return object->kind == MDL_PAGES ? MmGetMdlPfnArray(object->pointer)[page] :
					   frame_at(object->pointer + PAGES(page));
}

/* Stamp each page and claim it in the model, or check the stamp and give it up. */
static void visit_pages(struct worker *worker, const struct object *object, bool claim)
{
	bool whole = object->kind != POOL || object->bytes >= PAGE_SIZE;

	for (unsigned long page = 0; page < PFN_UP(object->bytes); page++) {
		unsigned long pfn = frame_of(object, page);
		u64 *stamp = whole ? direct(pfn) : object->pointer;

		if (claim)
			*stamp = object->stamp + page;
		check(worker, *stamp == object->stamp + page, "contents changed");
		if (whole && claim)
			check(worker, !test_and_set_bit(pfn, worker->owned),
			      "a frame has two owners");
		else if (whole)
			clear_bit(pfn, worker->owned);
	}
}

static struct wish make_wish(struct rnd_state *dice)
{
	static const u64 ranges[][2] = {
		{ 0, TOP },
		{ 0, TOP },
		{ 0, GIB(4) - 1 },
		{ 0, GIB(1) - 1 },
		{ MIB(200), MIB(232) },
	};
	const u64 *range = ranges[roll(dice, ARRAY_SIZE(ranges))];
	struct wish wish = { .low = range[0], .high = range[1] };

	wish.node = roll(dice, 2) ? MM_ANY_NODE_OK : roll(dice, KeQueryHighestNodeNumber() + 1);
	wish.bytes = 8 + roll(dice, roll(dice, 64) ? 16 << roll(dice, 14) : MIB(5));
	wish.boundary = roll(dice, 4) ? 0 : roundup_pow_of_two(wish.bytes);
	wish.cache = roll(dice, 4) ? MmCached : 2 * roll(dice, 2);
	wish.kind = BLOCK + roll(dice, 3);
	if (wish.kind == MDL_PAGES)
		wish.flags = roll(dice, 64) | (wish.bytes > MIB(1) ? DIRTY : 0);
	if (wish.kind == POOL)
		wish = (struct wish){ POOL, wish.bytes, 0, TOP, 0, MM_ANY_NODE_OK, 0, MmCached };
	return wish;
}

static bool block_is_as_wished(const void *block, const struct wish *wish)
{
	return block_is_sound(block, wish->bytes, wish->low, wish->high, wish->cache) &&
	       (wish->node == MM_ANY_NODE_OK || page_to_nid(virt_to_page(block)) == wish->node) &&
	       (!wish->boundary ||
		(__pa(block) ^ (__pa(block) + wish->bytes - 1)) < wish->boundary);
}

static void *ask_module(struct worker *worker, const struct wish *wish)
{
	u64 start = ktime_get_ns();
	void *got;

	if (wish->kind == BLOCK)
		got = MmAllocateContiguousMemorySpecifyCacheNode(wish->bytes, PA(wish->low),
								 PA(wish->high), PA(wish->boundary),
								 wish->cache, wish->node);
	else if (wish->kind == MDL_PAGES)
		got = MmAllocateNodePagesForMdlEx(PA(wish->low), PA(wish->high), PA(0), wish->bytes,
						  wish->cache, wish->node, wish->flags);
	else
		got = ExAllocatePoolWithTag(NonPagedPoolNx, wish->bytes, TAG);
	worker->slowest_ns = max(worker->slowest_ns, ktime_get_ns() - start);
	if (got && wish->kind == BLOCK)
		check(worker, block_is_as_wished(got, wish), "bad block");
	if (got && wish->kind == MDL_PAGES)
		check(worker, mdl_is_sound(got, wish->low, wish->high, wish->cache), "bad MDL");
	return got;
}

/* Whether a plain call, in the same context, gives what would have met the wish. */
static bool linux_grants(const struct wish *wish)
{
	bool waits = KeGetCurrentIrql() == PASSIVE_LEVEL && !(wish->flags & MM_ALLOCATE_NO_WAIT);
	bool one_will_do = wish->kind == MDL_PAGES && !(wish->flags & (FULLY | CHUNKS));
	unsigned int order = one_will_do ? 0 : get_order(wish->bytes);
	gfp_t gfp = __GFP_NOWARN | (waits ? GFP_KERNEL | __GFP_RETRY_MAYFAIL : GFP_ATOMIC);
	int nid = wish->node == MM_ANY_NODE_OK ? NUMA_NO_NODE : wish->node;
	struct page *page;
	u64 start;

	/* The page allocator has no block this large, so there is no call to compare with. */
	if (order > MAX_PAGE_ORDER)
		return false;
	/* Linux cannot change a cache type without sleeping.  Only the module's reserve has any. */
	if (wish->cache != MmCached && !waits)
		return false;
	/*
	 * An MDL above 64 KiB that may be short leaves Linux its headroom by design, and a caller
	 * that cannot wait cannot reclaim to get above that.  A single page ignores the headroom.
	 */
	if (one_will_do && !waits && wish->bytes > SZ_64K)
		return false;
	if ((wish->kind == BLOCK && nid != NUMA_NO_NODE) ||
	    (wish->flags & MM_ALLOCATE_FROM_LOCAL_NODE_ONLY))
		gfp |= __GFP_THISNODE;
	page = alloc_pages_node(nid, wish->high == TOP ? gfp : gfp | __GFP_DMA32, order);
	if (!page)
		return false;
	start = page_to_phys(page);
	__free_pages(page, order);
	return start >= wish->low && start + PAGES(BIT(order)) - 1 <= wish->high;
}

static void allocate(struct worker *worker, struct object *object)
{
	struct wish wish = make_wish(&worker->dice);
	void *got = ask_module(worker, &wish);

	/* Other CPUs free memory meanwhile, so once proves nothing. */
	for (int tries = 0; !got && linux_grants(&wish); got = ask_module(worker, &wish)) {
		if (++tries < 3)
			continue;
		pr_info("kind %d, %zu bytes in %#llx-%#llx, node %#x, flags %#x, type %d, IRQL %d\n",
			wish.kind, wish.bytes, wish.low, wish.high, wish.node, wish.flags,
			wish.cache, KeGetCurrentIrql());
		check(worker, false, "Linux gave what was refused");
		break;
	}
	worker->granted += !!got;
	worker->refused += !got;
	if (!got)
		return;
	*object = (struct object){
		.kind = wish.kind,
		.pointer = got,
		.bytes = wish.kind == MDL_PAGES ? ((PMDL)got)->ByteCount : wish.bytes,
		.cache = wish.cache,
		.stamp = (u64)prandom_u32_state(&worker->dice) << 32,
	};
	visit_pages(worker, object, true);
}

static void release(struct worker *worker, struct object *object)
{
	visit_pages(worker, object, false);
	if (object->kind == BLOCK)
		MmFreeContiguousMemory(object->pointer);
	else if (object->kind == MDL_PAGES)
		free_mdl(object->pointer);
	else
		ExFreePoolWithTag(object->pointer, TAG);
	object->kind = EMPTY;
}

static void toggle_mapping(struct worker *worker, struct object *object)
{
	PMDL mdl = object->pointer;
	u64 *address;

	if (mdl->MappedSystemVa) {
		MmUnmapLockedPages(mdl->MappedSystemVa, mdl);
		return;
	}
	address = map_mdl(mdl);
	check(worker, !address || (shows_frames(address, mdl, object->cache) &&
				   *address == object->stamp), "bad mapping");
}

static void work_fn(struct work_struct *work)
{
	struct worker *worker = container_of(work, struct worker, work);

	for (unsigned int i = 0; i < operations / num_online_cpus() && !worker->fault; i++) {
		struct object *object = &worker->objects[roll(&worker->dice, SLOTS)];
		KIRQL irql = KfRaiseIrql(roll(&worker->dice, 3) ? PASSIVE_LEVEL : DISPATCH_LEVEL);

		if (object->kind == EMPTY)
			allocate(worker, object);
		else if (object->kind == MDL_PAGES && roll(&worker->dice, 3))
			toggle_mapping(worker, object);
		else
			release(worker, object);
		KeLowerIrql(irql);
		cond_resched();
	}
	check(worker, linux_has_room(), "Linux has no room left");
	for (int i = 0; i < SLOTS; i++)
		if (worker->objects[i].kind != EMPTY)
			release(worker, &worker->objects[i]);
}

static void model_holds(struct kunit *test)
{
	struct worker *workers = kunit_kcalloc(test, nr_cpu_ids, sizeof(*workers), GFP_KERNEL);
	unsigned long *owned = vzalloc(PHYS_PFN(GIB(128)) / BITS_PER_BYTE);
	int cpu;

	KUNIT_ASSERT_TRUE(test, workers && owned);
	cpus_read_lock();
	for_each_online_cpu(cpu) {
		workers[cpu].owned = owned;
		seed_dice(test, &workers[cpu].dice, cpu);
		INIT_WORK(&workers[cpu].work, work_fn);
		queue_work_on(cpu, system_long_wq, &workers[cpu].work);
	}
	cpus_read_unlock();
	for_each_possible_cpu(cpu) {
		struct worker *worker = &workers[cpu];

		if (!worker->owned)
			continue;
		flush_work(&worker->work);
		KUNIT_EXPECT_NULL_MSG(test, worker->fault, "%s", worker->fault);
		KUNIT_EXPECT_GT(test, worker->granted, worker->refused);
		kunit_info(test, "CPU %d: %lu allocations granted, %lu refused, slowest %llu ms\n",
			   cpu, worker->granted, worker->refused,
			   worker->slowest_ns / NSEC_PER_MSEC);
	}
	vfree(owned);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(model_holds),
	{}
};

SUITE("stress", cases);
