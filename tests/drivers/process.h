/* SPDX-License-Identifier: GPL-2.0 */
/* Requests from tests/process.c to its driver.  Plain C, for all three parties. */
#ifndef PROCESS_H
#define PROCESS_H

enum operation {
	OP_LOCK,		/* address, length; argument: LOCK_OPERATION */
	OP_LOCK_AS_KERNEL,
	OP_UNLOCK,		/* under a spin lock if argument is set */
	OP_DESCRIBE,		/* gives the frame, by two routes that must agree */
	OP_PROBE_READ,		/* argument: alignment */
	OP_PROBE_WRITE,
	OP_COPY,		/* from argument to address */
	OP_COPY_VIA_KERNEL,
	OP_FILL,
	OP_ALLOCATE,		/* argument: cache type */
	OP_ALLOCATE_POOL,
	OP_FREE,
	OP_MAP,			/* at address; argument: flags for the priority */
	OP_MAP_UNGUARDED,
	OP_UNMAP,
	OP_POKE,		/* the last byte of the pages, through the kernel's mapping */
	OP_PEEK,
	OP_EXECUTABLE,
	OP_WAIT,		/* in UserMode, for argument seconds */
	/* Linux itself answers these. */
	OP_ENTRY,		/* the page table entry of address */
	OP_PAGE_STATE,		/* of the frame in argument */
};

/* Added to an operation: a worker performs it, on the CPU that the process has just left. */
#define IN_A_WORKER	0x80

#define STATE_PINNED	1
#define STATE_DIRTY	2
#define STATE_ALLOCATED	4

struct request {
	unsigned long long address, length, argument, result;
	int status;
};

int Dispatch(enum operation Operation, struct request *Request);

#endif
