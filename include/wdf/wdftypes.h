/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* KMDF's handles, and what all its headers need. */
#ifndef NTMM_WDFTYPES_H
#define NTMM_WDFTYPES_H

#if defined(NTMM_MSVC)
#include <wdm.h>
#elif defined(NTMM_DIALECT_H) || defined(NTMM_AS_RELEASED)
#error "a KMDF driver has to be built with ntmm-msvc-y"
#else
#include <linux/types.h>

#include "../ntmm/routines.h"
#include "../ntmm/bus.h"
#include "../ntmm/interrupt.h"
#include "../ntmm/plug_play.h"
#include "../ntmm/power.h"

/* Windows source has these from <wdm.h>. */
typedef GUID *LPGUID;
typedef const GUID *LPCGUID;
typedef ULONG LCID;
typedef ULONG64 TRACEHANDLE, *PTRACEHANDLE;

typedef struct _INTERFACE {
	USHORT Size, Version;
	PVOID Context;
	PINTERFACE_REFERENCE InterfaceReference;
	PINTERFACE_DEREFERENCE InterfaceDereference;
} INTERFACE, *PINTERFACE;
#endif

#ifdef __cplusplus
#define NTMM_WDF_BEGIN	extern "C" {
#define NTMM_WDF_END	}
#else
#define NTMM_WDF_BEGIN
#define NTMM_WDF_END
#endif

/* The helpers that prepare a structure start with this. */
#define NTMM_WDF_INIT(Structure) \
	(__builtin_memset(Structure, 0, sizeof(*(Structure))), \
	 (Structure)->Size = sizeof(*(Structure)))

/* A handle is a number that only the framework understands.  Each kind converts to a WDFOBJECT. */
typedef HANDLE WDFOBJECT, *PWDFOBJECT;
typedef struct WDFCHILDLIST__ *WDFCHILDLIST;
typedef struct WDFCMRESLIST__ *WDFCMRESLIST;
typedef struct WDFCOLLECTION__ *WDFCOLLECTION;
typedef struct WDFCOMMONBUFFER__ *WDFCOMMONBUFFER;
typedef struct WDFDEVICE__ *WDFDEVICE;
typedef struct WDFDMAENABLER__ *WDFDMAENABLER;
typedef struct WDFDMATRANSACTION__ *WDFDMATRANSACTION;
typedef struct WDFDPC__ *WDFDPC;
typedef struct WDFDRIVER__ *WDFDRIVER;
typedef struct WDFFILEOBJECT__ *WDFFILEOBJECT;
typedef struct WDFINTERRUPT__ *WDFINTERRUPT;
typedef struct WDFIORESLIST__ *WDFIORESLIST;
typedef struct WDFIORESREQLIST__ *WDFIORESREQLIST;
typedef struct WDFIOTARGET__ *WDFIOTARGET;
typedef struct WDFKEY__ *WDFKEY;
typedef struct WDFLOOKASIDE__ *WDFLOOKASIDE;
typedef struct WDFMEMORY__ *WDFMEMORY;
typedef struct WDFQUEUE__ *WDFQUEUE;
typedef struct WDFREQUEST__ *WDFREQUEST;
typedef struct WDFSPINLOCK__ *WDFSPINLOCK;
typedef struct WDFSTRING__ *WDFSTRING;
typedef struct WDFTIMER__ *WDFTIMER;
typedef struct WDFWAITLOCK__ *WDFWAITLOCK;
typedef struct WDFWMIINSTANCE__ *WDFWMIINSTANCE;
typedef struct WDFWMIPROVIDER__ *WDFWMIPROVIDER;
typedef struct WDFWORKITEM__ *WDFWORKITEM;
typedef PVOID WDFCONTEXT;
typedef struct WDFDEVICE_INIT WDFDEVICE_INIT, *PWDFDEVICE_INIT;

#define WDF_NO_CONTEXT			NULL
#define WDF_NO_EVENT_CALLBACK		NULL
#define WDF_NO_HANDLE			NULL
#define WDF_NO_OBJECT_ATTRIBUTES	NULL
#define WDF_NO_SEND_OPTIONS		NULL

typedef enum _WDF_TRI_STATE {
	WdfFalse,
	WdfTrue,
	WdfUseDefault
} WDF_TRI_STATE, *PWDF_TRI_STATE;

#endif
