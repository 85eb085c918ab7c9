// SPDX-License-Identifier: GPL-2.0
/* Range arithmetic, against a model that tries every frame. */
#include "core/base/base.h"
#include "fixture.h"

#define ROUNDS	20000
#define FRAMES	160

static bool fits(const struct ntmm_shape *shape, struct ntmm_range range, unsigned long start)
{
	if (start < range.start || start + shape->run > range.end || start % shape->align)
		return false;
	for (unsigned long pfn = start + 1; pfn < start + shape->run; pfn++)
		if (shape->boundary && !(pfn % shape->boundary))
			return false;
	for (struct ntmm_range at = shape->window; shape->stride && start >= at.start;
	     at.start += shape->stride, at.end += shape->stride)
		if (start < at.end)
			return true;
	return !shape->stride;
}

static struct ntmm_shape random_shape(struct rnd_state *dice)
{
	struct ntmm_shape shape = { .run = 1, .align = 1 };

	if (!roll(dice, 3)) {
		shape.window.start = roll(dice, FRAMES / 2);
		shape.window.end = shape.window.start + 1 + roll(dice, 8);
		shape.stride = ntmm_range_pages(shape.window) + 1 + roll(dice, 16);
		return shape;
	}
	shape.run += roll(dice, 24);
	shape.align <<= roll(dice, 5);
	if (roll(dice, 2))
		shape.boundary = roundup_pow_of_two(shape.run) << roll(dice, 3);
	return shape;
}

static void fits_match_the_model(struct kunit *test)
{
	struct rnd_state dice;

	seed_dice(test, &dice, 0);
	for (int round = 0; round < ROUNDS; round++) {
		struct ntmm_range range = { roll(&dice, FRAMES), roll(&dice, FRAMES) };
		struct ntmm_range first = range, last = range;
		struct ntmm_shape shape = random_shape(&dice);
		long lowest = -1, highest = -1;

		for (long start = 0; start < FRAMES; start++) {
			if (fits(&shape, range, start)) {
				lowest = lowest < 0 ? start : lowest;
				highest = start;
			}
		}
		KUNIT_ASSERT_EQ(test, lowest,
				ntmm_first_fit(&shape, &first) ? (long)first.start : -1);
		if (lowest >= 0 && shape.stride)
			KUNIT_ASSERT_TRUE(test, fits(&shape, range, first.end - 1));
		if (!shape.stride)
			KUNIT_ASSERT_EQ(test, highest, ntmm_last_fit(&shape, &last) ?
					(long)(last.end - shape.run) : -1);
	}
}

static u64 near_a_page_edge(struct rnd_state *dice, u64 base)
{
	static const unsigned int offsets[] = { 0, 1, PAGE_SIZE / 2, PAGE_SIZE - 2, PAGE_SIZE - 1 };

	return base + PAGES(roll(dice, 8)) + offsets[roll(dice, ARRAY_SIZE(offsets))];
}

static void only_whole_pages_qualify(struct kunit *test)
{
	struct rnd_state dice;

	seed_dice(test, &dice, 0);
	for (int round = 0; round < ROUNDS; round++) {
		u64 base = round % 2 ? 0 : -PAGES(8);
		u64 low = near_a_page_edge(&dice, base), high = near_a_page_edge(&dice, base);
		struct ntmm_range range = ntmm_range_of_bytes(low, high);

		for (unsigned long pfn = PHYS_PFN(base); pfn < PHYS_PFN(base) + 8; pfn++)
			KUNIT_ASSERT_EQ(test, pfn >= range.start && pfn < range.end,
					PFN_PHYS(pfn) >= low &&
						PFN_PHYS(pfn) + PAGE_SIZE - 1 <= high);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(fits_match_the_model),
	KUNIT_CASE(only_whole_pages_qualify),
	{}
};

SUITE("range", cases);
