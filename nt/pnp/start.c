// SPDX-License-Identifier: GPL-2.0
/* Starting a device, and acting on the state that its drivers report. */
#include <linux/string_helpers.h>

#include "assign.h"
#include "bus_driver.h"
#include "interface.h"
#include "keys.h"
#include "layers.h"
#include "power.h"
#include "removal.h"
#include "renewal.h"
#include "send.h"
#include "show.h"
#include "start.h"
#include "text.h"
#include "vectors.h"

#define UNUSABLE (PNP_DEVICE_DISABLED | PNP_DEVICE_FAILED | PNP_DEVICE_REMOVED)

static int copy_text(struct ntmm_devnode *devnode, enum ntmm_text which, const char *text)
{
	return text ? ntmm_devnode_set_text(devnode, which, "%s", text) : 0;
}

/* The PDO may outlast the driver's module, so it has copies of what the INF says. */
static int describe(struct ntmm_devnode *devnode)
{
	const struct ntmm_package *package = devnode->service->package;
	int err = copy_text(devnode, NTMM_DESCRIPTION, devnode->model->description) ?:
		  copy_text(devnode, NTMM_MANUFACTURER, devnode->model->manufacturer) ?:
		  copy_text(devnode, NTMM_CLASS, package->class_name) ?:
		  copy_text(devnode, NTMM_CLASS_GUID, package->class_guid) ?:
		  copy_text(devnode, NTMM_SERVICE, package->service) ?:
		  copy_text(devnode, NTMM_ENUMERATOR, devnode->bus->enumerator);

	if (!err && package->class_guid)
		string_lower(devnode->text[NTMM_CLASS_GUID], package->class_guid);
	return err ?: ntmm_keys_install(devnode) ?:
	       ntmm_key_read_text(devnode->hardware_key, L"FriendlyName",
				  &devnode->text[NTMM_FRIENDLY_NAME]);
}

static int name_pdo(struct ntmm_devnode *devnode)
{
	UNICODE_STRING name = {};
	int err = ntmm_devnode_set_text(devnode, NTMM_PDO_NAME, "\\Device\\NTPNP_%s%04d",
					devnode->bus->enumerator, devnode->number) ?:
		  ntmm_widen(&name, devnode->text[NTMM_PDO_NAME]);
	NTSTATUS status = err ? STATUS_SUCCESS : ntmm_name_add(&devnode->pdo.device.header, &name);

	kfree(name.Buffer);
	return status ? ntmm_errno_of(status) : err;
}

static int read_below(struct ntmm_key *parent, const char *subkey, PCWSTR name, ULONG *number)
{
	struct ntmm_key *key = ntmm_subkey(parent, false, "%s", subkey);
	int err;

	if (IS_ERR(key))
		return key == ERR_PTR(-ENOENT) ? 0 : PTR_ERR(key);
	err = ntmm_key_read_number(key, name, number);
	ntmm_object_put(&key->object);
	return err;
}

/* Whether the driver says that it works behind an IOMMU.  The device's value overrides its own. */
static int read_remapping(struct ntmm_devnode *devnode, ULONG *allowed)
{
	struct ntmm_key *own = container_of(devnode->service->driver->key, struct ntmm_key, object);

	return read_below(own, "Parameters", L"DmaRemappingCompatible", allowed) ?:
	       read_below(devnode->hardware_key, "DMA Management", L"RemappingSupported", allowed);
}

static int claim_function(struct ntmm_devnode *devnode)
{
	struct ntmm_vectors *vectors;
	ULONG remapping = 0;

	if (!ntmm_is_pci(devnode))
		return 0;
	vectors = ntmm_vectors_create(devnode->function.pci, &devnode->pdo.device.object,
				      devnode->hardware_key);
	if (!vectors)
		return -ENOMEM;
	mutex_lock(&ntmm_devnodes_lock);
	devnode->vectors = vectors;
	mutex_unlock(&ntmm_devnodes_lock);
	return read_remapping(devnode, &remapping) ?:
	       ntmm_function_claim(&devnode->function, devnode->service->driver->module, remapping);
}

/* Drivers may edit the list in the IRP's Information, or free it and put another there. */
static int filter_and_assign(struct ntmm_devnode *devnode)
{
	IO_STACK_LOCATION request = { IRP_MJ_PNP, IRP_MN_FILTER_RESOURCE_REQUIREMENTS };
	void *offered, *filtered;
	IO_STATUS_BLOCK result;
	int err;

	if (ntmm_resources_copy(devnode, NTMM_REQUIRED, &offered))
		return -ENOMEM;
	request.Parameters.FilterResourceRequirements.IoResourceRequirementList = offered;
	result = ntmm_devnode_send(devnode, &request, offered);
	filtered = (void *)result.Information;
	if (NT_SUCCESS(result.Status)) {
		err = ntmm_resources_assign(devnode, filtered);
	} else {
		err = ntmm_resources_assign(devnode, devnode->lists[NTMM_REQUIRED].data);
		filtered = filtered ?: offered;
	}
	if (filtered)
		ExFreePool(filtered);
	return err;
}

static int provide_resources(struct ntmm_devnode *devnode)
{
	const char *owner = module_name(devnode->service->driver->module);
	int err = ntmm_is_pci(devnode) ? ntmm_function_enable(&devnode->function, owner) : 0;

	/* AddDevice may have changed what the registry says about interrupts. */
	err = err ?: ntmm_resources_survey(devnode) ?: filter_and_assign(devnode);
	if (err == -ERANGE)
		dev_err(devnode->dev, "IRP_MN_FILTER_RESOURCE_REQUIREMENTS has asked for a resource that the device lacks\n");
	else if (err)
		dev_err(devnode->dev, "it cannot be given its resources (%pe)\n", ERR_PTR(err));
	return err;
}

/* The drivers get copies of the lists, since some write to them. */
static int send_start(struct ntmm_devnode *devnode)
{
	IO_STACK_LOCATION request = { IRP_MJ_PNP, IRP_MN_START_DEVICE };
	void *raw = NULL, *translated = NULL;
	NTSTATUS status = ntmm_resources_copy(devnode, NTMM_RAW, &raw) ?:
			  ntmm_resources_copy(devnode, NTMM_TRANSLATED, &translated);

	request.Parameters.StartDevice.AllocatedResources = raw;
	request.Parameters.StartDevice.AllocatedResourcesTranslated = translated;
	status = status ?: ntmm_devnode_send(devnode, &request, NULL).Status;
	if (raw)
		ExFreePool(raw);
	if (translated)
		ExFreePool(translated);
	if (NT_SUCCESS(status))
		return 0;
	dev_err(devnode->dev, "IRP_MN_START_DEVICE failed with status %#x\n", status);
	return ntmm_errno_of(status);
}

static int start(struct ntmm_devnode *devnode)
{
	int err = provide_resources(devnode) ?: send_start(devnode);

	if (!err)
		WRITE_ONCE(devnode->state, NTMM_IS_STARTED);
	return err;
}

/* No answer matters here, but drivers note what the bus has said as this passes them. */
static void query_capabilities(struct ntmm_devnode *devnode)
{
	IO_STACK_LOCATION request = { IRP_MJ_PNP, IRP_MN_QUERY_CAPABILITIES };
	DEVICE_CAPABILITIES capabilities = {
		sizeof(capabilities), 1, .Address = U32_MAX, .UINumber = U32_MAX
	};

	request.Parameters.DeviceCapabilities.Capabilities = &capabilities;
	ntmm_devnode_send(devnode, &request, NULL);
}

static ULONG query_state(struct ntmm_devnode *devnode)
{
	IO_STATUS_BLOCK result = ntmm_devnode_tell(devnode, IRP_MN_QUERY_PNP_DEVICE_STATE);

	return NT_SUCCESS(result.Status) ? result.Information : 0;
}

/* A driver says that it has failed along with a change of requirements only to have a stop sent. */
static int judge_state(struct ntmm_devnode *devnode, ULONG flags)
{
	if (!(flags & UNUSABLE) || (flags & PNP_DEVICE_RESOURCE_REQUIREMENTS_CHANGED))
		return 0;
	dev_err(devnode->dev, "IRP_MN_QUERY_PNP_DEVICE_STATE says that it has failed (%#x)\n", flags);
	return -EIO;
}

static void query_children(struct ntmm_devnode *devnode)
{
	IO_STACK_LOCATION request = { IRP_MJ_PNP, IRP_MN_QUERY_DEVICE_RELATIONS };
	/* The references are given back in the name of the driver, which has taken them. */
	struct ntmm_call call = { "BusRelations", devnode->service->driver->text };
	PDEVICE_RELATIONS children;
	IO_STATUS_BLOCK result;
	PDEVICE_OBJECT *child;

	request.Parameters.QueryDeviceRelations.Type = BusRelations;
	result = ntmm_devnode_send(devnode, &request, NULL);
	children = (void *)result.Information;
	if (!NT_SUCCESS(result.Status) || !children)
		return;
	if (children->Count)
		dev_warn(devnode->dev, "child devices are not supported, so its %u get no driver\n",
			 children->Count);
	child = children->Objects;
	for (ULONG i = 0; i < children->Count; i++) {
		struct ntmm_device *device = ntmm_device_expect(&call, child[i]);

		if (!device)
			continue;
		if (ntmm_object_take_back(&call, &device->header))
			ntmm_object_put(&device->header);
		ntmm_object_put(&device->header);
	}
	ExFreePool(children);
}

static int follow_start(struct ntmm_devnode *devnode)
{
	int err;

	query_capabilities(devnode);
	err = judge_state(devnode, query_state(devnode));
	if (!err)
		query_children(devnode);
	return err;
}

/* Stop the device and start it with what it requires now.  A driver may refuse the stop. */
static int restart(struct ntmm_devnode *devnode)
{
	if (!NT_SUCCESS(ntmm_devnode_tell(devnode, IRP_MN_QUERY_STOP_DEVICE).Status)) {
		ntmm_devnode_tell(devnode, IRP_MN_CANCEL_STOP_DEVICE);
		return 0;
	}
	ntmm_devnode_tell(devnode, IRP_MN_STOP_DEVICE);
	/* A power-down that the stop has asked for must not overtake the start. */
	ntmm_power_settle(devnode);
	/* Linux writes to an MSI-X table as it frees the vectors, so the function has to be on. */
	if (ntmm_is_pci(devnode))
		ntmm_function_set_power(&devnode->function, PowerDeviceD0);
	WRITE_ONCE(devnode->state, NTMM_IS_STOPPED);
	ntmm_vectors_free(devnode->vectors);
	return start(devnode) ?: follow_start(devnode);
}

/* A device that fails stays bound, with no stack, until its user unbinds it. */
static void check_state(struct work_struct *work)
{
	struct ntmm_devnode *devnode = container_of(work, struct ntmm_devnode, state_check);
	struct ntmm_role role;

	ntmm_devnode_lock(devnode, &role);
	if (devnode->state == NTMM_IS_STARTED) {
		ULONG flags = query_state(devnode);

		if (flags & PNP_DEVICE_RESOURCE_REQUIREMENTS_CHANGED ? restart(devnode) :
								       judge_state(devnode, flags))
			ntmm_remove_by_surprise(devnode);
	}
	ntmm_devnode_unlock(devnode, &role);
	ntmm_devnode_put(devnode);
}

void IoInvalidateDeviceState(PDEVICE_OBJECT Pdo)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_devnode *devnode = ntmm_devnode_expect(&call, Pdo);

	if (!devnode)
		return;
	ntmm_devnode_queue(devnode, ntmm_state_workqueue, &devnode->state_check);
	ntmm_devnode_put(devnode);
}

/* As on Windows, a driver has to let go of its hardware at the surprise, but not all do. */
static void tell_of_earlier_stack(struct ntmm_devnode *devnode)
{
	struct ntmm_devnode *other;

	mutex_lock(&ntmm_devnodes_lock);
	list_for_each_entry(other, &ntmm_devnodes, node)
		if (other != devnode && ntmm_is_pci(other) &&
		    !strcmp(dev_name(other->dev), dev_name(devnode->dev)))
			dev_notice(devnode->dev, "an earlier stack still waits for its files, and can reach the registers that it has not unmapped\n");
	mutex_unlock(&ntmm_devnodes_lock);
}

static int bring_up(struct ntmm_devnode *devnode)
{
	int err = describe(devnode) ?: name_pdo(devnode) ?: claim_function(devnode) ?:
		  ntmm_resources_survey(devnode) ?: ntmm_entry_add(devnode) ?:
		  ntmm_layers_add(devnode) ?: start(devnode);

	if (err) {
		ntmm_remove_unstarted(devnode);
		return err;
	}
	ntmm_pdo_admit(&devnode->pdo, ntmm_layers_top(devnode), devnode->service->driver);
	err = follow_start(devnode) ?: ntmm_interfaces_show(devnode);
	if (err)
		ntmm_remove_by_surprise(devnode);
	return err;
}

/*
 * The rest of Linux's probe(), for a devnode that its bus has described, or has failed to describe
 * with @err.  The caller's reference becomes the device's driver data, or is dropped on failure.
 * Context: sleeps.
 */
int ntmm_devnode_add(struct ntmm_devnode *devnode, int err)
{
	struct ntmm_role role;

	if (err) {
		ntmm_devnode_put(devnode);
		return err;
	}
	INIT_WORK(&devnode->removal, ntmm_removal_work);
	INIT_WORK(&devnode->renewal, ntmm_renewal_work);
	INIT_WORK(&devnode->state_check, check_state);
	INIT_WORK(&devnode->pdo_work, ntmm_bus_driver_work);
	ntmm_devnode_lock(devnode, &role);
	mutex_lock(&ntmm_devnodes_lock);
	list_add_tail(&ntmm_devnode_get(devnode)->node, &ntmm_devnodes);
	mutex_unlock(&ntmm_devnodes_lock);
	tell_of_earlier_stack(devnode);
	err = bring_up(devnode);
	if (err)
		ntmm_entry_remove(devnode);
	ntmm_devnode_unlock(devnode, &role);
	if (err)
		ntmm_devnode_put(devnode);
	else
		dev_set_drvdata(devnode->dev, devnode);
	return err;
}
