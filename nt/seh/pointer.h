/* SPDX-License-Identifier: GPL-2.0 */
/* What a prototype says of one pointer. */
#ifndef NTMM_NT_SEH_POINTER_H
#define NTMM_NT_SEH_POINTER_H

#include <linux/types.h>

/* What a pointer leads to.  @unit and @other are members of struct ntmm_pointer. */
enum ntmm_pointee {
	NTMM_TO_RESIDENT,	/* memory that must be the kernel's */
	NTMM_TO_VALUE,	/* one unit */
	NTMM_TO_ARRAY,	/* as many units as the other argument says */
	NTMM_TO_TEXT,	/* units up to a null, or a handle if the other argument is set */
	NTMM_TO_BARE_STRING,	/* a counted string, without its buffer */
	NTMM_TO_STRING,	/* the same with its buffer, unless the other argument is set */
	NTMM_TO_BITMAP,	/* an RTL_BITMAP, with its buffer */
	NTMM_TO_ATTRIBUTES,	/* an OBJECT_ATTRIBUTES, with its name */
};

/* One pointer parameter of a routine. */
struct ntmm_pointer {
	const char *name;
	const void *undo;	/* releases what the routine has stored here, or NULL */
	u64 mask;		/* the bits of the other argument that count; 0 if there is none */
	u16 unit;
	u8 position, other;	/* among the arguments, from 0 */
	u8 shape;
	bool optional, written;
};

#endif
