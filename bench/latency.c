// SPDX-License-Identifier: GPL-2.0
/*
 * The longest time with interrupts or preemption off, during the largest request of each kind.  It
 * is how late a real-time thread wakes, under preempt=full on one CPU.
 */
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/mman.h>

#include "workloads.h"

#define PERIOD		25000
#define LARGEST_MDL	(SZ_4G - PAGE_SIZE)

static u64 longest;

static int watcher_fn(void *unused)
{
	sched_set_fifo(current);
	while (!kthread_should_stop()) {
		ktime_t start = ktime_get(), due = start + PERIOD;

		set_current_state(TASK_UNINTERRUPTIBLE);
		schedule_hrtimeout(&due, HRTIMER_MODE_ABS_HARD);
		/* It may have begun just after the thread went to sleep. */
		longest = max_t(u64, longest, ktime_get() - start);
	}
	return 0;
}

static bool pages_of_type(size_t bytes, MEMORY_CACHING_TYPE cache, bool map)
{
	PMDL mdl = MmAllocatePagesForMdlEx(PA(0), PA(-1), PA(0), bytes, cache,
					   MM_DONT_ZERO_ALLOCATION | MM_ALLOCATE_FULLY_REQUIRED);
	bool done = mdl && (!map || MmGetSystemAddressForMdlSafe(mdl, NormalPagePriority));

	if (mdl) {
		MmFreePagesFromMdl(mdl);
		ExFreePool(mdl);
	}
	return done;
}

static bool cached_pages(size_t bytes)
{
	return pages_of_type(bytes, MmCached, false);
}

static bool combined_pages(size_t bytes)
{
	return pages_of_type(bytes, MmWriteCombined, false);
}

static bool mapped_pages(size_t bytes)
{
	return pages_of_type(bytes, MmCached, true);
}

static bool block(size_t bytes)
{
	void *address = MmAllocateContiguousMemory(bytes, PA(-1));

	if (address)
		MmFreeContiguousMemory(address);
	return address;
}

static bool pool(size_t bytes)
{
	void *address = ExAllocatePoolWithTag(NonPagedPoolNx, bytes, TAG);

	if (address)
		ExFreePool(address);
	return address;
}

static unsigned long user_buffer;

static bool locked(size_t bytes)
{
	return shim_pin_of(user_buffer, bytes);
}

/* For as many nanoseconds, to show what the kernel does by itself. */
static bool spin(size_t bytes)
{
	for (ktime_t end = ktime_get() + bytes; ktime_get() < end;)
		cpu_relax();
	return true;
}

static bool watch(const char *name, cycle_fn *cycle, size_t bytes)
{
	struct task_struct *watcher = kthread_run(watcher_fn, NULL, "watcher");
	bool done;

	if (IS_ERR(watcher))
		return false;
	schedule_timeout_idle(1);
	longest = 0;
	done = cycle(bytes);
	kthread_stop(watcher);
	pr_info("bench|latency|%s|%zu|%llu\n", name, DIV_ROUND_UP(bytes, SZ_1M), longest);
	return done;
}

static bool watch_two_sizes(const char *name, cycle_fn *cycle, size_t largest)
{
	return watch(name, cycle, SZ_64M) && watch(name, cycle, largest);
}

bool measure_latency(void)
{
	bool done = watch_two_sizes("No request", spin, SZ_1G) &&
		    watch_two_sizes("MDL", cached_pages, LARGEST_MDL) &&
		    watch_two_sizes("MDL, mapped", mapped_pages, LARGEST_MDL) &&
		    watch_two_sizes("Write-combined MDL", combined_pages, SZ_1G) &&
		    watch_two_sizes("Contiguous", block, SZ_1G) &&
		    watch_two_sizes("Pool", pool, SZ_1G);

	user_buffer = vm_mmap(NULL, 0, SZ_1G, PROT_READ | PROT_WRITE,
			      MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, 0);
	return done && !IS_ERR_VALUE(user_buffer) &&
	       watch_two_sizes("Locking a process's memory", locked, SZ_1G);
}
