// SPDX-License-Identifier: GPL-2.0
/*
 * Raising an exception takes two passes, as on Windows.  The first runs the filters, from the
 * innermost out, until one accepts.  The second lands in each frame up to the accepting one, so
 * that each can run its __finally blocks.
 */
#include "core/arch/arch.h"
#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "frames.h"
#include "raise.h"

#define CONTEXT_AMD64		0x100000
#define EXCEPTION_EXECUTE_FAULT	8

/* Windows' CONTEXT.  The build lets a driver name no other register of an exception's. */
struct context {
	u8 before_flags[0x30];
	u32 flags;
	u8 before_rsp[0x64];
	u64 rsp;
	u8 before_rip[0x58];
	u64 rip;
	u8 rest[0x3d0];
};

static_assert(sizeof(struct context) == 0x4d0);

/*
 * This is on the chain while a filter runs.  An exception that leaves the filter is offered to all
 * the frames again, and so to the same filter.
 */
struct running_filter {
	struct ntmm_frame frame;
	const struct ntmm_guard *guard;
	ntmm_filter_t *filter;
};

static unsigned int times_running(const struct ntmm_guard *guard, ntmm_filter_t *filter)
{
	struct ntmm_frame *frame;
	unsigned int times = 0;

	ntmm_for_each_frame(frame) {
		struct running_filter *running = container_of(frame, struct running_filter, frame);

		if (frame->kind == NTMM_FRAME_FILTER)
			times += running->guard == guard && running->filter == filter;
	}
	return times;
}

static int run_filter(const struct ntmm_call *call, const struct ntmm_guard *guard,
		      ntmm_filter_t *filter, EXCEPTION_POINTERS *exception)
{
	struct running_filter running = { .guard = guard, .filter = filter };
	int answer;

	/* Windows would go on asking such a filter until the stack overflows. */
	if (times_running(guard, filter) >= 2) {
		ntmm_misuse(call, BUGCHECK_UNHANDLED, "the filter %ps raises whenever it is asked",
			    filter);
		return EXCEPTION_CONTINUE_SEARCH;
	}
	ntmm_frame_link(&running.frame, NTMM_FRAME_FILTER);
	answer = filter(exception, guard->locals);
	ntmm_frame_unlink(&running.frame);
	return answer;
}

/* Return the number of @frame's handler for the exception, 0 for none, or -1 to continue. */
static int choose_handler(const struct ntmm_call *call, struct ntmm_frame *frame,
			  EXCEPTION_POINTERS *exception)
{
	const struct ntmm_guard *guard = container_of(frame, struct ntmm_guard, frame);

	switch (frame->kind) {
	case NTMM_FRAME_TRY:
		return 1;
	case NTMM_FRAME_STUB:
		return guard->select ? run_filter(call, guard, guard->select, exception) : 0;
	case NTMM_FRAME_FILTER:
		return 0;
	}
	for (const struct ntmm_scope *scope = guard->scope; scope; scope = scope->outer) {
		int answer = scope->filter ? run_filter(call, guard, scope->filter, exception) : 1;

		if (answer)
			return answer > 0 ? scope->handler : -1;
	}
	return 0;
}

enum search_result {
	UNHANDLED,
	CONTINUED,
	REDIRECTED,	/* continued, but with other registers */
};

/* Search for a handler, and jump towards it if there is one. */
static noinline enum search_result dispatch(const struct ntmm_call *call, EXCEPTION_RECORD *record)
{
	unsigned long sp = ntmm_arch_stack_pointer_at(call->ip);
	struct context context = { .flags = CONTEXT_AMD64, .rsp = sp, .rip = call->ip };
	EXCEPTION_POINTERS exception = { record, (PCONTEXT)&context };
	struct ntmm_frame *frame, *passed;
	int handler = 0;

	ntmm_for_each_frame(frame) {
		handler = choose_handler(call, frame, &exception);
		if (handler)
			break;
	}
	if (handler < 0)
		return context.rip == call->ip && context.rsp == sp ? CONTINUED : REDIRECTED;
	if (handler) {
		for (passed = ntmm_frame_innermost(); passed != frame;
		     passed = ntmm_frame_outer(passed))
			passed->handler = 0;
		frame->handler = handler;
		ntmm_frame_land(record->ExceptionCode);
	}
	return UNHANDLED;
}

/* A filter has asked to continue where that cannot be, so another exception is raised instead. */
static void refuse_to_continue(const struct ntmm_call *call, EXCEPTION_RECORD *cause)
{
	EXCEPTION_RECORD refusal = {
		STATUS_NONCONTINUABLE_EXCEPTION, EXCEPTION_NONCONTINUABLE, cause, (void *)call->ip,
	};

	dispatch(call, &refusal);
}

static void report_unhandled(const struct ntmm_call *call, NTSTATUS status)
{
	ntmm_misuse(call, BUGCHECK_UNHANDLED, "exception %#x has no handler", status);
}

/*
 * Raise @status in the driver, and return in silence if nothing handles it.  This is for a mistake
 * that the caller has already reported.  The exception cannot be continued: a filter that tries
 * gets STATUS_NONCONTINUABLE_EXCEPTION raised in its place.
 * Context: any.  It does not return if there is a handler, so the caller must hold nothing.
 */
void ntmm_raise_if_handled(const struct ntmm_call *call, NTSTATUS status)
{
	EXCEPTION_RECORD record = { status, EXCEPTION_NONCONTINUABLE, NULL, (void *)call->ip };

	if (dispatch(call, &record) != UNHANDLED)
		refuse_to_continue(call, &record);
}

/* As ntmm_raise_if_handled(), but an exception that nothing handles is reported. */
void ntmm_raise(const struct ntmm_call *call, NTSTATUS status)
{
	ntmm_raise_if_handled(call, status);
	report_unhandled(call, status);
}

static bool raise_violation(const struct ntmm_call *call, ULONG_PTR kind, const void *address)
{
	EXCEPTION_RECORD record = {
		.ExceptionCode = STATUS_ACCESS_VIOLATION,
		.ExceptionAddress = (void *)call->ip,
		.NumberParameters = 2,
		.ExceptionInformation = { kind, (ULONG_PTR)address },
	};
	enum search_result result = dispatch(call, &record);

	if (result == CONTINUED && kind != EXCEPTION_EXECUTE_FAULT)
		return true;
	if (result == REDIRECTED)
		ntmm_invalid(call, "a filter cannot continue with another Rip or Rsp");
	if (result != UNHANDLED)
		refuse_to_continue(call, &record);
	report_unhandled(call, STATUS_ACCESS_VIOLATION);
	return false;
}

/*
 * Raise an access violation for @fault.  Returns true if a filter wants the access tried again, and
 * false, after a report, if there is no handler.
 * Context: any.  It does not return if there is a handler, so the caller must hold nothing.
 */
bool ntmm_raise_fault(const struct ntmm_call *call, const struct ntmm_fault *fault)
{
	return raise_violation(call, fault->write, fault->address);
}

/* Raise for a call through NULL, or through another pointer that is not into the kernel. */
void ntmm_guarded_bad_call(const void *target)
{
	struct ntmm_call call = NTMM_CALL_AS("a call through a pointer");

	raise_violation(&call, EXCEPTION_EXECUTE_FAULT, target);
}
EXPORT_SYMBOL_GPL(ntmm_guarded_bad_call);

/*
 * The __except macro calls this with the value of its filter, after the exception has landed.  If
 * the filter declines, the exception goes on to the outer frames.  If none of them takes it, this
 * returns, and the declined handler runs as the safest choice that is left.
 */
void ntmm_try_filter(NTSTATUS status, LONG disposition)
{
	struct ntmm_call call = NTMM_CALL_AS("__except");

	if (disposition <= 0)
		ntmm_raise(&call, disposition ? STATUS_NONCONTINUABLE_EXCEPTION : status);
}

void ExRaiseStatus(NTSTATUS Status)
{
	struct ntmm_call call = NTMM_CALL();

	ntmm_raise(&call, Status);
}
