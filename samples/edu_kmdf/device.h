/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The device's registers, and what the driver keeps for each device. */
#pragma once

#include <ntddk.h>
#include <wdf.h>

#include "public.h"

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

/* KMDF splits a longer request into transfers of this length. */
#define EDU_LONGEST_TRANSFER	(64 * 1024)

static inline VOID EduStartEngine(PEDU_REGISTERS Registers, BOOLEAN ToDevice)
{
	WRITE_REGISTER_ULONG64(&Registers->Command, EDU_COMMAND_RUN | EDU_COMMAND_INTERRUPT |
						    (ToDevice ? 0 : EDU_COMMAND_TO_RAM));
}

/*
 * The device's synchronization scope keeps the queue's callbacks and the interrupt's DPC apart, so
 * the driver has no lock of its own.
 */
typedef struct _EDU_DEVICE {
	PEDU_REGISTERS Registers;
	WDFDMATRANSACTION Transaction;

	/* The request that the device works on, or NULL, and how far that has come. */
	WDFREQUEST Request;
	BOOLEAN ToDevice;
	ULONG Place;			/* in the device's memory */
	PSCATTER_GATHER_ELEMENT Element, End;
	ULONG Offset;			/* in that element */
} EDU_DEVICE, *PEDU_DEVICE;

WDF_DECLARE_CONTEXT_TYPE_WITH_NAME(EDU_DEVICE, EduOf)

/* hardware.c */
EVT_WDF_DEVICE_PREPARE_HARDWARE EduPrepareHardware;
EVT_WDF_DEVICE_RELEASE_HARDWARE EduReleaseHardware;
EVT_WDF_DEVICE_D0_ENTRY EduD0Entry;
EVT_WDF_DEVICE_D0_EXIT EduD0Exit;
EVT_WDF_INTERRUPT_ISR EduIsr;

/* requests.c */
EVT_WDF_IO_QUEUE_IO_READ EduRead;
EVT_WDF_IO_QUEUE_IO_WRITE EduWrite;
EVT_WDF_IO_QUEUE_IO_STOP EduStop;
EVT_WDF_IO_QUEUE_IO_RESUME EduResume;
EVT_WDF_INTERRUPT_DPC EduDpc;
