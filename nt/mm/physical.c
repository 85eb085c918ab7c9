// SPDX-License-Identifier: GPL-2.0
/* Translating and listing physical addresses, and adding memory to Linux. */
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

static NTSTATUS refuse_memory(const struct ntmm_call *call, struct ntmm_range range, int err)
{
	const char *reason = "Linux cannot put it online";

	if (err == -EADDRINUSE)
		reason = "it overlaps RAM, or its memory blocks overlap something that is in use";
	else if (err == -ERANGE)
		reason = "Linux cannot address it";
	else if (err == -EOPNOTSUPP)
		reason = "the kernel lacks CONFIG_MEMORY_HOTREMOVE";
	else if (err == -EBUSY)
		reason = "it needs a new memory block, and another driver has the online callback";
	else if (err == -ENOMEM)
		reason = "there is no memory for its struct pages";
	ntmm_invalid(call, "%#llx-%#llx is not added: %s", (u64)PFN_PHYS(range.start),
		     (u64)PFN_PHYS(range.end) - 1, reason);
	if (err == -ERANGE)
		return STATUS_INVALID_PARAMETER_1;
	return err == -EBUSY ? STATUS_DEVICE_BUSY : ntmm_status_of(err);
}

NTSTATUS MmAddPhysicalMemory(PPHYSICAL_ADDRESS StartAddress, PLARGE_INTEGER NumberOfBytes)
{
	struct ntmm_call call = NTMM_CALL();
	NTSTATUS status = STATUS_SUCCESS;
	struct ntmm_plug plug = {};
	unsigned long first;
	int err;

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
	first = PHYS_PFN((u64)StartAddress->QuadPart);
	plug.range = (struct ntmm_range){ first, first + PHYS_PFN(NumberOfBytes->QuadPart) };
	err = ntmm_plug(&plug);
	if (err)
		status = refuse_memory(&call, plug.range, err);
	if (plug.range.start == first)
		return status;
	/* As on Windows, a call that has added anything succeeds, and says how much. */
	NumberOfBytes->QuadPart = PFN_PHYS(plug.range.start - first);
	trace_ntmm_free(call.routine, call.ip, NULL, NumberOfBytes->QuadPart);
	if (plug.in_use)
		ntmm_freed_in_use(&call);
	return STATUS_SUCCESS;
}
