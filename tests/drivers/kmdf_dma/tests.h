/* SPDX-License-Identifier: GPL-2.0 */
/* A KMDF driver with which the edu device tries every method for DMA. */
#pragma once

#include <ntddk.h>
#include <wdf.h>

#include "codes.h"

#define CHECK(Condition) Check((Condition) != 0, __FILE__, __LINE__)
#define RUN(Test) (Test(), Verdict(#Test, ""))

#define TO_DEVICE	WdfDmaDirectionWriteToDevice
#define FROM_DEVICE	WdfDmaDirectionReadFromDevice
#define KB(Count)	((Count) * 1024)

/* A transaction, and what EvtProgramDma has been given for it.  This is its context. */
typedef struct _JOB {
	WDFDMATRANSACTION Transaction;
	ULONG Calls, Reservations, Destroyed;
	PSCATTER_GATHER_LIST List;
	WDF_DMA_DIRECTION Direction;
	BOOLEAN GivesUp;		/* EvtProgramDma ends the transaction, and deletes it */
} JOB, *PJOB;

/* Pages of which no two are neighbours, as high in memory as there are any. */
typedef struct _BUFFER {
	PMDL Pages, Mdl;
	PUCHAR Data;
} BUFFER, *PBUFFER;

extern WDFDEVICE Device;
extern PUCHAR Registers;

/* fixture.c */
BOOLEAN Check(BOOLEAN Holds, PCSTR File, int Line);
VOID Verdict(PCSTR Name, PCSTR Detail);
VOID Move(ULONG64 Address, ULONG Place, ULONG Bytes, BOOLEAN ToDevice);
VOID Fill(PUCHAR Data, ULONG Bytes);
VOID GetBuffer(PBUFFER Buffer, ULONG Offset, ULONG Bytes);
VOID PutBuffer(PBUFFER Buffer);
WDFDMAENABLER NewEnabler(WDF_DMA_PROFILE Profile, size_t Longest, ULONG Version);
VOID NewJob(PJOB Job, WDFDMAENABLER Enabler);
NTSTATUS Initialize(PJOB Job, PBUFFER Buffer, WDF_DMA_DIRECTION Direction);
NTSTATUS Start(PJOB Job, PBUFFER Buffer, WDF_DMA_DIRECTION Direction);
ULONG BytesIn(PSCATTER_GATHER_LIST List);
VOID MoveTransfer(PJOB Job, ULONG Bytes);
NTSTATUS RunToEnd(PJOB Job, ULONG AddressBits);
BOOLEAN GetsPhysicalAddresses(WDFDMAENABLER Enabler);
EVT_WDF_PROGRAM_DMA ProgramDma;

VOID TestEnablers(void);
VOID TestEnablerMistakes(void);
VOID TestTransactions(void);
VOID TestTransactionMistakes(void);
VOID TestPackets(void);
VOID TestPacketMistakes(void);
VOID MoveRequest(WDFDMAENABLER Enabler, WDFREQUEST Request, BOOLEAN ToDevice);
