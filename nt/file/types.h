/* SPDX-License-Identifier: GPL-2.0 */
/* The state of an open file, which file_object.c and request.c share. */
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

#endif
