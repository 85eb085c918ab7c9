/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * <malloc.h> for Windows source.  A kernel has no such heap, so a driver that wants one defines
 * these itself.  Without their prototypes, its other files would cut the pointers to 32 bits.
 */
#ifndef NTMM_MSVC_MALLOC_H
#define NTMM_MSVC_MALLOC_H

#include <intrin.h>

NTMM_BEGIN_C
void *malloc(size_t Bytes);
void *calloc(size_t Count, size_t Bytes);
void *realloc(void *Block, size_t Bytes);
void free(void *Block);
void *_aligned_malloc(size_t Bytes, size_t Alignment);
void _aligned_free(void *Block);
NTMM_END_C

#endif
