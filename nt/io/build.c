// SPDX-License-Identifier: GPL-2.0
/* IRPs that the I/O manager fills in for a driver, and frees when they are complete. */
#include "core/arch/arch.h"
#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "nt/mm/mm.h"
#include "nt/pool/pool.h"
#include "build.h"
#include "irp.h"

/* 'IoSB' */
#define BUFFER_TAG 0x42536f49

/* The size of the sender's output buffer, kept in a member that only IRP_MJ_CREATE uses. */
#define ROOM(irp) ((irp)->Overlay.AllocationSize.QuadPart)

static void discard(PIRP irp)
{
	if (irp->Flags & IRP_DEALLOCATE_BUFFER)
		ExFreePool(irp->AssociatedIrp.SystemBuffer);
	ntmm_irp_free_mdls(irp);
	IoFreeIrp(irp);
}

/*
 * Results are stored by whichever task or DPC completes the IRP.  So if @address is a process's,
 * lock its pages and map them in the kernel now.
 */
static int add_target(const struct ntmm_call *call, PIRP irp, void *address, ULONG bytes)
{
	PMDL mdl;
	int err;

	if (!address || !bytes || !ntmm_is_user_address(address))
		return 0;
	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL_LOCK))
		return -EINVAL;
	mdl = ntmm_mdl_create(call, address, bytes, false);
	if (!mdl)
		return -ENOMEM;
	mdl->Next = NTMM_IRP_TARGETS(irp);
	NTMM_IRP_TARGETS(irp) = mdl;
	irp->AllocationFlags |= NTMM_IRP_HAS_TARGETS;
	err = ntmm_mdl_lock(call, mdl, true, true);
	if (!err && !MmGetSystemAddressForMdlSafe(mdl, NormalPagePriority | MdlMappingNoExecute))
		return -ENOMEM;
	return err;
}

/* Store a result at @address, which is the kernel's or has been through add_target(). */
static void store(PIRP irp, void *address, const void *result, size_t bytes)
{
	if (!ntmm_is_user_address(address)) {
		memcpy(address, result, bytes);
		return;
	}
	if (!(irp->AllocationFlags & NTMM_IRP_HAS_TARGETS))
		return;
	for (PMDL mdl = NTMM_IRP_TARGETS(irp); mdl; mdl = mdl->Next)
		if (MmGetMdlVirtualAddress(mdl) == address && mdl->ByteCount >= bytes)
			memcpy(mdl->MappedSystemVa, result, bytes);
}

/*
 * Give the output and status of an IRP from IoBuild...Request() to its sender, free the IRP with
 * its system buffer and MDLs, and set the sender's event.  Context: up to DISPATCH_LEVEL.
 */
void ntmm_built_irp_finish(PIRP irp)
{
	PKEVENT event = irp->UserEvent;

	if ((irp->Flags & IRP_INPUT_OPERATION) && !NT_ERROR(irp->IoStatus.Status)) {
		irp->IoStatus.Information = min_t(u64, irp->IoStatus.Information, ROOM(irp));
		store(irp, irp->UserBuffer, irp->AssociatedIrp.SystemBuffer,
		      irp->IoStatus.Information);
	}
	if (irp->UserIosb)
		store(irp, irp->UserIosb, &irp->IoStatus, sizeof(irp->IoStatus));
	discard(irp);
	if (event)
		KeSetEvent(event, IO_NO_INCREMENT, FALSE);
}

static PIRP irp_unless(PIRP irp, int err)
{
	if (err)
		discard(irp);
	return err ? ERR_PTR(err) : irp;
}

/* Windows' routines do not say why they have failed. */
static PIRP irp_or_null(PIRP irp)
{
	return IS_ERR(irp) ? NULL : irp;
}

static PIRP new_irp(const struct ntmm_call *call, PDEVICE_OBJECT device, UCHAR major,
		    PKEVENT event, PIO_STATUS_BLOCK result)
{
	PIRP irp;

	if (!ntmm_given(call, "DeviceObject", device))
		return ERR_PTR(-EINVAL);
	irp = ntmm_irp_alloc(call, device->StackSize ?: 1, false);
	if (!irp)
		return ERR_PTR(-ENOMEM);
	ntmm_irp_finish_by(irp, ntmm_built_irp_finish);
	irp->UserEvent = event;
	irp->UserIosb = result;
	ntmm_irp_keep_sender(irp);
	IoGetNextIrpStackLocation(irp)->MajorFunction = major;
	return irp_unless(irp, add_target(call, irp, result, sizeof(*result)));
}

/* Give @irp a system buffer that holds a copy of @input, and that is copied to @output. */
static int add_buffer(const struct ntmm_call *call, PIRP irp, const void *input, ULONG input_bytes,
		      void *output, ULONG output_bytes)
{
	struct ntmm_fault fault;
	void *buffer;
	int err;

	if (!input_bytes && !output_bytes)
		return 0;
	err = add_target(call, irp, output, output_bytes);
	if (err)
		return err;
	buffer = ntmm_own_pool(call, max(input_bytes, output_bytes), BUFFER_TAG);
	if (!buffer)
		return -ENOMEM;
	irp->AssociatedIrp.SystemBuffer = buffer;
	irp->Flags |= IRP_BUFFERED_IO | IRP_DEALLOCATE_BUFFER | (output ? IRP_INPUT_OPERATION : 0);
	ROOM(irp) = output_bytes;
	if (input && !ntmm_copy(buffer, input, input_bytes, call->may_sleep, &fault))
		return -EFAULT;
	return 0;
}

static int add_mdl(const struct ntmm_call *call, PIRP irp, void *buffer, ULONG bytes, bool write)
{
	if (!buffer || !bytes)
		return 0;
	irp->MdlAddress = ntmm_mdl_create(call, buffer, bytes, false);
	return irp->MdlAddress ? ntmm_mdl_lock(call, irp->MdlAddress, false, write) : -ENOMEM;
}

/* @irp is the result of new_irp(). */
static PIRP add_control(const struct ntmm_call *call, PIRP irp, ULONG code, void *input,
			ULONG input_bytes, void *output, ULONG output_bytes)
{
	PIO_STACK_LOCATION stack;
	int err = 0;

	if (IS_ERR(irp))
		return irp;
	stack = IoGetNextIrpStackLocation(irp);
	stack->Parameters.DeviceIoControl.IoControlCode = code;
	stack->Parameters.DeviceIoControl.InputBufferLength = input_bytes;
	stack->Parameters.DeviceIoControl.OutputBufferLength = output_bytes;
	irp->UserBuffer = output;
	switch (code & 3) {
	case METHOD_BUFFERED:
		err = add_buffer(call, irp, input, input_bytes, output, output_bytes);
		break;
	case METHOD_NEITHER:
		stack->Parameters.DeviceIoControl.Type3InputBuffer = input;
		break;
	default:
		err = add_buffer(call, irp, input, input_bytes, NULL, 0) ?:
		      add_mdl(call, irp, output, output_bytes, (code & 3) == METHOD_OUT_DIRECT);
	}
	return irp_unless(irp, err);
}

PIRP IoBuildDeviceIoControlRequest(ULONG Code, PDEVICE_OBJECT Device, PVOID Input,
				   ULONG InputLength, PVOID Output, ULONG OutputLength,
				   BOOLEAN Internal, PKEVENT Event, PIO_STATUS_BLOCK Result)
{
	UCHAR major = Internal ? IRP_MJ_INTERNAL_DEVICE_CONTROL : IRP_MJ_DEVICE_CONTROL;
	struct ntmm_call call = NTMM_CALL();

	return irp_or_null(add_control(&call, new_irp(&call, Device, major, Event, Result), Code,
				       Input, InputLength, Output, OutputLength));
}

/*
 * As IoBuildDeviceIoControlRequest(), but a failure is an ERR_PTR(), and the IRP is the module's.
 * Context: may sleep.
 */
noinline PIRP ntmm_build_control(ULONG code, PDEVICE_OBJECT device, void *input, ULONG input_bytes,
				 void *output, ULONG output_bytes, PIO_STATUS_BLOCK result)
{
	struct ntmm_call call = NTMM_CALL();

	return add_control(&call, new_irp(&call, device, IRP_MJ_DEVICE_CONTROL, NULL, result), code,
			   input, input_bytes, output, output_bytes);
}

static PIRP build_transfer(const struct ntmm_call *call, ULONG major, PDEVICE_OBJECT device,
			   void *buffer, ULONG bytes, const LARGE_INTEGER *offset, PKEVENT event,
			   PIO_STATUS_BLOCK result)
{
	PIRP irp = new_irp(call, device, min_t(ULONG, major, U8_MAX), event, result);
	bool read = major == IRP_MJ_READ;
	int err = 0;

	if (IS_ERR(irp) || (!read && major != IRP_MJ_WRITE))
		return irp;
	IoGetNextIrpStackLocation(irp)->Parameters.Read.Length = bytes;
	if (offset)
		IoGetNextIrpStackLocation(irp)->Parameters.Read.ByteOffset = *offset;
	irp->UserBuffer = buffer;
	if (device->Flags & DO_BUFFERED_IO)
		err = add_buffer(call, irp, read ? NULL : buffer, bytes, read ? buffer : NULL,
				 bytes);
	else if (device->Flags & DO_DIRECT_IO)
		err = add_mdl(call, irp, buffer, bytes, read);
	return irp_unless(irp, err);
}

PIRP IoBuildSynchronousFsdRequest(ULONG MajorFunction, PDEVICE_OBJECT Device, PVOID Buffer,
				  ULONG Length, PLARGE_INTEGER Offset, PKEVENT Event,
				  PIO_STATUS_BLOCK Result)
{
	struct ntmm_call call = NTMM_CALL();

	return irp_or_null(build_transfer(&call, MajorFunction, Device, Buffer, Length, Offset,
					  Event, Result));
}

/*
 * The sender's completion routine normally takes this IRP back and frees it.  If it does not, the
 * IRP is finished like a synchronous one.
 */
PIRP IoBuildAsynchronousFsdRequest(ULONG MajorFunction, PDEVICE_OBJECT Device, PVOID Buffer,
				   ULONG Length, PLARGE_INTEGER Offset, PIO_STATUS_BLOCK Result)
{
	struct ntmm_call call = NTMM_CALL();

	return irp_or_null(build_transfer(&call, MajorFunction, Device, Buffer, Length, Offset,
					  NULL, Result));
}

/*
 * As IoBuildAsynchronousFsdRequest(), but a failure is an ERR_PTR(), and the IRP is the module's.
 * Context: may sleep.
 */
noinline PIRP ntmm_build_transfer(UCHAR major, PDEVICE_OBJECT device, void *buffer, ULONG bytes,
				  const LARGE_INTEGER *offset, PIO_STATUS_BLOCK result)
{
	struct ntmm_call call = NTMM_CALL();

	return build_transfer(&call, major, device, buffer, bytes, offset, NULL, result);
}
