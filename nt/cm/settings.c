// SPDX-License-Identifier: GPL-2.0
/* Filling a driver's key from its module's settings, each a "[Subkey\]Name=[type:]value". */
#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "key.h"
#include "settings.h"
#include "value.h"

/* Linux has the same limit for a string in a module's parameter. */
#define LONGEST_SETTING 1024

/* One setting after parsing.  The two names and @data point into @room. */
struct setting {
	UNICODE_STRING subkey, name;
	ULONG type, length;
	void *data;
	/* The 16 spare characters are for the nulls, the alignment of @data and a number. */
	WCHAR room[LONGEST_SETTING + 16];
};

/* Convert UTF-8 @text into @string, stored at *@room, and move *@room past it and a null. */
static bool widen(UNICODE_STRING *string, const char *text, size_t length, WCHAR **room)
{
	ULONG bytes;

	if (RtlUTF8ToUnicodeN(*room, length * sizeof(WCHAR), &bytes, text, length))
		return false;
	*string = (UNICODE_STRING){ bytes, bytes + sizeof(WCHAR), *room };
	*room += bytes / sizeof(WCHAR) + 1;
	return true;
}

static bool parse_text(struct setting *value, const char *text)
{
	WCHAR *room = value->data;
	UNICODE_STRING wide;

	if (!widen(&wide, text, strlen(text), &room))
		return false;
	value->length = wide.MaximumLength;
	if (value->type != REG_MULTI_SZ || !wide.Length)
		return true;
	for (WCHAR *c = wide.Buffer; c < room; c++)
		if (*c == '|')
			*c = 0;
	value->length += sizeof(WCHAR);
	return true;
}

static bool parse_data(struct setting *value, const char *text)
{
	static const char *const prefixes[] = {
		[REG_SZ] = "sz:", [REG_EXPAND_SZ] = "expand:", [REG_BINARY] = "hex:",
		[REG_DWORD] = "dword:", [REG_MULTI_SZ] = "multi:", [REG_QWORD] = "qword:",
	};
	bool is_number = *text && strspn(text, "0123456789") == strlen(text);
	bool is_hexadecimal;

	value->type = is_number || str_has_prefix(text, "0x") ? REG_DWORD : REG_SZ;
	for (int type = 0; type < ARRAY_SIZE(prefixes); type++) {
		if (prefixes[type] && str_has_prefix(text, prefixes[type])) {
			value->type = type;
			text += strlen(prefixes[type]);
			break;
		}
	}
	if (value->type == REG_BINARY) {
		value->length = strlen(text) / 2;
		return !(strlen(text) % 2) && !hex2bin(value->data, text, value->length);
	}
	if (value->type != REG_DWORD && value->type != REG_QWORD)
		return parse_text(value, text);
	value->length = value->type == REG_DWORD ? sizeof(u32) : sizeof(u64);
	/*
	 * A number with a type and all its 8 or 16 digits is hexadecimal, as in a .reg file.  A
	 * leading zero never means octal.
	 */
	is_hexadecimal = str_has_prefix(text, "0x") ||
			 (!is_number && strlen(text) == 2 * value->length);
	return !kstrtou64(text, is_hexadecimal ? 16 : 10, value->data) &&
	       (value->type == REG_QWORD || *(u64 *)value->data <= U32_MAX);
}

static bool parse(struct setting *value, const char *text)
{
	const char *data = strchr(text, '='), *name = data;
	WCHAR *room = value->room;

	if (!data || strlen(text) > LONGEST_SETTING)
		return false;
	while (name > text && name[-1] != '\\')
		name--;
	if (!widen(&value->subkey, text, name > text ? name - text - 1 : 0, &room) ||
	    !widen(&value->name, name, data - name, &room))
		return false;
	value->data = PTR_ALIGN((void *)room, sizeof(u64));
	return parse_data(value, data + 1);
}

static const UNICODE_STRING parameters = { 20, 22, (PWCH)L"Parameters" };

/* Create @subkey below @top, and set @value in it unless @value is NULL. */
static NTSTATUS put(struct ntmm_key *top, UNICODE_STRING subkey, const struct setting *value)
{
	struct ntmm_key *key;
	NTSTATUS status = ntmm_key_open(top, subkey,
					&(struct ntmm_key_wish){ .with_parents = true }, &key);

	if (status)
		return status;
	if (value)
		status = ntmm_value_set(key, &value->name, value->type, value->data, value->length,
					0);
	ntmm_object_put(&key->object);
	return status;
}

/* In a service's key, a setting with no subkey goes in Parameters too: drivers look in either. */
static int apply(struct ntmm_key *top, const char *text, bool is_service)
{
	struct setting *value = kzalloc(sizeof(*value), GFP_KERNEL);
	NTSTATUS status = STATUS_INVALID_PARAMETER;

	if (!value)
		return -ENOMEM;
	if (parse(value, text))
		status = put(top, value->subkey, value);
	else
		pr_err("registry: \"%*pE\" is not [Subkey\\]Name=[type:]value\n", (int)strlen(text),
		       text);
	if (!status && is_service && !value->subkey.Length)
		status = put(top, parameters, value);
	kfree(value);
	return status ? ntmm_errno_of(status) : 0;
}

/*
 * Create a driver's key at @path, with a subkey Parameters, and fill it from @settings.  Takes
 * ntmm_registry_lock.  Returns the key, which the caller passes to ntmm_key_remove(), or an
 * ERR_PTR(): -EEXIST if a driver of this name is running.
 */
struct ntmm_object *ntmm_key_add(PCUNICODE_STRING path, char *const *settings, unsigned int count)
{
	struct ntmm_key_wish wish = { .with_parents = true };
	struct ntmm_key *key;
	int err;

	if (ntmm_key_open(NULL, *path, &wish, &key))
		return ERR_PTR(-ENOMEM);
	/*
	 * A key that another driver has created is taken over.  An existing key with no creator was
	 * made by this module, for a driver of the same name that is running.
	 */
	if (!wish.created && !xchg(&key->creator, 0)) {
		ntmm_object_put(&key->object);
		return ERR_PTR(-EEXIST);
	}
	err = put(key, parameters, NULL) ? -ENOMEM : 0;
	for (unsigned int i = 0; i < count && !err; i++)
		err = apply(key, settings[i], true);
	if (!err)
		return &key->object;
	ntmm_key_remove(&key->object);
	return ERR_PTR(err);
}

/*
 * Put in @key those of @settings that start with @prefix, in any letter case, with the prefix taken
 * off.  Takes ntmm_registry_lock.
 */
int ntmm_key_override(struct ntmm_key *key, const char *prefix, char *const *settings,
		      unsigned int count)
{
	int err = 0;

	for (unsigned int i = 0; i < count && !err; i++)
		if (!strncasecmp(settings[i], prefix, strlen(prefix)))
			err = apply(key, settings[i] + strlen(prefix), false);
	return err;
}
