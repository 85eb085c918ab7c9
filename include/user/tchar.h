/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Text that is wide or narrow, by _UNICODE.  The wide routines need ntmm-program-cc. */
#ifndef NTMM_USER_TCHAR_H
#define NTMM_USER_TCHAR_H

#include "ntmm_base.h"

#ifdef _UNICODE
typedef wchar_t _TCHAR;
#define NTMM_T(Wide, Narrow) Wide
#define __T(Text) L##Text
#else
typedef char _TCHAR;
#define NTMM_T(Wide, Narrow) Narrow
#define __T(Text) Text
#endif

#define _T(Text)	__T(Text)
#define _TEXT(Text)	__T(Text)
#define _tmain		NTMM_T(wmain, main)
#define _tprintf	NTMM_T(wprintf, printf)
#define _ftprintf	NTMM_T(fwprintf, fprintf)
#define _stprintf_s	NTMM_T(swprintf_s, sprintf_s)
#define _tcslen		NTMM_T(wcslen, strlen)
#define _tcscmp		NTMM_T(wcscmp, strcmp)
#define _tcsncmp	NTMM_T(wcsncmp, strncmp)
#define _tcsicmp	NTMM_T(_wcsicmp, _stricmp)
#define _tcsnicmp	NTMM_T(_wcsnicmp, _strnicmp)
#define _tcscpy		NTMM_T(wcscpy, strcpy)
#define _tcscpy_s	NTMM_T(wcscpy_s, strcpy_s)
#define _tcscat		NTMM_T(wcscat, strcat)
#define _tcscat_s	NTMM_T(wcscat_s, strcat_s)
#define _tcstol		NTMM_T(wcstol, strtol)
#define _tcstoul	NTMM_T(wcstoul, strtoul)
#define _tcschr		NTMM_T(wcschr, strchr)
#define _tcsrchr	NTMM_T(wcsrchr, strrchr)
#define _tcsstr		NTMM_T(wcsstr, strstr)
#define _tcsncpy	NTMM_T(wcsncpy, strncpy)
#define _tcsncpy_s	NTMM_T(wcsncpy_s, strncpy_s)
#define _tcsdup		NTMM_T(_wcsdup, _strdup)
#define _tcstok_s	NTMM_T(wcstok_s, strtok_s)
#define _tcstoui64	NTMM_T(_wcstoui64, _strtoui64)
#define _stprintf	NTMM_T(swprintf, sprintf)
#define _sntprintf	NTMM_T(_snwprintf, _snprintf)
#define _sntprintf_s	NTMM_T(_snwprintf_s, _snprintf_s)
#define _vsntprintf	NTMM_T(_vsnwprintf, _vsnprintf)
#define _vtprintf	NTMM_T(vwprintf, vprintf)
#define _putts		NTMM_T(_putws, puts)
#define _tscanf		NTMM_T(wscanf, scanf)
#define _stscanf	NTMM_T(swscanf, sscanf)
#define _stscanf_s	NTMM_T(swscanf_s, sscanf_s)
#define _ttol		NTMM_T(_wtol, atol)
#define _ttoi		NTMM_T(_wtoi, atoi)
#define _tstoi		NTMM_T(_wtoi, atoi)

#endif
