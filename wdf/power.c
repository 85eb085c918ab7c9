// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The steps of a power-up, each with its undoing, and the power IRPs that lead to them. */
#include <linux/wait_bit.h>

#include "interrupt.h"
#include "power.h"
#include "queue.h"

/* A step gets the state other than D0: the one that the device comes from, or goes to. */
struct step {
	NTSTATUS (*up)(struct wdf_device *device, WDF_POWER_DEVICE_STATE other);
	NTSTATUS (*down)(struct wdf_device *device, WDF_POWER_DEVICE_STATE other);
	bool partial;		/* if @up fails, it may have left something for @down */
};

static NTSTATUS tell_state(struct wdf_device *device, PFN_WDF_DEVICE_D0_ENTRY callback,
			   WDF_POWER_DEVICE_STATE other)
{
	return callback ? callback(device->object.handle, other) : STATUS_SUCCESS;
}

static NTSTATUS enter_d0(struct wdf_device *device, WDF_POWER_DEVICE_STATE from)
{
	return tell_state(device, device->settings.pnp.EvtDeviceD0Entry, from);
}

static NTSTATUS leave_d0(struct wdf_device *device, WDF_POWER_DEVICE_STATE to)
{
	return tell_state(device, device->settings.pnp.EvtDeviceD0Exit, to);
}

static NTSTATUS enable_interrupts(struct wdf_device *device, WDF_POWER_DEVICE_STATE from)
{
	return wdf_interrupts_power_up(device);
}

static NTSTATUS disable_interrupts(struct wdf_device *device, WDF_POWER_DEVICE_STATE to)
{
	return wdf_interrupts_power_down(device);
}

static NTSTATUS after_interrupts(struct wdf_device *device, WDF_POWER_DEVICE_STATE from)
{
	return tell_state(device, device->settings.pnp.EvtDeviceD0EntryPostInterruptsEnabled, from);
}

static NTSTATUS before_interrupts(struct wdf_device *device, WDF_POWER_DEVICE_STATE to)
{
	return tell_state(device, device->settings.pnp.EvtDeviceD0ExitPreInterruptsDisabled, to);
}

/* The members that take part are the DMA enablers.  None is started after one has failed. */
static NTSTATUS start_members(struct wdf_device *device, WDF_POWER_DEVICE_STATE from)
{
	struct wdf_object *member = NULL;
	NTSTATUS status = STATUS_SUCCESS;

	while ((member = wdf_next_member(&device->object, NULL, member)))
		if (!status && member->class->power_up)
			status = member->class->power_up(member);
	return status;
}

static NTSTATUS stop_members(struct wdf_device *device, WDF_POWER_DEVICE_STATE to)
{
	struct wdf_object *member = NULL;
	NTSTATUS status = STATUS_SUCCESS;

	while ((member = wdf_next_member(&device->object, NULL, member)))
		if (member->class->power_down)
			status = member->class->power_down(member) ?: status;
	return status;
}

static NTSTATUS start_queues(struct wdf_device *device, WDF_POWER_DEVICE_STATE from)
{
	wdf_queues_power_up(device);
	return STATUS_SUCCESS;
}

static NTSTATUS stop_queues(struct wdf_device *device, WDF_POWER_DEVICE_STATE to)
{
	wdf_queues_power_down(device);
	return STATUS_SUCCESS;
}

static NTSTATUS start_own_io(struct wdf_device *device, WDF_POWER_DEVICE_STATE from)
{
	const WDF_PNPPOWER_EVENT_CALLBACKS *pnp = &device->settings.pnp;
	PFN_WDF_DEVICE_SELF_MANAGED_IO_INIT callback =
		device->self_managed ? pnp->EvtDeviceSelfManagedIoRestart :
				       pnp->EvtDeviceSelfManagedIoInit;

	device->self_managed = true;
	return wdf_device_ask(device, callback);
}

static NTSTATUS stop_own_io(struct wdf_device *device, WDF_POWER_DEVICE_STATE to)
{
	return wdf_device_ask(device, device->settings.pnp.EvtDeviceSelfManagedIoSuspend);
}

static const struct step steps[] = {
	{ enter_d0, leave_d0 },
	{ enable_interrupts, disable_interrupts, true },
	{ after_interrupts, before_interrupts },
	{ start_members, stop_members, true },
	{ start_queues, stop_queues },
	{ start_own_io, stop_own_io },
};

void wdf_transition_begin(struct wdf_device *device)
{
	mutex_lock(&device->transition);
	WRITE_ONCE(device->changer, current);
}

static void wake_waiters(struct wdf_device *device)
{
	/* WdfDeviceStopIdle() may be waiting, and must see the new state. */
	smp_mb();
	wake_up_var(&device->power);
}

void wdf_transition_end(struct wdf_device *device)
{
	WRITE_ONCE(device->changer, NULL);
	mutex_unlock(&device->transition);
	wake_waiters(device);
}

static void set_power(struct wdf_device *device, WDF_POWER_DEVICE_STATE power)
{
	POWER_STATE state = { .DeviceState = min_t(int, power, PowerDeviceD3) };

	WRITE_ONCE(device->power, power);
	PoSetPowerState(device->wdm, DevicePowerState, state);
}

/* Undo the first @count steps.  A failure does not cut this short. */
static NTSTATUS undo(struct wdf_device *device, size_t count, WDF_POWER_DEVICE_STATE target)
{
	NTSTATUS status = STATUS_SUCCESS;

	while (count--) {
		NTSTATUS result = steps[count].down(device, target);

		status = NT_SUCCESS(result) ? status : result;
	}
	set_power(device, target);
	return status;
}

/* After an error the device is in D3Final. */
NTSTATUS wdf_power_up(struct wdf_device *device)
{
	WDF_POWER_DEVICE_STATE from = device->power;

	lockdep_assert_held(&device->transition);
	set_power(device, WdfPowerDeviceD0);
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		NTSTATUS status = steps[i].up(device, from);

		if (!NT_SUCCESS(status)) {
			undo(device, i + steps[i].partial, WdfPowerDeviceD3Final);
			return status;
		}
	}
	device->is_up = true;
	return STATUS_SUCCESS;
}

/* This does nothing to a device that is not in D0. */
NTSTATUS wdf_power_down(struct wdf_device *device, WDF_POWER_DEVICE_STATE target)
{
	lockdep_assert_held(&device->transition);
	if (!device->is_up)
		return STATUS_SUCCESS;
	device->is_up = false;
	return undo(device, ARRAY_SIZE(steps), target);
}

/*
 * Power @device down, and enter the @state of a stop or a removal.  A thread that waits for D0 is
 * let go now, as the driver's next callback may wait for that thread.
 * Context: in a transition.
 */
NTSTATUS wdf_power_down_into(struct wdf_device *device, WDF_DEVICE_PNP_STATE state)
{
	NTSTATUS status = wdf_power_down(device, WdfPowerDeviceD3Final);

	WRITE_ONCE(device->state, state);
	wake_waiters(device);
	return status;
}

/* Have the PnP manager remove @device by surprise.  Context: up to DISPATCH_LEVEL. */
void wdf_device_fail(struct wdf_device *device)
{
	WRITE_ONCE(device->given_up, true);
	WRITE_ONCE(device->failed, true);
	wake_waiters(device);
	IoInvalidateDeviceState(device->pdo);
}

static void follow_device_state(struct wdf_device *device, WDF_POWER_DEVICE_STATE state)
{
	NTSTATUS status = STATUS_SUCCESS;

	wdf_transition_begin(device);
	if (state != WdfPowerDeviceD0)
		status = wdf_power_down(device, state);
	else if (device->state == WdfDevStatePnpStarted && !device->is_up && !device->failed)
		status = wdf_power_up(device);
	if (status)
		wdf_device_fail(device);
	wdf_transition_end(device);
}

static bool is_shutdown(POWER_ACTION action)
{
	return action == PowerActionShutdown || action == PowerActionShutdownReset ||
	       action == PowerActionShutdownOff;
}

static NTSTATUS set_device_power(struct wdf_device *device, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	DEVICE_POWER_STATE state = stack->Parameters.Power.State.DeviceState;
	NTSTATUS status;

	if (state != PowerDeviceD0) {
		follow_device_state(device, is_shutdown(device->power_action) ?
				    WdfPowerDeviceD3Final : (WDF_POWER_DEVICE_STATE)state);
		return wdf_irp_pass_down(device, irp);
	}
	status = wdf_irp_ask_lower(device, irp);
	if (NT_SUCCESS(status))
		follow_device_state(device, WdfPowerDeviceD0);
	else
		wdf_device_fail(device);
	return wdf_irp_complete(irp, status);
}

static void device_irp_done(PDEVICE_OBJECT wdm, UCHAR minor, POWER_STATE state, void *done,
			    PIO_STATUS_BLOCK result)
{
	KeSetEvent(done, IO_NO_INCREMENT, FALSE);
}

/* What the owner of the policy does about a system IRP.  It waits for the whole stack. */
static void request_device_state(struct wdf_device *device, DEVICE_POWER_STATE state)
{
	POWER_STATE wanted = { .DeviceState = state };
	KEVENT done;

	if (!wdf_owns_power_policy(device) || READ_ONCE(device->state) != WdfDevStatePnpStarted)
		return;
	KeInitializeEvent(&done, NotificationEvent, FALSE);
	if (PoRequestPowerIrp(device->wdm, IRP_MN_SET_POWER, wanted, device_irp_done, &done,
			      NULL) == STATUS_PENDING) {
		KeWaitForSingleObject(&done, Executive, KernelMode, FALSE, NULL);
		return;
	}
	/* The machine goes on anyway, so a device that cannot follow it has to stop for good. */
	follow_device_state(device, WdfPowerDeviceD3Final);
	wdf_device_fail(device);
}

/* The bus offers D3 in every sleep, and no device is armed to wake, so no other state is chosen. */
static NTSTATUS set_system_power(struct wdf_device *device, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	NTSTATUS status;

	if (stack->Parameters.Power.State.SystemState != PowerSystemWorking) {
		WRITE_ONCE(device->power_action, stack->Parameters.Power.ShutdownType);
		request_device_state(device, PowerDeviceD3);
		return wdf_irp_pass_down(device, irp);
	}
	status = wdf_irp_ask_lower(device, irp);
	if (READ_ONCE(device->power) != WdfPowerDeviceD0)
		request_device_state(device, PowerDeviceD0);
	/* Another driver may ask for D0 later, and ours has to see why it slept until then. */
	if (READ_ONCE(device->power) == WdfPowerDeviceD0)
		WRITE_ONCE(device->power_action, PowerActionNone);
	return wdf_irp_complete(irp, status);
}

/* Context: PASSIVE_LEVEL. */
NTSTATUS wdf_dispatch_power(struct wdf_device *device, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);

	if (stack->MinorFunction != IRP_MN_SET_POWER)
		return wdf_irp_pass_down(device, irp);
	return stack->Parameters.Power.Type == SystemPowerState ? set_system_power(device, irp) :
								  set_device_power(device, irp);
}
