// SPDX-License-Identifier: GPL-2.0
/* The stack's power policy owner. */
#include "driver.h"

typedef struct {
	KEVENT Done;
	NTSTATUS Status;
} WAITER;

static VOID WakeWaiter(PDEVICE_OBJECT Self, UCHAR Minor, POWER_STATE State, PVOID Context,
		       PIO_STATUS_BLOCK Result)
{
	WAITER *Waiter = Context;

	Waiter->Status = Result->Status;
	KeSetEvent(&Waiter->Done, IO_NO_INCREMENT, FALSE);
}

/* This asks from DISPATCH_LEVEL, and for a query just before, which has to have its turn first. */
NTSTATUS SetPowerAndWait(PDEVICE Device, UCHAR Minor, POWER_STATE State)
{
	WAITER Waiter;
	KIRQL Irql;

	KeInitializeEvent(&Waiter.Done, NotificationEvent, FALSE);
	KeRaiseIrql(DISPATCH_LEVEL, &Irql);
	if (Minor == IRP_MN_SET_POWER)
		CHECK(PoRequestPowerIrp(Device->Pdo, IRP_MN_QUERY_POWER, State, NULL, NULL, NULL) ==
		      STATUS_PENDING);
	CHECK(PoRequestPowerIrp(Device->Self, Minor, State, WakeWaiter, &Waiter, NULL) ==
	      STATUS_PENDING);
	KeLowerIrql(Irql);
	KeWaitForSingleObject(&Waiter.Done, Executive, KernelMode, FALSE, NULL);
	return Waiter.Status;
}

static VOID EndSystemIrp(PDEVICE_OBJECT Pdo, UCHAR Minor, POWER_STATE State, PVOID Irp,
			 PIO_STATUS_BLOCK Result)
{
	Complete(Irp, Result->Status);
}

static NTSTATUS FollowSystem(PDEVICE_OBJECT Self, PIRP Irp, PVOID Context)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	BOOLEAN IsWaking = Stack->Parameters.Power.State.SystemState == PowerSystemWorking;
	POWER_STATE State = { .DeviceState = IsWaking ? PowerDeviceD0 : PowerDeviceD3 };
	PDEVICE Device = Context;

	/* Waking is left to finish by itself, as Microsoft advises. */
	CHECK(PoRequestPowerIrp(Device->Pdo, IRP_MN_SET_POWER, State,
				IsWaking ? NULL : EndSystemIrp, Irp, NULL) == STATUS_PENDING);
	return IsWaking ? STATUS_CONTINUE_COMPLETION : STATUS_MORE_PROCESSING_REQUIRED;
}

/* An interrupt ends the requests that have waited through the sleep. */
static NTSTATUS NoteState(PDEVICE_OBJECT Self, PIRP Irp, PVOID Context)
{
	POWER_STATE State = IoGetCurrentIrpStackLocation(Irp)->Parameters.Power.State;
	PDEVICE Device = Context;

	PoSetPowerState(Self, DevicePowerState, State);
	if (State.DeviceState == PowerDeviceD0 && Device->Registers)
		WRITE_REGISTER_ULONG(Device->Registers + EDU_RAISE, 1);
	return STATUS_CONTINUE_COMPLETION;
}

VOID PassPowerOn(PKDPC Dpc, PVOID Context, PVOID Irp, PVOID Unused)
{
	PoCallDriver(((PDEVICE)Context)->Lower, Irp);
}

/* Each PCI function logs whether the one that was shut down before it can still do DMA. */
static VOID LogShutdown(PDEVICE Device)
{
	static BUS_INTERFACE_STANDARD Earlier;
	USHORT Command;

	if (Earlier.Size &&
	    Earlier.GetBusData(Earlier.Context, PCI_WHICHSPACE_CONFIG, &Command, 4, 2) == 2)
		LOG(Device, "the one before is %s master", Command & 4 ? "still" : "no longer");
	Earlier = Device->Bus;
}

NTSTATUS OnPower(PDEVICE_OBJECT Self, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	BOOLEAN IsSystem = Stack->Parameters.Power.Type == SystemPowerState;
	ULONG State = Stack->Parameters.Power.State.SystemState;
	PDEVICE Device = Self->DeviceExtension;

	CHECK(KeGetCurrentIrql() == PASSIVE_LEVEL);
	PoStartNextPowerIrp(Irp);
	if (Stack->MinorFunction != IRP_MN_WAIT_WAKE)
		LOG(Device, "irp %s_%c%u/%u",
		    Stack->MinorFunction == IRP_MN_SET_POWER ? "SET" : "QUERY",
		    IsSystem ? 'S' : 'D', State - 1, Stack->Parameters.Power.ShutdownType);
	if (Stack->MinorFunction == IRP_MN_QUERY_POWER && Device->Quirk == REFUSES_SLEEP)
		return Complete(Irp, STATUS_UNSUCCESSFUL);
	if (Stack->MinorFunction == IRP_MN_QUERY_POWER && IsSystem) {
		KeWaitForSingleObject(&Device->Turn, Executive, KernelMode, FALSE, NULL);
		KeSetEvent(&Device->Turn, IO_NO_INCREMENT, FALSE);
	}
	if (Stack->MinorFunction != IRP_MN_SET_POWER) {
		IoSkipCurrentIrpStackLocation(Irp);
		return PoCallDriver(Device->Lower, Irp);
	}
	if (IsSystem && State == PowerSystemShutdown)
		LogShutdown(Device);
	IoMarkIrpPending(Irp);
	IoCopyCurrentIrpStackLocationToNext(Irp);
	IoSetCompletionRoutine(Irp, IsSystem ? FollowSystem : NoteState, Device, TRUE, FALSE,
			       FALSE);
	if (IsSystem)
		PoCallDriver(Device->Lower, Irp);
	else
		KeInsertQueueDpc(&Device->PowerDpc, Irp, NULL);
	return STATUS_PENDING;
}
