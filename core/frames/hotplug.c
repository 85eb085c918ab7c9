// SPDX-License-Identifier: GPL-2.0
/* Giving up idle frames whose memory goes offline, and keeping the topology up to date. */
#include <linux/memory.h>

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

/* Start following memory hot-plug.  Context: may sleep. */
int ntmm_hotplug_init(void)
{
	int err = register_memory_notifier(&memory_notifier);

	/* Memory may have come or gone since the module first looked. */
	if (!err)
		ntmm_topology_update();
	return err;
}

/* Stop following memory hot-plug.  Context: may sleep. */
void ntmm_hotplug_exit(void)
{
	unregister_memory_notifier(&memory_notifier);
}
