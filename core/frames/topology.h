/* SPDX-License-Identifier: GPL-2.0 */
/* The machine's nodes and RAM. */
#ifndef NTMM_CORE_FRAMES_TOPOLOGY_H
#define NTMM_CORE_FRAMES_TOPOLOGY_H

#include <linux/mm.h>

#include "core/base/base.h"

/* It follows hot-plug, so read each member once. */
struct ntmm_topology {
	struct ntmm_range ram;		/* from the first usable frame to the last there has been */
	enum zone_type top_zone;	/* the highest with memory, ZONE_MOVABLE apart */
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

/* The next zone in which a kernel allocation can lie.  Linux too reads its list without a lock. */
static inline struct zone *ntmm_next_zone(struct zoneref **ref)
{
	struct zone *zone;

	do {
		zone = READ_ONCE((*ref)++->zone);
	} while (zone && (zone_idx(zone) > ZONE_NORMAL || !managed_zone(zone)));
	return zone;
}

/* Node by node, the nearest to @nid first, and in each from the highest zone down. */
#define ntmm_for_each_zone(zone, nid)							\
	for (struct zoneref *ref = NODE_DATA(nid)->node_zonelists[ZONELIST_FALLBACK]._zonerefs; \
	     (zone = ntmm_next_zone(&ref));)

int ntmm_nearest_memory(int nid);
bool ntmm_range_has_ram(struct ntmm_range range);
bool ntmm_range_is_device(struct ntmm_range range);
int ntmm_node_to_nid(unsigned int number);
unsigned int ntmm_nid_to_node(int nid);
bool ntmm_frame_is_ram(unsigned long pfn);
int ntmm_range_list_add(struct ntmm_range_list *list, struct ntmm_range range);
int ntmm_ram_ranges(struct ntmm_range_list *list);
int ntmm_topology_update(void);
void ntmm_topology_exit(void);

#endif
