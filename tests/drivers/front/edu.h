/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the Windows code offers to the Linux glue.  Both include this. */
#ifndef EDU_H
#define EDU_H

#include <ntddk.h>

#define EDU_ADDRESS_BITS 28

/* Each sends data to the device and back, and compares it.  Bar is BAR 0. */
NTSTATUS EduTestAdapter(PHYSICAL_ADDRESS Bar, PDEVICE_OBJECT Device);
NTSTATUS EduTestPhysical(PHYSICAL_ADDRESS Bar);

#endif
