// SPDX-License-Identifier: GPL-2.0
/* IRPs: their memory, and their way down a stack of devices and up again. */
#include "core/alloc/alloc.h"
#include "core/mapping/mapping.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/pool/pool.h"
#include "nt/ps/ps.h"
#include "completion.h"
#include "driver.h"
#include "irp.h"

/* 'Irp ' */
#define IRP_TAG 0x20707249

/*
 * Check that @irp is an IRP and that the IRQL is at most DISPATCH_LEVEL, and otherwise report bug
 * check @code.  IoFreeIrp() clears Type, so an IRP that was freed usually fails the check.  Type is
 * read behind KASAN's back for that reason.  Context: any.
 */
bool ntmm_irp_ok(const struct ntmm_call *call, PIRP irp, const char *code)
{
	if (likely(irp && (CSHORT)READ_ONCE_NOCHECK(*(unsigned long *)irp) == IO_TYPE_IRP))
		return likely(ntmm_may_allocate()) || ntmm_check_irql(call, DISPATCH_LEVEL, code);
	ntmm_misuse(call, code, "%p is no IRP, or is freed already", irp);
	return false;
}

void IoInitializeIrp(PIRP Irp, USHORT PacketSize, CCHAR StackSize)
{
	ntmm_holds_drop(Irp);
	memset(Irp, 0, PacketSize);
	ntmm_irp_init(Irp, PacketSize, StackSize);
	InitializeListHead(&Irp->ThreadListEntry);
}

/*
 * Allocate an IRP as pool of @call's driver, charged to the current memory cgroup if @account.  The
 * caller frees it with IoFreeIrp().  Returns NULL on failure.  Context: up to DISPATCH_LEVEL.
 */
PIRP ntmm_irp_alloc(const struct ntmm_call *call, CCHAR locations, bool account)
{
	PIRP irp;

	if ((u8)locations > NTMM_MOST_LOCATIONS) {
		ntmm_invalid(call, "StackSize %d is not from 0 to %d", locations,
			     NTMM_MOST_LOCATIONS);
		return NULL;
	}
	irp = ntmm_own_pool_charged(call, IoSizeOfIrp(locations), IRP_TAG, account);
	if (irp) {
		IoInitializeIrp(irp, IoSizeOfIrp(locations), locations);
		irp->AllocationFlags = NTMM_IRP_ALLOCATED;
	}
	return irp;
}

PIRP IoAllocateIrp(CCHAR StackSize, BOOLEAN ChargeQuota)
{
	struct ntmm_call call = NTMM_CALL();

	return ntmm_irp_alloc(&call, StackSize, ChargeQuota);
}

/*
 * Make the calling thread the sender of @irp, which keeps it until the IRP is freed or reused.
 * Context: up to DISPATCH_LEVEL.
 */
void ntmm_irp_keep_sender(PIRP irp)
{
	struct ntmm_thread_object *thread = ntmm_current_thread();

	irp->Tail.Overlay.Thread = ntmm_task_address(thread);
	irp->ThreadListEntry.Blink = (void *)ntmm_task_get(thread);
	irp->AllocationFlags |= NTMM_IRP_HAS_THREAD;
}

static void drop_sender(PIRP irp)
{
	if (irp->AllocationFlags & NTMM_IRP_HAS_THREAD)
		ntmm_object_put((struct ntmm_object *)irp->ThreadListEntry.Blink);
}

/* A driver may free or reuse an IRP only if it is not that of a request on a file. */
static bool is_drivers_own(const struct ntmm_call *call, PIRP irp)
{
	if (!ntmm_irp_ok(call, irp, BUGCHECK_FREE_BAD_IRP))
		return false;
	if (irp->AllocationFlags & NTMM_IRP_OF_PROCESS)
		ntmm_misuse(call, BUGCHECK_FREE_OTHERS_IRP, "the IRP is the I/O manager's");
	return !(irp->AllocationFlags & NTMM_IRP_OF_PROCESS);
}

void IoReuseIrp(PIRP Irp, NTSTATUS Status)
{
	struct ntmm_call call = NTMM_CALL();
	UCHAR allocated;

	if (!is_drivers_own(&call, Irp))
		return;
	drop_sender(Irp);
	allocated = Irp->AllocationFlags & NTMM_IRP_ALLOCATED;
	IoInitializeIrp(Irp, Irp->Size, Irp->StackCount);
	Irp->AllocationFlags = allocated;
	Irp->IoStatus.Status = Status;
}

/*
 * The pool is asked whether the IRP was allocated, and not AllocationFlags, because drivers call
 * IoInitializeIrp() on IRPs from IoAllocateIrp(), which clears the flags.
 */
void IoFreeIrp(PIRP Irp)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_buffer buffer;

	if (!is_drivers_own(&call, Irp) || !ntmm_find_to_free(&call, Irp, NTMM_POOL, &buffer))
		return;
	ntmm_holds_drop(Irp);
	drop_sender(Irp);
	Irp->Type = 0;
	ntmm_free_found(&call, &buffer);
}

/* The dispatch routine for each major function that a driver has not set. */
NTSTATUS ntmm_refuse(PDEVICE_OBJECT device, PIRP irp)
{
	irp->IoStatus.Status = STATUS_INVALID_DEVICE_REQUEST;
	IoCompleteRequest(irp, IO_NO_INCREMENT);
	return STATUS_INVALID_DEVICE_REQUEST;
}

/* A closed driver's way is not even entered, or a busy caller could keep it from unloading. */
static bool enter_unless_closed(struct ntmm_driver *driver)
{
	if (unlikely(READ_ONCE(driver->closed)))
		return false;
	ntmm_way_enter(&driver->way);
	if (likely(!READ_ONCE(driver->closed)))
		return true;
	ntmm_way_leave(&driver->way);
	return false;
}

/* Pass @irp to @device for the code at @caller, which may hold nothing but the device's object. */
static NTSTATUS call_driver(unsigned long caller, PDEVICE_OBJECT device, PIRP irp)
{
	struct ntmm_driver *driver = ntmm_driver_of(device->DriverObject);
	NTSTATUS status;

	if (!driver || caller - driver->text < driver->text_bytes)
		return ntmm_dispatch(device, irp);
	if (!enter_unless_closed(driver)) {
		IoSetNextIrpStackLocation(irp);
		IoGetCurrentIrpStackLocation(irp)->DeviceObject = device;
		return ntmm_refuse(device, irp);
	}
	status = ntmm_dispatch(device, irp);
	ntmm_way_leave(&driver->way);
	return status;
}

NTSTATUS IofCallDriver(PDEVICE_OBJECT Device, PIRP Irp)
{
	struct ntmm_call call = NTMM_CALL_AS("IoCallDriver");

	if (!ntmm_irp_ok(&call, Irp, BUGCHECK_SEND_BAD_IRP))
		return STATUS_INVALID_PARAMETER;
	if ((s8)Irp->CurrentLocation <= 1) {
		ntmm_misuse(&call, BUGCHECK_NO_STACK_LOCATION,
			    "the IRP has no more stack locations");
	} else if (!Device || Device->Type != IO_TYPE_DEVICE || !Device->DriverObject ||
		   IoGetNextIrpStackLocation(Irp)->MajorFunction > IRP_MJ_MAXIMUM_FUNCTION) {
		ntmm_misuse(&call, BUGCHECK_SEND_BAD_DEVICE,
			    "the device has no driver, or the function is unknown");
		/* Completion starts from the next location, which has the caller's routine. */
		IoSetNextIrpStackLocation(Irp);
	} else {
		return call_driver(call.ip, Device, Irp);
	}
	/* The IRP is completed with an error, because its sender may be waiting for it. */
	Irp->IoStatus = (IO_STATUS_BLOCK){ .Status = STATUS_INVALID_PARAMETER };
	IofCompleteRequest(Irp, IO_NO_INCREMENT);
	return STATUS_INVALID_PARAMETER;
}

static bool wants_call(const IO_STACK_LOCATION *stack, const IRP *irp)
{
	UCHAR outcome = NT_SUCCESS(irp->IoStatus.Status) ? SL_INVOKE_ON_SUCCESS :
							   SL_INVOKE_ON_ERROR;

	return stack->CompletionRoutine &&
	       (stack->Control & (outcome | (irp->Cancel ? SL_INVOKE_ON_CANCEL : 0)));
}

/*
 * Move @irp up its stack, calling the completion routines on the way.  Each routine is stored in
 * the location below that of the driver that set it.  Returns false if a routine has taken the IRP
 * back, after which it must not be touched: it may be freed already.
 */
static bool run_completion_routines(PIRP irp)
{
	while (irp->CurrentLocation++ <= irp->StackCount) {
		PIO_STACK_LOCATION stack = irp->Tail.Overlay.CurrentStackLocation++;
		bool top = irp->CurrentLocation > irp->StackCount;
		bool call = wants_call(stack, irp);
		NTSTATUS status = STATUS_SUCCESS;
		HLIST_HEAD(holds);

		irp->PendingReturned = stack->Control & SL_PENDING_RETURNED;
		stack->Control = 0;
		if (ntmm_irp_may_hold(irp))
			ntmm_holds_take(irp, stack, &holds);
		/* With no routine to pass the pending mark up, it is done here. */
		if (call)
			status = stack->CompletionRoutine(top ? NULL : stack[1].DeviceObject, irp,
							  stack->Context);
		else if (irp->PendingReturned && !top)
			IoMarkIrpPending(irp);
		if (unlikely(!hlist_empty(&holds)))
			ntmm_holds_release(&holds);
		if (status == STATUS_MORE_PROCESSING_REQUIRED)
			return false;
	}
	return true;
}

/* PriorityBoost is a hint to Windows' scheduler, and Linux's has no use for it. */
void IofCompleteRequest(PIRP Irp, CCHAR PriorityBoost)
{
	struct ntmm_call call = { "IoCompleteRequest", _RET_IP_ };

	if (!ntmm_irp_ok(&call, Irp, BUGCHECK_COMPLETED_TWICE))
		return;
	if (unlikely(Irp->CurrentLocation > Irp->StackCount + 1)) {
		ntmm_misuse(&call, BUGCHECK_COMPLETED_TWICE, "the IRP is completed already");
		return;
	}
	if (unlikely(Irp->CancelRoutine) && IoSetCancelRoutine(Irp, NULL) && ntmm_strict())
		ntmm_misuse(&call, BUGCHECK_CANCEL_ROUTINE_SET,
			    "the IRP still has a cancel routine");
	if (!run_completion_routines(Irp))
		return;
	if (likely(Irp->AllocationFlags & NTMM_IRP_FINISHED))
		((ntmm_finish_fn *)Irp->ThreadListEntry.Flink)(Irp);
	else
		ntmm_misuse(&call, BUGCHECK_IRP_NOT_TAKEN_BACK,
			    "no completion routine has taken the IRP back");
}

static NTSTATUS wake_sender(PDEVICE_OBJECT device, PIRP irp, PVOID event)
{
	KeSetEvent(event, IO_NO_INCREMENT, FALSE);
	return STATUS_MORE_PROCESSING_REQUIRED;
}

BOOLEAN IoForwardIrpSynchronously(PDEVICE_OBJECT Device, PIRP Irp)
{
	struct ntmm_call call = NTMM_CALL();
	KEVENT back;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) || Irp->CurrentLocation <= 1)
		return FALSE;
	KeInitializeEvent(&back, NotificationEvent, FALSE);
	IoCopyCurrentIrpStackLocationToNext(Irp);
	IoSetCompletionRoutine(Irp, wake_sender, &back, TRUE, TRUE, TRUE);
	if (IofCallDriver(Device, Irp) == STATUS_PENDING)
		KeWaitForSingleObject(&back, Executive, KernelMode, FALSE, NULL);
	return TRUE;
}

/*
 * Unlock and free every MDL in @irp's chain, including those that a driver has added.  Context: up
 * to DISPATCH_LEVEL.
 */
void ntmm_irp_free_mdls(PIRP irp)
{
	while (irp->MdlAddress) {
		PMDL mdl = irp->MdlAddress;

		irp->MdlAddress = mdl->Next;
		if ((mdl->MdlFlags & MDL_PAGES_LOCKED) && ntmm_is_pinned(mdl))
			MmUnlockPages(mdl);
		IoFreeMdl(mdl);
	}
}

BOOLEAN IoIs32bitProcess(PIRP Irp)
{
	if (Irp)
		return !!(Irp->AllocationFlags & NTMM_IRP_32_BITS);
	return ntmm_process_is_32_bits(ntmm_current_process());
}

PEPROCESS IoGetRequestorProcess(PIRP Irp)
{
	return Irp->Tail.Overlay.Thread ? IoThreadToProcess(Irp->Tail.Overlay.Thread) : NULL;
}

ULONG IoGetRequestorProcessId(PIRP Irp)
{
	return Irp->Tail.Overlay.Thread ? (long)PsGetThreadProcessId(Irp->Tail.Overlay.Thread) : 0;
}
