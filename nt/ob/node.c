// SPDX-License-Identifier: GPL-2.0
/*
 * The character devices through which a process opens an object.  devtmpfs creates their nodes in
 * /dev, for root alone.
 */
#include <linux/ctype.h>
#include <linux/device.h>
#include <linux/fs.h>

#include "core/base/base.h"
#include "node.h"
#include "object.h"

#define MOST_NODES	4096
/* The limit for a name after escaping.  With its folder's name it has to fit in a file name. */
#define LONGEST_NAME	200

/* A node in /dev.  It holds no reference: its owner removes it before the object can go. */
struct ntmm_node {
	struct ntmm_object *object;
	const struct file_operations *operations;
	u32 minor;
};

/* The nodes by minor number.  Holding the xarray's lock keeps a node, and so its object, alive. */
static DEFINE_XARRAY_ALLOC(nodes);
static struct class *class;
static int major;

/*
 * Hand @file over to the node's own operations.  Their open() finds a reference to the object in
 * @file->private_data, and has to keep or drop it.
 */
static int node_open(struct inode *inode, struct file *file)
{
	const struct file_operations *operations = NULL;
	struct ntmm_node *node;

	xa_lock(&nodes);
	node = xa_load(&nodes, iminor(inode));
	if (node) {
		operations = fops_get(node->operations);
		file->private_data = ntmm_object_get(node->object);
	}
	xa_unlock(&nodes);
	if (!node)
		return -ENXIO;
	replace_fops(file, operations);
	return operations->open(inode, file);
}

static const struct file_operations node_operations = { .owner = THIS_MODULE, .open = node_open };

/*
 * Write @name as UTF-8, with %XX for each byte that a path, a shell or a terminal might act on.
 * Returns false if the result is too long, or if @name is not valid UTF-16.
 */
static bool escape(char *to, UNICODE_STRING name)
{
	u8 text[LONGEST_NAME];
	size_t length = 0;
	ULONG bytes;

	if (RtlUnicodeToUTF8N(text, sizeof(text), &bytes, name.Buffer, name.Length))
		return false;
	for (ULONG i = 0; i < bytes && length <= LONGEST_NAME; i++) {
		bool plain = isascii(text[i]) && (isalnum(text[i]) || text[i] == '_' ||
						  (i && text[i] && strchr(".-{}", text[i])));

		length += sprintf(to + length, plain || text[i] == '{' ? "%c" : "%%%02X", text[i]);
	}
	return length <= LONGEST_NAME;
}

/*
 * Create /dev/@folder/@name, which opens @object with @operations.  The caller keeps a reference to
 * @object until it has called ntmm_node_remove().  Returns the node or an ERR_PTR().
 * Context: may sleep.
 */
struct ntmm_node *ntmm_node_add_at(struct ntmm_object *object, const char *folder,
				   UNICODE_STRING name, const struct file_operations *operations,
				   struct ntmm_node_place place)
{
	char text[LONGEST_NAME + sizeof("%00")];
	struct ntmm_node *node;
	int err;

	if (!escape(text, name))
		return ERR_PTR(-ENAMETOOLONG);
	node = kmalloc(sizeof(*node), ntmm_gfp(true));
	if (!node)
		return ERR_PTR(-ENOMEM);
	*node = (struct ntmm_node){ object, operations };
	err = xa_alloc(&nodes, &node->minor, node, XA_LIMIT(0, MOST_NODES - 1), ntmm_gfp(true));
	if (!err) {
		struct device *dev =
			device_create_with_groups(class, place.parent, MKDEV(major, node->minor),
						  place.data, place.groups, "%s/%s", folder, text);

		err = PTR_ERR_OR_ZERO(dev);
		if (!err)
			return node;
		xa_erase(&nodes, node->minor);
	}
	kfree(node);
	return ERR_PTR(err);
}

/*
 * Remove and free a node.  Files that are open stay open.  @node may be NULL or an ERR_PTR().
 * Context: may sleep.
 */
void ntmm_node_remove(struct ntmm_node *node)
{
	if (IS_ERR_OR_NULL(node))
		return;
	device_destroy(class, MKDEV(major, node->minor));
	xa_erase(&nodes, node->minor);
	kfree(node);
}

/* Register the class and the major number of all nodes, as the module loads. */
int ntmm_nodes_init(void)
{
	class = ntmm_class_create("ntmm");
	if (IS_ERR(class))
		return PTR_ERR(class);
	major = __register_chrdev(0, 0, MOST_NODES, "ntmm", &node_operations);
	if (major < 0)
		class_destroy(class);
	return min(major, 0);
}

/* Undo ntmm_nodes_init(), once every node has been removed. */
void ntmm_nodes_exit(void)
{
	__unregister_chrdev(major, 0, MOST_NODES, "ntmm");
	class_destroy(class);
}
