/* SPDX-License-Identifier: GPL-2.0 */
/* An IOMMU domain in which a device sees only its driver's memory, at physical addresses. */
#ifndef NTMM_CORE_DMA_DOMAIN_H
#define NTMM_CORE_DMA_DOMAIN_H

#include <linux/device.h>

#include "core/ownership/ownership.h"

bool ntmm_shares_iommu_group(struct device *dev);
int ntmm_domain_create(struct device *dev, const struct module *module);
struct ntmm_identity_domain *ntmm_domain_of(struct device *dev);

#endif
