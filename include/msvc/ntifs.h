/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <ntifs.h> for ntmm-msvc-y. */
#ifndef NTMM_MSVC_NTIFS_H
#define NTMM_MSVC_NTIFS_H

#define _NTIFS_
#define _NTIFS_INCLUDED_

#include <ntddk.h>

NTMM_BEGIN_C
#include <wdk/ntifs.h>
#include <chosen/ntifs.h>
NTMM_END_C

#endif
