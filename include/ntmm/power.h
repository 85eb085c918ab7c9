/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The power manager's requests and routines. */
#ifndef NTMM_POWER_H
#define NTMM_POWER_H

#include "io.h"

#define IRP_MN_WAIT_WAKE	0x00
#define IRP_MN_POWER_SEQUENCE	0x01
#define IRP_MN_SET_POWER	0x02
#define IRP_MN_QUERY_POWER	0x03

typedef void REQUEST_POWER_COMPLETE(PDEVICE_OBJECT Device, UCHAR MinorFunction, POWER_STATE State,
				    PVOID Context, PIO_STATUS_BLOCK Result);
typedef REQUEST_POWER_COMPLETE *PREQUEST_POWER_COMPLETE;

NTSTATUS PoRequestPowerIrp(PDEVICE_OBJECT Device, UCHAR MinorFunction, POWER_STATE State,
			   PREQUEST_POWER_COMPLETE Routine, PVOID Context, NTMM_RESIDENT PIRP *Irp);
POWER_STATE PoSetPowerState(PDEVICE_OBJECT Device, POWER_STATE_TYPE Type, POWER_STATE State);
#define PoCallDriver IofCallDriver

/* As on Windows since Vista, this has nothing to do. */
static inline void PoStartNextPowerIrp(PIRP Irp)
{
}

/* NULL is Windows' answer for a device whose idleness it cannot detect, and here that is any. */
static inline PULONG PoRegisterDeviceForIdleDetection(PDEVICE_OBJECT Device, ULONG OnBattery,
						      ULONG OnMains, DEVICE_POWER_STATE State)
{
	return NULL;
}

#endif
