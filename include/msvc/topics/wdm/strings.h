/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Counted strings in UTF-8, and comparison in constant time. */

NTSTATUS RtlInitStringEx(PSTRING DestinationString, PCSZ SourceString);
void RtlInitUTF8String(PUTF8_STRING DestinationString, PCSZ SourceString);
NTSTATUS RtlInitUTF8StringEx(PUTF8_STRING DestinationString, PCSZ SourceString);
void RtlFreeUTF8String(PUTF8_STRING String);
NTSTATUS RtlUnicodeStringToUTF8String(PUTF8_STRING DestinationString, PCUNICODE_STRING SourceString,
				      BOOLEAN AllocateDestinationString);
NTSTATUS RtlUTF8StringToUnicodeString(PUNICODE_STRING DestinationString, PUTF8_STRING SourceString,
				      BOOLEAN AllocateDestinationString);
void RtlSanitizeUnicodeStringPadding(PUNICODE_STRING String);
int RtlConstantTimeEqualMemory(const void *First, const void *Second, ULONG Length);
