/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* WDFKEY: an open key of the registry. */
#ifndef WDF_KEY_H
#define WDF_KEY_H

#include "object.h"

struct wdf_key {
	struct wdf_object object;
	HANDLE key;
};

extern const struct wdf_class wdf_key_class;

NTSTATUS wdf_key_adopt(const struct wdf_call *call, HANDLE handle,
		       const WDF_OBJECT_ATTRIBUTES *attributes, WDFKEY *result);

#endif
