// SPDX-License-Identifier: GPL-2.0
/* The IRPs that change a device's state, and those that ask about it. */
#include <linux/kmemleak.h>

#include "send.h"

/* How long a driver may hold an IRP before the log says what Linux is waiting for. */
#define PATIENCE (60 * HZ)

/* The IRP's stack locations follow this. */
struct sent {
	struct completion done;
	IRP irp;
};

static void finish(PIRP irp)
{
	complete(&container_of(irp, struct sent, irp)->done);
}

/* Report a dispatch routine's mistakes.  Returns false if it has lost the IRP. */
static bool check_dispatch(struct sent *sent, const IO_STACK_LOCATION *top, NTSTATUS status,
			   unsigned long routine)
{
	struct ntmm_call call = { "Plug and Play", routine };

	if (ntmm_irql()) {
		ntmm_misuse(&call, BUGCHECK_DISPATCH_IRQL, "the driver has returned at IRQL %u",
			    ntmm_irql());
		ntmm_irql_lower(PASSIVE_LEVEL);
	}
	if (status == STATUS_PENDING || (READ_ONCE(top->Control) & SL_PENDING_RETURNED) ||
	    READ_ONCE(sent->irp.CurrentLocation) > sent->irp.StackCount)
		return true;
	ntmm_misuse(&call, BUGCHECK_IRP_LOST, "the driver has neither completed nor pended it");
	return false;
}

static IO_STATUS_BLOCK await(struct ntmm_devnode *devnode, struct sent *sent,
			     const IO_STACK_LOCATION *request)
{
	IO_STATUS_BLOCK result;

	while (!wait_for_completion_timeout(&sent->done, PATIENCE))
		dev_warn(devnode->dev, "still waiting for the driver to complete IRP %#x/%#x\n",
			 request->MajorFunction, request->MinorFunction);
	result = sent->irp.IoStatus;
	kvfree(sent);
	return result;
}

/*
 * Send an IRP with the functions and parameters of @request to the top of the stack, and wait for
 * it.  A removal must not fail, so this never does for want of memory.
 * Context: sleeps.  The caller holds the devnode's lock.
 */
IO_STATUS_BLOCK ntmm_devnode_send(struct ntmm_devnode *devnode, const IO_STACK_LOCATION *request,
				  void *information)
{
	struct ntmm_device *top = ntmm_pdo_top(&devnode->pdo);
	int locations = clamp_t(int, (u8)top->object.StackSize, 1, NTMM_MOST_LOCATIONS);
	struct sent *sent = kvzalloc(offsetof(struct sent, irp) + IoSizeOfIrp(locations),
				     GFP_KERNEL | __GFP_NOFAIL);
	void *routine = top->driver->object.MajorFunction[request->MajorFunction];
	IO_STATUS_BLOCK result = {};
	PIO_STACK_LOCATION stack;
	NTSTATUS status;

	lockdep_assert_held(&devnode->lock);
	init_completion(&sent->done);
	ntmm_irp_init(&sent->irp, IoSizeOfIrp(locations), locations);
	ntmm_irp_finish_by(&sent->irp, finish);
	sent->irp.IoStatus.Status = STATUS_NOT_SUPPORTED;
	sent->irp.IoStatus.Information = (ULONG_PTR)information;
	sent->irp.Tail.Overlay.Thread = KeGetCurrentThread();
	stack = IoGetNextIrpStackLocation(&sent->irp);
	*stack = *request;

	status = IoCallDriver(&top->object, &sent->irp);
	if (check_dispatch(sent, stack, status, (unsigned long)routine))
		result = await(devnode, sent, request);
	else
		kmemleak_ignore(sent);	/* The driver may yet complete it. */
	ntmm_object_put(&top->header);
	/* Windows goes by what the dispatch routine returns, where that differs. */
	if (status != STATUS_PENDING)
		result.Status = status;
	return result;
}
