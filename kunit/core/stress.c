// SPDX-License-Identifier: GPL-2.0
/* Random allocations, mappings and frees on every CPU, against a model of who has each frame. */
#include <linux/module.h>
#include <linux/vmalloc.h>

#include "fixture.h"

#define SLOTS 48

static unsigned int operations = 4000;
module_param(operations, uint, 0444);
MODULE_PARM_DESC(operations, "Operations in the stress test, over all CPUs (default 4000)");

struct object {
	enum { EMPTY, BLOCK, MDL_PAGES, POOL } kind;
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

static void allocate(struct worker *worker, struct object *object)
{
	static const u64 ranges[][2] = {
		{ 0, TOP },
		{ 0, TOP },
		{ 0, GIB(4) - 1 },
		{ 0, GIB(1) - 1 },
		{ MIB(200), MIB(232) },
	};
	struct rnd_state *dice = &worker->dice;
	const u64 *range = ranges[roll(dice, ARRAY_SIZE(ranges))];
	ULONG node = roll(dice, 2) ? MM_ANY_NODE_OK : roll(dice, num_online_nodes());
	size_t bytes = 8 + roll(dice, roll(dice, 64) ? 16 << roll(dice, 14) : MIB(5));
	u64 boundary = roll(dice, 4) ? 0 : roundup_pow_of_two(bytes);
	MEMORY_CACHING_TYPE cache = roll(dice, 4) ? MmCached : 2 * roll(dice, 2);
	int kind = BLOCK + roll(dice, 3);
	void *got;

	if (kind == BLOCK) {
		got = MmAllocateContiguousMemorySpecifyCacheNode(bytes, PA(range[0]), PA(range[1]),
								 PA(boundary), cache, node);
		check(worker,
		      !got || (block_is_sound(got, bytes, range[0], range[1], cache) &&
			       (node == MM_ANY_NODE_OK || page_to_nid(virt_to_page(got)) == node) &&
			       (!boundary || (__pa(got) ^ (__pa(got) + bytes - 1)) < boundary)),
		      "bad block");
	} else if (kind == MDL_PAGES) {
		got = MmAllocateNodePagesForMdlEx(PA(range[0]), PA(range[1]), PA(0), bytes, cache,
						  node,
						  roll(dice, 64) | (bytes > MIB(1) ? DIRTY : 0));
		check(worker, !got || mdl_is_sound(got, range[0], range[1], cache), "bad MDL");
		bytes = got ? ((PMDL)got)->ByteCount : 0;
	} else {
		got = ExAllocatePoolWithTag(NonPagedPoolNx, bytes, TAG);
	}
	worker->granted += !!got;
	worker->refused += !got;
	if (!got)
		return;
	*object = (struct object){ kind, got, bytes, cache, (u64)prandom_u32_state(dice) << 32 };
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
	for (int i = 0; i < SLOTS; i++)
		if (worker->objects[i].kind != EMPTY)
			release(worker, &worker->objects[i]);
}

static void model_holds(struct kunit *test)
{
	struct worker *workers = kunit_kcalloc(test, nr_cpu_ids, sizeof(*workers), GFP_KERNEL);
	unsigned long *owned = vzalloc(PHYS_PFN(GIB(16)) / BITS_PER_BYTE);
	int cpu;

	KUNIT_ASSERT_TRUE(test, workers && owned);
	for_each_online_cpu(cpu) {
		workers[cpu].owned = owned;
		seed_dice(test, &workers[cpu].dice, cpu);
		INIT_WORK(&workers[cpu].work, work_fn);
		queue_work_on(cpu, system_long_wq, &workers[cpu].work);
	}
	for_each_online_cpu(cpu) {
		struct worker *worker = &workers[cpu];

		flush_work(&worker->work);
		KUNIT_EXPECT_NULL_MSG(test, worker->fault, "%s", worker->fault);
		KUNIT_EXPECT_GT(test, worker->granted, worker->refused);
		kunit_info(test, "CPU %d: %lu allocations granted, %lu refused\n", cpu,
			   worker->granted, worker->refused);
	}
	vfree(owned);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(model_holds),
	{}
};

SUITE("stress", cases);
