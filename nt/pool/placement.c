// SPDX-License-Identifier: GPL-2.0
/*
 * Translating a driver's NUMA nodes, cache types and page protections into the core's.  All of this
 * works in any context.  A function that returns false has reported the mistake.
 */
#include "core/frames/frames.h"
#include "nt/base/base.h"
#include "placement.h"

/*
 * Turn Windows' number of a node, from the parameter called @name, into Linux's.  *@nid is
 * NUMA_NO_NODE if any node will do, as it always will on a machine with one node.
 */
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

/* Turn Windows' six cache types into the three that the core can map. */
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

/*
 * Turn PAGE_* bits into NTMM_READ, NTMM_WRITE and NTMM_EXEC, and a cache type.  @protect must have
 * one kind of access and at most one cache type, and no bit outside @allowed.
 */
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
