// SPDX-License-Identifier: GPL-2.0
/* Starting and stopping the core, and its periodic housekeeping. */
#include "core/alloc/alloc.h"
#include "core/arch/arch.h"
#include "core/base/base.h"
#include "core/frames/frames.h"
#include "core/mapping/mapping.h"
#include "core/ownership/ownership.h"
#include "caches.h"
#include "core.h"
#include "listing.h"

#define JANITOR_PERIOD (5 * HZ)

/* Give back what has lain unused, and make up the reserve.  This runs every JANITOR_PERIOD. */
static void janitor_fn(struct work_struct *work)
{
	ntmm_caches_drain();
	ntmm_sparse_prune(&ntmm_page_owners);
	ntmm_sparse_prune(&ntmm_slab_owners);
	ntmm_arena_age();
	ntmm_reserve_refill_soon();
	queue_delayed_work(ntmm_workqueue, to_delayed_work(work), JANITOR_PERIOD);
}

/* The janitor is deferrable, so that it never wakes an idle machine. */
static DECLARE_DEFERRABLE_WORK(janitor, janitor_fn);

/* Start the core, before anything of nt/.  Context: may sleep. */
int ntmm_core_init(void)
{
	int err;

	ntmm_sparse_create(&ntmm_page_owners);
	ntmm_sparse_create(&ntmm_slab_owners);
	err = ntmm_topology_update();
	if (err)
		return err;
	err = ntmm_sparse_init();
	if (err)
		goto err_topology;
	err = ntmm_defer_init();
	if (err)
		goto err_sparse;
	err = ntmm_vm_init();
	if (err)
		goto err_defer;
	err = ntmm_arena_init();
	if (err)
		goto err_vm;
	err = ntmm_caches_init();
	if (err)
		goto err_arena;
	err = ntmm_listing_init();
	if (err)
		goto err_caches;
	err = ntmm_hotplug_init();
	if (err)
		goto err_listing;

	ntmm_accounts_init();
	ntmm_reserve_init();
	ntmm_debugfs_init();
	queue_delayed_work(ntmm_workqueue, &janitor, JANITOR_PERIOD);
	return 0;

err_listing:
	ntmm_listing_exit();
err_caches:
	ntmm_caches_exit();
err_arena:
	ntmm_arena_exit();
err_vm:
	ntmm_vm_exit();
err_defer:
	ntmm_defer_exit();
err_sparse:
	ntmm_sparse_exit();
err_topology:
	ntmm_topology_exit();
	return err;
}

/* Stop the core, after all of nt/ has stopped.  Context: may sleep. */
void ntmm_core_exit(void)
{
	ntmm_debugfs_exit();
	ntmm_listing_exit();
	ntmm_hotplug_exit();
	cancel_delayed_work_sync(&janitor);
	ntmm_reserve_exit();
	ntmm_resources_abandon();
	/* Deferred frees may still feed the arena, and retyping needs the window. */
	ntmm_flush_deferred();
	ntmm_caches_exit();
	ntmm_arena_exit();
	ntmm_free_exit();
	ntmm_vm_exit();
	ntmm_defer_exit();
	ntmm_accounts_exit();
	ntmm_sparse_destroy(&ntmm_slab_owners);
	ntmm_sparse_destroy(&ntmm_page_owners);
	ntmm_sparse_exit();
	ntmm_caller_exit();
	ntmm_topology_exit();
}
