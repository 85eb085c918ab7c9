// SPDX-License-Identifier: GPL-2.0
/* The module's start and stop, and the routines for contiguous and non-cached memory. */
#include <linux/module.h>

#include "core/alloc/alloc.h"
#include "core/frames/frames.h"
#include "core/mapping/mapping.h"
#include "core/ownership/ownership.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/pool/pool.h"
#include "nt/subsystems.h"
#include "ntmm_compat.h"

#define PROTECTIONS (PAGE_READWRITE | PAGE_EXECUTE_READWRITE | PAGE_NOCACHE | PAGE_WRITECOMBINE)

/*
 * A request for contiguous memory, as the most general routine takes it, with the attributes
 * translated.
 *
 * Most requests are for a small cached block, which takes so few instructions that passing this
 * structure around would be much of the cost.  The three functions below are therefore inlined into
 * each routine, where the compiler drops the checks of arguments that the routine lacks.
 */
struct block {
	size_t bytes;
	u64 low, high, boundary;
	ULONG node;
	u32 tag;
	enum ntmm_cache cache;
	unsigned int access;
	enum ntmm_effort effort;
	bool other_node_ok;
};

static __always_inline bool parse_block(const struct ntmm_call *call, const struct block *block,
					struct ntmm_frame_request *request)
{
	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL_ALLOCATE) ||
	    !ntmm_size_ok(call, "NumberOfBytes", block->bytes) ||
	    !ntmm_parse_range(call, block->low, block->high, &request->range))
		return false;
	if (block->boundary & (block->boundary - 1)) {
		ntmm_invalid(call, "BoundaryAddressMultiple %#llx is not a power of two",
			     block->boundary);
		return false;
	}
	if (block->node != MM_ANY_NODE_OK &&
	    !ntmm_parse_node(call, "PreferredNode", block->node, &request->nid))
		return false;
	request->strict = request->nid != NUMA_NO_NODE && !block->other_node_ok;
	request->boundary = PHYS_PFN(block->boundary);
	request->cache = block->cache;
	request->effort = block->effort;
	return true;
}

static __always_inline int alloc_block(const struct ntmm_call *call, const struct block *block,
				       void **base)
{
	struct ntmm_frame_request request = NTMM_FRAME_REQUEST(call->may_sleep);
	struct ntmm_label label = { .kind = NTMM_CONTIGUOUS, .bytes = block->bytes };
	void *address;
	int err;

	*base = NULL;
	if (!parse_block(call, block, &request))
		return -EINVAL;
	if (block->boundary && block->bytes > block->boundary)
		err = -E2BIG;
	else
		err = ntmm_admit(call, block->tag, block->access, &label);

	if (err)
		address = ERR_PTR(err);
	/* The direct map is never executable, so such a block gets a mapping of its own. */
	else if (block->access & NTMM_EXEC)
		address = ntmm_mapped_alloc(&request, &label, true, block->access);
	else
		address = ntmm_block_alloc(&request, &label);
	*base = ntmm_allocated(call, address, block->bytes);
	return PTR_ERR_OR_ZERO(address);
}

static __always_inline void *alloc_by_cache_type(const struct ntmm_call *call, struct block *block,
						 MEMORY_CACHING_TYPE type)
{
	void *base = NULL;

	block->access = ntmm_default_access();
	if (type == MmCached || ntmm_parse_cache(call, type, &block->cache))
		alloc_block(call, block, &base);
	return base;
}

PVOID MmAllocateContiguousMemory(SIZE_T NumberOfBytes, PHYSICAL_ADDRESS High)
{
	struct block block = { NumberOfBytes, 0, High.QuadPart, 0, MM_ANY_NODE_OK };
	struct ntmm_call call = NTMM_CALL();

	return alloc_by_cache_type(&call, &block, MmCached);
}

PVOID MmAllocateContiguousMemorySpecifyCache(SIZE_T NumberOfBytes, PHYSICAL_ADDRESS Low,
					     PHYSICAL_ADDRESS High, PHYSICAL_ADDRESS Boundary,
					     MEMORY_CACHING_TYPE CacheType)
{
	struct block block = {
		NumberOfBytes, Low.QuadPart, High.QuadPart, Boundary.QuadPart, MM_ANY_NODE_OK
	};
	struct ntmm_call call = NTMM_CALL();

	return alloc_by_cache_type(&call, &block, CacheType);
}

PVOID MmAllocateContiguousMemorySpecifyCacheNode(SIZE_T NumberOfBytes, PHYSICAL_ADDRESS Low,
						 PHYSICAL_ADDRESS High, PHYSICAL_ADDRESS Boundary,
						 MEMORY_CACHING_TYPE CacheType,
						 NODE_REQUIREMENT PreferredNode)
{
	struct block block = {
		NumberOfBytes, Low.QuadPart, High.QuadPart, Boundary.QuadPart, PreferredNode
	};
	struct ntmm_call call = NTMM_CALL();

	return alloc_by_cache_type(&call, &block, CacheType);
}

PVOID MmAllocateContiguousNodeMemory(SIZE_T NumberOfBytes, PHYSICAL_ADDRESS Low,
				     PHYSICAL_ADDRESS High, PHYSICAL_ADDRESS Boundary,
				     ULONG Protect, NODE_REQUIREMENT PreferredNode)
{
	struct block block = {
		NumberOfBytes, Low.QuadPart, High.QuadPart, Boundary.QuadPart, PreferredNode
	};
	struct ntmm_call call = NTMM_CALL();
	void *base = NULL;

	if (ntmm_parse_protect(&call, Protect, PROTECTIONS, &block.access, &block.cache))
		alloc_block(&call, &block, &base);
	return base;
}

NTSTATUS MmAllocateContiguousMemoryEx(PSIZE_T NumberOfBytes, PHYSICAL_ADDRESS Low,
				      PHYSICAL_ADDRESS High, PHYSICAL_ADDRESS Boundary,
				      NODE_REQUIREMENT PreferredNode, ULONG Protect,
				      PVOID Partition, ULONG Tag, ULONG Flags, PVOID *BaseAddress)
{
	struct block block = {
		0, Low.QuadPart, High.QuadPart, Boundary.QuadPart, PreferredNode, Tag,
		.effort = Flags ? NTMM_EFFORT_READY : NTMM_EFFORT_NORMAL,
		.other_node_ok = true,
	};
	struct ntmm_call call = NTMM_CALL();

	if (!NumberOfBytes || !BaseAddress) {
		ntmm_invalid(&call, "%s is NULL", BaseAddress ? "NumberOfBytes" : "BaseAddress");
		return STATUS_INVALID_PARAMETER;
	}
	*BaseAddress = NULL;
	if (Partition) {
		ntmm_invalid(&call, "PartitionObject is not NULL, and Linux has no partitions");
		return STATUS_INVALID_PARAMETER;
	}
	if (!ntmm_flags_ok(&call, Flags, MM_ALLOCATE_CONTIGUOUS_MEMORY_FAST_ONLY) ||
	    !ntmm_parse_protect(&call, Protect, PROTECTIONS, &block.access, &block.cache))
		return STATUS_INVALID_PARAMETER;
	/* The block is granted whole or not at all, so *NumberOfBytes needs no update. */
	block.bytes = *NumberOfBytes;
	return ntmm_status_of(alloc_block(&call, &block, BaseAddress));
}

/*
 * The slow path of MmFreeContiguousMemory(), for any block, with reports and the trace event.  It
 * is out of line so that the fast path, ntmm_block_try_free(), does not pay for its stack frame.
 */
static noinline void free_block(const struct ntmm_call *call, void *address)
{
	struct ntmm_buffer buffer;

	if (ntmm_find_to_free(call, address, NTMM_CONTIGUOUS, &buffer))
		ntmm_free_found(call, &buffer);
}

void MmFreeContiguousMemory(PVOID BaseAddress)
{
	struct ntmm_call call = NTMM_CALL();

	if (ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL_MM_DISPATCH) &&
	    (trace_ntmm_free_enabled() || !ntmm_block_try_free(BaseAddress, NTMM_CONTIGUOUS)))
		free_block(&call, BaseAddress);
}

void MmFreeContiguousMemorySpecifyCache(PVOID BaseAddress, SIZE_T NumberOfBytes,
					MEMORY_CACHING_TYPE CacheType)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_buffer buffer;
	enum ntmm_cache cache;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL_MM_DISPATCH) ||
	    !ntmm_parse_cache(&call, CacheType, &cache) ||
	    !ntmm_find_to_free(&call, BaseAddress, NTMM_CONTIGUOUS, &buffer) ||
	    (ntmm_strict() && !ntmm_size_matches(&call, &buffer, NumberOfBytes)))
		return;
	/* Windows frees by its own record of the block, so only strict mode minds a wrong type. */
	if (cache == buffer.cache || !ntmm_strict())
		ntmm_free_found(&call, &buffer);
	else
		ntmm_misuse(&call, BUGCHECK_BAD_BLOCK, "CacheType is %s, but the block is %s",
			    ntmm_cache_name(cache), ntmm_cache_name(buffer.cache));
}

PVOID MmAllocateNonCachedMemory(SIZE_T NumberOfBytes)
{
	struct ntmm_label label = { .kind = NTMM_UNCACHED, .bytes = NumberOfBytes };
	struct ntmm_frame_request request = NTMM_FRAME_REQUEST(true);
	struct ntmm_call call = NTMM_CALL();
	void *address;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_MM_APC) ||
	    !ntmm_size_ok(&call, "NumberOfBytes", NumberOfBytes))
		return NULL;
	request.cache = NTMM_UC;
	address = ERR_PTR(ntmm_admit(&call, 0, NTMM_RW, &label)) ?:
		  ntmm_mapped_alloc(&request, &label, false, NTMM_RW);
	return ntmm_allocated(&call, address, NumberOfBytes);
}

void MmFreeNonCachedMemory(PVOID BaseAddress, SIZE_T NumberOfBytes)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_buffer buffer;

	if (ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_MM_APC) &&
	    ntmm_find_to_free(&call, BaseAddress, NTMM_UNCACHED, &buffer) &&
	    ntmm_size_matches(&call, &buffer, NumberOfBytes))
		ntmm_free_found(&call, &buffer);
}

static int __init ntmm_init(void)
{
	return ntmm_subsystems_start();
}
module_init(ntmm_init);

static void __exit ntmm_exit(void)
{
	ntmm_subsystems_stop();
}
module_exit(ntmm_exit);

MODULE_DESCRIPTION("Windows' contiguous-memory and MDL routines for ported drivers");
MODULE_VERSION(NTMM_VERSION);
MODULE_LICENSE("GPL");
