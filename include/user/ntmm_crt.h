/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What ntmm-program-cc includes first: Microsoft's keywords, and its C library's ways. */
#ifndef NTMM_USER_NTMM_CRT_H
#define NTMM_USER_NTMM_CRT_H

#pragma clang system_header

/*
 * The wide classes in libstdc++ were compiled for characters of 32 bits.  Without this macro it
 * makes std::wstring from its templates, and declares no wide stream.
 */
#ifdef __cplusplus
#include <bits/c++config.h>
#undef _GLIBCXX_USE_WCHAR_T
#endif

/* These come before the macros of crt/, which must not change Linux's declarations. */
#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <strings.h>
#include <time.h>
#include <wchar.h>
#ifdef __cplusplus
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <cwchar>
#include <stdexcept>
#include <string>
#endif

#include "ntmm_paths.h"
#include "sal.h"
#include "strsafe.h"

#define _WIN32		1
#define _WIN64		1
#define _AMD64_		1
#define _M_AMD64	100
#define _M_X64		100
#define _countof	ARRAYSIZE

#include "crt/checked.h"
#include "crt/text.h"
#include "crt/wide.h"
#include "crt/scan.h"
#include "crt/print.h"
#include "crt/numbers.h"
#include "crt/aligned.h"
#include "crt/files.h"
#include "crt/entry.h"
#ifdef __cplusplus
#include "crt/cxx.h"
#endif

#endif
