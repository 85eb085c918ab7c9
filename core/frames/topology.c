// SPDX-License-Identifier: GPL-2.0
/* The node numbers that drivers see, and the list of the RAM that is online. */
#include <linux/ioport.h>
#include <linux/memory_hotplug.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "core/base/base.h"
#include "topology.h"

struct ntmm_topology ntmm_topology __read_mostly;

/*
 * Drivers see node numbers without gaps, unlike Linux's node ids (nid).  Numbers are given in the
 * order of the ids at load, and then as nodes appear.  A number is never taken back.
 */
static u16 nid_of_number[MAX_NUMNODES], number_of_nid[MAX_NUMNODES];
static nodemask_t numbered_nodes;

/*
 * The ranges of RAM.  They are copied from Linux's resource tree, whose lock cannot be taken from a
 * softirq.  Readers use RCU.  update_lock covers changes to this, to the node numbers and to
 * ntmm_topology.
 */
static struct ntmm_range_list __rcu *online_ram;
static DEFINE_MUTEX(update_lock);

/* Linux's id for a driver's node @number, or NUMA_NO_NODE if there is none.  Context: any. */
int ntmm_node_to_nid(unsigned int number)
{
	/* Pairs with the release in number_new_nodes(). */
	return number < smp_load_acquire(&ntmm_topology.nodes) ? nid_of_number[number] :
								 NUMA_NO_NODE;
}

/*
 * The number by which drivers know a node.  A node that has appeared with CPUs and no memory has no
 * number of its own yet, and gets 0.
 * Context: any.
 */
unsigned int ntmm_nid_to_node(int nid)
{
	return READ_ONCE(number_of_nid[nid]);
}

/* The node whose memory is local to the CPUs of @nid.  Context: any. */
int ntmm_nearest_memory(int nid)
{
	struct zone *zone;

	ntmm_for_each_zone(zone, nid)
		return zone_to_nid(zone);
	return nid;
}

/* Whether any frame of @range is RAM that is online.  Context: any. */
bool ntmm_range_has_ram(struct ntmm_range range)
{
	const struct ntmm_range_list *ram;
	bool found = false;

	rcu_read_lock();
	ram = rcu_dereference(online_ram);
	for (int i = 0; i < ram->count && !found; i++)
		found = ntmm_range_pages(ntmm_range_clip(range, ram->ranges[i]));
	rcu_read_unlock();
	return found;
}

/* Whether @pfn is RAM that is online, and so has a struct page.  Context: any. */
bool ntmm_frame_is_ram(unsigned long pfn)
{
	struct page *page = pfn_valid(pfn) ? pfn_to_online_page(pfn) : NULL;

	if (!page || !PageReserved(page))
		return page;
	/* The kernel image and early allocations are reserved, but so are holes and firmware. */
	return ntmm_range_has_ram((struct ntmm_range){ pfn, pfn + 1 });
}

/*
 * Whether @range has no RAM.  The list of RAM lags a moment behind hot-plug, so the struct page of
 * the first frame is consulted too.
 * Context: any.
 */
bool ntmm_range_is_device(struct ntmm_range range)
{
	return !ntmm_range_has_ram(range) && !ntmm_frame_is_ram(range.start);
}

/* Append @range to @list, unless it is empty.  Context: may sleep. */
int ntmm_range_list_add(struct ntmm_range_list *list, struct ntmm_range range)
{
	if (!ntmm_range_pages(range))
		return 0;
	if (list->count == list->room) {
		int room = 2 * list->room + 8;
		struct ntmm_range *grown;

		grown = krealloc_array(list->ranges, room, sizeof(range), ntmm_gfp(true));
		if (!grown)
			return -ENOMEM;
		list->ranges = grown;
		list->room = room;
	}
	list->ranges[list->count++] = range;
	return 0;
}

/* Add the online parts of a resource to @list.  A resource stays while its memory is offline. */
static int add_ram(struct resource *resource, void *list)
{
	struct ntmm_range range = ntmm_range_of_bytes(resource->start, resource->end);
	int err = 0;

#ifdef CONFIG_MEMORY_HOTPLUG
	for (unsigned long pfn = range.start, next; pfn < range.end && !err; pfn = next) {
		next = SECTION_ALIGN_UP(pfn + 1);
		if (pfn_to_online_page(pfn))
			continue;
		err = ntmm_range_list_add(list, (struct ntmm_range){ range.start, pfn });
		range.start = next;
	}
#endif
	return err ?: ntmm_range_list_add(list, range);
}

/*
 * Fill an empty @list with the RAM that is online now, in rising order.  The caller frees
 * @list->ranges, even after an error.
 * Context: may sleep.
 */
int ntmm_ram_ranges(struct ntmm_range_list *list)
{
	int err = walk_iomem_res_desc(IORES_DESC_NONE, IORESOURCE_SYSTEM_RAM | IORESOURCE_BUSY,
				      0, U64_MAX, list, add_ram);

	/* UML has no resources for its RAM, which is one range. */
	if (err != -ENOMEM && !list->count)
		err = ntmm_range_list_add(list, (struct ntmm_range){ 0, ntmm_topology.ram.end });
	return err;
}

static void number_new_nodes(void)
{
	unsigned int nodes = ntmm_topology.nodes;
	int nid;

	lockdep_assert_held(&update_lock);
	for_each_online_node(nid) {
		if (node_test_and_set(nid, numbered_nodes))
			continue;
		nid_of_number[nodes] = nid;
		WRITE_ONCE(number_of_nid[nid], nodes++);
	}
	/* Pairs with ntmm_node_to_nid(): whoever sees the new count sees the new entries. */
	smp_store_release(&ntmm_topology.nodes, nodes);
}

static void measure_zones(void)
{
	unsigned long end = ntmm_topology.ram.end;
	enum zone_type top = 0;
	struct zone *zone;
	int nid;

	lockdep_assert_held(&update_lock);
	for_each_online_node(nid)
		end = max(end, zone_end_pfn(ntmm_zone(nid, ZONE_MOVABLE)));
	ntmm_for_each_zone(zone, first_online_node) {
		top = max_t(enum zone_type, top, zone_idx(zone));
		end = max(end, zone_end_pfn(zone));
	}
	WRITE_ONCE(ntmm_topology.top_zone, top);
	/* Linux keeps the first MiB to itself. */
	WRITE_ONCE(ntmm_topology.ram.start, PFN_DOWN(SZ_1M));
	WRITE_ONCE(ntmm_topology.ram.end, end);
}

static void free_list(struct ntmm_range_list *list)
{
	if (list)
		kfree(list->ranges);
	kfree(list);
}

/*
 * Look at the machine afresh, and wait for whoever may still be reading the struct pages of memory
 * that has gone offline.  If memory is short, the old list of RAM stays.
 * Context: may sleep.  Takes update_lock.
 */
int ntmm_topology_update(void)
{
	struct ntmm_range_list *list = kzalloc(sizeof(*list), ntmm_gfp(true));
	int err;

	mutex_lock(&update_lock);
	number_new_nodes();
	measure_zones();
	err = list ? ntmm_ram_ranges(list) : -ENOMEM;
	if (!err)
		list = rcu_replace_pointer(online_ram, list, lockdep_is_held(&update_lock));
	mutex_unlock(&update_lock);
	if (list || err)
		synchronize_rcu_expedited();
	free_list(list);
	return err;
}

/* Free the list of RAM.  Context: a task, as this module unloads and no reader is left. */
void ntmm_topology_exit(void)
{
	free_list(rcu_dereference_protected(online_ram, true));
}
