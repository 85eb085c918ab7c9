/* SPDX-License-Identifier: GPL-2.0 */
/* Converting between Linux's UTF-8 and Windows' wide strings. */
#ifndef NTMM_NT_PNP_TEXT_H
#define NTMM_NT_PNP_TEXT_H

#include "nt/base/base.h"

int ntmm_widen(PUNICODE_STRING wide, const char *text);
ULONG ntmm_widen_property(PUNICODE_STRING wide, const char *text, bool is_list);
char *ntmm_narrow(const WCHAR *wide, ULONG bytes);

#endif
