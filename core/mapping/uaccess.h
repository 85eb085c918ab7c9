/* SPDX-License-Identifier: GPL-2.0 */
/* Reaching memory that may be the current process's. */
#ifndef NTMM_CORE_MAPPING_UACCESS_H
#define NTMM_CORE_MAPPING_UACCESS_H

#include <linux/types.h>

/* The first byte that could not be reached. */
struct ntmm_fault {
	const void *address;
	bool write;
};

enum ntmm_atomic {
	NTMM_ATOMIC_CMPXCHG,
	NTMM_ATOMIC_XCHG,
	NTMM_ATOMIC_ADD,
	NTMM_ATOMIC_SUB,
	NTMM_ATOMIC_AND,
	NTMM_ATOMIC_OR,
	NTMM_ATOMIC_XOR,
};

bool ntmm_is_user_range(const void *address, size_t bytes);
bool ntmm_user_range_writable(void *address, size_t bytes);
bool ntmm_copy(void *to, const void *from, size_t bytes, bool may_sleep, struct ntmm_fault *fault);
bool ntmm_fill(void *to, int fill, size_t bytes, bool may_sleep, struct ntmm_fault *fault);
bool ntmm_user_atomic(void *address, size_t bytes, enum ntmm_atomic operation, u64 *value, u64 new,
		      bool may_sleep);

#endif
