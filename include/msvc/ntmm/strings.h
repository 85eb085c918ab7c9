/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The work behind <ntstrsafe.h>, for characters of either size. */
#ifndef NTMM_MSVC_STRINGS_H
#define NTMM_MSVC_STRINGS_H

enum ntmm_source_kind { NtmmTerminated, NtmmCounted, NtmmFormat, NtmmInvalid };

/* What to put into a string. */
struct ntmm_source {
	enum ntmm_source_kind Kind;
	const void *Text;
	size_t Most;			/* characters */
	va_list Arguments;
};

NTMM_ROUTINE struct ntmm_source ntmm_text(const void *Text, size_t Most, size_t Limit)
{
	return (struct ntmm_source){ Most > Limit ? NtmmInvalid : NtmmTerminated, Text, Most };
}

NTMM_ROUTINE struct ntmm_source ntmm_formatted(const void *Format, va_list Arguments)
{
	return (struct ntmm_source){ NtmmFormat, Format, 0, Arguments };
}

NTMM_ROUTINE NTSTATUS RtlUnicodeStringValidateEx(PCUNICODE_STRING String, ULONG Flags)
{
	if (Flags & ~STRSAFE_UNICODE_STRING_VALID_FLAGS)
		return STATUS_INVALID_PARAMETER;
	if (!String)
		return Flags & STRSAFE_IGNORE_NULLS ? STATUS_SUCCESS : STATUS_INVALID_PARAMETER;
	if ((String->Length | String->MaximumLength) & 1 ||
	    String->Length > String->MaximumLength ||
	    (!String->Buffer && String->MaximumLength))
		return STATUS_INVALID_PARAMETER;
	return STATUS_SUCCESS;
}

NTMM_ROUTINE struct ntmm_source ntmm_counted(PCUNICODE_STRING String, size_t Most, ULONG Flags)
{
	if (RtlUnicodeStringValidateEx(String, Flags) || Most > NTSTRSAFE_UNICODE_STRING_MAX_CCH)
		return (struct ntmm_source){ NtmmInvalid };
	if (!String || !String->Length)
		return (struct ntmm_source){ NtmmCounted, L"", 0 };
	return (struct ntmm_source){ NtmmCounted, String->Buffer,
				     Most < String->Length / 2 ? Most : String->Length / 2 };
}

NTMM_ROUTINE size_t ntmm_length(const void *Text, size_t Unit, size_t Most)
{
	return Unit == 1 ? strnlen((PCSTR)Text, Most) : wcsnlen((PCWSTR)Text, Most);
}

/* Writes up to @Room characters, and no null. */
NTMM_ROUTINE NTSTATUS ntmm_put(PCHAR To, size_t Room, size_t Unit, struct ntmm_source Source,
			       ULONG Flags, size_t *Written)
{
	size_t Length = Source.Most;

	*Written = 0;
	if (Source.Kind == NtmmInvalid || (!Source.Text && !(Flags & STRSAFE_IGNORE_NULLS)))
		return STATUS_INVALID_PARAMETER;
	if (!Source.Text)
		return STATUS_SUCCESS;
	if (Source.Kind == NtmmFormat)
		Length = ntmm_msvc_format(To, Room, Unit, Source.Text, Source.Arguments);
	else if (Source.Kind == NtmmTerminated)
		Length = ntmm_length(Source.Text, Unit, Length <= Room ? Length : Room + 1);
	*Written = Length < Room ? Length : Room;
	if (Source.Kind != NtmmFormat)
		memmove(To, Source.Text, *Written * Unit);
	if (Length <= Room)
		return STATUS_SUCCESS;
	return To ? STATUS_BUFFER_OVERFLOW : STATUS_INVALID_PARAMETER;
}

/* Apply the flags that say what a failure leaves behind, and return the length then. */
NTMM_ROUTINE size_t ntmm_after_failure(PCHAR To, size_t Bytes, size_t Before, size_t Length,
				       size_t Longest, ULONG Flags)
{
	if (Flags & STRSAFE_NO_TRUNCATION)
		Length = Before;
	if (Flags & STRSAFE_FILL_ON_FAILURE) {
		memset(To, STRSAFE_GET_FILL_PATTERN(Flags), Bytes);
		Length = STRSAFE_GET_FILL_PATTERN(Flags) ? Longest : 0;
	}
	return Flags & STRSAFE_NULL_ON_FAILURE ? 0 : Length;
}

/* @Size and *@Remaining count in @Scale bytes. */
NTMM_ROUTINE NTSTATUS ntmm_put_terminated(void *Buffer, size_t Size, size_t Scale, size_t Unit,
					  BOOLEAN Append, struct ntmm_source Source, void *End,
					  size_t *Remaining, ULONG Flags)
{
	size_t Room = Size / (Unit / Scale), Before = 0, Length;
	PCHAR To = (PCHAR)Buffer;
	NTSTATUS Status;

	if (Room > NTSTRSAFE_MAX_CCH || (Room ? !To : !(Flags & STRSAFE_IGNORE_NULLS)))
		return STATUS_INVALID_PARAMETER;
	if (Append && Room) {
		Before = ntmm_length(To, Unit, Room);
		if (Before == Room)
			return STATUS_INVALID_PARAMETER;
	}
	if (Flags & ~STRSAFE_VALID_FLAGS)
		Source.Kind = NtmmInvalid;
	Status = ntmm_put(To + Before * Unit, Room - Before - !!Room, Unit, Source, Flags, &Length);
	Length += Before;
	if (Room) {
		if (Status)
			Length = ntmm_after_failure(To, Size * Scale, Before, Length, Room - 1,
						    Flags);
		else if (Flags & STRSAFE_FILL_BEHIND_NULL)
			memset(To + Length * Unit, STRSAFE_GET_FILL_PATTERN(Flags),
			       Size * Scale - Length * Unit);
		memset(To + Length * Unit, 0, Unit);
	}
	if (End && Status != STATUS_INVALID_PARAMETER)
		*(PCHAR *)End = To + Length * Unit;
	if (Remaining && Status != STATUS_INVALID_PARAMETER)
		*Remaining = Size - Length * (Unit / Scale);
	return Status;
}

NTMM_ROUTINE NTSTATUS ntmm_put_counted(PUNICODE_STRING String, BOOLEAN Append,
				       struct ntmm_source Source, PUNICODE_STRING Remaining,
				       ULONG Flags)
{
	NTSTATUS Status = RtlUnicodeStringValidateEx(String, Flags);
	UNICODE_STRING None = { 0 };
	size_t Room, Before, Length;

	if (Status)
		return Status;
	String = String ? String : &None;
	Room = String->MaximumLength / 2;
	Before = Append ? String->Length / 2 : 0;
	Status = ntmm_put((PCHAR)(String->Buffer + Before), Room - Before, 2, Source, Flags,
			  &Length);
	Length += Before;
	if (Status)
		Length = ntmm_after_failure((PCHAR)String->Buffer, Room * 2, Before, Length, Room,
					    Flags);
	else if (Flags & STRSAFE_FILL_BEHIND)
		memset(String->Buffer + Length, STRSAFE_GET_FILL_PATTERN(Flags),
		       (Room - Length) * 2);
	/* Windows' C library ends the formatted text if it can.  Drivers rely on it. */
	else if (Source.Kind == NtmmFormat && Length < Room)
		String->Buffer[Length] = 0;
	String->Length = (USHORT)(Length * 2);
	if (Remaining && Status != STATUS_INVALID_PARAMETER)
		*Remaining = (UNICODE_STRING){ 0, (USHORT)((Room - Length) * 2),
					       String->Buffer + Length };
	return Status;
}

NTMM_ROUTINE NTSTATUS ntmm_measure(const void *Text, size_t Size, size_t Scale, size_t Unit,
				   size_t *Result)
{
	size_t Room = Size / (Unit / Scale);
	size_t Length = Text && Room <= NTSTRSAFE_MAX_CCH ? ntmm_length(Text, Unit, Room) : Room;

	if (Result)
		*Result = Length < Room ? Length * (Unit / Scale) : 0;
	return Length < Room ? STATUS_SUCCESS : STATUS_INVALID_PARAMETER;
}

#endif
