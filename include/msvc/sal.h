/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Source annotations: the common ones, and the others that this file's sources use. */
#ifndef NTMM_MSVC_SAL_H
#define NTMM_MSVC_SAL_H

#include <ntmm/sal.h>
#include <annotations.h>

#endif
