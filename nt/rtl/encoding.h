/* SPDX-License-Identifier: GPL-2.0 */
/* Single characters of UTF-16 and UTF-8. */
#ifndef NTMM_NT_RTL_ENCODING_H
#define NTMM_NT_RTL_ENCODING_H

#include <linux/types.h>

#include "ntmm_compat.h"

int ntmm_take_utf16(const WCHAR **text, const WCHAR *end);
int ntmm_put_utf8(u8 *to, int code);

#endif
