/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The device's registers, and what the driver keeps for each device. */
#pragma once

#include <ntddk.h>

#include "edu.h"

typedef struct _EDU_REGISTERS {
	UCHAR Unused1[0x24];
	ULONG Causes;			/* of the interrupt */
	UCHAR Unused2[0x38];
	ULONG Raise;
	ULONG Acknowledge;
	UCHAR Unused3[0x18];
	ULONG64 Source;
	ULONG64 Destination;
	ULONG64 Count;
	ULONG64 Command;
} EDU_REGISTERS, *PEDU_REGISTERS;

#define EDU_MEMORY_ADDRESS	0x40000
#define EDU_COMMAND_RUN		1
#define EDU_COMMAND_TO_RAM	2
#define EDU_COMMAND_INTERRUPT	4

static inline VOID EduStartEngine(PEDU_REGISTERS Registers, BOOLEAN ToDevice)
{
	WRITE_REGISTER_ULONG64(&Registers->Command, EDU_COMMAND_RUN | EDU_COMMAND_INTERRUPT |
						    (ToDevice ? 0 : EDU_COMMAND_TO_RAM));
}

/* Two pages: data leaves from the first, and comes back into the second. */
typedef struct _EDU_BUFFER {
	PUCHAR Data;
	PMDL Mdl;			/* if the pages came in one */
	PHYSICAL_ADDRESS Pages[2];	/* as the device addresses them */
} EDU_BUFFER, *PEDU_BUFFER;

#define EDU_BUFFER_BYTES (2 * PAGE_SIZE)

/* What is left of a transfer, which the device makes in pieces. */
typedef struct _EDU_TRANSFER {
	PSCATTER_GATHER_ELEMENT Element;
	ULONG Offset;			/* in that element */
	ULONG Done, Length;
	BOOLEAN ToDevice;
} EDU_TRANSFER;

typedef enum _EDU_STATE {
	EduPaused,			/* requests wait */
	EduWorking,
	EduGone				/* requests fail */
} EDU_STATE;

typedef struct _EDU_DEVICE {
	PDEVICE_OBJECT Self, Pdo, Lower;
	UNICODE_STRING InterfaceName;
	ULONG AddressBits;

	/* The device has these while it is started. */
	PEDU_REGISTERS Registers;
	IO_DISCONNECT_INTERRUPT_PARAMETERS Connection;
	PDMA_ADAPTER Adapter;
	EDU_BUFFER Buffers[EduBufferKinds];

	/* The lock covers the next three. */
	KSPIN_LOCK Lock;
	EDU_STATE State;
	LIST_ENTRY Queue;
	PIRP Current;
	KEVENT Idle;			/* set as the current request ends, unless EduWorking */

	/* These belong to the current request. */
	EDU_TRANSFER Transfer;
	PSCATTER_GATHER_LIST List;
	PEDU_BUFFER Echo;
	SCATTER_GATHER_ELEMENT EchoElement;
} EDU_DEVICE, *PEDU_DEVICE;

/* buffers.c */
NTSTATUS EduAllocateBuffers(PEDU_DEVICE Device);
VOID EduFreeBuffers(PEDU_DEVICE Device);

/* hardware.c */
NTSTATUS EduStartHardware(PEDU_DEVICE Device, PCM_RESOURCE_LIST Resources);
VOID EduStopHardware(PEDU_DEVICE Device);

/* requests.c */
DRIVER_DISPATCH EduControl, EduReadOrWrite;
IO_DPC_ROUTINE EduDpc;
NTSTATUS EduComplete(PIRP Irp, NTSTATUS Status);
VOID EduResume(PEDU_DEVICE Device);
VOID EduPause(PEDU_DEVICE Device, BOOLEAN Waits);
VOID EduAbandonCurrent(PEDU_DEVICE Device);
VOID EduFailRequests(PEDU_DEVICE Device);
