// SPDX-License-Identifier: GPL-2.0
/* The module's files in debugfs. */
#include <linux/debugfs.h>
#include <linux/fault-inject.h>

#include "core/arch/arch.h"
#include "core/frames/frames.h"
#include "core/ownership/ownership.h"
#include "core/report/report.h"
#include "caches.h"
#include "core.h"
#include "listing.h"

static struct dentry *directory, *frameworks;

static int allocations_show(struct seq_file *file, void *unused)
{
	ntmm_listing_show(file);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(allocations);

static int summary_show(struct seq_file *file, void *unused)
{
	ntmm_summary_show(file);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(summary);

static int failures_show(struct seq_file *file, void *unused)
{
	ntmm_failures_show(file);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(failures);

static unsigned long kib(unsigned long pages)
{
	return pages << (PAGE_SHIFT - 10);
}

static int reserves_show(struct seq_file *file, void *unused)
{
	unsigned long used, total;
	int nid;

	for_each_node_state(nid, N_MEMORY)
		for (enum ntmm_cache cache = 0; cache < NTMM_CACHE_TYPES; cache++)
			seq_printf(file, "node %u %-14s reserve %lu of %lu KiB, idle %lu KiB\n",
				   ntmm_nid_to_node(nid), ntmm_cache_name(cache),
				   kib(ntmm_arena_free_pages(nid, cache, true)),
				   kib(ntmm_reserve_target()),
				   kib(ntmm_arena_free_pages(nid, cache, false)));
	seq_printf(file, "at hand %lu KiB\n", kib(ntmm_caches_pages()));
	ntmm_vm_usage(&used, &total);
	seq_printf(file, "window %lu of %lu KiB\n", kib(used), kib(total));
	seq_printf(file, "tables %zu KiB\n", ntmm_sparse_bytes() >> 10);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(reserves);

/* Create the files.  Only root may read them, because they give physical addresses away. */
void ntmm_debugfs_init(void)
{
	directory = debugfs_create_dir(KBUILD_MODNAME, NULL);
	debugfs_create_file("allocations", 0400, directory, NULL, &allocations_fops);
	debugfs_create_file("summary", 0400, directory, NULL, &summary_fops);
	debugfs_create_file("failures", 0400, directory, NULL, &failures_fops);
	debugfs_create_file("reserves", 0400, directory, NULL, &reserves_fops);
	frameworks = debugfs_create_dir("kmdf", directory);
#ifdef CONFIG_FAULT_INJECTION_DEBUG_FS
	fault_create_debugfs_attr("fail_retype", directory, &ntmm_fail_retype);
#endif
}

struct dentry *ntmm_debugfs_folder(void)
{
	return directory;
}

/* The folder in which each KMDF driver makes a file of its own. */
struct dentry *ntmm_debugfs_for_frameworks(void)
{
	return frameworks;
}

void ntmm_debugfs_exit(void)
{
	debugfs_remove(directory);
}
