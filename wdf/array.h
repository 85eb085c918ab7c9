/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A growing array of pointers.  A zeroed one is empty.  Its user does the locking. */
#ifndef WDF_ARRAY_H
#define WDF_ARRAY_H

#include "call.h"

struct wdf_array {
	void **items;
	ULONG count, room;
};

NTSTATUS wdf_array_insert(struct wdf_array *array, ULONG index, void *item);
void *wdf_array_remove(struct wdf_array *array, ULONG index);
ULONG wdf_array_find(const struct wdf_array *array, const void *item);
void wdf_array_free(struct wdf_array *array);

/* Returns NULL past the end. */
static inline void *wdf_array_get(const struct wdf_array *array, ULONG index)
{
	return index < array->count ? array->items[index] : NULL;
}

#endif
