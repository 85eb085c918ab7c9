// SPDX-License-Identifier: GPL-2.0
#include <linux/ioport.h>
#include <linux/memory_hotplug.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "core/base/base.h"
#include "topology.h"

struct ntmm_topology ntmm_topology __read_mostly;

/* Numbered densely, in the order of Linux's ids. */
static nodemask_t numbered_nodes;

/* A copy, because the resource tree's lock cannot be taken from a softirq. */
static struct ntmm_range_list boot_ram;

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
	for (int i = 0; i < boot_ram.count; i++)
		if (ntmm_range_pages(ntmm_range_clip(range, boot_ram.ranges[i])))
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

/* The list of RAM is as it was at load, so also ask Linux about where @range starts. */
bool ntmm_range_is_device(struct ntmm_range range)
{
	return !ntmm_range_has_ram(range) && !ntmm_frame_is_ram(range.start);
}

/* An empty range is left out.  Sleeps. */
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

static int add_ram(struct resource *resource, void *list)
{
	return ntmm_range_list_add(list, ntmm_range_of_bytes(resource->start, resource->end));
}

/* Fill an empty @list with the RAM there is now, in rising order.  Sleeps. */
int ntmm_ram_ranges(struct ntmm_range_list *list)
{
	int err = walk_iomem_res_desc(IORES_DESC_NONE, IORESOURCE_SYSTEM_RAM | IORESOURCE_BUSY,
				      0, U64_MAX, list, add_ram);

	/* UML has no resources. */
	if (err != -ENOMEM && !list->count)
		err = ntmm_range_list_add(list, (struct ntmm_range){ 0, ntmm_topology.ram.end });
	return err;
}

int ntmm_topology_init(void)
{
	struct ntmm_topology *machine = &ntmm_topology;
	int nid, err;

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

	err = ntmm_ram_ranges(&boot_ram);
	if (err)
		ntmm_topology_exit();
	return err;
}

void ntmm_topology_exit(void)
{
	kfree(boot_ram.ranges);
}
