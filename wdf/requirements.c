// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Lists of requirements.  They last for one callback, and only its thread uses them. */
#include <linux/string.h>

#include "array.h"
#include "requirements.h"

struct wdf_requirements {
	struct wdf_object object;
	INTERFACE_TYPE bus_type;
	ULONG bus, slot;
	struct wdf_array alternatives;	/* children of this */
};

/* Each descriptor has a block of its own, so that the driver's pointers to them stay right. */
struct wdf_alternative {
	struct wdf_object object;
	struct wdf_array needs;
};

static void release_requirements(struct wdf_object *object)
{
	wdf_array_free(&wdf_as(requirements, object)->alternatives);
}

static const struct wdf_class wdf_requirements_class = {
	.name = "WDFIORESREQLIST",
	.size = sizeof(struct wdf_requirements),
	.flags = CLASS_PERMANENT,
	.release = release_requirements,
};

static void release_alternative(struct wdf_object *object)
{
	struct wdf_array *needs = &wdf_as(alternative, object)->needs;

	for (ULONG i = 0; i < needs->count; i++)
		wdf_free(needs->items[i]);
	wdf_array_free(needs);
}

static const struct wdf_class wdf_alternative_class = {
	.name = "WDFIORESLIST",
	.size = sizeof(struct wdf_alternative),
	.flags = CLASS_FIXED_PARENT | CLASS_PERMANENT,
	.release = release_alternative,
};

static NTSTATUS insert_at(struct wdf_array *array, ULONG index, void *item)
{
	return wdf_array_insert(array, index == WDF_INSERT_AT_END ? array->count : index, item);
}

static NTSTATUS insert_need(const struct wdf_call *call, struct wdf_alternative *alternative,
			    const IO_RESOURCE_DESCRIPTOR *Descriptor, ULONG index)
{
	PIO_RESOURCE_DESCRIPTOR copy;
	NTSTATUS status;

	if (!alternative || !wdf_given(call, Descriptor))
		return STATUS_INVALID_PARAMETER;
	copy = wdf_alloc(call, sizeof(*copy));
	if (!copy)
		return STATUS_INSUFFICIENT_RESOURCES;
	*copy = *Descriptor;
	status = insert_at(&alternative->needs, index, copy);
	if (status)
		wdf_free(copy);
	return status;
}

static NTSTATUS read_alternative(const struct wdf_call *call, struct wdf_requirements *requirements,
				 const IO_RESOURCE_LIST *list)
{
	NTSTATUS status;
	struct wdf_alternative *alternative =
		wdf_new(call, alternative, NULL, &requirements->object, &status);

	status = status ?: wdf_object_publish(&alternative->object, NULL) ?:
		 insert_at(&requirements->alternatives, WDF_INSERT_AT_END, alternative);
	for (ULONG i = 0; !status && i < list->Count; i++)
		status = insert_need(call, alternative, &wdf_needs_of(list)[i], i);
	return status;
}

static NTSTATUS read_list(const struct wdf_call *call, struct wdf_requirements *requirements,
			  const IO_RESOURCE_REQUIREMENTS_LIST *list)
{
	const IO_RESOURCE_LIST *alternative = wdf_first_alternative(list);
	NTSTATUS status = STATUS_SUCCESS;

	requirements->bus_type = list->InterfaceType;
	requirements->bus = list->BusNumber;
	requirements->slot = list->SlotNumber;
	for (ULONG i = 0; !status && i < list->AlternativeLists; i++) {
		status = read_alternative(call, requirements, alternative);
		alternative = wdf_next_alternative(alternative);
	}
	return status;
}

static PIO_RESOURCE_REQUIREMENTS_LIST write_list(const struct wdf_call *call,
						 const struct wdf_requirements *requirements)
{
	size_t bytes = offsetof(IO_RESOURCE_REQUIREMENTS_LIST, List);
	const struct wdf_array *alternatives = &requirements->alternatives;
	PIO_RESOURCE_REQUIREMENTS_LIST list;
	struct wdf_alternative *from;
	PIO_RESOURCE_LIST to;

	for (ULONG i = 0; (from = wdf_array_get(alternatives, i)); i++)
		bytes += offsetof(IO_RESOURCE_LIST, Descriptors) +
			 from->needs.count * sizeof(IO_RESOURCE_DESCRIPTOR);
	list = wdf_alloc(call, max(bytes, sizeof(*list)));
	if (!list)
		return NULL;
	list->ListSize = bytes;
	list->InterfaceType = requirements->bus_type;
	list->BusNumber = requirements->bus;
	list->SlotNumber = requirements->slot;
	list->AlternativeLists = alternatives->count;
	to = wdf_first_alternative(list);
	for (ULONG i = 0; (from = wdf_array_get(alternatives, i)); i++) {
		to->Version = 1;
		to->Revision = 1;
		to->Count = from->needs.count;
		for (ULONG j = 0; j < to->Count; j++)
			wdf_needs_of(to)[j] = *(PIO_RESOURCE_DESCRIPTOR)from->needs.items[j];
		to = wdf_next_alternative(to);
	}
	return list;
}

/* Let @callback edit a copy of @old, which may be NULL, and give the result as new pool. */
NTSTATUS wdf_requirements_filter(struct wdf_device *device,
				 PFN_WDF_DEVICE_FILTER_RESOURCE_REQUIREMENTS callback,
				 const IO_RESOURCE_REQUIREMENTS_LIST *old,
				 PIO_RESOURCE_REQUIREMENTS_LIST *edited)
{
	const struct wdf_call call = { "a device's start", device->object.creator, DISPATCH_LEVEL };
	NTSTATUS status;
	struct wdf_requirements *requirements =
		wdf_new(&call, requirements, NULL, &device->object, &status);

	status = status ?: wdf_object_publish(&requirements->object, NULL);
	if (status)
		return status;
	if (old)
		status = read_list(&call, requirements, old);
	status = status ?: callback(device->object.handle, requirements->object.handle);
	if (NT_SUCCESS(status)) {
		*edited = write_list(&call, requirements);
		status = *edited ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
	}
	wdf_object_delete(&requirements->object);
	return status;
}

NTSTATUS WdfIoResourceListCreate(WDFIORESREQLIST RequirementsList,
				 PWDF_OBJECT_ATTRIBUTES Attributes, WDFIORESLIST *ResourceList)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_requirements *requirements = wdf_expect(call, RequirementsList, requirements);
	struct wdf_alternative *alternative;
	NTSTATUS status;

	if (!requirements || !wdf_given(call, ResourceList))
		return STATUS_INVALID_PARAMETER;
	*ResourceList = NULL;
	alternative = wdf_new(call, alternative, Attributes, &requirements->object, &status);
	return status ?: wdf_object_publish(&alternative->object, ResourceList);
}

ULONG WdfIoResourceListGetCount(WDFIORESLIST ResourceList)
{
	struct wdf_alternative *list = wdf_expect(WDF_CALL(HIGH_LEVEL), ResourceList, alternative);

	return list ? list->needs.count : 0;
}

PIO_RESOURCE_DESCRIPTOR WdfIoResourceListGetDescriptor(WDFIORESLIST ResourceList, ULONG Index)
{
	struct wdf_alternative *list = wdf_expect(WDF_CALL(HIGH_LEVEL), ResourceList, alternative);

	return list ? wdf_array_get(&list->needs, Index) : NULL;
}

NTSTATUS WdfIoResourceListAppendDescriptor(WDFIORESLIST ResourceList,
					   PIO_RESOURCE_DESCRIPTOR Descriptor)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);

	return insert_need(call, wdf_expect(call, ResourceList, alternative), Descriptor,
			   WDF_INSERT_AT_END);
}

NTSTATUS WdfIoResourceListInsertDescriptor(WDFIORESLIST ResourceList,
					   PIO_RESOURCE_DESCRIPTOR Descriptor, ULONG Index)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);

	return insert_need(call, wdf_expect(call, ResourceList, alternative), Descriptor, Index);
}

static bool has_index(const struct wdf_call *call, const struct wdf_array *array, ULONG index)
{
	if (index >= array->count)
		wdf_misuse(call, VIOLATION_STATE, "the list has no entry %u", index);
	return index < array->count;
}

void WdfIoResourceListUpdateDescriptor(WDFIORESLIST ResourceList,
				       PIO_RESOURCE_DESCRIPTOR Descriptor, ULONG Index)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_alternative *list = wdf_expect(call, ResourceList, alternative);

	if (list && wdf_given(call, Descriptor) && has_index(call, &list->needs, Index))
		memmove(list->needs.items[Index], Descriptor, sizeof(*Descriptor));
}

void WdfIoResourceListRemove(WDFIORESLIST ResourceList, ULONG Index)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_alternative *list = wdf_expect(call, ResourceList, alternative);

	if (list && has_index(call, &list->needs, Index))
		wdf_free(wdf_array_remove(&list->needs, Index));
}

void WdfIoResourceListRemoveByDescriptor(WDFIORESLIST ResourceList,
					 PIO_RESOURCE_DESCRIPTOR Descriptor)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_alternative *list = wdf_expect(call, ResourceList, alternative);

	if (!list || !wdf_given(call, Descriptor))
		return;
	for (ULONG i = 0; i < list->needs.count; i++) {
		if (!memcmp(list->needs.items[i], Descriptor, sizeof(*Descriptor))) {
			wdf_free(wdf_array_remove(&list->needs, i));
			return;
		}
	}
}

ULONG WdfIoResourceRequirementsListGetCount(WDFIORESREQLIST RequirementsList)
{
	struct wdf_requirements *all =
		wdf_expect(WDF_CALL(HIGH_LEVEL), RequirementsList, requirements);

	return all ? all->alternatives.count : 0;
}

WDFIORESLIST WdfIoResourceRequirementsListGetIoResList(WDFIORESREQLIST RequirementsList,
						       ULONG Index)
{
	struct wdf_requirements *all =
		wdf_expect(WDF_CALL(HIGH_LEVEL), RequirementsList, requirements);

	return all ? wdf_handle(wdf_array_get(&all->alternatives, Index)) : NULL;
}

static NTSTATUS insert_alternative(const struct wdf_call *call, WDFIORESREQLIST all_handle,
				   WDFIORESLIST handle, ULONG index)
{
	struct wdf_requirements *all = wdf_expect(call, all_handle, requirements);
	struct wdf_alternative *list = wdf_expect(call, handle, alternative);

	if (!all || !list)
		return STATUS_INVALID_PARAMETER;
	if (list->object.parent != &all->object)
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST,
				  "the list was made for other requirements");
	return insert_at(&all->alternatives, index, list);
}

NTSTATUS WdfIoResourceRequirementsListAppendIoResList(WDFIORESREQLIST RequirementsList,
						      WDFIORESLIST IoResList)
{
	return insert_alternative(WDF_CALL(DISPATCH_LEVEL), RequirementsList, IoResList,
				  WDF_INSERT_AT_END);
}

NTSTATUS WdfIoResourceRequirementsListInsertIoResList(WDFIORESREQLIST RequirementsList,
						      WDFIORESLIST IoResList, ULONG Index)
{
	return insert_alternative(WDF_CALL(DISPATCH_LEVEL), RequirementsList, IoResList, Index);
}

void WdfIoResourceRequirementsListRemove(WDFIORESREQLIST RequirementsList, ULONG Index)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_requirements *all = wdf_expect(call, RequirementsList, requirements);

	if (all && has_index(call, &all->alternatives, Index))
		wdf_array_remove(&all->alternatives, Index);
}

void WdfIoResourceRequirementsListRemoveByIoResList(WDFIORESREQLIST RequirementsList,
						    WDFIORESLIST IoResList)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_requirements *all = wdf_expect(call, RequirementsList, requirements);
	struct wdf_alternative *list = wdf_expect(call, IoResList, alternative);

	if (all && list)
		wdf_array_remove(&all->alternatives, wdf_array_find(&all->alternatives, list));
}

void WdfIoResourceRequirementsListSetInterfaceType(WDFIORESREQLIST RequirementsList,
						   INTERFACE_TYPE InterfaceType)
{
	struct wdf_requirements *all =
		wdf_expect(WDF_CALL(HIGH_LEVEL), RequirementsList, requirements);

	if (all)
		all->bus_type = InterfaceType;
}

void WdfIoResourceRequirementsListSetSlotNumber(WDFIORESREQLIST RequirementsList, ULONG SlotNumber)
{
	struct wdf_requirements *all =
		wdf_expect(WDF_CALL(HIGH_LEVEL), RequirementsList, requirements);

	if (all)
		all->slot = SlotNumber;
}
