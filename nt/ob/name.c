// SPDX-License-Identifier: GPL-2.0
/*
 * The name space of objects.  It is one flat list: a folder is only a part of a name, and no object
 * of its own.  Letter case never matters.
 */
#include <linux/ctype.h>

#include "core/base/base.h"
#include "name.h"
#include "object.h"

/*
 * The two folders in which processes look for objects have several spellings.  Each row has a
 * spelling and the form in which it is stored.  The first match wins, so longer ones come first.
 */
static const char *const aliases[][2] = {
	{ "\\DosDevices\\Global\\", "\\??\\" },
	{ "\\DosDevices\\", "\\??\\" },
	{ "\\??\\Global\\", "\\??\\" },
	{ "\\GLOBAL??\\", "\\??\\" },
	{ "\\??\\", "\\??\\" },
	{ "\\BaseNamedObjects\\Global\\", "\\BaseNamedObjects\\" },
	{ "\\BaseNamedObjects\\", "\\BaseNamedObjects\\" },
};

/* The objects that have a name.  The list holds a reference to each, and names_lock covers it. */
static LIST_HEAD(named);
static DEFINE_MUTEX(names_lock);

/*
 * If @name starts with the ASCII @prefix, in any letter case, step @name past it and return true.
 * Context: any.
 */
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

/*
 * Check a name that a driver has @given, and copy it to @name in the form in which names are
 * stored.  On success the caller frees @name->Buffer with kfree().
 * Context: may sleep.
 */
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

/*
 * Return the first named object that @matches accepts, with a reference for the caller, or NULL.
 * Context: may sleep.  Takes names_lock, and calls @matches under it.
 */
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

/*
 * Find the object that has the name @given.  Links are not followed.  On success the caller has a
 * reference to *@object.
 * Context: may sleep.  Takes names_lock.
 */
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

/*
 * Give @object, which has no name yet, the name @given.  The name holds a reference of its own
 * until ntmm_name_remove().
 * Context: may sleep.  Takes names_lock.
 */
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

/*
 * Take away @object's name, and drop the name's reference.  Returns false if it had no name.
 * Context: may sleep.  Takes names_lock.
 */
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
