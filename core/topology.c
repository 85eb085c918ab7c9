// SPDX-License-Identifier: GPL-2.0
#include <linux/ioport.h>
#include <linux/memory_hotplug.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "topology.h"
#include "types.h"

struct ntmm_topology ntmm_topology __read_mostly;

/* Numbered densely, in the order of Linux's ids. */
static nodemask_t numbered_nodes;

/* A copy, because the resource tree's lock cannot be taken from a softirq. */
static struct ntmm_range *boot_ram;
static int boot_ram_count;

/* What can be taken, with the help of reclaim, before the system starts to suffer. */
long ntmm_spare_pages(void)
{
	long available = si_mem_available();
	int nid;

	/* Only movable pages can use these. */
	available -= global_zone_page_state(NR_FREE_CMA_PAGES);
	for_each_node_state(nid, N_MEMORY)
		available -= zone_page_state(ntmm_zone(nid, ZONE_MOVABLE), NR_FREE_PAGES);
	return available - ntmm_topology.headroom;
}

/* NUMA_NO_NODE if there is no such node. */
int ntmm_node_to_nid(unsigned int number)
{
	int nid;

	for_each_node_mask(nid, numbered_nodes)
		if (!number--)
			return nid;
	return NUMA_NO_NODE;
}

/* A node that came online after this module counts as the first. */
unsigned int ntmm_nid_to_node(int nid)
{
	return node_isset(nid, numbered_nodes) ? bitmap_weight(numbered_nodes.bits, nid) : 0;
}

bool ntmm_range_has_ram(struct ntmm_range range)
{
	for (int i = 0; i < boot_ram_count; i++)
		if (ntmm_range_pages(ntmm_range_clip(range, boot_ram[i])))
			return true;
	return false;
}

bool ntmm_frame_is_ram(unsigned long pfn)
{
	struct page *page = pfn_valid(pfn) ? pfn_to_online_page(pfn) : NULL;

	if (!page || !PageReserved(page))
		return page;
	/* Reserved is the kernel image and early allocations, but also holes and firmware. */
	return ntmm_range_has_ram((struct ntmm_range){ pfn, pfn + 1 });
}

struct ram_list {
	struct ntmm_range *ranges;
	int count;
};

static int add_ram(struct resource *resource, void *data)
{
	struct ntmm_range range = ntmm_range_of_bytes(resource->start, resource->end);
	struct ram_list *list = data;
	struct ntmm_range *grown;

	if (!ntmm_range_pages(range))
		return 0;
	grown = krealloc_array(list->ranges, list->count + 1, sizeof(range), ntmm_gfp(true));
	if (!grown)
		return -ENOMEM;
	grown[list->count++] = range;
	list->ranges = grown;
	return 0;
}

/* The RAM there is now, in rising order.  Returns the count; the caller frees *@ranges. */
int ntmm_ram_ranges(struct ntmm_range **ranges)
{
	struct ram_list list = {};
	int err;

	err = walk_iomem_res_desc(IORES_DESC_NONE, IORESOURCE_SYSTEM_RAM | IORESOURCE_BUSY,
				  0, U64_MAX, &list, add_ram);
	if (err != -ENOMEM && !list.count) {
		/* UML has no resources. */
		struct resource all = DEFINE_RES_MEM(0, PFN_PHYS(ntmm_topology.ram.end));

		err = add_ram(&all, &list);
	}
	if (err) {
		kfree(list.ranges);
		return err;
	}
	*ranges = list.ranges;
	return list.count;
}

int ntmm_topology_init(void)
{
	struct ntmm_topology *machine = &ntmm_topology;
	int nid;

	numbered_nodes = node_online_map;
	machine->nodes = nodes_weight(numbered_nodes);
	machine->headroom = clamp_t(unsigned long, totalram_pages() / 32,
				    PFN_DOWN(SZ_16M), PFN_DOWN(SZ_1G));
	/* Linux keeps the first MiB to itself. */
	machine->ram.start = PFN_DOWN(SZ_1M);
	for_each_node_state(nid, N_MEMORY) {
		for (enum zone_type type = 0; type <= ZONE_NORMAL; type++) {
			struct zone *zone = ntmm_zone(nid, type);

			if (!managed_zone(zone))
				continue;
			machine->top_zone = max(machine->top_zone, type);
			machine->ram.end = max(machine->ram.end, zone_end_pfn(zone));
		}
	}

	boot_ram_count = ntmm_ram_ranges(&boot_ram);
	return min(boot_ram_count, 0);
}

void ntmm_topology_exit(void)
{
	kfree(boot_ram);
}
