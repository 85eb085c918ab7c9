/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The routines of drivers that run when the kernel panics. */
#ifndef NTMM_BUG_CHECK_H
#define NTMM_BUG_CHECK_H

#include "list.h"

typedef enum _KBUGCHECK_BUFFER_DUMP_STATE {
	BufferEmpty,
	BufferInserted,
	BufferStarted,
	BufferFinished,
	BufferIncomplete
} KBUGCHECK_BUFFER_DUMP_STATE;

typedef void KBUGCHECK_CALLBACK_ROUTINE(PVOID Buffer, ULONG Length);
typedef KBUGCHECK_CALLBACK_ROUTINE *PKBUGCHECK_CALLBACK_ROUTINE;

typedef struct _KBUGCHECK_CALLBACK_RECORD {
	LIST_ENTRY Entry;
	PKBUGCHECK_CALLBACK_ROUTINE CallbackRoutine;
	PVOID Buffer;
	ULONG Length;
	PUCHAR Component;
	ULONG_PTR Checksum;
	UCHAR State;
} KBUGCHECK_CALLBACK_RECORD, *PKBUGCHECK_CALLBACK_RECORD;

typedef enum _KBUGCHECK_CALLBACK_REASON {
	KbCallbackInvalid,
	KbCallbackReserved1,
	KbCallbackSecondaryDumpData,
	KbCallbackDumpIo,
	KbCallbackAddPages,
	KbCallbackSecondaryMultiPartDumpData,
	KbCallbackRemovePages,
	KbCallbackTriageDumpData,
	KbCallbackReserved2
} KBUGCHECK_CALLBACK_REASON;

struct _KBUGCHECK_REASON_CALLBACK_RECORD;

typedef void KBUGCHECK_REASON_CALLBACK_ROUTINE(KBUGCHECK_CALLBACK_REASON Reason,
					       struct _KBUGCHECK_REASON_CALLBACK_RECORD *Record,
					       PVOID Data, ULONG Length);
typedef KBUGCHECK_REASON_CALLBACK_ROUTINE *PKBUGCHECK_REASON_CALLBACK_ROUTINE;

typedef struct _KBUGCHECK_REASON_CALLBACK_RECORD {
	LIST_ENTRY Entry;
	PKBUGCHECK_REASON_CALLBACK_ROUTINE CallbackRoutine;
	PUCHAR Component;
	ULONG_PTR Checksum;
	KBUGCHECK_CALLBACK_REASON Reason;
	UCHAR State;
} KBUGCHECK_REASON_CALLBACK_RECORD, *PKBUGCHECK_REASON_CALLBACK_RECORD;

typedef enum _KBUGCHECK_DUMP_IO_TYPE {
	KbDumpIoInvalid,
	KbDumpIoHeader,
	KbDumpIoBody,
	KbDumpIoSecondaryData,
	KbDumpIoComplete
} KBUGCHECK_DUMP_IO_TYPE;

typedef struct _KBUGCHECK_DUMP_IO {
	ULONG64 Offset;
	PVOID Buffer;
	ULONG BufferLength;
	KBUGCHECK_DUMP_IO_TYPE Type;
} KBUGCHECK_DUMP_IO, *PKBUGCHECK_DUMP_IO;

BOOLEAN KeRegisterBugCheckCallback(NTMM_RESIDENT PKBUGCHECK_CALLBACK_RECORD Record,
				   PKBUGCHECK_CALLBACK_ROUTINE Routine, NTMM_OPAQUE PVOID Buffer,
				   ULONG Length, NTMM_RESIDENT PUCHAR Component);
BOOLEAN KeDeregisterBugCheckCallback(NTMM_RESIDENT PKBUGCHECK_CALLBACK_RECORD Record);
BOOLEAN KeRegisterBugCheckReasonCallback(NTMM_RESIDENT PKBUGCHECK_REASON_CALLBACK_RECORD Record,
					 PKBUGCHECK_REASON_CALLBACK_ROUTINE Routine,
					 KBUGCHECK_CALLBACK_REASON Reason,
					 NTMM_RESIDENT PUCHAR Component);
BOOLEAN KeDeregisterBugCheckReasonCallback(NTMM_RESIDENT PKBUGCHECK_REASON_CALLBACK_RECORD Record);

#endif
