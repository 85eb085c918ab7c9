/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What a process says to a node in /dev/ntmm.  The same for programs of 32 and 64 bits. */
#ifndef NTMM_IOCTL_H
#define NTMM_IOCTL_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define NTMM_DEVICE_FOLDER	"ntmm"
#define NTMM_EVENT_FOLDER	"ntmm-events"

/* The limits of one request, and of those that one open file has under way. */
#define NTMM_MOST_BUFFERED	(64U << 20)
#define NTMM_MOST_DIRECT	(1U << 30)
#define NTMM_MOST_REQUESTS	1024

/* An eventfd is the handle of an event.  It stays set after a wait if this is added to it. */
#define NTMM_MANUAL_RESET	0x40000000

enum ntmm_operation {
	NTMM_CONTROL,
	NTMM_READ_FILE,			/* into @output */
	NTMM_WRITE_FILE,		/* from @input */
	NTMM_CANCEL,			/* this process's request that has @later, or with 0 all */
};

struct ntmm_result {
	__u32 information;
	__s32 status;			/* an NTSTATUS, and written last */
};

struct ntmm_ioctl {
	__u32 operation;
	__u32 code;
	__aligned_u64 input, output;
	__u32 input_length, output_length;
	__s64 offset;			/* negative for the file's position */
	/*
	 * 0 to wait.  Otherwise a struct ntmm_result: the call may return STATUS_PENDING, and the
	 * request ends by filling this in and signalling the eventfd @event, unless that is -1.
	 */
	__aligned_u64 later;
	__s32 event;
	__u32 reserved;
	struct ntmm_result result;
};

#define NTMM_IOCTL		_IOWR('n', 0xa0, struct ntmm_ioctl)
/* For a node in /dev/ntmm-events, which otherwise works as an eventfd that does not block. */
#define NTMM_IS_MANUAL_RESET	_IO('n', 0xa1)

#endif
