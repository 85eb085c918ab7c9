// SPDX-License-Identifier: GPL-2.0
/*
 * Requests: the IRPs that the I/O manager sends on a file.  This file makes them, delivers their
 * results and frees them.  Each file keeps a spare request, so a call that the driver completes at
 * once needs no lock and no allocation.
 *
 * The rare steps are noinline.  Inlined, their locals would make every request pay for saved
 * registers and the stack protector.
 */
#include <linux/compat.h>
#include <linux/wait_bit.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/io/io.h"
#include "nt/ob/ob.h"
#include "request.h"
#include "types.h"
#include "users.h"

/*
 * The requests that have ended most recently, whose freeing is delayed.  A driver that completes
 * one of them a second time then gets a report, and does not write to freed memory.
 */
static struct ntmm_request *retired[64];
static atomic_t retirements;

static noinline void report_second_completion(const struct ntmm_request *request)
{
	ntmm_misuse(&(struct ntmm_call){ "IoCompleteRequest", request->dispatcher },
		    BUGCHECK_COMPLETED_TWICE, "the IRP is completed already");
}

/* Runs inside IoCompleteRequest(), so up to DISPATCH_LEVEL, and wakes whoever ends the request. */
static void on_completion(PIRP irp)
{
	struct ntmm_request *request = container_of(irp, struct ntmm_request, irp);
	int old = atomic_fetch_or(NTMM_DONE, &request->state);

	if (likely(old == NTMM_SENT))
		return;
	if (old & NTMM_DONE)
		report_second_completion(request);
	else if (old & NTMM_DETACHED)
		ntmm_apc_queue(&request->process->apcs, &request->apc);
	else if (old & NTMM_AWAITED)
		wake_up_var(&request->state);
}

static void retire(struct ntmm_request *request)
{
	mutex_lock(&request->file->lock);
	list_del(&request->node);
	request->file->count--;
	mutex_unlock(&request->file->lock);
	ntmm_uncharge(&request->own_charge);
	kfree(xchg(&retired[(u32)atomic_inc_return(&retirements) % ARRAY_SIZE(retired)], request));
}

/* Give up @file's idle requests, as the file is released.  Takes file->lock. */
void ntmm_requests_free_spare(struct ntmm_file *file)
{
	struct ntmm_request *spare = xchg(&file->spare, NULL);

	if (spare)
		retire(spare);
	for (int i = 0; i < ARRAY_SIZE(file->resting) && file->resting[i]; i++)
		retire(file->resting[i]);
}

static unsigned int resting_in(struct ntmm_file *file)
{
	return min_t(unsigned long, atomic_long_read(&file->rests), ARRAY_SIZE(file->resting));
}

/*
 * Put aside an idle request that was pended, and return the one that has rested longest, or NULL.
 * A driver that completes it a second time meanwhile gets a report, and ends no other call.
 */
static struct ntmm_request *rest(struct ntmm_request *request)
{
	struct ntmm_file *file = request->file;
	unsigned long turn = atomic_long_fetch_inc(&file->rests);

	return xchg(&file->resting[turn % ARRAY_SIZE(file->resting)], request);
}

static struct ntmm_request *allocate(struct ntmm_file *file, u8 locations, bool limited)
{
	size_t bytes = sizeof(struct ntmm_request) + locations * sizeof(IO_STACK_LOCATION);
	gfp_t gfp = GFP_KERNEL_ACCOUNT | (limited ? 0 : __GFP_NOFAIL);
	struct ntmm_request *request = kzalloc(bytes, gfp);
	int err;

	if (!request)
		return ERR_PTR(-ENOMEM);
	request->file = file;
	request->locations = locations;
	INIT_LIST_HEAD(&request->in_thread);
	err = limited ? ntmm_charge(&request->own_charge, bytes) : 0;
	mutex_lock(&file->lock);
	if (limited && file->count >= NTMM_MOST_REQUESTS + resting_in(file))
		err = -ENOMEM;
	if (!err) {
		list_add(&request->node, &file->requests);
		file->count++;
	}
	mutex_unlock(&file->lock);
	if (!err)
		return request;
	ntmm_uncharge(&request->own_charge);
	kfree(request);
	return ERR_PTR(err);
}

/* Let go of the filter, if there is one, which has nothing more to do with @request. */
void ntmm_request_leave_filter(struct ntmm_request *request)
{
	if (likely(!request->filter))
		return;
	ntmm_device_unuse(request->filter, request->filter_module);
	request->filter = NULL;
}

/* Make a request for @target in place of @spare, which is NULL or does not suit it. */
static noinline struct ntmm_request *replace(struct ntmm_request *spare, struct ntmm_file *file,
					     struct ntmm_device *target, UCHAR major)
{
	if (spare)
		retire(spare);
	return allocate(file, clamp_t(u8, target->object.StackSize, 1, NTMM_MOST_LOCATIONS),
			major != IRP_MJ_CLEANUP && major != IRP_MJ_CLOSE);
}

/* Get an idle request that suits @target: the file's spare one, or else a new one. */
static __always_inline struct ntmm_request *take(struct ntmm_file *file, struct ntmm_device *target,
						 UCHAR major)
{
	struct ntmm_request *request = xchg(&file->spare, NULL);

	if (unlikely(!request || request->locations != (u8)target->object.StackSize)) {
		request = replace(request, file, target, major);
		if (IS_ERR(request))
			return request;
	}
	request->dispatcher = (unsigned long)target->object.DriverObject->MajorFunction[major];
	return request;
}

/* As take(), for the top of a stack of devices, which the request then keeps in use. */
static noinline struct ntmm_request *take_for_top(struct ntmm_file *file, UCHAR major)
{
	struct module *module = NULL;
	struct ntmm_device *filter = ntmm_device_use_top(file->device, &module);
	struct ntmm_request *request = take(file, filter ?: file->device, major);

	if (!IS_ERR(request)) {
		request->filter = filter;
		request->filter_module = module;
	} else if (filter) {
		ntmm_device_unuse(filter, module);
	}
	return request;
}

/*
 * Get a request for the top of @file's stack, which the caller passes to ntmm_request_send() or
 * ntmm_request_recycle().  @thread is the calling one.  Returns an ERR_PTR() if the file or the
 * user has too many, or memory is short, but never for a cleanup or a close, which must not fail.
 * May take file->lock.
 */
struct ntmm_request *ntmm_request_new_in(struct ntmm_thread_object *thread, struct ntmm_file *file,
					 UCHAR major, KPROCESSOR_MODE mode)
{
	struct ntmm_request *request;
	PIO_STACK_LOCATION stack;
	u8 locations;
	PIRP irp;

	if (unlikely(READ_ONCE(file->last_user) != thread->process) && mode == UserMode &&
	    !ntmm_user_note(file, thread->process))
		return ERR_PTR(-ENOMEM);
	if (unlikely(READ_ONCE(file->device->object.AttachedDevice)))
		request = take_for_top(file, major);
	else
		request = take(file, file->device, major);
	if (IS_ERR(request))
		return request;

	locations = request->locations;
	request->thread = thread;
	request->process = thread->process;
	request->output = NULL;
	request->kernel_output = NULL;
	request->later = NULL;
	request->room = U32_MAX;
	irp = &request->irp;
	memset64((u64 *)irp, 0, IoSizeOfIrp(locations) / sizeof(u64));
	ntmm_irp_init(irp, IoSizeOfIrp(locations), locations);
	irp->AllocationFlags = NTMM_IRP_OF_PROCESS |
			       (mode == UserMode && in_compat_syscall() ? NTMM_IRP_32_BITS : 0);
	ntmm_irp_finish_by(irp, on_completion);
	irp->RequestorMode = mode;
	irp->Tail.Overlay.Thread = ntmm_task_address(thread);
	irp->Tail.Overlay.OriginalFileObject = &file->object;
	stack = IoGetNextIrpStackLocation(irp);
	stack->MajorFunction = major;
	stack->FileObject = &file->object;
	return request;
}

static __always_inline void free_data(struct ntmm_request *request)
{
	if (request->irp.MdlAddress)
		ntmm_irp_free_mdls(&request->irp);
	if (request->buffer) {
		kvfree(request->buffer);
		request->buffer = NULL;
		ntmm_uncharge(&request->buffer_charge);
	}
}

/* Let go of all that @request has for one call, which leaves it idle. */
static __always_inline void empty(struct ntmm_request *request)
{
	free_data(request);
	if (request->event) {
		eventfd_ctx_put(request->event);
		request->event = NULL;
	}
	ntmm_request_leave_filter(request);
}

/* Free a request that its driver is done with, and its buffers.  Takes file->lock. */
void ntmm_request_free(struct ntmm_request *request)
{
	empty(request);
	retire(request);
}

/*
 * End a request in its sender, whether or not it was sent.  It becomes the file's spare, but one
 * that was pended rests first, as its driver may still have its address.  One that was cancelled is
 * never used again, as its canceller may have.
 */
void ntmm_request_recycle(struct ntmm_request *request)
{
	int state = atomic_xchg(&request->state, 0);
	bool plain = state <= (NTMM_SENT | NTMM_DONE | NTMM_AWAITED);

	empty(request);
	if (plain && (request->irp.PendingReturned || (state & NTMM_AWAITED))) {
		request = rest(request);
		if (!request)
			return;
	}
	if (unlikely(!plain || cmpxchg(&request->file->spare, NULL, request)))
		retire(request);
}

static noinline void report_excess(const struct ntmm_request *request)
{
	struct ntmm_call call = ntmm_request_blame(request);

	ntmm_misuse(&call, BUGCHECK_INFORMATION,
		    "Information is beyond the buffer's %u bytes, and is cut", request->room);
}

/*
 * Write the @result of a request whose sender has not waited.  As on Windows, one that fails at
 * once sets no event, and only one that fails after it was pending has a byte count.
 */
static void deliver_later(struct ntmm_request *request, struct ntmm_result result)
{
	bool was_pending = atomic_read(&request->state) & NTMM_DETACHED;

	if (was_pending && NT_ERROR(request->irp.IoStatus.Status))
		result.information = request->irp.IoStatus.Information;
	/* The process may reuse its pages, and its allowance, as soon as it sees the result. */
	free_data(request);
	if (!put_user(result.information, &request->later->information))
		put_user(result.status, &request->later->status);
	if (request->event && (was_pending || !NT_ERROR(result.status)))
		eventfd_signal(request->event);
}

/* Write to the sender's memory what @request has for it.  Returns @result, or a fault's. */
static noinline struct ntmm_result copy_out(struct ntmm_request *request, struct ntmm_result result)
{
	if (request->output && copy_to_user(request->output, request->buffer, result.information))
		result = (struct ntmm_result){ 0, STATUS_ACCESS_VIOLATION };
	/* The whole buffer is copied, as drivers often leave Information unset in a query. */
	if (unlikely(request->kernel_output))
		memcpy(request->kernel_output, request->buffer, request->room);
	if (unlikely(request->later))
		deliver_later(request, result);
	return result;
}

/*
 * Copy the output and the result to the process.  The caller runs in that process's address space.
 */
struct ntmm_result ntmm_request_deliver(struct ntmm_request *request, NTSTATUS status)
{
	IO_STATUS_BLOCK outcome = request->irp.IoStatus;
	struct ntmm_result result = { NT_ERROR(outcome.Status) ? 0 : outcome.Information, status };

	if (unlikely(outcome.Information > request->room) && !NT_ERROR(outcome.Status)) {
		if (request->room != U32_MAX)
			report_excess(request);
		result.information = request->room == U32_MAX ? 0 : request->room;
	}
	/* A final status of STATUS_PENDING would make the process wait for a result for ever. */
	if (unlikely(status == STATUS_PENDING))
		result = (struct ntmm_result){ 0, STATUS_DRIVER_INTERNAL_ERROR };
	if (request->output || request->kernel_output || request->later)
		return copy_out(request, result);
	return result;
}

/* Free the retired requests, as this module unloads and no driver is left to touch them. */
void ntmm_requests_exit(void)
{
	for (int i = 0; i < ARRAY_SIZE(retired); i++)
		kfree(retired[i]);
}
