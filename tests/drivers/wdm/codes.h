/* SPDX-License-Identifier: GPL-2.0 */
/* What tests/wdm/ can ask of the driver. */
#pragma once

#define CODE(Function, Method, Access) \
	CTL_CODE(FILE_DEVICE_UNKNOWN, 0x800 + (Function), Method, Access)
#define BUFFERED(Function) CODE(Function, METHOD_BUFFERED, FILE_ANY_ACCESS)

/* These take any method and access.  Each byte of output is that of the input, or 0, plus one. */
enum { ECHO, ECHO_LATER, HOLD };

/* These are buffered.  They take a ULONG64, and give one. */
enum {
	COUNT_HELD = HOLD + 1,
	COUNT_FILES,
	FAIL_WITH,
	SAY_NOTHING,		/* claim the whole output, and write none of it */
	SAY_TOO_MUCH,
	COMPLETE_TWICE,
	COMPLETE_NEVER,
	SET_EVENT,
	WAIT_EVENT,
	SET_NAMED_EVENT,
	MAP_SECTION,		/* into the process of that number, or with 0 the caller */
	UNMAP_SECTION,
	READ_SECTION,
	PEEK_PROCESS,		/* the ULONG64 at that address in the process that is watched */
	WATCH_PROCESS,
	HAS_ENDED,
	SECURE,			/* the frame behind that address, once it is secured */
	UNSECURE,		/* the ULONG64 at that physical address, before it is given up */
	READ_SETTING,
	LEAVE_RUNNING,		/* a timer and a thread, which the unload forgets */
};
