// SPDX-License-Identifier: GPL-2.0
/* Mapping an MDL into the kernel or the current process. */
#include "core/arch/arch.h"
#include "core/mapping/mapping.h"
#include "core/ownership/ownership.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/pool/pool.h"
#include "nt/seh/seh.h"
#include "header.h"
#include "map.h"

#define PRIORITY_FLAGS	(MdlMappingNoWrite | MdlMappingNoExecute | MdlMappingWithGuardPtes)
#define PROTECTIONS	(PAGE_NOACCESS | NTMM_PAGE_READONLY | PAGE_READWRITE | PAGE_EXECUTE | \
			 PAGE_EXECUTE_READ | PAGE_EXECUTE_READWRITE)

/*
 * A process's pages that were locked for reading may be the shared zero page, or part of a file, so
 * no mapping of them may be writable.
 */
static bool read_only(PMDL mdl)
{
	return mdl->MdlFlags & NTMM_MDL_READ_ONLY;
}

/*
 * Check that @mdl can be mapped, into a process if @user, and describe its frames in @view, which
 * then points into @mdl.  Returns false after a report.  Does not sleep.
 */
bool ntmm_mdl_view(const struct ntmm_call *call, PMDL mdl, MEMORY_CACHING_TYPE type, bool user,
		   struct ntmm_view *view)
{
	*view = (struct ntmm_view){ .count = ntmm_mdl_pages(call, mdl),
				    .may_sleep = call->may_sleep };
	if (!view->count || !ntmm_parse_cache(call, type, &view->cache))
		return false;
	if (!ntmm_mdl_has_frames(mdl)) {
		ntmm_misuse(call, BUGCHECK_MDL_NOT_LOCKED, "the MDL is not locked");
		return false;
	}
	if (!user && ntmm_mdl_has_address(mdl) && ntmm_strict()) {
		ntmm_misuse(call, BUGCHECK_MDL_MAPPED, "the MDL is mapped already");
		return false;
	}
	view->pfns = ntmm_mdl_pfns(mdl);
	view->device = mdl->MdlFlags & MDL_IO_SPACE;
	view->access = read_only(mdl) ? NTMM_READ : NTMM_RW;
	return true;
}

/*
 * Deal with the error @err from mapping @bytes.  An error that is the driver's mistake is reported,
 * and true is returned; any other is counted as a failure.  Does not sleep.
 */
bool ntmm_map_failed(const struct ntmm_call *call, int err, size_t bytes)
{
	bool reported = true;

	if (err == -ENXIO)
		ntmm_misuse(call, BUGCHECK_MDL_NOT_IO_SPACE,
			    "a frame is neither RAM nor marked as I/O space");
	else if (err == -ESTALE)
		ntmm_misuse(call, BUGCHECK_BAD_FRAME, "a frame has been freed");
	else if (err == -EACCES)
		ntmm_invalid(call, "the MDL shares a page with other kernel data; %s",
			     "allocate PAGE_SIZE, or list the block's tag in mappable_pool");
	else if (err == -EMEDIUMTYPE)
		ntmm_invalid(call, "the range is mapped with a weaker cache type, or with several");
	else if (err == -EMLINK)
		ntmm_invalid(call, "page_table_check=on forbids a second view of a private page");
	else
		reported = false;
	if (!reported)
		ntmm_failed(call, err, bytes);
	return reported;
}

/* Record in @mdl that it is mapped in the kernel at @address, or with NULL that it is not. */
void ntmm_mdl_set_mapping(PMDL mdl, void *address)
{
	mdl->MappedSystemVa = address;
	if (!address && (mdl->MdlFlags & MDL_SOURCE_IS_NONPAGED_POOL))
		mdl->MappedSystemVa = MmGetMdlVirtualAddress(mdl);
	mdl->MdlFlags &= ~(MDL_MAPPED_TO_SYSTEM_VA | MDL_PARTIAL_HAS_BEEN_MAPPED);
	if (address)
		mdl->MdlFlags |= MDL_MAPPED_TO_SYSTEM_VA |
				 (mdl->MdlFlags & MDL_PARTIAL ? MDL_PARTIAL_HAS_BEEN_MAPPED : 0);
}

/* Every mapping has guard pages, so MdlMappingWithGuardPtes needs no action. */
static bool parse_priority(const struct ntmm_call *call, ULONG priority, struct ntmm_view *view,
			   enum ntmm_urgency *urgency)
{
	ULONG level = priority & ~PRIORITY_FLAGS;

	if (level > HighPagePriority) {
		ntmm_invalid(call, "Priority %#x is unknown", priority);
		return false;
	}
	*urgency = level / NormalPagePriority;
	if (!(priority & MdlMappingNoExecute))
		view->access |= ntmm_default_access() & NTMM_EXEC;
	if (priority & MdlMappingNoWrite)
		view->access &= ~NTMM_WRITE;
	return true;
}

static void *map_in_kernel(const struct ntmm_call *call, PMDL mdl, MEMORY_CACHING_TYPE type,
			   ULONG priority, bool must_succeed)
{
	struct ntmm_label label = { .kind = NTMM_MAPPING };
	struct ntmm_mapping *mapping;
	enum ntmm_urgency urgency;
	struct ntmm_view view;

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL_MAP) ||
	    !ntmm_mdl_view(call, mdl, type, false, &view) ||
	    !parse_priority(call, priority, &view, &urgency))
		return NULL;
	/* Outside strict mode, device frames are accepted in an MDL that lacks MDL_IO_SPACE. */
	view.device |= !ntmm_strict();
	label.bytes = mdl->ByteCount;
	mapping = ERR_PTR(ntmm_admit(call, 0, view.access, &label)) ?:
		  ntmm_map(&view, &label, urgency);
	if (IS_ERR(mapping)) {
		if (!ntmm_map_failed(call, PTR_ERR(mapping), label.bytes) && must_succeed &&
		    !(mdl->MdlFlags & MDL_MAPPING_CAN_FAIL))
			ntmm_misuse(call, BUGCHECK_NO_ADDRESS_SPACE,
				    "a mapping that must succeed has failed");
		return NULL;
	}
	ntmm_mdl_set_mapping(mdl, mapping->area.address + mdl->ByteOffset);
	trace_ntmm_map(call->routine, call->ip, mdl->MappedSystemVa, label.bytes);
	return mdl->MappedSystemVa;
}

static void *map_in_process(const struct ntmm_call *call, PMDL mdl, MEMORY_CACHING_TYPE type,
			    void *wanted, ULONG priority)
{
	struct ntmm_user_view user = { .owner = mdl, .place.wanted = (unsigned long)wanted };
	struct ntmm_label label = { .kind = NTMM_USER_MAPPING };
	enum ntmm_urgency urgency;
	struct ntmm_view view;
	long address;

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL_MAP_USER) ||
	    !ntmm_mdl_view(call, mdl, type, true, &view) ||
	    !parse_priority(call, priority | MdlMappingNoExecute, &view, &urgency)) {
		ntmm_raise_if_handled(call, STATUS_INVALID_PARAMETER);
		return NULL;
	}
	view.device |= !ntmm_strict();
	label.bytes = mdl->ByteCount;
	address = PAGE_ALIGNED(wanted) ? ntmm_admit(call, 0, view.access, &label) : -EADDRNOTAVAIL;
	address = address ?: ntmm_user_map(&user, &view, &label);
	if (address > 0) {
		trace_ntmm_map(call->routine, call->ip, (void *)address, label.bytes);
		return (void *)address + mdl->ByteOffset;
	}
	if (ntmm_map_failed(call, address, label.bytes))
		ntmm_raise_if_handled(call, ntmm_status_of(address));
	else
		ntmm_raise(call, ntmm_status_of(address));
	return NULL;
}

/* As on Windows, @wanted applies only to UserMode, and @must_succeed only to KernelMode. */
static void *map_for_mode(const struct ntmm_call *call, PMDL mdl, KPROCESSOR_MODE mode,
			  MEMORY_CACHING_TYPE type, void *wanted, bool must_succeed, ULONG priority)
{
	bool user;

	if (!ntmm_parse_mode(call, mode, &user))
		return NULL;
	return user ? map_in_process(call, mdl, type, wanted, priority) :
		      map_in_kernel(call, mdl, type, priority, must_succeed);
}

PVOID MmMapLockedPagesSpecifyCache(PMDL Mdl, KPROCESSOR_MODE AccessMode,
				   MEMORY_CACHING_TYPE CacheType, PVOID RequestedAddress,
				   ULONG BugCheckOnFailure, ULONG Priority)
{
	struct ntmm_call call = NTMM_CALL();

	return map_for_mode(&call, Mdl, AccessMode, CacheType, RequestedAddress, BugCheckOnFailure,
			    Priority);
}

PVOID MmMapLockedPages(PMDL Mdl, KPROCESSOR_MODE AccessMode)
{
	struct ntmm_call call = NTMM_CALL();

	return map_for_mode(&call, Mdl, AccessMode, MmCached, NULL, true, HighPagePriority);
}

PVOID MmGetSystemAddressForMdlSafe(PMDL Mdl, ULONG Priority)
{
	struct ntmm_call call = NTMM_CALL();

	if (Mdl && ntmm_mdl_has_address(Mdl))
		return Mdl->MappedSystemVa;
	return map_in_kernel(&call, Mdl, MmCached, Priority, false);
}

static unsigned long page_in(const struct ntmm_mapping *mapping, const void *address)
{
	return PFN_DOWN(address - mapping->area.address);
}

/*
 * Check out the mapping of @mdl, of one of @kinds, at @address.  Drivers copy
 * headers and rewrite StartVa and ByteCount, so the first frame is what must match.
 */
static struct ntmm_mapping *mapping_of(PMDL mdl, const void *address, unsigned long kinds)
{
	struct ntmm_mapping *mapping = ntmm_mapping_check_out(address);
	struct ntmm_frame_list *frames;

	if (!mapping)
		return NULL;
	frames = mapping->resource.frames;
	if ((BIT(mapping->resource.label.kind) & kinds) && frames &&
	    page_in(mapping, address) < frames->count &&
	    frames->pfns[page_in(mapping, address)] == ntmm_mdl_pfns(mdl)[0])
		return mapping;
	ntmm_resource_check_in(&mapping->resource);
	return NULL;
}

static bool is_system_address(PMDL mdl, const void *address)
{
	return !PFN_DOWN((unsigned long)address ^ (unsigned long)mdl->MappedSystemVa);
}

/*
 * Returns false if @address is no mapping of @mdl.  An MDL that was mapped twice remembers only the
 * later address, so unmapping the earlier one leaves the MDL as it is.
 */
static bool unmap_in_kernel(const struct ntmm_call *call, PMDL mdl, void *address)
{
	struct ntmm_mapping *mapping = mapping_of(mdl, address, BIT(NTMM_MAPPING));

	if (!mapping)
		return false;
	trace_ntmm_unmap(call->routine, call->ip, address, mapping->resource.label.bytes);
	ntmm_unmap(mapping, call->may_sleep);
	if (is_system_address(mdl, address))
		ntmm_mdl_set_mapping(mdl, NULL);
	return true;
}

/*
 * Unmap the system mapping that @mdl owns, if it has one, as unlocking or freeing its pages does on
 * Windows.  Context: up to DISPATCH_LEVEL; sleeps only if @call may.
 */
void ntmm_mdl_drop_mapping(const struct ntmm_call *call, PMDL mdl)
{
	if (ntmm_mdl_owns_mapping(mdl))
		unmap_in_kernel(call, mdl, mdl->MappedSystemVa);
}

static void unmap_in_process(const struct ntmm_call *call, void *address, PMDL mdl)
{
	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL_UNMAP_USER))
		return;
	if (ntmm_user_unmap(mdl, (unsigned long)address))
		trace_ntmm_unmap(call->routine, call->ip, address, mdl->ByteCount);
	else
		ntmm_misuse(call, BUGCHECK_UNMAP_USER_ADDRESS,
			    "the MDL is not mapped at user address %p", address);
}

void MmUnmapLockedPages(PVOID BaseAddress, PMDL Mdl)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL_UNMAP) ||
	    !ntmm_mdl_present(&call, Mdl))
		return;
	if (BaseAddress && ntmm_is_user_address(BaseAddress))
		unmap_in_process(&call, BaseAddress, Mdl);
	else if ((Mdl->MdlFlags & MDL_PARTIAL) && !(Mdl->MdlFlags & MDL_PARTIAL_HAS_BEEN_MAPPED) &&
		 (Mdl->MdlFlags & MDL_MAPPED_TO_SYSTEM_VA))
		ntmm_misuse(&call, BUGCHECK_UNMAP_PARTIAL,
			    "the mapping belongs to the partial MDL's source");
	else if ((ntmm_mdl_has_frames(Mdl) || ntmm_mdl_has_address(Mdl)) &&
		 unmap_in_kernel(&call, Mdl, BaseAddress))
		return;
	else if (!(Mdl->MdlFlags & MDL_MAPPED_TO_SYSTEM_VA))
		ntmm_misuse(&call, BUGCHECK_MDL_NOT_MAPPED, "the MDL is not mapped");
	else if (!is_system_address(Mdl, BaseAddress))
		ntmm_misuse(&call, BUGCHECK_UNMAP_ADDRESS, "%p is not where the MDL is mapped",
			    BaseAddress);
	else
		ntmm_misuse(&call, BUGCHECK_UNMAP_FRAMES, "%p is no mapping of the MDL's frames",
			    BaseAddress);
}

NTSTATUS MmProtectMdlSystemAddress(PMDL Mdl, ULONG NewProtect)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_mapping *mapping;
	struct ntmm_range pages;
	enum ntmm_cache cache;
	unsigned int access;
	int err = -EPERM;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL) || !ntmm_mdl_present(&call, Mdl))
		return STATUS_INVALID_PARAMETER_1;
	if (!ntmm_parse_protect(&call, NewProtect, PROTECTIONS, &access, &cache))
		return STATUS_INVALID_PAGE_PROTECTION;
	if (!(Mdl->MdlFlags & MDL_MAPPED_TO_SYSTEM_VA))
		return STATUS_NOT_MAPPED_VIEW;
	if ((access & NTMM_WRITE) && read_only(Mdl))
		return STATUS_ACCESS_DENIED;
	mapping = mapping_of(Mdl, Mdl->MappedSystemVa, BIT(NTMM_MAPPING) | BIT(NTMM_RESERVATION));
	if (!mapping) {
		ntmm_misuse(&call, BUGCHECK_PROTECT_UNMAPPED,
			    "the MDL's MappedSystemVa is no mapping of it");
		return STATUS_NOT_MAPPED_VIEW;
	}

	pages.start = page_in(mapping, Mdl->MappedSystemVa);
	pages.end = min(mapping->resource.frames->count,
			pages.start + ntmm_pages_spanned(Mdl->ByteOffset, Mdl->ByteCount));
	if (!(access & NTMM_EXEC) || ntmm_exec_allowed())
		err = ntmm_vm_protect(&mapping->area, mapping->resource.frames, pages, access);
	ntmm_resource_check_in(&mapping->resource);
	if (err)
		ntmm_failed(&call, err, Mdl->ByteCount);
	return ntmm_status_of(err);
}
