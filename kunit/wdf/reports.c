// SPDX-License-Identifier: GPL-2.0
/* What a KMDF device says of itself: capabilities, state, special files, idling and waking. */
#include "rig.h"

#define USAGE_NOTIFICATION	0x16	/* IRP_MN_DEVICE_USAGE_NOTIFICATION */
#define DONT_DISPLAY		0x02	/* bits of PNP_DEVICE_STATE */
#define NOT_DISABLEABLE		0x20

static DEVICE_CAPABILITIES ask_capabilities(struct kunit *test)
{
	IO_STACK_LOCATION request = { IRP_MJ_PNP, IRP_MN_QUERY_CAPABILITIES };
	DEVICE_CAPABILITIES able = { sizeof(able), 1, .Address = U32_MAX, .UINumber = U32_MAX };

	request.Parameters.DeviceCapabilities.Capabilities = &able;
	EXPECT_OK(test, rig_call(&request, NULL).Status);
	return able;
}

static void capabilities_change_only_what_is_set(struct kunit *test)
{
	WDFDEVICE device = rig_start();
	DEVICE_CAPABILITIES able, wanted = ask_capabilities(test);
	WDF_DEVICE_POWER_CAPABILITIES power;
	WDF_DEVICE_PNP_CAPABILITIES pnp;

	KUNIT_EXPECT_TRUE(test, wanted.UniqueID && !wanted.SurpriseRemovalOK);
	WDF_DEVICE_PNP_CAPABILITIES_INIT(&pnp);
	pnp.SurpriseRemovalOK = WdfTrue;
	pnp.UniqueID = WdfFalse;
	WdfDeviceSetPnpCapabilities(device, &pnp);
	WDF_DEVICE_PNP_CAPABILITIES_INIT(&pnp);
	pnp.UINumber = 5;
	WdfDeviceSetPnpCapabilities(device, &pnp);
	WDF_DEVICE_POWER_CAPABILITIES_INIT(&power);
	power.DeviceD1 = WdfTrue;
	power.D2Latency = 9;
	WdfDeviceSetPowerCapabilities(device, &power);

	wanted.SurpriseRemovalOK = 1;
	wanted.UniqueID = 0;
	wanted.UINumber = 5;
	wanted.DeviceD1 = 1;
	wanted.D2Latency = 9;
	able = ask_capabilities(test);
	KUNIT_EXPECT_MEMEQ(test, &able, &wanted, sizeof(able));
}

static NTSTATUS hide_below(PIRP irp)
{
	if (IoGetCurrentIrpStackLocation(irp)->MinorFunction == IRP_MN_QUERY_PNP_DEVICE_STATE)
		irp->IoStatus.Information |= DONT_DISPLAY;
	return STATUS_SUCCESS;
}

static ULONG_PTR ask_state(void)
{
	IO_STACK_LOCATION request = { IRP_MJ_PNP, IRP_MN_QUERY_PNP_DEVICE_STATE };

	return rig_call(&request, NULL).Information;
}

static void the_state_joins_that_of_lower_drivers(struct kunit *test)
{
	WDF_DEVICE_STATE state;
	WDFDEVICE device;

	rig.below_pnp = hide_below;
	device = rig_start();
	WDF_DEVICE_STATE_INIT(&state);
	state.NotDisableable = WdfTrue;
	WdfDeviceSetDeviceState(device, &state);
	KUNIT_EXPECT_EQ(test, ask_state(), DONT_DISPLAY | NOT_DISABLEABLE);

	WDF_DEVICE_STATE_INIT(&state);
	WdfDeviceGetDeviceState(device, &state);
	KUNIT_EXPECT_TRUE(test, state.NotDisableable == WdfTrue && state.Failed == WdfUseDefault);
	state.DontDisplayInUI = WdfFalse;
	WdfDeviceSetDeviceState(device, &state);
	KUNIT_EXPECT_EQ(test, ask_state(), NOT_DISABLEABLE);

	rig_open();
	state.Failed = WdfTrue;
	WdfDeviceSetDeviceState(device, &state);
	EVENTUALLY(test, WdfDeviceGetDevicePnpState(device) == WdfDevStatePnpSurpriseRemove);
}

static void note_usage(WDFDEVICE device, WDF_SPECIAL_FILE_TYPE type, BOOLEAN in_use)
{
	rig_note("usage:%d,%d", type, in_use);
}

static void note_relations(WDFDEVICE device, DEVICE_RELATION_TYPE type)
{
	rig_note("relations:%d", type);
}

static NTSTATUS ask_for_notes(PWDFDEVICE_INIT init)
{
	WDF_PNPPOWER_EVENT_CALLBACKS callbacks;

	WDF_PNPPOWER_EVENT_CALLBACKS_INIT(&callbacks);
	callbacks.EvtDeviceUsageNotification = note_usage;
	callbacks.EvtDeviceRelationsQuery = note_relations;
	WdfDeviceInitSetPnpPowerEventCallbacks(init, &callbacks);
	return STATUS_SUCCESS;
}

static NTSTATUS use_for_paging(BOOLEAN in_use)
{
	IO_STACK_LOCATION request = { IRP_MJ_PNP, USAGE_NOTIFICATION };

	request.Parameters.UsageNotification.Type = DeviceUsageTypePaging;
	request.Parameters.UsageNotification.InPath = in_use;
	return rig_call(&request, NULL).Status;
}

static void relations_and_special_files(struct kunit *test)
{
	rig.on_init = ask_for_notes;
	rig_start();
	EXPECT_TRACE(test, "relations:0");
	KUNIT_EXPECT_FALSE(test, NT_SUCCESS(use_for_paging(TRUE)));
	WdfDeviceSetSpecialFileSupport(rig.device, WdfSpecialFilePaging, TRUE);
	EXPECT_OK(test, use_for_paging(TRUE));
	EXPECT_OK(test, use_for_paging(FALSE));
	EXPECT_TRACE(test, "usage:1,1 usage:1,0");
}

static const struct role {
	const char *name;
	bool is_filter, says, owns;
} roles[] = {
	{ "function", .owns = true },
	{ "function that declines", .says = true },
	{ "filter", .is_filter = true },
	{ "filter that claims", true, true, true },
};

TABLE(roles);

static NTSTATUS take_role(PWDFDEVICE_INIT init)
{
	const struct role *role = rig.test->param_value;

	if (role->says)
		WdfDeviceInitSetPowerPolicyOwnership(init, role->owns);
	if (role->is_filter)
		WdfFdoInitSetFilter(init);
	return STATUS_SUCCESS;
}

static void only_the_owner_has_a_policy(struct kunit *test)
{
	const struct role *role = test->param_value;
	NTSTATUS status = role->owns ? STATUS_SUCCESS : STATUS_INVALID_DEVICE_REQUEST;
	WDF_DEVICE_POWER_POLICY_IDLE_SETTINGS idle;
	WDF_DEVICE_POWER_POLICY_WAKE_SETTINGS wake;
	WDFDEVICE device;

	rig.on_init = take_role;
	rig.traces_pnp = true;
	device = rig_start();
	WDF_DEVICE_POWER_POLICY_IDLE_SETTINGS_INIT(&idle, IdleCanWakeFromS0);
	WDF_DEVICE_POWER_POLICY_WAKE_SETTINGS_INIT(&wake);
	EXPECT_STATUS(test, WdfDeviceAssignS0IdleSettings(device, &idle), status);
	EXPECT_STATUS(test, WdfDeviceAssignSxWakeSettings(device, &wake), status);
	KUNIT_EXPECT_EQ(test, log_has("does not own"), !role->owns);
	EXPECT_STATUS(test, WdfDeviceStopIdle(device, TRUE),
		      role->owns ? STATUS_SUCCESS : STATUS_INVALID_DEVICE_STATE);
	rig_sleep();
	KUNIT_EXPECT_EQ(test, rig_has_noted("D0Exit(D3)"), role->owns);
}

static void bad_policies(struct kunit *test)
{
	WDF_DEVICE_POWER_POLICY_IDLE_SETTINGS idle;
	WDF_DEVICE_POWER_POLICY_WAKE_SETTINGS wake;
	WDFDEVICE device = rig_start();

	WDF_DEVICE_POWER_POLICY_IDLE_SETTINGS_INIT(&idle, IdleCannotWakeFromS0);
	KUNIT_EXPECT_EQ(test, idle.DxState, PowerDeviceD3);
	idle.IdleCaps = IdleCapsInvalid;
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfDeviceAssignS0IdleSettings, device,
		       &idle);
	WDF_DEVICE_POWER_POLICY_WAKE_SETTINGS_INIT(&wake);
	wake.DxState = PowerDeviceD0;
	EXPECT_REFUSED(test, STATUS_POWER_STATE_INVALID, WdfDeviceAssignSxWakeSettings, device,
		       &wake);
	wake.Size = 4;
	EXPECT_REFUSED(test, STATUS_INFO_LENGTH_MISMATCH, WdfDeviceAssignSxWakeSettings, device,
		       &wake);
	EXPECT_STATUS(test, WdfDeviceIndicateWakeStatus(device, STATUS_PENDING),
		      STATUS_INVALID_PARAMETER);
	EXPECT_STATUS(test, WdfDeviceIndicateWakeStatus(device, STATUS_SUCCESS),
		      STATUS_INVALID_DEVICE_REQUEST);
}

static void wait_for_d0(void *device)
{
	rig_note("awake:%x", WdfDeviceStopIdle(device, TRUE));
}

static void stopping_idle_waits_for_the_machine(struct kunit *test)
{
	WDFDEVICE device = rig_start();
	struct task_struct *waiter;

	rig_sleep();
	EXPECT_STATUS(test, WdfDeviceStopIdle(device, FALSE), STATUS_PENDING);
	waiter = spawn_thread(test, wait_for_d0, device);
	usleep_range(2000, 3000);
	EXPECT_TRACE(test, "");
	rig_wake();
	join_thread(test, waiter);
	EXPECT_TRACE(test, "awake:0");
	WdfDeviceResumeIdle(device);
	WdfDeviceResumeIdle(device);
	EXPECT_VOID_REFUSED(test, WdfDeviceResumeIdle, device);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(capabilities_change_only_what_is_set),
	KUNIT_CASE(the_state_joins_that_of_lower_drivers),
	KUNIT_CASE(relations_and_special_files),
	KUNIT_CASE_PARAM(only_the_owner_has_a_policy, roles_gen_params),
	KUNIT_CASE(bad_policies),
	KUNIT_CASE(stopping_idle_waits_for_the_machine),
	{}
};

RIG_SUITE("wdf_reports", cases);
