// SPDX-License-Identifier: GPL-2.0
/* Devices: their address limits, and whether they see physical addresses. */
#include <linux/cc_platform.h>
#include <linux/dma-map-ops.h>
#include <linux/iommu.h>
#include <linux/slab.h>

#include "dma.h"

DEFINE_MUTEX(ntmm_dma_mask_lock);
static LIST_HEAD(users);

bool ntmm_dma_is_translated(struct device *dev)
{
	struct iommu_domain *domain = iommu_get_domain_for_dev(dev);

	return domain && domain->type != IOMMU_DOMAIN_IDENTITY;
}

bool ntmm_dma_is_encrypted(void)
{
	return cc_platform_has(CC_ATTR_MEM_ENCRYPT);
}

/* Whether the device reaches memory with nothing set up, at a fixed offset. */
bool ntmm_dma_is_direct(struct device *dev)
{
	return !ntmm_dma_is_translated(dev) && !get_dma_ops(dev) && !ntmm_dma_is_encrypted();
}

/* Returns 0, or -EOPNOTSUPP after logging the cause and the remedy. */
int ntmm_dma_check_physical(struct device *dev)
{
	if (ntmm_dma_is_translated(dev))
		dev_err(dev, "physical addresses are not valid for DMA: an IOMMU translates them. Unbind the driver and run 'echo identity > /sys/bus/%s/devices/%s/iommu_group/type', or boot with iommu=pt\n",
			dev->bus ? dev->bus->name : "*", dev_name(dev));
	else if (cc_platform_has(CC_ATTR_GUEST_MEM_ENCRYPT))
		dev_err(dev, "physical addresses are not valid for DMA: this guest's memory is encrypted. Get addresses from IoGetDmaAdapter instead\n");
	else if (ntmm_dma_is_encrypted())
		dev_err(dev, "physical addresses are not valid for DMA: memory is encrypted. Boot with mem_encrypt=off\n");
	else if (dev->dma_range_map)
		dev_err(dev, "physical addresses are not valid for DMA: the bus sees memory at an offset. Get addresses from IoGetDmaAdapter instead\n");
	else if (get_dma_ops(dev))
		dev_err(dev, "physical addresses are not valid for DMA: the platform remaps them. Get addresses from IoGetDmaAdapter instead\n");
	else
		return 0;
	return -EOPNOTSUPP;
}

/* Setting a mask makes Linux forget that it has bounced, so leave a live device's alone. */
static int set_mask(struct device *dev, u64 mask)
{
	return dev->dma_mask && *dev->dma_mask == mask ? 0 : dma_set_mask(dev, mask);
}

/* Linux has one mask for a device, so that is the narrowest of its users'. */
static int update_masks(const struct ntmm_dma *changed)
{
	struct ntmm_dma *user;
	u64 mask = 0;

	list_for_each_entry(user, &users, node)
		if (user->dev == changed->dev)
			mask = min_not_zero(mask, user->limit);
	/* Windows keeps the offset within a page when it bounces, and devices rely on that. */
	if (changed->dev->dma_parms)
		dma_set_min_align_mask(changed->dev,
				       changed->saved_align_mask | (mask ? PAGE_SIZE - 1 : 0));
	return set_mask(changed->dev, mask ?: changed->saved_mask) ?:
	       dma_set_coherent_mask(changed->dev, mask ?: changed->saved_coherent_mask);
}

static void save_masks(struct ntmm_dma *dma)
{
	struct ntmm_dma *user;

	dma->saved_mask = dma_get_mask(dma->dev);
	dma->saved_coherent_mask = dma->dev->coherent_dma_mask;
	dma->saved_align_mask = dma_get_min_align_mask(dma->dev);
	list_for_each_entry(user, &users, node) {
		if (user->dev == dma->dev) {
			dma->saved_mask = user->saved_mask;
			dma->saved_coherent_mask = user->saved_coherent_mask;
			dma->saved_align_mask = user->saved_align_mask;
		}
	}
}

static void leave(struct ntmm_dma *dma)
{
	list_del(&dma->node);
	update_masks(dma);
}

static void abandon(struct ntmm_resource *resource)
{
	struct ntmm_dma *dma = container_of(resource, struct ntmm_dma, resource);

	put_device(dma->dev);
	kfree(dma);
}

/* The caller has set @dma->limit and @dma->scatter. */
int ntmm_dma_open(struct ntmm_dma *dma, struct device *dev, const struct ntmm_label *label)
{
	int err;

	dma->dev = dev;
	mutex_lock(&ntmm_dma_mask_lock);
	save_masks(dma);
	/* 32 bits is only Linux's default.  Anything less was meant. */
	if (dma->saved_mask < DMA_BIT_MASK(32))
		dma->limit = min(dma->limit, dma->saved_mask);
	list_add(&dma->node, &users);
	err = update_masks(dma);
	if (err)
		leave(dma);
	mutex_unlock(&ntmm_dma_mask_lock);
	if (err)
		return -EIO;

	get_device(dev);
	dma->resource = (struct ntmm_resource){
		.scope = NTMM_DMA_DEVICE,
		.key = (unsigned long)dma,
		.label = *label,
		.abandon = abandon,
	};
	ntmm_resource_add(&dma->resource);
	return 0;
}

/* Returns -ENOENT if @address is not open, and -EBUSY while it has buffers or lists. */
int ntmm_dma_close(void *address)
{
	struct ntmm_resource *resource = ntmm_resource_check_out(NTMM_DMA_DEVICE, address);
	struct ntmm_dma *dma = address;

	if (!resource)
		return -ENOENT;
	if (atomic_read(&dma->outstanding)) {
		ntmm_resource_check_in(resource);
		return -EBUSY;
	}
	ntmm_resource_remove(resource);
	mutex_lock(&ntmm_dma_mask_lock);
	leave(dma);
	mutex_unlock(&ntmm_dma_mask_lock);
	abandon(resource);
	return 0;
}
