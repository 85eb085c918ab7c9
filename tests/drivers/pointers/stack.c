// SPDX-License-Identifier: GPL-2.0
/* The limits of stacks, and callouts. */
#include "driver.h"

/* Linux's stacks for tasks and interrupts have 16 KiB, or twice that with KASAN. */
static VOID CheckHere(VOID)
{
	ULONG_PTR Low, High, Left = IoGetRemainingStackSize();
	volatile UCHAR Local = 0;
	ULONG_PTR Here = (ULONG_PTR)&Local;

	IoGetStackLimits(&Low, &High);
	CHECK(Low < Here && Here < High && High - Low > 15 * 1024 && High - Low <= 32 * 1024);
	CHECK(Left <= Here - Low && Left + 1024 > Here - Low);
	CHECK(IoGetInitialStack() == (PVOID)High);
	CHECK(IoWithinStackLimits(Here, High - Here));
	CHECK(!IoWithinStackLimits(Here, High - Here + 1));
	CHECK(!IoWithinStackLimits((ULONG_PTR)&Self, 1) && !IoWithinStackLimits(Here, ~(SIZE_T)0));
	CHECK(MmIsAddressValid((PVOID)Low) && MmIsAddressValid((PVOID)(High - 1)));
	CHECK(High % PAGE_SIZE == 0 && Low % PAGE_SIZE < 256);
}

static ULONG_PTR InInterrupt(ULONG_PTR Unused)
{
	CheckHere();
	return 0;
}

static VOID InDpc(PKDPC Dpc, PVOID Routine, PVOID Done, PVOID Unused)
{
	((VOID (*)(VOID))Routine)();
	KeSetEvent(Done, IO_NO_INCREMENT, FALSE);
}

static VOID RunInDpc(VOID (*Routine)(VOID))
{
	KEVENT Done;
	KDPC Dpc;

	KeInitializeEvent(&Done, NotificationEvent, FALSE);
	KeInitializeDpc(&Dpc, InDpc, Routine);
	KeInsertQueueDpc(&Dpc, &Done, NULL);
	KeWaitForSingleObject(&Done, Executive, KernelMode, FALSE, NULL);
	KeFlushQueuedDpcs();
}

VOID CheckStackLimits(VOID)
{
	CheckHere();
	RunInDpc(CheckHere);
	KeIpiGenericCall(InInterrupt, 0);
}

/* Use the stack down to @Bottom, run @Last there, and see that the frames have kept their bytes. */
__declspec(noinline) static VOID Descend(ULONG_PTR Bottom, VOID (*Last)(VOID))
{
	volatile UCHAR Frame[900];

	Frame[0] = Frame[899] = (UCHAR)(ULONG_PTR)Frame;
	if ((ULONG_PTR)Frame > Bottom)
		Descend(Bottom, Last);
	else
		Last();
	CHECK(Frame[0] == (UCHAR)(ULONG_PTR)Frame && Frame[899] == Frame[0]);
}

static VOID UseAll(PVOID Last)
{
	ULONG_PTR Low, High;

	IoGetStackLimits(&Low, &High);
	CHECK(IoGetRemainingStackSize() >= MAXIMUM_EXPANSION_SIZE);
	CHECK(Low < (ULONG_PTR)&Low && (ULONG_PTR)&Low < High);
	Descend((ULONG_PTR)&Low - MAXIMUM_EXPANSION_SIZE, Last);
}

static NTSTATUS Expand(VOID (*Last)(VOID))
{
	return KeExpandKernelStackAndCallout(UseAll, Last, MAXIMUM_EXPANSION_SIZE);
}

static ULONG Reached;
static PVOID OnFirstStack;

/* Interrupts come meanwhile, and Linux's allocator and scheduler look at the stack. */
static VOID Linger(VOID)
{
	KeStallExecutionProcessor(10000);
	ExFreePool(ExAllocatePoolWithTag(NonPagedPoolNx, 3 * PAGE_SIZE, TAG));
	if (KeGetCurrentIrql() == PASSIVE_LEVEL)
		KeDelayExecutionThread(KernelMode, FALSE, &(LARGE_INTEGER){ .QuadPart = -100000 });
	Reached++;
}

static VOID Raise(VOID)
{
	CHECK(IoWithinStackLimits((ULONG_PTR)OnFirstStack, 1));
	ExRaiseStatus(STATUS_CANCELLED);
}

static VOID RaiseFurtherIn(VOID)
{
	__try {
		Expand(Raise);
	} __finally {
		Reached += AbnormalTermination();
	}
}

static NTSTATUS ExpandAtOnce(VOID (*Last)(VOID))
{
	return KeExpandKernelStackAndCalloutEx(UseAll, Last, MAXIMUM_EXPANSION_SIZE, FALSE, NULL);
}

static VOID ExpandInDpc(VOID)
{
	NTSTATUS Caught = STATUS_SUCCESS;

	CHECK(Expand(Linger) == STATUS_INVALID_PARAMETER_4);
	CHECK(!ExpandAtOnce(Linger));
	OnFirstStack = &Caught;
	__try {
		ExpandAtOnce(Raise);
	} __except (EXCEPTION_EXECUTE_HANDLER) {
		Caught = GetExceptionCode();
	}
	CHECK(Caught == STATUS_CANCELLED);
}

static VOID NoteStack(PVOID Where)
{
	*(PVOID *)Where = IoGetInitialStack();
}

static VOID GoOnForEver(VOID)
{
	NTSTATUS Status = Expand(GoOnForEver);

	Reached += Status == STATUS_STACK_OVERFLOW;
}

VOID CheckCallouts(VOID)
{
	NTSTATUS Caught = STATUS_SUCCESS;
	PVOID Stack = NULL;

	CHECK(!KeExpandKernelStackAndCallout(NoteStack, &Stack, 512));
	CHECK(Stack == IoGetInitialStack());
	CHECK(KeExpandKernelStackAndCallout(NoteStack, &Stack, MAXIMUM_EXPANSION_SIZE + 1) ==
	      STATUS_INVALID_PARAMETER_3);
	RunInDpc(ExpandInDpc);
	CHECK(Reached == 1);
	if (!TASKS_CAN_SWITCH) {
		CHECK(Expand(Linger) == STATUS_STACK_OVERFLOW && Reached == 1);
		return;
	}
	CHECK(!Expand(Linger) && Reached == 2);

	OnFirstStack = &Stack;
	__try {
		Expand(RaiseFurtherIn);
	} __except (EXCEPTION_EXECUTE_HANDLER) {
		Caught = GetExceptionCode();
	}
	CHECK(Caught == STATUS_CANCELLED && Reached == 3);
	GoOnForEver();
	CHECK(Reached == 4);
	CheckHere();
}
