/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The routines of Windows' WMI library.  Drivers take their declarations from <wmilib.h>, with
 * types that are of no use here, so they are not in include/ntmm.
 */
#ifndef NTMM_NT_PNP_WMI_H
#define NTMM_NT_PNP_WMI_H

#include "nt/base/base.h"

enum ntmm_wmi_disposition { IrpProcessed, IrpNotCompleted, IrpNotWmi, IrpForward };

NTSTATUS WmiSystemControl(PVOID Library, PDEVICE_OBJECT Device, PIRP Irp,
			  enum ntmm_wmi_disposition *Disposition);
NTSTATUS WmiCompleteRequest(PDEVICE_OBJECT Device, PIRP Irp, NTSTATUS Status, ULONG BufferUsed,
			    CCHAR PriorityBoost);
NTSTATUS WmiFireEvent(PDEVICE_OBJECT Device, const GUID *Guid, ULONG Instance, ULONG Size,
		      PVOID Data);

#endif
