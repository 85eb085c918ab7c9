// SPDX-License-Identifier: GPL-2.0
#include <linux/interrupt.h>
#include <linux/kmsg_dump.h>
#include <linux/memory_hotplug.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/random.h>
#ifndef CONFIG_UML
#include <asm/memtype.h>
#endif

#include "fixture.h"

static unsigned int seed;
module_param(seed, uint, 0444);
MODULE_PARM_DESC(seed, "Seed for the random tests (default: a new one)");

unsigned int operations = 4000;
module_param(operations, uint, 0444);
MODULE_PARM_DESC(operations, "Operations in the stress and race tests (default 4000)");

bool crowded;
module_param(crowded, bool, 0444);
MODULE_PARM_DESC(crowded, "Other users fill memory, so no fixed range is sure to be free");

static bool plugging;
module_param(plugging, bool, 0444);
MODULE_PARM_DESC(plugging, "Memory goes offline and online during the run");

static struct kmsg_dump_iter log_position;
static char log_line[1024];

void need_page_tables(struct kunit *test)
{
	if (IS_ENABLED(CONFIG_UML))
		kunit_skip(test, "UML has no page table entries of its own");
}

void need_two_nodes(struct kunit *test)
{
	if (num_online_nodes() < 2)
		kunit_skip(test, "this machine has one node");
}

void need_second_node_high(struct kunit *test)
{
	if (num_online_nodes() != 2 || node_start_pfn(1) < PHYS_PFN(GIB(4)))
		kunit_skip(test, "this machine is not two nodes, with the second above 4 GiB");
}

void need_idle_machine(struct kunit *test)
{
	if (crowded)
		kunit_skip(test, "other users compete for this machine's memory");
}

void need_steady_memory(struct kunit *test)
{
	if (plugging)
		kunit_skip(test, "this machine's memory comes and goes");
}

void need_two_cpus(struct kunit *test)
{
	if (num_online_cpus() < 2)
		kunit_skip(test, "this machine has one CPU");
}

void need_range_search(struct kunit *test)
{
	if (!IS_ENABLED(CONFIG_CONTIG_ALLOC))
		kunit_skip(test, "this kernel has no CONTIG_ALLOC");
}

/* Idle RAM, for tests that name addresses. */
void need_ram_up_to(struct kunit *test, u64 address)
{
	unsigned long last = PHYS_PFN(address) - 1;

	if (!address)
		return;
	if (!pfn_valid(last) || !pfn_to_online_page(last) ||
	    page_zonenum(pfn_to_page(last)) == ZONE_MOVABLE)
		kunit_skip(test, "the kernel has no RAM just below %llu MiB", address >> 20);
	need_idle_machine(test);
	if (free_ram_pages() < PHYS_PFN(address) * 2 / 3)
		kunit_skip(test, "too little of the RAM below %llu MiB is idle", address >> 20);
}

struct pci_dev *need_edu(struct kunit *test)
{
	struct pci_dev *edu = pci_get_device(0x1234, 0x11e8, NULL);

	if (!edu)
		kunit_skip(test, "this machine has no edu device");
	/* It is never unplugged. */
	pci_dev_put(edu);
	return edu;
}

static bool next_line(void)
{
	size_t length = 0;
	bool more = kmsg_dump_get_line(&log_position, false, log_line, sizeof(log_line) - 1,
				       &length);

	log_line[length] = '\0';
	return more;
}

/* The hints that come once after a failure are advice, not reports. */
static bool next_report(void)
{
	while (next_line())
		if (strstr(log_line, "ntmm_compat: ") && strstr(log_line, "called from") &&
		    !strstr(log_line, "]; ") && !strstr(log_line, "    # "))
			return true;
	return false;
}

void forget_log(void)
{
	while (next_line())
		;
}

bool log_has(const char *text)
{
	bool found = false;

	while (next_line())
		found |= !!strstr(log_line, text);
	return found;
}

/* Exactly one report, which names this module as the caller.  @code is NULL for no bug check. */
void expect_report(struct kunit *test, const char *routine, const char *mistake, const char *code)
{
	char start[80], end[40];

	snprintf(start, sizeof(start), "ntmm_compat: %s: ", routine);
	snprintf(end, sizeof(end), "(bug check %s), called from", code ?: "");
	if (!next_report()) {
		KUNIT_FAIL(test, "%s did not report \"%s\"", routine, mistake);
		return;
	}
	if (!strstr(log_line, start) || !strstr(log_line, mistake) ||
	    !strstr(log_line, "[" KBUILD_MODNAME "]") ||
	    (code ? !strstr(log_line, end) : !!strstr(log_line, "bug check")))
		KUNIT_FAIL(test, "wanted %s, \"%s\", %s", routine, mistake, code ?: "no bug check");
	if (next_report())
		KUNIT_FAIL(test, "%s made more than one report", routine);
	forget_log();
}

/* What a write to /sys/module/ntmm_compat/parameters does. */
void set_parameter(struct kunit *test, const char *name, const char *value)
{
	struct kobject *directory = kset_find_obj(THIS_MODULE->mkobj.kobj.kset, "ntmm_compat");
	struct module *module = container_of(directory, struct module_kobject, kobj)->mod;
	int err = -ENOENT;

	for (int i = 0; i < module->num_kp; i++)
		if (!strcmp(module->kp[i].name, name))
			err = module->kp[i].ops->set(value, &module->kp[i]);
	kobject_put(directory);
	KUNIT_EXPECT_EQ_MSG(test, err, 0, "%s=%s", name, value);
}

void seed_dice(struct kunit *test, struct rnd_state *dice, unsigned int stream)
{
	while (!seed)
		seed = get_random_u32();
	if (!stream)
		kunit_info(test, "seed %u\n", seed);
	prandom_seed_state(dice, seed + ((u64)stream << 32));
}

int fixture_init(struct kunit *test)
{
	set_parameter(test, "ratelimit", "N");
	forget_log();
	return 0;
}

void fixture_exit(struct kunit *test)
{
	static const char *const defaults[][2] = {
		{ "check_overrun", "N" }, { "poison", "N" }, { "fail_percent", "0" },
		{ "short_percent", "0" }, { "exec", "explicit" }, { "strict", "N" },
	};

	if (next_report())
		KUNIT_FAIL(test, "the log has a report that was not expected");
	for (int i = 0; i < ARRAY_SIZE(defaults); i++)
		set_parameter(test, defaults[i][0], defaults[i][1]);
}

static void under_windows_lock(struct kunit *test, void (*body)(struct kunit *test))
{
	KSPIN_LOCK lock = 0;
	KIRQL irql;

	KeAcquireSpinLock(&lock, &irql);
	body(test);
	KeReleaseSpinLock(&lock, irql);
}

static DEFINE_SPINLOCK(linux_lock);

static void under_linux_lock(struct kunit *test, void (*body)(struct kunit *test))
{
	spin_lock(&linux_lock);
	body(test);
	spin_unlock(&linux_lock);
}

static void with_interrupts_off(struct kunit *test, void (*body)(struct kunit *test))
{
	spin_lock_irq(&linux_lock);
	body(test);
	spin_unlock_irq(&linux_lock);
}

static void in_rcu_section(struct kunit *test, void (*body)(struct kunit *test))
{
	rcu_read_lock();
	body(test);
	rcu_read_unlock();
}

struct softirq_call {
	struct tasklet_struct tasklet;
	struct kunit *test;
	void (*body)(struct kunit *test);
};

static void softirq_entry(struct tasklet_struct *tasklet)
{
	struct softirq_call *call = container_of(tasklet, struct softirq_call, tasklet);

	call->body(call->test);
}

static void from_softirq(struct kunit *test, void (*body)(struct kunit *test))
{
	struct softirq_call call = { .test = test, .body = body };

	tasklet_setup(&call.tasklet, softirq_entry);
	tasklet_schedule(&call.tasklet);
	tasklet_kill(&call.tasklet);
}

const struct context atomic_contexts[] = {
	{ "Windows spin lock", under_windows_lock },
	{ "Linux spin lock", under_linux_lock, true },
	{ "interrupts off", with_interrupts_off },
	{ "RCU read section", in_rcu_section, true },
	{ "softirq", from_softirq },
};

void need_context(struct kunit *test, const struct context *context)
{
	if (context->needs_preempt_count && !IS_ENABLED(CONFIG_PREEMPT_COUNT))
		kunit_skip(test, "without PREEMPT_COUNT this context leaves no trace");
}

void run_in(struct kunit *test, const struct context *context, void (*body)(struct kunit *test))
{
	need_context(test, context);
	context->run(test, body);
}

#ifdef CONFIG_UML
unsigned long frame_at(const void *address)
{
	return is_vmalloc_addr(address) ? vmalloc_to_pfn(address) : PHYS_PFN(__pa(address));
}

bool is_mapped(const void *address)
{
	return !is_vmalloc_addr(address) || vmalloc_to_page(address);
}

static unsigned long entry_at(const void *address)
{
	return 0;
}

#define _PAGE_PCD	0
#define _PAGE_PWT	0
#define _PAGE_NX	0

bool can_combine(void)
{
	return false;
}
#else
bool can_combine(void)
{
	return pat_enabled();
}

unsigned long frame_at(const void *address)
{
	return PHYS_PFN(slow_virt_to_phys((void *)address));
}

static unsigned long entry_at(const void *address)
{
	unsigned int level;
	pte_t *pte = lookup_address((unsigned long)address, &level);

	return pte ? pte_val(*pte) : 0;
}

bool is_mapped(const void *address)
{
	return entry_at(address) & _PAGE_PRESENT;
}
#endif

/* As Linux programs the PAT. */
MEMORY_CACHING_TYPE cache_at(const void *address)
{
	if (entry_at(address) & _PAGE_PCD)
		return MmNonCached;
	return entry_at(address) & _PAGE_PWT ? MmWriteCombined : MmCached;
}

bool is_writable(const void *address)
{
	return entry_at(address) & _PAGE_RW;
}

bool is_executable(const void *address)
{
	return is_mapped(address) && !(entry_at(address) & _PAGE_NX);
}

bool has_type(const void *address, MEMORY_CACHING_TYPE cache)
{
	if (cache == MmWriteCombined && !can_combine())
		cache = MmNonCached;
	return IS_ENABLED(CONFIG_UML) || cache_at(address) == cache;
}

static bool frame_is_sound(unsigned long pfn, u64 low, u64 high, MEMORY_CACHING_TYPE cache)
{
	return pfn && pfn_valid(pfn) && PFN_PHYS(pfn) >= low && PFN_PHYS(pfn + 1) - 1 <= high &&
	       is_allocated(pfn) && page_zonenum(pfn_to_page(pfn)) != ZONE_MOVABLE &&
	       has_type(direct(pfn), cache);
}

bool block_is_sound(const void *block, size_t bytes, u64 low, u64 high, MEMORY_CACHING_TYPE cache)
{
	if (!block || !PAGE_ALIGNED(block))
		return false;
	for (unsigned long i = 0, first = frame_at(block); i < PFN_UP(bytes); i++)
		if (frame_at(block + PAGES(i)) != first + i || !has_type(block + PAGES(i), cache) ||
		    !frame_is_sound(first + i, low, high, cache))
			return false;
	return true;
}

bool mdl_is_sound(PMDL mdl, u64 low, u64 high, MEMORY_CACHING_TYPE cache)
{
	if (!mdl || !mdl->ByteCount || !PAGE_ALIGNED(mdl->ByteCount))
		return false;
	for (unsigned long i = 0; i < pages_of(mdl); i++)
		if (!frame_is_sound(MmGetMdlPfnArray(mdl)[i], low, high, cache))
			return false;
	return true;
}

bool shows_frames(const void *address, PMDL mdl, MEMORY_CACHING_TYPE cache)
{
	if (!address || offset_in_page(address) != mdl->ByteOffset)
		return false;
	for (unsigned long i = 0; i < pages_of(mdl); i++, address += PAGE_SIZE)
		if (!is_mapped(address) || frame_at(address) != MmGetMdlPfnArray(mdl)[i] ||
		    !has_type(address, cache))
			return false;
	return true;
}

unsigned long frames_on_node(PMDL mdl, int nid)
{
	unsigned long count = 0;

	for (unsigned long i = 0; i < pages_of(mdl); i++)
		count += page_to_nid(pfn_to_page(MmGetMdlPfnArray(mdl)[i])) == nid;
	return count;
}

unsigned long free_ram_pages(void)
{
	return global_zone_page_state(NR_FREE_PAGES);
}

/* ZONE_MOVABLE is of no use to a driver. */
bool has_kernel_memory(int nid)
{
	for (int type = 0; type <= ZONE_NORMAL; type++)
		if (managed_zone(&NODE_DATA(nid)->node_zones[type]))
			return !plugging || node_state(nid, N_CPU);
	return false;
}

bool linux_has_room(void)
{
	void *memory = kvmalloc(MIB(10), GFP_KERNEL);

	kvfree(memory);
	return memory;
}

PMDL some_pages(struct kunit *test, unsigned long pages)
{
	PMDL mdl = get_pages(PAGES(pages), 0, TOP, MmCached, FULLY);

	KUNIT_ASSERT_NOT_NULL(test, mdl);
	return mdl;
}

/* A header as a driver would fill one in.  It lasts as long as the case. */
PMDL header_over(struct kunit *test, const PFN_NUMBER *frames, unsigned long count)
{
	PMDL mdl = kunit_kzalloc(test, MmSizeOfMdl(NULL, PAGES(count)), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, mdl);
	mdl->ByteCount = PAGES(count);
	mdl->MdlFlags = MDL_PAGES_LOCKED;
	memcpy(MmGetMdlPfnArray(mdl), frames, count * sizeof(*frames));
	return mdl;
}

void free_mdl(PMDL mdl)
{
	if (!mdl)
		return;
	MmFreePagesFromMdl(mdl);
	ExFreePool(mdl);
}

MODULE_DESCRIPTION("KUnit suites for ntmm_compat");
MODULE_LICENSE("GPL");
