// SPDX-License-Identifier: GPL-2.0
/*
 * Filling an MDL with the frames behind its addresses: MmProbeAndLockPages() pins them, and
 * MmBuildMdlForNonPagedPool() takes frames that cannot move anyway.
 */
#include "core/alloc/alloc.h"
#include "core/arch/arch.h"
#include "core/frames/frames.h"
#include "core/mapping/mapping.h"
#include "core/ownership/ownership.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/pool/pool.h"
#include "nt/seh/seh.h"
#include "header.h"
#include "lock.h"
#include "map.h"

#define NO_FRAME ULONG_MAX

/*
 * Whether @mdl was built for nonpaged pool and may still be locked.  Drivers both build and lock
 * one MDL, in either order, and on Windows only Driver Verifier objects.
 */
static bool is_only_built(PMDL mdl)
{
	return (mdl->MdlFlags & (MDL_SOURCE_IS_NONPAGED_POOL | MDL_PAGES_LOCKED | MDL_PARTIAL)) ==
	       MDL_SOURCE_IS_NONPAGED_POOL && !ntmm_strict();
}

static bool may_lock(const struct ntmm_call *call, PMDL mdl, LOCK_OPERATION operation)
{
	if (!ntmm_mdl_pages(call, mdl) ||
	    !ntmm_irql_ok(call, ntmm_is_user_address(mdl->StartVa) ? APC_LEVEL : DISPATCH_LEVEL,
			  BUGCHECK_IRQL_LOCK))
		return false;
	/* LOCK_OPERATION is not a set of flags, but some drivers OR its values together. */
	if ((unsigned int)operation > (IoWriteAccess | IoModifyAccess))
		ntmm_invalid(call, "Operation %d is unknown", operation);
	else if (!is_only_built(mdl) && (ntmm_mdl_has_frames(mdl) || ntmm_mdl_has_address(mdl)))
		ntmm_misuse(call, BUGCHECK_MDL_LOCKED, "the MDL is locked or built already");
	else
		return true;
	return false;
}

/*
 * Pin the buffer of @mdl, which the caller has checked, and fill in its frames.  @user_only refuses
 * kernel addresses.  The pin lasts until MmUnlockPages().
 *
 * Context: up to APC_LEVEL for a process's buffer, else up to DISPATCH_LEVEL.  Returns 0 or an
 * error, and neither reports nor raises.
 */
int ntmm_mdl_lock(const struct ntmm_call *call, PMDL mdl, bool user_only, bool write)
{
	struct ntmm_label label = { .kind = NTMM_PIN, .bytes = mdl->ByteCount };
	void *address = MmGetMdlVirtualAddress(mdl);
	bool user = ntmm_is_user_address(address);
	int err;

	if ((user || user_only) && !ntmm_is_user_range(address, label.bytes))
		return -EFAULT;
	err = ntmm_admit(call, 0, NTMM_RW, &label) ?:
	      ntmm_pin(mdl, (unsigned long)address, &label, write, ntmm_mdl_pfns(mdl),
		       call->may_sleep);
	if (err < 0)
		return err;
	/* A positive result means that the buffer includes device memory. */
	if (err && ntmm_strict()) {
		ntmm_unpin(mdl, call->may_sleep);
		return -ENXIO;
	}
	if (err)
		mdl->MdlFlags |= MDL_IO_SPACE;
	mdl->Process = user ? IoGetCurrentProcess() : NULL;
	mdl->MdlFlags &= ~(MDL_WRITE_OPERATION | NTMM_MDL_READ_ONLY);
	mdl->MdlFlags |= MDL_PAGES_LOCKED |
			 (write ? MDL_WRITE_OPERATION : user ? NTMM_MDL_READ_ONLY : 0);
	return 0;
}

/* ntmm_mdl_lock(), after checking a driver's arguments.  -EINVAL comes after a report. */
int ntmm_mdl_probe_and_lock(const struct ntmm_call *call, PMDL mdl, KPROCESSOR_MODE mode,
			    LOCK_OPERATION operation)
{
	bool user_only;

	if (!ntmm_parse_mode(call, mode, &user_only) || !may_lock(call, mdl, operation))
		return -EINVAL;
	return ntmm_mdl_lock(call, mdl, user_only, operation != IoReadAccess);
}

/*
 * Turn a result of ntmm_mdl_probe_and_lock() into Windows' exception.  Misuse has a report, and is
 * raised only if the driver has a handler.  This may not return, so the caller must hold nothing.
 */
void ntmm_mdl_raise_for_lock(const struct ntmm_call *call, PMDL mdl, int err)
{
	if (err == -ENXIO)
		ntmm_misuse(call, BUGCHECK_LOCK_NOT_RAM, "the buffer is not RAM");
	if (err == -EINVAL || err == -ENXIO) {
		ntmm_raise_if_handled(call, ntmm_status_of(err));
	} else if (err) {
		ntmm_failed(call, err == -ESTALE ? -EFAULT : err, mdl->ByteCount);
		ntmm_raise(call, ntmm_status_of(err));
	}
}

void MmProbeAndLockPages(PMDL Mdl, KPROCESSOR_MODE AccessMode, LOCK_OPERATION Operation)
{
	struct ntmm_call call = NTMM_CALL();

	ntmm_mdl_raise_for_lock(&call, Mdl,
				ntmm_mdl_probe_and_lock(&call, Mdl, AccessMode, Operation));
}

void MmUnlockPages(PMDL Mdl)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL_UNLOCK) ||
	    !ntmm_mdl_present(&call, Mdl))
		return;
	if (Mdl->MdlFlags & MDL_PARTIAL) {
		ntmm_misuse(&call, BUGCHECK_UNLOCK_PARTIAL, "the MDL is partial");
	} else if ((Mdl->MdlFlags & (MDL_SOURCE_IS_NONPAGED_POOL | MDL_PAGES_LOCKED)) ==
		   MDL_SOURCE_IS_NONPAGED_POOL) {
		ntmm_misuse(&call, BUGCHECK_UNLOCK_NONPAGED, "the MDL was built for nonpaged pool");
	} else if (!(Mdl->MdlFlags & MDL_PAGES_LOCKED) || !ntmm_is_pinned(Mdl)) {
		ntmm_misuse(&call, BUGCHECK_UNLOCK_NOT_LOCKED,
			    "the MDL is not locked by MmProbeAndLockPages");
	} else {
		ntmm_mdl_drop_mapping(&call, Mdl);
		ntmm_unpin(Mdl, call.may_sleep);
		Mdl->MdlFlags &= ~(MDL_PAGES_LOCKED | NTMM_MDL_READ_ONLY);
		if (!(Mdl->MdlFlags & MDL_SOURCE_IS_NONPAGED_POOL))
			Mdl->MdlFlags &= ~MDL_IO_SPACE;
	}
}

/* The frame behind @address, or NO_FRAME if there is none or Linux might move it. */
static noinline unsigned long resident_frame(const void *address)
{
	struct ntmm_translation found;

	if (!ntmm_translate_attached(address, &found))
		return NO_FRAME;
	if (!ntmm_is_user_address(address) || !ntmm_frame_is_ram(found.pfn) ||
	    ntmm_owner_read(found.pfn).caller ||
	    folio_maybe_dma_pinned(page_folio(pfn_to_page(found.pfn))) ||
	    ntmm_frame_is_pinned(found.pfn))
		return found.pfn;
	return NO_FRAME;
}

static void mark_built(PMDL mdl, CSHORT flags)
{
	mdl->Process = NULL;
	mdl->MappedSystemVa = MmGetMdlVirtualAddress(mdl);
	mdl->MdlFlags |= MDL_SOURCE_IS_NONPAGED_POOL | flags;
}

static noinline void build_checked(unsigned long ip, PMDL mdl)
{
	struct ntmm_call call = { "MmBuildMdlForNonPagedPool", ip, ntmm_may_sleep() };
	unsigned long pages, *pfns;
	CSHORT flags = 0;

	pages = ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL) ? ntmm_mdl_pages(&call, mdl) : 0;
	if (!pages)
		return;
	if ((mdl->MdlFlags & MDL_MAPPED_TO_SYSTEM_VA) ||
	    ((mdl->MdlFlags & MDL_PAGES_LOCKED) && (ntmm_strict() || !ntmm_is_pinned(mdl)))) {
		ntmm_misuse(&call, BUGCHECK_MDL_LOCKED, "the MDL is locked or mapped already");
		return;
	}
	pfns = ntmm_mdl_pfns(mdl);
	for (unsigned long i = 0; i < pages; i++) {
		void *address = mdl->StartVa + (i ? PFN_PHYS(i) : mdl->ByteOffset);

		/*
		 * Memory that this module has allocated in the direct map is resident RAM, so it
		 * needs no walk of the page tables.
		 */
		pfns[i] = ntmm_direct_pfn(address);
		if (i % 1024 == 1023)
			ntmm_yield(call.may_sleep);
		if (ntmm_slab_is_live(address) || ntmm_owner_read(pfns[i]).caller)
			continue;
		pfns[i] = resident_frame(address);
		if (pfns[i] == NO_FRAME) {
			/*
			 * The routine cannot fail, so leave no frame that a device could write to.
			 */
			memset_l(pfns, NO_FRAME, pages);
			ntmm_misuse(&call, BUGCHECK_BUILD_PAGEABLE,
				    "page %lu is absent or not locked", i);
			return;
		}
		if (!ntmm_frame_is_ram(pfns[i]))
			flags |= MDL_IO_SPACE;
	}
	mark_built(mdl, flags);
}

/* Whether @mdl is a fresh header from pool that describes no more than one page. */
static __always_inline bool is_plain(PMDL mdl)
{
	return ntmm_slab_bytes(mdl) >= (long)(sizeof(MDL) + sizeof(PFN_NUMBER)) && !mdl->MdlFlags &&
	       mdl->ByteCount && (u64)mdl->ByteOffset + mdl->ByteCount <= PAGE_SIZE;
}

/*
 * Drivers describe small blocks of pool for every transfer.  That case has a fast path, as it needs
 * no walk of the page tables and would pass every check of build_checked().
 */
void MmBuildMdlForNonPagedPool(PMDL Mdl)
{
	if (likely(ntmm_may_allocate() && is_plain(Mdl) &&
		   ntmm_slab_is_live(MmGetMdlVirtualAddress(Mdl)))) {
		ntmm_mdl_pfns(Mdl)[0] = ntmm_direct_pfn(MmGetMdlVirtualAddress(Mdl));
		mark_built(Mdl, 0);
	} else {
		build_checked(NTMM_RET_IP, Mdl);
	}
}
