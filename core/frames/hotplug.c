// SPDX-License-Identifier: GPL-2.0
/* Giving up idle frames whose memory goes offline, and keeping the topology up to date. */
#include <linux/memory.h>
#include <linux/suspend.h>

#include "added.h"
#include "arena.h"
#include "free.h"
#include "hotplug.h"
#include "recent.h"
#include "reserve.h"

static int memory_changed(struct notifier_block *notifier, unsigned long action, void *data)
{
#ifdef CONFIG_MEMORY_HOTPLUG
	const struct memory_notify *memory = data;
	int err = ntmm_added_changes(action, memory->start_pfn);

	if (err)
		return notifier_from_errno(err);
	if (action == MEM_GOING_OFFLINE) {
		/* Linux has isolated the range by now, so we cannot get these frames again. */
		ntmm_recent_drain_all(true);
		ntmm_arena_abandon((struct ntmm_range){ memory->start_pfn,
							memory->start_pfn + memory->nr_pages });
		ntmm_free_drain();
	}
	if (action == MEM_ONLINE || action == MEM_OFFLINE)
		ntmm_topology_update();
	if (action == MEM_ONLINE || action == MEM_OFFLINE || action == MEM_CANCEL_OFFLINE)
		ntmm_reserve_refill_soon();
#endif
	return NOTIFY_OK;
}

static struct notifier_block memory_notifier = { .notifier_call = memory_changed };

/* The kernel that is to restore an image has no added memory, and so would reject the image. */
static int refuse_hibernation(struct notifier_block *notifier, unsigned long event, void *unused)
{
	struct ntmm_range block = {};

	if (event != PM_HIBERNATION_PREPARE || !ntmm_added_next_block(&block))
		return NOTIFY_DONE;
	pr_err("Linux cannot hibernate while it has memory from MmAddPhysicalMemory\n");
	return notifier_from_errno(-EBUSY);
}

/* It comes before the notifiers that tell drivers of a hibernation. */
static struct notifier_block sleep_notifier = {
	.notifier_call = refuse_hibernation,
	.priority = 1,
};

/* Start following memory hot-plug.  Context: may sleep. */
int ntmm_hotplug_init(void)
{
	int err = register_memory_notifier(&memory_notifier);

	if (err)
		return err;
	register_pm_notifier(&sleep_notifier);
	/* Memory may have come or gone since the module first looked. */
	ntmm_topology_update();
	return 0;
}

/* Stop following memory hot-plug.  Context: may sleep. */
void ntmm_hotplug_exit(void)
{
	unregister_pm_notifier(&sleep_notifier);
	unregister_memory_notifier(&memory_notifier);
}
