// SPDX-License-Identifier: GPL-2.0
/*
 * Filling and comparing memory, and copying it without filling the processor's cache.  The lengths
 * have no limit, so a process's memory is not copied by a gate, but reached here in pieces.
 */
#include "core/arch/arch.h"
#include "nt/base/base.h"
#include "nt/seh/seh.h"

#define PIECE_BYTES 256

/* Repeat the eight bytes of @pattern through a process's memory. */
static void fill_user(const struct ntmm_call *call, void *to, size_t bytes, u64 pattern)
{
	u64 piece[PIECE_BYTES / sizeof(u64)];

	memset64(piece, pattern, ARRAY_SIZE(piece));
	for (size_t done = 0; done < bytes; done += sizeof(piece))
		if (!ntmm_copy_or_raise(call, to + done, piece, min(bytes - done, sizeof(piece))))
			return;
}

void RtlFillMemoryUlong(PVOID Destination, SIZE_T Length, ULONG Pattern)
{
	struct ntmm_call call = NTMM_CALL();

	if (ntmm_is_user_address(Destination))
		fill_user(&call, Destination, round_down(Length, sizeof(Pattern)),
			  (u64)Pattern << 32 | Pattern);
	else
		memset32(Destination, Pattern, Length / sizeof(Pattern));
}

void RtlFillMemoryUlonglong(PVOID Destination, SIZE_T Length, ULONGLONG Pattern)
{
	struct ntmm_call call = NTMM_CALL();

	if (ntmm_is_user_address(Destination))
		fill_user(&call, Destination, round_down(Length, sizeof(Pattern)), Pattern);
	else
		memset64(Destination, Pattern, Length / sizeof(Pattern));
}

/* The size of the next piece.  It stays in one page, so nothing after a difference can fault. */
static size_t piece_at(const void *address, size_t left)
{
	return min3(left, (size_t)PIECE_BYTES, (size_t)(PAGE_SIZE - offset_in_page(address)));
}

static size_t count_same(const u8 *first, const u8 *second, size_t bytes)
{
	size_t same = 0;

	while (same < bytes && first[same] == second[same])
		same++;
	return same;
}

/* Count the bytes that agree.  If @second_repeats, it is four bytes and then PIECE_BYTES more. */
static size_t compare_user(const struct ntmm_call *call, const void *first, const void *second,
			   size_t bytes, bool second_repeats)
{
	u8 ours[PIECE_BYTES], theirs[PIECE_BYTES];
	size_t same = 0;

	while (same < bytes) {
		const void *other = second + (second_repeats ? same % sizeof(ULONG) : same);
		size_t piece = piece_at(first + same, piece_at(other, bytes - same)), agreeing;

		if (!ntmm_copy_or_raise(call, ours, first + same, piece) ||
		    !ntmm_copy_or_raise(call, theirs, other, piece))
			break;
		agreeing = count_same(ours, theirs, piece);
		same += agreeing;
		if (agreeing < piece)
			break;
	}
	return same;
}

SIZE_T RtlCompareMemory(const void *First, const void *Second, SIZE_T Length)
{
	struct ntmm_call call = NTMM_CALL();

	if (ntmm_is_user_address(First) || ntmm_is_user_address(Second))
		return compare_user(&call, First, Second, Length, false);
	return count_same(First, Second, Length);
}

static noinline size_t compare_user_with(const struct ntmm_call *call, const void *source,
					 size_t bytes, ULONG pattern)
{
	ULONG repeated[1 + PIECE_BYTES / sizeof(ULONG)];

	memset32(repeated, pattern, ARRAY_SIZE(repeated));
	return compare_user(call, source, repeated, bytes, true);
}

SIZE_T RtlCompareMemoryUlong(PVOID Source, SIZE_T Length, ULONG Pattern)
{
	size_t words = Length / sizeof(Pattern), same = 0;
	struct ntmm_call call = NTMM_CALL();

	if (ntmm_is_user_address(Source))
		same = compare_user_with(&call, Source, words * sizeof(Pattern), Pattern) /
		       sizeof(Pattern);
	else
		while (same < words && ((ULONG *)Source)[same] == Pattern)
			same++;
	return same * sizeof(Pattern);
}

void RtlCopyMemoryNonTemporal(PVOID Destination, const void *Source, SIZE_T Length)
{
	struct ntmm_call call = NTMM_CALL();

	/* A process's memory may fault, so it takes the ordinary copy, which can raise. */
	if (ntmm_is_user_address(Destination) || ntmm_is_user_address(Source)) {
		ntmm_copy_or_raise(&call, Destination, Source, Length);
		return;
	}
	memcpy_flushcache(Destination, Source, Length);
	/* Non-temporal stores are not ordered with later stores, which may start a device. */
	wmb();
}

void RtlFillMemoryNonTemporal(PVOID Destination, SIZE_T Length, UCHAR Value)
{
	struct ntmm_call call = NTMM_CALL();
	u8 pattern[PIECE_BYTES];

	if (ntmm_is_user_address(Destination)) {
		fill_user(&call, Destination, Length, Value * (U64_MAX / U8_MAX));
		return;
	}
	memset(pattern, Value, sizeof(pattern));
	for (size_t done = 0; done < Length; done += sizeof(pattern))
		RtlCopyMemoryNonTemporal(Destination + done, pattern,
					 min_t(size_t, Length - done, sizeof(pattern)));
}

void RtlPrefetchMemoryNonTemporal(PVOID Source, SIZE_T Length)
{
	for (size_t done = 0; done < Length; done += L1_CACHE_BYTES)
		__builtin_prefetch(Source + done, 0, 0);
}
