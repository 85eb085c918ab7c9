/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Comparing GUIDs, and their text. */
#ifndef NTMM_USER_WIN32_GUIDS_H
#define NTMM_USER_WIN32_GUIDS_H

typedef GUID IID, CLSID, *LPIID, *LPCLSID;
typedef const GUID *LPCGUID;
typedef WCHAR OLECHAR, *LPOLESTR;
typedef const WCHAR *LPCOLESTR;

#ifdef __cplusplus
typedef const GUID &REFGUID, &REFIID, &REFCLSID;
#define NTMM_GUID_AT(Reference) (&(Reference))

extern "C++" inline bool operator==(REFGUID A, REFGUID B)
{
	return !memcmp(&A, &B, sizeof(GUID));
}

extern "C++" inline bool operator!=(REFGUID A, REFGUID B)
{
	return !(A == B);
}
#else
typedef const GUID *REFGUID, *REFIID, *REFCLSID;
#define NTMM_GUID_AT(Reference) (Reference)
#endif

static inline BOOL IsEqualGUID(REFGUID A, REFGUID B)
{
	return !memcmp(NTMM_GUID_AT(A), NTMM_GUID_AT(B), sizeof(GUID));
}

#define IsEqualIID	IsEqualGUID
#define IsEqualCLSID	IsEqualGUID

/* @text is in braces.  If it is no GUID, @guid stays as it is. */
static inline BOOL ntmm_read_guid(const char *text, GUID *guid)
{
	const char *form = "{xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx}";
	ULONGLONG halves[2] = { 0, 0 };
	int digits = 0;

	for (; *form; form++, text++) {
		if (*form == 'x' ? !isxdigit((BYTE)*text) : *text != *form)
			return FALSE;
		if (*form == 'x') {
			ULONGLONG *half = &halves[digits++ / 16];

			*half = *half << 4 | (*text <= '9' ? *text - '0' : (*text & 0x7) + 9);
		}
	}
	if (*text)
		return FALSE;
	guid->Data1 = halves[0] >> 32;
	guid->Data2 = halves[0] >> 16;
	guid->Data3 = halves[0];
	for (int i = 0; i < 8; i++)
		guid->Data4[i] = halves[1] >> (56 - 8 * i);
	return TRUE;
}

/* There is no registry in which to look up a class's name. */
static inline HRESULT CLSIDFromString(LPCOLESTR Text, LPCLSID Guid)
{
	char text[256];

	if (!Guid)
		return E_INVALIDARG;
	memset(Guid, 0, sizeof(*Guid));
	return !Text || ntmm_read_guid(ntmm_narrow(text, Text), Guid) ? S_OK : CO_E_CLASSSTRING;
}

static inline HRESULT IIDFromString(LPCOLESTR Text, LPIID Guid)
{
	return CLSIDFromString(Text, Guid) ? E_INVALIDARG : S_OK;
}

/* Returns the characters with the null, or 0 if they do not fit. */
static inline int StringFromGUID2(REFGUID Guid, LPOLESTR To, int Room)
{
	const GUID *guid = NTMM_GUID_AT(Guid);
	const BYTE *last = guid->Data4;
	char text[39];

	if (Room < (int)sizeof(text))
		return 0;
	snprintf(text, sizeof(text), "{%08X-%04X-%04X-%02X%02X-%02X%02X%02X%02X%02X%02X}",
		 guid->Data1, guid->Data2, guid->Data3, last[0], last[1], last[2], last[3], last[4],
		 last[5], last[6], last[7]);
	return ntmm_from_utf8_until(To, Room, text, text + sizeof(text));
}

#endif
