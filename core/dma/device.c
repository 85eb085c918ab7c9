// SPDX-License-Identifier: GPL-2.0
/* Devices: their address limits, and whether they see physical addresses. */
#include <linux/cc_platform.h>
#include <linux/dma-map-ops.h>
#include <linux/iommu.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/swiotlb.h>

#include "core/frames/frames.h"
#include "device.h"
#include "domain.h"

/* The most pages of data in a transfer that has to be bounced, that is, copied, in one piece. */
#define LONGEST_BOUNCE	PFN_DOWN(SZ_64M)

DEFINE_MUTEX(ntmm_dma_device_lock);
/* Every struct ntmm_dma that is open.  ntmm_dma_device_lock covers the list. */
static LIST_HEAD(users);

/* Whether an IOMMU stands between @dev and memory, and lets through only what is mapped. */
bool ntmm_dma_is_translated(struct device *dev)
{
	struct iommu_domain *domain = iommu_get_domain_for_dev(dev);

	return domain && domain->type != IOMMU_DOMAIN_IDENTITY;
}

static enum ntmm_dma_route route_of(struct device *dev)
{
	if (ntmm_domain_of(dev))
		return NTMM_DMA_IDENTITY_MAPPED;
	if (cc_platform_has(CC_ATTR_MEM_ENCRYPT))
		return NTMM_DMA_OTHER;
	if (ntmm_dma_is_translated(dev))
		return NTMM_DMA_TRANSLATED;
	return get_dma_ops(dev) || dev->dma_range_map ? NTMM_DMA_OTHER : NTMM_DMA_DIRECT;
}

/*
 * Check that @dev can be given physical addresses.  Returns 0, or -EOPNOTSUPP after logging the
 * cause and the remedy.
 * Context: a task.
 */
int ntmm_dma_check_physical(struct device *dev)
{
	if (ntmm_domain_of(dev))
		return 0;
	if (ntmm_dma_is_translated(dev))
		dev_err(dev, "physical addresses are not valid for DMA: an IOMMU translates them. Call ntmm_isolate_dma() in the driver's front. Or unbind it and run 'echo identity > /sys/bus/%s/devices/%s/iommu_group/type', or boot with iommu=pt\n",
			dev->bus ? dev->bus->name : "*", dev_name(dev));
	else if (cc_platform_has(CC_ATTR_GUEST_MEM_ENCRYPT))
		dev_err(dev, "physical addresses are not valid for DMA: this guest's memory is encrypted. Get addresses from IoGetDmaAdapter instead\n");
	else if (cc_platform_has(CC_ATTR_MEM_ENCRYPT))
		dev_err(dev, "physical addresses are not valid for DMA: memory is encrypted. Boot with mem_encrypt=off\n");
	else if (dev->dma_range_map)
		dev_err(dev, "physical addresses are not valid for DMA: the bus sees memory at an offset. Get addresses from IoGetDmaAdapter instead\n");
	else if (get_dma_ops(dev))
		dev_err(dev, "physical addresses are not valid for DMA: the platform remaps them. Get addresses from IoGetDmaAdapter instead\n");
	else
		return 0;
	return -EOPNOTSUPP;
}

static bool is_user_of(const struct ntmm_dma *user, const struct device *dev)
{
	return user->dev == dev && !user->disowned;
}

static bool is_open(const struct device *dev)
{
	struct ntmm_dma *user;

	lockdep_assert_held(&ntmm_dma_device_lock);
	list_for_each_entry(user, &users, node)
		if (is_user_of(user, dev))
			return true;
	return false;
}

/*
 * Make physical addresses valid for @dev.  Behind an IOMMU it gets a domain with the identity map
 * of @module, which has to happen before the device is opened.  With no IOMMU, or with encrypted
 * memory, this is ntmm_dma_check_physical().
 * Context: may sleep.  Takes ntmm_dma_device_lock.
 */
int ntmm_dma_isolate(struct device *dev, const struct module *module)
{
	int err = 0;

	if (!iommu_get_domain_for_dev(dev) || cc_platform_has(CC_ATTR_MEM_ENCRYPT))
		return ntmm_dma_check_physical(dev);
	/* An adapter that an atomic caller has closed must not count as open. */
	ntmm_flush_deferred();
	mutex_lock(&ntmm_dma_device_lock);
	if (!ntmm_domain_of(dev)) {
		err = is_open(dev) ? -EBUSY : ntmm_domain_create(dev, module);
		if (err)
			dev_err(dev, "it cannot have an IOMMU domain of its own (%pe). That needs a group of its own, and has to come before IoGetDmaAdapter\n",
				ERR_PTR(err));
	}
	mutex_unlock(&ntmm_dma_device_lock);
	return err;
}

/* Set the mask only if it changes, since setting it makes Linux forget that it has bounced. */
static int set_mask(struct device *dev, u64 mask)
{
	return dev->dma_mask && *dev->dma_mask == mask ? 0 : dma_set_mask(dev, mask);
}

/*
 * Set a device's masks after the user @changed has come or gone.  Linux has one mask for a device,
 * so it gets the narrowest of its users' limits.  With no user left, the saved masks come back.
 */
static int update_masks(const struct ntmm_dma *changed)
{
	struct ntmm_dma *user;
	u64 mask = 0;

	lockdep_assert_held(&ntmm_dma_device_lock);
	list_for_each_entry(user, &users, node)
		if (is_user_of(user, changed->dev))
			mask = min_not_zero(mask, user->limit);
	/* Windows keeps the offset within a page when it bounces, and devices rely on that. */
	if (changed->dev->dma_parms)
		dma_set_min_align_mask(changed->dev,
				       changed->saved_align_mask | (mask ? PAGE_SIZE - 1 : 0));
	return set_mask(changed->dev, mask ?: changed->saved_mask) ?:
	       dma_set_coherent_mask(changed->dev, mask ?: changed->saved_coherent_mask);
}

/* Note the masks that the device had before its first user, to restore them after its last. */
static void save_masks(struct ntmm_dma *dma)
{
	struct ntmm_dma *user;

	lockdep_assert_held(&ntmm_dma_device_lock);
	dma->saved_mask = dma_get_mask(dma->dev);
	dma->saved_coherent_mask = dma->dev->coherent_dma_mask;
	dma->saved_align_mask = dma_get_min_align_mask(dma->dev);
	list_for_each_entry(user, &users, node) {
		if (is_user_of(user, dma->dev)) {
			dma->saved_mask = user->saved_mask;
			dma->saved_coherent_mask = user->saved_coherent_mask;
			dma->saved_align_mask = user->saved_align_mask;
		}
	}
}

static void leave(struct ntmm_dma *dma)
{
	lockdep_assert_held(&ntmm_dma_device_lock);
	list_del(&dma->node);
	if (!dma->disowned)
		update_masks(dma);
}

/*
 * Give @dev back its masks, as its driver is being unbound.  The uses that the driver still has can
 * be closed later, and are not in the way of the device's next driver.
 * Context: may sleep.  Takes ntmm_dma_device_lock.
 */
void ntmm_dma_disown(struct device *dev)
{
	struct ntmm_dma *user;

	mutex_lock(&ntmm_dma_device_lock);
	list_for_each_entry(user, &users, node) {
		if (is_user_of(user, dev)) {
			user->disowned = true;
			update_masks(user);
		}
	}
	mutex_unlock(&ntmm_dma_device_lock);
}

/* Free @dma, which is closed or was leaked.  This does not restore the device's masks. */
static void abandon(struct ntmm_resource *resource)
{
	struct ntmm_dma *dma = container_of(resource, struct ntmm_dma, resource);

	ntmm_dma_queue_stop(&dma->queue);
	if (dma->spare)
		dma->spare->abandon(dma->spare);
	if (dma->identity_map)
		ntmm_identity_map_put(dma->identity_map);
	put_device(dma->dev);
	kfree(dma);
}

/* The size of Linux's bounce buffers for @dev, which is 0 if there are none.  Context: any. */
unsigned long ntmm_swiotlb_pages(struct device *dev)
{
#ifdef CONFIG_SWIOTLB
	return PFN_DOWN(dev->dma_io_tlb_mem->nslabs << IO_TLB_SHIFT);
#else
	return 0;
#endif
}

/*
 * Whether the device can be given this frame's address, with nothing to undo afterwards.
 * Context: any.
 */
bool ntmm_dma_needs_no_mapping(const struct ntmm_dma *dma, unsigned long pfn)
{
	return dma->route == NTMM_DMA_DIRECT && !is_swiotlb_force_bounce(dma->dev) &&
	       pfn < ntmm_dma_reach(dma).end;
}

static bool reaches_all_ram(const struct ntmm_dma *dma)
{
	return ntmm_dma_reach(dma).end >= READ_ONCE(ntmm_topology.ram.end);
}

/* Whether Linux would copy some of the device's transfers through its own buffers. */
static bool linux_bounces(const struct ntmm_dma *dma)
{
	if (ntmm_dma_needs_no_mapping(dma, READ_ONCE(ntmm_topology.ram.end) - 1))
		return false;
	return dma->route != NTMM_DMA_IDENTITY_MAPPED && dma->route != NTMM_DMA_TRANSLATED &&
	       dma_max_mapping_size(dma->dev) != SIZE_MAX;
}

/* Whether a bounce buffer of @pages can be had within the device's reach at this moment. */
static bool can_bounce(const struct ntmm_dma *dma, unsigned long pages)
{
	struct ntmm_frame_request request = NTMM_FRAME_REQUEST(true);
	unsigned long pfn;

	request.range = ntmm_dma_reach(dma);
	request.run = pages;
	request.runs = 1;
	if (ntmm_frames_alloc(&request, &pfn) < 0)
		return false;
	ntmm_release_run(pfn, pages, NTMM_WB, true);
	return true;
}

/* The most pages that a transfer can have and still wait for bounce buffers.  Context: any. */
unsigned long ntmm_dma_longest_bounce(const struct ntmm_dma *dma)
{
	unsigned long most = LONGEST_BOUNCE + 1;

	/* Leave half of Linux's bounce buffers to other devices. */
	if (linux_bounces(dma) && ntmm_swiotlb_pages(dma->dev))
		most = min(most, ntmm_swiotlb_pages(dma->dev) / 2);
	if (!ntmm_dma_is_physical(dma) && !dma->scatter)
		most = min_t(size_t, most, PFN_DOWN(dma_max_mapping_size(dma->dev)));
	return most;
}

/*
 * Whether memory has been added out of the reach of a device that needed no copies when it was
 * opened.  Its longest transfer was then promised with no thought of bouncing.
 * Context: any.
 */
bool ntmm_dma_is_outgrown(const struct ntmm_dma *dma)
{
	return !dma->bounces && !reaches_all_ram(dma);
}

/*
 * How many pages, up to @wanted, a transfer can have wherever those pages lie.  Returns 0 if not
 * even one page could be bounced now.
 * Context: may sleep.
 */
unsigned long ntmm_dma_longest_transfer(const struct ntmm_dma *dma, unsigned long wanted)
{
	if (!dma->bounces)
		return wanted;
	wanted = min(wanted, ntmm_dma_longest_bounce(dma));
	while (wanted && !can_bounce(dma, wanted))
		wanted /= 2;
	return wanted;
}

/*
 * Start using @dev.  @dma is at the start of a zeroed kmalloc() block, and the caller has set its
 * limit and scatter members.  On success ntmm_dma_close() will free the block; after an error it is
 * still the caller's.
 * Context: may sleep.  Takes ntmm_dma_device_lock.
 */
int ntmm_dma_open(struct ntmm_dma *dma, struct device *dev, const struct ntmm_label *label)
{
	int err;

	dma->dev = dev;
	ntmm_dma_queue_init(&dma->queue);
	/* An adapter that an atomic caller has closed must not narrow the masks any longer. */
	ntmm_flush_deferred();
	mutex_lock(&ntmm_dma_device_lock);
	save_masks(dma);
	/* A mask of 32 bits is only Linux's default.  A narrower one was set on purpose. */
	if (dma->saved_mask < DMA_BIT_MASK(32))
		dma->limit = min(dma->limit, dma->saved_mask);
	list_add(&dma->node, &users);
	err = update_masks(dma);
	if (err)
		leave(dma);
	dma->route = route_of(dev);
	if (!err && dma->route == NTMM_DMA_IDENTITY_MAPPED)
		dma->identity_map = ntmm_identity_map_hold(ntmm_domain_of(dev)->identity_map);
	mutex_unlock(&ntmm_dma_device_lock);
	if (err)
		return -EIO;

	get_device(dev);
	dma->bounces = !dma->scatter || linux_bounces(dma) || !reaches_all_ram(dma);
	dma->resource = (struct ntmm_resource){
		.scope = NTMM_DMA_DEVICE,
		.key = (unsigned long)dma,
		.label = *label,
		.abandon = abandon,
	};
	ntmm_resource_add(&dma->resource);
	return 0;
}

static void finish_close(struct ntmm_job *job)
{
	struct ntmm_dma *dma = container_of(job, struct ntmm_dma, resource.job);

	/* It stays on the list while a driver's routine runs, for ntmm_dma_cancel_module(). */
	ntmm_dma_queue_stop(&dma->queue);
	mutex_lock(&ntmm_dma_device_lock);
	leave(dma);
	mutex_unlock(&ntmm_dma_device_lock);
	abandon(&dma->resource);
}

/*
 * Close and free the struct ntmm_dma at @address, which may be any value.  It does nothing and
 * returns -ENOENT if that is not open, or -EBUSY while it has buffers or transfers.
 * Context: any that can allocate.  Takes ntmm_dma_device_lock if @may_sleep, and otherwise leaves
 * the device's masks to a worker.
 */
int ntmm_dma_close(void *address, bool may_sleep)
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
	if (may_sleep)
		finish_close(&resource->job);
	else
		ntmm_dma_queue_defer(&dma->queue, &resource->job, finish_close);
	return 0;
}

/*
 * Call ntmm_dma_queue_forget() for every open device.  The caller repeats this while it returns
 * true.  It cannot wait itself, as an attempt may wait for a deferred close, which needs the lock.
 * Context: may sleep.  Takes ntmm_dma_device_lock.
 */
bool ntmm_dma_cancel_module(const struct module *module, unsigned long *code)
{
	struct ntmm_dma *user;
	bool busy = false;

	mutex_lock(&ntmm_dma_device_lock);
	list_for_each_entry(user, &users, node)
		busy |= ntmm_dma_queue_forget(&user->queue, module, code);
	mutex_unlock(&ntmm_dma_device_lock);
	return busy;
}
