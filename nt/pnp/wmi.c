// SPDX-License-Identifier: GPL-2.0
/* WMI with no client: a provider may register, and is never asked for anything. */
#include <linux/hash.h>

#include "nt/io/io.h"

NTSTATUS IoWMIRegistrationControl(PDEVICE_OBJECT Device, ULONG Action)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_device *device = ntmm_device_expect(&call, Device);

	if (!device)
		return STATUS_INVALID_PARAMETER;
	ntmm_object_put(&device->header);
	/* A provider of traces has flags in the upper half. */
	Action = lower_16_bits(Action);
	if (Action >= WMIREG_ACTION_REGISTER && Action <= WMIREG_ACTION_BLOCK_IRPS)
		return STATUS_SUCCESS;
	ntmm_invalid(&call, "Action %u is unknown", Action);
	return STATUS_INVALID_PARAMETER;
}

ULONG IoWMIDeviceObjectToProviderId(PDEVICE_OBJECT Device)
{
	return hash_ptr(Device, 32);
}

/* This is Windows' answer when WMI cannot take an event, and leaves the buffer with the caller. */
NTSTATUS IoWMIWriteEvent(PVOID Event)
{
	return STATUS_UNSUCCESSFUL;
}
