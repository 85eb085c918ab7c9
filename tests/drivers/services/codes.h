/* SPDX-License-Identifier: GPL-2.0 */
/* What tests/programs/client.c can ask of the driver. */
#pragma once

#define CODE(Function) CTL_CODE(FILE_DEVICE_UNKNOWN, Function, METHOD_BUFFERED, FILE_ANY_ACCESS)

#define GET_OPENING	CODE(0x800)	/* gives the file's OPENING */
#define ALLOCATE	CODE(0x801)	/* reserves 64 KiB, and commits a page of it */
#define RELEASE		CODE(0x802)	/* takes that address */
#define DESCRIBE	CODE(0x803)	/* takes an address, and gives a REGION */

typedef struct {
	ULONG Access, Share, Options, Flushes;
	WCHAR Name[32];
} OPENING;

typedef struct {
	ULONG64 Base, Bytes;
	ULONG State, Protect;
} REGION;
