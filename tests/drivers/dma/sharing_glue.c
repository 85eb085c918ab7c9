// SPDX-License-Identifier: GPL-2.0
/*
 * Pages that a buffer for reading shares with other buffers.  The device tells which it can write
 * to, and Linux's tracepoint whether one leaves the domain.
 */
#include <linux/ctype.h>
#include <linux/file.h>
#include <linux/io.h>
#include <linux/mman.h>
#include <linux/slab.h>
#include <trace/events/iommu.h>

#include <ntmm_compat.h>

#include "glue.h"

#define BYTES	16
#define MARK	0x6d

static const u8 constant[BYTES] __aligned(BYTES) = { 1 };
static unsigned int unmaps;

static void count_unmap(void *pfn, unsigned long iova, size_t size, size_t unmapped)
{
	unmaps += PFN_PHYS(*(PFN_NUMBER *)pfn) - iova < size;
}

static PMDL lock(const void *address, ULONG bytes, LOCK_OPERATION operation)
{
	PMDL mdl = IoAllocateMdl((void *)address, bytes, FALSE, FALSE, NULL);

	MmProbeAndLockPages(mdl, KernelMode, operation);
	return mdl;
}

static void unlock(PMDL mdl)
{
	MmUnlockPages(mdl);
	IoFreeMdl(mdl);
}

static void load_mark(void)
{
	void *mark = ExAllocatePool2(POOL_FLAG_NON_PAGED, BYTES, 0x616d44);

	memset(mark, MARK, BYTES);
	Move(MmGetPhysicalAddress(mark).QuadPart, 0, BYTES, TRUE);
	ExFreePool(mark);
}

static bool device_can_write(PMDL mdl, unsigned int page)
{
	u64 address = PFN_PHYS(MmGetMdlPfnArray(mdl)[page]) + (page ? 0 : mdl->ByteOffset);

	Move(address, 0, BYTES, FALSE);
	return !memchr_inv(phys_to_virt(address), MARK, BYTES);
}

static void expect_no_gap(const char *name, u8 *address)
{
	PMDL reading = lock(address, BYTES, IoReadAccess), writing;
	int err = register_trace_unmap(count_unmap, MmGetMdlPfnArray(reading));

	unmaps = 0;
	writing = lock(address + BYTES, BYTES, IoWriteAccess);
	unregister_trace_unmap(count_unmap, MmGetMdlPfnArray(reading));
	tracepoint_synchronize_unregister();
	Verdict(!err && !unmaps && device_can_write(writing, 0), name,
		" stays in the domain when its other part is locked for writing");
	unlock(writing);
	unlock(reading);
}

static void expect_read_only(const char *name, const void *address)
{
	PMDL mdl = lock(address, BYTES, IoReadAccess);

	Verdict(!device_can_write(mdl, 0), name, " cannot be written");
	unlock(mdl);
}

static void test_ends(u8 *pages)
{
	PMDL mdl = lock(pages + BYTES, 2 * PAGE_SIZE, IoReadAccess), writing;

	Verdict(device_can_write(mdl, 0) && !device_can_write(mdl, 1) && device_can_write(mdl, 2),
		"of a lock for reading", " only the shared ends can be written");
	writing = lock(pages + PAGE_SIZE, BYTES, IoWriteAccess);
	Verdict(device_can_write(mdl, 1), "a whole page", " becomes writable with a second lock");
	unlock(writing);
	unlock(mdl);
}

static void keep_list(PDEVICE_OBJECT device, PIRP irp, PSCATTER_GATHER_LIST list, PVOID slot)
{
	*(PSCATTER_GATHER_LIST *)slot = list;
}

/* The MDL is not locked, so it is the transfer that puts these pages in the domain. */
static void test_transfer(struct device *dev, const char *name, const void *start, ULONG bytes,
			  bool first_is_writable)
{
	DEVICE_DESCRIPTION description = {
		DEVICE_DESCRIPTION_VERSION3, TRUE, TRUE, .MaximumLength = bytes,
		.DmaAddressWidth = 64,
	};
	PMDL mdl = IoAllocateMdl((void *)start, bytes, FALSE, FALSE, NULL);
	PSCATTER_GATHER_LIST list;
	PDMA_ADAPTER adapter;
	ULONG registers;

	adapter = IoGetDmaAdapter(ntmm_device_object(dev), &description, &registers);
	MmBuildMdlForNonPagedPool(mdl);
	adapter->DmaOperations->GetScatterGatherList(adapter, NULL, mdl, (void *)start, bytes,
						     keep_list, &list, TRUE);
	Verdict(device_can_write(mdl, 0) == first_is_writable &&
		(bytes < PAGE_SIZE || !device_can_write(mdl, 1)),
		"a transfer to the device ", name);
	adapter->DmaOperations->PutScatterGatherList(adapter, list, TRUE);
	adapter->DmaOperations->PutDmaAdapter(adapter);
	IoFreeMdl(mdl);
}

static u8 *map_in_process(unsigned long protection, unsigned long flags)
{
	return (u8 *)vm_mmap(NULL, 0, PAGE_SIZE, protection, flags | MAP_ANONYMOUS, 0);
}

/* The process is insmod, whose mappings go when it ends. */
static void test_process(void)
{
	struct file *file = filp_open("/dma.ko", O_RDONLY, 0);
	unsigned long both = PROT_READ | PROT_WRITE;
	PMDL mdl;

	expect_no_gap("a process's own page", map_in_process(both, MAP_PRIVATE | MAP_POPULATE));
	expect_no_gap("a page of shared memory", map_in_process(both, MAP_SHARED));
	expect_read_only("a page of a file that is mapped for reading",
			 (void *)vm_mmap(file, 0, PAGE_SIZE, PROT_READ, MAP_SHARED, 0));
	fput(file);

	/* Depending on its version, Linux pins the zero page here, or a private copy of it. */
	mdl = lock(map_in_process(PROT_READ, MAP_PRIVATE), BYTES, IoReadAccess);
	device_can_write(mdl, 0);
	Verdict(!memchr_inv(page_address(ZERO_PAGE(0)), 0, BYTES), "an untouched page",
		" does not open the zero page");
	unlock(mdl);
}

void test_shared_pages(struct device *dev)
{
	u8 *pages = alloc_pages_exact(3 * PAGE_SIZE, GFP_KERNEL | __GFP_ZERO);
	u8 *object = kzalloc(2 * BYTES, GFP_KERNEL);

	load_mark();
	expect_no_gap("a page of Linux's", pages + PAGE_SIZE / 2);
	expect_no_gap("a slab's page", object);
	expect_read_only("the zero page", page_address(ZERO_PAGE(0)));
	expect_read_only("the kernel's constant data", _ctype);
	test_ends(pages);
	memset(pages, 0, 3 * PAGE_SIZE);
	test_transfer(dev, "opens only its shared page", pages + BYTES, 2 * PAGE_SIZE - BYTES,
		      true);
	test_transfer(dev, "opens no constant data", constant, BYTES, false);
	test_process();
	kfree(object);
	free_pages_exact(pages, 3 * PAGE_SIZE);
}
