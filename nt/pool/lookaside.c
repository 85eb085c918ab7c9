// SPDX-License-Identifier: GPL-2.0
/*
 * Lookaside lists.  A list keeps no blocks of its own: it uses the spare blocks that each CPU keeps
 * for all small pool, so the checks of frees and the listings of leaks stay exact.  Depth, which
 * Windows reserves, therefore has nothing to limit.
 *
 * A driver chooses a lookaside list for speed.  So allocating and freeing each have a fast path
 * that takes or returns a spare block without a call, and leave all else to a noinline function.
 */
#include "core/alloc/alloc.h"
#include "core/mapping/mapping.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "allocate.h"

/*
 * The index in a list's Spare[] of its ntmm_slab_pattern(), the size and tag in the form that the
 * fast paths need.  That word is 0 if the list has to take the slow paths.
 */
#define PATTERN 0

static void init_list(PLOOKASIDE_LIST_EX list, PALLOCATE_FUNCTION allocate_fn,
		      PFREE_FUNCTION free_fn, unsigned int type, size_t size, u32 tag)
{
	*list = (LOOKASIDE_LIST_EX){
		.Type = type, .Tag = tag, .Size = size, .Allocate = allocate_fn, .Free = free_fn,
	};
	if (!allocate_fn && !free_fn && !(type & ~POOL_NX_ALLOCATION) && size - 1 < NTMM_SLAB_MAX)
		list->Spare[PATTERN] = ntmm_slab_pattern(size, tag);
}

void ExInitializeNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate,
				     PFREE_FUNCTION Free, ULONG Flags, SIZE_T Size, ULONG Tag,
				     USHORT Depth)
{
	init_list(List, Allocate, Free, NonPagedPool | Flags, Size, Tag);
}

void ExInitializePagedLookasideList(PPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate,
				    PFREE_FUNCTION Free, ULONG Flags, SIZE_T Size, ULONG Tag,
				    USHORT Depth)
{
	init_list(List, Allocate, Free, PagedPool | Flags, Size, Tag);
}

NTSTATUS ExInitializeLookasideListEx(PLOOKASIDE_LIST_EX List, PALLOCATE_FUNCTION_EX Allocate,
				     PFREE_FUNCTION_EX Free, POOL_TYPE PoolType, ULONG Flags,
				     SIZE_T Size, ULONG Tag, USHORT Depth)
{
	static const unsigned int on_failure[] = {
		[EX_LOOKASIDE_LIST_EX_FLAGS_RAISE_ON_FAIL] = POOL_RAISE_IF_ALLOCATION_FAILURE,
		[EX_LOOKASIDE_LIST_EX_FLAGS_FAIL_NO_RAISE] = POOL_QUOTA_FAIL_INSTEAD_OF_RAISE,
	};
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_pool_type_ok(&call, PoolType))
		return STATUS_INVALID_PARAMETER_4;
	if (Flags >= ARRAY_SIZE(on_failure)) {
		ntmm_invalid(&call, "Flags %#x is not valid here", Flags);
		return STATUS_INVALID_PARAMETER_5;
	}
	init_list(List, NULL, NULL, PoolType | on_failure[Flags], Size, Tag);
	List->AllocateEx = Allocate;
	List->FreeEx = Free;
	if (Allocate || Free)
		List->Spare[PATTERN] = 0;
	return STATUS_SUCCESS;
}

static noinline void *allocate_slowly(PLOOKASIDE_LIST_EX list, unsigned long ip)
{
	if (list->AllocateEx)
		return list->AllocateEx(list->Type, list->Size, list->Tag, list);
	if (list->Allocate)
		return list->Allocate(list->Type, list->Size, list->Tag);
	return ntmm_pool_allocate_as("ExAllocateFromLookasideListEx", ip, list->Type, list->Size,
				     list->Tag);
}

PVOID ExAllocateFromLookasideListEx(PLOOKASIDE_LIST_EX List)
{
	void *block = NULL;

	/* A tracer's return address is never a known caller, so it leads to the slow path. */
	if (likely(List->Spare[PATTERN]) && !ntmm_verifier_on() && !ntmm_pool_may_be_shown() &&
	    !trace_ntmm_alloc_enabled() &&
	    likely(ntmm_plainly_may_allocate() &&
		   READ_ONCE(ntmm_exec_policy) != NTMM_EXEC_BY_DEFAULT))
		block = ntmm_slab_take_spare(List->Spare[PATTERN], _RET_IP_);
	if (unlikely(!block))
		return allocate_slowly(List, NTMM_RET_IP);
	return want_init_on_alloc(0) ? memset(block, 0, List->Size) : block;
}

static noinline void free_slowly(PLOOKASIDE_LIST_EX list, void *block, unsigned long ip)
{
	/* A driver's own allocator may have used any tag, and 0 matches them all. */
	u32 tag = list->Allocate || list->AllocateEx ? 0 : list->Tag;

	if (list->FreeEx)
		list->FreeEx(block, list);
	else if (list->Free)
		list->Free(block);
	else
		ntmm_pool_free_as("ExFreeToLookasideListEx", ip, block, tag);
}

void ExFreeToLookasideListEx(PLOOKASIDE_LIST_EX List, PVOID Block)
{
	enum ntmm_slab_outcome outcome = NTMM_SLAB_UNTOUCHED;

	if (likely(List->Spare[PATTERN]) && !trace_ntmm_free_enabled() &&
	    likely(ntmm_plainly_may_allocate()))
		outcome = ntmm_slab_put_spare(Block, List->Spare[PATTERN]);
	if (unlikely(outcome == NTMM_SLAB_UNTOUCHED))
		free_slowly(List, Block, NTMM_RET_IP);
	else if (unlikely(outcome == NTMM_SLAB_NO_ROOM))
		kfree(Block);
}

/* The spare blocks are shared, so this gives back those of all lists. */
void ExFlushLookasideListEx(PLOOKASIDE_LIST_EX List)
{
	int cpu;

	if (ntmm_pool_type_ok(&(struct ntmm_call)NTMM_CALL(), List->Type))
		for_each_possible_cpu(cpu)
			ntmm_slab_drain(cpu);
}

/* The invalid pool type makes a later allocation from the deleted list a reported mistake. */
void ExDeleteLookasideListEx(PLOOKASIDE_LIST_EX List)
{
	*List = (LOOKASIDE_LIST_EX){ .Type = -1 };
}
