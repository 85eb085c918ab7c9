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

/* No device has an idle counter, so these have none to reset. */
static inline void PoSetDeviceBusyEx(PULONG IdlePointer)
{
}

static inline void PoStartDeviceBusy(PULONG IdlePointer)
{
}

static inline void PoEndDeviceBusy(PULONG IdlePointer)
{
}

/*
 * The routines below only keep an idle machine awake.  On Linux a program decides that it is idle,
 * and asks no driver.  So nothing is recorded, and any handle but NULL will do.
 */
typedef ULONG EXECUTION_STATE, *PEXECUTION_STATE;
struct _COUNTED_REASON_CONTEXT;

typedef enum _POWER_REQUEST_TYPE {
	PowerRequestDisplayRequired,
	PowerRequestSystemRequired,
	PowerRequestAwayModeRequired,
	PowerRequestExecutionRequired
} POWER_REQUEST_TYPE, *PPOWER_REQUEST_TYPE;

static inline void PoSetSystemState(EXECUTION_STATE Flags)
{
}

static inline PVOID PoRegisterSystemState(PVOID Handle, EXECUTION_STATE Flags)
{
	return Handle ? Handle : (PVOID)-1;
}

static inline void PoUnregisterSystemState(PVOID Handle)
{
}

static inline NTSTATUS PoCreatePowerRequest(PVOID *Request, PDEVICE_OBJECT Device,
					    struct _COUNTED_REASON_CONTEXT *Reason)
{
	*Request = Device;
	return Device ? STATUS_SUCCESS : STATUS_INVALID_PARAMETER;
}

/* As on Windows, a driver may ask only for the system. */
static inline NTSTATUS PoSetPowerRequest(PVOID Request, POWER_REQUEST_TYPE Type)
{
	return Type == PowerRequestSystemRequired ? STATUS_SUCCESS : STATUS_NOT_SUPPORTED;
}

static inline NTSTATUS PoClearPowerRequest(PVOID Request, POWER_REQUEST_TYPE Type)
{
	return PoSetPowerRequest(Request, Type);
}

static inline void PoDeletePowerRequest(PVOID Request)
{
}

#endif
