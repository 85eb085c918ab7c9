/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The usual descriptors for IoCreateDeviceSecure(). */
#ifndef NTMM_MSVC_WDMSEC_H
#define NTMM_MSVC_WDMSEC_H

#include <wdm.h>

#define NTMM_SDDL(Name, Text) \
	static const UNICODE_STRING SDDL_DEVOBJ_##Name = \
		{ sizeof(Text) - 2, sizeof(Text), (PWCH)(Text) }

NTMM_SDDL(KERNEL_ONLY, L"D:P");
NTMM_SDDL(SYS_ALL, L"D:P(A;;GA;;;SY)");
NTMM_SDDL(SYS_ALL_ADM_ALL, L"D:P(A;;GA;;;SY)(A;;GA;;;BA)");
NTMM_SDDL(SYS_ALL_ADM_RX, L"D:P(A;;GA;;;SY)(A;;GRGX;;;BA)");
NTMM_SDDL(SYS_ALL_ADM_RWX_WORLD_R, L"D:P(A;;GA;;;SY)(A;;GRGWGX;;;BA)(A;;GR;;;WD)");
NTMM_SDDL(SYS_ALL_ADM_RWX_WORLD_R_RES_R,
	  L"D:P(A;;GA;;;SY)(A;;GRGWGX;;;BA)(A;;GR;;;WD)(A;;GR;;;RC)");
NTMM_SDDL(SYS_ALL_ADM_RWX_WORLD_RW_RES_R,
	  L"D:P(A;;GA;;;SY)(A;;GRGWGX;;;BA)(A;;GRGW;;;WD)(A;;GR;;;RC)");
NTMM_SDDL(SYS_ALL_ADM_RWX_WORLD_RWX_RES_RWX,
	  L"D:P(A;;GA;;;SY)(A;;GRGWGX;;;BA)(A;;GRGWGX;;;WD)(A;;GRGWGX;;;RC)");

#define SDDL_DEVOBJ_INF_SUPPLIED	SDDL_DEVOBJ_KERNEL_ONLY
#define WdmlibIoCreateDeviceSecure	IoCreateDeviceSecure

#endif
