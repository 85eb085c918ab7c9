// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What a driver says about idling and waking.  No device idles or wakes the machine, as on a
 * Windows whose user has turned both off.  So the settings are checked, and have nothing to change.
 */
#include <linux/wait_bit.h>

#include "device.h"

static NTSTATUS check_owner(const struct wdf_call *call, WDFDEVICE handle)
{
	NTSTATUS status;
	struct wdf_device *device = wdf_expect_pnp_device(call, handle, &status);

	if (device && !wdf_owns_power_policy(device))
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST,
				  "the driver does not own the power policy");
	return status;
}

static NTSTATUS check_state(const struct wdf_call *call, DEVICE_POWER_STATE state, bool rest_ok)
{
	if (state < PowerDeviceD0 || state > PowerDeviceMaximum || !rest_ok)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "a setting is out of its range");
	if (state == PowerDeviceD0)
		return wdf_refuse(call, STATUS_POWER_STATE_INVALID, "DxState cannot be D0");
	return STATUS_SUCCESS;
}

NTSTATUS WdfDeviceAssignS0IdleSettings(WDFDEVICE Device,
				       PWDF_DEVICE_POWER_POLICY_IDLE_SETTINGS Settings)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);

	return check_owner(call, Device) ?: wdf_check_config(call, Settings) ?:
	       check_state(call, Settings->DxState,
			   Settings->IdleCaps >= IdleCannotWakeFromS0 &&
			   Settings->IdleCaps <= IdleUsbSelectiveSuspend &&
			   Settings->UserControlOfIdleSettings >= IdleDoNotAllowUserControl &&
			   Settings->UserControlOfIdleSettings <= IdleAllowUserControl);
}

NTSTATUS WdfDeviceAssignSxWakeSettings(WDFDEVICE Device,
				       PWDF_DEVICE_POWER_POLICY_WAKE_SETTINGS Settings)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);

	return check_owner(call, Device) ?: wdf_check_config(call, Settings) ?:
	       check_state(call, Settings->DxState,
			   Settings->UserControlOfWakeSettings >= WakeDoNotAllowUserControl &&
			   Settings->UserControlOfWakeSettings <= WakeAllowUserControl);
}

/* This is Windows' answer for a device that is not armed. */
NTSTATUS WdfDeviceIndicateWakeStatus(WDFDEVICE Device, NTSTATUS WaitWakeStatus)
{
	if (!wdf_expect(WDF_CALL(DISPATCH_LEVEL), Device, device) ||
	    WaitWakeStatus == STATUS_PENDING || WaitWakeStatus == STATUS_CANCELLED)
		return STATUS_INVALID_PARAMETER;
	return STATUS_INVALID_DEVICE_REQUEST;
}

static bool is_in_d0(const struct wdf_device *device)
{
	return READ_ONCE(device->power) == WdfPowerDeviceD0;
}

static bool is_past_help(const struct wdf_device *device)
{
	return READ_ONCE(device->failed) || READ_ONCE(device->released);
}

/* Only a sleep can be waited for.  In any other state, D0 may depend on whoever waits. */
static bool is_asleep(const struct wdf_device *device)
{
	return READ_ONCE(device->state) == WdfDevStatePnpStarted && !is_in_d0(device) &&
	       !is_past_help(device);
}

NTSTATUS WdfDeviceStopIdleActual(WDFDEVICE Device, BOOLEAN WaitForD0, PVOID Tag, LONG Line,
				 PCCH File)
{
	const struct wdf_call call = {
		"WdfDeviceStopIdle", _RET_IP_, WaitForD0 ? APC_LEVEL : DISPATCH_LEVEL
	};
	struct wdf_device *device = wdf_expect(&call, Device, device);

	if (!device || !wdf_owns_power_policy(device))
		return STATUS_INVALID_DEVICE_STATE;
	if (WaitForD0 && READ_ONCE(device->changer) != current)
		wait_var_event(&device->power, !is_asleep(device));
	if (is_past_help(device) || (WaitForD0 && !is_in_d0(device)))
		return STATUS_POWER_STATE_INVALID;
	atomic_inc(&device->idle_vetoes);
	return is_in_d0(device) ? STATUS_SUCCESS : STATUS_PENDING;
}

void WdfDeviceResumeIdleActual(WDFDEVICE Device, PVOID Tag, LONG Line, PCCH File)
{
	const struct wdf_call call = { "WdfDeviceResumeIdle", _RET_IP_, DISPATCH_LEVEL };
	struct wdf_device *device = wdf_expect(&call, Device, device);

	if (device && atomic_dec_if_positive(&device->idle_vetoes) < 0)
		wdf_refuse(&call, STATUS_INVALID_DEVICE_STATE,
			   "no WdfDeviceStopIdle is outstanding");
}

POWER_ACTION WdfDeviceGetSystemPowerAction(WDFDEVICE Device)
{
	struct wdf_device *device = wdf_expect(WDF_CALL(HIGH_LEVEL), Device, device);

	return device ? READ_ONCE(device->power_action) : PowerActionNone;
}
