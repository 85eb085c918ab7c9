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
	NTMM_QUERY_INFORMATION,		/* of the FILE_INFORMATION_CLASS @code, into @output */
	NTMM_SET_INFORMATION,		/* of that class, from @input */
	NTMM_FLUSH_FILE,
	NTMM_FILE_SYSTEM_CONTROL,	/* as NTMM_CONTROL, but IRP_MJ_FILE_SYSTEM_CONTROL */
	NTMM_QUERY_VOLUME,		/* of the FS_INFORMATION_CLASS @code, into @output */
};

/* With this as the @code of NTMM_CANCEL, only the calling thread's requests are cancelled. */
#define NTMM_THIS_THREAD	1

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

/*
 * A plain open() of a node sends IRP_MJ_CREATE with no file name.  With these flags (O_EXCL and
 * O_ASYNC) it sends nothing, and the descriptor takes one NTMM_OPEN before any other request.
 */
#define NTMM_OPEN_LATER		020200
#define NTMM_LONGEST_NAME	65534	/* bytes */

/* The values are those of ZwCreateFile(), and not of CreateFile(). */
struct ntmm_open {
	__aligned_u64 name;		/* UTF-16 with no null: empty, or a backslash and more */
	__u32 name_length;		/* in bytes */
	__u32 access;			/* no more than the descriptor's mode allows */
	__u32 share;
	__u32 disposition;
	__u32 options;
	__u32 attributes;
	struct ntmm_result result;	/* if this is a failure, only close() is left to do */
};

/* 64 events, and one more that alerts. */
#define NTMM_MOST_WAITED	65
#define NTMM_WAIT_FOR_EVER	0xffffffffU
#define NTMM_WAIT_ALL		0x1
#define NTMM_WAIT_LAST_ALERTS	0x2	/* the last event alone ends a wait for all the others */

/* A wait by Windows' rules.  Its result is an index, or ETIMEDOUT, or EINTR after any signal. */
struct ntmm_waiting {
	__u32 milliseconds;
	__u32 flags;
	__u32 count;
	__u32 handles[NTMM_MOST_WAITED];
};

#define NTMM_OPEN		_IOWR('n', 0xa2, struct ntmm_open)
#define NTMM_IOCTL		_IOWR('n', 0xa0, struct ntmm_ioctl)
/* For a node in /dev/ntmm-events, which otherwise works as an eventfd that does not block. */
#define NTMM_IS_MANUAL_RESET	_IO('n', 0xa1)
/* For any node: returns a new descriptor, which takes NTMM_WAIT and does not keep the node open. */
#define NTMM_NEW_WAITER		_IO('n', 0xa3)
#define NTMM_WAIT		_IOW('n', 0xa4, struct ntmm_waiting)

#endif
