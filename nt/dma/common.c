// SPDX-License-Identifier: GPL-2.0
/* Common buffers: memory that a driver and its device use at the same time. */
#include <linux/sizes.h>

#include "nt/pool/pool.h"
#include "operations.h"

static void *alloc_common(const struct ntmm_call *call, PDMA_ADAPTER object,
			  struct ntmm_dma_bounds *bounds, ULONG length, ULONG node,
			  PPHYSICAL_ADDRESS logical)
{
	struct ntmm_label label = { .kind = NTMM_DMA_BUFFER, .bytes = length };
	struct ntmm_range unused;
	dma_addr_t handle = 0;
	void *address;

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_DMA_IRQL) ||
	    !ntmm_size_ok(call, "Length", length) ||
	    !ntmm_parse_range(call, bounds->low, bounds->high, &unused) ||
	    !ntmm_parse_node(call, "PreferredNode", node, &bounds->nid))
		return NULL;
	if (!logical) {
		ntmm_invalid(call, "LogicalAddress is NULL");
		return NULL;
	}
	address = ERR_PTR(ntmm_admit(call, 0, NTMM_RW, &label)) ?:
		  ntmm_dma_alloc(&adapter_of(object)->dma, bounds, &label, &handle);
	logical->QuadPart = handle;
	return ntmm_allocated(call, address, length);
}

/* Windows ignores CacheEnabled here, and gives cached memory on x64. */
PVOID ntmm_alloc_common_plain(PDMA_ADAPTER Adapter, ULONG Length, PPHYSICAL_ADDRESS Logical,
			      BOOLEAN CacheEnabled)
{
	struct ntmm_call call = NTMM_CALL_AS("AllocateCommonBuffer");
	struct ntmm_dma_bounds bounds = { .high = U64_MAX };

	return alloc_common(&call, Adapter, &bounds, Length, MM_ANY_NODE_OK, Logical);
}

PVOID ntmm_alloc_common_ex(PDMA_ADAPTER Adapter, PPHYSICAL_ADDRESS Maximum, ULONG Length,
			   PPHYSICAL_ADDRESS Logical, BOOLEAN CacheEnabled,
			   NODE_REQUIREMENT PreferredNode)
{
	struct ntmm_call call = NTMM_CALL_AS("AllocateCommonBufferEx");
	struct ntmm_dma_bounds bounds = {
		.high = Maximum ? Maximum->QuadPart : U64_MAX,
		.cache = CacheEnabled ? NTMM_WB : NTMM_UC,
	};

	return alloc_common(&call, Adapter, &bounds, Length, PreferredNode, Logical);
}

PVOID ntmm_alloc_common_with_bounds(PDMA_ADAPTER Adapter, PPHYSICAL_ADDRESS Minimum,
				    PPHYSICAL_ADDRESS Maximum, ULONG Length, ULONG Flags,
				    MEMORY_CACHING_TYPE *CacheType, NODE_REQUIREMENT PreferredNode,
				    PPHYSICAL_ADDRESS Logical)
{
	struct ntmm_call call = NTMM_CALL_AS("AllocateCommonBufferWithBounds");
	struct ntmm_dma_bounds bounds = {
		.low = Minimum ? Minimum->QuadPart : 0,
		.high = Maximum ? Maximum->QuadPart : U64_MAX,
		.align = Flags & DOMAIN_COMMON_BUFFER_LARGE_PAGE ? PFN_DOWN(SZ_2M) : 0,
	};

	if (!ntmm_flags_ok(&call, Flags, DOMAIN_COMMON_BUFFER_LARGE_PAGE) ||
	    (CacheType && !ntmm_parse_cache(&call, *CacheType, &bounds.cache)))
		return NULL;
	return alloc_common(&call, Adapter, &bounds, Length, PreferredNode, Logical);
}

/* CacheEnabled is not compared with the buffer's type, as AllocateCommonBuffer() ignores it. */
void ntmm_free_common(PDMA_ADAPTER Adapter, ULONG Length, PHYSICAL_ADDRESS Logical, PVOID Va,
		      BOOLEAN CacheEnabled)
{
	struct ntmm_call call = NTMM_CALL_AS("FreeCommonBuffer");
	int err;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_DMA_IRQL))
		return;
	err = ntmm_dma_free(&adapter_of(Adapter)->dma, Va, Length, Logical.QuadPart);
	if (err >= 0)
		trace_ntmm_free(call.routine, call.ip, Va, Length);
	if (err > 0)
		ntmm_freed_in_use(&call);
	else if (err == -ENOENT)
		ntmm_misuse(&call, BUGCHECK_DMA_COMMON_BUFFER,
			    "%p is no common buffer, or is freed already", Va);
	else if (err == -EINVAL)
		ntmm_misuse(&call, BUGCHECK_DMA_COMMON_BUFFER,
			    "the adapter, length or address is not the buffer's");
	else if (err)
		ntmm_misuse(&call, BUGCHECK_FREED_IN_USE, "the buffer is still mapped or locked");
}
