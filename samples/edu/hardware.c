// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The device's resources: its registers, its interrupt and its DMA adapter. */
#include "device.h"

static BOOLEAN LineIsr(PKINTERRUPT Interrupt, PVOID Context)
{
	PEDU_DEVICE Device = Context;
	ULONG Causes = READ_REGISTER_ULONG(&Device->Registers->Causes);

	UNREFERENCED_PARAMETER(Interrupt);
	/* Another device may share the line, and one that is unplugged reads as all ones. */
	if (!Causes || Causes == MAXULONG)
		return FALSE;
	WRITE_REGISTER_ULONG(&Device->Registers->Acknowledge, Causes);
	IoRequestDpc(Device->Self, NULL, Device);
	return TRUE;
}

static BOOLEAN MessageIsr(PKINTERRUPT Interrupt, PVOID Context, ULONG Message)
{
	UNREFERENCED_PARAMETER(Message);
	return LineIsr(Interrupt, Context);
}

static NTSTATUS MapRegisters(PEDU_DEVICE Device, PCM_RESOURCE_LIST Resources)
{
	PCM_PARTIAL_RESOURCE_LIST List = Resources ? &Resources->List[0].PartialResourceList : NULL;
	ULONG Index;

	for (Index = 0; List && Index < List->Count; Index++) {
		PCM_PARTIAL_RESOURCE_DESCRIPTOR Resource = &List->PartialDescriptors[Index];

		if (Resource->Type != CmResourceTypeMemory)
			continue;
		Device->Registers = MmMapIoSpace(Resource->u.Memory.Start, sizeof(EDU_REGISTERS),
						 MmNonCached);
		return Device->Registers ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
	}
	return STATUS_DEVICE_CONFIGURATION_ERROR;
}

static NTSTATUS GetAdapter(PEDU_DEVICE Device)
{
	DEVICE_DESCRIPTION Description = { DEVICE_DESCRIPTION_VERSION3 };
	ULONG MapRegisterCount;

	Description.Master = TRUE;
	Description.ScatterGather = TRUE;
	Description.InterfaceType = PCIBus;
	Description.DmaAddressWidth = Device->AddressBits;
	Description.MaximumLength = EDU_LONGEST_TRANSFER;
	Device->Adapter = IoGetDmaAdapter(Device->Pdo, &Description, &MapRegisterCount);
	return Device->Adapter ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
}

/* This takes the device's message, or its line if it has been given none. */
static NTSTATUS Connect(PEDU_DEVICE Device)
{
	IO_CONNECT_INTERRUPT_PARAMETERS Parameters = { CONNECT_MESSAGE_BASED };
	NTSTATUS Status;

	WRITE_REGISTER_ULONG(&Device->Registers->Acknowledge, MAXULONG);
	Parameters.MessageBased.PhysicalDeviceObject = Device->Pdo;
	Parameters.MessageBased.ConnectionContext.Generic =
		&Device->Connection.ConnectionContext.Generic;
	Parameters.MessageBased.MessageServiceRoutine = MessageIsr;
	Parameters.MessageBased.FallBackServiceRoutine = LineIsr;
	Parameters.MessageBased.ServiceContext = Device;
	Status = IoConnectInterruptEx(&Parameters);
	if (NT_SUCCESS(Status))
		Device->Connection.Version = Parameters.Version;
	return Status;
}

NTSTATUS EduStartHardware(PEDU_DEVICE Device, PCM_RESOURCE_LIST Resources)
{
	NTSTATUS Status = MapRegisters(Device, Resources);

	if (NT_SUCCESS(Status))
		Status = GetAdapter(Device);
	if (NT_SUCCESS(Status))
		Status = EduAllocateBuffers(Device);
	if (NT_SUCCESS(Status))
		Status = Connect(Device);
	if (!NT_SUCCESS(Status))
		EduStopHardware(Device);
	return Status;
}

/* The engine cannot be stopped, but needs only 100 ms to end its piece. */
static VOID AwaitEngine(PEDU_DEVICE Device)
{
	LARGE_INTEGER TenMilliseconds = { .QuadPart = -10 * 10000 };
	ULONG Turn;

	for (Turn = 0; Turn < 100; Turn++) {
		ULONG64 Command = READ_REGISTER_ULONG64(&Device->Registers->Command);

		if (!(Command & EDU_COMMAND_RUN) || Command == ~0ULL)
			return;
		KeDelayExecutionThread(KernelMode, FALSE, &TenMilliseconds);
	}
}

/* Gives back whatever the device has.  The requests are paused. */
VOID EduStopHardware(PEDU_DEVICE Device)
{
	if (Device->Connection.Version) {
		IoDisconnectInterruptEx(&Device->Connection);
		Device->Connection.Version = 0;
		KeFlushQueuedDpcs();
		AwaitEngine(Device);
		EduAbandonCurrent(Device);
	}
	if (Device->Adapter) {
		EduFreeBuffers(Device);
		Device->Adapter->DmaOperations->PutDmaAdapter(Device->Adapter);
		Device->Adapter = NULL;
	}
	if (Device->Registers) {
		MmUnmapIoSpace(Device->Registers, sizeof(EDU_REGISTERS));
		Device->Registers = NULL;
	}
}
