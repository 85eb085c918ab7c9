// SPDX-License-Identifier: GPL-2.0
/* Copies, fills and atomic operations on addresses that may be a process's, and so may fault. */
#include <linux/pagemap.h>
#include <linux/sizes.h>
#include <linux/uaccess.h>

#include "attach.h"
#include "uaccess.h"

#define BOUNCE_BYTES 256

/* Whether a range lies wholly where a process can have memory.  Context: any. */
bool ntmm_is_user_range(const void *address, size_t bytes)
{
	return ntmm_is_user_address(address) && bytes <= TASK_SIZE_MAX &&
	       (unsigned long)address <= TASK_SIZE_MAX - bytes;
}

/* The arguments of an access that runs through ntmm_in_process(). */
struct access {
	void *to;
	const void *from;
	size_t bytes;
	bool may_sleep;
	u64 *old, new;
};

static long fault_in(void *data)
{
	struct access *access = data;

	return fault_in_safe_writeable((char __force __user *)access->to, access->bytes);
}

/*
 * Whether the process can write all of a range.  Its pages are faulted in, but not changed.
 * Context: may sleep.
 */
bool ntmm_user_range_writable(void *address, size_t bytes)
{
	return ntmm_is_user_range(address, bytes) &&
	       !ntmm_in_process(fault_in, &(struct access){ .to = address, .bytes = bytes });
}

/*
 * Copy from a process, and return how many bytes were not copied.  A word is read in one access.
 * Unlike copy_from_user(), this does not zero the rest of @to after a fault.
 */
static size_t read_user(void *to, const void __user *from, size_t bytes)
{
	u64 word;
	int err;

	if (bytes == 2)
		err = get_user(word, (const u16 __user *)from);
	else if (bytes == 4)
		err = get_user(word, (const u32 __user *)from);
	else if (bytes == 8)
		err = get_user(word, (const u64 __user *)from);
	else
		return access_ok(from, bytes) ? __copy_from_user_inatomic(to, from, bytes) : bytes;
	if (err)
		return bytes;
	memcpy(to, &word, bytes);
	return 0;
}

/* Copy to a process, and return how many bytes were not copied.  A word is one access. */
static size_t write_user(void __user *to, const void *from, size_t bytes)
{
	if (bytes == 2)
		return put_user(*(const u16 *)from, (u16 __user *)to) ? bytes : 0;
	if (bytes == 4)
		return put_user(*(const u32 *)from, (u32 __user *)to) ? bytes : 0;
	if (bytes == 8)
		return put_user(*(const u64 *)from, (u64 __user *)to) ? bytes : 0;
	return copy_to_user(to, from, bytes);
}

/* Make the copy that a struct access describes.  Returns how many bytes were not copied. */
static long move(void *data)
{
	struct access *access = data;
	size_t left;

	if (!access->may_sleep)
		pagefault_disable();
	if (ntmm_is_user_address(access->to))
		left = write_user((void __force __user *)access->to, access->from, access->bytes);
	else
		left = read_user(access->to, (const void __force __user *)access->from,
				 access->bytes);
	if (!access->may_sleep)
		pagefault_enable();
	return left;
}

/* Copy between the kernel and the process.  Exactly one of @to and @from is a user address. */
static bool transfer(void *to, const void *from, size_t bytes, bool may_sleep,
		     struct ntmm_fault *fault)
{
	size_t left = ntmm_in_process(move, &(struct access){ to, from, bytes, may_sleep });
	bool write = ntmm_is_user_address(to);

	*fault = (struct ntmm_fault){ (write ? to : from) + bytes - min(left, bytes), write };
	ntmm_yield(may_sleep);
	return !left;
}

/*
 * Copy memory as memmove() does, where either address may be the process's.  Returns false, with
 * *@fault filled in, if a user address cannot be reached.  Kernel addresses are not checked.
 * Context: sleeps only if @may_sleep.  Otherwise a page that is not resident cannot be reached.
 */
bool ntmm_copy(void *to, const void *from, size_t bytes, bool may_sleep, struct ntmm_fault *fault)
{
	bool to_user = ntmm_is_user_address(to), from_user = ntmm_is_user_address(from);
	u8 bounce[BOUNCE_BYTES];

	if (!to_user && !from_user) {
		memmove(to, from, bytes);
		return true;
	}
	for (size_t done = 0, n; done < bytes; done += n) {
		if (to_user && from_user) {
			size_t at;

			n = min(bytes - done, sizeof(bounce));
			/* Copy from the end if the destination overlaps the end of the source. */
			at = (size_t)(to - from) >= bytes ? done : bytes - done - n;
			if (!transfer(bounce, from + at, n, may_sleep, fault) ||
			    !transfer(to + at, bounce, n, may_sleep, fault))
				return false;
		} else {
			n = min_t(size_t, bytes - done, SZ_1M);
			if (!transfer(to + done, from + done, n, may_sleep, fault))
				return false;
		}
	}
	return true;
}

/* Fill memory that may be the process's.  The result and the context are as for ntmm_copy(). */
bool ntmm_fill(void *to, int fill, size_t bytes, bool may_sleep, struct ntmm_fault *fault)
{
	u8 pattern[BOUNCE_BYTES];

	if (!ntmm_is_user_address(to)) {
		memset(to, fill, bytes);
		return true;
	}
	memset(pattern, fill, sizeof(pattern));
	for (size_t done = 0, n; done < bytes; done += n) {
		n = min(bytes - done, sizeof(pattern));
		if (!transfer(to + done, pattern, n, may_sleep, fault))
			return false;
	}
	return true;
}

static u64 combine(enum ntmm_atomic operation, u64 old, u64 operand)
{
	switch (operation) {
	case NTMM_ATOMIC_ADD:
		return old + operand;
	case NTMM_ATOMIC_SUB:
		return old - operand;
	case NTMM_ATOMIC_AND:
		return old & operand;
	case NTMM_ATOMIC_OR:
		return old | operand;
	case NTMM_ATOMIC_XOR:
		return old ^ operand;
	default:
		return operand;
	}
}

static long exchange(void *data)
{
	struct access *access = data;
	int err;

	if (!access->may_sleep)
		pagefault_disable();
	err = ntmm_arch_user_cmpxchg((void __force __user *)access->to, access->bytes, access->old,
				     access->new);
	if (!access->may_sleep)
		pagefault_enable();
	return err;
}

/*
 * Apply an atomic @operation to the process's memory.  *@value is the operand, or for
 * NTMM_ATOMIC_CMPXCHG the value that must be there for @new to be stored.  On success *@value
 * becomes what was there before.  Returns false if the address cannot be reached.
 * Context: as for ntmm_copy().
 */
bool ntmm_user_atomic(void *address, size_t bytes, enum ntmm_atomic operation, u64 *value, u64 new,
		      bool may_sleep)
{
	bool compare = operation == NTMM_ATOMIC_CMPXCHG;
	u64 old = *value;
	int err;

	/* A locked access across two cache lines is an oops where Linux detects split locks. */
	if (bytes > sizeof(old) || (unsigned long)address % L1_CACHE_BYTES + bytes > L1_CACHE_BYTES)
		return false;
	do {
		struct access access = { address, NULL, bytes, may_sleep, &old, new };

		if (!compare)
			access.new = combine(operation, old, *value);
		err = ntmm_in_process(exchange, &access);
		ntmm_yield(may_sleep);
	} while (err == -EAGAIN && !compare);
	if (err == -EFAULT)
		return false;
	*value = old;
	return true;
}
