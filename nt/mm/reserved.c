// SPDX-License-Identifier: GPL-2.0
/* Mappings into address space that the driver has reserved beforehand. */
#include "core/mapping/mapping.h"
#include "core/ownership/ownership.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/pool/pool.h"
#include "header.h"
#include "map.h"

PVOID MmAllocateMappingAddress(SIZE_T NumberOfBytes, ULONG Tag)
{
	struct ntmm_label label = { .kind = NTMM_RESERVATION, .bytes = NumberOfBytes };
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_mapping *mapping;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_MM_APC) ||
	    !ntmm_size_ok(&call, "NumberOfBytes", NumberOfBytes))
		return NULL;
	if (!Tag) {
		ntmm_invalid(&call, "PoolTag is 0");
		return NULL;
	}
	mapping = ERR_PTR(ntmm_admit(&call, Tag, NTMM_RW, &label)) ?: ntmm_map_nothing(&label);
	return ntmm_allocated(&call, IS_ERR(mapping) ? mapping : mapping->area.address,
			      NumberOfBytes);
}

/* Whether a routine needs an MDL mapped in the reservation, and its bug check for each mistake. */
struct expectation {
	bool filled;
	const char *bad_address, *bad_tag, *bad_state;
};

/*
 * Check out the reservation whose first page has @address, or return NULL after a report.  The
 * caller checks it in again, or unmaps it.
 */
static struct ntmm_mapping *check_out(const struct ntmm_call *call, void *address, ULONG tag,
				      const struct expectation *expect)
{
	struct ntmm_mapping *mapping = ntmm_mapping_check_out(address);
	struct ntmm_tag_text given, actual;

	if (!mapping || mapping->resource.label.kind != NTMM_RESERVATION ||
	    address - mapping->area.address >= PAGE_SIZE)
		ntmm_misuse(call, expect->bad_address, "%p is not a reserved address", address);
	else if (tag != ntmm_caller_of(mapping->resource.label.caller)->tag)
		ntmm_misuse(call, expect->bad_tag, "the tag is %s, but the reservation has %s",
			    ntmm_tag_text(&given, tag),
			    ntmm_tag_text(&actual,
					  ntmm_caller_of(mapping->resource.label.caller)->tag));
	else if (expect->filled != !!mapping->resource.frames)
		ntmm_misuse(call, expect->bad_state, "the reservation is %s",
			    expect->filled ? "not mapped" : "still mapped");
	else
		return mapping;
	if (mapping)
		ntmm_resource_check_in(&mapping->resource);
	return NULL;
}

void MmFreeMappingAddress(PVOID BaseAddress, ULONG Tag)
{
	static const struct expectation expect = {
		.bad_address = BUGCHECK_RESERVED_FREE_ADDRESS,
		.bad_tag = BUGCHECK_RESERVED_FREE_TAG,
		.bad_state = BUGCHECK_RESERVED_FREE_IN_USE,
	};
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_mapping *mapping;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_MM_APC))
		return;
	mapping = check_out(&call, BaseAddress, Tag, &expect);
	if (!mapping)
		return;
	trace_ntmm_free(call.routine, call.ip, BaseAddress, mapping->resource.label.bytes);
	ntmm_unmap(mapping, true);
}

static bool fill(const struct ntmm_call *call, struct ntmm_mapping *mapping,
		 const struct ntmm_view *view)
{
	int err;

	if (view->count > mapping->area.pages) {
		ntmm_invalid(call, "the MDL spans %lu pages, and the reservation %lu", view->count,
			     mapping->area.pages);
		return false;
	}
	err = ntmm_mapping_fill(mapping, view);
	if (err)
		ntmm_map_failed(call, err, PFN_PHYS(view->count));
	return !err;
}

PVOID MmMapLockedPagesWithReservedMapping(PVOID BaseAddress, ULONG Tag, PMDL Mdl,
					  MEMORY_CACHING_TYPE CacheType)
{
	static const struct expectation expect = {
		.bad_address = BUGCHECK_RESERVED_MAP_ADDRESS,
		.bad_tag = BUGCHECK_RESERVED_MAP_TAG,
		.bad_state = BUGCHECK_RESERVED_MAP_IN_USE,
	};
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_mapping *mapping;
	struct ntmm_view view;
	void *address = NULL;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL_MAP) ||
	    !ntmm_mdl_view(&call, Mdl, CacheType, false, &view))
		return NULL;
	mapping = check_out(&call, BaseAddress, Tag, &expect);
	if (!mapping)
		return NULL;
	view.access |= ntmm_default_access() & NTMM_EXEC;
	if (fill(&call, mapping, &view)) {
		/* As on Windows, MappedSystemVa lacks the byte offset that the result has. */
		ntmm_mdl_set_mapping(Mdl, mapping->area.address);
		address = mapping->area.address + Mdl->ByteOffset;
		trace_ntmm_map(call.routine, call.ip, address, Mdl->ByteCount);
	}
	ntmm_resource_check_in(&mapping->resource);
	return address;
}

void MmUnmapReservedMapping(PVOID BaseAddress, ULONG Tag, PMDL Mdl)
{
	static const struct expectation expect = {
		.filled = true,
		.bad_address = BUGCHECK_RESERVED_UNMAP_ADDRESS,
		.bad_tag = BUGCHECK_RESERVED_UNMAP_TAG,
		.bad_state = BUGCHECK_RESERVED_UNMAP_MDL,
	};
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_mapping *mapping;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL_UNMAP) ||
	    !ntmm_mdl_present(&call, Mdl))
		return;
	mapping = check_out(&call, BaseAddress, Tag, &expect);
	if (!mapping)
		return;
	if ((unsigned long)Mdl->MappedSystemVa - mapping->resource.key > mapping->resource.span) {
		ntmm_misuse(&call, BUGCHECK_RESERVED_UNMAP_MDL, "another MDL is mapped there");
	} else {
		trace_ntmm_unmap(call.routine, call.ip, BaseAddress, Mdl->ByteCount);
		ntmm_mapping_empty(mapping, call.may_sleep);
		ntmm_mdl_set_mapping(Mdl, NULL);
	}
	ntmm_resource_check_in(&mapping->resource);
}
