/* SPDX-License-Identifier: GPL-2.0 */
/* Symbolic links. */
#ifndef NTMM_NT_FILE_LINK_H
#define NTMM_NT_FILE_LINK_H

#include "nt/ob/ob.h"

NTSTATUS ntmm_link_add(PCUNICODE_STRING name, PCUNICODE_STRING target, unsigned long creator,
		       struct ntmm_node_place place, struct ntmm_object **result);
void ntmm_links_delete(const struct module *module);

#endif
