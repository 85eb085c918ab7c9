// SPDX-License-Identifier: GPL-2.0
/* The order of a KMDF device's PnP and power callbacks, and of the IRPs that go down meanwhile. */
#include "rig.h"

#define ENTER(from)	"D0Entry(" from ") D0EntryPostInterruptsEnabled(" from ")"
#define LEAVE(to)	"D0ExitPreInterruptsDisabled(" to ") D0Exit(" to ")"
#define START		"PrepareHardware " ENTER("D3Final") " SelfManagedIoInit"
#define UP(from)	ENTER(from) " SelfManagedIoRestart"
#define DOWN(to)	"SelfManagedIoSuspend " LEAVE(to)
#define RELEASE		"ReleaseHardware SelfManagedIoFlush"
#define DELETION	"clean(child) clean(device) destroy(child) [remove] destroy(device)"
#define END		"SelfManagedIoCleanup " DELETION
#define SURPRISE	"SurpriseRemoval " DOWN("D3Final") " " RELEASE " [surprise]"

/* What the lower device refuses, as it is noted. */
static const char *refused_below;
static NTSTATUS start_status;

static NTSTATUS note_below(PIRP irp)
{
	static const char *const names[] = {
		[IRP_MN_START_DEVICE] = "start", [IRP_MN_STOP_DEVICE] = "stop",
		[IRP_MN_QUERY_STOP_DEVICE] = "stop?", [IRP_MN_CANCEL_STOP_DEVICE] = "no-stop",
		[IRP_MN_QUERY_REMOVE_DEVICE] = "remove?",
		[IRP_MN_CANCEL_REMOVE_DEVICE] = "no-remove",
		[IRP_MN_REMOVE_DEVICE] = "remove", [IRP_MN_SURPRISE_REMOVAL] = "surprise",
	};
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	UCHAR minor = stack->MinorFunction;
	char name[16];

	if (stack->MajorFunction == IRP_MJ_POWER)
		snprintf(name, sizeof(name), "%c%d%s", "SD"[stack->Parameters.Power.Type],
			 stack->Parameters.Power.State.DeviceState - 1,
			 minor == IRP_MN_QUERY_POWER ? "?" : "");
	else if (minor < ARRAY_SIZE(names) && names[minor])
		strscpy(name, names[minor], sizeof(name));
	else
		return STATUS_SUCCESS;
	rig_note("[%s]", name);
	return refused_below && !strcmp(name, refused_below) ? RIG_FAILURE : STATUS_SUCCESS;
}

static NTSTATUS start_ends(PDEVICE_OBJECT wdm, PIRP irp, void *context)
{
	start_status = irp->IoStatus.Status;
	if (irp->PendingReturned)
		IoMarkIrpPending(irp);
	return STATUS_SUCCESS;
}

static NTSTATUS watch_start(WDFDEVICE device, PIRP irp)
{
	IoCopyCurrentIrpStackLocationToNext(irp);
	IoSetCompletionRoutine(irp, start_ends, NULL, TRUE, TRUE, TRUE);
	return WdfDeviceWdmDispatchPreprocessedIrp(device, irp);
}

static NTSTATUS ask_for_start(PWDFDEVICE_INIT init)
{
	return WdfDeviceInitAssignWdmIrpPreprocessCallback(init, watch_start, IRP_MJ_PNP,
							   &(UCHAR){ IRP_MN_START_DEVICE }, 1);
}

static NTSTATUS watch_device(WDFDEVICE device)
{
	KUNIT_EXPECT_EQ(rig.test, WdfDeviceGetDevicePnpState(device), WdfDevStatePnpInit);
	rig_object(rig_watch(device, "device"), "child");
	return STATUS_SUCCESS;
}

static void trace_all(void)
{
	refused_below = NULL;
	rig.traces_pnp = true;
	rig.below_pnp = note_below;
	rig.on_device = watch_device;
}

static WDFDEVICE arrive(struct kunit *test)
{
	trace_all();
	rig_start();
	EXPECT_TRACE(test, "[start] " START);
	KUNIT_EXPECT_EQ(test, WdfDeviceGetDevicePnpState(rig.device), WdfDevStatePnpStarted);
	return rig.device;
}

/* The PnP manager has finished with the device once it can be unbound. */
static void await_removal(struct kunit *test)
{
	EVENTUALLY(test, rig_has_noted("destroy(device)"));
	rig_remove();
}

static void arrival_and_removal(struct kunit *test)
{
	arrive(test);
	rig_remove();
	EXPECT_TRACE(test, "QueryRemove [remove?] " DOWN("D3Final") " " RELEASE " " END);
}

static void the_end_waits_for_the_last_file(struct kunit *test)
{
	PFILE_OBJECT file;

	arrive(test);
	file = rig_open();
	rig_remove();
	EXPECT_TRACE(test, SURPRISE);
	rig_close(file);
	await_removal(test);
	EXPECT_TRACE(test, END);
}

static void a_refused_removal_is_a_surprise(struct kunit *test)
{
	arrive(test);
	rig.failing = "QueryRemove";
	rig_remove();
	EXPECT_TRACE(test, "QueryRemove [no-remove] " SURPRISE " " END);
}

static void surprise_out_of_d0(struct kunit *test)
{
	arrive(test);
	rig_open();
	rig_sleep();
	rig_trace();
	rig_remove();
	EXPECT_TRACE(test, "SurpriseRemoval " RELEASE " [surprise]");
	rig_wake();
	EXPECT_TRACE(test, "[S0]");
}

static void rebalance(struct kunit *test)
{
	WDFDEVICE device = arrive(test);
	WDF_DEVICE_STATE state;

	WDF_DEVICE_STATE_INIT(&state);
	state.ResourcesChanged = WdfTrue;
	WdfDeviceSetDeviceState(device, &state);
	EVENTUALLY(test, rig_has_noted("Restart"));
	EXPECT_TRACE(test, "QueryStop [stop?] " DOWN("D3Final")
			   " ReleaseHardware [stop] [start] PrepareHardware " UP("D3Final"));
	rig_remove();
	EXPECT_TRACE(test, "QueryRemove [remove?] " DOWN("D3Final") " " RELEASE " " END);
}

static void removal_of_a_stopped_device(struct kunit *test)
{
	arrive(test);
	EXPECT_OK(test, rig_pnp(IRP_MN_STOP_DEVICE));
	rig_trace();
	rig_sleep();
	rig_wake();
	rig_remove();
	EXPECT_TRACE(test, "[S3] [S0] QueryRemove [remove?] SelfManagedIoFlush " END);
}

static void queries_can_be_refused(struct kunit *test)
{
	WDFDEVICE device = arrive(test);

	rig.failing = "QueryStop";
	EXPECT_STATUS(test, rig_pnp(IRP_MN_QUERY_STOP_DEVICE), RIG_FAILURE);
	EXPECT_OK(test, rig_pnp(IRP_MN_CANCEL_STOP_DEVICE));
	EXPECT_TRACE(test, "QueryStop [no-stop]");
	rig.failing = NULL;
	WdfDeviceSetStaticStopRemove(device, FALSE);
	WdfDeviceSetStaticStopRemove(device, FALSE);
	WdfDeviceSetStaticStopRemove(device, TRUE);
	EXPECT_STATUS(test, rig_pnp(IRP_MN_QUERY_STOP_DEVICE), STATUS_INVALID_DEVICE_STATE);
	EXPECT_STATUS(test, rig_pnp(IRP_MN_QUERY_REMOVE_DEVICE), STATUS_INVALID_DEVICE_STATE);
	WdfDeviceSetStaticStopRemove(device, TRUE);
	EXPECT_OK(test, rig_pnp(IRP_MN_QUERY_STOP_DEVICE));
	EXPECT_TRACE(test, "QueryStop [stop?]");
}

static const struct rest {
	const char *name;
	SYSTEM_POWER_STATE state;
	POWER_ACTION action;
	const char *down, *up;
} rests[] = {
	{ "sleep", PowerSystemSleeping3, PowerActionSleep, DOWN("D3") " [D3] [S3]",
	  "[S0] [D0] " UP("D3") },
	{ "hibernation", PowerSystemHibernate, PowerActionHibernate, DOWN("D3") " [D3] [S4]",
	  "[S0] [D0] " UP("D3") },
	{ "shutdown", PowerSystemShutdown, PowerActionShutdownOff, DOWN("D3Final") " [D3] [S5]" },
	{ "reboot", PowerSystemShutdown, PowerActionShutdownReset, DOWN("D3Final") " [D3] [S5]" },
};

TABLE(rests);

static void expect_action(const char *callback)
{
	const struct rest *rest = rig.test->param_value;

	KUNIT_EXPECT_EQ(rig.test, WdfDeviceGetSystemPowerAction(rig.device), rest->action);
}

static void the_machine_rests(struct kunit *test)
{
	const struct rest *rest = test->param_value;
	WDFDEVICE device = arrive(test);

	rig.on_callback = expect_action;
	for (int round = 0; round < (rest->up ? 2 : 1); round++) {
		KUNIT_EXPECT_EQ(test, WdfDeviceGetSystemPowerAction(device), PowerActionNone);
		EXPECT_OK(test, rig_system_power(rest->state, rest->action));
		EXPECT_TRACE(test, rest->down);
		if (rest->up)
			EXPECT_OK(test, rig_system_power(PowerSystemWorking, rest->action));
		EXPECT_TRACE(test, rest->up ?: "");
	}
	rig.on_callback = NULL;
}

static void a_sleep_is_called_off(struct kunit *test)
{
	IO_STACK_LOCATION query = { IRP_MJ_POWER, IRP_MN_QUERY_POWER };

	arrive(test);
	query.Parameters.Power.State.SystemState = PowerSystemSleeping3;
	EXPECT_OK(test, rig_call(&query, NULL).Status);
	EXPECT_OK(test, rig_system_power(PowerSystemWorking, PowerActionNone));
	EXPECT_TRACE(test, "[S3?] [S0]");
}

static NTSTATUS be_filter(PWDFDEVICE_INIT init)
{
	WdfFdoInitSetFilter(init);
	return STATUS_SUCCESS;
}

/* The callbacks are at PASSIVE_LEVEL even so. */
static NTSTATUS set_power_at_dispatch_level(DEVICE_POWER_STATE state)
{
	struct rig_io *io = rig_prepare(NULL, IRP_MJ_POWER, 0, 0, 0);
	PIO_STACK_LOCATION stack = IoGetNextIrpStackLocation(io->irp);
	KIRQL irql;

	stack->MinorFunction = IRP_MN_SET_POWER;
	stack->Parameters.Power.Type = DevicePowerState;
	stack->Parameters.Power.State.DeviceState = state;
	KeRaiseIrql(DISPATCH_LEVEL, &irql);
	rig_send(io);
	KeLowerIrql(irql);
	return rig_wait(io);
}

static void a_filter_follows_the_owner(struct kunit *test)
{
	rig.on_init = be_filter;
	arrive(test);
	rig_sleep();
	EXPECT_TRACE(test, "[S3]");
	EXPECT_OK(test, set_power_at_dispatch_level(PowerDeviceD2));
	EXPECT_OK(test, set_power_at_dispatch_level(PowerDeviceD0));
	EXPECT_TRACE(test, DOWN("D2") " [D2] [D0] " UP("D2"));
}

static const struct failure {
	const char *name, *trace;
	NTSTATUS status;
} failed_starts[] = {
	{ "start", "[start] " DELETION, RIG_FAILURE },
	{ "PrepareHardware", "[start] PrepareHardware ReleaseHardware " DELETION, RIG_FAILURE },
	{ "D0Entry", "[start] PrepareHardware D0Entry(D3Final) ReleaseHardware " DELETION,
	  STATUS_DEVICE_POWER_FAILURE },
	{ "D0EntryPostInterruptsEnabled",
	  "[start] PrepareHardware " ENTER("D3Final") " D0Exit(D3Final) ReleaseHardware " DELETION,
	  STATUS_DEVICE_POWER_FAILURE },
	{ "SelfManagedIoInit", "[start] " START " " LEAVE("D3Final") " " RELEASE " " END,
	  STATUS_DEVICE_POWER_FAILURE },
};

TABLE(failed_starts);

static void a_start_fails(struct kunit *test)
{
	const struct failure *failure = test->param_value;

	trace_all();
	rig.on_init = ask_for_start;
	rig.failing = failure->name;
	refused_below = failure->name;
	KUNIT_EXPECT_TRUE(test, rig_try_start());
	EXPECT_TRACE(test, failure->trace);
	EXPECT_STATUS(test, start_status, failure->status);
}

#define LOST " SurpriseRemoval " RELEASE " [surprise] " END

static const struct failure failed_sleeps[] = {
	{ "SelfManagedIoSuspend", DOWN("D3") LOST },
	{ "D0ExitPreInterruptsDisabled", DOWN("D3") LOST },
	{ "D0Exit", DOWN("D3") LOST },
};

static const struct failure failed_wakes[] = {
	{ "D0Entry", "D0Entry(D3)" LOST },
	{ "D0EntryPostInterruptsEnabled", ENTER("D3") " D0Exit(D3Final)" LOST },
	{ "SelfManagedIoRestart", UP("D3") " " LEAVE("D3Final") LOST },
};

TABLE(failed_sleeps);
TABLE(failed_wakes);

static KEVENT power_irp_done;

/* The PnP manager takes turns between its IRPs, but does not know of the rig's. */
static NTSTATUS hold_state_query(PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);

	if (stack->MajorFunction == IRP_MJ_POWER)
		return STATUS_SUCCESS;
	if (stack->MinorFunction == IRP_MN_QUERY_PNP_DEVICE_STATE)
		wait_for(&power_irp_done, PATIENCE_MS);
	return note_below(irp);
}

static void fail_in(struct kunit *test, NTSTATUS (*change)(void))
{
	const struct failure *failure = test->param_value;

	KeInitializeEvent(&power_irp_done, NotificationEvent, FALSE);
	rig_trace();
	rig.below_pnp = hold_state_query;
	rig.failing = failure->name;
	EXPECT_OK(test, change());
	EXPECT_STATUS(test, WdfDeviceStopIdle(rig.device, TRUE), STATUS_POWER_STATE_INVALID);
	KeSetEvent(&power_irp_done, IO_NO_INCREMENT, FALSE);
	await_removal(test);
	EXPECT_TRACE(test, failure->trace);
}

static void a_power_down_fails(struct kunit *test)
{
	arrive(test);
	fail_in(test, rig_sleep);
}

static void a_wake_fails(struct kunit *test)
{
	arrive(test);
	rig_sleep();
	fail_in(test, rig_wake);
}

static NTSTATUS fail_addition(WDFDEVICE device)
{
	watch_device(device);
	return RIG_FAILURE;
}

static void an_addition_fails(struct kunit *test)
{
	trace_all();
	rig.on_device = fail_addition;
	rig_try_start();
	EXPECT_TRACE(test, "clean(child) clean(device) destroy(child) destroy(device) [remove]");
	rig_unload();
	/* The stack starts without a filter. */
	rig.on_init = be_filter;
	rig_try_start();
	EXPECT_TRACE(test, "clean(child) clean(device) destroy(child) destroy(device) [start]");
}

static void the_driver_says_it_has_failed(struct kunit *test)
{
	WDFDEVICE device = arrive(test);
	KIRQL irql;

	EXPECT_VOID_REFUSED(test, WdfDeviceSetFailed, device, WdfDeviceFailedUndefined);
	KeRaiseIrql(DISPATCH_LEVEL, &irql);
	WdfDeviceSetFailed(device, WdfDeviceFailedNoRestart);
	KeLowerIrql(irql);
	await_removal(test);
	EXPECT_TRACE(test, SURPRISE " " END);
	KUNIT_EXPECT_EQ(test, rig.arrivals, 1);
}

static void the_driver_asks_for_a_restart(struct kunit *test)
{
	WdfDeviceSetFailed(arrive(test), WdfDeviceFailedAttemptRestart);
	EVENTUALLY(test, rig_has_noted("SelfManagedIoInit"));
	EXPECT_TRACE(test, SURPRISE " " END " [start] " START);
	KUNIT_EXPECT_EQ(test, rig.arrivals, 2);
}

static void fail_at_once(const char *callback)
{
	if (!strcmp(callback, "D0Entry"))
		WdfDeviceSetFailed(rig.device, WdfDeviceFailedAttemptRestart);
}

static void restarts_are_limited(struct kunit *test)
{
	bool gave_up = false;

	rig.traces_pnp = true;
	rig.on_callback = fail_at_once;
	rig_try_start();
	for (int ms = 0; ms < PATIENCE_MS && !gave_up; ms++) {
		usleep_range(1000, 2000);
		gave_up = log_has("stays removed");
	}
	KUNIT_EXPECT_TRUE(test, gave_up);
	KUNIT_EXPECT_GT(test, rig.arrivals, 1);
	KUNIT_EXPECT_EQ(test, rig.removals, rig.arrivals);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(arrival_and_removal),
	KUNIT_CASE(the_end_waits_for_the_last_file),
	KUNIT_CASE(a_refused_removal_is_a_surprise),
	KUNIT_CASE(surprise_out_of_d0),
	KUNIT_CASE(rebalance),
	KUNIT_CASE(removal_of_a_stopped_device),
	KUNIT_CASE(queries_can_be_refused),
	KUNIT_CASE_PARAM(the_machine_rests, rests_gen_params),
	KUNIT_CASE(a_sleep_is_called_off),
	KUNIT_CASE(a_filter_follows_the_owner),
	KUNIT_CASE_PARAM(a_start_fails, failed_starts_gen_params),
	KUNIT_CASE_PARAM(a_power_down_fails, failed_sleeps_gen_params),
	KUNIT_CASE_PARAM(a_wake_fails, failed_wakes_gen_params),
	KUNIT_CASE(an_addition_fails),
	KUNIT_CASE(the_driver_says_it_has_failed),
	KUNIT_CASE(the_driver_asks_for_a_restart),
	KUNIT_CASE(restarts_are_limited),
	{}
};

RIG_SUITE("wdf_pnp", cases);
