/* SPDX-License-Identifier: GPL-2.0 */
/* What the routines that take an MDL share. */
#ifndef NTMM_NT_MM_HEADER_H
#define NTMM_NT_MM_HEADER_H

#include "nt/base/base.h"

#define NTMM_MDL_MAX_PAGES	PFN_DOWN(U32_MAX + 0UL)
/*
 * This marks a process's pages that are locked for reading only.  It borrows a flag that is private
 * to Windows' memory manager, and so means nothing to drivers.
 */
#define NTMM_MDL_READ_ONLY	MDL_FREE_EXTRA_PTES

static inline unsigned long *ntmm_mdl_pfns(PMDL mdl)
{
	return (unsigned long *)MmGetMdlPfnArray(mdl);
}

/* Whether @mdl has a system mapping of its own.  A partial MDL may share its source's instead. */
static inline bool ntmm_mdl_owns_mapping(PMDL mdl)
{
	return (mdl->MdlFlags & MDL_MAPPED_TO_SYSTEM_VA) &&
	       (!(mdl->MdlFlags & MDL_PARTIAL) || (mdl->MdlFlags & MDL_PARTIAL_HAS_BEEN_MAPPED));
}

/* Whether the frame array has been filled in. */
static inline bool ntmm_mdl_has_frames(PMDL mdl)
{
	return mdl->MdlFlags & (MDL_PAGES_LOCKED | MDL_SOURCE_IS_NONPAGED_POOL | MDL_PARTIAL |
				MDL_IO_SPACE);
}

/* Whether MappedSystemVa is valid. */
static inline bool ntmm_mdl_has_address(PMDL mdl)
{
	return mdl->MdlFlags & (MDL_MAPPED_TO_SYSTEM_VA | MDL_SOURCE_IS_NONPAGED_POOL);
}

PMDL ntmm_mdl_alloc(const struct ntmm_call *call, unsigned long pages, bool account);
PMDL ntmm_mdl_create(const struct ntmm_call *call, void *va, size_t length, bool account);
unsigned long ntmm_mdl_capacity(PMDL mdl);
void ntmm_mdl_discard(PMDL mdl, bool may_sleep);
bool ntmm_mdl_present(const struct ntmm_call *call, PMDL mdl);
unsigned long ntmm_mdl_pages(const struct ntmm_call *call, PMDL mdl);

#endif
