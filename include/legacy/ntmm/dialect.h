/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* For ntmm-windows-y: Microsoft's compiler, as far as macros can imitate it. */
#if !defined(NTMM_DIALECT_H) && !defined(NTMM_MSVC)
#define NTMM_DIALECT_H

#include <ntmm/versions.h>

#define _WIN32		1
#define _WIN64		1
#define _AMD64_		1
#define _M_AMD64	100
#define _M_X64		100
#define _KERNEL_MODE	1
#define _MSC_VER	1930

#define __int8	char
#define __int16	short
#define __int32	int
#define __int64	long long

/* x64 has one calling convention and one kind of pointer, and takes unaligned accesses. */
#undef __cdecl
#undef __stdcall
#undef __fastcall
#define __cdecl
#define _cdecl
#define __stdcall
#define _stdcall
#define __fastcall
#define __ptr64
#define __w64
#define __unaligned

#define __forceinline		inline
#define _inline			inline
#define __assume(condition)	((void)0)
#define __noop(...)		((void)0)
#define static_assert		_Static_assert
#define __pragma(...)		_Pragma(#__VA_ARGS__)

/* A specifier that is missing here, such as thread or naked, is a build error. */
#define __declspec(specifier)		NTMM_DECLSPEC_##specifier
#define _declspec(specifier)		NTMM_DECLSPEC_##specifier
#define NTMM_DECLSPEC_align(bytes)	__attribute__((__aligned__(bytes)))
#define NTMM_DECLSPEC_noinline		__attribute__((__noinline__))
#define NTMM_DECLSPEC_selectany		__attribute__((__weak__))
#define NTMM_DECLSPEC_deprecated	__attribute__((__deprecated__))
#define NTMM_DECLSPEC_allocate(section)
#define NTMM_DECLSPEC_code_seg(section)
#define NTMM_DECLSPEC_allocator
#define NTMM_DECLSPEC_dllexport
#define NTMM_DECLSPEC_dllimport
#define NTMM_DECLSPEC_noalias
#define NTMM_DECLSPEC_noreturn
#define NTMM_DECLSPEC_nothrow
#define NTMM_DECLSPEC_restrict
#define NTMM_DECLSPEC_safebuffers

/* Built into Microsoft's compiler, where it is also ULONG_PTR and ULONG64. */
typedef unsigned long long size_t;

#endif
