// SPDX-License-Identifier: GPL-2.0
#include <linux/pagemap.h>
#include <linux/sizes.h>
#include <linux/uaccess.h>

#include "arch.h"
#include "user.h"

#define BOUNCE_BYTES 256

bool ntmm_is_user_range(const void *address, size_t bytes)
{
	return ntmm_is_user_address(address) && bytes <= TASK_SIZE_MAX &&
	       (unsigned long)address <= TASK_SIZE_MAX - bytes;
}

/* Sleeps. */
bool ntmm_user_range_writable(void *address, size_t bytes)
{
	return current->mm && ntmm_is_user_range(address, bytes) &&
	       !fault_in_safe_writeable((char __force __user *)address, bytes);
}

static bool read_user(void *to, const void *from, size_t bytes, bool may_sleep)
{
	const void __user *source = (const void __force __user *)from;

	return !(may_sleep ? copy_from_user(to, source, bytes) :
			     copy_from_user_nofault(to, source, bytes));
}

static bool write_user(void *to, const void *from, size_t bytes, bool may_sleep)
{
	void __user *target = (void __force __user *)to;

	return !(may_sleep ? copy_to_user(target, from, bytes) :
			     copy_to_user_nofault(target, from, bytes));
}

static bool copy_within_process(void *to, const void *from, size_t bytes, bool may_sleep)
{
	u8 bounce[BOUNCE_BYTES];

	for (size_t done = 0, n; done < bytes; done += n) {
		size_t at;

		n = min(bytes - done, sizeof(bounce));
		at = to < from ? done : bytes - done - n;
		if (!read_user(bounce, from + at, n, may_sleep) ||
		    !write_user(to + at, bounce, n, may_sleep))
			return false;
		ntmm_yield(may_sleep);
	}
	return true;
}

/* The two may overlap. */
bool ntmm_copy(void *to, const void *from, size_t bytes, bool may_sleep)
{
	bool to_user = ntmm_is_user_address(to), from_user = ntmm_is_user_address(from);

	if (!to_user && !from_user) {
		memmove(to, from, bytes);
		return true;
	}
	if (to_user && from_user)
		return copy_within_process(to, from, bytes, may_sleep);
	for (size_t done = 0, n; done < bytes; done += n) {
		n = min_t(size_t, bytes - done, SZ_1M);
		if (!(to_user ? write_user : read_user)(to + done, from + done, n, may_sleep))
			return false;
		ntmm_yield(may_sleep);
	}
	return true;
}

bool ntmm_fill(void *to, int fill, size_t bytes, bool may_sleep)
{
	u8 pattern[BOUNCE_BYTES];

	if (!ntmm_is_user_address(to)) {
		memset(to, fill, bytes);
		return true;
	}
	memset(pattern, fill, sizeof(pattern));
	for (size_t done = 0, n; done < bytes; done += n) {
		n = min(bytes - done, sizeof(pattern));
		if (!write_user(to + done, pattern, n, may_sleep))
			return false;
		ntmm_yield(may_sleep);
	}
	return true;
}
