// SPDX-License-Identifier: GPL-2.0
/*
 * Lookaside lists share the blocks that each CPU keeps for all small pool, so the checks and the
 * listings stay exact.  Depth, which Windows reserves, has nothing to limit.
 */
#include "pool.h"

static void init_list(PLOOKASIDE_LIST_EX list, PALLOCATE_FUNCTION allocate_fn,
		      PFREE_FUNCTION free_fn, unsigned int type, size_t size, u32 tag)
{
	*list = (LOOKASIDE_LIST_EX){
		.Type = type, .Tag = tag, .Size = size, .Allocate = allocate_fn, .Free = free_fn,
	};
}

void ExInitializeNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate,
				     PFREE_FUNCTION Free, ULONG Flags, SIZE_T Size, ULONG Tag,
				     USHORT Depth)
{
	init_list(List, Allocate, Free, NonPagedPool | Flags, Size, Tag);
}
EXPORT_SYMBOL_GPL(ExInitializeNPagedLookasideList);

void ExInitializePagedLookasideList(PPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate,
				    PFREE_FUNCTION Free, ULONG Flags, SIZE_T Size, ULONG Tag,
				    USHORT Depth)
{
	init_list(List, Allocate, Free, PagedPool | Flags, Size, Tag);
}
EXPORT_SYMBOL_GPL(ExInitializePagedLookasideList);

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
	return STATUS_SUCCESS;
}
EXPORT_SYMBOL_GPL(ExInitializeLookasideListEx);

PVOID ExAllocateFromLookasideListEx(PLOOKASIDE_LIST_EX List)
{
	if (List->AllocateEx)
		return List->AllocateEx(List->Type, List->Size, List->Tag, List);
	if (List->Allocate)
		return List->Allocate(List->Type, List->Size, List->Tag);
	return ntmm_pool_allocate_as(__func__, _RET_IP_, List->Type, List->Size, List->Tag);
}
EXPORT_SYMBOL_GPL(ExAllocateFromLookasideListEx);

void ExFreeToLookasideListEx(PLOOKASIDE_LIST_EX List, PVOID Block)
{
	/* A driver's own allocator chooses its own tag. */
	u32 tag = List->Allocate || List->AllocateEx ? 0 : List->Tag;

	if (List->FreeEx)
		List->FreeEx(Block, List);
	else if (List->Free)
		List->Free(Block);
	else
		ntmm_pool_free_as(__func__, _RET_IP_, Block, tag);
}
EXPORT_SYMBOL_GPL(ExFreeToLookasideListEx);

void ExFlushLookasideListEx(PLOOKASIDE_LIST_EX List)
{
	int cpu;

	if (ntmm_pool_type_ok(&(struct ntmm_call)NTMM_CALL(), List->Type))
		for_each_possible_cpu(cpu)
			ntmm_slab_drain(cpu);
}
EXPORT_SYMBOL_GPL(ExFlushLookasideListEx);

/* An allocation from the list is now reported, as one of an unknown type. */
void ExDeleteLookasideListEx(PLOOKASIDE_LIST_EX List)
{
	*List = (LOOKASIDE_LIST_EX){ .Type = -1 };
}
EXPORT_SYMBOL_GPL(ExDeleteLookasideListEx);
