// SPDX-License-Identifier: GPL-2.0
/*
 * The chain of __try frames, and the raising of exceptions.  Raising takes two passes, as on
 * Windows.  The first runs each frame's filters, from the innermost out, until a filter accepts.
 * The second jumps from frame to frame up to the accepting one, so that each can run its __finally
 * blocks.
 */
#include "core/arch/arch.h"
#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "compiler.h"
#include "raise.h"

/*
 * The real layout of struct ntmm_try, which drivers see as opaque.  Released drivers depend on its
 * size and on the place of the status.  Only the thread that owns the stack touches a frame.
 */
struct frame {
	unsigned long registers[8];
	unsigned long outer;		/* the link to the enclosing frame */
	s16 traced_offset, traced_depth; /* the function graph tracer's position on entry */
	u32 context;			/* interrupt_context() on entry, or UNLINKED */
	bool guard;			/* part of a struct ntmm_guard, and so has filters */
	u8 searches;			/* searches in progress that have reached this frame */
	u16 handler;			/* the handler chosen here, or 0 if only unwinding */
	NTSTATUS status;
};

/* The frame of a __try in code built with ntmm-msvc-y.  @locals is the selector's argument. */
struct ntmm_guard {
	struct frame frame;
	ntmm_selector_t *select;
	void *locals;
};

static_assert(sizeof(struct frame) == sizeof(struct ntmm_try));
static_assert(offsetof(struct frame, status) == offsetof(struct ntmm_try, status));
static_assert(sizeof(struct ntmm_guard) == NTMM_GUARD_WORDS * sizeof(u64));

#define MARK_MASK 7UL
/* Marks a frame that an exception has unlinked.  interrupt_context() never returns this. */
#define UNLINKED U32_MAX

/*
 * Return the low bits of a valid link.  They tell a link from the zero or the poison of an unused
 * stack.  They also change when the task starts to exit, so that a task which dies inside a __try
 * does not find its abandoned frames while it closes its files.
 */
static __always_inline unsigned long link_mark(void)
{
	BUILD_BUG_ON(PF_EXITING != 4);
	return (current->flags & PF_EXITING) | 2;
}

/* Tell a task, a softirq, a hard interrupt and an NMI apart. */
static __always_inline u32 interrupt_context(void)
{
	return irq_count() & (NMI_MASK | HARDIRQ_MASK | SOFTIRQ_OFFSET);
}

/*
 * Return the frame that @link points to, or NULL at the end of the chain.  An interrupt shares the
 * chain of the thread that it interrupts but must not raise into that thread's code, so the chain
 * also ends at a frame from another context.
 */
static struct frame *frame_at(unsigned long link)
{
	struct frame *frame = (struct frame *)(link & ~MARK_MASK);

	if ((link & MARK_MASK) != link_mark() || frame->context != interrupt_context())
		return NULL;
	return frame;
}

#define for_each_frame(frame) \
	for (frame = frame_at(*ntmm_thread_handlers()); frame; frame = frame_at(frame->outer))

static __always_inline void link_frame(struct frame *frame, bool guard)
{
	unsigned long *first = ntmm_thread_handlers();

	frame->outer = *first;
	frame->context = interrupt_context();
	frame->guard = guard;
	frame->searches = 0;
#ifdef CONFIG_FUNCTION_GRAPH_TRACER
	frame->traced_offset = current->curr_ret_stack;
	frame->traced_depth = current->curr_ret_depth;
#endif
	barrier();
	/* An interrupt may walk the chain at any time, hence the barrier before this store. */
	*first = (unsigned long)frame | link_mark();
}

/* This function is not traced, or the tracer's position that it saves would include this call. */
notrace int ntmm_try_enter(struct ntmm_try *try)
{
	link_frame((struct frame *)try, false);
	return 0;
}

void ntmm_try_end(struct ntmm_try *try)
{
	struct frame *frame = (struct frame *)try;

	if (frame->context != UNLINKED)
		*ntmm_thread_handlers() = frame->outer;
}

notrace u64 ntmm_guard_enter(struct ntmm_guard *guard, ntmm_selector_t *select, void *locals)
{
	guard->select = select;
	guard->locals = locals;
	link_frame(&guard->frame, true);
	return 0;
}
EXPORT_SYMBOL_GPL(ntmm_guard_begin);

notrace void ntmm_guard_end(struct ntmm_guard *guard)
{
	*ntmm_thread_handlers() = guard->frame.outer;
}
EXPORT_SYMBOL_GPL(ntmm_guard_end);

/* Unlink the innermost frame, and make the function that began it return a second time. */
static noinline void jump_to_innermost(NTSTATUS status)
{
	struct frame *frame = frame_at(*ntmm_thread_handlers());

	*ntmm_thread_handlers() = frame->outer;
	frame->context = UNLINKED;
	frame->status = status;
	ntmm_unpoison_stack(__builtin_frame_address(0), frame->registers[1]);
#ifdef CONFIG_FUNCTION_GRAPH_TRACER
	/* The tracer holds return addresses for the calls that will now never return. */
	current->curr_ret_stack = frame->traced_offset;
	barrier();
	current->curr_ret_depth = frame->traced_depth;
#endif
	ntmm_arch_jump(frame->registers,
		       frame->guard ? (u64)(frame->handler + 1) << 32 | (u32)status : 1);
}

void ntmm_guard_resume(u64 outcome)
{
	jump_to_innermost(outcome);
}
EXPORT_SYMBOL_GPL(ntmm_guard_resume);

/* A frame that is no guard takes every exception, and filters later: see ntmm_try_filter(). */
static int run_filters(struct frame *frame, EXCEPTION_RECORD *record)
{
	struct ntmm_guard *guard = container_of(frame, struct ntmm_guard, frame);
	EXCEPTION_POINTERS exception = { record };

	if (!frame->guard)
		return EXCEPTION_EXECUTE_HANDLER;
	return guard->select ? guard->select(&exception, guard->locals) : EXCEPTION_CONTINUE_SEARCH;
}

/*
 * Search for a handler and jump towards it.  This returns false if there is no handler, and true if
 * a filter asks to continue execution.  If a filter itself raises, the new search passes over the
 * frames that the first search has reached.
 */
static bool dispatch(EXCEPTION_RECORD *record)
{
	struct frame *frame, *last = NULL;
	int answer = EXCEPTION_CONTINUE_SEARCH;

	for_each_frame(frame) {
		if (frame->searches++ == 0)
			answer = run_filters(frame, record);
		last = frame;
		if (answer)
			break;
	}
	for_each_frame(frame) {
		frame->searches--;
		if (answer > 0)
			frame->handler = frame == last ? answer : 0;
		if (frame == last)
			break;
	}
	if (answer > 0)
		jump_to_innermost(record->ExceptionCode);
	return answer < 0;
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
	EXCEPTION_RECORD refusal = record;

	refusal.ExceptionCode = STATUS_NONCONTINUABLE_EXCEPTION;
	refusal.ExceptionRecord = &record;
	if (dispatch(&record))
		dispatch(&refusal);
}

/* As ntmm_raise_if_handled(), but an exception that nothing handles is reported. */
void ntmm_raise(const struct ntmm_call *call, NTSTATUS status)
{
	ntmm_raise_if_handled(call, status);
	report_unhandled(call, status);
}

/*
 * Raise an access violation for @fault.  Returns true if a filter wants the access tried again, and
 * false, after a report, if there is no handler.
 * Context: any.  It does not return if there is a handler, so the caller must hold nothing.
 */
bool ntmm_raise_fault(const struct ntmm_call *call, const struct ntmm_fault *fault)
{
	EXCEPTION_RECORD record = {
		.ExceptionCode = STATUS_ACCESS_VIOLATION,
		.ExceptionAddress = (void *)call->ip,
		.NumberParameters = 2,
		.ExceptionInformation = { fault->write, (ULONG_PTR)fault->address },
	};

	if (dispatch(&record))
		return true;
	report_unhandled(call, STATUS_ACCESS_VIOLATION);
	return false;
}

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
