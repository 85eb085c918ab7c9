/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Times, offsets and alignment. */
#ifndef NTMM_WDFCORE_H
#define NTMM_WDFCORE_H

#include "wdftypes.h"

NTMM_WDF_BEGIN

/* Windows counts time in units of 100 ns. */
#define WDF_TIMEOUT_TO_US	10LL
#define WDF_TIMEOUT_TO_MS	(1000 * WDF_TIMEOUT_TO_US)
#define WDF_TIMEOUT_TO_SEC	(1000 * WDF_TIMEOUT_TO_MS)

static inline LONGLONG WDF_ABS_TIMEOUT_IN_SEC(ULONGLONG Time)
{
	return Time * WDF_TIMEOUT_TO_SEC;
}

static inline LONGLONG WDF_ABS_TIMEOUT_IN_MS(ULONGLONG Time)
{
	return Time * WDF_TIMEOUT_TO_MS;
}

static inline LONGLONG WDF_ABS_TIMEOUT_IN_US(ULONGLONG Time)
{
	return Time * WDF_TIMEOUT_TO_US;
}

static inline LONGLONG WDF_REL_TIMEOUT_IN_SEC(ULONGLONG Time)
{
	return 0 - Time * WDF_TIMEOUT_TO_SEC;
}

static inline LONGLONG WDF_REL_TIMEOUT_IN_MS(ULONGLONG Time)
{
	return 0 - Time * WDF_TIMEOUT_TO_MS;
}

static inline LONGLONG WDF_REL_TIMEOUT_IN_US(ULONGLONG Time)
{
	return 0 - Time * WDF_TIMEOUT_TO_US;
}

static inline size_t WDF_ALIGN_SIZE_DOWN(size_t Length, size_t AlignTo)
{
	return Length & ~(AlignTo - 1);
}

static inline size_t WDF_ALIGN_SIZE_UP(size_t Length, size_t AlignTo)
{
	return WDF_ALIGN_SIZE_DOWN(Length + AlignTo - 1, AlignTo);
}

#define WDF_PTR_ADD_OFFSET_TYPE(Pointer, Offset, Type) ((Type)((PUCHAR)(Pointer) + (Offset)))
#define WDF_PTR_ADD_OFFSET(Pointer, Offset) WDF_PTR_ADD_OFFSET_TYPE(Pointer, Offset, PVOID)
#define WDF_PTR_GET_OFFSET(Base, Pointer) ((size_t)((PUCHAR)(Pointer) - (PUCHAR)(Base)))

NTMM_WDF_END

#endif
