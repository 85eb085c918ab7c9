// SPDX-License-Identifier: GPL-2.0
/* Keys, and the routines that take a handle to one. */
#include "cm.h"

static const UNICODE_STRING parameters = { 20, 22, (PWCH)L"Parameters" };

static struct ntmm_key *key_of(struct ntmm_object *object)
{
	return container_of(object, struct ntmm_key, object);
}

static void release(struct ntmm_object *object)
{
	struct ntmm_key *key = key_of(object);
	struct ntmm_value *value, *next;

	list_for_each_entry_safe(value, next, &key->values, node)
		kfree(value);
	if (key->top != key)
		ntmm_object_put(&key->top->object);
}

static struct _OBJECT_TYPE key_type = { "key", release };

static struct ntmm_key *new_key(struct ntmm_key *top, size_t path_bytes)
{
	struct ntmm_key *key = kzalloc(sizeof(*key) + path_bytes, ntmm_gfp(true));

	if (!key)
		return NULL;
	key->top = top ? key_of(ntmm_object_get(&top->object)) : key;
	key->path = (UNICODE_STRING){ 0, path_bytes, (PWCH)(key + 1) };
	INIT_LIST_HEAD(&key->values);
	ntmm_object_init(&key->object, &key_type, key);
	ntmm_object_add(&key->object);
	return key;
}

/* Returns the key or an ERR_PTR(). */
struct ntmm_object *ntmm_key_add(PCUNICODE_STRING path, char *const *settings, unsigned int count)
{
	struct ntmm_key *key = new_key(NULL, 0);
	int err = 0;

	if (!key)
		return ERR_PTR(-ENOMEM);
	for (unsigned int i = 0; i < count && !err; i++) {
		struct ntmm_value *value = ntmm_value_parse(settings[i]);

		err = PTR_ERR_OR_ZERO(value);
		if (!err)
			list_add_tail(&value->node, &key->values);
		else if (err == -EINVAL)
			pr_err("registry: \"%*pE\" is not [Subkey\\]Name=[type:]value\n",
			       (int)strlen(settings[i]), settings[i]);
	}
	if (!err) {
		NTSTATUS status = ntmm_name_add(&key->object, path);

		if (!status)
			return &key->object;
		err = status == STATUS_OBJECT_NAME_COLLISION ? -EEXIST : ntmm_errno_of(status);
	}
	ntmm_object_put(&key->object);
	return ERR_PTR(err);
}

void ntmm_key_remove(struct ntmm_object *key)
{
	ntmm_name_remove(key);
	ntmm_object_put(key);
}

/* Whether @path is @above, or lies below it. */
static bool is_within(PCUNICODE_STRING path, PCUNICODE_STRING above)
{
	return RtlPrefixUnicodeString(above, path, TRUE) &&
	       (path->Length == above->Length ||
		path->Buffer[above->Length / sizeof(WCHAR)] == '\\');
}

static bool leads_to(struct ntmm_object *object, const void *path)
{
	return object->type == &key_type && is_within(path, &object->name);
}

static bool is_main(const struct ntmm_key *key)
{
	return !key->path.Length || RtlEqualUnicodeString(&key->path, &parameters, TRUE);
}

static bool exists(const struct ntmm_key *key)
{
	struct ntmm_value *value;

	list_for_each_entry(value, &key->top->values, node)
		if (is_within(&value->subkey, &key->path))
			return true;
	return is_main(key);
}

/* Windows takes any run of backslashes for one. */
static void extend(PUNICODE_STRING path, UNICODE_STRING more)
{
	bool apart = true;

	for (size_t i = 0; i < more.Length / sizeof(WCHAR); i++) {
		if (more.Buffer[i] != '\\' && apart && path->Length)
			RtlAppendUnicodeToString(path, L"\\");
		apart = more.Buffer[i] == '\\';
		if (!apart)
			RtlAppendUnicodeStringToString(path,
						       &(UNICODE_STRING){ 2, 2, more.Buffer + i });
	}
}

static NTSTATUS open_below(struct ntmm_key *parent, UNICODE_STRING path, struct ntmm_key **key)
{
	size_t bytes = parent->path.Length + sizeof(WCHAR) + path.Length;

	if (bytes > U16_MAX)
		return STATUS_OBJECT_NAME_INVALID;
	*key = new_key(parent->top, bytes);
	if (!*key)
		return STATUS_INSUFFICIENT_RESOURCES;
	extend(&(*key)->path, parent->path);
	extend(&(*key)->path, path);
	if (exists(*key))
		return STATUS_SUCCESS;
	ntmm_object_put(&(*key)->object);
	return STATUS_OBJECT_NAME_NOT_FOUND;
}

/* With no @parent, @path starts at the root.  The key comes with a reference. */
NTSTATUS ntmm_key_open(struct ntmm_key *parent, UNICODE_STRING path, struct ntmm_key **key)
{
	struct ntmm_object *top;
	NTSTATUS status;
	USHORT known;

	if (parent)
		return open_below(parent, path, key);
	top = ntmm_name_search(leads_to, &path);
	if (!top)
		return STATUS_OBJECT_NAME_NOT_FOUND;
	known = READ_ONCE(top->name.Length);
	path.Buffer += known / sizeof(WCHAR);
	path.Length -= known;
	status = open_below(key_of(top), path, key);
	ntmm_object_put(top);
	return status;
}

NTSTATUS ntmm_key_of_handle(HANDLE handle, struct ntmm_key **key)
{
	struct ntmm_object *object;
	NTSTATUS status = ntmm_handle_expect(handle, &key_type, &object);

	*key = status ? NULL : key_of(object);
	return status;
}

static bool has(const struct ntmm_key *key, const struct ntmm_value *value)
{
	return value->subkey.Length ? RtlEqualUnicodeString(&value->subkey, &key->path, TRUE) :
				      is_main(key);
}

/* Of two with one name, the later counts. */
struct ntmm_value *ntmm_key_value(struct ntmm_key *key, PCUNICODE_STRING name)
{
	struct ntmm_value *value;

	list_for_each_entry_reverse(value, &key->top->values, node)
		if (has(key, value) && RtlEqualUnicodeString(&value->name, name, TRUE))
			return value;
	return NULL;
}

struct ntmm_value *ntmm_key_value_at(struct ntmm_key *key, ULONG index)
{
	struct ntmm_value *value;

	list_for_each_entry(value, &key->top->values, node)
		if (ntmm_key_value(key, &value->name) == value && !index--)
			return value;
	return NULL;
}

NTSTATUS ZwOpenKey(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes)
{
	struct ntmm_key *parent = NULL, *key;
	struct ntmm_call call = NTMM_CALL();
	UNICODE_STRING path = {};
	NTSTATUS status;

	if (!ntmm_given(&call, "ObjectAttributes", Attributes) ||
	    !ntmm_attributes_ok(&call, Attributes))
		return STATUS_INVALID_PARAMETER;
	*Handle = NULL;
	if (Attributes->ObjectName)
		path = *Attributes->ObjectName;
	status = Attributes->RootDirectory ?
			 ntmm_key_of_handle(Attributes->RootDirectory, &parent) :
			 0;
	status = status ?: ntmm_key_open(parent, path, &key);
	if (parent)
		ntmm_object_put(&parent->object);
	if (status)
		return status;
	status = ntmm_handle_open(&call, &key->object, DesiredAccess, Handle);
	ntmm_object_put(&key->object);
	return status;
}

static void put_part(void *buffer, ULONG room, ULONG offset, const void *part, ULONG bytes)
{
	if (offset < room)
		memcpy(buffer + offset, part, min(bytes, room - offset));
}

/* Each class is a few ULONGs, then the name, the data, or both. */
static NTSTATUS describe(const struct ntmm_value *value, KEY_VALUE_INFORMATION_CLASS class,
			 void *buffer, ULONG room, ULONG *needed)
{
	ULONG name_bytes = class == KeyValuePartialInformation ? 0 : value->name.Length;
	ULONG data_bytes = class == KeyValueBasicInformation ? 0 : value->length;
	ULONG head[] = { 0, value->type, name_bytes + data_bytes, data_bytes, name_bytes };
	ULONG head_bytes = class == KeyValueFullInformation ? sizeof(head) : 3 * sizeof(ULONG);
	ULONG data_offset = head_bytes + name_bytes;

	if (class == KeyValueFullInformation) {
		data_offset = ALIGN(data_offset, sizeof(u64));
		head[2] = data_offset;
	}
	*needed = data_offset + data_bytes;
	if (room < head_bytes)
		return STATUS_BUFFER_TOO_SMALL;
	memset(buffer, 0, min(room, *needed));
	memcpy(buffer, head, head_bytes);
	put_part(buffer, room, head_bytes, value->name.Buffer, name_bytes);
	put_part(buffer, room, data_offset, value->data, data_bytes);
	return room < *needed ? STATUS_BUFFER_OVERFLOW : STATUS_SUCCESS;
}

/* By @name, or without one by @index. */
static NTSTATUS query(const struct ntmm_call *call, HANDLE handle, PCUNICODE_STRING name,
		      ULONG index, KEY_VALUE_INFORMATION_CLASS class, void *buffer, ULONG room,
		      ULONG *needed)
{
	struct ntmm_value *value;
	struct ntmm_key *key;
	NTSTATUS status;

	if (!ntmm_irql_ok(call, APC_LEVEL, "0x0A") || !ntmm_given(call, "ResultLength", needed) ||
	    (unsigned int)class > KeyValuePartialInformation)
		return STATUS_INVALID_PARAMETER;
	status = ntmm_key_of_handle(handle, &key);
	if (status)
		return status;
	value = name ? ntmm_key_value(key, name) : ntmm_key_value_at(key, index);
	if (value)
		status = describe(value, class, buffer, room, needed);
	else
		status = name ? STATUS_OBJECT_NAME_NOT_FOUND : STATUS_NO_MORE_ENTRIES;
	ntmm_object_put(&key->object);
	return status;
}

NTSTATUS ZwQueryValueKey(HANDLE Key, PUNICODE_STRING Name, KEY_VALUE_INFORMATION_CLASS Class,
			 PVOID Information, ULONG Length, PULONG ResultLength)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_given(&call, "ValueName", Name))
		return STATUS_INVALID_PARAMETER;
	return query(&call, Key, Name, 0, Class, Information, Length, ResultLength);
}

NTSTATUS ZwEnumerateValueKey(HANDLE Key, ULONG Index, KEY_VALUE_INFORMATION_CLASS Class,
			     PVOID Information, ULONG Length, PULONG ResultLength)
{
	struct ntmm_call call = NTMM_CALL();

	return query(&call, Key, NULL, Index, Class, Information, Length, ResultLength);
}
