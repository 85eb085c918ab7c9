/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The standard handles, and the small macros and text routines that programs take for granted. */
#ifndef NTMM_USER_WIN32_BASICS_H
#define NTMM_USER_WIN32_BASICS_H

typedef struct HWND__ *HWND;
typedef CHAR CCHAR, *PCH, *PZZSTR;
typedef WCHAR *PWCH, *PZZWSTR;
typedef TCHAR *PZZTSTR;
typedef DWORD ACCESS_MASK;
typedef UINT_PTR WPARAM;
typedef LONG_PTR LPARAM, LRESULT;

typedef struct _LIST_ENTRY {
	struct _LIST_ENTRY *Flink, *Blink;
} LIST_ENTRY, *PLIST_ENTRY;

#define UNICODE_NULL		((WCHAR)0)
#define ANSI_NULL		((CHAR)0)
#define FILE_GENERIC_READ	0x120089
#define FILE_GENERIC_WRITE	0x120116
#define STD_INPUT_HANDLE	((DWORD)-10)
#define STD_OUTPUT_HANDLE	((DWORD)-11)
#define STD_ERROR_HANDLE	((DWORD)-12)

static inline HANDLE GetStdHandle(DWORD Which)
{
	if (STD_INPUT_HANDLE - Which <= STDERR_FILENO)
		return (HANDLE)(LONG_PTR)((STD_INPUT_HANDLE - Which) | NTMM_FILE_HANDLE);
	ntmm_fail(EBADF);
	return INVALID_HANDLE_VALUE;
}

static inline int lstrlenA(LPCSTR Text)
{
	return Text ? (int)strlen(Text) : 0;
}

static inline int lstrlenW(LPCWSTR Text)
{
	return Text ? (int)wcslen(Text) : 0;
}

/* Their text ends after 1,024 characters. */
static inline int wsprintfA(LPSTR To, LPCSTR Format, ...)
NTMM_WITH_ARGUMENTS((ntmm_vsnprintf(To, 1025, Format, Arguments), lstrlenA(To)))
static inline int wsprintfW(LPWSTR To, LPCWSTR Format, ...)
NTMM_WITH_ARGUMENTS((ntmm_vsnwprintf(To, 1025, Format, Arguments), lstrlenW(To)))

#define lstrlen				NTMM_AW(lstrlen)
#define wsprintf			NTMM_AW(wsprintf)
#define LOBYTE(Value)			((BYTE)(Value))
#define HIBYTE(Value)			((BYTE)((Value) >> 8))
#define MAKEWORD(Low, High)		((WORD)((BYTE)(Low) | (BYTE)(High) << 8))
#define MAKELONG(Low, High)		((LONG)((WORD)(Low) | (DWORD)(WORD)(High) << 16))
#define DECLSPEC_ALIGN(Bytes)		__declspec(align(Bytes))
#define MEMORY_ALLOCATION_ALIGNMENT	16
#define UNALIGNED			__unaligned
#define RtlMoveMemory			memmove
#define RtlFillMemory			FillMemory
#define RtlEqualMemory(A, B, Bytes)	(!memcmp(A, B, Bytes))
#define RTL_NUMBER_OF			ARRAYSIZE
#define SecureZeroMemory		explicit_bzero
#define CONTAINING_RECORD(Address, Type, Field) \
	((Type *)((char *)(Address) - offsetof(Type, Field)))

/* In C++, macros of these names would break the headers of libstdc++ that come later. */
#if !defined(NOMINMAX) && defined(__cplusplus)
template <typename Left, typename Right>
constexpr auto min(const Left &a, const Right &b)
{
	return a < b ? a : b;
}

template <typename Left, typename Right>
constexpr auto max(const Left &a, const Right &b)
{
	return a > b ? a : b;
}
#elif !defined(NOMINMAX)
#ifndef min
#define min(A, B) ((A) < (B) ? (A) : (B))
#endif
#ifndef max
#define max(A, B) ((A) > (B) ? (A) : (B))
#endif
#endif

#endif
