// SPDX-License-Identifier: GPL-2.0
/*
 * The exports that take a struct device; nt/dma/physical.c defines them.  A symbol's version covers
 * every structure that it reaches and that is defined by the time of the export, and built drivers
 * know that version.  So these lists of headers are fixed, and no other header may come before an
 * export.
 */
#include <linux/cc_platform.h>
#include <linux/dma-map-ops.h>
#include <linux/dma-mapping.h>
#include <linux/iommu.h>
#include <linux/llist.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/shrinker.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

int ntmm_check_physical_dma(struct device *dev);
EXPORT_SYMBOL_GPL(ntmm_check_physical_dma);

#include <linux/eventfd.h>
#include <linux/hashtable.h>
#include <linux/module.h>
#include <linux/page_table_check.h>
#include <linux/sched/task_stack.h>
#include <linux/seq_file.h>
#include <linux/tracepoint.h>

int ntmm_isolate_dma_for(struct device *dev, struct module *driver);
EXPORT_SYMBOL_GPL(ntmm_isolate_dma_for);
