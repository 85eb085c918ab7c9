/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The base types and macros that ntmm-windows-y leaves to the driver. */
#ifndef NTMM_MSVC_BASICS_H
#define NTMM_MSVC_BASICS_H

#define DECLSPEC_EXPORT			__declspec(dllexport)
#define DECLSPEC_NOTHROW		__declspec(nothrow)
#define DECLSPEC_NOVTABLE		__declspec(novtable)
#define DECLSPEC_DEPRECATED		__declspec(deprecated)
#define DECLSPEC_RESTRICT		__declspec(restrict)
#define DECLSPEC_NOALIAS		__declspec(noalias)
#define DECLSPEC_ALLOCATOR		__declspec(allocator)
#define DECLSPEC_SAFEBUFFERS		__declspec(safebuffers)
#define DECLSPEC_UUID(Text)		__declspec(uuid(Text))
#define DECLSPEC_EMPTYBASES		__declspec(empty_bases)
/* These steer the analyser, the linker, or hardening that is the kernel's to choose. */
#define DECLSPEC_ADDRSAFE
#define DECLSPEC_DEPRECATED_DDK
#define DECLSPEC_NOINITALL
#define DECLSPEC_GUARDNOCF
#define DECLSPEC_GUARD_SUPPRESS
#define DECLSPEC_CHPE_GUEST
#define DECLSPEC_CHPE_PATCHABLE
#define DECLSPEC_NOSANITIZEADDRESS
#define NTSYSCALLAPI
#define CRITICAL
#define RESTRICTED_POINTER
#define NEAR
#define DUMMYSTRUCTNAME2
#define DUMMYUNIONNAME2
#define DUMMYSTRUCTNAME3
#define DUMMYUNIONNAME3
#define DUMMYSTRUCTNAME4
#define DUMMYUNIONNAME4
#define DUMMYSTRUCTNAME5
#define DUMMYUNIONNAME5

#define POINTER_ALIGNMENT		DECLSPEC_ALIGN(8)
#define POINTER_32			__ptr32
#define UPOINTER_32			__uptr __ptr32
#define SPOINTER_32			__sptr __ptr32
#define CFORCEINLINE			FORCEINLINE
#define STDMETHODCALLTYPE		__stdcall
#define __CRTDECL			__cdecl
#define PROBE_ALIGNMENT(Type)		max(TYPE_ALIGNMENT(Type), TYPE_ALIGNMENT(ULONG))
#define _ARRAYSIZE(Array)		RTL_NUMBER_OF(Array)
#define RTL_FIELD_TYPE(Type, Field)	(((Type *)0)->Field)
#define RTL_CONST_CAST(Type)		(Type)
#define TEXT(Literal)			__TEXT(Literal)
#ifdef UNICODE
#define __TEXT(Literal) L##Literal
#else
#define __TEXT(Literal) Literal
#endif

#ifdef __cplusplus
#define NTMM_FLAG_OPERATOR(Type, Operator)						\
	inline constexpr Type operator Operator(Type First, Type Second)		\
	{										\
		return (Type)((__int64)First Operator (__int64)Second);			\
	}										\
	inline Type &operator Operator##=(Type &First, Type Second)			\
	{										\
		return First = First Operator Second;					\
	}
#define DEFINE_ENUM_FLAG_OPERATORS(Type)						\
	extern "C++" {									\
	NTMM_FLAG_OPERATOR(Type, |) NTMM_FLAG_OPERATOR(Type, &) NTMM_FLAG_OPERATOR(Type, ^) \
	inline constexpr Type operator~(Type Flags) { return (Type)~(__int64)Flags; }	\
	}
#else
#define DEFINE_ENUM_FLAG_OPERATORS(Type)
#endif

typedef long HRESULT;
typedef ULONG LCID;
typedef USHORT LANGID;
typedef int HALF_PTR;
typedef unsigned int UHALF_PTR;
typedef const WCHAR *PCWCHAR, *PCNZWCH, *PCZZWSTR, *PCUWSTR;
typedef const CHAR *PCNZCH, *PCZZSTR;
typedef WCHAR *PZZWSTR, *PNZWCH;
typedef STRING OEM_STRING, *POEM_STRING, UTF8_STRING, *PUTF8_STRING;
typedef const STRING *PCANSI_STRING, *PCSTRING;

typedef struct _LUID {
	ULONG LowPart;
	LONG HighPart;
} LUID, *PLUID;

#define MINCHAR				0x80
#define MINSHORT			0x8000
#define MAXUINT				(~0U)
#define MAXINT				0x7fffffff
#define MININT				(~MAXINT)
#define MAXINT8				((INT8)0x7f)
#define MININT8				((INT8)0x80)
#define MAXINT16			((INT16)0x7fff)
#define MININT16			((INT16)0x8000)
#define MININT_PTR			MINLONG_PTR
#define MINSSIZE_T			MINLONG_PTR
#define UNICODE_STRING_MAX_BYTES	((USHORT)65534)
#define UNICODE_STRING_MAX_CHARS	32767
#define DELETE				0x00010000
#define PtrToUshort(Pointer)		((USHORT)(ULONG_PTR)(Pointer))
#define PtrToShort(Pointer)		((SHORT)(LONG_PTR)(Pointer))
#define UintToPtr			UIntToPtr
#define Int64ShllMod32(Value, Shift)	((ULONGLONG)(Value) << (Shift))
#define Int64ShraMod32(Value, Shift)	((LONGLONG)(Value) >> (Shift))
#define Int64ShrlMod32(Value, Shift)	((ULONGLONG)(Value) >> (Shift))
#define RtlPointerToOffset(Base, At)	((ULONG)((PCHAR)(At) - (PCHAR)(Base)))
#define RtlOffsetToPointer(Base, By)	((PCHAR)(Base) + (ULONG_PTR)(By))
#define IO_METHOD_FROM_CTL_CODE(Code)	((Code) & 3)
#define IoGetFunctionCodeFromCtlCode(Code) ((Code) >> 2 & 0xfff)
#define PopulationCount64		__popcnt64
#define MultiplyHigh			__mulh
#define UnsignedMultiplyHigh		__umulh
#define Multiply128			_mul128
#define UnsignedMultiply128		_umul128
#define ShiftLeft128			__shiftleft128
#define ShiftRight128			__shiftright128
#define HalGetDmaAlignmentRequirement()	1L
#define KeFlushWriteBuffer		KeMemoryBarrier
#define RtlFailFast			__fastfail
#define RotateLeft8			_rotl8
#define RotateRight8			_rotr8
#define RotateLeft16			_rotl16
#define RotateRight16			_rotr16
#define RotateLeft32			_rotl
#define RotateRight32			_rotr
#define RotateLeft64			_rotl64
#define RotateRight64			_rotr64

#ifndef METHOD_FROM_CTL_CODE
#define METHOD_FROM_CTL_CODE(Code)	((ULONG)((Code) & 3))
#endif
#ifndef METHOD_DIRECT_TO_HARDWARE
#define METHOD_DIRECT_TO_HARDWARE	METHOD_IN_DIRECT
#define METHOD_DIRECT_FROM_HARDWARE	METHOD_OUT_DIRECT
#endif

#define DECLARE_UNICODE_STRING_SIZE(Name, Size) \
	WCHAR Name##_buffer[Size]; \
	UNICODE_STRING Name = { 0, (Size) * sizeof(WCHAR), Name##_buffer }

NTMM_ROUTINE SIZE_T RtlCompareMemory(const void *First, const void *Second, SIZE_T Length)
{
	SIZE_T Same = 0;

	while (Same < Length && ((PCUCHAR)First)[Same] == ((PCUCHAR)Second)[Same])
		Same++;
	return Same;
}

#endif
