// SPDX-License-Identifier: GPL-2.0
/*
 * Allocating and freeing pool.  All pool is resident: paged pool differs only in its IRQL limit.
 *
 * Drivers allocate small blocks for every request, so the cost has to stay near that of kmalloc().
 * The common routines therefore inline a fast path, allocate_plain() or free_block(), which builds
 * no struct ntmm_call and reports nothing.  Whatever it declines goes to a slow path that makes
 * every check.  The slow paths are noinline, to keep their stack frames out of the fast path.
 */
#include "core/alloc/alloc.h"
#include "core/mapping/mapping.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/seh/seh.h"
#include "allocate.h"
#include "allocation.h"
#include "free.h"
#include "placement.h"

/* 'None', the tag of a block from ExAllocatePool(), which takes no tag. */
#define DEFAULT_TAG	0x656e6f4e

#define KNOWN_TYPES	(PagedPool | NonPagedPoolMustSucceed | NonPagedPoolCacheAligned | \
			 POOL_QUOTA_FAIL_INSTEAD_OF_RAISE | POOL_RAISE_IF_ALLOCATION_FAILURE | \
			 POOL_COLD_ALLOCATION | POOL_NX_ALLOCATION | POOL_ZERO_ALLOCATION)
#define POOLS		(POOL_FLAG_NON_PAGED | POOL_FLAG_NON_PAGED_EXECUTE | POOL_FLAG_PAGED)
#define KNOWN_FLAGS	(POOLS | POOL_FLAG_USE_QUOTA | POOL_FLAG_UNINITIALIZED | \
			 POOL_FLAG_CACHE_ALIGNED | POOL_FLAG_RAISE_ON_FAILURE)

/*
 * The fast path, for a small block that needs no check by the verifier and no page of its own.
 * NULL is not a failure: it means that the caller has to take the slow path.
 */
static __always_inline void *allocate_plain(const char *routine, unsigned long ip, size_t bytes,
					    u32 tag, bool paged, bool zero)
{
	void *block;

	if (unlikely(bytes - 1 >= NTMM_SLAB_MAX) || ntmm_verifier_on() ||
	    ntmm_pool_may_be_shown() || unlikely(paged ? !ntmm_may_sleep() : !ntmm_may_allocate()))
		return NULL;
	block = ntmm_slab_try_alloc(bytes, tag, ip, zero);
	if (likely(block))
		trace_ntmm_alloc(routine, ip, block, bytes);
	return block;
}

/* Fail a call whose mistake has been reported, by raising if @flags asks for that. */
static void *refuse(const struct ntmm_call *call, POOL_FLAGS flags)
{
	if (flags & POOL_FLAG_RAISE_ON_FAILURE)
		ntmm_raise_if_handled(call, STATUS_INVALID_PARAMETER);
	return NULL;
}

/* The slow path, in which every allocating routine ends once its arguments are POOL_FLAGS. */
static noinline void *allocate(const char *routine, unsigned long ip, POOL_FLAGS flags,
			       size_t bytes, u32 tag, struct ntmm_pool_wishes wishes)
{
	struct ntmm_call call = { routine, ip, ntmm_may_sleep() };
	struct ntmm_pool_request request = {
		.wishes = wishes,
		.bytes = bytes,
		.ip = ip,
		.tag = tag,
		.zero = !(flags & POOL_FLAG_UNINITIALIZED),
		.cache_aligned = flags & POOL_FLAG_CACHE_ALIGNED,
		.has_redzone = flags & POOL_FLAG_SPECIAL_POOL,
		.account = flags & POOL_FLAG_USE_QUOTA,
		.exec = flags & POOL_FLAG_NON_PAGED_EXECUTE,
		.may_sleep = call.may_sleep,
	};
	void *block;

	if (flags & POOL_FLAG_PAGED ? !ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_PAGED_POOL) :
				      !ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL_ALLOCATE))
		return refuse(&call, flags);
	if (!bytes && ntmm_strict()) {
		ntmm_misuse(&call, BUGCHECK_POOL_NO_BYTES, "NumberOfBytes is 0");
		return refuse(&call, flags);
	}
	if (bytes && !ntmm_size_ok(&call, "NumberOfBytes", bytes))
		return refuse(&call, flags);

	if (ntmm_failure_injected())
		block = ERR_PTR(-ECANCELED);
	else if (request.exec && !ntmm_exec_allowed())
		block = ERR_PTR(-EPERM);
	else
		block = ntmm_pool_alloc(&request);
	block = ntmm_allocated(&call, block, bytes);
	if (!block && (flags & POOL_FLAG_RAISE_ON_FAILURE))
		ntmm_raise(&call, STATUS_INSUFFICIENT_RESOURCES);
	return block;
}

/* Check a POOL_TYPE with its modifier bits, and report a bad one.  Context: any. */
bool ntmm_pool_type_ok(const struct ntmm_call *call, unsigned int type)
{
	if (type & ~KNOWN_TYPES)
		ntmm_invalid(call, "PoolType %#x is unknown", type);
	else if (type & NonPagedPoolMustSucceed)
		ntmm_misuse(call, BUGCHECK_MUST_SUCCEED, "PoolType asks for must-succeed pool");
	else
		return true;
	return false;
}

/*
 * Turn an EX_POOL_PRIORITY into -1 (low), 0 (normal) or 1 (high).  The low bits tell Driver
 * Verifier at which end of a page to put the block.  They are dropped, because our red zones always
 * follow the block.
 */
static bool parse_priority(const struct ntmm_call *call, ULONG priority,
			   struct ntmm_pool_wishes *wishes)
{
	wishes->priority = priority / NormalPoolPriority - 1;
	if (priority <= HighPoolPrioritySpecialPoolUnderrun)
		return true;
	ntmm_invalid(call, "Priority %u is unknown", priority);
	return false;
}

/*
 * Translate a POOL_TYPE into POOL_FLAGS, and allocate.  POOL_COLD_ALLOCATION has no effect: it is
 * advice on what to page out, and pool is never paged out here.
 */
static noinline void *allocate_by_type(const char *routine, unsigned long ip, unsigned int type,
				       size_t bytes, u32 tag, POOL_FLAGS flags,
				       EX_POOL_PRIORITY priority)
{
	struct ntmm_call call = { routine, ip };
	struct ntmm_pool_wishes wishes = {};

	if (type & POOL_RAISE_IF_ALLOCATION_FAILURE)
		flags |= POOL_FLAG_RAISE_ON_FAILURE;
	if (!ntmm_pool_type_ok(&call, type) || !parse_priority(&call, priority, &wishes))
		return refuse(&call, flags);
	if (type & PagedPool)
		flags |= POOL_FLAG_PAGED;
	else if (!(type & POOL_NX_ALLOCATION) && (ntmm_default_access() & NTMM_EXEC))
		flags |= POOL_FLAG_NON_PAGED_EXECUTE;
	if (type & NonPagedPoolCacheAligned)
		flags |= POOL_FLAG_CACHE_ALIGNED;
	if (!(type & POOL_ZERO_ALLOCATION))
		flags |= POOL_FLAG_UNINITIALIZED;
	return allocate(routine, ip, flags, bytes, tag, wishes);
}

/* Try the fast path if @type is plain and the exec policy cannot make the block executable. */
static __always_inline void *allocate_typed(const char *routine, unsigned long ip,
					    unsigned int type, size_t bytes, u32 tag)
{
	void *block = NULL;

	if (likely(!(type & ~(PagedPool | POOL_NX_ALLOCATION | POOL_ZERO_ALLOCATION)) &&
		   READ_ONCE(ntmm_exec_policy) != NTMM_EXEC_BY_DEFAULT))
		block = allocate_plain(routine, ip, bytes, tag, type & PagedPool,
				       type & POOL_ZERO_ALLOCATION);
	if (likely(block))
		return block;
	return allocate_by_type(routine, ip, type, bytes, tag, 0, NormalPoolPriority);
}

PVOID ExAllocatePool(POOL_TYPE PoolType, SIZE_T NumberOfBytes)
{
	return allocate_typed(__func__, NTMM_RET_IP, PoolType, NumberOfBytes, DEFAULT_TAG);
}

PVOID ExAllocatePoolWithTag(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag)
{
	return allocate_typed(__func__, NTMM_RET_IP, PoolType, NumberOfBytes, Tag);
}

PVOID ExAllocatePoolUninitialized(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag)
{
	return allocate_typed(__func__, NTMM_RET_IP, PoolType, NumberOfBytes, Tag);
}

PVOID ExAllocatePoolZero(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag)
{
	return allocate_typed(__func__, NTMM_RET_IP, PoolType | POOL_ZERO_ALLOCATION, NumberOfBytes,
			      Tag);
}

PVOID ExAllocatePoolWithQuotaTag(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag)
{
	POOL_FLAGS flags = POOL_FLAG_USE_QUOTA;

	if (!(PoolType & POOL_QUOTA_FAIL_INSTEAD_OF_RAISE))
		flags |= POOL_FLAG_RAISE_ON_FAILURE;
	return allocate_by_type(__func__, NTMM_RET_IP, PoolType, NumberOfBytes, Tag, flags,
				NormalPoolPriority);
}

PVOID ExAllocatePoolWithTagPriority(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag,
				    EX_POOL_PRIORITY Priority)
{
	return allocate_by_type(__func__, NTMM_RET_IP, PoolType, NumberOfBytes, Tag, 0, Priority);
}

/* Add one of ExAllocatePool3()'s parameters to @wishes.  Unknown optional ones are skipped. */
static bool parse_extended(const struct ntmm_call *call, PCPOOL_EXTENDED_PARAMETER parameter,
			   struct ntmm_pool_wishes *wishes)
{
	if (parameter->Type == PoolExtendedParameterPriority)
		return parse_priority(call, parameter->Priority, wishes);
	if (parameter->Type == PoolExtendedParameterNumaNode) {
		if (!ntmm_parse_node(call, "PreferredNode",
				     parameter->PreferredNode & ~MM_ANY_NODE_OK, &wishes->nid))
			return false;
		wishes->on_node = wishes->nid != NUMA_NO_NODE;
		wishes->strict = wishes->on_node && !(parameter->PreferredNode & MM_ANY_NODE_OK);
		return true;
	}
	if (!parameter->Optional)
		ntmm_invalid(call, "the extended parameter of type %u is not supported",
			     (u8)parameter->Type);
	return parameter->Optional;
}

static noinline void *allocate_by_flags(const struct ntmm_call *call, POOL_FLAGS flags,
					size_t bytes, u32 tag, PCPOOL_EXTENDED_PARAMETER parameters,
					ULONG count)
{
	struct ntmm_pool_wishes wishes = {};

	/* The upper 32 flags are optional: a system that does not know one has to ignore it. */
	if (!ntmm_flags_ok(call, lower_32_bits(flags), KNOWN_FLAGS) ||
	    (count && !ntmm_given(call, "ExtendedParameters", parameters)))
		return refuse(call, flags);
	for (ULONG i = 0; i < count; i++)
		if (!parse_extended(call, &parameters[i], &wishes))
			return refuse(call, flags);
	if (tag && is_power_of_2(flags & POOLS))
		return allocate(call->routine, call->ip, flags, bytes, tag, wishes);
	ntmm_invalid(call, "%s", tag ? "Flags must name exactly one pool" : "Tag is 0");
	return refuse(call, flags);
}

PVOID ExAllocatePool2(POOL_FLAGS Flags, SIZE_T NumberOfBytes, ULONG Tag)
{
	POOL_FLAGS pool = Flags & ~POOL_FLAG_UNINITIALIZED;
	void *block = NULL;

	if (likely(Tag && (pool == POOL_FLAG_NON_PAGED || pool == POOL_FLAG_PAGED)))
		block = allocate_plain(__func__, NTMM_RET_IP, NumberOfBytes, Tag,
				       pool == POOL_FLAG_PAGED, pool == Flags);
	if (likely(block))
		return block;
	return allocate_by_flags(&(struct ntmm_call)NTMM_CALL(), Flags, NumberOfBytes, Tag, NULL,
				 0);
}

PVOID ExAllocatePool3(POOL_FLAGS Flags, SIZE_T NumberOfBytes, ULONG Tag,
		      PCPOOL_EXTENDED_PARAMETER Parameters, ULONG Count)
{
	struct ntmm_call call = NTMM_CALL();

	return allocate_by_flags(&call, Flags, NumberOfBytes, Tag, Parameters, Count);
}

/*
 * QuotaCharged is always FALSE.  Linux does not tell whether a block is charged to a cgroup, and it
 * removes the charge itself, so a driver has no quota to give back.
 */
SIZE_T ExQueryPoolBlockSize(PVOID Block, PBOOLEAN QuotaCharged)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_buffer buffer;

	*QuotaCharged = FALSE;
	return ntmm_find_to_free(&call, Block, NTMM_POOL, &buffer) ? buffer.label.bytes : 0;
}

/* The slow path of freeing, which handles every kind of block and reports each mistake. */
static noinline void free_checked(const char *routine, unsigned long ip, void *block, u32 tag)
{
	struct ntmm_call call = { routine, ip, ntmm_may_sleep() };
	struct ntmm_tag_text given, actual;
	struct ntmm_buffer buffer;
	u32 own_tag;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL_FREE_POOL) ||
	    !ntmm_find_to_free(&call, block, NTMM_POOL, &buffer))
		return;
	/* A driver cannot know the tag of an MDL that we allocated for it, so any tag will do. */
	own_tag = ntmm_buffer_tag(&buffer);
	if (!tag || tag == own_tag || own_tag == NTMM_MDL_TAG)
		ntmm_free_found(&call, &buffer);
	else
		ntmm_misuse(&call, BUGCHECK_POOL_TAG, "the tag is %s, but the block has %s",
			    ntmm_tag_text(&given, tag), ntmm_tag_text(&actual, own_tag));
}

/* Free a block, by the fast path if it is small and all is in order.  A @tag of 0 matches any. */
static __always_inline void free_block(const char *routine, unsigned long ip, void *block, u32 tag)
{
	if (unlikely(trace_ntmm_free_enabled() || !ntmm_may_allocate() ||
		     !ntmm_slab_try_free(block, tag, NULL)))
		free_checked(routine, ntmm_untraced(ip), block, tag);
}

void ExFreePool(PVOID Block)
{
	free_block(__func__, _RET_IP_, Block, 0);
}

void ExFreePoolWithTag(PVOID Block, ULONG Tag)
{
	free_block(__func__, _RET_IP_, Block, Tag);
}

/*
 * ExAllocatePoolWithTag(), with @routine and @ip in its reports and traces.
 * Context: up to DISPATCH_LEVEL, which it checks.  It may raise, if @type asks for that.
 */
void *ntmm_pool_allocate_as(const char *routine, unsigned long ip, unsigned int type, size_t bytes,
			    u32 tag)
{
	return allocate_typed(routine, ip, type, bytes, tag);
}

/* ExFreePoolWithTag(), with @routine and @ip in its reports and traces. */
void ntmm_pool_free_as(const char *routine, unsigned long ip, void *block, u32 tag)
{
	free_block(routine, ip, block, tag);
}
