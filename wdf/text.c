// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Strings. */
#include <linux/string.h>

#include "text.h"

void wdf_text_free(PUNICODE_STRING copy)
{
	wdf_free(copy->Buffer);
	*copy = (UNICODE_STRING){};
}

/* Replace @copy with @text and a terminator.  NULL leaves it empty, and an error as it was. */
NTSTATUS wdf_text_set(const struct wdf_call *call, PUNICODE_STRING copy, PCUNICODE_STRING text)
{
	UNICODE_STRING fresh = {};

	if (text) {
		if (text->Length % sizeof(WCHAR) || text->Length > U16_MAX - sizeof(WCHAR) ||
		    (text->Length && !text->Buffer))
			return wdf_refuse(call, STATUS_INVALID_PARAMETER, "a string is malformed");
		fresh.Length = text->Length;
		fresh.MaximumLength = text->Length + sizeof(WCHAR);
		fresh.Buffer = wdf_alloc(call, fresh.MaximumLength);
		if (!fresh.Buffer)
			return STATUS_INSUFFICIENT_RESOURCES;
		ntmm_move_memory(fresh.Buffer, text->Buffer, text->Length);
	}
	wdf_text_free(copy);
	*copy = fresh;
	return STATUS_SUCCESS;
}

static void release(struct wdf_object *object)
{
	wdf_text_free(&wdf_as(string, object)->text);
}

const struct wdf_class wdf_string_class = {
	.name = "WDFSTRING",
	.size = sizeof(struct wdf_string),
	.flags = CLASS_PASSIVE,
	.release = release,
};

NTSTATUS wdf_string_create(const struct wdf_call *call, PCUNICODE_STRING text,
			   const WDF_OBJECT_ATTRIBUTES *attributes, struct wdf_string **result)
{
	NTSTATUS status;
	struct wdf_string *string = wdf_new(call, string, attributes, NULL, &status);

	if (!string)
		return status;
	*result = string;
	status = wdf_text_set(call, &string->text, text);
	if (status)
		wdf_object_discard(&string->object);
	return status ?: wdf_object_publish(&string->object, NULL);
}

/* Answer a method that gives its result in a WDFSTRING of the driver's. */
NTSTATUS wdf_string_assign(const struct wdf_call *call, WDFSTRING handle, PCUNICODE_STRING text)
{
	struct wdf_string *string = wdf_expect(call, handle, string);

	return string ? wdf_text_set(call, &string->text, text) : STATUS_INVALID_PARAMETER;
}

NTSTATUS WdfStringCreate(PCUNICODE_STRING UnicodeString, PWDF_OBJECT_ATTRIBUTES StringAttributes,
			 WDFSTRING *String)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_string *string;
	NTSTATUS status;

	if (!wdf_given(call, String))
		return STATUS_INVALID_PARAMETER;
	status = wdf_string_create(call, UnicodeString, StringAttributes, &string);
	*String = status ? NULL : string->object.handle;
	return status;
}

void WdfStringGetUnicodeString(WDFSTRING String, PUNICODE_STRING UnicodeString)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_string *string = wdf_expect(call, String, string);

	if (wdf_given(call, UnicodeString))
		*UnicodeString = string ? string->text : (UNICODE_STRING){};
}
