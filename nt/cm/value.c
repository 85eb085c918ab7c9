// SPDX-License-Identifier: GPL-2.0
/* Reading "[Subkey\]Name=[type:]value". */
#include "cm.h"

/* A module parameter is no longer than this either. */
#define LONGEST_SETTING 1024

/* Into *@room, which is moved past the text and a null. */
static bool widen(UNICODE_STRING *string, const char *text, size_t length, WCHAR **room)
{
	ULONG bytes;

	if (RtlUTF8ToUnicodeN(*room, length * sizeof(WCHAR), &bytes, text, length))
		return false;
	*string = (UNICODE_STRING){ bytes, bytes + sizeof(WCHAR), *room };
	*room += bytes / sizeof(WCHAR) + 1;
	return true;
}

static bool parse_text(struct ntmm_value *value, const char *text)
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

static bool parse_data(struct ntmm_value *value, const char *text)
{
	static const char *const prefixes[] = {
		[REG_SZ] = "sz:", [REG_EXPAND_SZ] = "expand:", [REG_BINARY] = "hex:",
		[REG_DWORD] = "dword:", [REG_MULTI_SZ] = "multi:", [REG_QWORD] = "qword:",
	};
	bool is_number = *text && strspn(text, "0123456789") == strlen(text);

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
	/* A leading 0 does not mean octal to Windows. */
	return !kstrtou64(text, str_has_prefix(text, "0x") ? 16 : 10, value->data) &&
	       (value->type == REG_QWORD || *(u64 *)value->data <= U32_MAX);
}

/* Returns one kmalloc() block, or an ERR_PTR(). */
struct ntmm_value *ntmm_value_parse(const char *setting)
{
	const char *data = strchr(setting, '='), *name = data;
	struct ntmm_value *value;
	WCHAR *room;

	if (!data || strlen(setting) > LONGEST_SETTING)
		return ERR_PTR(-EINVAL);
	while (name > setting && name[-1] != '\\')
		name--;
	/* With room for the nulls, the alignment and a number. */
	value = kzalloc(sizeof(*value) + (strlen(setting) + 16) * sizeof(WCHAR), GFP_KERNEL);
	if (!value)
		return ERR_PTR(-ENOMEM);
	room = (WCHAR *)(value + 1);
	if (widen(&value->subkey, setting, name > setting ? name - setting - 1 : 0, &room) &&
	    widen(&value->name, name, data - name, &room)) {
		value->data = PTR_ALIGN((void *)room, sizeof(u64));
		if (parse_data(value, data + 1))
			return value;
	}
	kfree(value);
	return ERR_PTR(-EINVAL);
}
