// SPDX-License-Identifier: GPL-2.0
#include <linux/kfence.h>

#include "slab.h"

struct ntmm_sparse_array ntmm_slab_owners;
DEFINE_PER_CPU(struct ntmm_spares, ntmm_spares[NTMM_LEAF_MAX_ORDER + 1]);

/* NULL if memory is short.  The caller in @owner is filled in here. */
void *ntmm_slab_alloc(unsigned int shift, gfp_t gfp, int nid, unsigned long ip,
		      union ntmm_slab_owner owner)
{
	void *block = kmalloc_node(BIT(shift), gfp, nid);
	u16 home = 0;

	if (unlikely(!block))
		return NULL;
	/* A cgroup and the sanitizers have to see it freed.  Theirs are in pages of their own. */
	if (!IS_ENABLED(CONFIG_KASAN) && !(gfp & __GFP_ACCOUNT) && !is_kfence_address(block))
		home = ntmm_slab_home(nid == NUMA_NO_NODE ? numa_mem_id() : nid);
	if (likely(ntmm_slab_record(block, shift, ip, owner, home, gfpflags_allow_blocking(gfp))))
		return block;
	kfree(block);
	return NULL;
}

size_t ntmm_slab_spare_bytes(int cpu)
{
	size_t bytes = 0;

	for (unsigned int order = 0; order <= NTMM_LEAF_MAX_ORDER; order++)
		bytes += READ_ONCE(per_cpu_ptr(&ntmm_spares[order], cpu)->count) *
			 (PAGE_SIZE >> order);
	return bytes;
}

void ntmm_slab_drain(int cpu)
{
	for (unsigned int order = 0; order <= NTMM_LEAF_MAX_ORDER; order++) {
		struct ntmm_spares *spares = per_cpu_ptr(&ntmm_spares[order], cpu);

		for (int i = 0; i < NTMM_SPARES; i++)
			if (READ_ONCE(spares->blocks[i]))
				kfree(xchg(&spares->blocks[i], NULL));
		WRITE_ONCE(spares->count, 0);
	}
}

/* The slot of the block that @address is in.  The caller is in an RCU-sched read section. */
static u64 *slot_of(const void *address, size_t *size)
{
	struct ntmm_leaf *leaf = ntmm_sparse_find(&ntmm_slab_owners, ntmm_direct_pfn(address));

	if (!leaf)
		return NULL;
	*size = PAGE_SIZE >> leaf->order;
	return &leaf->slots[PFN_DOWN(offset_in_page(address) << leaf->order)];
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
	buffer->has_redzone = owner.has_redzone;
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
