/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A driver's identity map is the set of frames that its devices can reach at their physical
 * addresses, through IOMMU domains of their own.  While no driver has one, the allocators pay only
 * for a patched-out branch.
 */
#ifndef NTMM_CORE_OWNERSHIP_IDENTITY_MAP_H
#define NTMM_CORE_OWNERSHIP_IDENTITY_MAP_H

#include <linux/jump_label.h>
#include <linux/list.h>

#include "core/base/base.h"

struct iommu_domain;
struct ntmm_identity_map;

/* The IOMMU domain of one device.  The devices of a driver all share one identity map. */
struct ntmm_identity_domain {
	struct list_head node;
	struct iommu_domain *domain;
	struct ntmm_identity_map *identity_map;
};

DECLARE_STATIC_KEY_FALSE(ntmm_identity_maps_exist);

/* Whether any driver has an identity map.  Context: any. */
static __always_inline bool ntmm_any_identity_map(void)
{
	return static_branch_unlikely(&ntmm_identity_maps_exist);
}

int ntmm_identity_map_join(struct ntmm_identity_domain *view, const struct module *module);
void ntmm_identity_map_leave(struct ntmm_identity_domain *view);

struct ntmm_identity_map *ntmm_identity_map_get(unsigned long ip);
struct ntmm_identity_map *ntmm_identity_map_hold(struct ntmm_identity_map *map);
void ntmm_identity_map_put(struct ntmm_identity_map *map);
bool ntmm_identity_is_static(const struct ntmm_identity_map *map, unsigned long address);

/* Frames that the driver owns. */
int ntmm_identity_add_owned(struct ntmm_identity_map *map, unsigned long pfn, unsigned long count);
int ntmm_identity_add_if(struct ntmm_identity_map *map, unsigned long pfn,
			 bool (*is_owned)(unsigned long pfn, const struct module *module));
void ntmm_identity_remove_owned(unsigned long pfn, unsigned long count);

/* Frames that the driver has locked, or is transferring.  These calls are counted. */
int ntmm_identity_add_held(struct ntmm_identity_map *map, const unsigned long *pfns,
			   unsigned long count, bool write,
			   bool (*is_shared)(const void *data, unsigned long i), const void *data);
void ntmm_identity_remove_held(struct ntmm_identity_map *map, const unsigned long *pfns,
			       unsigned long count);

#endif
