// SPDX-License-Identifier: GPL-2.0
/*
 * Exceptions.  Raising one asks each frame's filters, from the innermost out, and then jumps
 * from frame to frame, so that each runs its __finally blocks, up to the one that said yes.
 */
#include "core/arch/arch.h"
#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "compiler.h"
#include "raise.h"

/* What struct ntmm_try, whose size and status are released, really holds. */
struct frame {
	unsigned long registers[8];
	unsigned long outer;
	s16 traced_offset, traced_depth;
	u32 context;			/* see interrupt_context() */
	bool guard;			/* of ntmm-msvc-y's; the others take any exception */
	u8 searches;			/* that have reached it, and not ended */
	u16 handler;
	NTSTATUS status;
};

struct ntmm_guard {
	struct frame frame;
	ntmm_selector_t *select;
	void *locals;
};

static_assert(sizeof(struct frame) == sizeof(struct ntmm_try));
static_assert(offsetof(struct frame, status) == offsetof(struct ntmm_try, status));
static_assert(sizeof(struct ntmm_guard) == NTMM_GUARD_WORDS * sizeof(u64));

#define MARK_MASK 7UL
/* No context that a frame can be entered in. */
#define UNLINKED U32_MAX

/*
 * A link's low bits.  They tell it from the zero or the poison of an unused stack, and a
 * task that dies inside a __try does not find the frames that it left as it closes its files.
 */
static __always_inline unsigned long link_mark(void)
{
	BUILD_BUG_ON(PF_EXITING != 4);
	return (current->flags & PF_EXITING) | 2;
}

static __always_inline u32 interrupt_context(void)
{
	return irq_count() & (NMI_MASK | HARDIRQ_MASK | SOFTIRQ_OFFSET);
}

/* An interrupt must not raise into the code that it interrupted. */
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
	*first = (unsigned long)frame | link_mark();
}

/* Not traced, or the tracer's position would include this call. */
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

static int run_filters(struct frame *frame, EXCEPTION_RECORD *record)
{
	struct ntmm_guard *guard = container_of(frame, struct ntmm_guard, frame);
	EXCEPTION_POINTERS exception = { record };

	if (!frame->guard)
		return EXCEPTION_EXECUTE_HANDLER;
	return guard->select ? guard->select(&exception, guard->locals) : EXCEPTION_CONTINUE_SEARCH;
}

/*
 * Returns only if there is no handler, or, with true, if a filter says to continue.  An exception
 * in a filter passes over the frames that have been asked about the first.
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

void ntmm_raise_if_handled(const struct ntmm_call *call, NTSTATUS status)
{
	EXCEPTION_RECORD record = { status, EXCEPTION_NONCONTINUABLE, NULL, (void *)call->ip };
	EXCEPTION_RECORD refusal = record;

	refusal.ExceptionCode = STATUS_NONCONTINUABLE_EXCEPTION;
	refusal.ExceptionRecord = &record;
	if (dispatch(&record))
		dispatch(&refusal);
}

void ntmm_raise(const struct ntmm_call *call, NTSTATUS status)
{
	ntmm_raise_if_handled(call, status);
	report_unhandled(call, status);
}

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

/* If no outer frame wants the exception either, the safest thing left is this handler. */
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
