// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Lists of resources.  A PCI function has one full descriptor, and only the first is shown. */
#include <linux/string.h>

#include "resources.h"

#define HEADER_BYTES offsetof(CM_RESOURCE_LIST, List[0].PartialResourceList.PartialDescriptors)

static void release(struct wdf_object *object)
{
	wdf_free(wdf_as(resources, object)->list);
}

static const struct wdf_class wdf_resources_class = {
	.name = "WDFCMRESLIST",
	.size = sizeof(struct wdf_resources),
	.flags = CLASS_PERMANENT,
	.release = release,
};

static ULONG count_of(const CM_RESOURCE_LIST *list)
{
	return list && list->Count ? list->List[0].PartialResourceList.Count : 0;
}

/* Make a child of @device with a copy of @list, if that is not NULL.  This may return NULL. */
struct wdf_resources *wdf_resources_create(struct wdf_device *device, const CM_RESOURCE_LIST *list)
{
	const struct wdf_call call = { "a device's start", device->object.creator, DISPATCH_LEVEL };
	size_t bytes = HEADER_BYTES + count_of(list) * sizeof(CM_PARTIAL_RESOURCE_DESCRIPTOR);
	NTSTATUS status;
	struct wdf_resources *resources = wdf_new(&call, resources, NULL, &device->object, &status);

	if (!resources)
		return NULL;
	if (count_of(list)) {
		resources->list = wdf_alloc(&call, bytes);
		if (!resources->list) {
			wdf_object_discard(&resources->object);
			return NULL;
		}
		unsafe_memcpy(resources->list, list, bytes, "the list runs on past its type");
		resources->list->Count = 1;
	}
	return wdf_object_publish(&resources->object, NULL) ? NULL : resources;
}

void wdf_resources_delete(struct wdf_resources **resources)
{
	if (*resources)
		wdf_object_delete(&(*resources)->object);
	*resources = NULL;
}

/* Returns NULL past the end. */
PCM_PARTIAL_RESOURCE_DESCRIPTOR wdf_resource(const struct wdf_resources *resources, ULONG index)
{
	if (index >= count_of(resources->list))
		return NULL;
	return (PCM_PARTIAL_RESOURCE_DESCRIPTOR)((void *)resources->list + HEADER_BYTES) + index;
}

ULONG WdfCmResourceListGetCount(WDFCMRESLIST List)
{
	struct wdf_resources *resources = wdf_expect(WDF_CALL(HIGH_LEVEL), List, resources);

	return resources ? count_of(resources->list) : 0;
}

PCM_PARTIAL_RESOURCE_DESCRIPTOR WdfCmResourceListGetDescriptor(WDFCMRESLIST List, ULONG Index)
{
	struct wdf_resources *resources = wdf_expect(WDF_CALL(HIGH_LEVEL), List, resources);

	return resources ? wdf_resource(resources, Index) : NULL;
}

static void remove_at(const struct wdf_call *call, struct wdf_resources *resources, ULONG index)
{
	PCM_PARTIAL_RESOURCE_DESCRIPTOR gone = wdf_resource(resources, index);
	ULONG left;

	if (!resources->editable || !gone) {
		wdf_misuse(call, VIOLATION_STATE, "the list is fixed, or has no such descriptor");
		return;
	}
	left = --resources->list->List[0].PartialResourceList.Count;
	memmove(gone, gone + 1, (left - index) * sizeof(*gone));
}

void WdfCmResourceListRemove(WDFCMRESLIST List, ULONG Index)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_resources *resources = wdf_expect(call, List, resources);

	if (resources)
		remove_at(call, resources, Index);
}

void WdfCmResourceListRemoveByDescriptor(WDFCMRESLIST List,
					 PCM_PARTIAL_RESOURCE_DESCRIPTOR Descriptor)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_resources *resources = wdf_expect(call, List, resources);
	PCM_PARTIAL_RESOURCE_DESCRIPTOR each;

	if (!resources || !wdf_given(call, Descriptor))
		return;
	for (ULONG i = 0; (each = wdf_resource(resources, i)); i++) {
		if (!memcmp(each, Descriptor, sizeof(*each))) {
			remove_at(call, resources, i);
			return;
		}
	}
}
