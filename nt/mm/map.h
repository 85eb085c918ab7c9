/* SPDX-License-Identifier: GPL-2.0 */
/* Mapping the pages of an MDL. */
#ifndef NTMM_NT_MM_MAP_H
#define NTMM_NT_MM_MAP_H

#include "core/mapping/mapping.h"
#include "nt/base/base.h"

bool ntmm_mdl_view(const struct ntmm_call *call, PMDL mdl, MEMORY_CACHING_TYPE type, bool user,
		   struct ntmm_view *view);
bool ntmm_map_failed(const struct ntmm_call *call, int err, size_t bytes);
void ntmm_mdl_set_mapping(PMDL mdl, void *address);
void ntmm_mdl_drop_mapping(const struct ntmm_call *call, PMDL mdl);

#endif
