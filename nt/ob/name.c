// SPDX-License-Identifier: GPL-2.0
/* The one name space.  Its folders are only parts of names, and letter case never matters. */
#include <linux/ctype.h>

#include "core/base/base.h"
#include "name.h"
#include "object.h"

/* The spellings of the two folders in which processes look, and the one that is kept. */
static const char *const aliases[][2] = {
	{ "\\DosDevices\\Global\\", "\\??\\" },
	{ "\\DosDevices\\", "\\??\\" },
	{ "\\??\\Global\\", "\\??\\" },
	{ "\\GLOBAL??\\", "\\??\\" },
	{ "\\??\\", "\\??\\" },
	{ "\\BaseNamedObjects\\Global\\", "\\BaseNamedObjects\\" },
	{ "\\BaseNamedObjects\\", "\\BaseNamedObjects\\" },
};

/* Each has a reference from the list. */
static LIST_HEAD(named);
static DEFINE_MUTEX(names_lock);

/* Step over @prefix, if @name starts with it. */
bool ntmm_name_skip(PUNICODE_STRING name, const char *prefix)
{
	size_t length = strlen(prefix);

	if (name->Length / sizeof(WCHAR) < length)
		return false;
	for (size_t i = 0; i < length; i++)
		if (RtlUpcaseUnicodeChar(name->Buffer[i]) != toupper(prefix[i]))
			return false;
	name->Buffer += length;
	name->Length -= length * sizeof(WCHAR);
	return true;
}

/* The caller frees @name's buffer with kfree(). */
NTSTATUS ntmm_name_parse(PCUNICODE_STRING given, PUNICODE_STRING name)
{
	const char *folder = "";
	UNICODE_STRING rest;
	size_t length;

	if (!given || !given->Length || given->Length % sizeof(WCHAR) || !given->Buffer)
		return STATUS_OBJECT_NAME_INVALID;
	if (given->Buffer[0] != '\\')
		return STATUS_OBJECT_PATH_SYNTAX_BAD;
	rest = *given;
	for (int i = 0; i < ARRAY_SIZE(aliases) && !*folder; i++)
		if (ntmm_name_skip(&rest, aliases[i][0]))
			folder = aliases[i][1];
	if (!rest.Length)
		return STATUS_OBJECT_NAME_INVALID;
	for (size_t i = 0; *folder && i < rest.Length / sizeof(WCHAR); i++)
		if (rest.Buffer[i] == '\\')
			return STATUS_OBJECT_PATH_NOT_FOUND;

	length = strlen(folder);
	name->Length = length * sizeof(WCHAR) + rest.Length;
	name->MaximumLength = name->Length;
	name->Buffer = kmalloc(name->Length, ntmm_gfp(true));
	if (!name->Buffer)
		return STATUS_INSUFFICIENT_RESOURCES;
	for (size_t i = 0; i < length; i++)
		name->Buffer[i] = folder[i];
	memcpy(name->Buffer + length, rest.Buffer, rest.Length);
	return STATUS_SUCCESS;
}

static bool is_called(struct ntmm_object *object, const void *name)
{
	return RtlEqualUnicodeString(&object->name, name, TRUE);
}

static struct ntmm_object *search(bool (*matches)(struct ntmm_object *object, const void *data),
				  const void *data)
{
	struct ntmm_object *object;

	lockdep_assert_held(&names_lock);
	list_for_each_entry(object, &named, named)
		if (matches(object, data))
			return object;
	return NULL;
}

/* The first that matches, with a reference, or NULL. */
struct ntmm_object *ntmm_name_search(bool (*matches)(struct ntmm_object *object, const void *data),
				     const void *data)
{
	struct ntmm_object *object;

	mutex_lock(&names_lock);
	object = search(matches, data);
	if (object)
		ntmm_object_get(object);
	mutex_unlock(&names_lock);
	return object;
}

NTSTATUS ntmm_name_find(PCUNICODE_STRING given, struct ntmm_object **object)
{
	UNICODE_STRING name;
	NTSTATUS status = ntmm_name_parse(given, &name);

	if (status)
		return status;
	*object = ntmm_name_search(is_called, &name);
	kfree(name.Buffer);
	return *object ? STATUS_SUCCESS : STATUS_OBJECT_NAME_NOT_FOUND;
}

NTSTATUS ntmm_name_add(struct ntmm_object *object, PCUNICODE_STRING given)
{
	UNICODE_STRING name;
	NTSTATUS status = ntmm_name_parse(given, &name);

	if (status)
		return status;
	mutex_lock(&names_lock);
	status = search(is_called, &name) ? STATUS_OBJECT_NAME_COLLISION : STATUS_SUCCESS;
	if (!status) {
		swap(object->name, name);
		list_add(&ntmm_object_get(object)->named, &named);
		if (object->type->named)
			status = object->type->named(object);
	}
	mutex_unlock(&names_lock);
	kfree(name.Buffer);
	if (status)
		ntmm_name_remove(object);
	return status;
}

/* Returns whether it had a name. */
bool ntmm_name_remove(struct ntmm_object *object)
{
	bool had_name;

	mutex_lock(&names_lock);
	had_name = !list_empty(&object->named);
	list_del_init(&object->named);
	if (had_name && object->type->unnamed)
		object->type->unnamed(object);
	kfree(object->name.Buffer);
	object->name = (UNICODE_STRING){};
	mutex_unlock(&names_lock);
	if (had_name)
		ntmm_object_put(object);
	return had_name;
}
