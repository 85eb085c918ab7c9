/* SPDX-License-Identifier: GPL-2.0 */
/* Symbolic links. */
#ifndef NTMM_NT_FILE_LINK_H
#define NTMM_NT_FILE_LINK_H

#include "nt/ob/ob.h"

/* A link is known to a process, or to a driver, by its name alone. */
struct ntmm_link {
	struct ntmm_object header;
	UNICODE_STRING target;
	struct ntmm_node *node;
	unsigned long creator;
};

static inline struct ntmm_link *ntmm_link_of(struct ntmm_object *header)
{
	return container_of(header, struct ntmm_link, header);
}

void ntmm_links_delete(const struct module *module);

#endif
