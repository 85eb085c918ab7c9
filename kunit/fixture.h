/* SPDX-License-Identifier: GPL-2.0 */
/* What the suites share.  Every question about memory is put to Linux, not to the module. */
#ifndef NTMM_KUNIT_FIXTURE_H
#define NTMM_KUNIT_FIXTURE_H

#include <kunit/test.h>
#include <linux/io.h>
#include <linux/mm.h>
#include <linux/prandom.h>
#include <linux/sizes.h>

#include <ntmm_compat.h>

#define PA(address)	((PHYSICAL_ADDRESS){ .QuadPart = (address) })
#define TOP		U64_MAX
#define GIB(n)		((u64)(n) << 30)
#define MIB(n)		((u64)(n) << 20)
#define PAGES(n)	((size_t)(n) << PAGE_SHIFT)
#define TAG		0x74736554	/* 'Test' */
#define FULLY		MM_ALLOCATE_FULLY_REQUIRED
#define CHUNKS		MM_ALLOCATE_REQUIRE_CONTIGUOUS_CHUNKS
#define DIRTY		MM_DONT_ZERO_ALLOCATION

/* A case fails if it leaves a report that it did not expect. */
int fixture_init(struct kunit *test);
void fixture_exit(struct kunit *test);

#define SUITE(suite_name, cases)						\
	static struct kunit_suite suite = {					\
		.name = suite_name,						\
		.init = fixture_init,						\
		.exit = fixture_exit,						\
		.test_cases = cases,						\
	};									\
	kunit_test_suite(suite)

/* A table of cases whose rows start with a name. */
#define TABLE(rows)								\
	static void rows##_name(typeof(&rows[0]) row, char *text)		\
	{									\
		strscpy(text, row->name, KUNIT_PARAM_DESC_SIZE);		\
	}									\
	KUNIT_ARRAY_PARAM(rows, rows, rows##_name)

/* How much the random tests do, over all CPUs. */
extern unsigned int operations;
/* Other users fill memory. */
extern bool crowded;

/* These skip the case, and say why. */
void need_page_tables(struct kunit *test);
void need_two_nodes(struct kunit *test);
void need_second_node_high(struct kunit *test);
void need_idle_machine(struct kunit *test);
void need_steady_memory(struct kunit *test);
void need_two_cpus(struct kunit *test);
void need_range_search(struct kunit *test);
void need_ram_up_to(struct kunit *test, u64 address);
struct pci_dev *need_edu(struct kunit *test);

/* The log since the last look. */
void expect_report(struct kunit *test, const char *routine, const char *mistake, const char *code);
bool log_has(const char *text);
void forget_log(void);

void set_parameter(struct kunit *test, const char *name, const char *value);
void seed_dice(struct kunit *test, struct rnd_state *dice, unsigned int stream);

static inline u32 roll(struct rnd_state *dice, u32 sides)
{
	return prandom_u32_state(dice) % sides;
}

struct context {
	const char *name;
	void (*run)(struct kunit *test, void (*body)(struct kunit *test));
	bool needs_preempt_count;
};

/* Every context that counts as DISPATCH_LEVEL. */
extern const struct context atomic_contexts[5];
void need_context(struct kunit *test, const struct context *context);
void run_in(struct kunit *test, const struct context *context, void (*body)(struct kunit *test));

/* What the page tables say. */
unsigned long frame_at(const void *address);
MEMORY_CACHING_TYPE cache_at(const void *address);
/* Without PAT, Linux has uncached in place of write-combined. */
bool can_combine(void);
bool has_type(const void *address, MEMORY_CACHING_TYPE cache);
bool is_mapped(const void *address);
bool is_writable(const void *address);
bool is_executable(const void *address);

static inline void *direct(unsigned long pfn)
{
	return page_address(pfn_to_page(pfn));
}

static inline bool is_allocated(unsigned long pfn)
{
	/* Newer kernels keep no count for a slab. */
	return page_count(pfn_to_page(pfn)) || PageSlab(pfn_to_page(pfn));
}

static inline bool is_filled(const void *address, int byte, size_t bytes)
{
	return !memchr_inv(address, byte, bytes);
}

static inline unsigned long pages_of(PMDL mdl)
{
	return ADDRESS_AND_SIZE_TO_SPAN_PAGES(mdl->ByteOffset, mdl->ByteCount);
}

static inline void *get_block(size_t bytes, u64 low, u64 high, MEMORY_CACHING_TYPE cache)
{
	return MmAllocateContiguousMemorySpecifyCache(bytes, PA(low), PA(high), PA(0), cache);
}

static inline PMDL get_pages(size_t bytes, u64 low, u64 high, MEMORY_CACHING_TYPE cache,
			     ULONG flags)
{
	return MmAllocatePagesForMdlEx(PA(low), PA(high), PA(0), bytes, cache, flags);
}

static inline void *map_mdl(PMDL mdl)
{
	return MmGetSystemAddressForMdlSafe(mdl, NormalPagePriority);
}

/* Ends the case if there is no memory. */
PMDL some_pages(struct kunit *test, unsigned long pages);
PMDL header_over(struct kunit *test, const PFN_NUMBER *frames, unsigned long count);
/* Accepts NULL. */
void free_mdl(PMDL mdl);

/* Allocated, within the range, and of this type in the direct map.  For any context. */
bool block_is_sound(const void *block, size_t bytes, u64 low, u64 high, MEMORY_CACHING_TYPE cache);
bool mdl_is_sound(PMDL mdl, u64 low, u64 high, MEMORY_CACHING_TYPE cache);
bool shows_frames(const void *address, PMDL mdl, MEMORY_CACHING_TYPE cache);
unsigned long frames_on_node(PMDL mdl, int nid);
unsigned long free_ram_pages(void);
bool has_kernel_memory(int nid);
/* Whether kvmalloc() gives 10 MiB.  If it takes the OOM killer, the log fails the run. */
bool linux_has_room(void);

static inline int kernel_node_from(int nid)
{
	while (nid < MAX_NUMNODES && !(node_online(nid) && has_kernel_memory(nid)))
		nid++;
	return nid;
}

#define for_each_kernel_node(nid) \
	for (nid = kernel_node_from(0); nid < MAX_NUMNODES; nid = kernel_node_from(nid + 1))

#endif
