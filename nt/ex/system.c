// SPDX-License-Identifier: GPL-2.0
/* ZwQuerySystemInformation(), for the classes that describe the machine's memory. */
#include <linux/mman.h>
#include <linux/sizes.h>

#include "core/alloc/alloc.h"
#include "core/frames/frames.h"
#include "core/mapping/mapping.h"
#include "nt/base/base.h"

enum system_class {
	BASIC = 0,
	PERFORMANCE = 2,
	FILE_CACHE = 21,
	MEMORY_LISTS = 80,
	FILE_CACHE_EX = 81,
	BASIC_PERFORMANCE = 123,
};

/*
 * Windows' layout for each class.  The members that nothing below sets stay zero, because Linux
 * does not count the same things.
 */
union answer {
	struct {
		u32 reserved, timer_resolution, page_size;
		u32 pages, lowest_page, highest_page, granularity;
		u64 lowest_user_address, highest_user_address, active_processors;
		u8 processors;
	} basic;
	struct {
		u32 before[11];
		u32 available, committed, commit_limit;
		u32 peak_commitment, faults, copy_on_write_faults, transition_faults;
		u32 cache_transition_faults, demand_zero_faults, pages_read, page_reads;
		u32 cache_pages_read, cache_reads, pages_written;
		u32 after[61];
	} performance;
	struct {
		u64 bytes;
		u64 after[7];
	} file_cache;
	struct {
		u64 zeroed, free, modified, modified_no_write, bad;
		u64 standby[8];
		u64 after[9];
	} memory_lists;
	struct {
		u64 available, committed, commit_limit, peak;
	} basic_performance;
};

/* This is the size of the performance class in Windows 7, which later versions also accept. */
#define SHORTEST_PERFORMANCE 312

static size_t describe_basics(union answer *answer)
{
	struct ntmm_range_list ram = {};
	KAFFINITY active;

	if (ntmm_managed_ranges(&ram) || !ram.count) {
		kfree(ram.ranges);
		return 0;
	}
	answer->basic.timer_resolution = KeQueryTimeIncrement();
	answer->basic.page_size = PAGE_SIZE;
	answer->basic.pages = min_t(u64, totalram_pages(), U32_MAX);
	answer->basic.lowest_page = ram.ranges[0].start;
	answer->basic.highest_page = min_t(u64, ram.ranges[ram.count - 1].end - 1, U32_MAX);
	answer->basic.granularity = SZ_64K;
	answer->basic.lowest_user_address = SZ_64K;
	answer->basic.highest_user_address = TASK_SIZE_MAX - 1;
	KeQueryActiveProcessorCount(&active);
	answer->basic.active_processors = active;
	answer->basic.processors = hweight64(active);
	kfree(ram.ranges);
	return sizeof(answer->basic);
}

/*
 * Linux tells only the faults that need a read from those that do not.  The latter all count as
 * Windows' transition faults, which need none either.  The counters wrap around, as Windows' do.
 */
static void describe_paging(union answer *answer)
{
#ifdef CONFIG_VM_EVENT_COUNTERS
	unsigned long *events = kcalloc(NR_VM_EVENT_ITEMS, sizeof(*events), ntmm_gfp(true));

	if (!events)
		return;
	all_vm_events(events);
	answer->performance.faults = events[PGFAULT];
	answer->performance.transition_faults = events[PGFAULT] - events[PGMAJFAULT];
	answer->performance.pages_read = events[PGMAJFAULT];
	answer->performance.page_reads = events[PGMAJFAULT];
	answer->performance.pages_written = events[PSWPOUT];
	kfree(events);
#endif
}

/*
 * Fills in @answer and returns its size, or 0 for an unknown class or a lack of memory.  Linux
 * overcommits, so its own commit charge may exceed any limit.  The committed memory is therefore
 * taken to be the memory that is not available.
 */
static size_t describe(ULONG class, union answer *answer)
{
	u64 total = totalram_pages(), available = min_t(u64, si_mem_available(), total);
	u64 free = min_t(u64, global_zone_page_state(NR_FREE_PAGES), available);

	switch (class) {
	case BASIC:
		return describe_basics(answer);
	case PERFORMANCE:
		answer->performance.available = min_t(u64, available, U32_MAX);
		answer->performance.committed = min_t(u64, total - available, U32_MAX);
		answer->performance.commit_limit = min_t(u64, total, U32_MAX);
		describe_paging(answer);
		return sizeof(answer->performance);
	case FILE_CACHE:
	case FILE_CACHE_EX:
		answer->file_cache.bytes = PFN_PHYS(global_node_page_state(NR_FILE_PAGES));
		return sizeof(answer->file_cache);
	case MEMORY_LISTS:
		answer->memory_lists.free = free;
		answer->memory_lists.modified = global_node_page_state(NR_FILE_DIRTY);
		/* What Linux could reclaim is on standby, at 5, the priority of ordinary pages. */
		answer->memory_lists.standby[5] = available - free;
		return sizeof(answer->memory_lists);
	case BASIC_PERFORMANCE:
		answer->basic_performance.available = available;
		answer->basic_performance.committed = total - available;
		answer->basic_performance.commit_limit = total;
		return sizeof(answer->basic_performance);
	default:
		return 0;
	}
}

NTSTATUS ZwQuerySystemInformation(ULONG Class, PVOID Information, ULONG Length, PULONG ResultLength)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_fault fault;
	union answer answer;
	size_t bytes;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	memset(&answer, 0, sizeof(answer));
	bytes = describe(Class, &answer);
	if (!bytes && Class == BASIC)
		return STATUS_INSUFFICIENT_RESOURCES;
	if (!bytes) {
		ntmm_invalid(&call, "SystemInformationClass %u is not one of those for memory",
			     Class);
		return STATUS_INVALID_INFO_CLASS;
	}
	if (Class == PERFORMANCE && Length >= SHORTEST_PERFORMANCE)
		bytes = min_t(size_t, bytes, Length);
	if (ResultLength)
		*ResultLength = bytes;
	if (Length < bytes)
		return STATUS_INFO_LENGTH_MISMATCH;
	return ntmm_copy(Information, &answer, bytes, true, &fault) ? STATUS_SUCCESS :
								      STATUS_ACCESS_VIOLATION;
}
