// SPDX-License-Identifier: GPL-2.0
/* The limits of the caller's stack, and callouts on a larger one, which Windows calls a segment. */
#include <linux/vmalloc.h>

#include "core/arch/arch.h"
#include "nt/base/base.h"
#include "nt/seh/seh.h"
#include "stack.h"

/*
 * Linux's own code is written for THREAD_SIZE, and an interrupt may run on the stack that it finds.
 * So a segment has that much beyond the largest size that a driver can ask for.
 */
#define SEGMENT_BYTES	(KERNEL_LARGE_STACK_SIZE + THREAD_SIZE)
/* A callout stays on the current stack with less than this to spare only if it has to. */
#define MARGIN_BYTES	(THREAD_SIZE / 4)
/* Bounds what runaway recursion through callouts can take. */
#define MOST_NESTED	16
/* Bounds what a process can take by blocking its threads in callouts, since none is freed. */
#define MOST_SEGMENTS	512

/* This is at the top of its segment, so that an overflow meets vmalloc()'s guard page first. */
struct ntmm_segment {
	struct ntmm_segment *next;	/* the thread's enclosing segment, or the next idle one */
	unsigned int depth;
	PEXPAND_STACK_CALLOUT callout;
	void *parameter;
	struct ntmm_stack came_from;
	u64 outcome;			/* of an exception that has left the callout, or 0 */
} __aligned(16);

/*
 * A segment is freed only when the module unloads.  To unwind a sleeping task, Linux reads at its
 * saved stack pointer with no lock that would keep a segment there.
 */
static struct ntmm_segment *idle_segments;
static DEFINE_RAW_SPINLOCK(segments_lock);
static atomic_t segment_count;

static struct ntmm_stack limits_of(const struct ntmm_segment *segment)
{
	return (struct ntmm_stack){ (unsigned long)(segment + 1) - SEGMENT_BYTES,
				    (unsigned long)segment };
}

/* The far end of a task's stack has the thread's state, which is not the driver's to use. */
static struct ntmm_stack task_limits(void)
{
	return (struct ntmm_stack){ (unsigned long)(ntmm_thread() + 1),
				    (unsigned long)task_stack_page(current) + THREAD_SIZE };
}

static bool holds(struct ntmm_stack stack, unsigned long start, size_t bytes)
{
	return start >= stack.low && start < stack.high && bytes <= stack.high - start;
}

static __always_inline unsigned long stack_pointer(void)
{
	return (unsigned long)__builtin_frame_address(0);
}

static struct ntmm_stack current_limits(void)
{
	struct ntmm_segment *segment = ntmm_thread()->segment;

	if (segment && holds(limits_of(segment), stack_pointer(), 0))
		return limits_of(segment);
	if (holds(task_limits(), stack_pointer(), 0))
		return task_limits();
	return ntmm_arch_interrupt_stack();
}

/* A stack that is used past its low limit, or that Linux does not know, has nothing left. */
ULONG_PTR IoGetRemainingStackSize(void)
{
	struct ntmm_stack stack = current_limits();
	unsigned long here = stack_pointer();

	return stack.low && here > stack.low ? here - stack.low : 0;
}

void IoGetStackLimits(PULONG_PTR LowLimit, PULONG_PTR HighLimit)
{
	struct ntmm_stack stack = current_limits();

	*LowLimit = stack.low;
	*HighLimit = stack.high;
}

PVOID IoGetInitialStack(void)
{
	return (void *)current_limits().high;
}

LOGICAL IoWithinStackLimits(ULONG_PTR RegionStart, SIZE_T RegionSize)
{
	for (struct ntmm_segment *outer = ntmm_thread()->segment; outer; outer = outer->next)
		if (holds(limits_of(outer), RegionStart, RegionSize) ||
		    holds(outer->came_from, RegionStart, RegionSize))
			return TRUE;
	return holds(task_limits(), RegionStart, RegionSize) ||
	       holds(current_limits(), RegionStart, RegionSize);
}

static struct ntmm_segment *new_segment(bool wait)
{
	gfp_t effort = wait ? __GFP_RETRY_MAYFAIL : __GFP_NORETRY;
	void *memory;

	if (!atomic_add_unless(&segment_count, 1, MOST_SEGMENTS))
		return NULL;
	memory = __vmalloc(SEGMENT_BYTES, GFP_KERNEL | __GFP_NOWARN | effort);
	if (memory)
		return memory + SEGMENT_BYTES - sizeof(struct ntmm_segment);
	atomic_dec(&segment_count);
	return NULL;
}

static void put_segment(struct ntmm_segment *segment)
{
	unsigned long flags;

	raw_spin_lock_irqsave(&segments_lock, flags);
	segment->next = idle_segments;
	idle_segments = segment;
	raw_spin_unlock_irqrestore(&segments_lock, flags);
}

static struct ntmm_segment *take_idle_segment(void)
{
	struct ntmm_segment *segment;
	unsigned long flags;

	raw_spin_lock_irqsave(&segments_lock, flags);
	segment = idle_segments;
	if (segment)
		idle_segments = segment->next;
	raw_spin_unlock_irqrestore(&segments_lock, flags);
	return segment;
}

/* Keep a segment idle, for a caller that cannot sleep. */
static void restock(struct work_struct *work)
{
	struct ntmm_segment *segment = READ_ONCE(idle_segments) ? NULL : new_segment(true);

	if (segment)
		put_segment(segment);
}

static DECLARE_WORK(restocking, restock);

static struct ntmm_segment *get_segment(bool may_sleep, bool wait)
{
	struct ntmm_segment *segment = take_idle_segment();

	if (!READ_ONCE(idle_segments))
		queue_work(ntmm_workqueue, &restocking);
	return segment || !may_sleep ? segment : new_segment(wait);
}

/*
 * On a stack that it does not know, Linux's unwinder goes on to ask whether that is one of this
 * CPU's.  The answer is no on any CPU, but CONFIG_DEBUG_PREEMPT objects if the task can migrate.
 */
static bool can_switch(const struct ntmm_call *call)
{
	return NTMM_CAN_SWITCH_STACKS && !(IS_ENABLED(CONFIG_DEBUG_PREEMPT) && call->may_sleep);
}

/* An exception stops here and goes on from the outer stack, so that no jump crosses stacks. */
static void run_on_segment(void *data)
{
	struct ntmm_segment *segment = data;

	segment->outcome = ntmm_run_with_finally(segment->callout, segment->parameter);
}

static NTSTATUS call_out(const struct ntmm_call *call, PEXPAND_STACK_CALLOUT callout,
			 void *parameter, size_t bytes, bool wait)
{
	struct ntmm_thread *thread = ntmm_thread();
	struct ntmm_segment *outer = thread->segment, *segment;
	u64 outcome;

	if (!ntmm_given(call, "Callout", callout))
		return STATUS_INVALID_PARAMETER_1;
	if (bytes > MAXIMUM_EXPANSION_SIZE)
		return STATUS_INVALID_PARAMETER_3;
	if (wait && !call->may_sleep)
		return STATUS_INVALID_PARAMETER_4;
	if (IoGetRemainingStackSize() >= bytes + (can_switch(call) ? MARGIN_BYTES : 0)) {
		callout(parameter);
		return STATUS_SUCCESS;
	}
	if (!can_switch(call) || (outer && outer->depth == MOST_NESTED))
		return STATUS_STACK_OVERFLOW;
	segment = get_segment(call->may_sleep, wait);
	if (!segment) {
		ntmm_failed(call, -ENOMEM, SEGMENT_BYTES);
		return STATUS_NO_MEMORY;
	}
	*segment = (struct ntmm_segment){ outer, outer ? outer->depth + 1 : 1, callout, parameter,
					  current_limits() };
	/* An interrupt on this CPU may follow the thread's chain at any time. */
	barrier();
	WRITE_ONCE(thread->segment, segment);
	ntmm_arch_call_on_stack(run_on_segment, segment, limits_of(segment).high);
	WRITE_ONCE(thread->segment, outer);
	outcome = segment->outcome;
	put_segment(segment);
	if (outcome)
		ntmm_guard_resume(outcome);
	return STATUS_SUCCESS;
}

NTSTATUS KeExpandKernelStackAndCallout(PEXPAND_STACK_CALLOUT Callout, PVOID Parameter, SIZE_T Size)
{
	struct ntmm_call call = NTMM_CALL();

	return call_out(&call, Callout, Parameter, Size, true);
}

NTSTATUS KeExpandKernelStackAndCalloutEx(PEXPAND_STACK_CALLOUT Callout, PVOID Parameter,
					 SIZE_T Size, BOOLEAN Wait, PVOID Context)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	if (Context) {
		ntmm_invalid(&call, "Context is reserved, and must be NULL");
		return STATUS_INVALID_PARAMETER_5;
	}
	return call_out(&call, Callout, Parameter, Size, Wait);
}

/* Context: a task. */
int ntmm_segments_init(void)
{
	if (NTMM_CAN_SWITCH_STACKS)
		restock(NULL);
	return 0;
}

/* Context: a task, once no driver is left. */
void ntmm_segments_exit(void)
{
	struct ntmm_segment *segment;

	cancel_work_sync(&restocking);
	while ((segment = take_idle_segment()))
		vfree((void *)limits_of(segment).low);
}
