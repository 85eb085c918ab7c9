// SPDX-License-Identifier: GPL-2.0
/* Converting counted strings: to the other width, to one case, and to and from numbers. */
#include "core/alloc/alloc.h"
#include "nt/base/base.h"
#include "nt/pool/pool.h"

/*
 * Make sure that @string, a STRING or a UNICODE_STRING, has room for @bytes.  With @allocate it
 * gets a new buffer, which the driver has to free; otherwise its own buffer has to be large enough.
 */
static NTSTATUS make_room(const struct ntmm_call *call, void *string, size_t bytes, bool allocate)
{
	PSTRING to = string;

	if (bytes > U16_MAX)
		return STATUS_INVALID_PARAMETER_2;
	if (!allocate)
		return bytes > to->MaximumLength ? STATUS_BUFFER_OVERFLOW : STATUS_SUCCESS;
	to->Buffer = ntmm_own_pool(call, bytes, NTMM_STRING_TAG);
	to->MaximumLength = to->Buffer ? bytes : 0;
	return to->Buffer ? STATUS_SUCCESS : STATUS_NO_MEMORY;
}

/* The sizes include a final null.  In code page 1252 every character is one byte. */
ULONG RtlAnsiStringToUnicodeSize(const STRING *String)
{
	return (String->Length + 1) * sizeof(WCHAR);
}

ULONG RtlUnicodeStringToAnsiSize(PCUNICODE_STRING String)
{
	return String->Length / sizeof(WCHAR) + 1;
}

NTSTATUS RtlAnsiStringToUnicodeString(PUNICODE_STRING Destination, const STRING *Source,
				      BOOLEAN Allocate)
{
	struct ntmm_call call = NTMM_CALL();
	NTSTATUS status =
		make_room(&call, Destination, RtlAnsiStringToUnicodeSize(Source), Allocate);

	if (status)
		return status;
	Destination->Length = Source->Length * sizeof(WCHAR);
	Destination->Buffer[Source->Length] = 0;
	return RtlMultiByteToUnicodeN(Destination->Buffer, Destination->Length, NULL,
				      Source->Buffer, Source->Length);
}

/* A text that does not fit is cut short, and the status is the warning STATUS_BUFFER_OVERFLOW. */
NTSTATUS RtlUnicodeStringToAnsiString(PANSI_STRING Destination, PCUNICODE_STRING Source,
				      BOOLEAN Allocate)
{
	struct ntmm_call call = NTMM_CALL();
	NTSTATUS status =
		make_room(&call, Destination, RtlUnicodeStringToAnsiSize(Source), Allocate);
	ULONG length;

	if (NT_ERROR(status) || !Destination->MaximumLength)
		return status;
	RtlUnicodeToMultiByteN(Destination->Buffer, Destination->MaximumLength - 1, &length,
			       Source->Buffer, Source->Length);
	Destination->Buffer[length] = '\0';
	Destination->Length = length;
	return status;
}

/* @from is passed by value because a driver may convert a string onto itself. */
static NTSTATUS map_characters(const struct ntmm_call *call, PUNICODE_STRING to,
			       UNICODE_STRING from, bool allocate, WCHAR (*change)(WCHAR c))
{
	NTSTATUS status = make_room(call, to, from.Length, allocate);

	if (status)
		return status;
	for (size_t i = 0; i < from.Length / sizeof(WCHAR); i++)
		to->Buffer[i] = change(from.Buffer[i]);
	to->Length = from.Length;
	return STATUS_SUCCESS;
}

NTSTATUS RtlUpcaseUnicodeString(PUNICODE_STRING Destination, PCUNICODE_STRING Source,
				BOOLEAN Allocate)
{
	struct ntmm_call call = NTMM_CALL();

	return map_characters(&call, Destination, *Source, Allocate, RtlUpcaseUnicodeChar);
}

NTSTATUS RtlDowncaseUnicodeString(PUNICODE_STRING Destination, PCUNICODE_STRING Source,
				  BOOLEAN Allocate)
{
	struct ntmm_call call = NTMM_CALL();

	return map_characters(&call, Destination, *Source, Allocate, RtlDowncaseUnicodeChar);
}

BOOLEAN RtlCreateUnicodeString(PUNICODE_STRING Destination, PCWSTR Source)
{
	struct ntmm_call call = NTMM_CALL();
	UNICODE_STRING source;

	RtlInitUnicodeString(&source, Source);
	if (!Source || Source[source.Length / sizeof(WCHAR)] ||
	    make_room(&call, Destination, source.MaximumLength, true))
		return FALSE;
	RtlCopyUnicodeString(Destination, &source);
	return TRUE;
}

static void free_string(const struct ntmm_call *call, PSTRING string)
{
	struct ntmm_buffer buffer;

	if (string->Buffer && ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL_FREE_POOL) &&
	    ntmm_find_to_free(call, string->Buffer, NTMM_POOL, &buffer)) {
		ntmm_free_found(call, &buffer);
		*string = (STRING){};
	}
}

void RtlFreeUnicodeString(PUNICODE_STRING String)
{
	struct ntmm_call call = NTMM_CALL();

	free_string(&call, (PSTRING)String);
}

void RtlFreeAnsiString(PANSI_STRING String)
{
	struct ntmm_call call = NTMM_CALL();

	free_string(&call, String);
}

static bool base_ok(ULONG base)
{
	return !base || base == 2 || base == 8 || base == 10 || base == 16;
}

NTSTATUS RtlInt64ToUnicodeString(ULONGLONG Value, ULONG Base, PUNICODE_STRING String)
{
	char digits[64], *first = digits + sizeof(digits);
	STRING text;

	if (!base_ok(Base))
		return STATUS_INVALID_PARAMETER;
	Base = Base ?: 10;
	do {
		*--first = hex_asc_upper[Value % Base];
		Value /= Base;
	} while (Value);
	text = (STRING){ .Length = digits + sizeof(digits) - first, .Buffer = first };
	return RtlAnsiStringToUnicodeString(String, &text, FALSE);
}

NTSTATUS RtlIntegerToUnicodeString(ULONG Value, ULONG Base, PUNICODE_STRING String)
{
	return RtlInt64ToUnicodeString(Value, Base, String);
}

/*
 * Parsing stops at the first character that is no digit.  A number that is too large wraps round.
 */
NTSTATUS RtlUnicodeStringToInteger(PCUNICODE_STRING String, ULONG Base, PULONG Value)
{
	const WCHAR *c = String->Buffer, *end = c + String->Length / sizeof(WCHAR);
	bool negative;
	ULONG sum = 0;

	if (c == end || !base_ok(Base))
		return STATUS_INVALID_PARAMETER;
	while (c < end && *c <= ' ')
		c++;
	negative = c < end && *c == '-';
	c += negative || (c < end && *c == '+');
	if (!Base && end - c >= 2 && *c == '0') {
		Base = c[1] == 'x' ? 16 : c[1] == 'o' ? 8 : c[1] == 'b' ? 2 : 0;
		c += Base ? 2 : 0;
	}
	Base = Base ?: 10;
	for (; c < end && *c < 0x80 && (ULONG)hex_to_bin(*c) < Base; c++)
		sum = sum * Base + hex_to_bin(*c);
	*Value = negative ? -sum : sum;
	return STATUS_SUCCESS;
}
