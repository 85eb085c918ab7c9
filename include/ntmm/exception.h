/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the filter of an __except is told about an exception. */
#ifndef NTMM_EXCEPTION_H
#define NTMM_EXCEPTION_H

#include "types.h"

#define EXCEPTION_NONCONTINUABLE	0x1
#define EXCEPTION_MAXIMUM_PARAMETERS	15
#define EXCEPTION_READ_FAULT		0
#define EXCEPTION_WRITE_FAULT		1

typedef struct _EXCEPTION_RECORD {
	NTSTATUS ExceptionCode;
	ULONG ExceptionFlags;
	struct _EXCEPTION_RECORD *ExceptionRecord;
	PVOID ExceptionAddress;
	ULONG NumberParameters;
	ULONG_PTR ExceptionInformation[EXCEPTION_MAXIMUM_PARAMETERS];
} EXCEPTION_RECORD, *PEXCEPTION_RECORD;

/* Of its registers, an exception records only Rip and Rsp. */
typedef struct _CONTEXT *PCONTEXT;

typedef struct _EXCEPTION_POINTERS {
	PEXCEPTION_RECORD ExceptionRecord;
	PCONTEXT ContextRecord;
} EXCEPTION_POINTERS, *PEXCEPTION_POINTERS;

#endif
