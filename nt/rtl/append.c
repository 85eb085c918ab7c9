// SPDX-License-Identifier: GPL-2.0
/* Copying and joining counted strings.  A wide result ends in a null if there is room for one. */
#include <linux/minmax.h>
#include <linux/string.h>

#include "ntmm_compat.h"

/*
 * Append all of @text or none of it.  @string is a STRING or a UNICODE_STRING: their layouts agree.
 */
static NTSTATUS append(void *string, const void *text, size_t bytes)
{
	PSTRING to = string;

	if (to->Length + bytes > to->MaximumLength)
		return bytes ? STATUS_BUFFER_TOO_SMALL : STATUS_SUCCESS;
	if (bytes)
		memmove(to->Buffer + to->Length, text, bytes);
	to->Length += bytes;
	return STATUS_SUCCESS;
}

static void terminate(PUNICODE_STRING string)
{
	if (string->Length + sizeof(WCHAR) <= string->MaximumLength)
		string->Buffer[string->Length / sizeof(WCHAR)] = 0;
}

NTSTATUS RtlAppendUnicodeStringToString(PUNICODE_STRING Destination, PCUNICODE_STRING Source)
{
	NTSTATUS status = append(Destination, Source->Buffer, Source->Length);

	if (!status && Source->Length)
		terminate(Destination);
	return status;
}

NTSTATUS RtlAppendUnicodeToString(PUNICODE_STRING Destination, PCWSTR Source)
{
	UNICODE_STRING source;

	RtlInitUnicodeString(&source, Source);
	/* RtlInitUnicodeString() has cut a text that is too long for a counted string. */
	if (Source && Source[source.Length / sizeof(WCHAR)])
		return STATUS_BUFFER_TOO_SMALL;
	return RtlAppendUnicodeStringToString(Destination, &source);
}

NTSTATUS RtlAppendStringToString(PSTRING Destination, const STRING *Source)
{
	return append(Destination, Source->Buffer, Source->Length);
}

void RtlCopyString(PSTRING Destination, const STRING *Source)
{
	STRING source = Source ? *Source : (STRING){};

	Destination->Length = 0;
	append(Destination, source.Buffer, min(source.Length, Destination->MaximumLength));
}

void RtlCopyUnicodeString(PUNICODE_STRING Destination, PCUNICODE_STRING Source)
{
	RtlCopyString((PSTRING)Destination, (const STRING *)Source);
	if (Source)
		terminate(Destination);
}
