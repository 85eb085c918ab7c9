/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the I/O manager keeps and does for a driver, apart from its requests. */
#ifndef NTMM_SERVICES_H
#define NTMM_SERVICES_H

#include "irp.h"

#define ERROR_LOG_LIMIT_SIZE		240
#define ERROR_LOG_MAXIMUM_SIZE		ERROR_LOG_LIMIT_SIZE

typedef struct _IO_ERROR_LOG_PACKET {
	UCHAR MajorFunctionCode;
	UCHAR RetryCount;
	USHORT DumpDataSize;
	USHORT NumberOfStrings;
	USHORT StringOffset;
	USHORT EventCategory;
	NTSTATUS ErrorCode;
	ULONG UniqueErrorValue;
	NTSTATUS FinalStatus;
	ULONG SequenceNumber;
	ULONG IoControlCode;
	LARGE_INTEGER DeviceOffset;
	ULONG DumpData[1];
} IO_ERROR_LOG_PACKET, *PIO_ERROR_LOG_PACKET;

PVOID IoAllocateErrorLogEntry(NTMM_OPAQUE PVOID Object, UCHAR EntrySize);
void IoWriteErrorLogEntry(NTMM_RESIDENT PVOID Entry);
void IoFreeErrorLogEntry(NTMM_RESIDENT PVOID Entry);

NTSTATUS IoAllocateDriverObjectExtension(PDRIVER_OBJECT Driver, NTMM_OPAQUE PVOID Client,
					 ULONG Size, _Out_ PVOID *Extension);
PVOID IoGetDriverObjectExtension(PDRIVER_OBJECT Driver, NTMM_OPAQUE PVOID Client);

NTSTATUS IoRegisterShutdownNotification(PDEVICE_OBJECT Device);
NTSTATUS IoRegisterLastChanceShutdownNotification(PDEVICE_OBJECT Device);
void IoUnregisterShutdownNotification(PDEVICE_OBJECT Device);

#define PO_CB_SYSTEM_STATE_LOCK 3

typedef struct _CALLBACK_OBJECT *PCALLBACK_OBJECT;
typedef void CALLBACK_FUNCTION(PVOID Context, PVOID Argument1, PVOID Argument2);
typedef CALLBACK_FUNCTION *PCALLBACK_FUNCTION;

NTSTATUS ExCreateCallback(_Out_ NTMM_UNDO(ObfDereferenceObject) PCALLBACK_OBJECT *Callback,
			  _In_ POBJECT_ATTRIBUTES Attributes, BOOLEAN Create,
			  BOOLEAN AllowMultiple);
PVOID ExRegisterCallback(PCALLBACK_OBJECT Callback, PCALLBACK_FUNCTION Function, PVOID Context);
void ExUnregisterCallback(NTMM_RESIDENT PVOID Registration);
void ExNotifyCallback(NTMM_RESIDENT PVOID Callback, PVOID Argument1, PVOID Argument2);

#endif
