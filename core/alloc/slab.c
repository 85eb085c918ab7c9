// SPDX-License-Identifier: GPL-2.0
#include "slab.h"

struct ntmm_sparse_array ntmm_slab_owners;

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
