// SPDX-License-Identifier: GPL-2.0
/* The table of the module's parts, and what each does when a driver or the module itself goes. */
#include "core/base/base.h"
#include "core/core.h"
#include "nt/cm/cm.h"
#include "nt/ex/ex.h"
#include "nt/file/file.h"
#include "nt/io/io.h"
#include "nt/ke/ke.h"
#include "nt/ob/ob.h"
#include "nt/ps/ps.h"
#include "subsystems.h"

/* Any member may be NULL.  All are called by a task that holds no lock. */
struct subsystem {
	int (*start)(void);
	void (*stop)(void);
	/*
	 * See that no more of @module's code runs through this subsystem, by waiting or by
	 * cancelling.  Returns whether there was any, since that code may have started more.
	 */
	bool (*quiesce)(const struct module *module);
	/* Report and release what the quiet @module has left behind.  NULL means every module. */
	void (*forget)(const struct module *module);
};

/* The subsystems start in this order.  They are quiesced, cleaned up and stopped in reverse. */
static const struct subsystem subsystems[] = {
	{ .start = ntmm_core_init, .stop = ntmm_core_exit },
	{ .forget = ntmm_objects_recall },
	{ .forget = ntmm_handles_close },
	{ .start = ntmm_nodes_init, .stop = ntmm_nodes_exit },
	{ .start = ntmm_dpc_init, .stop = ntmm_dpc_exit },
	{ .start = ntmm_timers_init, .stop = ntmm_timers_exit, .quiesce = ntmm_timers_forget },
	{ .start = ntmm_work_init, .stop = ntmm_work_exit, .quiesce = ntmm_work_await },
	{ .quiesce = ntmm_threads_await },
	{ .quiesce = ntmm_notify_forget },
	{ .start = ntmm_conditions_init, .stop = ntmm_conditions_exit },
	{ .stop = ntmm_linux_devices_exit },
	{ .stop = ntmm_requests_exit, .forget = ntmm_requests_forget },
	{ .start = ntmm_registry_init, .stop = ntmm_registry_exit, .forget = ntmm_keys_forget },
	{ .forget = ntmm_links_delete },
	{ .start = ntmm_callbacks_init, .stop = ntmm_callbacks_exit,
	  .forget = ntmm_callbacks_forget },
	{ .start = ntmm_linux_files_init, .stop = ntmm_linux_files_exit },
	{ .start = ntmm_shutdown_init, .stop = ntmm_shutdown_exit },
};

/*
 * Wait until no code of @module runs through any subsystem, or is going to.
 * Context: may sleep.  The caller holds no lock.
 */
void ntmm_subsystems_quiesce(const struct module *module)
{
	bool any;

	do {
		any = false;
		for (size_t i = ARRAY_SIZE(subsystems); i--;)
			if (subsystems[i].quiesce)
				any |= subsystems[i].quiesce(module);
		/* A DPC does not say whose it is, so all are waited for if any may be queued. */
		if (any)
			KeFlushQueuedDpcs();
	} while (any);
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
	ntmm_subsystems_quiesce(module);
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
