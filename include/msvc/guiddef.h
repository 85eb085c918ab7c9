/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* GUIDs.  Including this again, after INITGUID is defined, makes DEFINE_GUID() define them. */
#ifndef NTMM_MSVC_GUIDDEF_H
#define NTMM_MSVC_GUIDDEF_H

#include <string.h>

#ifndef GUID_DEFINED
#define GUID_DEFINED
typedef struct _GUID {
	unsigned long Data1;
	unsigned short Data2;
	unsigned short Data3;
	unsigned char Data4[8];
} GUID;
#endif

typedef GUID *LPGUID, IID, *LPIID, CLSID, *LPCLSID, FMTID, *LPFMTID;
typedef const GUID *LPCGUID;

#ifdef __cplusplus
#define NTMM_GUID_LINKAGE extern "C"
typedef const GUID &REFGUID, &REFIID, &REFCLSID, &REFFMTID;

extern "C++" {
__inline__ int IsEqualGUID(REFGUID First, REFGUID Second)
{
	return !memcmp(&First, &Second, sizeof(GUID));
}

#if !defined(_SYS_GUID_OPERATOR_EQ_) && !defined(_NO_SYS_GUID_OPERATOR_EQ_)
#define _SYS_GUID_OPERATOR_EQ_
__inline__ bool operator==(REFGUID First, REFGUID Second)
{
	return IsEqualGUID(First, Second);
}

__inline__ bool operator!=(REFGUID First, REFGUID Second)
{
	return !IsEqualGUID(First, Second);
}
#endif
}
#else
#define NTMM_GUID_LINKAGE extern
typedef const GUID *REFGUID, *REFIID, *REFCLSID, *REFFMTID;

#define IsEqualGUID(First, Second) (!memcmp(First, Second, sizeof(GUID)))
#endif

#define InlineIsEqualGUID	IsEqualGUID
#define IsEqualGUIDAligned	IsEqualGUID
#define IsEqualIID		IsEqualGUID
#define IsEqualCLSID		IsEqualGUID
#define IsEqualFMTID		IsEqualGUID
#define NTMM_DEFINE_GUID(Name, Long, First, Second, ...) \
	NTMM_GUID_LINKAGE const GUID __declspec(selectany) Name = \
		{ Long, First, Second, { __VA_ARGS__ } }
#define DEFINE_OLEGUID(Name, Long, First, Second) \
	DEFINE_GUID(Name, Long, First, Second, 0xc0, 0, 0, 0, 0, 0, 0, 0x46)

#endif

#undef DEFINE_GUID
#ifdef INITGUID
#define DEFINE_GUID NTMM_DEFINE_GUID
#else
#define DEFINE_GUID(Name, ...) NTMM_GUID_LINKAGE const GUID Name
#endif
