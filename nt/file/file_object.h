/* SPDX-License-Identifier: GPL-2.0 */
/* File objects. */
#ifndef NTMM_NT_FILE_FILE_OBJECT_H
#define NTMM_NT_FILE_FILE_OBJECT_H

#include "types.h"

/* The parameters of an IRP_MJ_CREATE, as in ZwCreateFile(). */
struct ntmm_create {
	ACCESS_MASK access;
	ULONG share, disposition, options, attributes;
	s64 allocation;
	void *extended;			/* the extended attributes, in kernel memory */
	ULONG extended_bytes;
};

ACCESS_MASK ntmm_file_rights(ACCESS_MASK wanted);
NTSTATUS ntmm_file_new(struct ntmm_object *start, UNICODE_STRING path, unsigned long opener,
		       struct ntmm_file **file);
NTSTATUS ntmm_file_extend_name(struct ntmm_file *file, UNICODE_STRING more);
struct ntmm_result ntmm_file_create(struct ntmm_file *file, const struct ntmm_create *how,
				    KPROCESSOR_MODE mode);
void ntmm_file_close(struct ntmm_file *file);

#endif
