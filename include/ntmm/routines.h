/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* All routines and types that both Windows source and Linux code see. */
#ifndef NTMM_ROUTINES_H
#define NTMM_ROUTINES_H

#include "dma.h"
#include "ke.h"
#include "mdl.h"
#include "pool.h"
#include "rtl.h"
#include "status.h"

/* The headers above are all that the first release had, so new names go in those below. */
#ifdef NTMM_AS_RELEASED
#include "include/legacy/first_release.h"
#else
#include "dma_channel.h"
#include "files.h"
#include "io.h"
#include "later_status.h"
#include "locks.h"
#include "registry.h"
#include "section.h"
#include "services.h"
#include "slist.h"
#include "stack.h"
#include "system.h"
#include "tables.h"
#include "text.h"
#include "values.h"
#include "wait.h"
#include "wrappers.h"
/*
 * A driver with a Linux front, or one built by ntmm-windows-y, has no Plug and Play, and may have
 * defined these names itself.
 */
#if defined(NTMM_MSVC) || defined(NTMM_ITSELF)
#include "bug_check.h"
#include "bus.h"
#include "interrupt.h"
#include "plug_play.h"
#include "power.h"
#include "resources.h"
#endif
#ifdef NTMM_ITSELF
#include "framework.h"
#endif
#endif

#endif
