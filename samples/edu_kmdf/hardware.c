// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The device's registers, its interrupt and its power. */
#include "device.h"

BOOLEAN EduIsr(WDFINTERRUPT Interrupt, ULONG Message)
{
	PEDU_REGISTERS Registers = EduOf(WdfInterruptGetDevice(Interrupt))->Registers;
	ULONG Causes = READ_REGISTER_ULONG(&Registers->Causes);

	UNREFERENCED_PARAMETER(Message);
	/* Another device may share the line, and one that is unplugged reads as all ones. */
	if (!Causes || Causes == MAXULONG)
		return FALSE;
	WRITE_REGISTER_ULONG(&Registers->Acknowledge, Causes);
	WdfInterruptQueueDpcForIsr(Interrupt);
	return TRUE;
}

NTSTATUS EduPrepareHardware(WDFDEVICE Device, WDFCMRESLIST Raw, WDFCMRESLIST Translated)
{
	PEDU_DEVICE Edu = EduOf(Device);
	ULONG Index;

	UNREFERENCED_PARAMETER(Raw);
	for (Index = 0; Index < WdfCmResourceListGetCount(Translated); Index++) {
		PCM_PARTIAL_RESOURCE_DESCRIPTOR Resource =
			WdfCmResourceListGetDescriptor(Translated, Index);

		if (Resource->Type != CmResourceTypeMemory)
			continue;
		Edu->Registers = MmMapIoSpace(Resource->u.Memory.Start, sizeof(EDU_REGISTERS),
					      MmNonCached);
		return Edu->Registers ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
	}
	return STATUS_DEVICE_CONFIGURATION_ERROR;
}

NTSTATUS EduReleaseHardware(WDFDEVICE Device, WDFCMRESLIST Translated)
{
	PEDU_DEVICE Edu = EduOf(Device);

	UNREFERENCED_PARAMETER(Translated);
	if (Edu->Registers)
		MmUnmapIoSpace(Edu->Registers, sizeof(EDU_REGISTERS));
	Edu->Registers = NULL;
	return STATUS_SUCCESS;
}

NTSTATUS EduD0Entry(WDFDEVICE Device, WDF_POWER_DEVICE_STATE Previous)
{
	UNREFERENCED_PARAMETER(Previous);
	WRITE_REGISTER_ULONG(&EduOf(Device)->Registers->Acknowledge, MAXULONG);
	return STATUS_SUCCESS;
}

/* The engine cannot be stopped, but needs only 100 ms to end its piece. */
static VOID AwaitEngine(PEDU_REGISTERS Registers)
{
	LARGE_INTEGER Pause = { .QuadPart = WDF_REL_TIMEOUT_IN_MS(10) };
	ULONG Turn;

	for (Turn = 0; Turn < 100; Turn++) {
		ULONG64 Command = READ_REGISTER_ULONG64(&Registers->Command);

		if (!(Command & EDU_COMMAND_RUN) || Command == ~0ULL)
			return;
		KeDelayExecutionThread(KernelMode, FALSE, &Pause);
	}
}

/* No DPC runs any more.  A request that is not finished starts again in EduResume(). */
NTSTATUS EduD0Exit(WDFDEVICE Device, WDF_POWER_DEVICE_STATE Target)
{
	PEDU_DEVICE Edu = EduOf(Device);
	NTSTATUS Status;

	UNREFERENCED_PARAMETER(Target);
	AwaitEngine(Edu->Registers);
	WRITE_REGISTER_ULONG(&Edu->Registers->Acknowledge, MAXULONG);
	if (Edu->Element) {
		Edu->Element = NULL;
		WdfDmaTransactionDmaCompletedFinal(Edu->Transaction, 0, &Status);
	}
	return WdfDmaTransactionRelease(Edu->Transaction);
}
