// SPDX-License-Identifier: GPL-2.0
/*
 * Bitmaps.  A driver's buffer is a whole number of 32-bit words, so Linux's bitmap routines, which
 * work on 64-bit words, could overrun it.
 */
#include "nt/base/base.h"

#define WORD_BITS	32U
#define NOT_FOUND	U32_MAX

/* Return the index of the first bit in [@from, @end) that equals @value, or @end if none does. */
static ULONG next_bit(PRTL_BITMAP map, u64 from, ULONG end, bool value)
{
	for (; from < end; from = round_down(from, WORD_BITS) + WORD_BITS) {
		u32 word = map->Buffer[from / WORD_BITS];

		word = (value ? word : ~word) >> from % WORD_BITS;
		if (word)
			return min_t(u64, from + __ffs(word), end);
	}
	return end;
}

static bool is_inside(PRTL_BITMAP map, ULONG start, ULONG count)
{
	return (u64)start + count <= map->SizeOfBitMap;
}

static bool range_ok(const struct ntmm_call *call, PRTL_BITMAP map, ULONG start, ULONG count)
{
	if (!count || is_inside(map, start, count))
		return true;
	ntmm_invalid(call, "%u bits from %u are not all among the bitmap's %u", count, start,
		     map->SizeOfBitMap);
	return false;
}

static void fill(PRTL_BITMAP map, ULONG start, ULONG count, bool value)
{
	for (ULONG n; count; start += n, count -= n) {
		ULONG *word = &map->Buffer[start / WORD_BITS], mask;

		n = min(count, WORD_BITS - start % WORD_BITS);
		mask = GENMASK(n - 1, 0) << start % WORD_BITS;
		*word = value ? *word | mask : *word & ~mask;
	}
}

static void fill_checked(const struct ntmm_call *call, PRTL_BITMAP map, ULONG start, ULONG count,
			 bool value)
{
	if (range_ok(call, map, start, count))
		fill(map, start, count, value);
}

/* Return the start of the first run of @count bits equal to @value, at or after @start. */
static ULONG find_run_from(PRTL_BITMAP map, ULONG start, ULONG count, bool value)
{
	for (;;) {
		ULONG end;

		start = next_bit(map, start, map->SizeOfBitMap, value);
		if (!is_inside(map, start, count))
			return NOT_FOUND;
		end = next_bit(map, start, start + count, !value);
		if (end == start + count)
			return start;
		start = end;
	}
}

/* Search from @hint, and then from the start of the bitmap.  With @invert, flip the run found. */
static ULONG find_run(PRTL_BITMAP map, ULONG count, ULONG hint, bool value, bool invert)
{
	ULONG start;

	if (hint >= map->SizeOfBitMap)
		hint = 0;
	if (!count)
		return round_down(hint, 8);
	start = find_run_from(map, hint, count, value);
	if (start == NOT_FOUND && hint)
		start = find_run_from(map, 0, count, value);
	if (start != NOT_FOUND && invert)
		fill(map, start, count, !value);
	return start;
}

void RtlInitializeBitMap(PRTL_BITMAP BitMap, PULONG Buffer, ULONG Bits)
{
	*BitMap = (RTL_BITMAP){ Bits, Buffer };
}

void RtlClearAllBits(PRTL_BITMAP BitMap)
{
	memset32(BitMap->Buffer, 0, BITS_TO_U32((u64)BitMap->SizeOfBitMap));
}

void RtlSetAllBits(PRTL_BITMAP BitMap)
{
	memset32(BitMap->Buffer, U32_MAX, BITS_TO_U32((u64)BitMap->SizeOfBitMap));
}

void RtlSetBit(PRTL_BITMAP BitMap, ULONG Bit)
{
	fill_checked(&(struct ntmm_call)NTMM_CALL(), BitMap, Bit, 1, true);
}

void RtlClearBit(PRTL_BITMAP BitMap, ULONG Bit)
{
	fill_checked(&(struct ntmm_call)NTMM_CALL(), BitMap, Bit, 1, false);
}

void RtlSetBits(PRTL_BITMAP BitMap, ULONG Start, ULONG Count)
{
	fill_checked(&(struct ntmm_call)NTMM_CALL(), BitMap, Start, Count, true);
}

void RtlClearBits(PRTL_BITMAP BitMap, ULONG Start, ULONG Count)
{
	fill_checked(&(struct ntmm_call)NTMM_CALL(), BitMap, Start, Count, false);
}

BOOLEAN RtlTestBit(PRTL_BITMAP BitMap, ULONG Bit)
{
	return range_ok(&(struct ntmm_call)NTMM_CALL(), BitMap, Bit, 1) &&
	       (BitMap->Buffer[Bit / WORD_BITS] & BIT(Bit % WORD_BITS));
}

BOOLEAN RtlAreBitsSet(PRTL_BITMAP BitMap, ULONG Start, ULONG Count)
{
	return Count && is_inside(BitMap, Start, Count) &&
	       next_bit(BitMap, Start, Start + Count, false) == Start + Count;
}

BOOLEAN RtlAreBitsClear(PRTL_BITMAP BitMap, ULONG Start, ULONG Count)
{
	return Count && is_inside(BitMap, Start, Count) &&
	       next_bit(BitMap, Start, Start + Count, true) == Start + Count;
}

ULONG RtlFindSetBits(PRTL_BITMAP BitMap, ULONG Count, ULONG Hint)
{
	return find_run(BitMap, Count, Hint, true, false);
}

ULONG RtlFindClearBits(PRTL_BITMAP BitMap, ULONG Count, ULONG Hint)
{
	return find_run(BitMap, Count, Hint, false, false);
}

ULONG RtlFindSetBitsAndClear(PRTL_BITMAP BitMap, ULONG Count, ULONG Hint)
{
	return find_run(BitMap, Count, Hint, true, true);
}

ULONG RtlFindClearBitsAndSet(PRTL_BITMAP BitMap, ULONG Count, ULONG Hint)
{
	return find_run(BitMap, Count, Hint, false, true);
}

ULONG RtlNumberOfSetBits(PRTL_BITMAP BitMap)
{
	ULONG whole = BitMap->SizeOfBitMap / WORD_BITS, rest = BitMap->SizeOfBitMap % WORD_BITS;

	/* The bits of the last word that lie beyond the bitmap may hold anything. */
	return memweight(BitMap->Buffer, whole * sizeof(ULONG)) +
	       (rest ? hweight32(BitMap->Buffer[whole] & GENMASK(rest - 1, 0)) : 0);
}

ULONG RtlNumberOfClearBits(PRTL_BITMAP BitMap)
{
	return BitMap->SizeOfBitMap - RtlNumberOfSetBits(BitMap);
}

ULONG RtlFindNextForwardRunClear(PRTL_BITMAP BitMap, ULONG From, PULONG Start)
{
	*Start = next_bit(BitMap, From, BitMap->SizeOfBitMap, false);
	return next_bit(BitMap, *Start, BitMap->SizeOfBitMap, true) - *Start;
}

ULONG RtlFindFirstRunClear(PRTL_BITMAP BitMap, PULONG Start)
{
	return RtlFindNextForwardRunClear(BitMap, 0, Start);
}

ULONG RtlFindLongestRunClear(PRTL_BITMAP BitMap, PULONG Start)
{
	ULONG longest = 0, at = 0, length;

	*Start = 0;
	for (; (length = RtlFindNextForwardRunClear(BitMap, at, &at)); at += length) {
		if (length > longest) {
			longest = length;
			*Start = at;
		}
	}
	return longest;
}

CCHAR RtlFindLeastSignificantBit(ULONGLONG Set)
{
	return Set ? __ffs64(Set) : -1;
}

CCHAR RtlFindMostSignificantBit(ULONGLONG Set)
{
	return fls64(Set) - 1;
}
