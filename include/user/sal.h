/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Source annotations, which mean nothing to the compiler. */
#ifndef NTMM_USER_SAL_H
#define NTMM_USER_SAL_H

#include "../ntmm/sal.h"

/* ntmm-program-cc adds those that this file's sources use. */
#ifdef NTMM_PROGRAM_CC
#include <annotations.h>
#endif

#ifndef _Analysis_mode_
#define _Analysis_mode_(Mode)
#endif

#endif
