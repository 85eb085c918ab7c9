/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <ntddk.h> for ntmm-msvc-y. */
#ifndef NTMM_MSVC_NTDDK_H
#define NTMM_MSVC_NTDDK_H

#define _NTDDK_
#ifndef _NTIFS_
#define _NTDDK_INCLUDED_
#define _DDK_DRIVER_
#endif

#include <wdm.h>

NTMM_BEGIN_C
#include <wdk/ntddk.h>
#include <chosen/ntddk.h>
NTMM_END_C

#endif
