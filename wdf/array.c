// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Growing arrays of pointers.  Nothing here sleeps. */
#include <linux/slab.h>
#include <linux/string.h>

#include "array.h"

#define FIRST_ROOM 8

/* Put @item before the one at @index, or at the end if @index is the count. */
NTSTATUS wdf_array_insert(struct wdf_array *array, ULONG index, void *item)
{
	if (index > array->count)
		return STATUS_ARRAY_BOUNDS_EXCEEDED;
	if (array->count == array->room) {
		ULONG room = array->room * 2 ?: FIRST_ROOM;
		void **items = krealloc_array(array->items, room, sizeof(*items),
					      GFP_ATOMIC | __GFP_NOWARN);

		if (!items)
			return STATUS_INSUFFICIENT_RESOURCES;
		array->items = items;
		array->room = room;
	}
	memmove(&array->items[index + 1], &array->items[index],
		(array->count++ - index) * sizeof(item));
	array->items[index] = item;
	return STATUS_SUCCESS;
}

/* Take out the item at @index and close the gap.  Returns it, or NULL past the end. */
void *wdf_array_remove(struct wdf_array *array, ULONG index)
{
	void *item = wdf_array_get(array, index);

	if (item)
		memmove(&array->items[index], &array->items[index + 1],
			(--array->count - index) * sizeof(item));
	return item;
}

/* Returns the first index of @item, or else the count. */
ULONG wdf_array_find(const struct wdf_array *array, const void *item)
{
	ULONG index = 0;

	while (index < array->count && array->items[index] != item)
		index++;
	return index;
}

void wdf_array_free(struct wdf_array *array)
{
	kfree(array->items);
	*array = (struct wdf_array){};
}
