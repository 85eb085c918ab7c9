// SPDX-License-Identifier: GPL-2.0
/* The parts of the small pool blocks that are not inline.  slab.h explains the design. */
#include <linux/kfence.h>

#include "slab.h"

struct ntmm_sparse_array ntmm_slab_owners;
DEFINE_PER_CPU(struct ntmm_spares, ntmm_spares[NTMM_LEAF_MAX_ORDER + 1]);

/*
 * Allocate a block of 1 << @shift bytes from Linux, and record @owner for it, with the code at @ip
 * as the caller.  Returns NULL if memory is short.
 * Context: any that can allocate.  Sleeps only if @gfp allows that.
 */
void *ntmm_slab_alloc(unsigned int shift, gfp_t gfp, int nid, unsigned long ip,
		      union ntmm_slab_owner owner)
{
	void *block = kmalloc_node(BIT(shift), gfp, nid);
	u16 home = 0;

	if (unlikely(!block))
		return NULL;
	/*
	 * A cgroup, KASAN and KFENCE have to see a block freed, so theirs get no home and never
	 * become spares.  The home is noted for a whole page, but such blocks share none with
	 * others.
	 */
	if (!IS_ENABLED(CONFIG_KASAN) && !(gfp & __GFP_ACCOUNT) && !is_kfence_address(block))
		home = ntmm_slab_home(nid == NUMA_NO_NODE ? numa_mem_id() : nid);
	if (likely(ntmm_slab_record(block, shift, ip, owner, home, gfpflags_allow_blocking(gfp))))
		return block;
	kfree(block);
	return NULL;
}

/* About how many bytes @cpu keeps in spare blocks.  Context: any. */
size_t ntmm_slab_spare_bytes(int cpu)
{
	size_t bytes = 0;

	for (unsigned int order = 0; order <= NTMM_LEAF_MAX_ORDER; order++)
		bytes += READ_ONCE(per_cpu_ptr(&ntmm_spares[order], cpu)->count) *
			 (PAGE_SIZE >> order);
	return bytes;
}

/* Give Linux the spare blocks of @cpu.  Context: any that can allocate, on any CPU. */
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

/*
 * Return the slot of the block that @address is in and store the block's *@size, or return NULL.
 * The caller is in an RCU-sched read section.
 */
static u64 *slot_of(const void *address, size_t *size)
{
	struct ntmm_leaf *leaf = ntmm_sparse_find(&ntmm_slab_owners, ntmm_direct_pfn(address));

	if (!leaf)
		return NULL;
	*size = PAGE_SIZE >> leaf->order;
	return &leaf->slots[PFN_DOWN(offset_in_page(address) << leaf->order)];
}

/* As ntmm_buffer_find(), for small blocks only.  The caller has set @buffer->address. */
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

/* Free what ntmm_slab_find() found.  Returns -EALREADY if its owner has changed since. */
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

/* Whether the frame @pfn has any live small block.  Context: any. */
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
