/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Everything that Windows source and Linux glue both see. */
#ifndef NTMM_ROUTINES_H
#define NTMM_ROUTINES_H

#include "dma.h"
#include "ke.h"
#include "mdl.h"
#include "pool.h"
#include "rtl.h"
#include "status.h"

#endif
