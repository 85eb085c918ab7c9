/* SPDX-License-Identifier: GPL-2.0 */
/* The machine's nodes and RAM. */
#ifndef NTMM_CORE_FRAMES_TOPOLOGY_H
#define NTMM_CORE_FRAMES_TOPOLOGY_H

#include <linux/mm.h>

#include "core/base/base.h"

/* A summary of the machine.  Hot-plug can change it at any time, so read each member once. */
struct ntmm_topology {
	struct ntmm_range ram;		/* from the first usable frame to the last there has been */
	enum zone_type top_zone;	/* the highest zone with memory, but for ZONE_MOVABLE */
	unsigned int nodes;
};

extern struct ntmm_topology ntmm_topology;

/* A growing array of ranges.  It starts zeroed.  Its owner frees @ranges, even after an error. */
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

/*
 * Step along a zone list to the next zone that can serve a kernel allocation, or to NULL.  Linux
 * too reads the list without a lock.
 */
static inline struct zone *ntmm_next_zone(struct zoneref **ref)
{
	struct zone *zone;

	do {
		zone = READ_ONCE((*ref)++->zone);
	} while (zone && (zone_idx(zone) > ZONE_NORMAL || !managed_zone(zone)));
	return zone;
}

/* Visit the zones node by node, the nearest to @nid first, and in each from the highest down. */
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
