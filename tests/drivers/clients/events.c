// SPDX-License-Identifier: GPL-2.0
/* Events that a process waits for: two with names, and one that the process passes in. */
#include "driver.h"

static PKEVENT Events[EVENTS];
static HANDLE Manual, Automatic;

VOID StartEvents(void)
{
	UNICODE_STRING Name;

	RtlInitUnicodeString(&Name, L"\\BaseNamedObjects\\ClientsManual");
	Events[NAMED_MANUAL] = IoCreateNotificationEvent(&Name, &Manual);
	RtlInitUnicodeString(&Name, L"\\BaseNamedObjects\\ClientsAutomatic");
	Events[NAMED_AUTOMATIC] = IoCreateSynchronizationEvent(&Name, &Automatic);
	ForgetEvents();
}

static VOID DropPassedEvent(void)
{
	if (Events[PASSED_EVENT])
		ObDereferenceObject(Events[PASSED_EVENT]);
	Events[PASSED_EVENT] = NULL;
}

VOID ForgetEvents(void)
{
	KeClearEvent(Events[NAMED_MANUAL]);
	KeClearEvent(Events[NAMED_AUTOMATIC]);
	DropPassedEvent();
}

VOID StopEvents(void)
{
	ZwClose(Manual);
	ZwClose(Automatic);
}

static VOID Signal(PKEVENT Event, ULONG64 How)
{
	KIRQL Irql;

	/* A waiter on this processor cannot run between the two steps. */
	KeRaiseIrql(DISPATCH_LEVEL, &Irql);
	if (How == PULSE)
		KePulseEvent(Event, EVENT_INCREMENT, FALSE);
	else
		KeSetEvent(Event, EVENT_INCREMENT, FALSE);
	if (How == SET_AND_CLEAR)
		KeClearEvent(Event);
	if (How == SET_TWICE)
		KeSetEvent(Event, EVENT_INCREMENT, FALSE);
	KeLowerIrql(Irql);
}

ULONG64 AskOfEvents(ULONG Function, const ULONG64 *Arguments)
{
	switch (Function) {
	case KEEP_EVENT:
		DropPassedEvent();
		ObReferenceObjectByHandle((HANDLE)Arguments[0], EVENT_MODIFY_STATE,
					  *ExEventObjectType, UserMode,
					  (PVOID *)&Events[PASSED_EVENT], NULL);
		return !!Events[PASSED_EVENT];
	case SIGNAL_EVENT:
		Signal(Events[Arguments[0] % EVENTS], Arguments[1]);
		return 0;
	default:
		return NT_SUCCESS(ZwSetEvent((HANDLE)Arguments[0], NULL));
	}
}
