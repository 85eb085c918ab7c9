// SPDX-License-Identifier: GPL-2.0
/* Nothing is counted as drivers run.  The tables are walked when somebody asks. */
#include <linux/kallsyms.h>
#include <linux/mutex.h>

#include "listing.h"
#include "core/ownership/page_owner.h"
#include "core/mapping/vmap.h"
#include "core/alloc/pool.h"

struct item {
	struct ntmm_label label;
	u64 low, high;			/* physical, inclusive; both 0 if there is no memory */
	enum ntmm_cache cache;
};

struct walk {
	void (*visit)(const struct item *item, void *data);	/* must not sleep */
	void *data;
	struct item run;		/* ledger frames that the next may join */
};

/* Keeps sites from being removed, and guards their tallies. */
static DEFINE_MUTEX(inventory_lock);

static void end_run(struct walk *walk)
{
	if (walk->run.label.site)
		walk->visit(&walk->run, walk->data);
	walk->run.label.site = 0;
}

static void visit_frame(const struct ntmm_leaf *leaf, unsigned int i, u64 slot, void *data)
{
	u64 address = PFN_PHYS(leaf->index * NTMM_LEDGER_SLOTS + i);
	union ntmm_entry entry = { .word = slot };
	struct walk *walk = data;
	struct item *run = &walk->run;

	/* Their records speak for these. */
	if (entry.kind == NTMM_BACKING || entry.kind == NTMM_COHERENT)
		return;
	if (entry.first || address != run->high + 1 || entry.site != run->label.site ||
	    entry.kind != run->label.kind || entry.cache != run->cache) {
		end_run(walk);
		*run = (struct item){ { entry.kind, entry.site }, address, 0, entry.cache };
	}
	run->high = address + PAGE_SIZE - 1;
	run->label.bytes += PAGE_SIZE;
	if (entry.last && entry.kind != NTMM_ORPHAN)
		run->label.bytes -= entry.slack;
}

static void visit_small_block(const struct ntmm_leaf *leaf, unsigned int i, u64 slot, void *data)
{
	union ntmm_slab_entry entry = { .word = slot };
	size_t size = PAGE_SIZE >> leaf->order;
	struct item item = { { NTMM_POOL, entry.site, size - entry.slack } };
	struct walk *walk = data;

	item.low = PFN_PHYS(leaf->index) + i * size;
	item.high = item.low + item.label.bytes - 1;
	walk->visit(&item, walk->data);
}

static bool visit_record(struct ntmm_record *record, void *data)
{
	struct item item = { record->label, .cache = NTMM_CACHE_UNKNOWN };
	struct ntmm_hold *hold = record->checked_out ? NULL : record->hold;
	struct ntmm_range frames = { ULONG_MAX, 0 };
	struct walk *walk = data;

	for (unsigned long i = 0; hold && i < hold->count; i++) {
		frames.start = min(frames.start, hold->pfns[i]);
		frames.end = max(frames.end, hold->pfns[i] + 1);
		item.cache = hold->states[i].cache;
	}
	if (record->scope == NTMM_MAPPING) {
		struct ntmm_io_claim *claim =
			container_of(record, struct ntmm_mapping, record)->claim;

		if (claim) {
			frames = claim->range;
			item.cache = claim->cache;
		}
	}
	if (ntmm_range_pages(frames)) {
		item.low = PFN_PHYS(frames.start);
		item.high = PFN_PHYS(frames.end) - 1;
	}
	walk->visit(&item, walk->data);
	return false;
}

static void walk_all(void (*visit)(const struct item *item, void *data), void *data)
{
	struct walk walk = { visit, data };

	lockdep_assert_held(&inventory_lock);
	ntmm_table_walk(&ntmm_ledger, visit_frame, &walk);
	end_run(&walk);
	ntmm_table_walk(&ntmm_slab_table, visit_small_block, &walk);
	ntmm_records_walk(visit_record, &walk, true);
}

/* "'tag' function+offset [module]" */
static const char *describe_site(const struct ntmm_site *site)
{
	static char text[KSYM_SYMBOL_LEN + sizeof(struct ntmm_tag_text)];
	struct ntmm_tag_text tag;
	int length;

	lockdep_assert_held(&inventory_lock);
	length = scnprintf(text, sizeof(text), "%s ", ntmm_tag_text(&tag, site->tag));
	if (site->name)
		strscpy(text + length, site->name, sizeof(text) - length);
	else
		snprintf(text + length, sizeof(text) - length, "%pS", (void *)site->ip);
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
		   describe_site(ntmm_site_of(item->label.site)));
}

void ntmm_inventory_show(struct seq_file *file)
{
	seq_printf(file, "%-16s %12s %-29s node %-14s tag and caller\n", "kind", "bytes",
		   "physical range", "cache type");
	mutex_lock(&inventory_lock);
	walk_all(show_item, file);
	mutex_unlock(&inventory_lock);
}

static void tally_item(const struct item *item, void *unused)
{
	struct ntmm_site *site = ntmm_site_of(item->label.site);
	struct ntmm_tally *tally = &site->tallies[item->label.kind != NTMM_POOL];

	tally->kind = item->label.kind;
	tally->items++;
	tally->bytes += item->label.bytes;
}

static void tally_sites(void)
{
	struct ntmm_site *site;
	unsigned long id;

	ntmm_for_each_site(id, site)
		memset(site->tallies, 0, sizeof(site->tallies));
	walk_all(tally_item, NULL);
}

/* The first of a site's tallies, from @tally on, that counts anything. */
static struct ntmm_tally *next_tally(struct ntmm_site *site, struct ntmm_tally *tally)
{
	for (; tally < site->tallies + ARRAY_SIZE(site->tallies); tally++)
		if (tally->items)
			return tally;
	return NULL;
}

#define for_each_tally(tally, site) \
	for (tally = (site)->tallies; (tally = next_tally(site, tally)); tally++)

void ntmm_summary_show(struct seq_file *file)
{
	struct ntmm_tally *tally;
	struct ntmm_site *site;
	unsigned long id;

	seq_printf(file, "%-16s %8s %12s tag and caller\n", "kind", "items", "bytes");
	mutex_lock(&inventory_lock);
	tally_sites();
	ntmm_for_each_site(id, site)
		for_each_tally(tally, site)
			seq_printf(file, "%-16s %8lu %12zu %s\n", ntmm_kind_name(tally->kind),
				   tally->items, tally->bytes, describe_site(site));
	mutex_unlock(&inventory_lock);
}

/* Nothing is freed behind the driver: a device may still be writing to it. */
static void report_leaks(const struct module *module)
{
	struct ntmm_tally *tally;
	struct ntmm_site *site;
	unsigned long id;

	tally_sites();
	synchronize_rcu();
	ntmm_for_each_site(id, site) {
		if (site->module != module)
			continue;
		/* No later module is this one, even at the same address. */
		site->module = THIS_MODULE;
		for_each_tally(tally, site)
			pr_err("%s leaked %zu bytes, %s, in %lu piece%s (bug check 0xC4/0x62): %s\n",
			       module->name, tally->bytes, ntmm_kind_name(tally->kind),
			       tally->items, tally->items == 1 ? "" : "s", describe_site(site));
		if (!next_tally(site, site->tallies))
			ntmm_site_remove(site);
	}
}

static int module_changed(struct notifier_block *notifier, unsigned long state, void *module)
{
	if (state != MODULE_STATE_LIVE && state != MODULE_STATE_GOING)
		return NOTIFY_DONE;
	mutex_lock(&inventory_lock);
	if (ntmm_sites_detach(module, state == MODULE_STATE_LIVE) && state == MODULE_STATE_GOING)
		report_leaks(module);
	mutex_unlock(&inventory_lock);
	return NOTIFY_OK;
}

static struct notifier_block module_notifier = { .notifier_call = module_changed };

int ntmm_inventory_init(void)
{
	return register_module_notifier(&module_notifier);
}

void ntmm_inventory_exit(void)
{
	unregister_module_notifier(&module_notifier);
}
