/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The I/O manager's routines. */
#ifndef NTMM_IO_H
#define NTMM_IO_H

#include "irp.h"
#include "thread.h"

struct _GUID;

NTSTATUS IoCreateDevice(PDRIVER_OBJECT Driver, ULONG ExtensionSize, _In_opt_ PUNICODE_STRING Name,
			ULONG Type, ULONG Characteristics, BOOLEAN Exclusive,
			_Out_ NTMM_UNDO(IoDeleteDevice) PDEVICE_OBJECT *Device);
NTSTATUS IoCreateDeviceSecure(PDRIVER_OBJECT Driver, ULONG ExtensionSize,
			      _In_opt_ PUNICODE_STRING Name, ULONG Type, ULONG Characteristics,
			      BOOLEAN Exclusive, _In_opt_ PCUNICODE_STRING Sddl,
			      NTMM_OPAQUE const struct _GUID *ClassGuid,
			      _Out_ NTMM_UNDO(IoDeleteDevice) PDEVICE_OBJECT *Device);
NTSTATUS IoAttachDeviceToDeviceStackSafe(PDEVICE_OBJECT Source, PDEVICE_OBJECT Target,
					 _Out_ NTMM_UNDO(IoDetachDevice)
					 PDEVICE_OBJECT *AttachedTo);
PDEVICE_OBJECT IoAttachDeviceToDeviceStack(PDEVICE_OBJECT Source, PDEVICE_OBJECT Target);
NTSTATUS IoAttachDevice(PDEVICE_OBJECT Source, _In_ PUNICODE_STRING Target,
			_Out_ NTMM_UNDO(IoDetachDevice) PDEVICE_OBJECT *AttachedTo);
NTSTATUS IoAttachDeviceByPointer(PDEVICE_OBJECT Source, PDEVICE_OBJECT Target);
PDEVICE_OBJECT IoGetLowerDeviceObject(PDEVICE_OBJECT Device);
PDEVICE_OBJECT IoGetDeviceAttachmentBaseRef(PDEVICE_OBJECT Device);
void IoDetachDevice(PDEVICE_OBJECT Target);
PDEVICE_OBJECT IoGetAttachedDeviceReference(PDEVICE_OBJECT Device);
PDEVICE_OBJECT IoGetRelatedDeviceObject(PFILE_OBJECT File);
void IoDeleteDevice(PDEVICE_OBJECT Device);
NTSTATUS IoCreateSymbolicLink(_In_ PUNICODE_STRING Name, _In_ PUNICODE_STRING Target);
NTSTATUS IoDeleteSymbolicLink(_In_ PUNICODE_STRING Name);
NTSTATUS IoGetDeviceObjectPointer(_In_ PUNICODE_STRING Name, ACCESS_MASK DesiredAccess,
				  _Out_ NTMM_UNDO(ObfDereferenceObject) PFILE_OBJECT *File,
				  _Out_ PDEVICE_OBJECT *Device);
#define IoCreateUnprotectedSymbolicLink IoCreateSymbolicLink

void IoInitializeIrp(PIRP Irp, USHORT PacketSize, CCHAR StackSize);
PIRP IoAllocateIrp(CCHAR StackSize, BOOLEAN ChargeQuota);
void IoReuseIrp(PIRP Irp, NTSTATUS Status);
void IoFreeIrp(PIRP Irp);
NTSTATUS IofCallDriver(PDEVICE_OBJECT Device, PIRP Irp);
void IofCompleteRequest(PIRP Irp, CCHAR PriorityBoost);
NTSTATUS IoSetCompletionRoutineEx(PDEVICE_OBJECT Device, PIRP Irp, PIO_COMPLETION_ROUTINE Routine,
				  PVOID Context, BOOLEAN OnSuccess, BOOLEAN OnError,
				  BOOLEAN OnCancel);
BOOLEAN IoForwardIrpSynchronously(PDEVICE_OBJECT Device, PIRP Irp);
BOOLEAN IoIs32bitProcess(PIRP Irp);
PEPROCESS IoGetRequestorProcess(PIRP Irp);
ULONG IoGetRequestorProcessId(PIRP Irp);
#define IoCallDriver		IofCallDriver
#define IoCompleteRequest	IofCompleteRequest
PIRP IoBuildDeviceIoControlRequest(ULONG Code, PDEVICE_OBJECT Device, NTMM_GUARDED PVOID Input,
				   ULONG InputLength, NTMM_GUARDED PVOID Output,
				   ULONG OutputLength, BOOLEAN Internal, PKEVENT Event,
				   NTMM_GUARDED PIO_STATUS_BLOCK Result);
PIRP IoBuildSynchronousFsdRequest(ULONG MajorFunction, PDEVICE_OBJECT Device,
				  NTMM_GUARDED PVOID Buffer, ULONG Length,
				  _In_opt_ PLARGE_INTEGER Offset, PKEVENT Event,
				  NTMM_GUARDED PIO_STATUS_BLOCK Result);
PIRP IoBuildAsynchronousFsdRequest(ULONG MajorFunction, PDEVICE_OBJECT Device,
				   NTMM_GUARDED PVOID Buffer, ULONG Length,
				   _In_opt_ PLARGE_INTEGER Offset,
				   NTMM_GUARDED PIO_STATUS_BLOCK Result);

void IoAcquireCancelSpinLock(NTMM_RESIDENT PKIRQL Irql);
void IoReleaseCancelSpinLock(KIRQL Irql);
BOOLEAN IoCancelIrp(PIRP Irp);
void KeInitializeDeviceQueue(PKDEVICE_QUEUE Queue);
BOOLEAN KeInsertDeviceQueue(PKDEVICE_QUEUE Queue, PKDEVICE_QUEUE_ENTRY Entry);
BOOLEAN KeInsertByKeyDeviceQueue(PKDEVICE_QUEUE Queue, PKDEVICE_QUEUE_ENTRY Entry, ULONG Key);
PKDEVICE_QUEUE_ENTRY KeRemoveDeviceQueue(PKDEVICE_QUEUE Queue);
PKDEVICE_QUEUE_ENTRY KeRemoveByKeyDeviceQueue(PKDEVICE_QUEUE Queue, ULONG Key);
#define KeRemoveByKeyDeviceQueueIfBusy KeRemoveByKeyDeviceQueue
BOOLEAN KeRemoveEntryDeviceQueue(PKDEVICE_QUEUE Queue, PKDEVICE_QUEUE_ENTRY Entry);
void IoStartPacket(PDEVICE_OBJECT Device, PIRP Irp, _In_opt_ PULONG Key,
		   PDRIVER_CANCEL CancelFunction);
void IoStartNextPacket(PDEVICE_OBJECT Device, BOOLEAN Cancelable);
void IoStartNextPacketByKey(PDEVICE_OBJECT Device, BOOLEAN Cancelable, ULONG Key);
void IoSetStartIoAttributes(PDEVICE_OBJECT Device, BOOLEAN DeferredStartIo, BOOLEAN NonCancelable);

typedef void IO_TIMER_ROUTINE(PDEVICE_OBJECT Device, PVOID Context);
typedef IO_TIMER_ROUTINE *PIO_TIMER_ROUTINE;
NTSTATUS IoInitializeTimer(PDEVICE_OBJECT Device, PIO_TIMER_ROUTINE Routine, PVOID Context);
void IoStartTimer(PDEVICE_OBJECT Device);
void IoStopTimer(PDEVICE_OBJECT Device);

typedef struct _IO_CSQ IO_CSQ, *PIO_CSQ;
typedef void IO_CSQ_INSERT_IRP(PIO_CSQ Csq, PIRP Irp);
typedef IO_CSQ_INSERT_IRP *PIO_CSQ_INSERT_IRP;
typedef NTSTATUS IO_CSQ_INSERT_IRP_EX(PIO_CSQ Csq, PIRP Irp, PVOID Context);
typedef IO_CSQ_INSERT_IRP_EX *PIO_CSQ_INSERT_IRP_EX;
typedef void IO_CSQ_REMOVE_IRP(PIO_CSQ Csq, PIRP Irp);
typedef IO_CSQ_REMOVE_IRP *PIO_CSQ_REMOVE_IRP;
typedef PIRP IO_CSQ_PEEK_NEXT_IRP(PIO_CSQ Csq, PIRP Irp, PVOID Context);
typedef IO_CSQ_PEEK_NEXT_IRP *PIO_CSQ_PEEK_NEXT_IRP;
typedef void IO_CSQ_ACQUIRE_LOCK(PIO_CSQ Csq, PKIRQL Irql);
typedef IO_CSQ_ACQUIRE_LOCK *PIO_CSQ_ACQUIRE_LOCK;
typedef void IO_CSQ_RELEASE_LOCK(PIO_CSQ Csq, KIRQL Irql);
typedef IO_CSQ_RELEASE_LOCK *PIO_CSQ_RELEASE_LOCK;
typedef void IO_CSQ_COMPLETE_CANCELED_IRP(PIO_CSQ Csq, PIRP Irp);
typedef IO_CSQ_COMPLETE_CANCELED_IRP *PIO_CSQ_COMPLETE_CANCELED_IRP;

#define IO_TYPE_CSQ_IRP_CONTEXT	1
#define IO_TYPE_CSQ		2
#define IO_TYPE_CSQ_EX		3

struct _IO_CSQ {
	ULONG Type;
	union {
		PIO_CSQ_INSERT_IRP CsqInsertIrp;
		PIO_CSQ_INSERT_IRP_EX CsqInsertIrpEx;
	};
	PIO_CSQ_REMOVE_IRP CsqRemoveIrp;
	PIO_CSQ_PEEK_NEXT_IRP CsqPeekNextIrp;
	PIO_CSQ_ACQUIRE_LOCK CsqAcquireLock;
	PIO_CSQ_RELEASE_LOCK CsqReleaseLock;
	PIO_CSQ_COMPLETE_CANCELED_IRP CsqCompleteCanceledIrp;
	PVOID ReservePointer;
};

typedef struct _IO_CSQ_IRP_CONTEXT {
	ULONG Type;
	PIRP Irp;
	PIO_CSQ Csq;
} IO_CSQ_IRP_CONTEXT, *PIO_CSQ_IRP_CONTEXT;

NTSTATUS IoCsqInitialize(PIO_CSQ Csq, PIO_CSQ_INSERT_IRP Insert, PIO_CSQ_REMOVE_IRP Remove,
			 PIO_CSQ_PEEK_NEXT_IRP Peek, PIO_CSQ_ACQUIRE_LOCK Acquire,
			 PIO_CSQ_RELEASE_LOCK Release, PIO_CSQ_COMPLETE_CANCELED_IRP Complete);
NTSTATUS IoCsqInitializeEx(PIO_CSQ Csq, PIO_CSQ_INSERT_IRP_EX Insert, PIO_CSQ_REMOVE_IRP Remove,
			   PIO_CSQ_PEEK_NEXT_IRP Peek, PIO_CSQ_ACQUIRE_LOCK Acquire,
			   PIO_CSQ_RELEASE_LOCK Release, PIO_CSQ_COMPLETE_CANCELED_IRP Complete);
NTSTATUS IoCsqInsertIrpEx(PIO_CSQ Csq, PIRP Irp, PIO_CSQ_IRP_CONTEXT Context, PVOID InsertContext);
void IoCsqInsertIrp(PIO_CSQ Csq, PIRP Irp, PIO_CSQ_IRP_CONTEXT Context);
PIRP IoCsqRemoveNextIrp(PIO_CSQ Csq, PVOID PeekContext);
PIRP IoCsqRemoveIrp(PIO_CSQ Csq, PIO_CSQ_IRP_CONTEXT Context);

typedef struct _IO_REMOVE_LOCK {
	struct {
		BOOLEAN Removed;
		BOOLEAN Reserved[3];
		LONG IoCount;
		KEVENT RemoveEvent;
	} Common;
} IO_REMOVE_LOCK, *PIO_REMOVE_LOCK;

void IoInitializeRemoveLock(PIO_REMOVE_LOCK Lock, ULONG Tag, ULONG MaxLockedMinutes,
			    ULONG HighWatermark);
NTSTATUS IoAcquireRemoveLock(PIO_REMOVE_LOCK Lock, PVOID Tag);
void IoReleaseRemoveLock(PIO_REMOVE_LOCK Lock, PVOID Tag);
void IoReleaseRemoveLockAndWait(PIO_REMOVE_LOCK Lock, PVOID Tag);

typedef struct _IO_WORKITEM *PIO_WORKITEM;
typedef void IO_WORKITEM_ROUTINE(PDEVICE_OBJECT Device, PVOID Context);
typedef IO_WORKITEM_ROUTINE *PIO_WORKITEM_ROUTINE;
typedef void IO_WORKITEM_ROUTINE_EX(PVOID Object, PVOID Context, PIO_WORKITEM Item);
typedef IO_WORKITEM_ROUTINE_EX *PIO_WORKITEM_ROUTINE_EX;

ULONG IoSizeofWorkItem(void);
void IoInitializeWorkItem(NTMM_RESIDENT PVOID Object, PIO_WORKITEM Item);
void IoUninitializeWorkItem(PIO_WORKITEM Item);
PIO_WORKITEM IoAllocateWorkItem(PDEVICE_OBJECT Device);
void IoFreeWorkItem(PIO_WORKITEM Item);
void IoQueueWorkItem(PIO_WORKITEM Item, PIO_WORKITEM_ROUTINE Routine, WORK_QUEUE_TYPE Type,
		     PVOID Context);
void IoQueueWorkItemEx(PIO_WORKITEM Item, PIO_WORKITEM_ROUTINE_EX Routine, WORK_QUEUE_TYPE Type,
		       PVOID Context);

#endif
