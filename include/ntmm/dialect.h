/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What Microsoft's compiler and build system predefine.  ntmm.mk includes it first. */
#ifndef NTMM_DIALECT_H
#define NTMM_DIALECT_H

#define _WIN32		1
#define _WIN64		1
#define _AMD64_		1
#define _M_AMD64	100
#define _M_X64		100
#define _KERNEL_MODE	1
#define _MSC_VER	1930

#define NTDDI_WIN2K	0x05000000
#define NTDDI_WINXP	0x05010000
#define NTDDI_WINXPSP1	0x05010100
#define NTDDI_WINXPSP2	0x05010200
#define NTDDI_WINXPSP3	0x05010300
#define NTDDI_WS03	0x05020000
#define NTDDI_WS03SP1	0x05020100
#define NTDDI_WS03SP2	0x05020200
#define NTDDI_WIN6	0x06000000
#define NTDDI_VISTA	0x06000000
#define NTDDI_LONGHORN	0x06000000
#define NTDDI_VISTASP1	0x06000100
#define NTDDI_WS08	0x06000100
#define NTDDI_WIN7	0x06010000
#define NTDDI_WIN8	0x06020000
#define NTDDI_WINBLUE	0x06030000
#define NTDDI_WINTHRESHOLD 0x0A000000
#define NTDDI_WIN10	0x0A000000
#define NTDDI_WIN10_TH2	0x0A000001
#define NTDDI_WIN10_RS1	0x0A000002
#define NTDDI_WIN10_RS2	0x0A000003
#define NTDDI_WIN10_RS3	0x0A000004
#define NTDDI_WIN10_RS4	0x0A000005
#define NTDDI_WIN10_RS5	0x0A000006
#define NTDDI_WIN10_19H1 0x0A000007
#define NTDDI_WIN10_VB	0x0A000008
#define NTDDI_WIN10_MN	0x0A000009
#define NTDDI_WIN10_FE	0x0A00000A
#define NTDDI_WIN10_CO	0x0A00000B
#define NTDDI_WIN10_NI	0x0A00000C
/* Later than NTDDI_VERSION.  Left undefined, they would count as 0, and so as earlier. */
#define NTDDI_WIN10_CU	0x0A00000D
#define NTDDI_WIN11_ZN	0x0A00000E
#define NTDDI_WIN11_GA	0x0A00000F
#define NTDDI_WIN11_GE	0x0A000010

#define _WIN32_WINNT_WIN2K	0x0500
#define _WIN32_WINNT_WINXP	0x0501
#define _WIN32_WINNT_WS03	0x0502
#define _WIN32_WINNT_VISTA	0x0600
#define _WIN32_WINNT_LONGHORN	0x0600
#define _WIN32_WINNT_WIN7	0x0601
#define _WIN32_WINNT_WIN8	0x0602
#define _WIN32_WINNT_WINBLUE	0x0603
#define _WIN32_WINNT_WIN10	0x0A00

/* A driver's ccflags-y may set these four. */
#ifndef NTDDI_VERSION
#define NTDDI_VERSION NTDDI_WIN10_NI
#endif
#ifndef _WIN32_WINNT
#define _WIN32_WINNT 0x0A00
#endif
#ifndef WINVER
#define WINVER _WIN32_WINNT
#endif
#ifndef DBG
#define DBG 0
#endif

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
