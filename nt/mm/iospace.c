// SPDX-License-Identifier: GPL-2.0
/* Mapping and describing memory by its physical address. */
#include <linux/security.h>

#include "core/alloc/alloc.h"
#include "core/arch/arch.h"
#include "core/frames/frames.h"
#include "core/mapping/mapping.h"
#include "core/ownership/ownership.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/pool/pool.h"
#include "header.h"
#include "iospace.h"
#include "map.h"

#define PROTECTIONS (NTMM_PAGE_READONLY | PAGE_READWRITE | PAGE_EXECUTE | PAGE_EXECUTE_READ | \
		     PAGE_EXECUTE_READWRITE | PAGE_NOCACHE | PAGE_WRITECOMBINE)

/*
 * Whether a driver may map the frames of @view by their physical address; false comes after a
 * report.  Any RAM is allowed, as on Windows, except in strict mode and under kernel lockdown,
 * where a driver must not become a way around the ban on /dev/mem.  The RAM must then have been
 * allocated or locked through this module.  Sleeps only if @call may.
 */
bool ntmm_ram_may_be_mapped(const struct ntmm_call *call, const struct ntmm_view *view)
{
	struct ntmm_range range = { view->first, view->first + view->count };

	if (ntmm_range_is_device(range) ||
	    (!ntmm_strict() && !security_locked_down(LOCKDOWN_DEV_MEM)))
		return true;
	for (unsigned long pfn = range.start; pfn < range.end; pfn++) {
		if (!ntmm_owner_read(pfn).caller && ntmm_frame_is_ram(pfn) &&
		    !ntmm_frame_has_pool(pfn) && !ntmm_frame_is_pinned(pfn)) {
			ntmm_misuse(call, BUGCHECK_MAP_IO_UNLOCKED,
				    "page %lu is RAM that is not allocated or locked",
				    pfn - range.start);
			return false;
		}
		ntmm_yield(call->may_sleep);
	}
	return true;
}

static void *map_physical(const struct ntmm_call *call, u64 address, size_t bytes,
			  struct ntmm_view *view)
{
	struct ntmm_label label = { .kind = NTMM_IO_MAPPING, .bytes = bytes };
	struct ntmm_mapping *mapping;
	u64 last = address + bytes - 1;

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL_MAP_IO) ||
	    !ntmm_size_ok(call, "NumberOfBytes", bytes))
		return NULL;
	if (last < address ||
	    !(ntmm_arch_can_address(PHYS_PFN(last)) || ntmm_frame_is_ram(PHYS_PFN(last)))) {
		ntmm_invalid(call, "PhysicalAddress %#llx and %zu bytes are beyond the processor",
			     address, bytes);
		return NULL;
	}
	view->first = PHYS_PFN(address);
	view->count = ntmm_pages_spanned(address, bytes);
	view->may_sleep = call->may_sleep;
	if (!ntmm_ram_may_be_mapped(call, view))
		return NULL;

	mapping = ERR_PTR(ntmm_admit(call, 0, view->access, &label)) ?:
		  ntmm_map_physical(view, &label);
	if (IS_ERR(mapping)) {
		ntmm_map_failed(call, PTR_ERR(mapping), bytes);
		return NULL;
	}
	mapping->offset = offset_in_page(address);
	trace_ntmm_map(call->routine, call->ip, ntmm_mapping_address(mapping), bytes);
	return ntmm_mapping_address(mapping);
}

PVOID MmMapIoSpace(PHYSICAL_ADDRESS Address, SIZE_T NumberOfBytes, MEMORY_CACHING_TYPE CacheType)
{
	struct ntmm_view view = { .access = NTMM_RW };
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_parse_cache(&call, CacheType, &view.cache))
		return NULL;
	return map_physical(&call, Address.QuadPart, NumberOfBytes, &view);
}

PVOID MmMapIoSpaceEx(PHYSICAL_ADDRESS Address, SIZE_T NumberOfBytes, ULONG Protect)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_view view = {};

	if (!ntmm_parse_protect(&call, Protect, PROTECTIONS, &view.access, &view.cache))
		return NULL;
	return map_physical(&call, Address.QuadPart, NumberOfBytes, &view);
}

void MmUnmapIoSpace(PVOID BaseAddress, SIZE_T NumberOfBytes)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_mapping *mapping;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL_UNMAP_IO))
		return;
	mapping = ntmm_mapping_check_out(BaseAddress);
	if (!mapping || mapping->resource.label.kind != NTMM_IO_MAPPING ||
	    (unsigned long)BaseAddress - mapping->resource.key >= PAGE_SIZE) {
		ntmm_misuse(&call, BUGCHECK_UNMAP_IO_ADDRESS, "%p was not mapped by MmMapIoSpace",
			    BaseAddress);
	} else if (ntmm_pages_spanned((unsigned long)BaseAddress, NumberOfBytes) !=
		   ntmm_pages_in(mapping->resource.span)) {
		ntmm_misuse(&call, BUGCHECK_UNMAP_SIZE,
			    "NumberOfBytes is %llu, but the mapping has %zu",
			    NumberOfBytes, mapping->resource.label.bytes);
	} else {
		trace_ntmm_unmap(call.routine, call.ip, BaseAddress, NumberOfBytes);
		ntmm_unmap(mapping, call.may_sleep);
		return;
	}
	if (mapping)
		ntmm_resource_check_in(&mapping->resource);
}

static struct ntmm_range range_of_entry(const MM_PHYSICAL_ADDRESS_LIST *entry)
{
	unsigned long start = PHYS_PFN((u64)entry->PhysicalAddress.QuadPart);

	return (struct ntmm_range){ start, start + PHYS_PFN(entry->NumberOfBytes) };
}

/* Returns how many pages @list names, or 0 after a report if they are not all device memory. */
static unsigned long count_io_pages(const struct ntmm_call *call,
				    const MM_PHYSICAL_ADDRESS_LIST *list, size_t count)
{
	unsigned long pages = 0;

	if (!list || !count)
		ntmm_invalid(call, "PhysicalAddressList is empty");
	for (size_t i = 0; list && i < count; i++) {
		struct ntmm_range range = range_of_entry(&list[i]);
		const char *flaw = NULL;

		pages += ntmm_range_pages(range);
		if (!list[i].NumberOfBytes ||
		    !PAGE_ALIGNED(list[i].PhysicalAddress.QuadPart | list[i].NumberOfBytes))
			flaw = "is not whole pages";
		else if (pages > NTMM_MDL_MAX_PAGES)
			flaw = "takes the total to 4 GiB";
		else if (!ntmm_range_is_device(range))
			flaw = "includes RAM";
		if (flaw) {
			ntmm_invalid(call, "entry %zu of PhysicalAddressList %s", i, flaw);
			return 0;
		}
	}
	return pages;
}

NTSTATUS MmAllocateMdlForIoSpace(PMM_PHYSICAL_ADDRESS_LIST List, SIZE_T Count, PMDL *NewMdl)
{
	struct ntmm_call call = NTMM_CALL();
	unsigned long pages, *pfn;

	if (!NewMdl) {
		ntmm_invalid(&call, "NewMdl is NULL");
		return STATUS_INVALID_PARAMETER_3;
	}
	*NewMdl = NULL;
	pages = count_io_pages(&call, List, Count);
	if (!pages)
		return STATUS_INVALID_PARAMETER_1;
	*NewMdl = ntmm_mdl_create(&call, NULL, PFN_PHYS(pages), false);
	if (!*NewMdl)
		return STATUS_INSUFFICIENT_RESOURCES;

	(*NewMdl)->MdlFlags = MDL_IO_SPACE | MDL_PAGES_LOCKED;
	pfn = ntmm_mdl_pfns(*NewMdl);
	for (size_t i = 0; i < Count; i++)
		for (struct ntmm_range range = range_of_entry(&List[i]); range.start < range.end;)
			*pfn++ = range.start++;
	return STATUS_SUCCESS;
}
