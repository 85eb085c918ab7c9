// SPDX-License-Identifier: GPL-2.0
/* Starting and stopping the subsystems, and seeing that nothing of a module's outlives it. */
#include "nt/cm/cm.h"
#include "nt/ex/callback.h"
#include "nt/ex/event.h"
#include "nt/ex/work.h"
#include "nt/ke/dispatcher.h"
#include "nt/file/request.h"

/* With NULL, for all modules. */
static void clear_up_after(const struct module *module)
{
	ntmm_callbacks_forget(module);
	ntmm_links_delete(module);
	ntmm_keys_forget(module);
	ntmm_irps_forget(module);
	ntmm_handles_close(module);
	ntmm_objects_recall(module);
}

/* A module with a Linux front has no DriverUnload, and may have all of these too. */
static int module_changed(struct notifier_block *notifier, unsigned long state, void *module)
{
	if (state != MODULE_STATE_GOING)
		return NOTIFY_DONE;
	ntmm_module_quiesce(module);
	clear_up_after(module);
	return NOTIFY_OK;
}

/* Ahead of the report of leaked memory. */
static struct notifier_block module_notifier = { .notifier_call = module_changed, .priority = 1 };

static int start_timers(void)
{
	ntmm_timers_init();
	return 0;
}

static int watch_modules(void)
{
	return register_module_notifier(&module_notifier);
}

static void stop_watching_modules(void)
{
	unregister_module_notifier(&module_notifier);
}

/* What drivers have left goes while the objects that it refers to still work. */
static void clear_up(void)
{
	clear_up_after(NULL);
	ntmm_devices_exit();
	flush_workqueue(ntmm_workqueue);
}

/* Started from the top, and stopped from the bottom. */
static const struct {
	int (*start)(void);
	void (*stop)(void);
} parts[] = {
	{ ntmm_nodes_init, ntmm_nodes_exit },
	{ ntmm_registry_init, ntmm_registry_exit },
	{ ntmm_conditions_init, ntmm_conditions_exit },
	{ ntmm_callbacks_init, ntmm_callbacks_exit },
	{ NULL, clear_up },
	{ start_timers, ntmm_timers_exit },
	{ ntmm_work_init, ntmm_work_exit },
	{ ntmm_linux_files_init, ntmm_linux_files_exit },
	{ ntmm_shutdown_init, ntmm_shutdown_exit },
	{ watch_modules, stop_watching_modules },
};

static void stop_parts(size_t started)
{
	while (started--)
		parts[started].stop();
}

int ntmm_io_init(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		int err = parts[i].start ? parts[i].start() : 0;

		if (err) {
			stop_parts(i);
			return err;
		}
	}
	return 0;
}

void ntmm_io_exit(void)
{
	stop_parts(ARRAY_SIZE(parts));
}
