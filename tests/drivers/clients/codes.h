/* SPDX-License-Identifier: GPL-2.0 */
/* What tests/clients/ can ask of the driver. */
#pragma once

#define CODE(Function, Method) \
	CTL_CODE(FILE_DEVICE_UNKNOWN, 0x800 + (Function), Method, FILE_ANY_ACCESS)

/* Every control request takes this many ULONG64s, and most give one. */
#define ARGUMENTS	5

enum {
	DO_NOTHING,
	FORGET,			/* End all that a case has left, except for LASTING_TICKET. */

	HOLD,			/* ticket, manner */
	ANSWER,			/* status, Information.  This one takes any method. */
	RELEASE,		/* ticket, status, Information */
	RELEASE_DOWN,		/* ticket.  It succeeds, and then each one below it does. */
	IS_HELD,		/* ticket */
	TIMES_SEEN,		/* ticket */
	WAS_CANCELLED,		/* ticket */
	LAST_WRITTEN,
	KEEP_SENDER,		/* ticket.  It fills PROCESS_SLOT and THREAD_SLOT. */
	TOUCH_SENDER,		/* ticket, address, place */

	WAIT_ON_SELF,
	CURRENT_PROCESS,
	SYSTEM_TRAITS,		/* place */
	KEEP_PROCESS,		/* ID */
	KEEP_THREAD,		/* ID */
	KEPT_OBJECT,		/* slot */
	KEPT_ID,		/* slot */
	HAS_ENDED,		/* slot, milliseconds */
	TOUCH_SYSTEM,		/* unused, address, place */
	TOUCH_NO_PROCESS,	/* unused, address, place */
	TOUCH_IN_CLEANUP,	/* address */
	CLEANUP_PROCESS,
	CLEANUP_ID,
	CLEANUP_ACCESSES,

	LISTEN,			/* It gives whether the kernel can tell of processes. */
	HISTORY,		/* ID.  It gives a decimal digit for each notification. */
	TOLD_PROCESS,		/* ID, the notification's index */

	KEEP_EVENT,		/* handle */
	SIGNAL_EVENT,		/* which, how */
	SET_BY_HANDLE,		/* handle */

	STORM,			/* serial, place, address, late address, value */
	STORM_REPEATS,
	STORM_UNDER_WAY,
};

/* A ticket names a held request.  The driver fills that request's output with its ticket. */
enum { LASTING_TICKET, CONTROL_TICKET, READ_TICKET, WRITE_TICKET, CREATE_TICKET, TICKETS = 32 };

/* Only the first manner has a cancel routine. */
enum { CANCELLABLE, UNTIL_CLEANUP, UNCANCELLABLE };

/* A read or a write of any other length is held. */
enum { WAITING_LENGTH = 1, FAILING_LENGTH = 3 };

enum { PROCESS_SLOT, THREAD_SLOT, SLOTS };
enum { IN_CALLER, IN_WORK_ITEM, IN_THREAD, IN_DRIVER_ENTRY };
enum { STARTED = 1, ENDED };
enum { NAMED_MANUAL, NAMED_AUTOMATIC, PASSED_EVENT, EVENTS };
enum { SET_AND_CLEAR, PULSE, SET_TWICE };

/* SYSTEM_TRAITS has a bit for each sign of the System process. */
#define ALL_TRAITS	0x1f
/* To touch is to try several kinds of access, with a bit for each that raises no exception. */
#define ALL_ACCESSES	0x1f
#define TOUCHED		0x7007c4ed
