/* SPDX-License-Identifier: GPL-2.0 */
/* IRPs. */
#ifndef NTMM_NT_IO_IRP_H
#define NTMM_NT_IO_IRP_H

#include "nt/base/base.h"

/* These are in IRP.AllocationFlags. */
#define NTMM_IRP_ALLOCATED	0x01
#define NTMM_IRP_FINISHED	0x02	/* by ThreadListEntry.Flink, an ntmm_finish_fn */
#define NTMM_IRP_OF_PROCESS	0x04
#define NTMM_IRP_32_BITS	0x08
#define NTMM_MOST_LOCATIONS	125

typedef void ntmm_finish_fn(PIRP irp);

static __always_inline void ntmm_irp_init(PIRP irp, USHORT bytes, CCHAR locations)
{
	irp->Type = IO_TYPE_IRP;
	irp->Size = bytes;
	irp->StackCount = locations;
	irp->CurrentLocation = locations + 1;
	irp->Tail.Overlay.CurrentStackLocation = (PIO_STACK_LOCATION)(irp + 1) + locations;
}

static __always_inline void ntmm_irp_finish_by(PIRP irp, ntmm_finish_fn *finish)
{
	irp->AllocationFlags |= NTMM_IRP_FINISHED;
	irp->ThreadListEntry.Flink = (void *)finish;
}

/* The step down to the next driver, for an IRP that is known to be sound. */
static __always_inline NTSTATUS ntmm_dispatch(PDEVICE_OBJECT device, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetNextIrpStackLocation(irp);

	IoSetNextIrpStackLocation(irp);
	stack->DeviceObject = device;
	return device->DriverObject->MajorFunction[stack->MajorFunction](device, irp);
}

PIRP ntmm_irp_alloc(const struct ntmm_call *call, CCHAR locations, bool account);
bool ntmm_irp_ok(const struct ntmm_call *call, PIRP irp, const char *code);
void ntmm_irp_free_mdls(PIRP irp);

#endif
