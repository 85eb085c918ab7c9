// SPDX-License-Identifier: GPL-2.0
/*
 * Completion routines that keep their driver in memory.  Each has a hold, which is a counted way
 * and not a pin on the module: DriverUnload has to be able to run, since it may cancel the IRP.
 *
 * Holds are found by the IRP's address, and nothing is kept in the IRP.  A driver may overwrite its
 * routine or clear the IRP, and a hold that was lost that way would stop the unload for ever.
 */
#include "core/base/base.h"
#include "core/report/report.h"
#include "completion.h"

struct hold {
	struct hlist_node node;
	const IRP *irp;
	const IO_STACK_LOCATION *location;
	struct ntmm_way way;
};

struct hlist_head ntmm_holds[1 << NTMM_HOLD_HASH_BITS];
static DEFINE_SPINLOCK(holds_lock);

static struct hlist_head *bucket_of(const IRP *irp)
{
	return &ntmm_holds[hash_ptr(irp, NTMM_HOLD_HASH_BITS)];
}

/* The module that is kept is the one with Routine, which Windows requires to be Device's. */
NTSTATUS IoSetCompletionRoutineEx(PDEVICE_OBJECT Device, PIRP Irp, PIO_COMPLETION_ROUTINE Routine,
				  PVOID Context, BOOLEAN OnSuccess, BOOLEAN OnError,
				  BOOLEAN OnCancel)
{
	struct ntmm_call call = NTMM_CALL();
	unsigned long flags;
	struct hold *hold;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL))
		return STATUS_INSUFFICIENT_RESOURCES;
	hold = ntmm_failure_injected() ? NULL : kmalloc(sizeof(*hold), ntmm_gfp(call.may_sleep));
	if (!hold)
		return STATUS_INSUFFICIENT_RESOURCES;
	hold->irp = Irp;
	hold->location = IoGetNextIrpStackLocation(Irp);
	ntmm_way_add(&hold->way, (unsigned long)Routine, "IRPs with its completion routines");
	ntmm_way_enter(&hold->way);
	spin_lock_irqsave(&holds_lock, flags);
	hlist_add_head(&hold->node, bucket_of(Irp));
	spin_unlock_irqrestore(&holds_lock, flags);
	IoSetCompletionRoutine(Irp, Routine, Context, OnSuccess, OnError, OnCancel);
	return STATUS_SUCCESS;
}

/*
 * Move to @taken the holds of @irp for the location @highest and those below it, or for all if it
 * is NULL.  Those below belong to routines that were set and never sent on.
 * Context: up to DISPATCH_LEVEL.  Takes holds_lock.
 */
void ntmm_holds_take(const IRP *irp, const IO_STACK_LOCATION *highest, struct hlist_head *taken)
{
	struct hlist_node *next;
	unsigned long flags;
	struct hold *hold;

	spin_lock_irqsave(&holds_lock, flags);
	hlist_for_each_entry_safe(hold, next, bucket_of(irp), node) {
		if (hold->irp == irp && (!highest || hold->location <= highest)) {
			hlist_del(&hold->node);
			hlist_add_head(&hold->node, taken);
		}
	}
	spin_unlock_irqrestore(&holds_lock, flags);
}

/* Free the holds from ntmm_holds_take(), and let their drivers go.  Context: as there. */
void ntmm_holds_release(struct hlist_head *taken)
{
	struct hlist_node *next;
	struct hold *hold;

	hlist_for_each_entry_safe(hold, next, taken, node) {
		ntmm_way_leave(&hold->way);
		ntmm_way_remove(&hold->way);
		kfree(hold);
	}
}

/*
 * Release the holds of an IRP whose routines will never run.  Above DISPATCH_LEVEL, where an IRP
 * can only be initialised, they stay until it is next completed or freed.  Context: any.
 */
void ntmm_holds_drop(const IRP *irp)
{
	HLIST_HEAD(taken);

	if (!ntmm_irp_may_hold(irp) || !ntmm_may_allocate())
		return;
	ntmm_holds_take(irp, NULL, &taken);
	ntmm_holds_release(&taken);
}
