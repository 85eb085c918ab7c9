/* SPDX-License-Identifier: GPL-2.0 */
/* What tests/programs/mappings.c and narrow.c ask of the driver.  The same for 32 and 64 bits. */
#pragma once

/* Function 0x810 of FILE_DEVICE_UNKNOWN, buffered.  It takes an ORDER, and gives it back. */
#define CARRY_OUT	0x222040
#define SECTION_BYTES	0x40000

enum {
	LOCK_BUFFER,	/* gives the MDL in Address */
	ADVANCE_MDL,
	UNLOCK_MDL,	/* at DISPATCH_LEVEL */
	MAP_PAGE,	/* the driver's one MDL */
	UNMAP_PAGE,
	MAP_VIEW,	/* of the driver's one section */
	UNMAP_VIEW,
	ALLOCATE_MEMORY,
};

typedef struct {
	unsigned long long Address, Bytes, Offset, ZeroBits;
	unsigned int Action, Protect, Status;
	unsigned int Attached;	/* a system thread does it, attached to the caller */
} ORDER;
