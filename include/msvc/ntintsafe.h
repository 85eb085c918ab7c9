/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* RtlULongAdd(), RtlSizeTToULong() and all their kin. */
#ifndef NTMM_MSVC_NTINTSAFE_H
#define NTMM_MSVC_NTINTSAFE_H

#include "ntmm/integers.h"

NTMM_SAFE_INTEGERS(Rtl, STATUS_INTEGER_OVERFLOW)

#endif
