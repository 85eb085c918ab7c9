/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The library that brings the routines for processor groups to a Windows without them. */
#ifndef NTMM_MSVC_PROCGRP_H
#define NTMM_MSVC_PROCGRP_H

#include <wdm.h>

/* The module has those routines itself. */
#define WdmlibProcgrpInitialize() ((void)0)

#endif
