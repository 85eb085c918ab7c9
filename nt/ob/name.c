// SPDX-License-Identifier: GPL-2.0
/*
 * The name space of objects.  It is flat: a folder is only a part of a name, and no object
 * of its own.  Letter case never matters.
 */
#include <linux/ctype.h>
#include <linux/hashtable.h>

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

/* The objects that have a name.  The table holds a reference to each, under names_lock. */
static DEFINE_HASHTABLE(named, 10);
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

static u32 hash_of(const UNICODE_STRING *name)
{
	u32 hash = 0;

	for (size_t i = 0; i < name->Length / sizeof(WCHAR); i++)
		hash = hash * 31 + RtlUpcaseUnicodeChar(name->Buffer[i]);
	return hash;
}

/* Return the object that has this stored @name, with a reference, or NULL. */
static struct ntmm_object *get_by_name(const UNICODE_STRING *name, bool for_handle)
{
	struct ntmm_object *object;

	lockdep_assert_held(&names_lock);
	hash_for_each_possible(named, object, named, hash_of(name)) {
		if (RtlEqualUnicodeString(&object->name, name, TRUE)) {
			atomic_add(for_handle, &object->handles);
			return ntmm_object_get(object);
		}
	}
	return NULL;
}

/*
 * Return a named object that @matches accepts, with a reference for the caller, or NULL.
 * Context: may sleep.  Takes names_lock, and calls @matches under it.
 */
struct ntmm_object *ntmm_name_search(bool (*matches)(struct ntmm_object *object, const void *data),
				     const void *data)
{
	struct ntmm_object *object;
	int bucket;

	mutex_lock(&names_lock);
	hash_for_each(named, bucket, object, named)
		if (matches(object, data))
			break;
	if (object)
		ntmm_object_get(object);
	mutex_unlock(&names_lock);
	return object;
}

static NTSTATUS find(PCUNICODE_STRING given, bool for_handle, struct ntmm_object **object)
{
	UNICODE_STRING name;
	NTSTATUS status = ntmm_name_parse(given, &name);

	if (status)
		return status;
	mutex_lock(&names_lock);
	*object = get_by_name(&name, for_handle);
	mutex_unlock(&names_lock);
	kfree(name.Buffer);
	return *object ? STATUS_SUCCESS : STATUS_OBJECT_NAME_NOT_FOUND;
}

/*
 * Find the object that has the name @given.  Links are not followed.  On success the caller has a
 * reference to *@object.
 * Context: may sleep.  Takes names_lock.
 */
NTSTATUS ntmm_name_find(PCUNICODE_STRING given, struct ntmm_object **object)
{
	return find(given, false, object);
}

/*
 * As ntmm_name_find(), and the caller also gets a count of the object's handles, so that the name
 * cannot go with another handle before the caller has opened its own.
 */
NTSTATUS ntmm_name_find_to_open(PCUNICODE_STRING given, struct ntmm_object **object)
{
	return find(given, true, object);
}

/* Returns whether @object had a name.  The caller then has to drop the name's reference. */
static bool unname(struct ntmm_object *object)
{
	lockdep_assert_held(&names_lock);
	if (!hash_hashed(&object->named))
		return false;
	hash_del(&object->named);
	if (object->type->unnamed)
		object->type->unnamed(object);
	kfree(object->name.Buffer);
	object->name = (UNICODE_STRING){};
	return true;
}

/*
 * Give @object, which has no name yet, the name @given.  The name holds a reference of its own
 * until it is removed.  If the name is taken, the status is STATUS_OBJECT_NAME_COLLISION, and
 * unless @holder is NULL, *@holder gets its object as from ntmm_name_find_to_open().
 * Context: may sleep.  Takes names_lock.
 */
NTSTATUS ntmm_name_add_or_find(struct ntmm_object *object, PCUNICODE_STRING given,
			       struct ntmm_object **holder)
{
	struct ntmm_object *other;
	UNICODE_STRING name;
	NTSTATUS status = ntmm_name_parse(given, &name);

	if (status)
		return status;
	mutex_lock(&names_lock);
	other = get_by_name(&name, holder);
	if (!other) {
		swap(object->name, name);
		hash_add(named, &object->named, hash_of(&object->name));
		if (object->type->named)
			status = object->type->named(object);
		if (status)
			unname(object);
		else
			ntmm_object_get(object);
	}
	mutex_unlock(&names_lock);
	kfree(name.Buffer);
	if (holder)
		*holder = other;
	else if (other)
		ntmm_object_put(other);
	return other ? STATUS_OBJECT_NAME_COLLISION : status;
}

static bool remove(struct ntmm_object *object, bool even_if_open)
{
	bool removed;

	mutex_lock(&names_lock);
	removed = (even_if_open || !atomic_read(&object->handles)) && unname(object);
	mutex_unlock(&names_lock);
	if (removed)
		ntmm_object_put(object);
	return removed;
}

/*
 * Take away @object's name, and drop the name's reference.  Returns false if it had no name.
 * Context: may sleep.  Takes names_lock.
 */
bool ntmm_name_remove(struct ntmm_object *object)
{
	return remove(object, true);
}

/* As ntmm_name_remove(), unless somebody has just opened the object again by its name. */
void ntmm_name_remove_if_closed(struct ntmm_object *object)
{
	remove(object, false);
}
