/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* WDFMEMORY: a buffer and its size. */
#ifndef WDF_MEMORY_H
#define WDF_MEMORY_H

#include "object.h"

enum wdf_memory_kind {
	MEMORY_OWNED,		/* pool, which goes with the object */
	MEMORY_PREALLOCATED,	/* the driver's own, which it can replace */
	MEMORY_OF_REQUEST,	/* a request's, which ends when that is completed */
};

struct wdf_memory {
	struct wdf_object object;
	enum wdf_memory_kind kind;
	void *buffer;
	size_t size;
	PMDL locked;		/* the pages of a process that @buffer maps, or NULL */
};

/* A stretch of memory that a driver has described.  It has @address, @mdl or neither. */
struct wdf_span {
	void *address;
	size_t length;
	PMDL mdl;
	struct wdf_memory *memory;	/* the object that has it, or NULL */
	size_t offset;			/* in that */
};

extern const struct wdf_class wdf_memory_class;

NTSTATUS wdf_memory_create(const struct wdf_call *call, const WDF_OBJECT_ATTRIBUTES *attributes,
			   POOL_TYPE type, ULONG tag, size_t size, WDFMEMORY *handle,
			   void **buffer);
NTSTATUS wdf_memory_span(const struct wdf_call *call, WDFMEMORY handle,
			 const WDFMEMORY_OFFSET *part, struct wdf_span *span);
NTSTATUS wdf_mdl_lock(const struct wdf_call *call, void *buffer, size_t length,
		      KPROCESSOR_MODE mode, bool write, PMDL *result);
void wdf_mdl_unlock(PMDL mdl);
void *wdf_mdl_map(PMDL mdl);

#endif
