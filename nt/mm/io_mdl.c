// SPDX-License-Identifier: GPL-2.0
/*
 * IoAllocateMdl() and IoFreeMdl().  Drivers call them for every transfer, so each has a fast path
 * that goes straight to the pool's small blocks.  Whatever needs a check, a report or a trace event
 * takes the function named _checked, which is out of line so that the fast path needs no struct
 * ntmm_call.
 */
#include "core/alloc/alloc.h"
#include "core/mapping/mapping.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/pool/pool.h"
#include "header.h"
#include "map.h"

/* The header for a buffer of up to this length is a small block, wherever the buffer starts. */
#define SMALL_LENGTH PFN_PHYS((NTMM_SLAB_MAX - sizeof(MDL)) / sizeof(PFN_NUMBER) - 1)

static noinline PMDL allocate_checked(unsigned long ip, void *va, ULONG length, bool secondary,
				      bool account, PIRP irp)
{
	struct ntmm_call call = { "IoAllocateMdl", ip, ntmm_may_sleep() };
	PMDL mdl, *link;

	if (account && ntmm_strict()) {
		ntmm_invalid(&call, "ChargeQuota is reserved, and must be FALSE");
		return NULL;
	}
	mdl = ntmm_mdl_create(&call, va, length, account);
	if (!mdl || !irp)
		return mdl;
	for (link = &irp->MdlAddress; secondary && *link;)
		link = &(*link)->Next;
	*link = mdl;
	return mdl;
}

PMDL IoAllocateMdl(PVOID Va, ULONG Length, BOOLEAN SecondaryBuffer, BOOLEAN ChargeQuota, PIRP Irp)
{
	size_t bytes = sizeof(MDL) + PFN_UP(offset_in_page(Va) + Length) * sizeof(PFN_NUMBER);
	PMDL mdl;

	if (ntmm_verifier_on() || trace_ntmm_alloc_enabled() ||
	    unlikely(Length - 1 >= SMALL_LENGTH || ChargeQuota || Irp || !ntmm_may_allocate()))
		return allocate_checked(NTMM_RET_IP, Va, Length, SecondaryBuffer, ChargeQuota, Irp);
	mdl = ntmm_slab_try_alloc(bytes, NTMM_MDL_TAG, NTMM_RET_IP, false);
	if (unlikely(!mdl))
		return allocate_checked(NTMM_RET_IP, Va, Length, false, false, NULL);
	MmInitializeMdl(mdl, Va, Length);
	mdl->Process = NULL;
	mdl->MappedSystemVa = NULL;
	return mdl;
}

static noinline void free_checked(unsigned long ip, PMDL mdl)
{
	struct ntmm_call call = { "IoFreeMdl", ip, ntmm_may_sleep() };
	struct ntmm_buffer buffer;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL_FREE_POOL) ||
	    !ntmm_find_to_free(&call, mdl, NTMM_POOL, &buffer))
		return;
	if (ntmm_buffer_tag(&buffer) != NTMM_MDL_TAG) {
		ntmm_misuse(&call, BUGCHECK_POOL_TAG,
			    "%p is pool memory, which another routine frees",
			    mdl);
	} else if ((mdl->MdlFlags & MDL_PAGES_LOCKED) && ntmm_is_pinned(mdl)) {
		ntmm_misuse(&call, BUGCHECK_STILL_LOCKED, "the MDL is still locked");
	} else if (ntmm_mdl_owns_mapping(mdl) && !(mdl->MdlFlags & MDL_PARTIAL) && ntmm_strict()) {
		ntmm_misuse(&call, BUGCHECK_FREE_MAPPED_MDL, "the MDL is still mapped");
	} else {
		/*
		 * Only a partial MDL's mapping goes with its header.  Any other mapping stays, as
		 * on Windows, and the driver may go on using it.
		 */
		if (mdl->MdlFlags & MDL_PARTIAL)
			ntmm_mdl_drop_mapping(&call, mdl);
		ntmm_free_found(&call, &buffer);
	}
}

/* An MDL with one of these flags may have a lock or a mapping, which free_checked() sees to. */
static __always_inline bool may_be_in_use(const void *mdl)
{
	return ((const MDL *)mdl)->MdlFlags &
	       (MDL_PAGES_LOCKED | MDL_PARTIAL | MDL_MAPPED_TO_SYSTEM_VA);
}

void IoFreeMdl(PMDL Mdl)
{
	if (trace_ntmm_free_enabled() ||
	    unlikely(!ntmm_may_allocate() || !ntmm_slab_try_free(Mdl, NTMM_MDL_TAG, may_be_in_use)))
		free_checked(NTMM_RET_IP, Mdl);
}
