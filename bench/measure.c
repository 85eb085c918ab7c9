// SPDX-License-Identifier: GPL-2.0
/*
 * Takes the measurements at load, and logs them as "bench|kind|field|...".  With
 * one CPU the guest's nanoseconds count instructions; with two they are real.
 */
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/vmalloc.h>
#include <linux/vmstat.h>

#include "workloads.h"

#define BATCHES		5
#define MOST_LIVE	100000
#define FENCED_RANGE	SZ_1G

/* How long and how often one CPU runs a workload, to compare two with it. */
#define SCALING_NS	(100 * NSEC_PER_MSEC)
#define SCALING_TURNS	15

static char *only = "";
module_param(only, charp, 0);
MODULE_PARM_DESC(only, "costs, latency or objects");

static bool failed;

static u64 time_batch(cycle_fn *cycle, size_t bytes, unsigned int cycles)
{
	u64 start = ktime_get_ns();
	bool done = true;

	for (unsigned int i = 0; i < cycles; i++)
		done &= cycle(bytes);
	failed |= !done;
	return ktime_get_ns() - start;
}

/* The mean of one cycle, so that deferred work and periodic flushes count too. */
static u64 time_steady(cycle_fn *cycle, size_t bytes, unsigned int cycles)
{
	u64 total = 0;

	time_batch(cycle, bytes, cycles);
	for (int i = 0; i < BATCHES; i++) {
		total += time_batch(cycle, bytes, cycles);
		cond_resched();
	}
	return total / BATCHES / cycles;
}

static void measure_workload(const struct workload *row)
{
	unsigned int objects = row->objects ?: 1;
	u64 cold = time_batch(row->shim, row->bytes, 1) / objects;
	u64 shim = time_steady(row->shim, row->bytes, row->cycles) / objects;
	u64 native = time_steady(row->native, row->bytes, row->cycles) / objects;

	pr_info("bench|cost|%s|%s|%s|%llu|%llu|%llu\n", row->name, row->baseline, row->target, cold,
		shim, native);
}

static void measure_cover(const char *name, const char *target, cycle_fn *covered, cycle_fn *exempt)
{
	pr_info("bench|cover|%s|%s|%llu|%llu\n", name, target, time_steady(covered, 1000, 20),
		time_steady(exempt, 1000, 20));
}

/* What Windows source pays for its __try blocks, and for being ready for a process's address. */
static void measure_compiled_code(void)
{
	pr_info("bench|try|%llu\n",
		time_steady(shim_try, 0, 50000) - time_steady(shim_no_try, 0, 50000));
	measure_cover("Descriptors posted to a ring", "1.2", covered_ring, exempt_ring);
	measure_cover("The same, by a call for each", "-", covered_ring_by_calls,
		      exempt_ring_by_calls);
	measure_cover("Bytes of a loop", "1.5", covered_bytes, exempt_bytes);
	measure_cover("The same, in a __try", "1.5", covered_bytes_in_try, exempt_bytes);
}

static void measure_mdl_growth(void)
{
	size_t largest = SZ_4G - PAGE_SIZE;

	pr_info("bench|growth|Per 1,000 pages, 64 MiB to 4 GiB MDL|%llu|%llu\n",
		time_steady(shim_mdl, SZ_64M, 1) * 1000 / PFN_DOWN(SZ_64M),
		time_steady(shim_mdl, largest, 1) * 1000 / PFN_DOWN(largest));
}

static struct {
	void *(*get)(unsigned long slot);
	void (*put)(void *object);
	void **objects;
	unsigned long count, next;
} live;

static void *get_block(unsigned long slot)
{
	return MmAllocateContiguousMemory(PAGE_SIZE, PA(-1));
}

static void *get_narrow_block(unsigned long slot)
{
	return MmAllocateContiguousMemorySpecifyCache(PAGE_SIZE, PA(SZ_1G), PA(SZ_1G + SZ_512M),
						      PA(0), MmCached);
}

static void *get_pool(unsigned long slot)
{
	return ExAllocatePoolWithTag(NonPagedPoolNx, 256, TAG);
}

static void *get_slab(unsigned long slot)
{
	return kmalloc(256, GFP_KERNEL);
}

static void put_slab(void *block)
{
	kfree(block);
}

static void *get_mdl(unsigned long slot)
{
	return MmAllocatePagesForMdlEx(PA(0), PA(-1), PA(0), PAGE_SIZE, MmCached,
				       MM_DONT_ZERO_ALLOCATION);
}

static void put_mdl(void *mdl)
{
	MmFreePagesFromMdl(mdl);
	ExFreePool(mdl);
}

/* The step is a prime, so this visits all of them in a scattered order. */
static bool replace_one(size_t unused)
{
	unsigned long slot = live.next++ * 7919 % live.count;

	live.put(live.objects[slot]);
	live.objects[slot] = live.get(slot);
	return live.objects[slot];
}

static u64 time_among(unsigned long count)
{
	for (; live.count < count; live.count++) {
		live.objects[live.count] = live.get(live.count);
		cond_resched();
	}
	return time_steady(replace_one, 0, 2000);
}

/* Compares the cost of replacing one object among 1,000 and among @most. */
bool measure_live_growth(const char *name, unsigned long most, void *(*get)(unsigned long slot),
			 void (*put)(void *object))
{
	u64 few;

	live.objects = vcalloc(most, sizeof(*live.objects));
	if (!live.objects) {
		failed = true;
		return false;
	}
	live.get = get;
	live.put = put;
	few = time_among(1000);
	pr_info("bench|growth|%s, 1,000 to %lu,000 live|%llu|%llu\n", name, most / 1000, few,
		time_among(most));
	while (live.count)
		put(live.objects[--live.count]);
	vfree(live.objects);
	return !failed;
}

static bool fail_in_range(size_t bytes)
{
	return !MmAllocateContiguousMemorySpecifyCache(
		SZ_32M, PA(FENCED_RANGE), PA(FENCED_RANGE + bytes - 1), PA(0), MmCached);
}

/* The worst case: nearly all of the range is free, and has to be looked at. */
static void measure_failure(void)
{
	void *fences[SZ_512M / SZ_16M];

	for (int i = 0; i < ARRAY_SIZE(fences); i++) {
		u64 at = FENCED_RANGE + i * (u64)SZ_16M;

		fences[i] = MmAllocateContiguousMemorySpecifyCache(1, PA(at), PA(at + PAGE_SIZE),
								   PA(0), MmCached);
	}
	pr_info("bench|growth|Failing, per GiB of a range of 64 MiB to 512 MiB|%llu|%llu\n",
		16 * time_steady(fail_in_range, SZ_64M, 4),
		2 * time_steady(fail_in_range, SZ_512M, 4));
	for (int i = 0; i < ARRAY_SIZE(fences); i++)
		MmFreeContiguousMemory(fences[i]);
}

static long slab_bytes(void)
{
	return PFN_PHYS(global_node_page_state_pages(NR_SLAB_UNRECLAIMABLE_B) +
			global_node_page_state_pages(NR_SLAB_RECLAIMABLE_B));
}

static void measure_bookkeeping(void)
{
	long before = slab_bytes();
	PMDL mdl = MmAllocatePagesForMdlEx(PA(0), PA(-1), PA(0), SZ_2G, MmCached,
					   MM_DONT_ZERO_ALLOCATION);

	pr_info("bench|books|%u|%ld\n", mdl->ByteCount, slab_bytes() - before);
	put_mdl(mdl);
}

struct job {
	struct work_struct work;
	const struct workload *row;
	cycle_fn *cycle;
	unsigned int cycles;
};

static void job_fn(struct work_struct *work)
{
	struct job *job = container_of(work, struct job, work);

	time_batch(job->cycle, job->row->bytes, job->cycles);
}

static u64 time_on_cpus(const struct workload *row, cycle_fn *cycle, unsigned int cycles, int cpus)
{
	static struct job jobs[2];
	u64 start = ktime_get_ns();

	get_cpu();
	for (int cpu = 0; cpu < cpus; cpu++) {
		jobs[cpu] = (struct job){ .row = row, .cycle = cycle, .cycles = cycles };
		INIT_WORK(&jobs[cpu].work, job_fn);
		queue_work_on(cpu, system_long_wq, &jobs[cpu].work);
	}
	put_cpu();
	for (int cpu = 0; cpu < cpus; cpu++)
		flush_work(&jobs[cpu].work);
	return ktime_get_ns() - start;
}

/* In hundredths.  The host's speed drifts, so the two take turns, and each one's best counts. */
static u64 speed_up(const struct workload *row, cycle_fn *cycle)
{
	unsigned int cycles = SCALING_NS / time_steady(cycle, row->bytes, row->cycles);
	u64 one = U64_MAX, two = U64_MAX;

	for (int turn = 0; turn < SCALING_TURNS; turn++) {
		one = min(one, time_on_cpus(row, cycle, cycles, 1));
		two = min(two, time_on_cpus(row, cycle, cycles, 2));
	}
	return 200 * one / two;
}

void measure_scaling(const struct workload *row)
{
	pr_info("bench|scaling|%s|%llu|%llu\n", row->name, speed_up(row, row->shim),
		row->cpus == BOTH_ON_TWO ? speed_up(row, row->native) : 0);
}

static void measure_growth(void)
{
	measure_bookkeeping();
	measure_mdl_growth();
	measure_failure();
	measure_live_growth("4 KiB contiguous", MOST_LIVE, get_block, MmFreeContiguousMemory);
	measure_live_growth("4 KiB in a range", MOST_LIVE, get_narrow_block,
			    MmFreeContiguousMemory);
	measure_live_growth("One-page MDL", MOST_LIVE, get_mdl, put_mdl);
	measure_live_growth("256-byte pool block", MOST_LIVE, get_pool, ExFreePool);
	measure_live_growth("Native kmalloc", MOST_LIVE, get_slab, put_slab);
}

static int __init bench_init(void)
{
	if (!strcmp(only, "latency"))
		return measure_latency() ? devices_init() : -ENOMEM;
	if (num_online_cpus() > 1)
		measure_wait_scaling();
	if (!strcmp(only, "objects"))
		return failed ? -ENOMEM : devices_init();
	failed |= !!workloads_init();
	for (const struct workload *row = workloads; row->name && !failed; row++) {
		measure_workload(row);
		if (num_online_cpus() > 1 && row->cpus != ALONE)
			measure_scaling(row);
	}
	if (num_online_cpus() == 1 && !failed && !*only) {
		measure_compiled_code();
		measure_growth();
	}
	workloads_exit();
	return failed ? -ENOMEM : devices_init();
}
module_init(bench_init);

static void __exit bench_exit(void)
{
	devices_exit();
}
module_exit(bench_exit);

MODULE_DESCRIPTION("Benchmarks for ntmm_compat");
MODULE_LICENSE("GPL");
