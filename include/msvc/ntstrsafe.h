/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Bounded copying, joining, formatting and measuring of strings. */
#ifndef NTMM_MSVC_NTSTRSAFE_H
#define NTMM_MSVC_NTSTRSAFE_H

#include <stdio.h>
#include <wdm.h>

#define NTSTRSAFE_MAX_CCH			2147483647
#define NTSTRSAFE_MAX_LENGTH			(NTSTRSAFE_MAX_CCH - 1)
#define NTSTRSAFE_UNICODE_STRING_MAX_CCH	0x7fff

#define STRSAFE_IGNORE_NULLS			0x0100
#define STRSAFE_FILL_BEHIND_NULL		0x0200
#define STRSAFE_FILL_BEHIND			0x0200
#define STRSAFE_FILL_ON_FAILURE			0x0400
#define STRSAFE_NULL_ON_FAILURE			0x0800
#define STRSAFE_ZERO_LENGTH_ON_FAILURE		0x0800
#define STRSAFE_NO_TRUNCATION			0x1000
#define STRSAFE_VALID_FLAGS			0x1fff
#define STRSAFE_UNICODE_STRING_VALID_FLAGS	0x1fff
#define STRSAFE_FILL_BYTE(Byte)		((ULONG)((Byte) & 0xff) | STRSAFE_FILL_BEHIND_NULL)
#define STRSAFE_FAILURE_BYTE(Byte)	((ULONG)((Byte) & 0xff) | STRSAFE_FILL_ON_FAILURE)
#define STRSAFE_GET_FILL_PATTERN(Flags)	((int)((Flags) & 0xff))

NTMM_BEGIN_C
typedef unsigned long DWORD;
typedef char *NTSTRSAFE_PSTR;
typedef const char *NTSTRSAFE_PCSTR, *STRSAFE_PCNZCH;
typedef wchar_t *NTSTRSAFE_PWSTR;
typedef const wchar_t *NTSTRSAFE_PCWSTR, *NTSTRSAFE_PCUWSTR, *STRSAFE_PCNZWCH;

#include "ntmm/strings.h"

/* Each routine comes plain and as Ex.  The last arguments are its source's parameters. */
#define NTMM_TERMINATED(Name, AW, Type, Scale, Append, Source, ...)			\
	NTMM_ROUTINE NTSTATUS Name##Ex##AW(Type *To, size_t Size, __VA_ARGS__, Type **End, \
					   size_t *Remaining, ULONG Flags)		\
	{										\
		return ntmm_put_terminated(To, Size, Scale, sizeof(Type), Append, Source, End, \
					   Remaining, Flags);				\
	}										\
	NTMM_ROUTINE NTSTATUS Name##AW(Type *To, size_t Size, __VA_ARGS__)		\
	{										\
		const ULONG Flags = 0;							\
											\
		return ntmm_put_terminated(To, Size, Scale, sizeof(Type), Append, Source, NULL, \
					   NULL, Flags);				\
	}

#define NTMM_COPY_OR_CAT(Name, AW, Type, Scale, Append)					\
	NTMM_TERMINATED(Name, AW, Type, Scale, Append, ntmm_text(From, ~0ULL, ~0ULL),	\
			const Type *From)						\
	NTMM_TERMINATED(Name##N, AW, Type, Scale, Append,				\
			ntmm_text(From, Count / (sizeof(Type) / Scale), NTSTRSAFE_MAX_LENGTH), \
			const Type *From, size_t Count)

#define NTMM_STRINGS(Name, AW, Type, Scale)						\
	NTMM_COPY_OR_CAT(Name##Copy, AW, Type, Scale, FALSE)				\
	NTMM_COPY_OR_CAT(Name##Cat, AW, Type, Scale, TRUE)				\
	NTMM_ROUTINE NTSTATUS Name##Length##AW(const Type *Text, size_t Size, size_t *Length) \
	{										\
		return ntmm_measure(Text, Size, Scale, sizeof(Type), Length);		\
	}										\
	NTMM_ROUTINE NTSTATUS Name##VPrintfEx##AW(Type *To, size_t Size, Type **End,	\
						  size_t *Remaining, ULONG Flags,	\
						  const Type *Format, va_list List)	\
	{										\
		return ntmm_put_terminated(To, Size, Scale, sizeof(Type), FALSE,	\
					   ntmm_formatted(Format, List), End, Remaining, Flags); \
	}										\
	NTMM_ROUTINE NTSTATUS Name##VPrintf##AW(Type *To, size_t Size, const Type *Format, \
						va_list List)				\
	{										\
		return Name##VPrintfEx##AW(To, Size, NULL, NULL, 0, Format, List);	\
	}										\
	NTMM_ROUTINE NTSTATUS Name##PrintfEx##AW(Type *To, size_t Size, Type **End,	\
						 size_t *Remaining, ULONG Flags,	\
						 const Type *Format, ...)		\
	NTMM_WITH_ARGUMENTS(NTSTATUS, Name##VPrintfEx##AW(To, Size, End, Remaining, Flags, \
							  Format, Arguments))		\
	NTMM_ROUTINE NTSTATUS Name##Printf##AW(Type *To, size_t Size, const Type *Format, ...) \
	NTMM_WITH_ARGUMENTS(NTSTATUS, Name##VPrintf##AW(To, Size, Format, Arguments))

NTMM_STRINGS(RtlStringCb, A, char, 1)
NTMM_STRINGS(RtlStringCch, A, char, 1)
NTMM_STRINGS(RtlStringCb, W, wchar_t, 1)
NTMM_STRINGS(RtlStringCch, W, wchar_t, 2)
NTMM_TERMINATED(RtlStringCbCopyUnicodeString, , wchar_t, 1, FALSE,
		ntmm_counted(From, NTSTRSAFE_UNICODE_STRING_MAX_CCH, Flags), PCUNICODE_STRING From)
NTMM_TERMINATED(RtlStringCchCopyUnicodeString, , wchar_t, 2, FALSE,
		ntmm_counted(From, NTSTRSAFE_UNICODE_STRING_MAX_CCH, Flags), PCUNICODE_STRING From)
#define RtlUnalignedStringCbLengthW	RtlStringCbLengthW
#define RtlUnalignedStringCchLengthW	RtlStringCchLengthW

#define NTMM_COUNTED(Name, Append, Source, ...)						\
	NTMM_ROUTINE NTSTATUS RtlUnicodeString##Name##Ex(PUNICODE_STRING To, __VA_ARGS__, \
							 PUNICODE_STRING Remaining, ULONG Flags) \
	{										\
		return ntmm_put_counted(To, Append, Source, Remaining, Flags);		\
	}										\
	NTMM_ROUTINE NTSTATUS RtlUnicodeString##Name(PUNICODE_STRING To, __VA_ARGS__)	\
	{										\
		const ULONG Flags = 0;							\
											\
		return ntmm_put_counted(To, Append, Source, NULL, Flags);		\
	}

#define NTMM_COUNTED_N(Name, Append, Per)						\
	NTMM_COUNTED(Name##N, Append, ntmm_counted(From, Count / Per, Flags),		\
		     PCUNICODE_STRING From, size_t Count)				\
	NTMM_COUNTED(Name##StringN, Append,						\
		     ntmm_text(From, Count / Per, NTSTRSAFE_UNICODE_STRING_MAX_CCH),	\
		     const wchar_t *From, size_t Count)

#define NTMM_COUNTED_STRINGS(Verb, Append)						\
	NTMM_COUNTED(Verb, Append, ntmm_counted(From, NTSTRSAFE_UNICODE_STRING_MAX_CCH, Flags), \
		     PCUNICODE_STRING From)						\
	NTMM_COUNTED(Verb##String, Append, ntmm_text(From, ~0ULL, ~0ULL), const wchar_t *From) \
	NTMM_COUNTED_N(Cb##Verb, Append, 2)						\
	NTMM_COUNTED_N(Cch##Verb, Append, 1)

NTMM_COUNTED_STRINGS(Copy, FALSE)
NTMM_COUNTED_STRINGS(Cat, TRUE)

NTMM_ROUTINE NTSTATUS RtlUnicodeStringVPrintfEx(PUNICODE_STRING To, PUNICODE_STRING Remaining,
						ULONG Flags, const wchar_t *Format, va_list List)
{
	return ntmm_put_counted(To, FALSE, ntmm_formatted(Format, List), Remaining, Flags);
}

NTMM_ROUTINE NTSTATUS RtlUnicodeStringVPrintf(PUNICODE_STRING To, const wchar_t *Format,
					      va_list List)
{
	return RtlUnicodeStringVPrintfEx(To, NULL, 0, Format, List);
}

NTMM_ROUTINE NTSTATUS RtlUnicodeStringPrintfEx(PUNICODE_STRING To, PUNICODE_STRING Remaining,
					       ULONG Flags, const wchar_t *Format, ...)
NTMM_WITH_ARGUMENTS(NTSTATUS, RtlUnicodeStringVPrintfEx(To, Remaining, Flags, Format, Arguments))

NTMM_ROUTINE NTSTATUS RtlUnicodeStringPrintf(PUNICODE_STRING To, const wchar_t *Format, ...)
NTMM_WITH_ARGUMENTS(NTSTATUS, RtlUnicodeStringVPrintf(To, Format, Arguments))

NTMM_ROUTINE NTSTATUS RtlUnicodeStringValidate(PCUNICODE_STRING String)
{
	return RtlUnicodeStringValidateEx(String, 0);
}

NTMM_ROUTINE NTSTATUS RtlUnicodeStringInitEx(PUNICODE_STRING String, const wchar_t *Text,
					     ULONG Flags)
{
	size_t Bytes;

	if (Flags & ~STRSAFE_UNICODE_STRING_VALID_FLAGS)
		return STATUS_INVALID_PARAMETER;
	if (!String)
		return Text ? STATUS_INVALID_PARAMETER : RtlUnicodeStringValidateEx(String, Flags);
	*String = (UNICODE_STRING){ 0 };
	if (!Text)
		return STATUS_SUCCESS;
	if (RtlStringCbLengthW(Text, 2 * NTSTRSAFE_UNICODE_STRING_MAX_CCH, &Bytes))
		return STATUS_INVALID_PARAMETER;
	*String = (UNICODE_STRING){ (USHORT)Bytes, (USHORT)(Bytes + 2), (PWCH)Text };
	return STATUS_SUCCESS;
}

NTMM_ROUTINE NTSTATUS RtlUnicodeStringInit(PUNICODE_STRING String, const wchar_t *Text)
{
	return RtlUnicodeStringInitEx(String, Text, 0);
}
NTMM_END_C

#endif
