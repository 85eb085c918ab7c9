// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A device's life.  A start prepares the hardware and powers it up.  A stop undoes that.  A removal
 * goes on to the release, after which only queues that are not power-managed work, and to the end.
 */
#include "interrupt.h"
#include "names.h"
#include "pnp.h"
#include "power.h"
#include "query_interface.h"
#include "queue.h"
#include "reports.h"
#include "requirements.h"
#include "resources.h"
#include "target.h"

#define USAGE_NOTIFICATION 0x16		/* IRP_MN_DEVICE_USAGE_NOTIFICATION */

static void tell(struct wdf_device *device, PFN_WDF_DEVICE_SURPRISE_REMOVAL callback)
{
	if (callback)
		callback(device->object.handle);
}

static NTSTATUS agree(struct wdf_device *device, PIRP irp)
{
	irp->IoStatus.Status = STATUS_SUCCESS;
	return wdf_irp_pass_down(device, irp);
}

/* Let @callback edit the requirements that @irp carries.  The one who edits frees the old list. */
static NTSTATUS edit_requirements(struct wdf_device *device, PIRP irp,
				  PFN_WDF_DEVICE_FILTER_RESOURCE_REQUIREMENTS callback)
{
	PIO_RESOURCE_REQUIREMENTS_LIST edited, old = (void *)irp->IoStatus.Information;
	NTSTATUS status;

	if (!callback)
		return STATUS_SUCCESS;
	status = wdf_requirements_filter(device, callback, old, &edited);
	if (status)
		return status;
	wdf_free(old);
	irp->IoStatus.Information = (ULONG_PTR)edited;
	irp->IoStatus.Status = STATUS_SUCCESS;
	return STATUS_SUCCESS;
}

static NTSTATUS filter_requirements(struct wdf_device *device, PIRP irp)
{
	const WDF_FDO_EVENT_CALLBACKS *fdo = &device->settings.fdo;
	NTSTATUS status = edit_requirements(device, irp,
					    fdo->EvtDeviceFilterRemoveResourceRequirements) ?:
			  wdf_irp_ask_lower(device, irp);

	/* This status is that of an IRP which no driver has changed. */
	if (!NT_SUCCESS(status) && status != STATUS_NOT_SUPPORTED)
		return wdf_irp_complete(irp, status);
	if (irp->IoStatus.Information && !list_empty(&device->interrupts)) {
		wdf_interrupts_ask(device, (void *)irp->IoStatus.Information);
		irp->IoStatus.Status = STATUS_SUCCESS;
	}
	status = edit_requirements(device, irp, fdo->EvtDeviceFilterAddResourceRequirements);
	return wdf_irp_complete(irp, status ?: irp->IoStatus.Status);
}

static NTSTATUS copy_resources(struct wdf_device *device, PIO_STACK_LOCATION stack,
			       struct wdf_resources **raw, struct wdf_resources **translated)
{
	*raw = wdf_resources_create(device, stack->Parameters.StartDevice.AllocatedResources);
	*translated =
		wdf_resources_create(device,
				     stack->Parameters.StartDevice.AllocatedResourcesTranslated);
	if (*raw && *translated)
		return STATUS_SUCCESS;
	wdf_resources_delete(raw);
	wdf_resources_delete(translated);
	return STATUS_INSUFFICIENT_RESOURCES;
}

/* The lower drivers get the resources without those that this driver has added. */
static NTSTATUS start_lower(struct wdf_device *device, PIRP irp)
{
	PFN_WDF_DEVICE_REMOVE_ADDED_RESOURCES edit =
		device->settings.fdo.EvtDeviceRemoveAddedResources;
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	typeof(stack->Parameters.StartDevice) given = stack->Parameters.StartDevice;
	struct wdf_resources *raw, *translated;
	NTSTATUS status;

	if (!edit || !given.AllocatedResources)
		return wdf_irp_ask_lower(device, irp);
	status = copy_resources(device, stack, &raw, &translated);
	if (status)
		return status;
	raw->editable = true;
	translated->editable = true;
	status = edit(device->object.handle, raw->object.handle, translated->object.handle);
	if (NT_SUCCESS(status)) {
		stack->Parameters.StartDevice.AllocatedResources = raw->list;
		stack->Parameters.StartDevice.AllocatedResourcesTranslated = translated->list;
		status = wdf_irp_ask_lower(device, irp);
		stack->Parameters.StartDevice = given;
	}
	wdf_resources_delete(&raw);
	wdf_resources_delete(&translated);
	return status;
}

/* Once the lists have been made, release_hardware() is due whatever this returns. */
static NTSTATUS prepare_hardware(struct wdf_device *device, PIO_STACK_LOCATION stack)
{
	PFN_WDF_DEVICE_PREPARE_HARDWARE callback = device->settings.pnp.EvtDevicePrepareHardware;
	NTSTATUS status = copy_resources(device, stack, &device->raw, &device->translated);

	if (status)
		return status;
	wdf_interrupts_assign(device);
	device->preparing = true;
	if (callback)
		status = callback(device->object.handle, device->raw->object.handle,
				  device->translated->object.handle);
	device->preparing = false;
	return NT_SUCCESS(status) ? STATUS_SUCCESS : status;
}

static NTSTATUS release_hardware(struct wdf_device *device)
{
	PFN_WDF_DEVICE_RELEASE_HARDWARE callback = device->settings.pnp.EvtDeviceReleaseHardware;
	NTSTATUS status = STATUS_SUCCESS;

	if (!device->translated)
		return STATUS_SUCCESS;
	if (callback)
		status = callback(device->object.handle, device->translated->object.handle);
	wdf_interrupts_revoke(device);
	wdf_resources_delete(&device->raw);
	wdf_resources_delete(&device->translated);
	return NT_SUCCESS(status) ? STATUS_SUCCESS : status;
}

/* Power the device down and release it, as far as that is still to do. */
static void release(struct wdf_device *device, WDF_DEVICE_PNP_STATE state)
{
	wdf_power_down_into(device, state);
	if (device->released)
		return;
	WRITE_ONCE(device->released, true);
	release_hardware(device);
	wdf_interfaces_disable(device);
	wdf_device_unlink(device);
	wdf_queues_close(device, true);
	if (device->self_managed)
		tell(device, device->settings.pnp.EvtDeviceSelfManagedIoFlush);
}

static NTSTATUS start(struct wdf_device *device, PIRP irp)
{
	NTSTATUS status = start_lower(device, irp);

	if (!NT_SUCCESS(status))
		return wdf_irp_complete(irp, status);
	wdf_transition_begin(device);
	WRITE_ONCE(device->state, WdfDevStatePnpHardwareAvailable);
	status = prepare_hardware(device, IoGetCurrentIrpStackLocation(irp));
	if (!status && wdf_power_up(device))
		status = STATUS_DEVICE_POWER_FAILURE;
	if (status) {
		release(device, WdfDevStatePnpFailed);
	} else {
		WRITE_ONCE(device->state, WdfDevStatePnpStarted);
		wdf_interfaces_enable(device);
	}
	wdf_transition_end(device);
	return wdf_irp_complete(irp, status);
}

static NTSTATUS query(struct wdf_device *device, PIRP irp, PFN_WDF_DEVICE_QUERY_STOP callback)
{
	NTSTATUS status = atomic_read(&device->removal_vetoes) ? STATUS_INVALID_DEVICE_STATE :
								 wdf_device_ask(device, callback);

	return NT_SUCCESS(status) ? agree(device, irp) : wdf_irp_complete(irp, status);
}

static NTSTATUS stop(struct wdf_device *device, PIRP irp)
{
	NTSTATUS status;

	wdf_transition_begin(device);
	status = wdf_power_down_into(device, WdfDevStatePnpStopped);
	status = release_hardware(device) ?: status;
	if (status)
		wdf_device_fail(device);
	wdf_transition_end(device);
	return agree(device, irp);
}

static NTSTATUS remove_by_surprise(struct wdf_device *device, PIRP irp)
{
	/* This is outside the transition, so that the driver can cut short one that is waiting. */
	tell(device, device->settings.pnp.EvtDeviceSurpriseRemoval);
	wdf_transition_begin(device);
	release(device, WdfDevStatePnpSurpriseRemove);
	wdf_transition_end(device);
	return agree(device, irp);
}

static NTSTATUS remove(struct wdf_device *device, PIRP irp)
{
	NTSTATUS status;

	wdf_transition_begin(device);
	release(device, WdfDevStatePnpRemoved);
	/* A queue's request may be with the lower driver, which hears of the removal only later. */
	wdf_target_cancel(device->target);
	wdf_queues_close(device, false);
	if (device->self_managed)
		tell(device, device->settings.pnp.EvtDeviceSelfManagedIoCleanup);
	wdf_transition_end(device);

	wdf_object_get(&device->object);
	wdf_object_delete_and_wait(&device->object);
	status = agree(device, irp);
	IoDetachDevice(device->lower);
	IoDeleteDevice(device->wdm);
	wdf_object_put(&device->object);
	return status;
}

static NTSTATUS query_relations(struct wdf_device *device, PIRP irp)
{
	PFN_WDF_DEVICE_RELATIONS_QUERY callback = device->settings.pnp.EvtDeviceRelationsQuery;

	if (callback)
		callback(device->object.handle,
			 IoGetCurrentIrpStackLocation(irp)->Parameters.QueryDeviceRelations.Type);
	return wdf_irp_pass_down(device, irp);
}

/* Context: PASSIVE_LEVEL.  The caller is inside the device's gate, except for a removal. */
NTSTATUS wdf_dispatch_pnp(struct wdf_device *device, PIRP irp)
{
	switch (IoGetCurrentIrpStackLocation(irp)->MinorFunction) {
	case IRP_MN_FILTER_RESOURCE_REQUIREMENTS:
		return filter_requirements(device, irp);
	case IRP_MN_START_DEVICE:
		return start(device, irp);
	case IRP_MN_QUERY_STOP_DEVICE:
		return query(device, irp, device->settings.pnp.EvtDeviceQueryStop);
	case IRP_MN_QUERY_REMOVE_DEVICE:
		return query(device, irp, device->settings.pnp.EvtDeviceQueryRemove);
	case IRP_MN_CANCEL_STOP_DEVICE:
	case IRP_MN_CANCEL_REMOVE_DEVICE:
		return agree(device, irp);
	case IRP_MN_STOP_DEVICE:
		return stop(device, irp);
	case IRP_MN_SURPRISE_REMOVAL:
		return remove_by_surprise(device, irp);
	case IRP_MN_REMOVE_DEVICE:
		return remove(device, irp);
	case IRP_MN_QUERY_DEVICE_RELATIONS:
		return query_relations(device, irp);
	case IRP_MN_QUERY_INTERFACE:
		return wdf_answer_interface_query(device, irp);
	case IRP_MN_QUERY_CAPABILITIES:
		return wdf_report_capabilities(device, irp);
	case IRP_MN_QUERY_PNP_DEVICE_STATE:
		return wdf_report_state(device, irp);
	case USAGE_NOTIFICATION:
		return wdf_report_usage(device, irp);
	default:
		return wdf_irp_pass_down(device, irp);
	}
}
