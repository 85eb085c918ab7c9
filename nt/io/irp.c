// SPDX-License-Identifier: GPL-2.0
/* IRPs: their memory, and their way up a stack of devices as they are completed. */
#include "core/alloc/alloc.h"
#include "core/mapping/mapping.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/pool/pool.h"
#include "nt/ps/ps.h"
#include "completion.h"
#include "irp.h"

/* 'Irp ' */
#define IRP_TAG 0x20707249

/*
 * IoFreeIrp() clears Type, so an IRP that was freed usually fails this test.  Type is read behind
 * KASAN's back for that reason.
 */
static bool is_irp(const IRP *irp)
{
	return irp && (CSHORT)READ_ONCE_NOCHECK(*(unsigned long *)irp) == IO_TYPE_IRP;
}

/*
 * Check that @irp is an IRP and that the IRQL is at most DISPATCH_LEVEL, and otherwise report bug
 * check @code.  Context: any.
 */
bool ntmm_irp_ok(const struct ntmm_call *call, PIRP irp, const char *code)
{
	if (likely(is_irp(irp)))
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

static void free_chain(PMDL next)
{
	while (next) {
		PMDL mdl = next;

		next = mdl->Next;
		if ((mdl->MdlFlags & MDL_PAGES_LOCKED) && ntmm_is_pinned(mdl))
			MmUnlockPages(mdl);
		IoFreeMdl(mdl);
	}
}

static void drop_sender(PIRP irp)
{
	if (irp->AllocationFlags & NTMM_IRP_HAS_TARGETS)
		free_chain(NTMM_IRP_TARGETS(irp));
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

static bool wants_call(const IO_STACK_LOCATION *stack, const IRP *irp)
{
	UCHAR outcome = NT_SUCCESS(irp->IoStatus.Status) ? SL_INVOKE_ON_SUCCESS :
							   SL_INVOKE_ON_ERROR;

	return stack->CompletionRoutine &&
	       (stack->Control & (outcome | (irp->Cancel ? SL_INVOKE_ON_CANCEL : 0)));
}

/*
 * Call the completion routine in @stack, the location that @irp has just left, and return its
 * status.  Each routine is stored in the location below that of the driver that set it.
 */
static __always_inline NTSTATUS leave_location(PIRP irp, PIO_STACK_LOCATION stack)
{
	bool top = irp->CurrentLocation > irp->StackCount;
	bool call = wants_call(stack, irp);

	irp->PendingReturned = stack->Control & SL_PENDING_RETURNED;
	stack->Control = 0;
	if (call)
		return stack->CompletionRoutine(top ? NULL : stack[1].DeviceObject, irp,
						stack->Context);
	/* With no routine to pass the pending mark up, it is done here. */
	if (irp->PendingReturned && !top)
		IoMarkIrpPending(irp);
	return STATUS_SUCCESS;
}

/* As leave_location(), where the routine may be one that keeps its driver in memory. */
static noinline NTSTATUS leave_held_location(PIRP irp, PIO_STACK_LOCATION stack)
{
	HLIST_HEAD(holds);
	NTSTATUS status;

	ntmm_holds_take(irp, stack, &holds);
	status = leave_location(irp, stack);
	ntmm_holds_release(&holds);
	return status;
}

/*
 * Move @irp up its stack, calling the completion routines on the way.  Returns false if a routine
 * has taken the IRP back, after which it must not be touched: it may be freed already.
 */
static bool run_completion_routines(PIRP irp)
{
	while (irp->CurrentLocation++ <= irp->StackCount) {
		PIO_STACK_LOCATION stack = irp->Tail.Overlay.CurrentStackLocation++;
		NTSTATUS status = ntmm_irp_may_hold(irp) ? leave_held_location(irp, stack) :
							   leave_location(irp, stack);

		if (status == STATUS_MORE_PROCESSING_REQUIRED)
			return false;
	}
	return true;
}

/*
 * The reports are made out of line, because a struct ntmm_call in IoCompleteRequest() itself would
 * make every completion pay for filling it in, and for the stack protector.
 */
static noinline void report_completion(unsigned long caller, const char *code, const char *mistake)
{
	ntmm_misuse(&(struct ntmm_call){ "IoCompleteRequest", caller }, code, "%s", mistake);
}

static noinline bool may_complete(unsigned long caller, PIRP irp)
{
	return ntmm_irp_ok(&(struct ntmm_call){ "IoCompleteRequest", caller }, irp,
			   BUGCHECK_COMPLETED_TWICE);
}

/* PriorityBoost is a hint to Windows' scheduler, and Linux's has no use for it. */
void IofCompleteRequest(PIRP Irp, CCHAR PriorityBoost)
{
	if (unlikely(!is_irp(Irp) || !ntmm_plainly_may_allocate()) &&
	    !may_complete(NTMM_RET_IP, Irp))
		return;
	if (unlikely(Irp->CurrentLocation > Irp->StackCount + 1)) {
		report_completion(NTMM_RET_IP, BUGCHECK_COMPLETED_TWICE,
				  "the IRP is completed already");
		return;
	}
	if (unlikely(Irp->CancelRoutine) && IoSetCancelRoutine(Irp, NULL) && ntmm_strict())
		report_completion(NTMM_RET_IP, BUGCHECK_CANCEL_ROUTINE_SET,
				  "the IRP still has a cancel routine");
	if (!run_completion_routines(Irp))
		return;
	if (likely(Irp->AllocationFlags & NTMM_IRP_FINISHED))
		((ntmm_finish_fn *)Irp->ThreadListEntry.Flink)(Irp);
	else
		report_completion(NTMM_RET_IP, BUGCHECK_IRP_NOT_TAKEN_BACK,
				  "no completion routine has taken the IRP back");
}

/*
 * Unlock and free every MDL in @irp's chain, including those that a driver has added.  Context: up
 * to DISPATCH_LEVEL.
 */
void ntmm_irp_free_mdls(PIRP irp)
{
	free_chain(irp->MdlAddress);
	irp->MdlAddress = NULL;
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
