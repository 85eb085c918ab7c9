// SPDX-License-Identifier: GPL-2.0
/*
 * What serves the drivers that have the released types.  A symbol's version covers its types, so
 * the routines whose types have grown since are exported here, where the headers are as they were.
 */
#define NTMM_AS_RELEASED
#include "core/base/base.h"
#include "nt/ex/list.h"
#include "nt/io/names.h"

EXPORT_SYMBOL_GPL(IoAllocateMdl);
EXPORT_SYMBOL_GPL(IoGetDmaAdapter);
EXPORT_SYMBOL_GPL(KeWaitForSingleObject);

PSLIST_ENTRY ExpInterlockedPushEntrySList(PSLIST_HEADER Head, PSLIST_ENTRY Entry)
{
	return ntmm_change_slist(&Head->First, &Head->State, NTMM_PUSH, Entry);
}
EXPORT_SYMBOL_GPL(ExpInterlockedPushEntrySList);

PSLIST_ENTRY ExpInterlockedPopEntrySList(PSLIST_HEADER Head)
{
	return ntmm_change_slist(&Head->First, &Head->State, NTMM_POP, NULL);
}
EXPORT_SYMBOL_GPL(ExpInterlockedPopEntrySList);

PSLIST_ENTRY ExpInterlockedFlushSList(PSLIST_HEADER Head)
{
	return ntmm_change_slist(&Head->First, &Head->State, NTMM_FLUSH, NULL);
}
EXPORT_SYMBOL_GPL(ExpInterlockedFlushSList);

struct driver {
	DRIVER_OBJECT object;
	struct ntmm_driver_names names;
};

/* Returns the driver's object, or an ERR_PTR() if @entry fails. */
PDRIVER_OBJECT ntmm_driver_start(const char *name, PDRIVER_INITIALIZE entry)
{
	struct driver *driver = kzalloc(sizeof(*driver), GFP_KERNEL);
	int err;

	if (!driver)
		return ERR_PTR(-ENOMEM);
	ntmm_driver_names_init(&driver->names, name);
	driver->object = (DRIVER_OBJECT){ driver->names.object, entry };
	err = ntmm_driver_result(name, entry(&driver->object, &driver->names.key));
	if (!err)
		return &driver->object;
	KeFlushQueuedDpcs();
	kfree(driver);
	return ERR_PTR(err);
}
EXPORT_SYMBOL_GPL(ntmm_driver_start);

void ntmm_driver_stop(PDRIVER_OBJECT driver)
{
	if (driver->DriverUnload)
		driver->DriverUnload(driver);
	/* A DPC that has signalled its last event may not have returned yet. */
	KeFlushQueuedDpcs();
	kfree(container_of(driver, struct driver, object));
}
EXPORT_SYMBOL_GPL(ntmm_driver_stop);
