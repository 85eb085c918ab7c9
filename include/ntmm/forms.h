/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Older names and thin forms of routines that are declared elsewhere. */
#ifndef NTMM_FORMS_H
#define NTMM_FORMS_H

#include "io.h"
#include "locks.h"
#include "section.h"
#include "status.h"
#include "text.h"

typedef enum _IO_COMPLETION_ROUTINE_RESULT {
	ContinueCompletion = STATUS_CONTINUE_COMPLETION,
	StopCompletion = STATUS_MORE_PROCESSING_REQUIRED
} IO_COMPLETION_ROUTINE_RESULT;

#define ExAcquireSpinLock			KeAcquireSpinLock
#define ExReleaseSpinLock			KeReleaseSpinLock
#define ExAcquireSpinLockAtDpcLevel		KeAcquireSpinLockAtDpcLevel
#define ExReleaseSpinLockFromDpcLevel		KeReleaseSpinLockFromDpcLevel
#define KeAcquireInStackQueuedSpinLockForDpc	KeAcquireInStackQueuedSpinLock
#define KeReleaseInStackQueuedSpinLockForDpc	KeReleaseInStackQueuedSpinLock
#define ExReleaseResource			ExReleaseResourceLite
#define IoForwardAndCatchIrp			IoForwardIrpSynchronously
#define RtlIntPtrToUnicodeString		RtlInt64ToUnicodeString
#define PsGetCurrentThreadProcessId()		PsGetThreadProcessId(KeGetCurrentThread())

/* Windows too runs such a DPC as any other, if threaded ones are turned off. */
#define KeInitializeThreadedDpc KeInitializeDpc

#define ExAllocatePoolWithQuota(Type, Bytes) ExAllocatePoolWithQuotaTag(Type, Bytes, 0x656e6f4e)
#define ObDereferenceObjectDeferDeleteWithTag ObDereferenceObjectWithTag
#define ObReferenceObjectByPointerWithTag(Object, Access, Type, Mode, Tag) \
	ObReferenceObjectByPointer(Object, Access, Type, Mode)

/* The options are for links and back-ups, and a driver's key has neither. */
#define ZwOpenKeyEx(Handle, Access, Attributes, Options) \
	((Options) ? STATUS_INVALID_PARAMETER_4 : ZwOpenKey(Handle, Access, Attributes))

typedef void IO_DPC_ROUTINE(PKDPC Dpc, PDEVICE_OBJECT Device, PIRP Irp, PVOID Context);
typedef IO_DPC_ROUTINE *PIO_DPC_ROUTINE;

static inline void IoInitializeDpcRequest(PDEVICE_OBJECT Device, PIO_DPC_ROUTINE Routine)
{
	KeInitializeDpc(&Device->Dpc, (PKDEFERRED_ROUTINE)Routine, Device);
}

static inline void IoRequestDpc(PDEVICE_OBJECT Device, PIRP Irp, PVOID Context)
{
	KeInsertQueueDpc(&Device->Dpc, Irp, Context);
}

/* The caller's own attachment keeps the stack from changing. */
static inline PDEVICE_OBJECT IoGetAttachedDevice(PDEVICE_OBJECT Device)
{
	while (Device->AttachedDevice)
		Device = Device->AttachedDevice;
	return Device;
}

static inline NTSTATUS IoValidateDeviceIoControlAccess(PIRP Irp, ULONG Access)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);

	if (!Access || Access > 3 || (Stack->MajorFunction != IRP_MJ_DEVICE_CONTROL &&
				      Stack->MajorFunction != IRP_MJ_FILE_SYSTEM_CONTROL))
		return STATUS_INVALID_PARAMETER;
	if (Irp->RequestorMode == KernelMode ||
	    !(Access & ~(Stack->FileObject->ReadAccess | Stack->FileObject->WriteAccess << 1)))
		return STATUS_SUCCESS;
	return STATUS_ACCESS_DENIED;
}

/* The checks are on for all drivers or for none. */
static inline LOGICAL MmIsDriverVerifying(PDRIVER_OBJECT Driver)
{
	ULONG Flags;

	return Driver && NT_SUCCESS(MmIsVerifierEnabled(&Flags));
}

#endif
