/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <wdm.h> for ntmm-msvc-y. */
#ifndef NTMM_MSVC_KERNEL_H
#define NTMM_MSVC_KERNEL_H

#include <ctype.h>
#include <guiddef.h>
#include <intrin.h>
#include <sal.h>
#include <string.h>

NTMM_BEGIN_C
#include <ntmm/types.h>
#include <_mingw.h>
#include <mingw/bugcodes.h>
#include <mingw/devioctl.h>
#include <mingw/ntiologc.h>
#include <mingw/ntstatus.h>

#include <ntmm/macros.h>
#include <ntmm/routines.h>
#include <ntmm/memory.h>
#include "atomics.h"
#include <ntmm/registers.h>
#include "additions.h"
#include "basics.h"
#include "corrections.h"
#include "exceptions.h"

/* The build derives this from mingw-w64: all that the headers above and below do not declare. */
#include <wdk/wdm.h>
/* These are the headers in include/msvc/topics/wdm whose names the driver mentions. */
#include <chosen/wdm.h>
NTMM_END_C

/* A driver's shared headers test these to tell kernel from user mode. */
#define _NTDEF_
#define _WDMDDK_
#ifndef _NTDDK_
#define _NTDDK_
#define _WDM_INCLUDED_
#define _DDK_DRIVER_
#endif

#endif
