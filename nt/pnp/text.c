// SPDX-License-Identifier: GPL-2.0
/* Text about a device is kept as UTF-8, and a list as lines.  Every function here may sleep. */
#include "core/base/base.h"
#include "text.h"

/* Convert @text.  Two nulls follow the result, whose buffer the caller frees with kfree(). */
int ntmm_widen(PUNICODE_STRING wide, const char *text)
{
	size_t room = (strlen(text) + 2) * sizeof(WCHAR);
	ULONG bytes = 0;

	*wide = (UNICODE_STRING){};
	if (room > U16_MAX)
		return -ENAMETOOLONG;
	wide->Buffer = kzalloc(room, GFP_KERNEL);
	if (!wide->Buffer)
		return -ENOMEM;
	RtlUTF8ToUnicodeN(wide->Buffer, room, &bytes, text, strlen(text));
	wide->Length = bytes;
	wide->MaximumLength = room;
	return 0;
}

/*
 * As ntmm_widen(), in the form of a REG_SZ or a REG_MULTI_SZ.  Returns the size with its
 * terminators, or 0 on failure.
 */
ULONG ntmm_widen_property(PUNICODE_STRING wide, const char *text, bool is_list)
{
	if (ntmm_widen(wide, text))
		return 0;
	for (size_t i = 0; is_list && i < wide->Length / sizeof(WCHAR); i++)
		if (wide->Buffer[i] == '\n')
			wide->Buffer[i] = 0;
	return wide->Length + (1 + is_list) * sizeof(WCHAR);
}

/* Convert a string or a list of strings.  The caller frees the result, which may be NULL. */
char *ntmm_narrow(const WCHAR *wide, ULONG bytes)
{
	ULONG count = bytes / sizeof(WCHAR), length = 0;
	char *text;

	while (count && !wide[count - 1])
		count--;
	/* One unit of UTF-16 takes at most three bytes. */
	text = kzalloc(3 * count + 1, ntmm_gfp(true));
	if (text && count)
		RtlUnicodeToUTF8N(text, 3 * count, &length, wide, count * sizeof(WCHAR));
	for (ULONG i = 0; i < length; i++)
		text[i] = text[i] ?: '\n';
	return text;
}
