/* SPDX-License-Identifier: GPL-2.0 */
/* The structures that this folder's files share: an open file, and a symbolic link. */
#ifndef NTMM_NT_FILE_TYPES_H
#define NTMM_NT_FILE_TYPES_H

#include "include/user/ntmm_ioctl.h"
#include "nt/io/io.h"

struct ntmm_file {
	struct ntmm_object header;
	FILE_OBJECT object;
	struct ntmm_device *device;
	struct module *module;		/* that it keeps loaded, or NULL */
	IO_SECURITY_CONTEXT security;
	atomic_t create_sent;
	bool created;			/* the driver has accepted its IRP_MJ_CREATE */
	WCHAR *name;			/* FileName's buffer, until a driver sets another */
	unsigned int granted;		/* FILE_READ_ACCESS and FILE_WRITE_ACCESS */
	spinlock_t position_lock;
	LONGLONG shown_position;	/* CurrentByteOffset, unless the driver has moved it */
	/* For request.c. */
	struct ntmm_request *spare;
	struct mutex lock;
	struct list_head requests;
	unsigned int count;		/* of those */
	atomic_t detached;
};

/* A link is known to a process, or to a driver, by its name alone. */
struct ntmm_link {
	struct ntmm_object header;
	UNICODE_STRING target;
	struct ntmm_node *node;
	unsigned long creator;
};

static inline struct ntmm_link *ntmm_link_of(struct ntmm_object *header)
{
	return container_of(header, struct ntmm_link, header);
}

#endif
