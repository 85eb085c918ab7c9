/* SPDX-License-Identifier: GPL-2.0 */
/* Kernel mappings of held frames. */
#ifndef NTMM_CORE_MAPPING_VMAP_H
#define NTMM_CORE_MAPPING_VMAP_H

#include "core/arch/arch.h"
#include "core/ownership/ownership.h"
#include "frame_refs.h"

/* A mapping in the kernel, or a reservation of address space for one. */
struct ntmm_mapping {
	struct ntmm_resource resource;	/* its key is the address of the first page */
	struct ntmm_vm_area area;
	struct ntmm_io_claim *claim;	/* if set, its ioremap() replaces @area and the frames */
	struct ntmm_frame_list *spare;	/* a reservation's own list, for when memory is short */
	void *source;			/* for the caller: the section that a view shows */
	unsigned int offset;		/* in the first page, of the driver's address */
	bool has_redzone;
};

/* The address that the driver was given for @mapping. */
static inline void *ntmm_mapping_address(const struct ntmm_mapping *mapping)
{
	return (void *)mapping->resource.key + mapping->offset;
}

/* Check out the mapping that has @address, or return NULL: see ntmm_resource_check_out(). */
static inline struct ntmm_mapping *ntmm_mapping_check_out(const void *address)
{
	struct ntmm_resource *resource = ntmm_resource_check_out(NTMM_MAPPING, address);

	return resource ? container_of(resource, struct ntmm_mapping, resource) : NULL;
}

/* These return a mapping that is published and not checked out, or an ERR_PTR(). */
struct ntmm_mapping *ntmm_map(const struct ntmm_view *view, const struct ntmm_label *label,
			      enum ntmm_urgency urgency);
struct ntmm_mapping *ntmm_map_physical(struct ntmm_view *view, const struct ntmm_label *label);
struct ntmm_mapping *ntmm_map_nothing(const struct ntmm_label *label);

/* The caller of these has checked the mapping out. */
int ntmm_mapping_fill(struct ntmm_mapping *mapping, const struct ntmm_view *view);
void ntmm_mapping_empty(struct ntmm_mapping *mapping, bool may_sleep);
struct ntmm_frame_list *ntmm_unmap_keep_frames(struct ntmm_mapping *mapping, bool may_sleep);
void ntmm_unmap(struct ntmm_mapping *mapping, bool may_sleep);

void *ntmm_device_frame_address(unsigned long pfn);

#endif
