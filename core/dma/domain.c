// SPDX-License-Identifier: GPL-2.0
/* A device's own IOMMU domain, which is a managed resource of the device. */
#include <linux/iommu.h>
#include <linux/pci.h>

#include "core/mapping/mapping.h"
#include "domain.h"

static int is_other_master(struct device *member, void *dev)
{
	return member != dev && !(dev_is_pci(member) && pci_is_bridge(to_pci_dev(member)));
}

/*
 * A domain is for a whole group.  A port that cannot isolate what is behind it is in the group too,
 * but a bridge does no DMA of its own, and so does not mind.
 */
bool ntmm_shares_iommu_group(struct device *dev)
{
	struct iommu_group *group = iommu_group_get(dev);
	bool shares = group && iommu_group_for_each_dev(group, dev, is_other_master);

	iommu_group_put(group);
	return shares;
}

static int attach(struct iommu_domain *domain, struct device *dev)
{
	struct iommu_group *group = iommu_group_get(dev);
	int err = -EINVAL;

	if (group && !ntmm_shares_iommu_group(dev))
		err = iommu_attach_group(domain, group);
	iommu_group_put(group);
	return err;
}

static void detach(struct iommu_domain *domain, struct device *dev)
{
	struct iommu_group *group = iommu_group_get(dev);

	iommu_detach_group(domain, group);
	iommu_group_put(group);
}

static void release(struct device *dev, void *resource)
{
	struct ntmm_identity_domain *view = resource;

	detach(view->domain, dev);
	ntmm_identity_map_leave(view);
	iommu_domain_free(view->domain);
}

/* Return the domain that ntmm_domain_create() gave @dev, or NULL.  Context: does not sleep. */
struct ntmm_identity_domain *ntmm_domain_of(struct device *dev)
{
	return devres_find(dev, release, NULL, NULL);
}

/*
 * Attach @dev to a new domain that shows the identity map of @module, with all that the module has
 * allocated or locked so far.  The domain lasts until the device's driver is unbound.
 * Context: may sleep.  The caller holds ntmm_dma_device_lock.
 */
int ntmm_domain_create(struct device *dev, const struct module *module)
{
	struct ntmm_identity_domain *view = devres_alloc(release, sizeof(*view), GFP_KERNEL);
	int err;

	if (!view)
		return -ENOMEM;
	view->domain = iommu_paging_domain_alloc(dev);
	err = PTR_ERR_OR_ZERO(view->domain);
	if (err)
		goto err_view;
	/* Attach before mapping, since some IOMMUs take no mapping until they know the device. */
	err = attach(view->domain, dev);
	if (err)
		goto err_domain;
	err = ntmm_identity_map_join(view, module);
	if (err)
		goto err_attached;
	err = ntmm_owner_fill_identity_map(view->identity_map) ?: ntmm_pins_fill_identity_maps();
	if (err)
		goto err_joined;
	devres_add(dev, view);
	return 0;

err_joined:
	ntmm_identity_map_leave(view);
err_attached:
	detach(view->domain, dev);
err_domain:
	iommu_domain_free(view->domain);
err_view:
	devres_free(view);
	return err;
}
