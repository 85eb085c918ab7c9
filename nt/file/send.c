// SPDX-License-Identifier: GPL-2.0
/* Sending a request to its driver, and waiting for it. */
#include <linux/fdtable.h>
#include <linux/wait_bit.h>

#include "nt/base/base.h"
#include "information.h"
#include "pending.h"
#include "restart.h"
#include "send.h"

/* How long a signal's handler is held up for a cancelled request to end. */
#define CANCEL_TIME	HZ
/* How often a thread that cannot leave its system call looks for a signal that cancels. */
#define LOOK_PERIOD	(HZ / 10)
/* As TASK_KILLABLE, but a long wait counts neither as load nor as a hung task. */
#define UNTIL_KILLED	(TASK_IDLE | TASK_WAKEKILL)

enum ending { COMPLETE, PARKED, KILLED };

static bool is_done(struct ntmm_request *request)
{
	return atomic_read_acquire(&request->state) & NTMM_DONE;
}

/* Sleep until @request is complete, @state lets a signal in, or the time is up. */
static bool sleep_until_done(struct ntmm_request *request, unsigned int state, long timeout)
{
	___wait_var_event(&request->state,
			  is_done(request) || !timeout || signal_pending_state(state, current),
			  (state | TASK_FREEZABLE), 0, 0, timeout = schedule_timeout(timeout));
	return is_done(request);
}

static int is_file(const void *filp, struct file *candidate, unsigned int descriptor)
{
	return candidate == filp;
}

/* Whether the calling process has a descriptor for @file.  Context: a task. */
bool ntmm_has_descriptor(const struct ntmm_file *file)
{
	return iterate_fd(current->files, 0, is_file, file->filp);
}

/*
 * Wait for a process's request.  Without a @call that can be repeated, the thread stays until the
 * request ends, and a signal that does not cancel has to wait.  Unless it @may_leave, it stays even
 * when it is killed.
 */
static enum ending await(struct ntmm_request *request, struct ntmm_system_call *call,
			 bool may_leave)
{
	/* Another thread may have closed the descriptor before this request could be cancelled. */
	if (READ_ONCE(request->file->lost_descriptor) && !ntmm_has_descriptor(request->file)) {
		atomic_or(NTMM_STRANDED, &request->state);
		ntmm_request_cancel(request);
		call = NULL;
	}
	while (!sleep_until_done(request, TASK_INTERRUPTIBLE, MAX_SCHEDULE_TIMEOUT)) {
		if (ntmm_signal_cancels() &&
		    !(atomic_fetch_or(NTMM_INTERRUPTED, &request->state) & NTMM_INTERRUPTED)) {
			ntmm_request_cancel(request);
			if (sleep_until_done(request, UNTIL_KILLED, CANCEL_TIME))
				break;
		}
		if (fatal_signal_pending(current) && may_leave)
			return KILLED;
		if (call && ntmm_request_park(request, call))
			return PARKED;
		sleep_until_done(request, may_leave ? UNTIL_KILLED : TASK_IDLE, LOOK_PERIOD);
	}
	return COMPLETE;
}

/* Give the sender the result of a complete request, and end the request. */
static struct ntmm_result conclude(struct ntmm_request *request, struct ntmm_system_call *call)
{
	int state = atomic_read(&request->state);
	struct ntmm_result result;

	if (call)
		ntmm_apcs_deliver(&request->process->apcs);
	result = ntmm_request_deliver(request, request->irp.IoStatus.Status);
	if (call && result.status == STATUS_CANCELLED && (state & NTMM_INTERRUPTED))
		call->error = -EINTR;
	if (state & NTMM_HELD)
		ntmm_request_dispose(request);
	else
		ntmm_request_recycle(request);
	return result;
}

static struct ntmm_result wait_and_conclude(struct ntmm_request *request,
					    struct ntmm_system_call *call, UCHAR major)
{
	enum ending ending = COMPLETE;

	/* This is a full barrier, which the test of lost_descriptor needs too. */
	if (atomic_fetch_or(NTMM_AWAITED, &request->state) & NTMM_DONE)
		return conclude(request, call);
	if (major == IRP_MJ_CLEANUP || major == IRP_MJ_CLOSE)
		sleep_until_done(request, TASK_IDLE, MAX_SCHEDULE_TIMEOUT);
	else
		ending = await(request, call, major != IRP_MJ_CREATE);
	if (ending == COMPLETE)
		return conclude(request, call);
	if (ending == PARKED)
		return (struct ntmm_result){ 0, STATUS_PENDING };
	ntmm_request_hold(request);
	ntmm_request_abandon(request);
	return (struct ntmm_result){ 0, STATUS_CANCELLED };
}

/* Go on waiting for a request from ntmm_request_find_parked(), as in ntmm_request_send(). */
struct ntmm_result ntmm_request_resume(struct ntmm_request *request, struct ntmm_system_call *call)
{
	return wait_and_conclude(request, call, IRP_MJ_DEVICE_CONTROL);
}

static PIO_STACK_LOCATION top_location(struct ntmm_request *request)
{
	return (PIO_STACK_LOCATION)(&request->irp + 1) + request->locations - 1;
}

/*
 * Report a dispatch routine's mistakes.  Returns false if it has lost the request.  This is
 * noinline to keep its locals, and so the stack protector, out of ntmm_request_send().
 */
static noinline bool check_dispatch(struct ntmm_request *request, NTSTATUS status)
{
	struct ntmm_call call = ntmm_request_blame(request);

	if (ntmm_irql()) {
		ntmm_misuse(&call, BUGCHECK_DISPATCH_IRQL, "the driver has returned at IRQL %u",
			    ntmm_irql());
		ntmm_irql_lower(PASSIVE_LEVEL);
	}
	if (status == STATUS_PENDING ||
	    (READ_ONCE(top_location(request)->Control) & SL_PENDING_RETURNED) ||
	    READ_ONCE(request->irp.CurrentLocation) > request->locations)
		return true;
	ntmm_misuse(&call, BUGCHECK_IRP_LOST, "the driver has neither completed nor pended it");
	return false;
}

/* Deal with a request that its dispatch routine has not completed. */
static struct ntmm_result follow_up(struct ntmm_request *request, struct ntmm_system_call *call,
				    UCHAR major)
{
	struct ntmm_process *process = request->process;

	/* A filter that has skipped its stack location will not see the IRP again. */
	if (request->filter &&
	    READ_ONCE(top_location(request)->DeviceObject) != &request->filter->object)
		ntmm_request_leave_filter(request);
	if (!request->later)
		return wait_and_conclude(request, call, major);
	ntmm_request_hold(request);
	ntmm_request_detach(request);
	ntmm_apcs_deliver(&process->apcs);
	return (struct ntmm_result){ 0, STATUS_PENDING };
}

/*
 * Send @request to its driver, and wait for it unless request->later is set.  The request is no
 * longer the caller's afterwards.  @call is the system call, if Linux can repeat it, or NULL.  If
 * its error is set afterwards, the system call has to return that.
 *
 * Context: sleeps; the caller holds none of this folder's locks.
 */
struct ntmm_result ntmm_request_send(struct ntmm_request *request, struct ntmm_system_call *call)
{
	UCHAR major = ntmm_first_location(request)->MajorFunction;
	struct ntmm_result result;
	NTSTATUS status;

	atomic_set_release(&request->state, NTMM_SENT);
	if (unlikely(major == IRP_MJ_QUERY_INFORMATION || major == IRP_MJ_SET_INFORMATION) &&
	    ntmm_information_answer(&request->irp)) {
		status = request->irp.IoStatus.Status;
		atomic_or(NTMM_DONE, &request->state);
	} else {
		status = ntmm_dispatch(&(request->filter ?: request->file->device)->object,
				       &request->irp);
	}
	if (unlikely(status == STATUS_PENDING || !ntmm_may_sleep() || !is_done(request))) {
		if (!check_dispatch(request, status)) {
			ntmm_request_lose(request);
			return (struct ntmm_result){ 0, status };
		}
		if (status == STATUS_PENDING || !is_done(request))
			return follow_up(request, call, major);
	}
	/* What the driver has completed meanwhile has to be visible before this result is. */
	if (likely(call))
		ntmm_apcs_deliver(&request->process->apcs);
	result = ntmm_request_deliver(request, status);
	ntmm_request_recycle(request);
	return result;
}
