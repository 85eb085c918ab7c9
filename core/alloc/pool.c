// SPDX-License-Identifier: GPL-2.0
#include "pool.h"
#include "core/report/verifier.h"

struct ntmm_sparse_array ntmm_slab_owners;

static void *alloc_small(const struct ntmm_pool_request *request, size_t room, bool guarded)
{
	unsigned int shift = ntmm_slab_shift(room);
	union ntmm_slab_owner owner = {
		.guarded = guarded,
		.slack = BIT(shift) - request->bytes,
		.tag = request->tag,
	};
	gfp_t gfp = ntmm_gfp(request->may_sleep);
	void *block;

	if (request->zero)
		gfp |= __GFP_ZERO;
	if (request->account)
		gfp |= __GFP_ACCOUNT;
	block = ntmm_slab_alloc(shift, gfp, request->ip, owner, request->may_sleep);
	if (!block)
		return ERR_PTR(-ENOMEM);
	if (ntmm_verifier_on() && !request->zero)
		ntmm_poison(block, request->bytes, false);
	if (guarded)
		ntmm_guard_fill(block + request->bytes, owner.slack);
	return block;
}

static void *alloc_large(const struct ntmm_pool_request *pool)
{
	struct ntmm_request request = NTMM_REQUEST(pool->may_sleep);
	struct ntmm_label label = {
		.kind = NTMM_POOL,
		.caller = ntmm_caller(pool->ip, pool->tag, pool->may_sleep),
		.bytes = pool->bytes,
	};
	void *block;

	if (!label.caller)
		return ERR_PTR(-ENOMEM);
	request.nid = numa_mem_id();
	request.zero = pool->zero;
	request.account = pool->account;
	/* A mapping is what makes memory executable, and what catches an overrun at once. */
	if (!pool->exec && !pool->guarded && pool->bytes <= PFN_PHYS(MAX_ORDER_NR_PAGES)) {
		request.effort = NTMM_EFFORT_OPPORTUNE;
		block = ntmm_block_alloc(&request, &label);
		if (!IS_ERR(block))
			return block;
	}
	request.effort = NTMM_EFFORT_HARD;
	return ntmm_mapped_alloc(&request, &label, false, NTMM_RW | (pool->exec ? NTMM_EXEC : 0));
}

/* Returns the block or an ERR_PTR(). */
void *ntmm_pool_alloc(const struct ntmm_pool_request *request)
{
	bool guarded = request->guarded || (ntmm_verifier_on() && ntmm_guards_wanted());
	size_t room = size_add(request->bytes, guarded ? NTMM_GUARD_BYTES : 0);

	if (request->cache_aligned)
		room = max_t(size_t, room, cache_line_size());
	if (room > NTMM_SLAB_MAX || request->exec)
		return alloc_large(request);
	return alloc_small(request, room, guarded);
}

/* The slot of the block that @address is in.  The caller is in an RCU-sched read section. */
static u64 *slot_of(const void *address, size_t *size)
{
	struct ntmm_leaf *leaf = ntmm_sparse_find(&ntmm_slab_owners, ntmm_direct_pfn(address));

	if (!leaf)
		return NULL;
	*size = PAGE_SIZE >> leaf->order;
	return &leaf->slots[offset_in_page(address) / *size];
}

/* As ntmm_buffer_find(). */
int ntmm_slab_find(struct ntmm_buffer *buffer)
{
	union ntmm_slab_owner owner = {};
	size_t size = 1;
	u64 *slot;

	rcu_read_lock_sched();
	slot = slot_of(buffer->address, &size);
	if (slot)
		owner.word = READ_ONCE(*slot);
	rcu_read_unlock_sched();
	if (!owner.caller)
		return owner.word ? -EALREADY : -ENOENT;

	buffer->home = NTMM_IN_SLAB;
	buffer->label = (struct ntmm_label){ NTMM_POOL, owner.caller, size - owner.slack };
	buffer->slack = owner.slack;
	buffer->guarded = owner.guarded;
	buffer->slot = owner.word;
	return IS_ALIGNED((unsigned long)buffer->address, size) ? 0 : -EFAULT;
}

int ntmm_slab_free(const struct ntmm_buffer *buffer)
{
	u64 *slot, old = buffer->slot;
	size_t size;
	bool mine;

	rcu_read_lock_sched();
	slot = slot_of(buffer->address, &size);
	mine = slot && try_cmpxchg64(slot, &old, NTMM_SLAB_FREED.word);
	rcu_read_unlock_sched();
	if (!mine)
		return -EALREADY;
	kfree(buffer->address);
	return 0;
}

bool ntmm_frame_has_pool(unsigned long pfn)
{
	struct ntmm_leaf *leaf;
	bool found;

	rcu_read_lock_sched();
	leaf = ntmm_sparse_find(&ntmm_slab_owners, pfn);
	found = leaf && !ntmm_leaf_is_empty(leaf);
	rcu_read_unlock_sched();
	return found;
}
