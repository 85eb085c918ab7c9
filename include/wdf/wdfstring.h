/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Strings. */
#ifndef NTMM_WDFSTRING_H
#define NTMM_WDFSTRING_H

#include "wdfobject.h"

NTMM_WDF_BEGIN

NTSTATUS WdfStringCreate(PCUNICODE_STRING UnicodeString, PWDF_OBJECT_ATTRIBUTES StringAttributes,
			 WDFSTRING *String);
void WdfStringGetUnicodeString(WDFSTRING String, PUNICODE_STRING UnicodeString);

NTMM_WDF_END

#endif
