/* SPDX-License-Identifier: GPL-2.0 */
/* Setting up an IRP, and passing it to a driver. */
#ifndef NTMM_NT_IO_IRP_H
#define NTMM_NT_IO_IRP_H

#include "nt/base/base.h"

/* The bits of IRP.AllocationFlags. */
#define NTMM_IRP_ALLOCATED	0x01	/* it came from ntmm_irp_alloc() */
#define NTMM_IRP_FINISHED	0x02	/* ThreadListEntry.Flink is an ntmm_finish_fn */
#define NTMM_IRP_OF_PROCESS	0x04	/* it is part of a request on a file, and nt/file owns it */
#define NTMM_IRP_32_BITS	0x08	/* a 32-bit process has sent it */
#define NTMM_IRP_HAS_THREAD	0x10	/* ThreadListEntry.Blink is its sender, with a reference */
#define NTMM_IRP_HAS_TARGETS	0x20	/* NTMM_IRP_TARGETS() is valid */

/*
 * A chain of MDLs, locked and mapped, for the results of a built IRP that go to a process.  They
 * are freed with the IRP.
 */
#define NTMM_IRP_TARGETS(irp) ((irp)->Overlay.AsynchronousParameters.UserApcContext)

/* CurrentLocation is a signed byte, and completion takes it to two more than this. */
#define NTMM_MOST_LOCATIONS	125

typedef void ntmm_finish_fn(PIRP irp);

/* Set up a zeroed IRP of @bytes bytes, so that its next stack location is the top one. */
static inline void ntmm_irp_init(PIRP irp, USHORT bytes, CCHAR locations)
{
	irp->Type = IO_TYPE_IRP;
	irp->Size = bytes;
	irp->StackCount = locations;
	irp->CurrentLocation = locations + 1;
	irp->Tail.Overlay.CurrentStackLocation = (PIO_STACK_LOCATION)(irp + 1) + locations;
}

/*
 * Have @finish called once @irp is completed and no driver has taken it back.  @finish then owns
 * the IRP.  It runs in the context of IoCompleteRequest(), so up to DISPATCH_LEVEL.
 */
static inline void ntmm_irp_finish_by(PIRP irp, ntmm_finish_fn *finish)
{
	irp->AllocationFlags |= NTMM_IRP_FINISHED;
	irp->ThreadListEntry.Flink = (void *)finish;
}

NTSTATUS ntmm_refuse(PDEVICE_OBJECT device, PIRP irp);

/*
 * IoCallDriver() without its checks, for an IRP that is known to be sound.  The IRP then belongs to
 * @device's driver, which the caller keeps loaded.
 */
static inline NTSTATUS ntmm_dispatch(PDEVICE_OBJECT device, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetNextIrpStackLocation(irp);
	PDRIVER_DISPATCH routine =
		READ_ONCE(device->DriverObject->MajorFunction[stack->MajorFunction]);

	IoSetNextIrpStackLocation(irp);
	stack->DeviceObject = device;
	return likely(routine) ? routine(device, irp) : ntmm_refuse(device, irp);
}

PIRP ntmm_irp_alloc(const struct ntmm_call *call, CCHAR locations, bool account);
void ntmm_irp_keep_sender(PIRP irp);
bool ntmm_irp_ok(const struct ntmm_call *call, PIRP irp, const char *code);
void ntmm_irp_free_mdls(PIRP irp);

#endif
