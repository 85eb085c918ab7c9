/* SPDX-License-Identifier: GPL-2.0 */
/* A driver for edu devices and xHCI controllers, which only makes them interrupt. */
#pragma once

#include <ntddk.h>

#include "glue.h"

#define CHECK(Condition) Check((Condition) != 0, __FILE__, __LINE__)

#define MOST_DEVICES	8
#define MOST_MESSAGES	16

/* What an ISR has seen of one vector, the last time that it claimed it. */
typedef struct _VECTOR {
	struct _DEVICE *Device;
	ULONG Index;
	CM_PARTIAL_RESOURCE_DESCRIPTOR Resource;	/* translated */
	PKINTERRUPT Object;
	volatile LONG Claims;
	PKINTERRUPT SeenObject;
	KIRQL Irql;
	BOOLEAN InHardInterrupt;
	ULONG Processor;
} VECTOR, *PVECTOR;

typedef struct _DEVICE {
	PDEVICE_OBJECT Self, Pdo, Lower;
	UNICODE_STRING Interface;
	BUS_INTERFACE_STANDARD Bus;
	ULONG Slot;
	USHORT EarlyCommand;		/* the bits that were set before a start */
	BOOLEAN IsEdu, HasMessages;
	PUCHAR Registers;
	PULONG Ring;			/* an xHCI controller's ring of events */
	ULONG Line;			/* the raw vector, if it has no messages */
	ULONG Entries, Count;		/* descriptors of interrupts, and vectors */
	VECTOR Vectors[MOST_MESSAGES];
	ULONG Version;			/* as connected, or 0 */
	PIO_INTERRUPT_MESSAGE_INFO Table;
} DEVICE, *PDEVICE;

/* How to connect.  A Version of LEGACY means IoConnectInterrupt(). */
typedef struct _MANNER {
	ULONG Version;
	BOOLEAN Passive, Exclusive;
	KIRQL SynchronizeIrql;
	PKSPIN_LOCK Lock;
	KAFFINITY Processors;		/* or 0 for the resource's */
} MANNER;

#define LEGACY 100

#define FOR_EACH_DEVICE(Device) \
	for (PDEVICE *Place = Devices, Device; (Device = *Place) != NULL; Place++)
#define FOR_EACH_VECTOR(Vector, Device) \
	for (PVECTOR Vector = (Device)->Vectors; Vector < (Device)->Vectors + (Device)->Count; \
	     Vector++)

/* entry.c */
extern PDEVICE Devices[MOST_DEVICES + 1];
BOOLEAN Check(BOOLEAN Holds, PCSTR File, ULONG Line);
VOID Sleep(ULONG Milliseconds);

/* hardware.c */
NTSTATUS SaveEarlyCommand(PDEVICE Device);
NTSTATUS StartHardware(PDEVICE Device, PCM_RESOURCE_LIST Raw, PCM_RESOURCE_LIST Translated);
VOID StopHardware(PDEVICE Device);
VOID Raise(PDEVICE Device, ULONG Message);
BOOLEAN Silence(PDEVICE Device);

/* serving.c.  Every ISR that claims its interrupt calls InIsr, if that is set. */
extern VOID (*volatile InIsr)(PVECTOR Vector);
KSERVICE_ROUTINE Isr;
IO_CONNECT_INTERRUPT_PARAMETERS FullySpecified(PVECTOR Vector);
NTSTATUS Connect(PDEVICE Device, MANNER Manner);
VOID Disconnect(PDEVICE Device);
VOID ConnectAll(MANNER Manner);
VOID DisconnectAll(VOID);
BOOLEAN Reaches(PVECTOR Vector, LONG Claims);
BOOLEAN Fire(PVECTOR Vector);

typedef VOID TEST(VOID);
TEST Resources, Versions, Processors, Detours, Inactive, SpareEntries, BesideLinux;
TEST Restored, ShortOfMemory, Hold;
TEST HigherLevel, Exclusion, OneLock, InterruptsDispatchLevel, DeviceLevelRoutines, PassiveSleeps;
TEST LastDpc, Refusals, Unshared, Misuse;
IO_DPC_ROUTINE DpcForIsr;
