/* SPDX-License-Identifier: GPL-2.0 */
/* A KMDF driver for the devices of the WDM driver beside it, with three interrupt objects each. */
#pragma once

#include "../interrupts/tests.h"

#include <wdf.h>

#define OBJECTS 3

typedef struct {
	DEVICE Hardware;
	WDFINTERRUPT Objects[OBJECTS];
	WDFSPINLOCK SpinLock;
	WDFWAITLOCK WaitLock;
	CHAR Trace[200];		/* a word for each PnP callback */
} CARD;

/* The second object has a work item in place of a DPC. */
typedef struct {
	ULONG Index;
	volatile LONG Claims, Deferred;
	ULONG Message;
	KIRQL Irql, DeferredIrql;
	WDFOBJECT DeferredFor;
} SOURCE;

WDF_DECLARE_CONTEXT_TYPE_WITH_NAME(CARD, CardOf)
WDF_DECLARE_CONTEXT_TYPE_WITH_NAME(SOURCE, SourceOf)

/* The values of the service's key. */
typedef struct {
	ULONG Late;			/* make the objects in EvtDevicePrepareHardware */
	ULONG Passive, OneLock, Steer;
	ULONG Fail;			/* the nth object fails its EvtInterruptEnable */
} SETTINGS;

extern SETTINGS Settings;

VOID Configure(PWDF_INTERRUPT_CONFIG Config, ULONG Index);
VOID CheckRefusals(WDFDEVICE Device);
VOID CheckInterrupts(WDFDEVICE Device);
