/* SPDX-License-Identifier: GPL-2.0 */
/* Reaching memory that may be the current process's. */
#ifndef NTMM_CORE_USER_H
#define NTMM_CORE_USER_H

#include <linux/types.h>

/* These return false for an address that cannot be reached. */
bool ntmm_is_user_range(const void *address, size_t bytes);
bool ntmm_user_range_writable(void *address, size_t bytes);
bool ntmm_copy(void *to, const void *from, size_t bytes, bool may_sleep);
bool ntmm_fill(void *to, int fill, size_t bytes, bool may_sleep);

#endif
