/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* WDFCOLLECTION: a list of objects, with a reference to each. */
#ifndef WDF_COLLECTION_H
#define WDF_COLLECTION_H

#include "array.h"
#include "object.h"

struct wdf_collection {
	struct wdf_object object;
	spinlock_t lock;		/* covers @members */
	struct wdf_array members;
};

extern const struct wdf_class wdf_collection_class;

NTSTATUS wdf_collection_add(struct wdf_collection *collection, struct wdf_object *member);
bool wdf_collection_remove(struct wdf_collection *collection, struct wdf_object *member,
			   ULONG index);

#endif
