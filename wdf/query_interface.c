// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Interfaces between drivers. */
#include <linux/overflow.h>
#include <linux/string.h>

#include "query_interface.h"
#include "target.h"

struct offer {
	struct llist_node node;
	GUID type;
	PFN_WDF_DEVICE_PROCESS_QUERY_INTERFACE_REQUEST callback;
	bool two_way;		/* the callback reads the asker's structure, and fills it in */
	USHORT size, version;	/* 0 if the driver has given no structure */
	u8 interface[] __aligned(8);
};

/* Ask the top of the @stack that a device is in.  Context: sleeps. */
NTSTATUS wdf_query_interface(PDEVICE_OBJECT stack, const GUID *type, PINTERFACE interface,
			     USHORT size, USHORT version, void *data)
{
	PDEVICE_OBJECT top = IoGetAttachedDeviceReference(stack);
	IO_STATUS_BLOCK result = { .Status = STATUS_INSUFFICIENT_RESOURCES };
	PIO_STACK_LOCATION next;
	NTSTATUS status;
	KEVENT done;
	PIRP irp;

	KeInitializeEvent(&done, NotificationEvent, FALSE);
	irp = IoBuildSynchronousFsdRequest(IRP_MJ_PNP, top, NULL, 0, NULL, &done, &result);
	if (irp) {
		irp->IoStatus.Status = STATUS_NOT_SUPPORTED;
		next = IoGetNextIrpStackLocation(irp);
		next->MinorFunction = IRP_MN_QUERY_INTERFACE;
		next->Parameters.QueryInterface.InterfaceType = type;
		next->Parameters.QueryInterface.Size = size;
		next->Parameters.QueryInterface.Version = version;
		next->Parameters.QueryInterface.Interface = interface;
		next->Parameters.QueryInterface.InterfaceSpecificData = data;
		status = IoCallDriver(top, irp);
		if (status == STATUS_PENDING)
			KeWaitForSingleObject(&done, Executive, KernelMode, FALSE, NULL);
		else
			result.Status = status;
	}
	ObDereferenceObject(top);
	return result.Status;
}

NTSTATUS WdfFdoQueryForInterface(WDFDEVICE Fdo, LPCGUID InterfaceType, PINTERFACE Interface,
				 USHORT Size, USHORT Version, PVOID InterfaceSpecificData)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	NTSTATUS status;
	struct wdf_device *device = wdf_expect_pnp_device(call, Fdo, &status);

	if (!device || !wdf_given(call, InterfaceType) || !wdf_given(call, Interface))
		return STATUS_INVALID_PARAMETER;
	return wdf_query_interface(device->wdm, InterfaceType, Interface, Size, Version,
				   InterfaceSpecificData);
}

NTSTATUS WdfIoTargetQueryForInterface(WDFIOTARGET IoTarget, LPCGUID InterfaceType,
				      PINTERFACE Interface, USHORT Size, USHORT Version,
				      PVOID InterfaceSpecificData)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_target *target = wdf_expect(call, IoTarget, target);

	if (!target || !wdf_given(call, InterfaceType) || !wdf_given(call, Interface))
		return STATUS_INVALID_PARAMETER;
	return wdf_query_interface(target->wdm, InterfaceType, Interface, Size, Version,
				   InterfaceSpecificData);
}

NTSTATUS WdfDeviceAddQueryInterface(WDFDEVICE Device, PWDF_QUERY_INTERFACE_CONFIG InterfaceConfig)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	const WDF_QUERY_INTERFACE_CONFIG *config = InterfaceConfig;
	NTSTATUS status;
	struct wdf_device *device = wdf_expect_pnp_device(call, Device, &status);
	struct offer *offer;
	USHORT size;

	status = status ?: wdf_check_config(call, InterfaceConfig);
	if (status || !wdf_given(call, config->InterfaceType))
		return status ?: STATUS_INVALID_PARAMETER;
	size = config->Interface ? config->Interface->Size : 0;
	/* SendQueryToParentStack has a meaning only for a child device. */
	if (config->Interface ? size < sizeof(INTERFACE) : !config->ImportInterface)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "Interface is missing or too small");
	if (config->ImportInterface && !config->EvtDeviceProcessQueryInterfaceRequest)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "ImportInterface needs a callback");
	offer = wdf_alloc(call, struct_size(offer, interface, size));
	if (!offer)
		return STATUS_INSUFFICIENT_RESOURCES;
	offer->type = *config->InterfaceType;
	offer->callback = config->EvtDeviceProcessQueryInterfaceRequest;
	offer->two_way = config->ImportInterface;
	if (size) {
		offer->size = size;
		offer->version = config->Interface->Version;
		memcpy(offer->interface, config->Interface, size);
	}
	llist_add(&offer->node, &device->offered_interfaces);
	return STATUS_SUCCESS;
}

static NTSTATUS hand_over(struct wdf_device *device, struct offer *offer, PIO_STACK_LOCATION stack)
{
	PINTERFACE interface = stack->Parameters.QueryInterface.Interface;
	NTSTATUS status = STATUS_SUCCESS;

	if (stack->Parameters.QueryInterface.Size < offer->size ||
	    stack->Parameters.QueryInterface.Version < offer->version)
		return STATUS_INVALID_BUFFER_SIZE;
	if (!offer->two_way)
		memcpy((void *)interface, offer->interface, offer->size);
	if (offer->callback)
		status = offer->callback(device->object.handle, &offer->type, interface,
					 stack->Parameters.QueryInterface.InterfaceSpecificData);
	if (NT_SUCCESS(status) && interface->InterfaceReference)
		interface->InterfaceReference(interface->Context);
	return status;
}

/* A query that has been answered still goes down, and the lower drivers leave it alone. */
NTSTATUS wdf_answer_interface_query(struct wdf_device *device, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	const GUID *type = stack->Parameters.QueryInterface.InterfaceType;
	NTSTATUS status = STATUS_NOT_SUPPORTED;
	struct offer *offer;

	llist_for_each_entry(offer, READ_ONCE(device->offered_interfaces.first), node)
		if (status == STATUS_NOT_SUPPORTED && !memcmp(&offer->type, type, sizeof(*type)))
			status = hand_over(device, offer, stack);
	if (NT_SUCCESS(status))
		irp->IoStatus.Status = status;
	else if (status != STATUS_NOT_SUPPORTED)
		return wdf_irp_complete(irp, status);
	return wdf_irp_pass_down(device, irp);
}
