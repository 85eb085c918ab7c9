/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The library that gave old versions of Windows these routines.  Its names mean the routines. */
#ifndef NTMM_MSVC_IOINTEX_H
#define NTMM_MSVC_IOINTEX_H

#include <wdm.h>

#define WdmlibIoConnectInterruptEx	IoConnectInterruptEx
#define WdmlibIoDisconnectInterruptEx	IoDisconnectInterruptEx
#define WdmlibIoGetAffinityInterrupt	IoGetAffinityInterrupt

#endif
