// SPDX-License-Identifier: GPL-2.0
/* The chain of __try frames: entering and leaving a frame, and landing an exception in one. */
#include "core/arch/arch.h"
#include "nt/base/base.h"
#include "frames.h"

static_assert(sizeof(struct ntmm_frame) == sizeof(struct ntmm_try));
static_assert(offsetof(struct ntmm_frame, status) == offsetof(struct ntmm_try, status));
static_assert(offsetof(struct ntmm_guard, target) == NTMM_GUARD_WORDS * sizeof(u64));
static_assert(offsetof(struct ntmm_guard, target) == NTMM_GUARD_TARGET);
static_assert(offsetof(struct ntmm_guard, arguments) == NTMM_GUARD_ARGUMENTS);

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
static struct ntmm_frame *frame_at(unsigned long link)
{
	struct ntmm_frame *frame = (struct ntmm_frame *)(link & ~MARK_MASK);

	if ((link & MARK_MASK) != link_mark() || frame->context != interrupt_context())
		return NULL;
	return frame;
}

struct ntmm_frame *ntmm_frame_innermost(void)
{
	return frame_at(*ntmm_thread_handlers());
}

struct ntmm_frame *ntmm_frame_outer(const struct ntmm_frame *frame)
{
	return frame_at(frame->outer);
}

/* No caller of this is traced, or the tracer's position that it saves would include that call. */
static __always_inline void link_frame(struct ntmm_frame *frame, enum ntmm_frame_kind kind)
{
	unsigned long *first = ntmm_thread_handlers();

	frame->outer = *first;
	frame->context = interrupt_context();
	frame->kind = kind;
#ifdef CONFIG_FUNCTION_GRAPH_TRACER
	frame->traced_offset = current->curr_ret_stack;
	frame->traced_depth = current->curr_ret_depth;
#endif
	barrier();
	/* An interrupt may walk the chain at any time, hence the barrier before this store. */
	*first = (unsigned long)frame | link_mark();
}

/* Returns true if an exception has landed in the frame, which has unlinked it already. */
static __always_inline bool unlink_frame(struct ntmm_frame *frame)
{
	if (unlikely(frame->context == UNLINKED))
		return true;
	*ntmm_thread_handlers() = frame->outer;
	return false;
}

notrace void ntmm_frame_link(struct ntmm_frame *frame, enum ntmm_frame_kind kind)
{
	link_frame(frame, kind);
}

void ntmm_frame_unlink(struct ntmm_frame *frame)
{
	unlink_frame(frame);
}

notrace void ntmm_call_prepare(struct ntmm_guard *guard, const struct ntmm_scope *scope,
			       void *target)
{
	guard->scope = scope;
	guard->target = target;
	link_frame(&guard->frame, NTMM_FRAME_CALL);
}
EXPORT_SYMBOL_GPL(ntmm_call_prepare);

notrace bool ntmm_call_finish(struct ntmm_guard *guard)
{
	return unlink_frame(&guard->frame);
}
EXPORT_SYMBOL_GPL(ntmm_call_finish);

notrace int ntmm_try_enter(struct ntmm_try *try)
{
	link_frame((struct ntmm_frame *)try, NTMM_FRAME_TRY);
	return 0;
}

void ntmm_try_end(struct ntmm_try *try)
{
	unlink_frame((struct ntmm_frame *)try);
}

notrace u64 ntmm_guard_enter(struct ntmm_guard *guard, ntmm_filter_t *select, void *locals)
{
	guard->select = select;
	guard->locals = locals;
	link_frame(&guard->frame, NTMM_FRAME_STUB);
	return 0;
}

notrace void ntmm_guard_end(struct ntmm_guard *guard)
{
	unlink_frame(&guard->frame);
}

/*
 * Unlink the innermost __try, and return from the call that saved its registers.  Any filter that
 * is running inside it is abandoned.
 */
noinline void ntmm_frame_land(NTSTATUS status)
{
	struct ntmm_frame *frame = ntmm_frame_innermost();
	u64 outcome;

	while (frame->kind == NTMM_FRAME_FILTER)
		frame = ntmm_frame_outer(frame);
	*ntmm_thread_handlers() = frame->outer;
	frame->context = UNLINKED;
	frame->status = status;
	outcome = (u64)(frame->handler + 1) << 32 | (u32)status;
	if (frame->kind == NTMM_FRAME_CALL)
		container_of(frame, struct ntmm_guard, frame)->outcome = outcome;
	ntmm_unpoison_stack(__builtin_frame_address(0), frame->registers[1]);
#ifdef CONFIG_FUNCTION_GRAPH_TRACER
	/* The tracer holds return addresses for the calls that will now never return. */
	current->curr_ret_stack = frame->traced_offset;
	barrier();
	current->curr_ret_depth = frame->traced_depth;
#endif
	ntmm_arch_jump(frame->registers, frame->kind == NTMM_FRAME_TRY ? 1 : outcome);
}

void ntmm_guard_resume(u64 outcome)
{
	ntmm_frame_land(outcome);
}
EXPORT_SYMBOL_GPL(ntmm_guard_resume);
