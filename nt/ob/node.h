/* SPDX-License-Identifier: GPL-2.0 */
/* The nodes in /dev through which a process opens an object. */
#ifndef NTMM_NT_OB_NODE_H
#define NTMM_NT_OB_NODE_H

#include <linux/fs.h>

#include "object.h"

struct ntmm_node;

/* Where a node is in sysfs, and its attributes there, which find @data with dev_get_drvdata(). */
struct ntmm_node_place {
	struct device *parent;
	const struct attribute_group **groups;
	void *data;
};

struct ntmm_node *ntmm_node_add_at(struct ntmm_object *object, const char *folder,
				   UNICODE_STRING name, const struct file_operations *operations,
				   struct ntmm_node_place place);
#define ntmm_node_add(object, folder, name, operations) \
	ntmm_node_add_at(object, folder, name, operations, (struct ntmm_node_place){})
void ntmm_node_remove(struct ntmm_node *node);
int ntmm_nodes_init(void);
void ntmm_nodes_exit(void);

#endif
