/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The frames that a driver's devices can reach at their physical addresses, through IOMMU domains
 * of their own.  While no driver has one, each hook here is a patched-out branch.
 */
#ifndef NTMM_CORE_OWNERSHIP_IDENTITY_MAP_H
#define NTMM_CORE_OWNERSHIP_IDENTITY_MAP_H

#include <linux/jump_label.h>
#include <linux/list.h>

#include "core/base/base.h"

struct iommu_domain;
struct ntmm_exposure;

/* One device's view.  The devices of a driver all see the same frames. */
struct ntmm_exposed_domain {
	struct list_head node;
	struct iommu_domain *domain;
	struct ntmm_exposure *exposure;
};

DECLARE_STATIC_KEY_FALSE(ntmm_exposing);

static __always_inline bool ntmm_any_exposure(void)
{
	return static_branch_unlikely(&ntmm_exposing);
}

/* Both sleep. */
int ntmm_exposure_join(struct ntmm_exposed_domain *view, const struct module *module);
void ntmm_exposure_leave(struct ntmm_exposed_domain *view);

/* That of the module with code at @ip, or NULL.  It lasts until ntmm_exposure_put(). */
struct ntmm_exposure *ntmm_exposure_get(unsigned long ip);
struct ntmm_exposure *ntmm_exposure_hold(struct ntmm_exposure *exposure);
void ntmm_exposure_put(struct ntmm_exposure *exposure);

/* Frames that the driver owns. */
int ntmm_expose_owned(struct ntmm_exposure *exposure, unsigned long pfn, unsigned long count);
int ntmm_expose_if(struct ntmm_exposure *exposure, unsigned long pfn,
		   bool (*is_owned)(unsigned long pfn, const struct module *module));
void ntmm_withdraw_owned(unsigned long pfn, unsigned long count);

/* Frames that it has locked, or is transferring.  These calls are counted. */
int ntmm_expose_held(struct ntmm_exposure *exposure, const unsigned long *pfns, unsigned long count,
		     bool write);
void ntmm_withdraw_held(struct ntmm_exposure *exposure, const unsigned long *pfns,
			unsigned long count);

#endif
