// SPDX-License-Identifier: GPL-2.0
/* Translating and listing physical addresses, and giving hot-removed pages back to Linux. */
#include "core/alloc/alloc.h"
#include "core/arch/arch.h"
#include "core/frames/frames.h"
#include "core/mapping/mapping.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/pool/pool.h"

/* The pool tag 'MmPh', for the list that MmGetPhysicalMemoryRanges() returns. */
#define RANGES_TAG 0x68506d4d

PHYSICAL_ADDRESS MmGetPhysicalAddress(PVOID Address)
{
	PHYSICAL_ADDRESS physical = {};
	struct ntmm_translation found;

	if (virt_addr_valid(Address))
		physical.QuadPart = __pa(Address);
	else if (ntmm_translate_attached(Address, &found))
		physical.QuadPart = PFN_PHYS(found.pfn) + offset_in_page(Address);
	return physical;
}

PVOID MmGetVirtualForPhysical(PHYSICAL_ADDRESS Address)
{
	unsigned long pfn = PHYS_PFN((u64)Address.QuadPart);
	void *page = ntmm_frame_is_ram(pfn) ? ntmm_frame_address(pfn) :
					      ntmm_device_frame_address(pfn);

	return page ? page + offset_in_page(Address.QuadPart) : NULL;
}

BOOLEAN MmIsAddressValid(PVOID Address)
{
	struct ntmm_translation found;

	return ntmm_translate_attached(Address, &found) && found.resident;
}

/* A zeroed entry ends the list. */
static size_t list_size(const struct ntmm_range_list *ram)
{
	return (ram->count + 1) * sizeof(PHYSICAL_MEMORY_RANGE);
}

static void *list_ranges(const struct ntmm_call *call, const struct ntmm_range_list *ram)
{
	PPHYSICAL_MEMORY_RANGE list = ntmm_pool_alloc(&(struct ntmm_pool_request){
		.bytes = list_size(ram),
		.ip = call->ip,
		.tag = RANGES_TAG,
		.zero = true,
		.may_sleep = true,
	});

	for (int i = 0; i < ram->count && !IS_ERR(list); i++) {
		list[i].BaseAddress.QuadPart = PFN_PHYS(ram->ranges[i].start);
		list[i].NumberOfBytes.QuadPart = PFN_PHYS(ntmm_range_pages(ram->ranges[i]));
	}
	return list;
}

PPHYSICAL_MEMORY_RANGE MmGetPhysicalMemoryRanges(void)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_range_list ram = {};
	void *list;

	if (!ntmm_irql_ok(&call, PASSIVE_LEVEL, BUGCHECK_IRQL))
		return NULL;
	list = ERR_PTR(ntmm_failure_injected() ? -ECANCELED : ntmm_managed_ranges(&ram)) ?:
	       list_ranges(&call, &ram);
	kfree(ram.ranges);
	return ntmm_allocated(&call, list, list_size(&ram));
}

NTSTATUS MmAddPhysicalMemory(PPHYSICAL_ADDRESS StartAddress, PLARGE_INTEGER NumberOfBytes)
{
	struct ntmm_call call = NTMM_CALL();
	u64 start, bytes;
	int result;

	if (!ntmm_irql_ok(&call, PASSIVE_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	if (!StartAddress || !PAGE_ALIGNED(StartAddress->QuadPart)) {
		ntmm_invalid(&call, "StartAddress is not the start of a page");
		return STATUS_INVALID_PARAMETER_1;
	}
	if (!NumberOfBytes || NumberOfBytes->QuadPart <= 0 ||
	    !PAGE_ALIGNED(NumberOfBytes->QuadPart)) {
		ntmm_invalid(&call, "NumberOfBytes is not whole pages");
		return STATUS_INVALID_PARAMETER_2;
	}
	start = StartAddress->QuadPart;
	bytes = NumberOfBytes->QuadPart;
	result = ntmm_pages_restore((struct ntmm_range){ PHYS_PFN(start),
							 PHYS_PFN(start) + PHYS_PFN(bytes) });
	if (result < 0) {
		ntmm_invalid(&call, "the %llu bytes at StartAddress were not all hot-removed",
			     bytes);
		return STATUS_CONFLICTING_ADDRESSES;
	}
	trace_ntmm_free(call.routine, call.ip, NULL, bytes);
	if (result)
		ntmm_freed_in_use(&call);
	return STATUS_SUCCESS;
}
