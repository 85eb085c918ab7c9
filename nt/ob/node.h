/* SPDX-License-Identifier: GPL-2.0 */
/* The nodes in /dev through which a process opens an object. */
#ifndef NTMM_NT_OB_NODE_H
#define NTMM_NT_OB_NODE_H

#include <linux/fs.h>

#include "object.h"

struct ntmm_node;

struct ntmm_node *ntmm_node_add(struct ntmm_object *object, const char *folder, UNICODE_STRING name,
				const struct file_operations *operations);
void ntmm_node_remove(struct ntmm_node *node);
int ntmm_nodes_init(void);
void ntmm_nodes_exit(void);

#endif
