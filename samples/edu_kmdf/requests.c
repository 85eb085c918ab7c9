// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Reads and writes.  Each is one transaction, which KMDF splits into transfers.  The device has no
 * table of descriptors, so the driver splits each transfer into pieces, with an interrupt for each.
 */
#include "device.h"

/* A piece ends where its element does, or the device's memory. */
static VOID StartPiece(PEDU_DEVICE Edu)
{
	PEDU_REGISTERS Registers = Edu->Registers;
	ULONG Count = min(Edu->Element->Length - Edu->Offset, EDU_MEMORY_BYTES - Edu->Place);
	ULONG64 Ram = Edu->Element->Address.QuadPart + Edu->Offset;
	ULONG64 Memory = EDU_MEMORY_ADDRESS + Edu->Place;

	Edu->Place = (Edu->Place + Count) % EDU_MEMORY_BYTES;
	Edu->Offset += Count;
	if (Edu->Offset == Edu->Element->Length) {
		Edu->Element++;
		Edu->Offset = 0;
	}
	WRITE_REGISTER_ULONG64(&Registers->Source, Edu->ToDevice ? Ram : Memory);
	WRITE_REGISTER_ULONG64(&Registers->Destination, Edu->ToDevice ? Memory : Ram);
	WRITE_REGISTER_ULONG64(&Registers->Count, Count);
	EduStartEngine(Registers, Edu->ToDevice);
}

static BOOLEAN ProgramDma(WDFDMATRANSACTION Transaction, WDFDEVICE Device, WDFCONTEXT Context,
			  WDF_DMA_DIRECTION Direction, PSCATTER_GATHER_LIST List)
{
	PEDU_DEVICE Edu = Context;

	UNREFERENCED_PARAMETER(Transaction);
	UNREFERENCED_PARAMETER(Device);
	UNREFERENCED_PARAMETER(Direction);
	Edu->Element = List->Elements;
	Edu->End = List->Elements + List->NumberOfElements;
	Edu->Offset = 0;
	StartPiece(Edu);
	return TRUE;
}

static VOID Finish(PEDU_DEVICE Edu, NTSTATUS Status)
{
	size_t Bytes = WdfDmaTransactionGetBytesTransferred(Edu->Transaction);
	WDFREQUEST Request = Edu->Request;

	WdfDmaTransactionRelease(Edu->Transaction);
	Edu->Request = NULL;
	WdfRequestCompleteWithInformation(Request, Status, Bytes);
}

static VOID Start(PEDU_DEVICE Edu, WDFREQUEST Request, BOOLEAN ToDevice)
{
	WDF_DMA_DIRECTION Direction = ToDevice ? WdfDmaDirectionWriteToDevice :
						 WdfDmaDirectionReadFromDevice;
	NTSTATUS Status = WdfDmaTransactionInitializeUsingRequest(Edu->Transaction, Request,
								  ProgramDma, Direction);

	Edu->Request = Request;
	Edu->ToDevice = ToDevice;
	Edu->Place = 0;
	if (NT_SUCCESS(Status))
		Status = WdfDmaTransactionExecute(Edu->Transaction, Edu);
	if (!NT_SUCCESS(Status))
		Finish(Edu, Status);
}

VOID EduRead(WDFQUEUE Queue, WDFREQUEST Request, size_t Length)
{
	UNREFERENCED_PARAMETER(Length);
	Start(EduOf(WdfIoQueueGetDevice(Queue)), Request, FALSE);
}

VOID EduWrite(WDFQUEUE Queue, WDFREQUEST Request, size_t Length)
{
	UNREFERENCED_PARAMETER(Length);
	Start(EduOf(WdfIoQueueGetDevice(Queue)), Request, TRUE);
}

VOID EduDpc(WDFINTERRUPT Interrupt, WDFOBJECT Device)
{
	PEDU_DEVICE Edu = EduOf(Device);
	NTSTATUS Status;

	UNREFERENCED_PARAMETER(Interrupt);
	if (!Edu->Element)
		return;
	if (Edu->Element < Edu->End) {
		StartPiece(Edu);
		return;
	}
	/* If data is left, ProgramDma() gets the next transfer in this call. */
	Edu->Element = NULL;
	if (WdfDmaTransactionDmaCompleted(Edu->Transaction, &Status))
		Finish(Edu, Status);
}

/* The request is kept as the device leaves D0, and fails if the device is not to come back. */
VOID EduStop(WDFQUEUE Queue, WDFREQUEST Request, ULONG Flags)
{
	PEDU_DEVICE Edu = EduOf(WdfIoQueueGetDevice(Queue));

	if (Flags & WdfRequestStopActionPurge)
		Finish(Edu, STATUS_NO_SUCH_DEVICE);
	else
		WdfRequestStopAcknowledge(Request, FALSE);
}

VOID EduResume(WDFQUEUE Queue, WDFREQUEST Request)
{
	PEDU_DEVICE Edu = EduOf(WdfIoQueueGetDevice(Queue));

	Start(Edu, Request, Edu->ToDevice);
}
