// SPDX-License-Identifier: GPL-2.0
/* Filling and comparing memory by words, and copying it without filling the processor's cache. */
#include "core/arch/arch.h"
#include "nt/base/base.h"

void RtlFillMemoryUlong(PVOID Destination, SIZE_T Length, ULONG Pattern)
{
	memset32(Destination, Pattern, Length / sizeof(Pattern));
}

void RtlFillMemoryUlonglong(PVOID Destination, SIZE_T Length, ULONGLONG Pattern)
{
	memset64(Destination, Pattern, Length / sizeof(Pattern));
}

SIZE_T RtlCompareMemoryUlong(PVOID Source, SIZE_T Length, ULONG Pattern)
{
	size_t same = 0;

	while (same < Length / sizeof(Pattern) && ((ULONG *)Source)[same] == Pattern)
		same++;
	return same * sizeof(Pattern);
}

void RtlCopyMemoryNonTemporal(PVOID Destination, const void *Source, SIZE_T Length)
{
	/* A process's memory may fault, so it takes the ordinary copy, which can raise. */
	if (ntmm_is_user_address(Destination) || ntmm_is_user_address(Source)) {
		ntmm_move_memory(Destination, Source, Length);
		return;
	}
	memcpy_flushcache(Destination, Source, Length);
	/* Non-temporal stores are not ordered with later stores, which may start a device. */
	wmb();
}

void RtlFillMemoryNonTemporal(PVOID Destination, SIZE_T Length, UCHAR Value)
{
	u8 pattern[256];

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
