// SPDX-License-Identifier: GPL-2.0
/* Bad arguments and misuse.  The script looks for the reports. */
#include "tests.h"

static BOOLEAN Refused(PVECTOR Vector, PIO_CONNECT_INTERRUPT_PARAMETERS Parameters, NTSTATUS Status)
{
	BOOLEAN AsExpected = IoConnectInterruptEx(Parameters) == Status;

	*Parameters = FullySpecified(Vector);
	return AsExpected;
}

VOID Refusals(VOID)
{
	PVECTOR Vector = Devices[0]->Vectors;
	IO_CONNECT_INTERRUPT_PARAMETERS Parameters = FullySpecified(Vector);
	PIO_CONNECT_INTERRUPT_FULLY_SPECIFIED_PARAMETERS Given = &Parameters.FullySpecified;
	KSPIN_LOCK Lock = 0;
	KIRQL Irql;

	CHECK(IoConnectInterruptEx(NULL) == STATUS_INVALID_PARAMETER);
	Parameters.Version = 6;
	CHECK(Refused(Vector, &Parameters, STATUS_INVALID_PARAMETER_1));
	Given->PhysicalDeviceObject = NULL;
	CHECK(Refused(Vector, &Parameters, STATUS_INVALID_PARAMETER));
	Given->InterruptObject = NULL;
	CHECK(Refused(Vector, &Parameters, STATUS_INVALID_PARAMETER));
	Given->ServiceRoutine = NULL;
	CHECK(Refused(Vector, &Parameters, STATUS_INVALID_PARAMETER));
	Given->ProcessorEnableMask = 0;
	CHECK(Refused(Vector, &Parameters, STATUS_INVALID_PARAMETER_10));
	Given->ProcessorEnableMask = 1ULL << 63;
	CHECK(Refused(Vector, &Parameters, STATUS_INVALID_PARAMETER_10));
	Parameters.Version = CONNECT_FULLY_SPECIFIED_GROUP;
	Given->Group = 9;
	CHECK(Refused(Vector, &Parameters, STATUS_INVALID_PARAMETER_10));
	Given->Vector = 0x7fff;
	CHECK(Refused(Vector, &Parameters, STATUS_NOT_FOUND));
	Given->PhysicalDeviceObject = Devices[1]->Pdo;
	CHECK(Refused(Vector, &Parameters, STATUS_NOT_FOUND));
	Given->Vector = MAXULONG;
	CHECK(Refused(Vector, &Parameters, STATUS_NOT_FOUND));
	Given->SynchronizeIrql = HIGH_LEVEL + 1;
	CHECK(Refused(Vector, &Parameters, STATUS_INVALID_PARAMETER));
	Given->Irql = Given->SynchronizeIrql = PASSIVE_LEVEL;
	Given->SpinLock = &Lock;
	CHECK(Refused(Vector, &Parameters, STATUS_INVALID_PARAMETER));
	Parameters.Version = CONNECT_LINE_BASED;
	Parameters.LineBased.PhysicalDeviceObject = Vector->Device->Self;
	CHECK(Refused(Vector, &Parameters, STATUS_NOT_FOUND));
	Parameters.Version = CONNECT_MESSAGE_BASED;
	Parameters.MessageBased.FallBackServiceRoutine = NULL;
	CHECK(Refused(Vector, &Parameters, STATUS_NOT_FOUND));
	KeRaiseIrql(DISPATCH_LEVEL, &Irql);
	CHECK(Refused(Vector, &Parameters, STATUS_INVALID_DEVICE_STATE));
	KeLowerIrql(Irql);
	CHECK(IoConnectInterrupt(&Vector->Object, Isr, Vector, NULL, Given->Vector, Given->Irql,
				 Given->Irql, LevelSensitive, TRUE, 0, FALSE) ==
	      STATUS_INVALID_PARAMETER);

	/* Only the other version reads the group. */
	Given->Group = 9;
	CHECK(!IoConnectInterruptEx(&Parameters) && Fire(Vector));
	IoDisconnectInterrupt(Vector->Object);
}

/* A vector that is not to be shared refuses a second ISR, and is refused as one. */
VOID Unshared(VOID)
{
	PVECTOR Vector = Devices[0]->Vectors;
	IO_CONNECT_INTERRUPT_PARAMETERS Parameters = FullySpecified(Vector);
	PKINTERRUPT Second;

	Parameters.FullySpecified.InterruptObject = &Second;
	for (BOOLEAN Exclusive = FALSE; Exclusive <= TRUE; Exclusive++) {
		CHECK(!Connect(Devices[0], (MANNER){ LEGACY, .Exclusive = Exclusive }));
		Parameters.FullySpecified.ShareVector = Exclusive;
		CHECK(IoConnectInterruptEx(&Parameters) == STATUS_INVALID_PARAMETER && !Second);
		CHECK(Fire(Vector));
		Disconnect(Devices[0]);
	}
}

static BOOLEAN MustNotRun(PVOID Context)
{
	return !CHECK(FALSE);
}

static VOID WaitForItself(PVECTOR Vector)
{
	CHECK(!KeSynchronizeExecution(Vector->Object, MustNotRun, NULL));
	IoDisconnectInterrupt(Vector->Object);
}

static VOID StayRaised(PVECTOR Vector)
{
	KIRQL Irql;

	KeRaiseIrql(HIGH_LEVEL, &Irql);
}

static VOID UsePool(PVECTOR Vector)
{
	CHECK(!ExAllocatePoolWithTag(NonPagedPool, 100, 'tseT'));
}

VOID Misuse(VOID)
{
	PVECTOR Vector = Devices[0]->Vectors;
	KIRQL Irql, Inner;

	CHECK(!KeSynchronizeExecution(NULL, MustNotRun, NULL));
	CHECK(KeAcquireInterruptSpinLock((PKINTERRUPT)Vector) == PASSIVE_LEVEL);
	IoDisconnectInterrupt((PKINTERRUPT)Vector);

	CHECK(!Connect(Devices[0], (MANNER){ CONNECT_FULLY_SPECIFIED, .Passive = TRUE }));
	KeReleaseInterruptSpinLock(Vector->Object, KeAcquireInterruptSpinLock(Vector->Object));
	KeRaiseIrql(DISPATCH_LEVEL, &Irql);
	CHECK(Irql == PASSIVE_LEVEL && !KeSynchronizeExecution(Vector->Object, MustNotRun, NULL));
	KeLowerIrql(Irql);
	InIsr = WaitForItself;
	CHECK(Fire(Vector));
	InIsr = StayRaised;
	CHECK(Fire(Vector) && Fire(Vector) && Vector->Irql == PASSIVE_LEVEL);
	DisconnectAll();
	IoDisconnectInterrupt(Vector->Object);

	CHECK(!Connect(Devices[0], (MANNER){ LEGACY }));
	InIsr = StayRaised;
	CHECK(Fire(Vector) && Fire(Vector) && Vector->Irql == Vector->Resource.u.Interrupt.Level);
	InIsr = UsePool;
	CHECK(Fire(Vector));
	KeReleaseInterruptSpinLock(Vector->Object, PASSIVE_LEVEL);
	KeRaiseIrql(HIGH_LEVEL, &Irql);
	Inner = KeAcquireInterruptSpinLock(Vector->Object);
	KeReleaseInterruptSpinLock(Vector->Object, Inner);
	CHECK(KeGetCurrentIrql() == HIGH_LEVEL);
	KeLowerIrql(Irql);
	DisconnectAll();
}
