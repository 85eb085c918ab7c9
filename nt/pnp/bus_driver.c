// SPDX-License-Identifier: GPL-2.0
/* What a PDO answers.  It completes every IRP, and leaves an unknown one's status as it is. */
#include "assign.h"
#include "bus_access.h"
#include "bus_driver.h"
#include "text.h"

static NTSTATUS give(PIRP irp, const void *data, size_t bytes)
{
	irp->IoStatus.Information = (ULONG_PTR)ntmm_pnp_pool(data, bytes);
	return irp->IoStatus.Information ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
}

static NTSTATUS give_text(PIRP irp, const char *text, bool is_list)
{
	NTSTATUS status = STATUS_INSUFFICIENT_RESOURCES;
	UNICODE_STRING wide;
	ULONG bytes;

	if (!text)
		return irp->IoStatus.Status;
	bytes = ntmm_widen_property(&wide, text, is_list);
	if (bytes)
		status = give(irp, wide.Buffer, bytes);
	kfree(wide.Buffer);
	return status;
}

/* The whole instance ID is the device's ID, a backslash, and what tells it from others like it. */
static NTSTATUS give_id(struct ntmm_devnode *devnode, PIRP irp, BUS_QUERY_ID_TYPE type)
{
	const char *whole = devnode->text[NTMM_INSTANCE_ID], *instance = strrchr(whole, '\\') + 1;
	NTSTATUS status;
	char *device;

	switch (type) {
	case BusQueryDeviceID:
		device = kstrndup(whole, instance - 1 - whole, GFP_KERNEL);
		status = device ? give_text(irp, device, false) : STATUS_INSUFFICIENT_RESOURCES;
		kfree(device);
		return status;
	case BusQueryInstanceID:
		return give_text(irp, instance, false);
	case BusQueryHardwareIDs:
		return give_text(irp, devnode->text[NTMM_HARDWARE_IDS], true);
	case BusQueryCompatibleIDs:
		return give_text(irp, devnode->text[NTMM_COMPATIBLE_IDS], true);
	default:
		return irp->IoStatus.Status;
	}
}

static NTSTATUS give_device_text(struct ntmm_devnode *devnode, PIRP irp, DEVICE_TEXT_TYPE type)
{
	if (type == DeviceTextDescription)
		return give_text(irp, devnode->text[NTMM_DESCRIPTION], false);
	if (type == DeviceTextLocationInformation)
		return give_text(irp, devnode->text[NTMM_LOCATION], false);
	return irp->IoStatus.Status;
}

static NTSTATUS give_self(struct ntmm_devnode *devnode, PIRP irp)
{
	struct ntmm_device *pdo = &devnode->pdo.device;
	DEVICE_RELATIONS self = { 1, { &pdo->object } };
	NTSTATUS status = give(irp, &self, sizeof(self));

	if (!status)
		ntmm_object_lend(&(struct ntmm_call){ .ip = _THIS_IP_ },
				 ntmm_object_get(&pdo->header));
	return status;
}

static NTSTATUS give_resources(struct ntmm_devnode *devnode, PIRP irp, enum ntmm_list which)
{
	void *copy;
	NTSTATUS status = ntmm_resources_copy(devnode, which, &copy);

	irp->IoStatus.Information = (ULONG_PTR)copy;
	return status;
}

/* Drivers have added to this on its way down, so only the bus's own members are set. */
static NTSTATUS give_capabilities(struct ntmm_devnode *devnode, PDEVICE_CAPABILITIES able)
{
	if (!able || able->Version != 1 || able->Size < sizeof(*able))
		return STATUS_UNSUCCESSFUL;
	if (ntmm_is_pci(devnode)) {
		able->DeviceD1 = devnode->function.pci->d1_support;
		able->DeviceD2 = devnode->function.pci->d2_support;
	}
	able->Removable = devnode->is_removable;
	able->UniqueID = 1;
	able->Address = devnode->address;
	able->DeviceState[PowerSystemUnspecified] = PowerDeviceUnspecified;
	able->DeviceState[PowerSystemWorking] = PowerDeviceD0;
	for (int state = PowerSystemSleeping1; state < PowerSystemMaximum; state++)
		able->DeviceState[state] = PowerDeviceD3;
	able->SystemWake = PowerSystemUnspecified;
	able->DeviceWake = PowerDeviceUnspecified;
	return STATUS_SUCCESS;
}

static NTSTATUS access_config(struct ntmm_devnode *devnode, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	typeof(stack->Parameters.ReadWriteConfig) asked = stack->Parameters.ReadWriteConfig;
	struct ntmm_config_access access = {
		asked.Buffer, asked.Offset, asked.Length,
		.write = stack->MinorFunction == IRP_MN_WRITE_CONFIG
	};

	if (!ntmm_is_pci(devnode))
		return irp->IoStatus.Status;
	irp->IoStatus.Information = 0;
	if (asked.WhichSpace != PCI_WHICHSPACE_CONFIG && asked.WhichSpace != PCI_WHICHSPACE_ROM)
		return STATUS_INVALID_PARAMETER_1;
	if (!asked.Buffer)
		return STATUS_INVALID_PARAMETER_2;
	if (!READ_ONCE(devnode->function.is_ours))
		return STATUS_NO_SUCH_DEVICE;
	irp->IoStatus.Information =
		ntmm_function_access(&devnode->function, asked.WhichSpace, &access);
	return irp->IoStatus.Information || !asked.Length ? STATUS_SUCCESS :
							    STATUS_INVALID_PARAMETER_3;
}

static NTSTATUS answer_pnp(struct ntmm_devnode *devnode, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	PNP_BUS_INFORMATION bus = {
		devnode->bus->type, devnode->bus->legacy_type, devnode->bus_number
	};

	switch (stack->MinorFunction) {
	case IRP_MN_START_DEVICE:
	case IRP_MN_STOP_DEVICE:
	case IRP_MN_REMOVE_DEVICE:
		if (ntmm_is_pci(devnode)) {
			ntmm_function_set_power(&devnode->function, PowerDeviceD0);
			ntmm_function_set_master(&devnode->function,
						 stack->MinorFunction == IRP_MN_START_DEVICE);
		}
		return STATUS_SUCCESS;
	case IRP_MN_QUERY_STOP_DEVICE:
	case IRP_MN_CANCEL_STOP_DEVICE:
	case IRP_MN_QUERY_REMOVE_DEVICE:
	case IRP_MN_CANCEL_REMOVE_DEVICE:
	case IRP_MN_SURPRISE_REMOVAL:
	case IRP_MN_QUERY_PNP_DEVICE_STATE:
		return STATUS_SUCCESS;
	case IRP_MN_QUERY_DEVICE_RELATIONS:
		if (stack->Parameters.QueryDeviceRelations.Type == TargetDeviceRelation)
			return give_self(devnode, irp);
		return irp->IoStatus.Status;
	case IRP_MN_QUERY_INTERFACE:
		return ntmm_query_bus_interface(devnode, stack, irp->IoStatus.Status);
	case IRP_MN_QUERY_CAPABILITIES:
		return give_capabilities(devnode,
					 stack->Parameters.DeviceCapabilities.Capabilities);
	case IRP_MN_QUERY_RESOURCES:
		return give_resources(devnode, irp, NTMM_BOOT_RAW);
	case IRP_MN_QUERY_RESOURCE_REQUIREMENTS:
		return give_resources(devnode, irp, NTMM_REQUIRED);
	case IRP_MN_QUERY_DEVICE_TEXT:
		return give_device_text(devnode, irp,
					stack->Parameters.QueryDeviceText.DeviceTextType);
	case IRP_MN_READ_CONFIG:
	case IRP_MN_WRITE_CONFIG:
		return access_config(devnode, irp);
	case IRP_MN_QUERY_ID:
		return give_id(devnode, irp, stack->Parameters.QueryId.IdType);
	case IRP_MN_QUERY_BUS_INFORMATION:
		return give(irp, &bus, sizeof(bus));
	default:
		return irp->IoStatus.Status;
	}
}

static NTSTATUS answer_power(struct ntmm_devnode *devnode, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	DEVICE_POWER_STATE state = stack->Parameters.Power.State.DeviceState;

	if (stack->MinorFunction == IRP_MN_WAIT_WAKE)
		return STATUS_NOT_SUPPORTED;
	if (stack->MinorFunction != IRP_MN_SET_POWER && stack->MinorFunction != IRP_MN_QUERY_POWER)
		return irp->IoStatus.Status;
	if (stack->Parameters.Power.Type != DevicePowerState)
		return STATUS_SUCCESS;
	if (state < PowerDeviceD0 || state > PowerDeviceD3)
		return STATUS_INVALID_PARAMETER;
	/* A function that has gone has no power to lose, but cannot be given any. */
	if (stack->MinorFunction == IRP_MN_SET_POWER && ntmm_is_pci(devnode) &&
	    !ntmm_function_set_power(&devnode->function, state) && state == PowerDeviceD0)
		return STATUS_NO_SUCH_DEVICE;
	return STATUS_SUCCESS;
}

static NTSTATUS answer(struct ntmm_devnode *devnode, PIRP irp)
{
	UCHAR major = IoGetCurrentIrpStackLocation(irp)->MajorFunction;
	NTSTATUS status = irp->IoStatus.Status;

	if (major == IRP_MJ_PNP)
		status = answer_pnp(devnode, irp);
	else if (major == IRP_MJ_POWER)
		status = answer_power(devnode, irp);
	irp->IoStatus.Status = status;
	IoCompleteRequest(irp, IO_NO_INCREMENT);
	return status;
}

/* The function of a devnode's pdo_work. */
void ntmm_bus_driver_work(struct work_struct *work)
{
	struct ntmm_devnode *devnode = container_of(work, struct ntmm_devnode, pdo_work);
	struct llist_node *node, *next;

	llist_for_each_safe(node, next, llist_reverse_order(llist_del_all(&devnode->pdo_irps)))
		answer(devnode, container_of((void *)node, IRP, Tail.Overlay.DriverContext));
	ntmm_devnode_put(devnode);
}

static NTSTATUS dispatch(PDEVICE_OBJECT pdo, PIRP irp)
{
	struct ntmm_devnode *devnode = container_of(pdo, struct ntmm_devnode, pdo.device.object);

	if (ntmm_may_sleep())
		return answer(devnode, irp);
	/* A driver may pass a power IRP on from a DPC, and Linux sleeps to change the state. */
	IoMarkIrpPending(irp);
	ntmm_devnode_get(devnode);
	llist_add((struct llist_node *)irp->Tail.Overlay.DriverContext, &devnode->pdo_irps);
	ntmm_devnode_queue(devnode, ntmm_pnp_workqueue, &devnode->pdo_work);
	ntmm_devnode_put(devnode);
	return STATUS_PENDING;
}

/* Make the driver object of @bus, which ntmm_driver_delete() drops.  Context: sleeps. */
int ntmm_bus_driver_create(struct ntmm_bus *bus, const char *name)
{
	struct ntmm_driver *driver = ntmm_driver_create(THIS_MODULE, name, NULL);

	if (!driver)
		return -ENOMEM;
	driver->object.MajorFunction[IRP_MJ_PNP] = dispatch;
	driver->object.MajorFunction[IRP_MJ_POWER] = dispatch;
	driver->object.MajorFunction[IRP_MJ_SYSTEM_CONTROL] = dispatch;
	ntmm_devices_enable(driver);
	bus->driver = driver;
	return 0;
}
