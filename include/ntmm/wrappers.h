/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Older names for routines that are declared elsewhere, and thin wrappers around them. */
#ifndef NTMM_WRAPPERS_H
#define NTMM_WRAPPERS_H

#include "io.h"
#include "later_status.h"
#include "locks.h"
#include "registry.h"
#include "section.h"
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

/* A threaded DPC runs as an ordinary one, as it does on Windows when threaded DPCs are off. */
#define KeInitializeThreadedDpc KeInitializeDpc

/*
 * The wrappers below are functions and not macros, because MmGetSystemRoutineAddress() needs an
 * address for each routine that Windows exports.
 */
static inline HANDLE PsGetCurrentThreadProcessId(void)
{
	return PsGetThreadProcessId(KeGetCurrentThread());
}

static inline PVOID ExAllocatePoolWithQuota(POOL_TYPE Type, SIZE_T Bytes)
{
	return ExAllocatePoolWithQuotaTag(Type, Bytes, 0x656e6f4e);
}

/* A tag only labels a reference for Windows' debugger. */
static inline LONG_PTR ObfReferenceObjectWithTag(PVOID Object, ULONG Tag)
{
	return ObfReferenceObject(Object);
}

static inline LONG_PTR ObfDereferenceObjectWithTag(PVOID Object, ULONG Tag)
{
	return ObfDereferenceObject(Object);
}

static inline void ObDereferenceObjectDeferDeleteWithTag(PVOID Object, ULONG Tag)
{
	ObDereferenceObjectDeferDelete(Object);
}

#define ObReferenceObjectWithTag	ObfReferenceObjectWithTag
#define ObDereferenceObjectWithTag	ObfDereferenceObjectWithTag

static inline NTSTATUS ObReferenceObjectByPointerWithTag(PVOID Object, ACCESS_MASK Access,
							 POBJECT_TYPE Type, KPROCESSOR_MODE Mode,
							 ULONG Tag)
{
	return ObReferenceObjectByPointer(Object, Access, Type, Mode);
}

static inline NTSTATUS ObReferenceObjectByHandleWithTag(HANDLE Handle, ACCESS_MASK Access,
							POBJECT_TYPE Type, KPROCESSOR_MODE Mode,
							ULONG Tag, PVOID *Object,
							POBJECT_HANDLE_INFORMATION Information)
{
	return ObReferenceObjectByHandle(Handle, Access, Type, Mode, Object, Information);
}

/* The options are for symbolic links and back-ups.  The registry here has neither. */
static inline NTSTATUS ZwOpenKeyEx(PHANDLE Handle, ACCESS_MASK Access,
				   POBJECT_ATTRIBUTES Attributes, ULONG Options)
{
	return Options ? STATUS_INVALID_PARAMETER_4 : ZwOpenKey(Handle, Access, Attributes);
}

static inline void ExRaiseAccessViolation(void)
{
	ExRaiseStatus(STATUS_ACCESS_VIOLATION);
}

static inline void ExRaiseDatatypeMisalignment(void)
{
	ExRaiseStatus(STATUS_DATATYPE_MISALIGNMENT);
}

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

/* This takes no lock and no reference, so the caller has to keep the stack from changing. */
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

/* The module's checks are on for all drivers or for none, so it does not matter which asks. */
static inline LOGICAL MmIsDriverVerifying(PDRIVER_OBJECT Driver)
{
	ULONG Flags;

	return Driver && NT_SUCCESS(MmIsVerifierEnabled(&Flags));
}

#endif
