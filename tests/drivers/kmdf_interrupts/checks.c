// SPDX-License-Identifier: GPL-2.0
/* What the interrupt objects of a started device have to do. */
#include "driver.h"

#define PATIENCE_MS 20000

BOOLEAN Check(BOOLEAN Holds, PCSTR File, ULONG Line)
{
	if (!Holds)
		DbgPrint("FAIL line %u of %s\n", Line, File);
	return Holds;
}

static BOOLEAN Becomes(volatile LONG *Count, LONG Value)
{
	LARGE_INTEGER Pause = { .QuadPart = WDF_REL_TIMEOUT_IN_MS(1) };

	for (ULONG Waited = 0; Waited < PATIENCE_MS && *Count < Value; Waited++)
		KeDelayExecutionThread(KernelMode, FALSE, &Pause);
	return *Count == Value;
}

static VOID Arrives(CARD *Card, WDFINTERRUPT Interrupt, const WDF_INTERRUPT_INFO *Info)
{
	SOURCE *Source = SourceOf(Interrupt);
	LONG Claims = Source->Claims, Deferred = Source->Deferred;

	Raise(&Card->Hardware, Source->Index);
	CHECK(Becomes(&Source->Deferred, Deferred + 1) && Source->Claims == Claims + 1);
	CHECK(Source->Message == Source->Index && Info->MessageNumber == Source->Index);
	CHECK(Source->Irql == (Settings.Passive ? PASSIVE_LEVEL : Info->Irql));
	CHECK(Source->DeferredIrql == (Source->Index == 1 ? PASSIVE_LEVEL : DISPATCH_LEVEL));
	CHECK(Source->DeferredFor == WdfInterruptGetDevice(Interrupt));
}

/* With one lock for all, that of the first object keeps the others' ISRs out too. */
static VOID IsKeptOut(CARD *Card, WDFINTERRUPT Interrupt)
{
	WDFINTERRUPT Holder = Settings.OneLock ? Card->Objects[0] : Interrupt;
	SOURCE *Source = SourceOf(Interrupt);
	LONG Claims = Source->Claims, Deferred = Source->Deferred;

	WdfInterruptAcquireLock(Holder);
	CHECK(!Settings.Passive || !WdfInterruptTryToAcquireLock(Interrupt));
	Raise(&Card->Hardware, Source->Index);
	KeStallExecutionProcessor(2000);
	CHECK(Source->Claims == Claims);
	WdfInterruptReleaseLock(Holder);
	CHECK(Becomes(&Source->Deferred, Deferred + 1));
	if (Settings.Passive && CHECK(WdfInterruptTryToAcquireLock(Interrupt)))
		WdfInterruptReleaseLock(Interrupt);
}

/* The DPC goes to this processor, which stays above DISPATCH_LEVEL until the callback returns. */
static BOOLEAN QueueTwice(WDFINTERRUPT Interrupt, WDFCONTEXT Context)
{
	CHECK(Context == SourceOf(Interrupt) && KeGetCurrentIrql() > DISPATCH_LEVEL);
	return WdfInterruptQueueDpcForIsr(Interrupt) && !WdfInterruptQueueDpcForIsr(Interrupt);
}

static VOID Synchronizes(WDFINTERRUPT Interrupt)
{
	SOURCE *Source = SourceOf(Interrupt);
	LONG Deferred = Source->Deferred;

	CHECK(WdfInterruptSynchronize(Interrupt, QueueTwice, Source));
	CHECK(Becomes(&Source->Deferred, Deferred + 1));
}

static VOID TurnsOff(WDFINTERRUPT Interrupt)
{
	PCSTR Trace = CardOf(WdfInterruptGetDevice(Interrupt))->Trace;
	size_t Traced = strlen(Trace);

	WdfInterruptEnable(Interrupt);
	CHECK(!strncmp(Trace + Traced, " on", 3));
	WdfInterruptDisable(Interrupt);
	CHECK(!WdfInterruptWdmGetInterrupt(Interrupt));
	WdfInterruptEnable(Interrupt);
	CHECK(WdfInterruptWdmGetInterrupt(Interrupt));
	WdfInterruptReportInactive(Interrupt);
	WdfInterruptReportActive(Interrupt);
}

static VOID IsSpare(WDFINTERRUPT Interrupt, const WDF_INTERRUPT_INFO *Info)
{
	CHECK(!Info->Vector && !Info->MessageSignaled && !WdfInterruptWdmGetInterrupt(Interrupt));
	WdfInterruptAcquireLock(Interrupt);
	CHECK(KeGetCurrentIrql() == PASSIVE_LEVEL);
	WdfInterruptReleaseLock(Interrupt);
}

VOID CheckInterrupts(WDFDEVICE Device)
{
	CARD *Card = CardOf(Device);
	WDF_INTERRUPT_INFO Info;

	for (ULONG Index = 0; Index < OBJECTS && Card->Objects[Index]; Index++) {
		WDFINTERRUPT Interrupt = Card->Objects[Index];

		WDF_INTERRUPT_INFO_INIT(&Info);
		WdfInterruptGetInfo(Interrupt, &Info);
		if (Index >= Card->Hardware.Count) {
			IsSpare(Interrupt, &Info);
			continue;
		}
		CHECK(Info.Vector == Card->Hardware.Vectors[Index].Resource.u.Interrupt.Vector);
		CHECK(Info.MessageSignaled == Card->Hardware.HasMessages);
		Arrives(Card, Interrupt, &Info);
		IsKeptOut(Card, Interrupt);
		if (!Settings.Passive && Index != 1)
			Synchronizes(Interrupt);
		TurnsOff(Interrupt);
		Arrives(Card, Interrupt, &Info);
	}
}

static VOID Refused(WDFDEVICE Device, PWDF_INTERRUPT_CONFIG Config, NTSTATUS Status)
{
	WDFINTERRUPT Interrupt;

	CHECK(WdfInterruptCreate(Device, Config, NULL, &Interrupt) == Status && !Interrupt);
	Configure(Config, 0);
}

/* In EvtDriverDeviceAdd. */
VOID CheckRefusals(WDFDEVICE Device)
{
	CM_PARTIAL_RESOURCE_DESCRIPTOR Resource = { CmResourceTypeInterrupt };
	WDF_INTERRUPT_CONFIG Config;

	Configure(&Config, 0);
	Config.EvtInterruptIsr = NULL;
	Refused(Device, &Config, STATUS_INVALID_PARAMETER);
	Config.EvtInterruptWorkItem = Config.EvtInterruptDpc;
	Refused(Device, &Config, STATUS_INVALID_PARAMETER);
	Config.WaitLock = CardOf(Device)->WaitLock;
	Refused(Device, &Config, STATUS_INVALID_PARAMETER);
	Config.PassiveHandling = TRUE;
	Config.SpinLock = CardOf(Device)->SpinLock;
	Refused(Device, &Config, STATUS_INVALID_PARAMETER);
	Config.InterruptRaw = Config.InterruptTranslated = &Resource;
	Refused(Device, &Config, STATUS_INVALID_PARAMETER);
	Config.Size--;
	Refused(Device, &Config, STATUS_INFO_LENGTH_MISMATCH);
}
