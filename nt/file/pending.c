// SPDX-License-Identifier: GPL-2.0
/*
 * The requests that outlast their system calls, and cancelling requests.  Such a request holds its
 * file and its thread.  Once it is both detached and complete, an APC of its process ends it.
 */
#include <linux/wait_bit.h>

#include "nt/base/base.h"
#include "pending.h"

/* How long the last close waits for the requests that are about to end. */
#define PATIENCE (5 * HZ)

/* The lost requests, which are kept until their driver completes them or unloads. */
static LIST_HEAD(lost);
static DEFINE_MUTEX(lost_lock);

/* End a held request that is complete.  This may close its file.  Takes file->lock. */
void ntmm_request_dispose(struct ntmm_request *request)
{
	bool was_lost = atomic_read(&request->state) & NTMM_LOST;
	struct ntmm_thread_object *thread = request->thread;
	struct ntmm_file *file = request->file;

	if (was_lost) {
		mutex_lock(&lost_lock);
		list_del(&request->lost);
		mutex_unlock(&lost_lock);
	}
	spin_lock(&thread->requests_lock);
	list_del(&request->in_thread);
	spin_unlock(&thread->requests_lock);
	ntmm_request_free(request);
	ntmm_task_put(thread);
	if (!was_lost) {
		ntmm_object_put(&file->header);
		atomic_dec_return(&file->held);
		wake_up_var(&file->held);
	}
	ntmm_object_put_memory(&file->header);
}

static void deliver_apc(struct ntmm_apc *apc)
{
	struct ntmm_request *request = container_of(apc, struct ntmm_request, apc);

	if (request->later)
		ntmm_request_deliver(request, request->irp.IoStatus.Status);
}

static void finish_apc(struct ntmm_apc *apc)
{
	ntmm_request_dispose(container_of(apc, struct ntmm_request, apc));
}

/* Take a request off the lists of @thread, and return its file with a reference; or NULL. */
static struct ntmm_file *next_file_of(struct ntmm_thread_object *thread)
{
	struct ntmm_file *file = NULL;
	struct ntmm_request *request;

	spin_lock(&thread->requests_lock);
	list_splice_init(&thread->parked, &thread->overlapped);
	while (!file && !list_empty(&thread->overlapped)) {
		request = list_first_entry(&thread->overlapped, struct ntmm_request, in_thread);
		list_del_init(&request->in_thread);
		/* One cancellation of a file's requests covers many entries of the list. */
		if ((atomic_read(&request->state) & (NTMM_CANCELLED | NTMM_PARKED)) !=
		    NTMM_CANCELLED)
			file = container_of(ntmm_object_get(&request->file->header),
					    struct ntmm_file, header);
	}
	spin_unlock(&thread->requests_lock);
	return file;
}

/* The watcher of all threads calls this, so it leaves closing a file to another worker. */
static void cancel_at_end(struct ntmm_thread_object *thread)
{
	struct ntmm_selection which = { .thread = thread, .for_good = true };
	struct ntmm_file *file;

	while ((file = next_file_of(thread))) {
		ntmm_requests_cancel(file, which);
		ntmm_object_put_later(&file->header);
	}
}

static void hold_memory(struct ntmm_request *request)
{
	request->apc = (struct ntmm_apc){ .deliver = deliver_apc, .finish = finish_apc };
	ntmm_task_get(request->thread);
	refcount_inc(&request->file->header.memory);
}

/* Let @request outlast its system call, unless it may already.  The caller is its sender. */
void ntmm_request_hold(struct ntmm_request *request)
{
	struct ntmm_thread_object *thread = request->thread;

	if (atomic_fetch_or(NTMM_HELD, &request->state) & NTMM_HELD)
		return;
	hold_memory(request);
	ntmm_object_get(&request->file->header);
	atomic_inc(&request->file->held);
	WRITE_ONCE(thread->cancel_requests, cancel_at_end);
	spin_lock(&thread->requests_lock);
	list_add_tail(&request->in_thread, request->later ? &thread->overlapped : &thread->parked);
	spin_unlock(&thread->requests_lock);
}

/* Let a held request go on without its sender.  The caller must not touch it again. */
void ntmm_request_detach(struct ntmm_request *request)
{
	if (atomic_fetch_or(NTMM_DETACHED, &request->state) & NTMM_DONE)
		ntmm_apc_queue(&request->process->apcs, &request->apc);
}

/*
 * Detach a request that its driver has neither completed nor pended.  It holds only its file's
 * memory, and no reference, because it must not keep its driver loaded or its file open.
 */
void ntmm_request_lose(struct ntmm_request *request)
{
	request->later = NULL;
	hold_memory(request);
	ntmm_request_leave_filter(request);
	mutex_lock(&lost_lock);
	list_add(&request->lost, &lost);
	atomic_or(NTMM_LOST, &request->state);
	mutex_unlock(&lost_lock);
	ntmm_request_detach(request);
}

/*
 * Cancel @request if it is with its driver, and return whether it was.  The caller owns it, or
 * holds its file's lock.  NTMM_CANCELLED keeps it from being reused, and the lock from being freed.
 */
bool ntmm_request_cancel(struct ntmm_request *request)
{
	int state = atomic_read_acquire(&request->state);

	do {
		if ((state & (NTMM_SENT | NTMM_DONE | NTMM_LOST)) != NTMM_SENT)
			return false;
	} while (!atomic_try_cmpxchg(&request->state, &state, state | NTMM_CANCELLED));
	if (IoCancelIrp(&request->irp))
		atomic_or(NTMM_GIVING_WAY, &request->state);
	return true;
}

/* Cancel and detach a held request that the caller owns, and whose result nobody wants. */
void ntmm_request_abandon(struct ntmm_request *request)
{
	ntmm_request_cancel(request);
	ntmm_request_detach(request);
}

static bool is_selected(const struct ntmm_request *request, const struct ntmm_selection *which)
{
	return (atomic_read_acquire(&request->state) & NTMM_SENT) &&
	       (!which->process || request->process == which->process) &&
	       (!which->thread || request->thread == which->thread) &&
	       (!which->later || request->later == u64_to_user_ptr(which->later)) &&
	       (!which->only_awaited || !request->later);
}

/*
 * Cancel some of @file's requests, and return whether there were any.
 * Takes file->lock, and calls drivers' cancel routines under it.
 */
bool ntmm_requests_cancel(struct ntmm_file *file, struct ntmm_selection which)
{
	struct ntmm_request *request;
	bool any = false;

	mutex_lock(&file->lock);
	/* The list has the latest request first, and the earliest is to end first. */
	list_for_each_entry_reverse(request, &file->requests, node) {
		if (!is_selected(request, &which))
			continue;
		any |= ntmm_request_cancel(request);
		if (which.for_good && ntmm_request_unpark(request))
			ntmm_request_detach(request);
	}
	mutex_unlock(&file->lock);
	return any;
}

/* Mark the requests under way on @file whose process, @closer, has closed it.  Takes file->lock. */
void ntmm_requests_strand(struct ntmm_file *file, const struct ntmm_process *closer)
{
	struct ntmm_request *request;

	mutex_lock(&file->lock);
	list_for_each_entry(request, &file->requests, node) {
		int state = atomic_read_acquire(&request->state);

		while ((state & NTMM_SENT) && request->process == closer &&
		       !atomic_try_cmpxchg(&request->state, &state, state | NTMM_STRANDED))
			continue;
	}
	mutex_unlock(&file->lock);
}

/*
 * Return how many threads are in a system call for a request on @file although their process has
 * closed the file.  Takes file->lock.
 */
unsigned int ntmm_requests_count_stranded(struct ntmm_file *file)
{
	struct ntmm_request *request;
	unsigned int count = 0;

	mutex_lock(&file->lock);
	list_for_each_entry(request, &file->requests, node)
		count += (atomic_read(&request->state) &
			  (NTMM_STRANDED | NTMM_PARKED | NTMM_DETACHED)) == NTMM_STRANDED;
	mutex_unlock(&file->lock);
	return count;
}

/*
 * After @file's cleanup, wait for the held requests that are complete or about to be.  A process
 * then finds their results, and the driver closed, when its close() returns.  A request that cannot
 * be cancelled is legal, and is not waited for.  Takes file->lock.
 */
void ntmm_requests_await(struct ntmm_file *file)
{
	struct ntmm_request *request;
	int staying = 0;

	mutex_lock(&file->lock);
	list_for_each_entry(request, &file->requests, node)
		staying += (atomic_read(&request->state) &
			    (NTMM_HELD | NTMM_DONE | NTMM_GIVING_WAY)) == NTMM_HELD;
	mutex_unlock(&file->lock);
	wait_var_event_timeout(&file->held, atomic_read(&file->held) <= staying, PATIENCE);
}

/*
 * Free the lost requests that @module, which has stopped, can no longer complete; or all lost
 * requests if it is NULL.  Context: sleeps, and takes lost_lock.
 */
void ntmm_requests_forget(const struct module *module)
{
	struct ntmm_request *request;
	bool any = false;

	mutex_lock(&lost_lock);
	list_for_each_entry(request, &lost, lost) {
		if (module && !within_module(request->dispatcher, module))
			continue;
		if ((atomic_fetch_or(NTMM_DONE, &request->state) & (NTMM_DONE | NTMM_DETACHED)) ==
		    NTMM_DETACHED)
			ntmm_apc_queue(&request->process->apcs, &request->apc);
		any = true;
	}
	mutex_unlock(&lost_lock);
	/* The worker that has closed the last file may still be running this module's code. */
	if (any || !module)
		ntmm_apcs_flush();
}
