// SPDX-License-Identifier: GPL-2.0
/*
 * Exceptions.  A task has no field to spare for its chain of __try frames, so
 * the frames of all tasks are kept in a hash, the newest first.
 */
#include <linux/hash.h>
#include <linux/spinlock.h>

#include "../core/arch.h"
#include "border.h"

#define BUCKET_BITS 6

static struct bucket {
	raw_spinlock_t lock;
	struct ntmm_try *frames;
} ____cacheline_aligned buckets[1 << BUCKET_BITS] = {
	[0 ... (1 << BUCKET_BITS) - 1] = { .lock = __RAW_SPIN_LOCK_UNLOCKED(buckets.lock) },
};

static struct bucket *own_bucket(void)
{
	return &buckets[hash_ptr(current, BUCKET_BITS)];
}

/* An interrupt must not raise into the code that it interrupted. */
static ULONG own_context(void)
{
	return in_nmi() ? 3 : in_hardirq() ? 2 : !!in_serving_softirq();
}

int ntmm_try_enter(struct ntmm_try *frame)
{
	struct bucket *bucket = own_bucket();
	unsigned long flags;

	frame->task = current;
	frame->context = own_context();
	raw_spin_lock_irqsave(&bucket->lock, flags);
	frame->next = bucket->frames;
	bucket->frames = frame;
	raw_spin_unlock_irqrestore(&bucket->lock, flags);
	return 0;
}
EXPORT_SYMBOL_GPL(ntmm_try_begin);

/* Take the caller's innermost frame out of use. */
static struct ntmm_try *pop_frame(void)
{
	struct bucket *bucket = own_bucket();
	struct ntmm_try **link, *frame;
	unsigned long flags;

	raw_spin_lock_irqsave(&bucket->lock, flags);
	for (link = &bucket->frames; (frame = *link); link = &frame->next) {
		if (frame->task == current && frame->context == own_context()) {
			*link = frame->next;
			frame->task = NULL;
			break;
		}
	}
	raw_spin_unlock_irqrestore(&bucket->lock, flags);
	return frame;
}

void ntmm_try_end(struct ntmm_try *frame)
{
	if (frame->task)
		pop_frame();
}
EXPORT_SYMBOL_GPL(ntmm_try_end);

noinline void ntmm_raise_if_handled(NTSTATUS status)
{
	struct ntmm_try *frame = pop_frame();

	if (!frame)
		return;
	frame->status = status;
	ntmm_unpoison_stack(__builtin_frame_address(0), frame->registers[1]);
	ntmm_arch_jump(frame->registers);
}

void ntmm_raise(const struct ntmm_call *call, NTSTATUS status)
{
	ntmm_raise_if_handled(status);
	ntmm_misuse(call, "0x1E", "exception %#x has no handler", status);
}

/* If no outer frame wants the exception either, the safest thing left is this handler. */
void ntmm_try_filter(NTSTATUS status, LONG disposition)
{
	struct ntmm_call call = NTMM_CALL_AS("__except");

	if (disposition <= 0)
		ntmm_raise(&call, disposition ? STATUS_NONCONTINUABLE_EXCEPTION : status);
}
EXPORT_SYMBOL_GPL(ntmm_try_filter);

void ExRaiseStatus(NTSTATUS Status)
{
	struct ntmm_call call = NTMM_CALL();

	ntmm_raise(&call, Status);
}
EXPORT_SYMBOL_GPL(ExRaiseStatus);
