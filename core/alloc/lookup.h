/* SPDX-License-Identifier: GPL-2.0 */
/* Finding a buffer of any kind by its address, and freeing it. */
#ifndef NTMM_CORE_ALLOC_LOOKUP_H
#define NTMM_CORE_ALLOC_LOOKUP_H

#include "buffer.h"

int ntmm_buffer_find(void *address, struct ntmm_buffer *buffer);
bool ntmm_block_try_free(void *address, enum ntmm_kind kind);
int ntmm_buffer_free(const struct ntmm_buffer *buffer, bool may_sleep);

#endif
