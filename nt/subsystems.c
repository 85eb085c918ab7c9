// SPDX-License-Identifier: GPL-2.0
/* The table of the module's parts, and what each does when a driver or the module itself goes. */
#include "core/base/base.h"
#include "core/core.h"
#include "nt/base/base.h"
#include "nt/cm/cm.h"
#include "nt/dma/dma.h"
#include "nt/ex/ex.h"
#include "nt/file/file.h"
#include "nt/io/io.h"
#include "nt/ke/ke.h"
#include "nt/ob/ob.h"
#include "nt/pnp/pnp.h"
#include "nt/ps/ps.h"
#include "subsystems.h"

#define MOST_LATE_PASSES 10
#define LONG_WAIT HZ

/* Any member may be NULL.  All are called by a task that holds no lock. */
struct subsystem {
	int (*start)(void);
	void (*stop)(void);
	/*
	 * Wait for the tasks that run @module's code through this subsystem.  Returns whether there
	 * were any, since they may have started more.
	 */
	bool (*await)(const struct module *module);
	/*
	 * See that no more of @module's code runs through this subsystem, by waiting or by
	 * cancelling, and return whether there was any.  This is called only while no task is being
	 * waited for, because a task may depend on what is cancelled.
	 */
	bool (*quiesce)(const struct module *module);
	/* Report and release what the quiet @module has left behind.  NULL means every module. */
	void (*forget)(const struct module *module);
};

/* A job that starts more of a module's code is noticed by the way that it opens. */
static bool flush_jobs(const struct module *module)
{
	ntmm_flush_deferred();
	return false;
}

/* The subsystems start in this order.  They are quiesced, cleaned up and stopped in reverse. */
static const struct subsystem subsystems[] = {
	{ .start = ntmm_core_init, .stop = ntmm_core_exit, .quiesce = flush_jobs },
	{ .start = ntmm_stripes_init },
	{ .start = ntmm_segments_init, .stop = ntmm_segments_exit },
	{ .forget = ntmm_objects_recall },
	{ .forget = ntmm_handles_close },
	{ .start = ntmm_nodes_init, .stop = ntmm_nodes_exit },
	{ .start = ntmm_dpc_init, .stop = ntmm_dpc_exit, .quiesce = ntmm_dpcs_await },
	{ .quiesce = ntmm_dma_requests_forget },
	{ .start = ntmm_timers_init, .stop = ntmm_timers_exit, .quiesce = ntmm_timers_forget },
	{ .start = ntmm_work_init, .stop = ntmm_work_exit, .await = ntmm_work_await },
	{ .start = ntmm_watch_init, .stop = ntmm_watch_exit },
	{ .await = ntmm_threads_await },
	{ .quiesce = ntmm_notify_forget },
	{ .start = ntmm_waiters_init },
	{ .start = ntmm_conditions_init, .stop = ntmm_conditions_exit },
	{ .stop = ntmm_linux_devices_exit },
	{ .stop = ntmm_requests_exit, .forget = ntmm_requests_forget },
	{ .start = ntmm_apcs_init, .stop = ntmm_apcs_exit },
	{ .start = ntmm_registry_init, .stop = ntmm_registry_exit, .forget = ntmm_keys_forget },
	{ .forget = ntmm_links_delete },
	{ .start = ntmm_callbacks_init, .stop = ntmm_callbacks_exit,
	  .quiesce = ntmm_callbacks_forget },
	{ .start = ntmm_linux_files_init, .stop = ntmm_linux_files_exit },
	{ .quiesce = ntmm_connections_forget },
	{ .start = ntmm_bug_checks_init, .stop = ntmm_bug_checks_exit,
	  .forget = ntmm_bug_checks_forget },
	{ .start = ntmm_pnp_init, .stop = ntmm_pnp_exit, .quiesce = ntmm_listeners_forget },
	{ .start = ntmm_shutdown_init, .stop = ntmm_shutdown_exit },
	{ .await = ntmm_ways_await },
};

/*
 * Go once over the ways into a departing module, and return whether any of its
 * code was found.  *@waited_long is kept from one pass to the next.
 */
static bool pass(struct ntmm_departure *departure, bool *waited_long)
{
	unsigned long start = jiffies;
	bool found = false;

	for (size_t i = ARRAY_SIZE(subsystems); i--;)
		if (subsystems[i].await)
			found |= subsystems[i].await(departure->module);
	*waited_long |= time_after(jiffies, start + LONG_WAIT);
	if (found)
		return true;
	/*
	 * A slow task must not use up the time that timers and DPCs have to
	 * finish.  The deadline moves only once the tasks are gone, so that an
	 * endless chain of them still becomes overdue and is logged.  No other
	 * CPU reads the deadline until the pass has settled.
	 */
	if (*waited_long)
		departure->deadline = jiffies + NTMM_DEPARTURE_PATIENCE;
	*waited_long = false;
	for (size_t i = ARRAY_SIZE(subsystems); i--;) {
		if (!subsystems[i].quiesce)
			continue;
		if (!ntmm_departure_settle(departure))
			return true;
		found |= subsystems[i].quiesce(departure->module);
	}
	return found;
}

/*
 * Wait until no code of @module runs through any subsystem, or is going to.  Code can move from a
 * subsystem that a pass has yet to search to one that it has searched, so the last pass is one that
 * finds nothing and during which no way opens.
 *
 * A worker may be releasing a file or a device of a module that @has_devices.  Other modules do not
 * wait for the workers, which can be held up by any driver.
 *
 * Context: may sleep.  The caller holds no lock.
 */
void ntmm_subsystems_quiesce(const struct module *module, bool has_devices)
{
	struct ntmm_departure departure;
	unsigned int late_passes = 0;
	bool waited_long = false;

	ntmm_departure_begin(&departure, module);
	for (;;) {
		bool found = pass(&departure, &waited_long);

		if (has_devices && !found)
			flush_workqueue(ntmm_workqueue);
		if (!ntmm_departure_repeats(&departure, found))
			return;
		/* The passes that follow one long wait need no explaining. */
		if (time_after(jiffies, departure.deadline) && ++late_passes == MOST_LATE_PASSES)
			ntmm_departure_explain(module, "routines that keep starting others");
		cond_resched();
	}
}

static void forget(const struct module *module)
{
	for (size_t i = ARRAY_SIZE(subsystems); i--;)
		if (subsystems[i].forget)
			subsystems[i].forget(module);
}

/*
 * Clean up after a module that unloads.  A Linux driver that has Windows code inside it does not
 * come through nt/loader.c, so every module is watched.
 */
static int module_changed(struct notifier_block *notifier, unsigned long state, void *module)
{
	if (state != MODULE_STATE_GOING)
		return NOTIFY_DONE;
	ntmm_subsystems_quiesce(module, false);
	forget(module);
	return NOTIFY_OK;
}

/*
 * The priority puts this notifier before the core's report of leaked memory, because forget() frees
 * some of that memory.
 */
static struct notifier_block module_notifier = { .notifier_call = module_changed, .priority = 1 };

/* Stop the first @count subsystems, in reverse order. */
static void stop_first(size_t count)
{
	while (count--)
		if (subsystems[count].stop)
			subsystems[count].stop();
}

/* Start every subsystem.  After an error none is left running.  Context: may sleep. */
int ntmm_subsystems_start(void)
{
	int err;

	for (size_t i = 0; i < ARRAY_SIZE(subsystems); i++) {
		err = subsystems[i].start ? subsystems[i].start() : 0;
		if (err) {
			stop_first(i);
			return err;
		}
	}
	err = register_module_notifier(&module_notifier);
	if (err)
		stop_first(ARRAY_SIZE(subsystems));
	return err;
}

/* Release what drivers have left, and stop every subsystem.  Context: may sleep. */
void ntmm_subsystems_stop(void)
{
	unregister_module_notifier(&module_notifier);
	/* What drivers have left is released first, while all that it refers to still works. */
	forget(NULL);
	flush_workqueue(ntmm_workqueue);
	stop_first(ARRAY_SIZE(subsystems));
}
