// SPDX-License-Identifier: GPL-2.0
/* The ISRs, and connecting them in each manner. */
#include "tests.h"

VOID (*volatile InIsr)(PVECTOR Vector);

BOOLEAN Isr(PKINTERRUPT Interrupt, PVOID Context)
{
	VOID (*Extra)(PVECTOR Vector) = InIsr;
	PVECTOR Vector = Context;

	if (!Vector->Device->HasMessages && !Silence(Vector->Device))
		return FALSE;
	Vector->SeenObject = Interrupt;
	Vector->Irql = KeGetCurrentIrql();
	Vector->InHardInterrupt = (BOOLEAN)linux_in_hard_interrupt();
	Vector->Processor = linux_cpu();
	if (Extra)
		Extra(Vector);
	InterlockedIncrement(&Vector->Claims);
	return TRUE;
}

static BOOLEAN MessageIsr(PKINTERRUPT Interrupt, PVOID Context, ULONG Message)
{
	PVECTOR First = Context;

	return CHECK(First->Device->HasMessages && Message < First->Device->Count) &&
	       Isr(Interrupt, First + Message);
}

IO_CONNECT_INTERRUPT_PARAMETERS FullySpecified(PVECTOR Vector)
{
	PCM_PARTIAL_RESOURCE_DESCRIPTOR Resource = &Vector->Resource;

	return (IO_CONNECT_INTERRUPT_PARAMETERS){
		.Version = CONNECT_FULLY_SPECIFIED,
		.FullySpecified = {
			.PhysicalDeviceObject = Vector->Device->Pdo,
			.InterruptObject = &Vector->Object,
			.ServiceRoutine = Isr,
			.ServiceContext = Vector,
			.SynchronizeIrql = (KIRQL)Resource->u.Interrupt.Level,
			.ShareVector = TRUE,
			.Vector = Resource->u.Interrupt.Vector,
			.Irql = (KIRQL)Resource->u.Interrupt.Level,
			.InterruptMode = Resource->Flags & CM_RESOURCE_INTERRUPT_LATCHED ?
					 Latched : LevelSensitive,
			.ProcessorEnableMask = Resource->u.Interrupt.Affinity,
		},
	};
}

static NTSTATUS ConnectVector(PVECTOR Vector, MANNER Manner)
{
	IO_CONNECT_INTERRUPT_PARAMETERS Parameters = FullySpecified(Vector);
	PIO_CONNECT_INTERRUPT_FULLY_SPECIFIED_PARAMETERS Given = &Parameters.FullySpecified;

	Parameters.Version = Manner.Version;
	Given->SpinLock = Manner.Lock;
	Given->ShareVector = !Manner.Exclusive;
	Given->SynchronizeIrql = max(Given->Irql, Manner.SynchronizeIrql);
	if (Manner.Processors)
		Given->ProcessorEnableMask = Manner.Processors;
	if (Manner.Passive)
		Given->Irql = Given->SynchronizeIrql = PASSIVE_LEVEL;
	if (Manner.Version != LEGACY)
		return IoConnectInterruptEx(&Parameters);
	return IoConnectInterrupt(&Vector->Object, Isr, Vector, Given->SpinLock, Given->Vector,
				  Given->Irql, Given->SynchronizeIrql, Given->InterruptMode,
				  Given->ShareVector, Given->ProcessorEnableMask, FALSE);
}

static NTSTATUS ConnectDevice(PDEVICE Device, MANNER Manner)
{
	IO_CONNECT_INTERRUPT_PARAMETERS Parameters = { Manner.Version };
	NTSTATUS Status;
	PVOID Result;

	if (Manner.Version == CONNECT_LINE_BASED)
		Parameters.LineBased = (IO_CONNECT_INTERRUPT_LINE_BASED_PARAMETERS){
			Device->Pdo, (PKINTERRUPT *)&Result, Isr, Device->Vectors, Manner.Lock,
			Manner.SynchronizeIrql
		};
	else
		Parameters.MessageBased = (IO_CONNECT_INTERRUPT_MESSAGE_BASED_PARAMETERS){
			Device->Pdo, { &Result }, MessageIsr, Device->Vectors, Manner.Lock,
			Manner.SynchronizeIrql, FALSE, Isr
		};
	Status = IoConnectInterruptEx(&Parameters);
	if (!NT_SUCCESS(Status))
		return Status;
	CHECK(Parameters.Version == (Device->HasMessages ? Manner.Version : CONNECT_LINE_BASED));
	Device->Version = Parameters.Version;
	Device->Table = Parameters.Version == CONNECT_LINE_BASED ? NULL : Result;
	FOR_EACH_VECTOR(Vector, Device)
		Vector->Object = Device->Table ?
				 Device->Table->MessageInfo[Vector->Index].InterruptObject : Result;
	return Status;
}

NTSTATUS Connect(PDEVICE Device, MANNER Manner)
{
	NTSTATUS Status = STATUS_SUCCESS;

	Device->Table = NULL;
	FOR_EACH_VECTOR(Vector, Device) {
		Vector->Object = NULL;
		Vector->Claims = 0;
	}
	if (Manner.Version == CONNECT_LINE_BASED || Manner.Version == CONNECT_MESSAGE_BASED ||
	    Manner.Version == CONNECT_MESSAGE_BASED_PASSIVE)
		return ConnectDevice(Device, Manner);
	Device->Version = Manner.Version;
	FOR_EACH_VECTOR(Vector, Device)
		if (NT_SUCCESS(Status))
			Status = ConnectVector(Vector, Manner);
	if (!NT_SUCCESS(Status))
		Disconnect(Device);
	return Status;
}

VOID Disconnect(PDEVICE Device)
{
	IO_DISCONNECT_INTERRUPT_PARAMETERS Parameters = { Device->Version, { Device->Table } };

	if (Device->Version && Device->Table)
		IoDisconnectInterruptEx(&Parameters);
	FOR_EACH_VECTOR(Vector, Device) {
		if (!Device->Version || Device->Table || !Vector->Object)
			continue;
		Parameters.ConnectionContext.InterruptObject = Vector->Object;
		if (Device->Version == LEGACY)
			IoDisconnectInterrupt(Vector->Object);
		else
			IoDisconnectInterruptEx(&Parameters);
	}
	Device->Version = 0;
}

VOID ConnectAll(MANNER Manner)
{
	FOR_EACH_DEVICE(Device)
		CHECK(Connect(Device, Manner) == STATUS_SUCCESS);
}

VOID DisconnectAll(VOID)
{
	FOR_EACH_DEVICE(Device)
		Disconnect(Device);
	InIsr = NULL;
}

/* Waits until the ISR has claimed at least so many, and returns whether that is just how many. */
BOOLEAN Reaches(PVECTOR Vector, LONG Claims)
{
	for (ULONG Turn = 0; Vector->Claims < Claims && Turn < 2000; Turn++)
		if (Turn < 100 || KeGetCurrentIrql() >= DISPATCH_LEVEL)
			KeStallExecutionProcessor(Turn < 100 ? 10 : 2000);
		else
			Sleep(2);
	return Vector->Claims == Claims;
}

BOOLEAN Fire(PVECTOR Vector)
{
	LONG Before = Vector->Claims;

	Raise(Vector->Device, Vector->Index);
	return Reaches(Vector, Before + 1);
}
