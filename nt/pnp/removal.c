// SPDX-License-Identifier: GPL-2.0
/*
 * Removal.  Linux cannot refuse one, and Windows never sends IRP_MN_REMOVE_DEVICE while a file is
 * open.  So a removal that cannot be orderly is a surprise: the hardware goes back to Linux at
 * once, and the stack stays until its last file has gone.
 */
#include "core/dma/dma.h"
#include "interface.h"
#include "layers.h"
#include "power.h"
#include "removal.h"
#include "send.h"
#include "show.h"
#include "vectors.h"

static void cut_off(struct ntmm_devnode *devnode)
{
	if (ntmm_is_pci(devnode))
		ntmm_function_cut_off(&devnode->function);
}

/* Afterwards the device does no DMA and raises no interrupt, and no process can reach it. */
static void give_hardware_back(struct ntmm_devnode *devnode)
{
	if (!devnode->pdo.device.dev)
		return;
	ntmm_power_settle(devnode);
	cut_off(devnode);
	ntmm_vectors_free(devnode->vectors);
	if (ntmm_is_pci(devnode))
		ntmm_function_release(&devnode->function);
	WRITE_ONCE(devnode->pdo.device.dev, NULL);
	ntmm_dma_disown(devnode->dev);
}

/* Send IRP_MN_REMOVE_DEVICE, and let go of all but the PDO.  The interfaces are hidden. */
static void take_apart(struct ntmm_devnode *devnode)
{
	struct ntmm_vectors *vectors = devnode->vectors;

	lockdep_assert_held(&devnode->lock);
	ntmm_power_settle(devnode);
	ntmm_devnode_tell(devnode, IRP_MN_REMOVE_DEVICE);
	WRITE_ONCE(devnode->state, NTMM_IS_REMOVED);
	give_hardware_back(devnode);
	if (ntmm_is_pci(devnode))
		ntmm_function_forget(&devnode->function);
	ntmm_interfaces_forget(devnode);
	ntmm_name_remove(&devnode->pdo.device.header);

	mutex_lock(&ntmm_devnodes_lock);
	devnode->vectors = NULL;
	mutex_unlock(&ntmm_devnodes_lock);
	/* An ISR's context is usually a device's extension, so the layers go after the vectors. */
	ntmm_vectors_destroy(vectors);
	ntmm_layers_drop(devnode);

	/* This is last, because an unloading driver waits only for the devnodes that are listed. */
	mutex_lock(&ntmm_devnodes_lock);
	list_del_init(&devnode->node);
	devnode->service = NULL;
	devnode->model = NULL;
	mutex_unlock(&ntmm_devnodes_lock);
	ntmm_devnode_put(devnode);
}

/* Undo a start that has failed before any file could be opened.  The caller holds the lock. */
void ntmm_remove_unstarted(struct ntmm_devnode *devnode)
{
	ntmm_interfaces_hide(devnode);
	take_apart(devnode);
}

static void remove_if_surprised(struct ntmm_devnode *devnode)
{
	struct ntmm_role role;

	ntmm_devnode_lock(devnode, &role);
	if (devnode->state == NTMM_IS_SURPRISE_REMOVED)
		take_apart(devnode);
	ntmm_devnode_unlock(devnode, &role);
	ntmm_devnode_put(devnode);
}

/* The function of a devnode's removal work. */
void ntmm_removal_work(struct work_struct *work)
{
	remove_if_surprised(container_of(work, struct ntmm_devnode, removal));
}

/* The last file may be closed by a driver of the stack itself, so a worker sends the removal. */
static void last_file_closed(struct ntmm_pdo *pdo)
{
	struct ntmm_devnode *devnode = ntmm_devnode_of(pdo);

	ntmm_devnode_queue(devnode, ntmm_state_workqueue, &devnode->removal);
}

/* Many KMDF drivers count on every transfer coming to its end, so those that have begun may. */
static void let_transfers_end(struct ntmm_devnode *devnode)
{
	if (!ntmm_is_pci(devnode) || !ntmm_function_answers(&devnode->function))
		return;
	for (unsigned int i = devnode->layer_count; i--;) {
		struct ntmm_layer *layer = &devnode->layers[i];

		if (layer->device && layer->driver->before_cut_off)
			layer->driver->before_cut_off(&layer->device->object);
	}
}

/* Remove a device that has been started, whatever its drivers say.  The caller holds the lock. */
void ntmm_remove_by_surprise(struct ntmm_devnode *devnode)
{
	ntmm_pdo_shut(&devnode->pdo, NULL);
	ntmm_interfaces_hide(devnode);
	let_transfers_end(devnode);
	/* The driver may think the hardware gone, and free its buffers without stopping it. */
	cut_off(devnode);
	ntmm_devnode_tell(devnode, IRP_MN_SURPRISE_REMOVAL);
	WRITE_ONCE(devnode->state, NTMM_IS_SURPRISE_REMOVED);
	give_hardware_back(devnode);
	ntmm_tell_of_removal(devnode, NTMM_REMOVE_COMPLETE);
	if (!ntmm_pdo_shut(&devnode->pdo, last_file_closed))
		take_apart(devnode);
}

/* Other drivers are asked first, so that they can close their files. */
static bool all_agree(struct ntmm_devnode *devnode)
{
	if (ntmm_is_pci(devnode) && !ntmm_function_answers(&devnode->function))
		return false;
	if (!ntmm_tell_of_removal(devnode, NTMM_QUERY_REMOVE) || ntmm_pdo_shut(&devnode->pdo, NULL))
		return false;
	if (NT_SUCCESS(ntmm_devnode_tell(devnode, IRP_MN_QUERY_REMOVE_DEVICE).Status))
		return true;
	ntmm_devnode_tell(devnode, IRP_MN_CANCEL_REMOVE_DEVICE);
	return false;
}

/* Linux's remove(), for a device whose driver data is its devnode.  Context: sleeps. */
void ntmm_devnode_unbind(struct device *dev)
{
	struct ntmm_devnode *devnode = dev_get_drvdata(dev);
	struct ntmm_role role;

	ntmm_devnode_lock(devnode, &role);
	if (devnode->state == NTMM_IS_STARTED && all_agree(devnode)) {
		ntmm_interfaces_hide(devnode);
		ntmm_tell_of_removal(devnode, NTMM_REMOVE_COMPLETE);
		take_apart(devnode);
	} else if (devnode->state == NTMM_IS_STARTED || devnode->state == NTMM_IS_SHUT_DOWN) {
		ntmm_remove_by_surprise(devnode);
	}
	ntmm_entry_remove(devnode);
	ntmm_devnode_unlock(devnode, &role);
	ntmm_devnode_put(devnode);
}

/* Linux's shutdown().  As on Windows nothing is removed, but a kexec must find no DMA under way. */
void ntmm_devnode_shut_down(struct device *dev)
{
	struct ntmm_devnode *devnode = dev_get_drvdata(dev);
	struct ntmm_role role;

	ntmm_devnode_lock(devnode, &role);
	if (devnode->state == NTMM_IS_STARTED) {
		ntmm_power_off(devnode);
		WRITE_ONCE(devnode->state, NTMM_IS_SHUT_DOWN);
		cut_off(devnode);
		ntmm_vectors_free(devnode->vectors);
	}
	ntmm_devnode_unlock(devnode, &role);
}

static struct ntmm_devnode *any_of(const struct ntmm_pnp_service *service)
{
	struct ntmm_devnode *devnode, *found = NULL;

	mutex_lock(&ntmm_devnodes_lock);
	list_for_each_entry(devnode, &ntmm_devnodes, node)
		if (devnode->service == service)
			found = devnode;
	if (found)
		ntmm_devnode_get(found);
	mutex_unlock(&ntmm_devnodes_lock);
	return found;
}

/*
 * Finish the removal of all of @service's devices, which Linux has unbound.  Any other file would
 * have kept the driver from unloading, so one that is still open is the driver's own.
 * Context: sleeps.
 */
void ntmm_devnodes_remove(const struct ntmm_pnp_service *service)
{
	struct ntmm_devnode *devnode;

	while ((devnode = any_of(service)))
		remove_if_surprised(devnode);
}
