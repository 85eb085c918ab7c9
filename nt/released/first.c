// SPDX-License-Identifier: GPL-2.0
/*
 * The routines for drivers that were built with the first release's types.  A symbol's version
 * covers its types, so the routines whose types have changed since are exported here, where
 * NTMM_AS_RELEASED makes the headers as they were.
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

/* A driver of the first release, whose DRIVER_OBJECT is smaller than today's. */
struct driver {
	DRIVER_OBJECT object;
	struct ntmm_driver_names names;
};

/*
 * Make a driver's object and run its DriverEntry, @entry.  Returns the object for
 * ntmm_driver_stop(), or an ERR_PTR() if memory is short or @entry fails.
 * Context: a task that may sleep.
 */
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

/* Run a driver's DriverUnload, and free its object.  Context: a task that may sleep. */
void ntmm_driver_stop(PDRIVER_OBJECT driver)
{
	if (driver->DriverUnload)
		driver->DriverUnload(driver);
	/* A DPC that has signalled the driver's last event may not have returned yet. */
	KeFlushQueuedDpcs();
	kfree(container_of(driver, struct driver, object));
}
EXPORT_SYMBOL_GPL(ntmm_driver_stop);
