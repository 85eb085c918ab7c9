/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What Windows source includes.  No Linux header is reached from here. */
#ifndef NTMM_WDM_H
#define NTMM_WDM_H

#ifdef NTMM_MSVC
#include "msvc/ntmm/kernel.h"
/* Linux glue may get here through a header of the driver's, and needs no dialect. */
#elif defined(NTMM_DIALECT_H) || !defined(__KERNEL__)
#include "legacy/ntmm/dialect.h"
#include "ntmm/sal.h"
#include "ntmm/macros.h"
#include "ntmm/memory.h"
#include "legacy/ntmm/interlocked.h"
#include "ntmm/registers.h"
#include "legacy/ntmm/seh.h"
#endif

#include "ntmm/routines.h"

#endif
