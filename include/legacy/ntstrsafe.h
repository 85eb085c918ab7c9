/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Bounded formatting into narrow strings. */
#ifndef NTMM_NTSTRSAFE_H
#define NTMM_NTSTRSAFE_H

#include <wdm.h>

#define NTSTRSAFE_MAX_CCH 2147483647

static inline NTSTATUS RtlStringCbVPrintfA(PSTR Buffer, SIZE_T Size, PCSTR Format,
					   va_list Arguments)
{
	if (!Size || Size > NTSTRSAFE_MAX_CCH)
		return STATUS_INVALID_PARAMETER;
	if ((SIZE_T)ntmm_vsnprintf(Buffer, Size, Format, Arguments) >= Size)
		return STATUS_BUFFER_OVERFLOW;
	return STATUS_SUCCESS;
}

static inline NTSTATUS RtlStringCbPrintfA(PSTR Buffer, SIZE_T Size, PCSTR Format, ...)
{
	va_list Arguments;
	NTSTATUS Status;

	va_start(Arguments, Format);
	Status = RtlStringCbVPrintfA(Buffer, Size, Format, Arguments);
	va_end(Arguments);
	return Status;
}

#define RtlStringCchVPrintfA	RtlStringCbVPrintfA
#define RtlStringCchPrintfA	RtlStringCbPrintfA

#endif
