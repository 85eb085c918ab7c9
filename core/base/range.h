/* SPDX-License-Identifier: GPL-2.0 */
/* Arithmetic on page frame numbers.  No side effects. */
#ifndef NTMM_CORE_BASE_RANGE_H
#define NTMM_CORE_BASE_RANGE_H

#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/mm.h>

#include "compat.h"

/* Frames @start to @end - 1. */
struct ntmm_range {
	unsigned long start;
	unsigned long end;
};

/* Past every frame, yet far from overflow. */
#define NTMM_PFN_LIMIT	BIT(64 - PAGE_SHIFT)
#define NTMM_ANYWHERE	((struct ntmm_range){ 0, NTMM_PFN_LIMIT })

/**
 * struct ntmm_shape - where in a range a run of frames may lie
 * @run: its length
 * @align: a power of two that divides its first frame
 * @boundary: 0, or a power of two, at least @run, of which it crosses no multiple
 * @stride: if not 0, frames must be in @window or a multiple of this above it; @run is 1
 * @window: narrower than @stride
 */
struct ntmm_shape {
	unsigned long run;
	unsigned long align;
	unsigned long boundary;
	unsigned long stride;
	struct ntmm_range window;
};

/* The frames that lie wholly within two inclusive byte addresses. */
static inline struct ntmm_range ntmm_range_of_bytes(u64 low, u64 high)
{
	return (struct ntmm_range){
		.start = (low >> PAGE_SHIFT) + !PAGE_ALIGNED(low),
		.end = (high >> PAGE_SHIFT) + PAGE_ALIGNED(high + 1),
	};
}

static inline unsigned long ntmm_range_pages(struct ntmm_range range)
{
	return range.end > range.start ? range.end - range.start : 0;
}

static inline struct ntmm_range ntmm_range_clip(struct ntmm_range a, struct ntmm_range b)
{
	return (struct ntmm_range){ max(a.start, b.start), min(a.end, b.end) };
}

static inline bool ntmm_range_covers(struct ntmm_range outer, struct ntmm_range inner)
{
	return outer.start <= inner.start && inner.end <= outer.end;
}

static inline bool ntmm_crosses_boundary(const struct ntmm_shape *shape, unsigned long start)
{
	return shape->boundary && (start ^ (start + shape->run - 1)) >= shape->boundary;
}

/* Narrow @range to start at the lowest run that fits, and to end with that run's window. */
static inline bool ntmm_first_fit(const struct ntmm_shape *shape, struct ntmm_range *range)
{
	unsigned long start = round_up(range->start, shape->align);

	if (ntmm_crosses_boundary(shape, start))
		start = round_up(start, shape->boundary);
	if (shape->stride) {
		unsigned long width = ntmm_range_pages(shape->window);
		unsigned long offset;

		start = max(start, shape->window.start);
		offset = (start - shape->window.start) % shape->stride;
		if (offset >= width) {
			start += shape->stride - offset;
			offset = 0;
		}
		range->end = min(range->end, start + width - offset);
	}
	range->start = start;
	return ntmm_range_pages(*range) >= shape->run;
}

/* Narrow @range to end with the highest run that fits.  Windows play no part. */
static inline bool ntmm_last_fit(const struct ntmm_shape *shape, struct ntmm_range *range)
{
	unsigned long start;

	if (ntmm_range_pages(*range) < shape->run)
		return false;
	start = round_down(range->end - shape->run, shape->align);
	if (ntmm_crosses_boundary(shape, start))
		start = round_down(round_up(start, shape->boundary) - shape->run, shape->align);
	range->end = start + shape->run;
	return start >= range->start;
}

/* How many of @pfns, from the first, are consecutive frames. */
static inline unsigned long ntmm_consecutive(const unsigned long *pfns, unsigned long count)
{
	unsigned long n = 0, next = pfns[0];

	/* The compiler unrolls a loop well only if it knows how long that is. */
	for (; n + NTMM_UNROLL <= count; n += NTMM_UNROLL) {
		ntmm_for_each_unrolled(i, 0, NTMM_UNROLL)
			if (pfns[n + i] != next++)
				return n + i;
	}
	while (n < count && pfns[n] == next++)
		n++;
	return n;
}

#endif
