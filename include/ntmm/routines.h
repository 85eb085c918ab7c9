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

/* ntmm.mk shows a driver of ntmm-windows-y no more than was released with that. */
#ifndef NTMM_AS_RELEASED
#include "files.h"
#include "io.h"
#include "locks.h"
#include "registry.h"
#include "section.h"
#include "services.h"
#include "system.h"
#include "tables.h"
#include "text.h"
#include "values.h"
#include "wait.h"
#include "wrappers.h"
#endif

#endif
