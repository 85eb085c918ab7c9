/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* WDFSTRING, and the copies of counted strings that other objects keep. */
#ifndef WDF_TEXT_H
#define WDF_TEXT_H

#include "object.h"

struct wdf_string {
	struct wdf_object object;
	UNICODE_STRING text;
};

extern const struct wdf_class wdf_string_class;

NTSTATUS wdf_text_set(const struct wdf_call *call, PUNICODE_STRING copy, PCUNICODE_STRING text);
void wdf_text_free(PUNICODE_STRING copy);
NTSTATUS wdf_string_create(const struct wdf_call *call, PCUNICODE_STRING text,
			   const WDF_OBJECT_ATTRIBUTES *attributes, struct wdf_string **result);
NTSTATUS wdf_string_assign(const struct wdf_call *call, WDFSTRING handle, PCUNICODE_STRING text);

#endif
