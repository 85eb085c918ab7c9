// SPDX-License-Identifier: GPL-2.0
/* Conversions of text: between encodings, and to and from integers and GUIDs. */

static NTSTATUS recode(bool from_wide, void *to, ULONG room, ULONG *written, const void *from,
		       ULONG bytes)
{
	return from_wide ? RtlUnicodeToUTF8N(to, room, written, from, bytes) :
			   RtlUTF8ToUnicodeN(to, room, written, from, bytes);
}

/* The programs' conversions agree with the module's on valid text, and survive any other. */
static void recode_as_a_program(const char *narrow, size_t bytes, const void *wide,
				size_t wide_bytes, bool valid)
{
	char *text = strndup(narrow, bytes), *back;
	size_t units = program_from_utf8(NULL, 0, text);
	WCHAR *got = calloc(units + 1, sizeof(*got));

	assert(program_from_utf8(got, units, text) == units);
	back = program_to_utf8(got);
	if (valid && strlen(text) == bytes)
		assert(units * sizeof(*got) == wide_bytes && !memcmp(got, wide, wide_bytes) &&
		       !strcmp(back, text));
	free(text);
	free(got);
	free(back);
}

/* Text comes back unchanged exactly if it is called valid, and less room only shortens it. */
static void recode_and_back(struct input *input, bool wide)
{
	ULONG room = take(input, 1), bytes = input->left >> wide << wide, needed, written;
	void *from = memcpy(malloc(bytes), input->at, bytes), *part = malloc(room), *whole, *back;
	NTSTATUS status = recode(wide, NULL, 0, &needed, from, bytes);

	whole = malloc(needed);
	back = malloc(3 * bytes);
	assert(recode(wide, whole, needed, &written, from, bytes) == status && written == needed);
	assert(recode(wide, part, room, &written, from, bytes) ==
	       (room < needed ? STATUS_BUFFER_TOO_SMALL : status));
	assert(written <= room && written + 4 > min(room, needed) && !memcmp(part, whole, written));
	assert(!recode(!wide, back, 3 * bytes, &written, whole, needed));
	assert(!status == (written == bytes && !memcmp(back, from, bytes)));
	if (!wide)
		recode_as_a_program(from, bytes, whole, needed, !status);
	free(from);
	free(part);
	free(whole);
	free(back);
}

static void ansi_and_back(struct input *input)
{
	STRING text = { input->left, input->left, (PCHAR)input->at }, back;
	UNICODE_STRING wide;

	assert(!RtlAnsiStringToUnicodeString(&wide, &text, TRUE));
	assert(!RtlUnicodeStringToAnsiString(&back, &wide, TRUE));
	assert(RtlEqualString(&text, &back, FALSE));
	RtlFreeUnicodeString(&wide);
	RtlFreeAnsiString(&back);
}

static void integers(struct input *input)
{
	ULONG base = take(input, 1) % 18, number = take(input, 4), room = take(input, 1) % 80, got;
	UNICODE_STRING string = { 0, room, malloc(room) };
	char *text = take_text(input, SIZE_MAX, false), *end, *wanted_end;

	if (!RtlIntegerToUnicodeString(number, base, &string))
		assert(!RtlUnicodeStringToInteger(&string, base, &got) && got == number);
	free(string.Buffer);

	RtlInitUnicodeString(&string, copy_text(text, strlen(text), true));
	string.Buffer = realloc(string.Buffer, string.Length ?: 1);
	RtlUnicodeStringToInteger(&string, base, &got);
	free(string.Buffer);

	/* The host's library may know "0b", and leaves the end unset for a base of 1. */
	if (base != 1 && !strcasestr(text, "0b"))
		assert(driver_strtoull(text, &end, base) == strtoull(text, &wanted_end, base) &&
		       end == wanted_end);
	free(text);
}

/* If a GUID's text is still accepted with one character changed, it means what it says. */
static void guids(struct input *input)
{
	u64 guid[2] = { take(input, 8), take(input, 8) }, got[2];
	UNICODE_STRING text, again;

	assert(!RtlStringFromGUID((void *)guid, &text) && !RtlGUIDFromString(&text, (void *)got));
	assert(!memcmp(guid, got, sizeof(guid)));
	text.Buffer[take(input, 1) % (text.Length / sizeof(WCHAR))] = take(input, 2);
	if (!RtlGUIDFromString(&text, (void *)got)) {
		assert(!RtlStringFromGUID((void *)got, &again));
		assert(RtlEqualUnicodeString(&text, &again, TRUE));
		RtlFreeUnicodeString(&again);
	}
	RtlFreeUnicodeString(&text);
}

void fuzz_conversions(struct input *input)
{
	unsigned int mode = take(input, 1) % 5;

	if (mode < 2)
		recode_and_back(input, mode);
	else if (mode == 2)
		ansi_and_back(input);
	else if (mode == 3)
		integers(input);
	else
		guids(input);
}
