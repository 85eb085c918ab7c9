/* SPDX-License-Identifier: GPL-2.0 */
/*
 * As much of Linux, of core/ and of nt/base/ and nt/pool/ as the fuzzed files use, for a program
 * with one thread.  When one of those files starts to use more, add it here.
 */
#ifndef NTMM_FUZZ_KERNEL_H
#define NTMM_FUZZ_KERNEL_H

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "ntmm_compat.h"

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef unsigned long long u64;
typedef int16_t s16;
typedef long long s64;
typedef int atomic_t, refcount_t, spinlock_t;

/* The kernel has no stdio.h, so its files may use this name. */
#define remove kernel_remove

#define U8_MAX			UINT8_MAX
#define U16_MAX			UINT16_MAX
#define U32_MAX			UINT32_MAX
#define SZ_64M			(64 << 20)
#define __aligned(n)		__attribute__((aligned(n)))
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#define ALIGN(n, to)		(((n) + (to) - 1) / (to) * (to))
#define PTR_ALIGN(pointer, to)	((void *)ALIGN((unsigned long)(pointer), to))
#define ERR_PTR(err)		((void *)(long)(err))
#define IS_ERR(pointer)		((unsigned long)(pointer) > -4096UL)
#define GENMASK_ULL(high, low)	(~0ULL >> (63 - (high)) & ~0ULL << (low))
#define sign_extend64(n, bit)	((s64)((n) << (63 - (bit))) >> (63 - (bit)))
#define min(a, b)		({ __auto_type a_ = (a); __auto_type b_ = (b); a_ < b_ ? a_ : b_; })
#define max(a, b)		({ __auto_type c_ = (a); __auto_type d_ = (b); c_ > d_ ? c_ : d_; })
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define xchg(at, new)		({ __auto_type old_ = *(at); *(at) = (new); old_; })
#define swap(a, b)		((b) = xchg(&(a), b))
#define struct_size(p, last, n)	(sizeof(*(p)) + (n) * sizeof(*(p)->last))
#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))

#define kmalloc(bytes, gfp)	malloc(bytes)
#define kzalloc(bytes, gfp)	calloc(1, bytes)
#define kvzalloc		kzalloc
#define kfree			free
#define kvfree			free
#define pr_err(...)		((void)0)
#define refcount_inc(count)	(++*(count))
#define atomic_add(n, count)	(*(count) += (n))
#define atomic_read(count)	(*(count))
#define within_module(address, module) ((address) && (module))

struct hlist_node {};
struct work_struct {};
struct rcu_head {};
struct file_operations;

struct mutex {
	int held;
};

#define DEFINE_MUTEX(name)		struct mutex name
#define mutex_lock(lock)		assert(!(lock)->held++)
#define mutex_unlock(lock)		assert((lock)->held--)
#define lockdep_assert_held(lock)	assert((lock)->held)

struct list_head {
	struct list_head *next, *prev;
};

void list_add(struct list_head *node, struct list_head *after);
void list_del_init(struct list_head *node);
#define LIST_HEAD(name)			struct list_head name = { &(name), &(name) }
#define INIT_LIST_HEAD(head)		(*(head) = (struct list_head){ head, head })
#define list_add_tail(node, head)	list_add(node, (head)->prev)
#define list_del			list_del_init
#define list_replace(old, new)		(list_add(new, old), list_del(old))
#define list_empty(head)		((head)->next == (head))
#define list_is_last(node, head)	((node)->next == (head))
#define list_first_entry(head, type, member) container_of((head)->next, type, member)
#define list_next_entry(at, member)	list_first_entry(&(at)->member, typeof(*(at)), member)
#define list_first_entry_or_null(head, type, member) \
	(list_empty(head) ? NULL : list_first_entry(head, type, member))
#define list_for_each_entry(at, head, member)						\
	for (at = list_first_entry(head, typeof(*at), member); &at->member != (head);	\
	     at = list_next_entry(at, member))
#define list_for_each_entry_safe(at, later, head, member)				\
	for (at = list_first_entry(head, typeof(*at), member);				\
	     &at->member != (head) && (later = list_next_entry(at, member), true); at = later)

/* Names are only parsed here, so their table stays empty. */
#define DEFINE_HASHTABLE(name, bits)	struct hlist_node name
#define hash_add(table, node, key)	abort()
#define hash_del(node)			abort()
#define hash_hashed(node)		false
#define hash_for_each(table, bucket, at, member) \
	for ((void)(table), (void)(bucket), at = NULL; at;)
#define hash_for_each_possible(table, at, member, key) hash_for_each(table, key, at, member)

#define UUID_STRING_LEN 36
#define hex_asc_upper "0123456789ABCDEF"
#define str_has_prefix(text, prefix) (strncmp(text, prefix, strlen(prefix)) ? 0 : strlen(prefix))
#define snprintf kernel_snprintf
typedef struct _GUID guid_t;

int kernel_snprintf(char *to, size_t room, const char *format, ...);
int hex_to_bin(unsigned char digit);
int hex2bin(u8 *to, const char *from, size_t count);
int kstrtou64(const char *text, unsigned int base, u64 *value);
int guid_parse(const char *text, guid_t *guid);
long copy_from_kernel_nofault(void *to, const void *from, size_t bytes);
#define generate_random_guid(guid) abort()

struct ntmm_call {
	unsigned long ip;
};

struct ntmm_fault {};

struct ntmm_buffer {
	void *address;
};

bool ntmm_copy(void *to, const void *from, size_t bytes, bool may_sleep, struct ntmm_fault *fault);
#define NTMM_CALL()					{ 1 }
#define ntmm_may_sleep()				true
#define ntmm_is_user_address(address)			((unsigned long)(address) <= U32_MAX)
#define ntmm_is_user_range(address, bytes)		ntmm_is_user_address((address) + (bytes))
#define ntmm_irql_ok(call, most, code)			true
#define ntmm_given(call, name, pointer)			(!!(pointer))
#define ntmm_invalid(...)				((void)0)
#define ntmm_errno_of(status)				(-EINVAL)
#define ntmm_own_pool(call, bytes, tag)			((void)(call), calloc(1, bytes))
#define ntmm_find_to_free(call, block, kind, found)	((found)->address = (block))
#define ntmm_free_found(call, found)			free((found)->address)

#endif
