// SPDX-License-Identifier: GPL-2.0
/* The settings of registry=, queries for values of any type and length, and names and paths. */
#include "nt/cm/key.h"
#include "nt/cm/settings.h"
#include "nt/cm/value.h"

#define STRING_OF(text) ((UNICODE_STRING){ sizeof(text) - 2, sizeof(text), (PWCH)(text) })
#define PATH L"\\Registry\\Driver"

/* Returns NULL if a setting is refused. */
static struct ntmm_key *load(char *const *settings, unsigned int count)
{
	static bool started;
	struct ntmm_object *key;

	if (!xchg(&started, true))
		assert(!ntmm_registry_init());
	key = ntmm_key_add(&STRING_OF(PATH), settings, count);
	return IS_ERR(key) ? NULL : container_of(key, struct ntmm_key, object);
}

static void expect_setting(char *setting, ULONG type, const void *data, size_t bytes)
{
	struct ntmm_key *key = load(&setting, 1);
	struct ntmm_value *value;

	assert(key && !ntmm_value_read(key, &STRING_OF(L"a"), 0, &value));
	assert(value->type == type && value->length == bytes && !memcmp(value->data, data, bytes));
	free(value);
	ntmm_key_remove(&key->object);
}

static void settings_come_back(struct input *input)
{
	static const char *const dwords[] = { "A=%u", "A=0x%x", "A=dword:%08X", "A=%011u" };
	static const char *const qwords[] = { "A=qword:%#llx", "A=qword:%016llx" };
	u64 number = take(input, 8);
	char text[1024], *end;
	WCHAR wide[24] = {};

	sprintf(text, PICK(input, dwords), (u32)number);
	expect_setting(text, REG_DWORD, &number, sizeof(u32));
	sprintf(text, PICK(input, qwords), number);
	expect_setting(text, REG_QWORD, &number, sizeof(u64));
	sprintf(text, "A=sz:%llu", number);
	for (int i = 0; text[5 + i]; i++)
		wide[i] = text[5 + i];
	expect_setting(text, REG_SZ, wide, (strlen(text) - 4) * sizeof(WCHAR));
	end = stpcpy(text, "A=hex:");
	for (size_t i = 0; i < input->left; i++)
		end += sprintf(end, "%02x", input->at[i]);
	expect_setting(text, REG_BINARY, input->at, input->left);
}

/* Inputs are short, so filling brings a setting to either side of the longest that is allowed. */
static char *lengthen(char *text, size_t at, size_t length)
{
	size_t had = strlen(text);

	at %= had + 1;
	text = realloc(text, length + 1);
	memmove(text + at + length - had, text + at, had - at + 1);
	memset(text + at, '0', length - had);
	return text;
}

void fuzz_settings(struct input *input)
{
	unsigned int mode = take(input, 1), at = take(input, 1), count = 0;
	struct ntmm_key *key;
	char *settings[4];

	if (mode % 4 == 3) {
		settings_come_back(input);
		return;
	}
	while (input->left && count < ARRAY_SIZE(settings))
		settings[count++] = take_text(input, 256, false);
	if (count && mode % 4 == 2)
		settings[0] = lengthen(settings[0], at, 1018 + (mode >> 5));
	key = load(settings, count);
	if (key)
		ntmm_key_remove(&key->object);
	while (count)
		free(settings[--count]);
}

static NTSTATUS read_all(PWSTR name, ULONG type, void *data, ULONG length, void *context, void *own)
{
	free(memcpy(malloc(length), data, length));
	return STATUS_SUCCESS;
}

static bool is_text(ULONG type)
{
	return type == REG_SZ || type == REG_EXPAND_SZ || type == REG_MULTI_SZ;
}

/* A block of just @bytes.  Its last few come from the input, since it is the end that matters. */
static u8 *take_data(struct input *input, ULONG *bytes)
{
	unsigned int size = take(input, 1);
	u8 *data;

	*bytes = size < 248 ? size % 24 : U16_MAX - 252 + size;
	data = memset(malloc(*bytes), 'a', *bytes);
	for (size_t i = *bytes - min(*bytes, 12); i < *bytes; i++)
		data[i] = take(input, 1);
	return data;
}

/* Give a direct entry the kind of buffer that is right for the @type that it expects. */
static void query_directly(struct input *input, RTL_QUERY_REGISTRY_TABLE *table, ULONG type)
{
	size_t room = type == REG_DWORD ? sizeof(LONG) : take(input, 1) % 40;
	UNICODE_STRING string = { 0, room, room ? malloc(room) : NULL };
	LONG *block = malloc(max(room, sizeof(LONG)));
	NTSTATUS status;

	*block = type == REG_DWORD ? take(input, 4) : take(input, 1) & 1 ? room : -room;
	table->EntryContext = is_text(type) ? (void *)&string : block;
	status = RtlQueryRegistryValues(RTL_REGISTRY_ABSOLUTE, PATH, table, NULL, NULL);
	assert(string.Length <= string.MaximumLength && !(string.Length % sizeof(WCHAR)));
	assert(room ? string.MaximumLength == room :
		      !string.Buffer || (!status && !string.Buffer[string.Length / sizeof(WCHAR)]));
	free(string.Buffer);
	free(block);
}

void fuzz_queries(struct input *input)
{
	static const ULONG types[] = {
		REG_SZ, REG_EXPAND_SZ, REG_MULTI_SZ, REG_BINARY, REG_DWORD, REG_QWORD
	};
	static const PWSTR names[] = { L"A", L"Absent", L"Parameters", NULL };
	RTL_QUERY_REGISTRY_TABLE table[2] = {};
	struct ntmm_key *key = load(NULL, 0);
	ULONG bytes, expected = PICK(input, types);
	u8 *data = take_data(input, &bytes);

	assert(!RtlWriteRegistryValue(RTL_REGISTRY_ABSOLUTE, PATH, L"A", PICK(input, types), data,
				      bytes));
	table->Flags = take(input, 2);
	table->Name = PICK(input, names);
	table->DefaultType = expected;
	if (table->Flags & RTL_QUERY_REGISTRY_TYPECHECK)
		table->DefaultType = expected << RTL_QUERY_REGISTRY_TYPECHECK_SHIFT |
				     PICK(input, types);
	table->DefaultLength = bytes;
	table->DefaultData = bytes ? data : (void *)L"a\0b\0";
	if (table->Flags & RTL_QUERY_REGISTRY_DIRECT) {
		query_directly(input, table, expected);
	} else {
		table->QueryRoutine = read_all;
		RtlQueryRegistryValues(RTL_REGISTRY_ABSOLUTE, PATH, table, NULL, NULL);
	}
	free(data);
	ntmm_key_remove(&key->object);
}

/* A key that a path has created is found by that path in capitals. */
static void follow_path(UNICODE_STRING path, UNICODE_STRING capitals)
{
	struct ntmm_key *top = load(NULL, 0), *made, *found;
	struct ntmm_key_wish wish = { .with_parents = true };

	if (!ntmm_key_open(top, path, &wish, &made)) {
		assert(!ntmm_key_open(top, capitals, NULL, &found) && found == made);
		ntmm_object_put(&found->object);
		ntmm_object_put(&made->object);
	}
	if (!ntmm_key_open(NULL, path, NULL, &found))
		ntmm_object_put(&found->object);
	ntmm_key_remove(&top->object);
}

/* An object's name is stored in a form that is its own, and that letter case does not change. */
static void parse_name(UNICODE_STRING given, UNICODE_STRING capitals)
{
	UNICODE_STRING name, other;
	NTSTATUS status = ntmm_name_parse(&given, &name);

	assert(ntmm_name_parse(&capitals, &other) == status);
	if (status)
		return;
	assert(RtlEqualUnicodeString(&name, &other, TRUE));
	free(other.Buffer);
	assert(!ntmm_name_parse(&name, &other) && RtlEqualUnicodeString(&name, &other, FALSE));
	free(other.Buffer);
	free(name.Buffer);
}

void fuzz_names(struct input *input)
{
	bool odd = take(input, 1) == 1;
	WCHAR *text = take_text(input, SIZE_MAX, true);
	UNICODE_STRING name, capitals;

	RtlInitUnicodeString(&name, text);
	name.Length += odd;
	name.Buffer = realloc(text, name.Length ?: 1);
	assert(!RtlUpcaseUnicodeString(&capitals, &name, TRUE));
	parse_name(name, capitals);
	follow_path(name, capitals);
	free(name.Buffer);
	free(capitals.Buffer);
}
