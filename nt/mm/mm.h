/* SPDX-License-Identifier: GPL-2.0 */
/* What the routines that take an MDL share. */
#ifndef NTMM_NT_MM_H
#define NTMM_NT_MM_H

#include "nt/border.h"

/* 'Mdl ', the pool tag of the headers that we allocate. */
#define NTMM_MDL_TAG		0x206c644d
#define NTMM_MDL_MAX_PAGES	PFN_DOWN(U32_MAX + 0UL)
/* A flag that Windows keeps to itself.  Here: user pages, locked for reading only. */
#define NTMM_MDL_READ_ONLY	MDL_FREE_EXTRA_PTES

static inline unsigned long *ntmm_mdl_pfns(PMDL mdl)
{
	return (unsigned long *)MmGetMdlPfnArray(mdl);
}

/* A partial MDL may only be looking through the mapping of its source. */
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

/* nt/mm/header.c */
PMDL ntmm_mdl_alloc(const struct ntmm_call *call, unsigned long pages, bool account);
PMDL ntmm_mdl_create(const struct ntmm_call *call, void *va, size_t length, bool account);
unsigned long ntmm_mdl_capacity(PMDL mdl);
void ntmm_mdl_discard(PMDL mdl, bool may_sleep);
bool ntmm_mdl_present(const struct ntmm_call *call, PMDL mdl);
unsigned long ntmm_mdl_pages(const struct ntmm_call *call, PMDL mdl);

/* nt/mm/lock.c */
int ntmm_mdl_lock(const struct ntmm_call *call, PMDL mdl, bool user_only, bool write);
int ntmm_mdl_probe_and_lock(const struct ntmm_call *call, PMDL mdl, KPROCESSOR_MODE mode,
			    LOCK_OPERATION operation);
void ntmm_mdl_raise_for_lock(const struct ntmm_call *call, PMDL mdl, int err);

/* nt/mm/iospace.c */
bool ntmm_ram_may_be_mapped(const struct ntmm_call *call, const struct ntmm_view *view);

/* nt/mm/section.c */
unsigned long ntmm_limit_of_zero_bits(ULONG_PTR zero_bits);

/* nt/mm/map.c */
bool ntmm_mdl_view(const struct ntmm_call *call, PMDL mdl, MEMORY_CACHING_TYPE type, bool user,
		   struct ntmm_view *view);
bool ntmm_map_failed(const struct ntmm_call *call, int err, size_t bytes);
void ntmm_mdl_set_mapping(PMDL mdl, void *address);
void ntmm_mdl_drop_mapping(const struct ntmm_call *call, PMDL mdl);

#endif
