/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Aligned memory, as programs want it for DMA. */
#ifndef NTMM_USER_CRT_ALIGNED_H
#define NTMM_USER_CRT_ALIGNED_H

static inline void *_aligned_malloc(size_t Size, size_t Alignment)
{
	if (!Alignment || (Alignment & (Alignment - 1))) {
		ntmm_invalid_parameter(__func__, EINVAL);
		return NULL;
	}
	return aligned_alloc(Alignment, Size);
}

static inline void _aligned_free(void *Memory)
{
	free(Memory);
}

#endif
