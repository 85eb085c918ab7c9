/* SPDX-License-Identifier: GPL-2.0 */
/* The machine's nodes and RAM, and how much of it Linux can spare. */
#ifndef NTMM_CORE_FRAMES_TOPOLOGY_H
#define NTMM_CORE_FRAMES_TOPOLOGY_H

#include <linux/mm.h>

#include "core/base/base.h"

/* As found at load.  Memory that is added later is used, but only by the slow path. */
struct ntmm_topology {
	struct ntmm_range ram;		/* from the first usable frame to the last */
	enum zone_type top_zone;	/* the highest with memory, ZONE_MOVABLE apart */
	unsigned long headroom;		/* pages that are left to the rest of the system */
	unsigned int nodes;
};

extern struct ntmm_topology ntmm_topology;

/* Starts zeroed.  Its owner frees @ranges, after an error too. */
struct ntmm_range_list {
	struct ntmm_range *ranges;
	int count, room;
};

static inline struct ntmm_range ntmm_zone_range(const struct zone *zone)
{
	return (struct ntmm_range){ zone->zone_start_pfn, zone_end_pfn(zone) };
}

static inline struct zone *ntmm_zone(int nid, enum zone_type type)
{
	return &NODE_DATA(nid)->node_zones[type];
}

/* True for certain; false only means that ntmm_spare_pages() has to be asked. */
static inline bool ntmm_plenty_free(unsigned long pages)
{
	return global_zone_page_state(NR_FREE_PAGES) > pages + 2 * ntmm_topology.headroom;
}

long ntmm_spare_pages(void);
bool ntmm_range_has_ram(struct ntmm_range range);
bool ntmm_range_is_device(struct ntmm_range range);
int ntmm_node_to_nid(unsigned int number);
unsigned int ntmm_nid_to_node(int nid);
bool ntmm_frame_is_ram(unsigned long pfn);
int ntmm_range_list_add(struct ntmm_range_list *list, struct ntmm_range range);
int ntmm_ram_ranges(struct ntmm_range_list *list);
int ntmm_topology_init(void);
void ntmm_topology_exit(void);

#endif
