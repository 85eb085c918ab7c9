// SPDX-License-Identifier: GPL-2.0
/* The tree of keys. */
#include "core/base/base.h"
#include "nt/ob/ob.h"
#include "key.h"

#define LONGEST_KEY_NAME (255 * sizeof(WCHAR))

DEFINE_MUTEX(ntmm_registry_lock);
static struct ntmm_key *root;

/* The keys below which drivers expect to be able to create their own. */
static const WCHAR *const standing[] = {
	L"\\Registry\\Machine\\Hardware\\Description\\System",
	L"\\Registry\\Machine\\Hardware\\DeviceMap",
	L"\\Registry\\Machine\\Software\\Microsoft\\Windows NT\\CurrentVersion",
	L"\\Registry\\Machine\\System\\CurrentControlSet\\Control",
	L"\\Registry\\Machine\\System\\CurrentControlSet\\Services",
	L"\\Registry\\User\\.Default",
};

static struct ntmm_key *key_of(struct ntmm_object *object)
{
	return container_of(object, struct ntmm_key, object);
}

static struct _OBJECT_TYPE key_type = { "key" };
NTMM_EXPORT_TYPE(CmKeyObjectType, key_type);

/* Find the key of @handle.  On success the caller has a reference to it. */
NTSTATUS ntmm_key_of_handle(HANDLE handle, struct ntmm_key **key)
{
	struct ntmm_object *object;
	NTSTATUS status = ntmm_handle_expect(handle, &key_type, &object);

	*key = status ? NULL : key_of(object);
	return status;
}

bool ntmm_key_is_deleted(const struct ntmm_key *key)
{
	lockdep_assert_held(&ntmm_registry_lock);
	return !key->parent && key != root;
}

static struct ntmm_key *new_key(UNICODE_STRING name, const struct ntmm_key_wish *wish)
{
	struct ntmm_key *key = kzalloc(sizeof(*key) + name.Length + wish->class.Length,
				       ntmm_gfp(true));

	if (!key)
		return NULL;
	key->name = (UNICODE_STRING){ 0, name.Length, (PWCH)(key + 1) };
	key->class = (UNICODE_STRING){ 0, wish->class.Length, (void *)(key + 1) + name.Length };
	RtlCopyUnicodeString(&key->name, &name);
	RtlCopyUnicodeString(&key->class, &wish->class);
	INIT_LIST_HEAD(&key->sibling);
	INIT_LIST_HEAD(&key->subkeys);
	INIT_LIST_HEAD(&key->values);
	key->creator = wish->creator;
	key->is_volatile = wish->is_volatile;
	KeQuerySystemTime(&key->written);
	ntmm_object_init(&key->object, &key_type, key);
	ntmm_object_add(&key->object);
	return key;
}

/* Take the next name off @path.  As on Windows, several backslashes count as one. */
static UNICODE_STRING take_name(PUNICODE_STRING path)
{
	UNICODE_STRING name;

	while (ntmm_name_skip(path, "\\"))
		;
	name = (UNICODE_STRING){ .Buffer = path->Buffer };
	for (; path->Length >= sizeof(WCHAR) && *path->Buffer != '\\'; path->Buffer++) {
		path->Length -= sizeof(WCHAR);
		name.Length += sizeof(WCHAR);
	}
	return name;
}

/*
 * Move *@key to its subkey @name, which is created if it is missing and there is a @wish.  Subkeys
 * are kept sorted, as Windows lists them in that order.
 */
static NTSTATUS step(struct ntmm_key **key, UNICODE_STRING name, struct ntmm_key_wish *wish)
{
	struct ntmm_key *parent = *key, *next;

	lockdep_assert_held(&ntmm_registry_lock);
	list_for_each_entry(next, &parent->subkeys, sibling) {
		LONG order = RtlCompareUnicodeString(&next->name, &name, TRUE);

		*key = next;
		if (!order)
			return STATUS_SUCCESS;
		if (order > 0)
			break;
	}
	if (!wish)
		return STATUS_OBJECT_NAME_NOT_FOUND;
	if (name.Length > LONGEST_KEY_NAME)
		return STATUS_INVALID_PARAMETER;
	if (parent->is_volatile && !wish->is_volatile)
		return STATUS_CHILD_MUST_BE_VOLATILE;
	*key = new_key(name, wish);
	if (!*key)
		return STATUS_INSUFFICIENT_RESOURCES;
	(*key)->parent = parent;
	list_add_tail(&(*key)->sibling, &next->sibling);
	parent->written = (*key)->written;
	wish->created = true;
	return STATUS_SUCCESS;
}

/*
 * Find the key at @path below @parent, or below the root if @parent is NULL.  With a @wish, a
 * missing key is created.  On success the caller has a reference to *@key.  Takes
 * ntmm_registry_lock.
 */
NTSTATUS ntmm_key_open(struct ntmm_key *parent, UNICODE_STRING path, struct ntmm_key_wish *wish,
		       struct ntmm_key **key)
{
	UNICODE_STRING name = take_name(&path), next;
	NTSTATUS status;

	mutex_lock(&ntmm_registry_lock);
	*key = parent ?: root;
	status = ntmm_key_is_deleted(*key) ? STATUS_KEY_DELETED : STATUS_SUCCESS;
	if (!parent && !name.Length)
		status = STATUS_OBJECT_NAME_NOT_FOUND;
	for (; !status && name.Length; name = next) {
		next = take_name(&path);
		status = step(key, name,
			      wish && (wish->with_parents || !next.Length) ? wish : NULL);
	}
	if (!status)
		ntmm_object_get(&(*key)->object);
	mutex_unlock(&ntmm_registry_lock);
	return status;
}

/* Delete the values of @key that the module @writer has set, or with NULL all of them. */
static void drop_values(struct ntmm_key *key, const struct module *writer)
{
	struct ntmm_value *value, *next;

	list_for_each_entry_safe(value, next, &key->values, node) {
		if (!writer || within_module(value->writer, writer)) {
			list_del(&value->node);
			kvfree(value);
		}
	}
}

/*
 * Delete @top and all below it.  A tree may be deep, so this does not recurse.  The caller holds
 * ntmm_registry_lock, unless the registry is stopping and has no other user.
 */
static void drop_tree(struct ntmm_key *top)
{
	struct ntmm_key *end = top->parent, *key = top, *parent;

	for (; key != end; key = parent) {
		while (!list_empty(&key->subkeys))
			key = list_first_entry(&key->subkeys, struct ntmm_key, sibling);
		parent = key->parent;
		key->parent = NULL;
		list_del_init(&key->sibling);
		drop_values(key, NULL);
		ntmm_object_put(&key->object);
	}
}

NTSTATUS ntmm_key_delete(struct ntmm_key *key)
{
	NTSTATUS status = STATUS_SUCCESS;

	mutex_lock(&ntmm_registry_lock);
	if (ntmm_key_is_deleted(key))
		status = STATUS_KEY_DELETED;
	else if (!list_empty(&key->subkeys) || !key->parent)
		status = STATUS_CANNOT_DELETE;
	else
		drop_tree(key);
	mutex_unlock(&ntmm_registry_lock);
	return status;
}

/*
 * Delete a key from ntmm_key_add() with its subkeys and values, and drop the caller's reference to
 * it.  Takes ntmm_registry_lock.
 */
void ntmm_key_remove(struct ntmm_object *key)
{
	mutex_lock(&ntmm_registry_lock);
	if (!ntmm_key_is_deleted(key_of(key)))
		drop_tree(key_of(key));
	mutex_unlock(&ntmm_registry_lock);
	ntmm_object_put(key);
}

/* The next key in a depth-first walk that skips the subkeys of @key, or NULL at the end. */
static struct ntmm_key *next_branch(struct ntmm_key *key)
{
	while (key->parent && list_is_last(&key->sibling, &key->parent->subkeys))
		key = key->parent;
	return key->parent ? list_next_entry(key, sibling) : NULL;
}

/*
 * Delete the values that @module has set, and the keys that it has created with all that is in
 * them, whoever put it there.  Called when @module unloads.  Takes ntmm_registry_lock.
 */
void ntmm_keys_forget(const struct module *module)
{
	struct ntmm_key *key, *next;

	mutex_lock(&ntmm_registry_lock);
	for (key = module ? root : NULL; key; key = next) {
		next = next_branch(key);
		if (within_module(key->creator, module)) {
			drop_tree(key);
		} else {
			drop_values(key, module);
			next = list_first_entry_or_null(&key->subkeys, struct ntmm_key, sibling) ?:
				next;
		}
	}
	mutex_unlock(&ntmm_registry_lock);
}

/* Create the root and the standing keys when this module loads.  May sleep. */
int ntmm_registry_init(void)
{
	struct ntmm_key_wish wish = { .with_parents = true };
	struct ntmm_key *key;
	UNICODE_STRING path;

	root = new_key((UNICODE_STRING){}, &wish);
	if (!root)
		return -ENOMEM;
	for (int i = 0; i < ARRAY_SIZE(standing); i++) {
		RtlInitUnicodeString(&path, standing[i]);
		if (ntmm_key_open(NULL, path, &wish, &key)) {
			ntmm_registry_exit();
			return -ENOMEM;
		}
		ntmm_object_put(&key->object);
	}
	return 0;
}

/* Delete the whole tree.  No driver is left by now, so this needs no lock. */
void ntmm_registry_exit(void)
{
	drop_tree(root);
}
