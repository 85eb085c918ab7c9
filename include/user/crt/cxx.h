/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What C++ adds: the replaced routines in std, and the forms that take an array for its size. */
#ifndef NTMM_USER_CRT_CXX_H
#define NTMM_USER_CRT_CXX_H

#define NTMM_FOR_ARRAYS(Name, Type)							\
	template <size_t Room, typename... Types>					\
	static inline int Name(Type (&To)[Room], const Type *First, Types... Rest)	\
	{										\
		return Name(&To[0], Room, First, Rest...);				\
	}

NTMM_FOR_ARRAYS(sprintf_s, char)
NTMM_FOR_ARRAYS(strcat_s, char)
NTMM_FOR_ARRAYS(strcpy_s, char)
NTMM_FOR_ARRAYS(strncat_s, char)
NTMM_FOR_ARRAYS(strncpy_s, char)
NTMM_FOR_ARRAYS(vsprintf_s, char)
NTMM_FOR_ARRAYS(swprintf_s, wchar_t)
NTMM_FOR_ARRAYS(vswprintf_s, wchar_t)
NTMM_FOR_ARRAYS(wcscat_s, wchar_t)
NTMM_FOR_ARRAYS(wcscpy_s, wchar_t)
NTMM_FOR_ARRAYS(wcsncat_s, wchar_t)
NTMM_FOR_ARRAYS(wcsncpy_s, wchar_t)

namespace std {
/* Each of these names is a macro for its replacement. */
using ::printf, ::fprintf, ::sprintf, ::snprintf, ::vprintf, ::vfprintf, ::vsprintf, ::vsnprintf;
using ::wprintf, ::fwprintf, ::swprintf, ::vswprintf, ::scanf, ::fscanf, ::sscanf, ::swscanf;
using ::wcscat, ::wcschr, ::wcscmp, ::wcscpy, ::wcslen, ::wcsncmp, ::wcsncpy, ::wcsrchr, ::wcsstr;
using ::atoi, ::labs, ::strtol, ::strtoul, ::wcstol, ::wcstoul, ::mbstowcs, ::wcstombs;
using ::clock, ::clock_t, ::fopen, ::fseek, ::ftell, ::rand, ::srand;

template <typename Number> static inline wstring to_wstring(Number value)
{
	string digits = to_string(value);

	return wstring(digits.begin(), digits.end());
}

static inline ULONG ntmm_stoul(const string &text, size_t *used = nullptr, int base = 10)
{
	long long value = stoll(text, used, base);

	if (value < -(long long)UINT_MAX || value > UINT_MAX)
		throw out_of_range("stoul");
	return (ULONG)value;
}
}

#define stol	stoi
#define stoul	ntmm_stoul

#endif
