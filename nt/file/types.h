/* SPDX-License-Identifier: GPL-2.0 */
/* The structures that this folder's files share: an open file, and a symbolic link. */
#ifndef NTMM_NT_FILE_TYPES_H
#define NTMM_NT_FILE_TYPES_H

#include "include/user/ntmm_ioctl.h"
#include "nt/io/io.h"
#include "nt/ps/ps.h"

/*
 * One open of a device, by a process or a driver.  The object manager counts its handles and its
 * references: the last handle brings IRP_MJ_CLEANUP, and the last reference IRP_MJ_CLOSE.
 * position_lock covers shown_position, and lock covers users, requests and count.
 */
struct ntmm_file {
	struct ntmm_object header;
	FILE_OBJECT object;
	struct ntmm_device *named;	/* the device that was opened, with a reference */
	struct module *module;		/* the pin on that device's driver, or NULL */
	struct ntmm_stack_use stack;	/* if that device is in a Plug and Play stack */
	struct ntmm_device *device;	/* where requests go, unless a filter has come above it */
	IO_SECURITY_CONTEXT security;
	atomic_t create_sent;		/* a process gets one attempt at IRP_MJ_CREATE */
	bool created;			/* the driver has accepted its IRP_MJ_CREATE */
	atomic_t owes_close;		/* ntmm_file_close() has yet to be called */
	bool is_open;			/* it has been created, and its cleanup has not begun */
	bool lost_descriptor;		/* a process has closed one while the file was in use */
	struct file *filp;		/* only compared, so without a reference; or NULL */
	struct list_head users;		/* the processes that have sent requests, latest first */
	struct ntmm_process *last_user;	/* the first of them */
	WCHAR *name;			/* FileName's buffer, until a driver sets another */
	unsigned int granted;		/* FILE_READ_ACCESS and FILE_WRITE_ACCESS */
	spinlock_t position_lock;
	LONGLONG shown_position;	/* CurrentByteOffset, unless the driver has moved it */
	/* The rest belongs to the requests. */
	struct ntmm_request *spare;	/* an idle request for the next call; taken by xchg() */
	/* The last requests that were pended: idle, but not yet spare.  Changed by xchg(). */
	struct ntmm_request *resting[8];
	atomic_long_t rests;		/* how many have been put there */
	struct mutex lock;
	struct list_head requests;	/* all of the file's requests, the spare included */
	unsigned int count;		/* the length of that list */
	atomic_t held;			/* how many requests have outlasted their system calls */
};

/* A symbolic link.  Processes and drivers know it by its name alone, and hold no handle to it. */
struct ntmm_link {
	struct ntmm_object header;
	UNICODE_STRING target;
	struct ntmm_node *node;		/* in /dev/ntmm, or NULL */
	struct ntmm_node_place place;
	unsigned long creator;		/* an address in the driver that made the link */
};

static inline struct ntmm_link *ntmm_link_of(struct ntmm_object *header)
{
	return container_of(header, struct ntmm_link, header);
}

#endif
