// SPDX-License-Identifier: GPL-2.0
/* The routines that connect and disconnect interrupts: their arguments, in each version. */
#include "connection.h"

static bool is_message_based(ULONG version)
{
	return version == CONNECT_MESSAGE_BASED || version == CONNECT_MESSAGE_BASED_PASSIVE;
}

static bool version_ok(const struct ntmm_call *call, ULONG version)
{
	if (version >= CONNECT_FULLY_SPECIFIED && version <= CONNECT_MESSAGE_BASED_PASSIVE)
		return true;
	ntmm_invalid(call, "Version %u is unknown", version);
	return false;
}

/* No ISR runs below the device's level, unless it is passive. */
static KIRQL level_from(KIRQL least)
{
	return max_t(KIRQL, least, NTMM_DEVICE_LEVEL);
}

/*
 * Check what all versions have in common, and connect.  FloatingSave is not among it, because on
 * x64 it means nothing.
 */
static NTSTATUS connect(const struct ntmm_call *call, struct ntmm_connecting *asked)
{
	const struct ntmm_service *service = &asked->service;

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	if (!ntmm_given(call, "the place for the result", asked->result) ||
	    !ntmm_given(call, "the service routine", is_message_based(asked->version) ?
			(void *)service->message_routine : (void *)service->routine))
		return STATUS_INVALID_PARAMETER;
	if (service->level > HIGH_LEVEL) {
		ntmm_invalid(call, "IRQL %u is above HIGH_LEVEL", service->level);
		return STATUS_INVALID_PARAMETER;
	}
	if (service->level == PASSIVE_LEVEL && service->lock) {
		ntmm_invalid(call, "a passive ISR cannot have a SpinLock");
		return STATUS_INVALID_PARAMETER;
	}
	return ntmm_connect(call, asked);
}

/*
 * The vector is a line or a message whatever InterruptMode says, as on Windows, where the bus has
 * programmed the interrupt controller by then.
 */
static NTSTATUS connect_vector(const struct ntmm_call *call,
			       const IO_CONNECT_INTERRUPT_FULLY_SPECIFIED_PARAMETERS *given,
			       USHORT group)
{
	KIRQL least = max(given->Irql, given->SynchronizeIrql);
	struct ntmm_connecting asked = {
		.version = CONNECT_FULLY_SPECIFIED,
		.pdo = given->PhysicalDeviceObject,
		.number = given->Vector,
		.result = (void **)given->InterruptObject,
		.service = {
			.routine = given->ServiceRoutine,
			.context = given->ServiceContext,
			.lock = given->SpinLock,
			.level = least ? level_from(least) : PASSIVE_LEVEL,
			.exclusive = !given->ShareVector,
			.affinity.Mask = given->ProcessorEnableMask & KeQueryGroupAffinity(group),
			.affinity.Group = group,
		},
	};

	if (!asked.service.affinity.Mask) {
		ntmm_invalid(call, "ProcessorEnableMask %#llx has no processor of group %u",
			     (u64)given->ProcessorEnableMask, group);
		return STATUS_INVALID_PARAMETER_10;
	}
	return connect(call, &asked);
}

static NTSTATUS connect_line(const struct ntmm_call *call,
			     const IO_CONNECT_INTERRUPT_LINE_BASED_PARAMETERS *given)
{
	struct ntmm_connecting asked = {
		.version = CONNECT_LINE_BASED,
		.pdo = given->PhysicalDeviceObject,
		.result = (void **)given->InterruptObject,
		.service = {
			.routine = given->ServiceRoutine,
			.context = given->ServiceContext,
			.lock = given->SpinLock,
			.level = level_from(given->SynchronizeIrql),
		},
	};

	return connect(call, &asked);
}

static NTSTATUS connect_messages(const struct ntmm_call *call,
				 const IO_CONNECT_INTERRUPT_MESSAGE_BASED_PARAMETERS *given,
				 ULONG *version)
{
	struct ntmm_connecting asked = {
		.version = *version,
		.pdo = given->PhysicalDeviceObject,
		.result = given->ConnectionContext.Generic,
		.service = {
			.routine = given->FallBackServiceRoutine,
			.message_routine = given->MessageServiceRoutine,
			.context = given->ServiceContext,
			.lock = given->SpinLock,
			.level = *version == CONNECT_MESSAGE_BASED_PASSIVE ?
				 PASSIVE_LEVEL : level_from(given->SynchronizeIrql),
		},
	};
	NTSTATUS status = connect(call, &asked);

	if (!status)
		*version = asked.version;
	return status;
}

NTSTATUS IoConnectInterrupt(PKINTERRUPT *Interrupt, PKSERVICE_ROUTINE Routine, PVOID Context,
			    PKSPIN_LOCK SpinLock, ULONG Vector, KIRQL Irql, KIRQL SynchronizeIrql,
			    KINTERRUPT_MODE Mode, BOOLEAN ShareVector,
			    KAFFINITY ProcessorEnableMask, BOOLEAN FloatingSave)
{
	IO_CONNECT_INTERRUPT_FULLY_SPECIFIED_PARAMETERS given = {
		NULL, Interrupt, Routine, Context, SpinLock, SynchronizeIrql, FloatingSave,
		ShareVector, Vector, Irql, Mode, ProcessorEnableMask
	};
	struct ntmm_call call = NTMM_CALL();
	NTSTATUS status = connect_vector(&call, &given, 0);

	/* This routine has one status for every bad argument. */
	return status == STATUS_INVALID_PARAMETER_10 || status == STATUS_NOT_FOUND ?
	       STATUS_INVALID_PARAMETER : status;
}

NTSTATUS IoConnectInterruptEx(PIO_CONNECT_INTERRUPT_PARAMETERS Parameters)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_given(&call, "Parameters", Parameters))
		return STATUS_INVALID_PARAMETER;
	if (!version_ok(&call, Parameters->Version))
		return STATUS_INVALID_PARAMETER_1;
	/* Every version starts with this member. */
	if (!ntmm_given(&call, "PhysicalDeviceObject", Parameters->LineBased.PhysicalDeviceObject))
		return STATUS_INVALID_PARAMETER;

	switch (Parameters->Version) {
	case CONNECT_FULLY_SPECIFIED:
		return connect_vector(&call, &Parameters->FullySpecified, 0);
	case CONNECT_FULLY_SPECIFIED_GROUP:
		return connect_vector(&call, &Parameters->FullySpecified,
				      Parameters->FullySpecified.Group);
	case CONNECT_LINE_BASED:
		return connect_line(&call, &Parameters->LineBased);
	default:
		return connect_messages(&call, &Parameters->MessageBased, &Parameters->Version);
	}
}

void IoDisconnectInterrupt(PKINTERRUPT Interrupt)
{
	struct ntmm_call call = NTMM_CALL();

	if (ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		ntmm_disconnect(&call, Interrupt, false);
}

void IoDisconnectInterruptEx(PIO_DISCONNECT_INTERRUPT_PARAMETERS Parameters)
{
	struct ntmm_call call = NTMM_CALL();

	if (ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) &&
	    ntmm_given(&call, "Parameters", Parameters) && version_ok(&call, Parameters->Version))
		ntmm_disconnect(&call, Parameters->ConnectionContext.Generic,
				is_message_based(Parameters->Version));
}

static void set_active(const struct ntmm_call *call,
		       const IO_REPORT_INTERRUPT_ACTIVE_STATE_PARAMETERS *given, bool active)
{
	if (ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL) &&
	    ntmm_given(call, "Parameters", given) && version_ok(call, given->Version))
		ntmm_connection_set_active(call, given->ConnectionContext.Generic,
					   is_message_based(given->Version), active);
}

void IoReportInterruptActive(PIO_REPORT_INTERRUPT_ACTIVE_STATE_PARAMETERS Parameters)
{
	struct ntmm_call call = NTMM_CALL();

	set_active(&call, Parameters, true);
}

void IoReportInterruptInactive(PIO_REPORT_INTERRUPT_ACTIVE_STATE_PARAMETERS Parameters)
{
	struct ntmm_call call = NTMM_CALL();

	set_active(&call, Parameters, false);
}
