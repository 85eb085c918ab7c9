// SPDX-License-Identifier: GPL-2.0
/* Choosing where a pool block comes from: the slab allocator, the direct map or a mapping. */
#include "core/report/report.h"
#include "buffer.h"
#include "pool.h"
#include "slab.h"

/* Allocate from the slab allocator.  @room is the size with the red zone and the alignment. */
static void *alloc_small(const struct ntmm_pool_request *request, size_t room, bool has_redzone)
{
	unsigned int shift = ntmm_slab_shift(room);
	union ntmm_slab_owner owner = {
		.has_redzone = has_redzone,
		.slack = BIT(shift) - request->bytes,
		.tag = request->tag,
	};
	const struct ntmm_pool_wishes *wishes = &request->wishes;
	gfp_t gfp = ntmm_gfp(request->may_sleep);
	void *block;

	if (request->zero)
		gfp |= __GFP_ZERO;
	if (request->account)
		gfp |= __GFP_ACCOUNT;
	if (wishes->priority)
		gfp = wishes->priority > 0 ? gfp | __GFP_HIGH :
					     gfp & ~(__GFP_HIGH | __GFP_RETRY_MAYFAIL);
	if (wishes->priority < 0)
		gfp |= __GFP_NORETRY;
	if (wishes->strict)
		gfp |= __GFP_THISNODE;
	block = ntmm_slab_alloc(shift, gfp, wishes->on_node ? wishes->nid : NUMA_NO_NODE,
				request->ip, owner);
	if (!block)
		return ERR_PTR(-ENOMEM);
	if (ntmm_verifier_on() && !request->zero)
		ntmm_poison(block, request->bytes, false);
	if (has_redzone)
		ntmm_redzone_fill(block + request->bytes, owner.slack);
	return block;
}

/* Allocate whole pages: contiguous ones if Linux has them at hand, and otherwise mapped ones. */
static void *alloc_large(const struct ntmm_pool_request *pool)
{
	struct ntmm_frame_request request = NTMM_FRAME_REQUEST(pool->may_sleep);
	struct ntmm_label label = {
		.kind = NTMM_POOL,
		.caller = ntmm_caller(pool->ip, pool->tag, pool->may_sleep),
		.bytes = pool->bytes,
	};
	void *block;

	if (!label.caller)
		return ERR_PTR(-ENOMEM);
	request.nid = pool->wishes.on_node ? pool->wishes.nid : numa_mem_id();
	request.strict = pool->wishes.strict;
	request.zero = pool->zero;
	request.account = pool->account;
	/* Only a mapping can be executable, or make an overrun fault at once. */
	if (!pool->exec && !pool->has_redzone && pool->bytes <= PFN_PHYS(MAX_ORDER_NR_PAGES)) {
		request.effort = NTMM_EFFORT_OPPORTUNE;
		block = ntmm_block_alloc(&request, &label);
		if (!IS_ERR(block))
			return block;
	}
	request.effort = pool->wishes.priority < 0 ? NTMM_EFFORT_READY : NTMM_EFFORT_HARD;
	return ntmm_mapped_alloc(&request, &label, false, NTMM_RW | (pool->exec ? NTMM_EXEC : 0));
}

/*
 * Whether a small block needs a page to itself.  It does if a process or a device may be shown the
 * page, since they must not find other data in it.
 */
static bool needs_own_page(const struct ntmm_pool_request *request)
{
	struct ntmm_identity_map *identity_map;

	if (!ntmm_pool_may_be_shown() || request->internal)
		return false;
	identity_map = ntmm_identity_map_get(request->ip);
	if (identity_map)
		ntmm_identity_map_put(identity_map);
	return identity_map || ntmm_tag_is_mappable(request->tag);
}

/*
 * Allocate a pool block, and return it or an ERR_PTR().  It can be freed through
 * ntmm_buffer_free().
 * Context: any that can allocate.  Sleeps only if @request->may_sleep.
 */
void *ntmm_pool_alloc(const struct ntmm_pool_request *request)
{
	bool has_redzone = request->has_redzone || (ntmm_verifier_on() && ntmm_redzones_wanted());
	size_t room = size_add(request->bytes, has_redzone ? NTMM_REDZONE_BYTES : 0);

	/* A block of no bytes still has an address of its own, but holds no code. */
	room = max_t(size_t, room, request->cache_aligned ? cache_line_size() : 1);
	if (room > NTMM_SLAB_MAX || (request->bytes && (request->exec || needs_own_page(request))))
		return alloc_large(request);
	return alloc_small(request, room, has_redzone);
}
