// SPDX-License-Identifier: GPL-2.0
/* A driver that unloads while it waits for the channel of dma.ko's adapter, and for a list. */
#include <linux/module.h>

#include <ntmm_compat.h>

#include "glue.h"

static u8 data[16];

static IO_ALLOCATION_ACTION got_channel(PDEVICE_OBJECT device, PIRP irp, PVOID base, PVOID context)
{
	return DeallocateObject;
}

static void got_list(PDEVICE_OBJECT device, PIRP irp, PSCATTER_GATHER_LIST list, PVOID context)
{
}

static int __init start(void)
{
	PMDL mdl = IoAllocateMdl(data, sizeof(data), FALSE, FALSE, NULL);
	PDMA_ADAPTER adapter = dma_test_adapter();
	PDMA_OPERATIONS call = adapter->DmaOperations;
	NTSTATUS status;

	MmBuildMdlForNonPagedPool(mdl);
	status = call->AllocateAdapterChannel(adapter, NULL, 1, got_channel, NULL) ?:
		 call->GetScatterGatherList(adapter, NULL, mdl, data, sizeof(data), got_list, NULL,
					    TRUE);
	IoFreeMdl(mdl);
	return status ? -EIO : 0;
}
module_init(start);

static void __exit stop(void)
{
}
module_exit(stop);

MODULE_DESCRIPTION("A driver for ntmm_compat's tests");
MODULE_LICENSE("GPL");
