/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Timers. */
#ifndef NTMM_WDFTIMER_H
#define NTMM_WDFTIMER_H

#include "wdfobject.h"

NTMM_WDF_BEGIN

#define TolerableDelayUnlimited ((ULONG)-1)

typedef void EVT_WDF_TIMER(WDFTIMER Timer);
typedef EVT_WDF_TIMER *PFN_WDF_TIMER;

/* Drivers give UseHighResolutionTimer either a truth value or a WDF_TRI_STATE, in C++ too. */
typedef struct _WDF_TIMER_CONFIG {
	ULONG Size;
	PFN_WDF_TIMER EvtTimerFunc;
	ULONG Period;
	BOOLEAN AutomaticSerialization;
	ULONG TolerableDelay;
	BOOLEAN UseHighResolutionTimer NTMM_SLOT;
} WDF_TIMER_CONFIG, *PWDF_TIMER_CONFIG;

static inline void WDF_TIMER_CONFIG_INIT(PWDF_TIMER_CONFIG Config, PFN_WDF_TIMER EvtTimerFunc)
{
	NTMM_WDF_INIT(Config);
	Config->EvtTimerFunc = EvtTimerFunc;
	Config->AutomaticSerialization = TRUE;
}

static inline void WDF_TIMER_CONFIG_INIT_PERIODIC(PWDF_TIMER_CONFIG Config,
						  PFN_WDF_TIMER EvtTimerFunc, LONG Period)
{
	WDF_TIMER_CONFIG_INIT(Config, EvtTimerFunc);
	Config->Period = Period;
}

NTSTATUS WdfTimerCreate(PWDF_TIMER_CONFIG Config, PWDF_OBJECT_ATTRIBUTES Attributes,
			WDFTIMER *Timer);
WDFOBJECT WdfTimerGetParentObject(WDFTIMER Timer);
BOOLEAN WdfTimerStart(WDFTIMER Timer, LONGLONG DueTime);
BOOLEAN WdfTimerStop(WDFTIMER Timer, BOOLEAN Wait);

NTMM_WDF_END

#endif
