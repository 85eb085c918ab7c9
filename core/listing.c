// SPDX-License-Identifier: GPL-2.0
/* Listing what drivers hold.  Nothing is counted as they run: the owners are walked on demand. */
#include <linux/kallsyms.h>
#include <linux/mutex.h>

#include "core/alloc/alloc.h"
#include "core/mapping/mapping.h"
#include "core/ownership/ownership.h"
#include "listing.h"

/* One line of a listing: a block, a run of frames or a resource. */
struct item {
	struct ntmm_label label;
	u64 low, high;			/* physical, inclusive; both 0 if there is no memory */
	enum ntmm_cache cache;
};

struct walk {
	void (*visit)(const struct item *item, void *data);	/* must not sleep */
	void *data;
	struct item run;		/* frames gathered so far, which the next may extend */
};

/* Keeps callers from being removed, and covers their tallies and describe_caller()'s buffer. */
static DEFINE_MUTEX(listing_lock);

static void end_run(struct walk *walk)
{
	if (walk->run.label.caller)
		walk->visit(&walk->run, walk->data);
	walk->run.label.caller = 0;
}

static void visit_frame(const struct ntmm_leaf *leaf, unsigned int i, u64 slot, void *data)
{
	u64 address = PFN_PHYS(leaf->index * NTMM_OWNER_SLOTS + i);
	union ntmm_page_owner owner = { .word = slot };
	struct walk *walk = data;
	struct item *run = &walk->run;

	/* Frames of these kinds are listed through their resource, so do not list them twice. */
	if (BIT(owner.kind) & (BIT(NTMM_BACKING) | BIT(NTMM_SHARED) | BIT(NTMM_COHERENT)))
		return;
	if (owner.first || address != run->high + 1 || owner.caller != run->label.caller ||
	    owner.kind != run->label.kind || owner.cache != run->cache) {
		end_run(walk);
		*run = (struct item){ { owner.kind, owner.caller }, address, 0, owner.cache };
	}
	run->high = address + PAGE_SIZE - 1;
	run->label.bytes += PAGE_SIZE;
	if (owner.last && owner.kind != NTMM_ORPHAN)
		run->label.bytes -= owner.slack;
}

static void visit_small_block(const struct ntmm_leaf *leaf, unsigned int i, u64 slot, void *data)
{
	union ntmm_slab_owner owner = { .word = slot };
	size_t size = PAGE_SIZE >> leaf->order;
	struct item item = { { NTMM_POOL, owner.caller, size - owner.slack } };
	struct walk *walk = data;

	item.low = PFN_PHYS(leaf->index) + i * size;
	item.high = item.low + item.label.bytes - 1;
	walk->visit(&item, walk->data);
}

static bool visit_resource(struct ntmm_resource *resource, void *data)
{
	struct item item = { resource->label, .cache = NTMM_CACHE_UNKNOWN };
	struct ntmm_frame_list *frames = resource->checked_out ? NULL : resource->frames;
	struct ntmm_range span = { ULONG_MAX, 0 };
	struct walk *walk = data;

	for (unsigned long i = 0; frames && i < frames->count; i++) {
		span.start = min(span.start, frames->pfns[i]);
		span.end = max(span.end, frames->pfns[i] + 1);
		item.cache = frames->states[i].cache;
	}
	if (resource->scope == NTMM_MAPPING) {
		struct ntmm_io_claim *claim =
			container_of(resource, struct ntmm_mapping, resource)->claim;

		if (claim) {
			span = claim->range;
			item.cache = claim->cache;
		}
	}
	if (ntmm_range_pages(span)) {
		item.low = PFN_PHYS(span.start);
		item.high = PFN_PHYS(span.end) - 1;
	}
	walk->visit(&item, walk->data);
	return false;
}

static void walk_all(void (*visit)(const struct item *item, void *data), void *data)
{
	struct walk walk = { visit, data };

	lockdep_assert_held(&listing_lock);
	ntmm_sparse_walk(&ntmm_page_owners, visit_frame, &walk);
	end_run(&walk);
	ntmm_sparse_walk(&ntmm_slab_owners, visit_small_block, &walk);
	ntmm_resources_walk(visit_resource, &walk, true);
}

/* Return "'tag' function+offset [module]", in a buffer that the next call overwrites. */
static const char *describe_caller(const struct ntmm_caller *caller)
{
	static char text[KSYM_SYMBOL_LEN + sizeof(struct ntmm_tag_text)];
	struct ntmm_tag_text tag;
	int length;

	lockdep_assert_held(&listing_lock);
	length = scnprintf(text, sizeof(text), "%s ", ntmm_tag_text(&tag, caller->tag));
	if (caller->name)
		strscpy(text + length, caller->name, sizeof(text) - length);
	else
		snprintf(text + length, sizeof(text) - length, "%pS", (void *)caller->ip);
	return text;
}

static void show_item(const struct item *item, void *file)
{
	unsigned long pfn = PHYS_PFN(item->low);

	seq_printf(file, "%-16s %12zu %#014llx-%#014llx ", ntmm_kind_name(item->label.kind),
		   item->label.bytes, item->low, item->high);
	if (item->high && ntmm_frame_is_ram(pfn))
		seq_printf(file, "%4u", ntmm_nid_to_node(page_to_nid(pfn_to_page(pfn))));
	else
		seq_puts(file, "   -");
	seq_printf(file, " %-14s %s\n", ntmm_cache_name(item->cache),
		   describe_caller(ntmm_caller_of(item->label.caller)));
}

/* Print a line for each thing that drivers hold.  Context: may sleep.  Takes listing_lock. */
void ntmm_listing_show(struct seq_file *file)
{
	seq_printf(file, "%-16s %12s %-29s node %-14s tag and caller\n", "kind", "bytes",
		   "physical range", "cache type");
	mutex_lock(&listing_lock);
	walk_all(show_item, file);
	mutex_unlock(&listing_lock);
}

static void tally_item(const struct item *item, void *unused)
{
	struct ntmm_caller *caller = ntmm_caller_of(item->label.caller);
	struct ntmm_tally *tally = &caller->tallies[item->label.kind != NTMM_POOL];

	/* To unplug memory that was plugged in is no leak. */
	if (item->label.kind == NTMM_REMOVED && ntmm_added_has(PHYS_PFN(item->low))) {
		caller->has_unplugged = true;
		return;
	}
	tally->kind = item->label.kind;
	tally->items++;
	tally->bytes += item->label.bytes;
}

/* Sum up afresh what each caller holds. */
static void tally_callers(void)
{
	struct ntmm_caller *caller;
	unsigned long id;

	ntmm_for_each_caller(id, caller) {
		memset(caller->tallies, 0, sizeof(caller->tallies));
		caller->has_unplugged = false;
	}
	walk_all(tally_item, NULL);
}

/* The first of a caller's tallies, from @tally on, that counts anything. */
static struct ntmm_tally *next_tally(struct ntmm_caller *caller, struct ntmm_tally *tally)
{
	for (; tally < caller->tallies + ARRAY_SIZE(caller->tallies); tally++)
		if (tally->items)
			return tally;
	return NULL;
}

#define for_each_tally(tally, caller) \
	for (tally = (caller)->tallies; (tally = next_tally(caller, tally)); tally++)

/* Print the sums of what each caller holds.  Context: may sleep.  Takes listing_lock. */
void ntmm_summary_show(struct seq_file *file)
{
	struct ntmm_tally *tally;
	struct ntmm_caller *caller;
	unsigned long id;

	seq_printf(file, "%-16s %8s %12s tag and caller\n", "kind", "items", "bytes");
	mutex_lock(&listing_lock);
	tally_callers();
	ntmm_for_each_caller(id, caller)
		for_each_tally(tally, caller)
			seq_printf(file, "%-16s %8lu %12zu %s\n", ntmm_kind_name(tally->kind),
				   tally->items, tally->bytes, describe_caller(caller));
	mutex_unlock(&listing_lock);
}

/*
 * Report what the unloading @module still holds, and remove its callers that hold nothing.  What it
 * has leaked is not freed, because a device may still be writing to it.
 */
static void report_leaks(const struct module *module)
{
	struct ntmm_tally *tally;
	struct ntmm_caller *caller;
	unsigned long id;

	tally_callers();
	/* The callers have left the hash table, but a look-up may still be passing through them. */
	synchronize_rcu();
	ntmm_for_each_caller(id, caller) {
		if (caller->module != module)
			continue;
		/* Keep a later module at the same address from being blamed for this caller. */
		caller->module = THIS_MODULE;
		for_each_tally(tally, caller)
			pr_err("%s leaked %zu bytes, %s, in %lu piece%s (bug check 0xC4/0x62): %s\n",
			       module->name, tally->bytes, ntmm_kind_name(tally->kind),
			       tally->items, tally->items == 1 ? "" : "s", describe_caller(caller));
		if (!next_tally(caller, caller->tallies) && !caller->has_unplugged)
			ntmm_caller_remove(caller);
	}
}

/*
 * A module loses its init code when it goes live, and the rest when it unloads.  The callers in
 * that code are detached each time.
 */
static int module_changed(struct notifier_block *notifier, unsigned long state, void *module)
{
	if (state != MODULE_STATE_LIVE && state != MODULE_STATE_GOING)
		return NOTIFY_DONE;
	mutex_lock(&listing_lock);
	if (ntmm_callers_detach(module, state == MODULE_STATE_LIVE) &&
	    state == MODULE_STATE_GOING) {
		report_leaks(module);
		ntmm_unplug_empty_blocks();
	}
	mutex_unlock(&listing_lock);
	return NOTIFY_OK;
}

static struct notifier_block module_notifier = { .notifier_call = module_changed };

int ntmm_listing_init(void)
{
	return register_module_notifier(&module_notifier);
}

void ntmm_listing_exit(void)
{
	unregister_module_notifier(&module_notifier);
}
