// SPDX-License-Identifier: GPL-2.0
/*
 * The exports that were released with their types in their versions.
 *
 * A symbol's version is a checksum of every type that it reaches, as far as they are visible where
 * it is exported.  Built drivers load only while it stays the same.  So this file sees those
 * types as they were, the module's private ones and Linux's included, and none of today's.
 * Nothing here is used at run time.  tests/packaging/release compares the versions.
 */
#include <linux/eventfd.h>
#include <linux/hashtable.h>
#include <linux/iommu.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/page_table_check.h>
#include <linux/sched/task_stack.h>
#include <linux/seq_file.h>
#include <linux/slab.h>
#include <linux/tracepoint.h>

#include "types.h"
#include "private.h"
#include "guard.h"
#include "routines.h"
#include "routine_lists.h"

#define EXPORT(name) EXPORT_SYMBOL_GPL(name);

NTMM_RELEASED_EXPORTS(EXPORT)

PDEVICE_OBJECT ntmm_device_object(struct device *dev);
EXPORT_SYMBOL_GPL(ntmm_device_object);
struct device *ntmm_linux_device(PDEVICE_OBJECT object);
EXPORT_SYMBOL_GPL(ntmm_linux_device);
u64 ntmm_guard_begin(struct ntmm_guard *guard, ntmm_selector_t *select, void *locals);
EXPORT_SYMBOL_GPL(ntmm_guard_begin);
void ntmm_guard_end(struct ntmm_guard *guard);
EXPORT_SYMBOL_GPL(ntmm_guard_end);

/* The last two were exported where more of Linux's structures were complete. */
#include <linux/sched/signal.h>

PDRIVER_OBJECT ntmm_driver_load(struct module *module, const char *name, PDRIVER_INITIALIZE entry,
				char *const *settings, unsigned int count);
EXPORT_SYMBOL_GPL(ntmm_driver_load);
void ntmm_driver_unload(PDRIVER_OBJECT driver);
EXPORT_SYMBOL_GPL(ntmm_driver_unload);
