// SPDX-License-Identifier: GPL-2.0
/* Character devices for the objects that a process can open.  devtmpfs makes them root's alone. */
#include <linux/ctype.h>
#include <linux/device.h>
#include <linux/fs.h>

#include "core/base/base.h"
#include "node.h"
#include "object.h"

#define MOST_NODES	4096
/* Of a name once it is escaped.  It has to fit in a file name, after its folder's. */
#define LONGEST_NAME	200

struct ntmm_node {
	struct ntmm_object *object;
	const struct file_operations *operations;
	u32 minor;
};

static DEFINE_XARRAY_ALLOC(nodes);
static struct class *class;
static int major;

/* The object's own open() finds a reference to it in @file, and has to keep or drop that. */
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

/* As UTF-8, with %XX for each byte that a path, a shell or a terminal might act on. */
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

/* @object outlasts its node.  Returns that or an ERR_PTR(). */
struct ntmm_node *ntmm_node_add(struct ntmm_object *object, const char *folder, UNICODE_STRING name,
				const struct file_operations *operations)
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
		err = PTR_ERR_OR_ZERO(device_create(class, NULL, MKDEV(major, node->minor), NULL,
						    "%s/%s", folder, text));
		if (!err)
			return node;
		xa_erase(&nodes, node->minor);
	}
	kfree(node);
	return ERR_PTR(err);
}

/* Accepts NULL and an ERR_PTR(). */
void ntmm_node_remove(struct ntmm_node *node)
{
	if (IS_ERR_OR_NULL(node))
		return;
	device_destroy(class, MKDEV(major, node->minor));
	xa_erase(&nodes, node->minor);
	kfree(node);
}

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

void ntmm_nodes_exit(void)
{
	__unregister_chrdev(major, 0, MOST_NODES, "ntmm");
	class_destroy(class);
}
