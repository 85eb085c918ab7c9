// SPDX-License-Identifier: GPL-2.0
#include "core/frames/frames.h"
#include "nt/base/base.h"
#include "placement.h"

/* Gives NUMA_NO_NODE where any node will do. */
bool ntmm_parse_node(const struct ntmm_call *call, const char *name, ULONG node, int *nid)
{
	*nid = NUMA_NO_NODE;
	if (node == MM_ANY_NODE_OK || ntmm_topology.nodes == 1)
		return true;
	*nid = ntmm_node_to_nid(node);
	if (*nid != NUMA_NO_NODE)
		return true;
	ntmm_invalid(call, "%s %u is above the highest node, %u", name, node,
		     ntmm_topology.nodes - 1);
	return false;
}

bool ntmm_parse_cache(const struct ntmm_call *call, MEMORY_CACHING_TYPE type,
		      enum ntmm_cache *cache)
{
	static const u8 caches[] = {
		[MmNonCached] = NTMM_UC,
		[MmCached] = NTMM_WB,
		[MmWriteCombined] = NTMM_WC,
		[MmHardwareCoherentCached] = NTMM_WB,
		[MmNonCachedUnordered] = NTMM_UC,
		[MmUSWCCached] = NTMM_WC,
	};

	if ((unsigned int)type >= ARRAY_SIZE(caches)) {
		ntmm_invalid(call, "CacheType %d is unknown", type);
		return false;
	}
	*cache = caches[type];
	return true;
}

/* @protect must be one kind of access and at most one cache type, all among @allowed. */
bool ntmm_parse_protect(const struct ntmm_call *call, ULONG protect, ULONG allowed,
			unsigned int *access, enum ntmm_cache *cache)
{
	const ULONG cache_bits = PAGE_NOCACHE | PAGE_WRITECOMBINE;

	if ((protect & ~allowed) || !is_power_of_2(protect & ~cache_bits) ||
	    (protect & cache_bits) == cache_bits) {
		ntmm_invalid(call, "Protect %#x is not valid here", protect);
		return false;
	}
	*cache = protect & PAGE_NOCACHE ? NTMM_UC : protect & PAGE_WRITECOMBINE ? NTMM_WC : NTMM_WB;
	*access = protect & PAGE_NOACCESS ? 0 : NTMM_READ;
	if (protect & (PAGE_READWRITE | PAGE_EXECUTE_READWRITE))
		*access |= NTMM_WRITE;
	if (protect & (PAGE_EXECUTE | PAGE_EXECUTE_READ | PAGE_EXECUTE_READWRITE))
		*access |= NTMM_EXEC;
	return true;
}
