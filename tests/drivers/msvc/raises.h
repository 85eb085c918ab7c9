/* SPDX-License-Identifier: GPL-2.0 */
/* Checking what a statement raises.  Record then has the exception. */
#include "inc/msvc.h"

#define RAISES(Status, ...)							\
	do {									\
		NTSTATUS Caught = STATUS_SUCCESS;				\
										\
		__try {								\
			__VA_ARGS__;						\
		} __except(Keep(GetExceptionInformation())) {			\
			Caught = GetExceptionCode();				\
		}								\
		CHECK(Caught == (Status));					\
	} while (0)
#define WORKS(...)	RAISES(STATUS_SUCCESS, __VA_ARGS__)
#define FAULTS(...)	RAISES(STATUS_ACCESS_VIOLATION, __VA_ARGS__)

static EXCEPTION_RECORD Record;
static volatile ULONG64 Sink;

static int Keep(PEXCEPTION_POINTERS Information)
{
	Record = *Information->ExceptionRecord;
	return EXCEPTION_EXECUTE_HANDLER;
}
