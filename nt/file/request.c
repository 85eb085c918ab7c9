// SPDX-License-Identifier: GPL-2.0
/*
 * Requests: the IRPs that the I/O manager sends on a file, from their allocation to the delivery of
 * their results.
 *
 * A request is ended by its sender if the sender waits for it.  Otherwise it is detached from the
 * sender, and a worker ends it.  Each file keeps a spare request, so a call that the driver
 * completes at once needs no lock and no allocation.
 */
#include <linux/compat.h>
#include <linux/kthread.h>
#include <linux/sched/mm.h>
#include <linux/wait_bit.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/io/io.h"
#include "nt/ob/ob.h"
#include "information.h"
#include "request.h"
#include "types.h"

/* The bits of ntmm_request.state.  Each is set once, and only recycle() clears them. */
#define SENT		BIT(0)		/* the request is set up, and may be cancelled */
#define DONE		BIT(1)		/* its IRP is complete */
#define AWAITED		BIT(2)		/* its sender sleeps on request->done */
#define DETACHED	BIT(3)		/* its sender has left, so a worker is to end it */
#define LOST		BIT(4)		/* its driver has neither completed nor pended it */
#define CANCELLED	BIT(5)		/* ntmm_requests_cancel() may still be using its IRP */

/* How long a driver has to complete a cancelled request that must end, before it is reported. */
#define PATIENCE	(5 * HZ)

/*
 * The requests that have ended most recently, whose freeing is delayed.  A driver that completes
 * one of them a second time then gets a report, and does not write to freed memory.
 */
static struct ntmm_request *retired[64];
static atomic_t retirements;

/* The LOST requests, which are kept until their driver completes them or unloads. */
static LIST_HEAD(lost);
static DEFINE_MUTEX(lost_lock);

static struct ntmm_call report_of(const struct ntmm_request *request)
{
	return (struct ntmm_call){ "a request", request->dispatcher };
}

/* Runs inside IoCompleteRequest(), so up to DISPATCH_LEVEL, and wakes whoever ends the request. */
static void on_completion(PIRP irp)
{
	struct ntmm_request *request = container_of(irp, struct ntmm_request, irp);
	int old = atomic_fetch_or(DONE, &request->state);

	if (likely(old == SENT))
		return;
	if (old & DONE)
		ntmm_misuse(&(struct ntmm_call){ "IoCompleteRequest", request->dispatcher },
			    BUGCHECK_COMPLETED_TWICE, "the IRP is completed already");
	else if (old & DETACHED)
		queue_work(ntmm_workqueue, &request->work);
	else if (old & AWAITED)
		complete(&request->done);
}

static void delist(struct ntmm_request *request)
{
	mutex_lock(&request->file->lock);
	list_del(&request->node);
	request->file->count--;
	mutex_unlock(&request->file->lock);
}

static void retire(struct ntmm_request *request)
{
	kfree(xchg(&retired[(u32)atomic_inc_return(&retirements) % ARRAY_SIZE(retired)], request));
}

/* Give up @file's spare request, as the file is released.  Takes file->lock. */
void ntmm_requests_free_spare(struct ntmm_file *file)
{
	struct ntmm_request *spare = xchg(&file->spare, NULL);

	if (spare) {
		delist(spare);
		retire(spare);
	}
}

static struct ntmm_request *allocate(struct ntmm_file *file, u8 locations, bool limited)
{
	size_t bytes = sizeof(struct ntmm_request) + locations * sizeof(IO_STACK_LOCATION);
	gfp_t gfp = GFP_KERNEL_ACCOUNT | (limited ? 0 : __GFP_NOFAIL);
	struct ntmm_request *request = kzalloc(bytes, gfp);
	bool room;

	if (!request)
		return NULL;
	request->file = file;
	request->locations = locations;
	mutex_lock(&file->lock);
	room = !limited || file->count < NTMM_MOST_REQUESTS;
	if (room) {
		list_add(&request->node, &file->requests);
		file->count++;
	}
	mutex_unlock(&file->lock);
	if (!room)
		kfree(request);
	return room ? request : NULL;
}

static void put_filter(struct ntmm_device *filter, struct module *module)
{
	ntmm_device_unuse(filter, module);
}

static void leave_filter(struct ntmm_request *request)
{
	if (unlikely(request->filter))
		put_filter(request->filter, request->filter_module);
	request->filter = NULL;
}

/*
 * Get a request for the top of @file's stack, which the caller passes to ntmm_request_send() or
 * ntmm_request_discard().  Returns NULL if the file has too many or memory is short, but never for
 * a cleanup or a close, which must not fail.  May take file->lock.
 */
struct ntmm_request *ntmm_request_new(struct ntmm_file *file, UCHAR major, KPROCESSOR_MODE mode)
{
	struct ntmm_request *request = xchg(&file->spare, NULL);
	struct ntmm_device *filter = NULL, *target;
	struct module *filter_module = NULL;
	PIO_STACK_LOCATION stack;
	u8 locations;
	PIRP irp;

	if (unlikely(READ_ONCE(file->device->object.AttachedDevice)))
		filter = ntmm_device_use_top(file->device, &filter_module);
	target = filter ?: file->device;
	locations = clamp_t(u8, target->object.StackSize, 1, NTMM_MOST_LOCATIONS);
	if (unlikely(!request || request->locations != locations)) {
		if (request) {
			delist(request);
			retire(request);
		}
		request = allocate(file, locations,
				   major != IRP_MJ_CLEANUP && major != IRP_MJ_CLOSE);
	}
	if (unlikely(!request)) {
		if (filter)
			put_filter(filter, filter_module);
		return NULL;
	}

	request->filter = filter;
	request->filter_module = filter_module;
	request->dispatcher = (unsigned long)target->object.DriverObject->MajorFunction[major];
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
	irp->Tail.Overlay.Thread = (PETHREAD)current;
	irp->Tail.Overlay.OriginalFileObject = &file->object;
	stack = IoGetNextIrpStackLocation(irp);
	stack->MajorFunction = major;
	stack->FileObject = &file->object;
	return request;
}

static void free_buffers(struct ntmm_request *request)
{
	if (request->irp.MdlAddress)
		ntmm_irp_free_mdls(&request->irp);
	if (request->buffer) {
		kvfree(request->buffer);
		request->buffer = NULL;
	}
	if (request->event) {
		eventfd_ctx_put(request->event);
		request->event = NULL;
	}
}

/*
 * End a request in its sender.  It becomes the file's spare only if it was neither pended nor
 * cancelled, because otherwise a driver or a canceller may still have its address.
 */
static void recycle(struct ntmm_request *request)
{
	bool plain = atomic_read(&request->state) <= (SENT | DONE) && !request->irp.PendingReturned;

	free_buffers(request);
	leave_filter(request);
	atomic_set(&request->state, 0);
	if (likely(plain && !cmpxchg(&request->file->spare, NULL, request)))
		return;
	delist(request);
	retire(request);
}

/* Free a request from ntmm_request_new() that will not be sent, with its buffers. */
void ntmm_request_discard(struct ntmm_request *request)
{
	recycle(request);
}

static void report_excess(const struct ntmm_request *request)
{
	struct ntmm_call call = report_of(request);

	ntmm_misuse(&call, BUGCHECK_INFORMATION,
		    "Information is beyond the buffer's %u bytes, and is cut", request->room);
}

/*
 * Copy the output and the result to the process.  The caller runs in that process's address space.
 */
static struct ntmm_result deliver(struct ntmm_request *request, NTSTATUS status)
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
	if (request->output && copy_to_user(request->output, request->buffer, result.information))
		result = (struct ntmm_result){ 0, STATUS_ACCESS_VIOLATION };
	if (unlikely(request->later)) {
		/* The pages are unlocked first, as the process may reuse them once it sees this. */
		ntmm_irp_free_mdls(&request->irp);
		if (!put_user(result.information, &request->later->information))
			put_user(result.status, &request->later->status);
		if (request->event)
			eventfd_signal(request->event);
	}
	return result;
}

/* Drop the references that detach() took, once the request is off its file's list. */
static void dispose_of(struct ntmm_request *request)
{
	struct ntmm_file *file = request->file;
	struct task_struct *sender = request->sender;
	bool was_lost = atomic_read(&request->state) & LOST;

	free_buffers(request);
	leave_filter(request);
	retire(request);
	put_task_struct(sender);
	if (!was_lost) {
		ntmm_object_put(&file->header);
		if (atomic_dec_and_test(&file->detached))
			wake_up_var(&file->detached);
	}
	ntmm_object_put_memory(&file->header);
}

static void end_detached(struct work_struct *work)
{
	struct ntmm_request *request = container_of(work, struct ntmm_request, work);
	struct mm_struct *mm = request->mm;

	if (atomic_read(&request->state) & LOST) {
		mutex_lock(&lost_lock);
		list_del(&request->lost);
		mutex_unlock(&lost_lock);
	}
	delist(request);
	if (mm && mmget_not_zero(mm)) {
		kthread_use_mm(mm);
		deliver(request, request->irp.IoStatus.Status);
		kthread_unuse_mm(mm);
		mmput(mm);
	}
	if (mm)
		mmdrop(mm);
	dispose_of(request);
}

/*
 * Let @request go on without its sender.  A lost request holds only its file's memory, and no
 * reference, because it must not keep its driver loaded or its file from being closed.
 */
static void detach(struct ntmm_request *request, bool is_lost)
{
	struct ntmm_file *file = request->file;

	request->sender = get_task_struct(current);
	request->mm = request->later && !is_lost ? current->mm : NULL;
	if (request->mm)
		mmgrab(request->mm);
	INIT_WORK(&request->work, end_detached);
	refcount_inc(&file->header.memory);
	if (is_lost) {
		leave_filter(request);
		mutex_lock(&lost_lock);
		list_add(&request->lost, &lost);
		mutex_unlock(&lost_lock);
	} else {
		ntmm_object_get(&file->header);
		atomic_inc(&file->detached);
	}
	if (atomic_fetch_or(DETACHED | (is_lost ? LOST : 0), &request->state) & DONE)
		queue_work(ntmm_workqueue, &request->work);
}

/* Wait without regard to signals, for a create, cleanup or close, which cannot be detached. */
static void wait_to_the_end(struct ntmm_request *request)
{
	struct ntmm_call call = report_of(request);

	if (wait_for_completion_timeout(&request->done, PATIENCE))
		return;
	ntmm_misuse(&call, BUGCHECK_IRP_BLOCKED, "the driver does not complete it");
	wait_for_completion_state(&request->done, TASK_IDLE);
}

/*
 * Wait until @request is complete, and cancel it if a signal comes.  Returns false if @may_leave
 * and the sender is killed before the driver has completed it.
 */
static bool await(struct ntmm_request *request, bool may_leave)
{
	init_completion(&request->done);
	if (atomic_fetch_or(AWAITED, &request->state) & DONE)
		return true;
	if (!wait_for_completion_state(&request->done, TASK_INTERRUPTIBLE | TASK_FREEZABLE))
		return true;
	IoCancelIrp(&request->irp);
	if (!may_leave)
		wait_to_the_end(request);
	return !may_leave || !wait_for_completion_state(&request->done,
							TASK_IDLE | TASK_WAKEKILL | TASK_FREEZABLE);
}

/*
 * Deal with a dispatch routine that has not simply completed the IRP: wait for the request or
 * detach it, and report a driver's mistakes.  *@status becomes the status for the sender.  Returns
 * false if the request was detached, after which the sender must not touch it.
 */
static bool follow_up(struct ntmm_request *request, NTSTATUS *status, UCHAR major)
{
	PIO_STACK_LOCATION first = (PIO_STACK_LOCATION)(&request->irp + 1) + request->locations - 1;
	struct ntmm_call call = report_of(request);

	if (ntmm_irql()) {
		ntmm_misuse(&call, BUGCHECK_DISPATCH_IRQL, "the driver has returned at IRQL %u",
			    ntmm_irql());
		ntmm_irql_lower(PASSIVE_LEVEL);
	}
	if (*status != STATUS_PENDING && !(READ_ONCE(first->Control) & SL_PENDING_RETURNED) &&
	    READ_ONCE(request->irp.CurrentLocation) <= request->locations) {
		ntmm_misuse(&call, BUGCHECK_IRP_LOST,
			    "the driver has neither completed nor pended it");
		detach(request, true);
		return false;
	}
	if (*status != STATUS_PENDING && (atomic_read(&request->state) & DONE))
		return true;
	if (request->later || !await(request, major != IRP_MJ_CREATE && major != IRP_MJ_CLOSE &&
					      major != IRP_MJ_CLEANUP)) {
		*status = request->later ? STATUS_PENDING : STATUS_CANCELLED;
		detach(request, false);
		return false;
	}
	*status = request->irp.IoStatus.Status;
	return true;
}

/*
 * Send @request to its driver, and wait for it unless request->later is set.  The request is no
 * longer the caller's afterwards.  Context: sleeps; the caller holds none of this folder's locks.
 */
struct ntmm_result ntmm_request_send(struct ntmm_request *request)
{
	UCHAR major = ntmm_first_location(request)->MajorFunction;
	struct ntmm_result result;
	NTSTATUS status;

	request->process = current->signal;
	atomic_set_release(&request->state, SENT);
	if (unlikely(major == IRP_MJ_QUERY_INFORMATION || major == IRP_MJ_SET_INFORMATION) &&
	    ntmm_information_answer(&request->irp)) {
		status = request->irp.IoStatus.Status;
		atomic_or(DONE, &request->state);
	} else {
		status = ntmm_dispatch(&(request->filter ?: request->file->device)->object,
				       &request->irp);
	}
	if (unlikely(status == STATUS_PENDING || !ntmm_may_sleep() ||
		     !(atomic_read_acquire(&request->state) & DONE)) &&
	    !follow_up(request, &status, major))
		return (struct ntmm_result){ 0, status };
	result = deliver(request, status);
	/* The whole buffer is copied, as drivers often leave Information unset in a query. */
	if (unlikely(request->kernel_output))
		memcpy(request->kernel_output, request->buffer, request->room);
	recycle(request);
	return result;
}

/*
 * Cancel the requests on @file that @process has sent with the result address @later.  A NULL
 * @process means any process, and a @later of 0 any address.  Returns whether there were any.
 * Takes file->lock, and calls drivers' cancel routines under it.
 */
bool ntmm_requests_cancel(struct ntmm_file *file, const struct signal_struct *process, u64 later)
{
	struct ntmm_request *request;
	bool any = false;

	mutex_lock(&file->lock);
	list_for_each_entry(request, &file->requests, node) {
		int state = atomic_read_acquire(&request->state);

		if ((process && request->process != process) ||
		    (later && request->later != u64_to_user_ptr(later)))
			continue;
		/* CANCELLED keeps the request from being reused, and the lock from being freed. */
		while ((state & (SENT | DONE | LOST)) == SENT) {
			if (atomic_try_cmpxchg(&request->state, &state, state | CANCELLED)) {
				IoCancelIrp(&request->irp);
				any = true;
				break;
			}
		}
	}
	mutex_unlock(&file->lock);
	return any;
}

/*
 * Wait for @file's detached requests after its cleanup, and report those that take too long.  Each
 * of them still holds the file, and so keeps the driver loaded.  May take file->lock.
 */
void ntmm_requests_await(struct ntmm_file *file)
{
	struct ntmm_request *request;

	if (wait_var_event_timeout(&file->detached, !atomic_read(&file->detached), PATIENCE))
		return;
	mutex_lock(&file->lock);
	list_for_each_entry(request, &file->requests, node) {
		struct ntmm_call call = report_of(request);

		if ((atomic_read(&request->state) & (DETACHED | DONE | LOST)) == DETACHED)
			ntmm_misuse(&call, BUGCHECK_IRP_OUTSTANDING,
				    "the driver does not complete it, cancelled as it is");
	}
	mutex_unlock(&file->lock);
}

/*
 * Free the lost requests that @module, which has stopped, can no longer complete; or all lost
 * requests if it is NULL.  Context: sleeps, takes lost_lock, and flushes ntmm_workqueue.
 */
void ntmm_requests_forget(const struct module *module)
{
	struct ntmm_request *request;
	bool any = false;

	mutex_lock(&lost_lock);
	list_for_each_entry(request, &lost, lost) {
		if (module && !within_module(request->dispatcher, module))
			continue;
		if (!(atomic_fetch_or(DONE, &request->state) & DONE))
			queue_work(ntmm_workqueue, &request->work);
		any = true;
	}
	mutex_unlock(&lost_lock);
	if (any)
		flush_workqueue(ntmm_workqueue);
}

/* Free the retired requests, as this module unloads and no driver is left to touch them. */
void ntmm_requests_exit(void)
{
	for (int i = 0; i < ARRAY_SIZE(retired); i++)
		kfree(retired[i]);
}
