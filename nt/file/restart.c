// SPDX-License-Identifier: GPL-2.0
/*
 * Signals that come while a process waits for a request.  A thread has to leave its system call to
 * run a handler, to stop, or to be debugged, and Linux then makes the call again.  The driver must
 * not notice.  So the request is parked with the thread, and the repeated call takes it up again.
 */
#include <linux/compat.h>
#include <linux/jhash.h>
#include <linux/ptrace.h>
#include <asm/syscall.h>

#include "pending.h"
#include "restart.h"

/* Whether a signal that is pending will end the system call, rather than have it made again. */
bool ntmm_signal_cancels(void)
{
	struct sighand_struct *handlers = unrcu_pointer(current->sighand);
	/* Linux never repeats the call of an io_uring worker. */
	bool cancels = fatal_signal_pending(current) || (current->flags & PF_IO_WORKER);
	sigset_t pending;

	spin_lock_irq(&handlers->siglock);
	sigorsets(&pending, &current->pending.signal, &current->signal->shared_pending.signal);
	sigandnsets(&pending, &pending, &current->blocked);
	for (int number = 1; number <= _NSIG; number++) {
		const struct sigaction *action = &handlers->action[number - 1].sa;

		cancels |= sigismember(&pending, number) && action->sa_handler != SIG_DFL &&
			   action->sa_handler != SIG_IGN && !(action->sa_flags & SA_RESTART);
	}
	spin_unlock_irq(&handlers->siglock);
	return cancels;
}

/*
 * A handler may jump out of a write(), and the program may then write other data from the same
 * buffer.  NTMM_IOCTL needs no hash, as parking leaves STATUS_PENDING in its structure.
 */
static u32 hash_input(const struct ntmm_system_call *call)
{
	u32 bytes = call->asked.input_length, hash = 0;
	u8 piece[128];

	if (call->user || call->asked.operation != NTMM_WRITE_FILE)
		return 0;
	for (u32 done = 0, n; done < bytes; done += n) {
		n = min_t(u32, bytes - done, sizeof(piece));
		if (copy_from_user(piece, u64_to_user_ptr(call->asked.input + done), n))
			break;
		hash = jhash(piece, n, hash);
		cond_resched();
	}
	return hash;
}

/*
 * Returns whether Linux would make @call again.  It would not for an io_uring worker, nor for a
 * later segment of readv() or writev(), where it returns the count so far instead.  The second
 * argument of a system call that reads or writes is its buffer, or its array of segments.
 */
static bool is_repeatable(const struct ntmm_system_call *call)
{
	unsigned long arguments[6], first_segment = 0;

	if (current->flags & PF_IO_WORKER)
		return false;
	if (call->user || !call->asked.input)
		return true;
	syscall_get_arguments(current, task_pt_regs(current), arguments);
	return arguments[1] == call->asked.input ||
	       (!copy_from_user(&first_segment, (void __user *)arguments[1],
				in_compat_syscall() ? sizeof(u32) : sizeof(u64)) &&
		first_segment == call->asked.input);
}

/*
 * Leave @request with the calling thread, its sender, for the repetition of @call.  Returns false,
 * and leaves it the caller's, if the call will not come again or will find the file closed.
 *
 * A signal that only comes after this may still make Linux return EINTR in place of repeating the
 * call.  That is ruled out if the driver can reach the process's own memory, which the program
 * would then think free to reuse, or if the request has been cancelled for a signal already.
 */
bool ntmm_request_park(struct ntmm_request *request, struct ntmm_system_call *call)
{
	bool is_exposed = request->irp.MdlAddress ||
			  (!request->buffer && (call->asked.input | call->asked.output));
	bool must_repeat = is_exposed || (atomic_read(&request->state) & NTMM_INTERRUPTED);
	struct ntmm_file *file = request->file;
	bool is_open;

	if (!is_repeatable(call))
		return false;
	request->parked_call = *call;
	request->user_stack = current_user_stack_pointer();
	request->input_hash = hash_input(call);
	mutex_lock(&file->lock);
	is_open = file->is_open;
	if (is_open) {
		ntmm_request_hold(request);
		atomic_or(NTMM_PARKED, &request->state);
		call->error = must_repeat ? -ERESTARTNOINTR : -ERESTARTSYS;
	}
	mutex_unlock(&file->lock);
	return is_open;
}

/* Other threads may have moved the file's position while the request was parked. */
static bool is_same_call(const struct ntmm_system_call *first, const struct ntmm_system_call *again)
{
	struct ntmm_ioctl asked = again->asked;

	if (first->is_at_position && again->is_at_position)
		asked.offset = first->asked.offset;
	return first->user == again->user &&
	       !memcmp(&first->asked, &asked, offsetof(struct ntmm_ioctl, result));
}

/*
 * Whether the thread has left the call that parked @request for good.  A handler runs deeper on the
 * stack than the call that it has interrupted, or on a stack of its own.
 */
static bool is_forsaken(const struct ntmm_request *request)
{
	unsigned long stack = current_user_stack_pointer();

	if (on_sig_stack(stack) != on_sig_stack(request->user_stack))
		return !on_sig_stack(stack);
	return stack >= request->user_stack;
}

static bool is_marked(const struct ntmm_system_call *call)
{
	NTSTATUS status;

	return !call->user ||
	       (!get_user(status, &call->user->result.status) && status == STATUS_PENDING);
}

/*
 * Return the parked request that @call on @file repeats, which is then the caller's, or NULL.  The
 * requests that the thread will not come back for are cancelled.  Context: sleeps.
 */
struct ntmm_request *ntmm_request_find_parked(struct ntmm_file *file,
					      const struct ntmm_system_call *call)
{
	struct ntmm_thread_object *thread = ntmm_current_thread();
	struct ntmm_request *request, *taken;
	bool may_repeat = is_marked(call), repeats;
	u32 hash = hash_input(call);

	for (;;) {
		taken = NULL;
		spin_lock(&thread->requests_lock);
		list_for_each_entry(request, &thread->parked, in_thread) {
			repeats = may_repeat && request->file == file &&
				  request->input_hash == hash &&
				  is_same_call(&request->parked_call, call);
			if ((repeats || is_forsaken(request)) && ntmm_request_unpark(request)) {
				taken = request;
				break;
			}
		}
		spin_unlock(&thread->requests_lock);
		if (!taken || repeats)
			return taken;
		ntmm_request_abandon(taken);
	}
}
