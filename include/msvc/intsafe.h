/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* ULongAdd(), SizeTToULong() and all their kin. */
#ifndef NTMM_MSVC_INTSAFE_H
#define NTMM_MSVC_INTSAFE_H

#include "ntmm/integers.h"

#define INTSAFE_E_ARITHMETIC_OVERFLOW	((HRESULT)0x80070216L)
#define S_OK				((HRESULT)0L)
#define SUCCEEDED(Result)		((HRESULT)(Result) >= 0)
#define FAILED(Result)			((HRESULT)(Result) < 0)

NTMM_SAFE_INTEGERS(, INTSAFE_E_ARITHMETIC_OVERFLOW)

#endif
