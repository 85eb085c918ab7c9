/* SPDX-License-Identifier: GPL-2.0 */
/* What passes between this driver and its program. */
#pragma once

#define ORDER_CODE(Function) CTL_CODE(FILE_DEVICE_UNKNOWN, 0x800 + (Function), METHOD_BUFFERED, 0)

enum {
	RUN_CASE, FIND_UNCOVERED, BAD_ADDRESSES, BAD_BUFFERS, CLEANING_UP, RESIDENT, OPAQUE, MISUSE,
	RACE, OVER_LIMIT, ECHO_LATER
};

/*
 * A case works in a room.  What it leaves in the last VARYING_BYTES, such as handles and times,
 * differs from run to run.  A room starts with two counted strings.
 */
#define ROOM_BYTES	2048
#define VARYING_BYTES	256
#define POISON		0x55

/* The size of the room for OVER_LIMIT, which is twice what its user may lock. */
#define TOO_MUCH	(1 << 20)

typedef struct {
	PVOID Room;		/* in the process */
	PVOID ReadOnly, Unmapped;
	HANDLE Process;		/* the one to attach to, or NULL */
	ULONG Index;		/* of the case */
	ULONG Count;		/* of the checks that were made */
	ULONG Failures;
	CHAR Name[52];		/* of the case, or empty after the last */
	PVOID KernelRoom;	/* where the case has also run, and what it has left there */
	ULONG64 Expected[ROOM_BYTES / 8];
} ORDER;
