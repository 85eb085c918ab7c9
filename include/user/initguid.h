/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* After this, DEFINE_GUID() defines a GUID.  Here it always does. */
#ifndef NTMM_USER_INITGUID_H
#define NTMM_USER_INITGUID_H

#include "windows.h"

#endif
