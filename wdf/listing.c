// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Showing the tree of objects. */
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/seq_file.h>

#include "listing.h"
#include "object.h"

/* The listing is made under the tree's lock, with interrupts off, so it is kept short. */
#define MOST_SIBLINGS	256
#define MOST_DEPTH	16

static struct dentry *entry;

static void show_below(struct wdf_object *object, int depth, struct seq_file *file)
{
	struct wdf_object *child;
	unsigned int shown = 0;

	seq_printf(file, "%*s%s %#lx from %pS", 2 * depth, "", object->class->name,
		   (unsigned long)object->handle, (void *)object->creator);
	if (atomic_read(&object->driver_references))
		seq_printf(file, ", %d references", atomic_read(&object->driver_references));
	if (object->class->show) {
		seq_putc(file, ':');
		object->class->show(object, file);
	}
	seq_putc(file, '\n');
	list_for_each_entry(child, &object->children, sibling) {
		if (shown++ == MOST_SIBLINGS || depth == MOST_DEPTH) {
			seq_printf(file, "%*s...\n", 2 * depth + 2, "");
			break;
		}
		show_below(child, depth + 1, file);
	}
}

static int objects_show(struct seq_file *file, void *unused)
{
	spin_lock_irq(&wdf_tree_lock);
	show_below(wdf_root, 0, file);
	spin_unlock_irq(&wdf_tree_lock);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(objects);

/* The file is there only while the driver's object is. */
void wdf_listing_add(void)
{
	entry = debugfs_create_file(module_name(THIS_MODULE), 0400, ntmm_framework_folder(), NULL,
				    &objects_fops);
}

void wdf_listing_remove(void)
{
	debugfs_remove(entry);
}

/* After the driver's deletion, report the objects that it still refers to, and let them go. */
void wdf_drop_leaked_references(void)
{
	struct wdf_object *object;
	u32 number = 0;

	while ((object = wdf_next_referenced(&number))) {
		const struct wdf_call call = { "WdfObjectReference", object->referencer };
		int leaked = atomic_xchg(&object->driver_references, 0);

		wdf_misuse(&call, VIOLATION_REFERENCE,
			   "the driver unloads with %d references to a %s", leaked,
			   object->class->name);
		atomic_sub(leaked - 1, &object->references);
		wdf_object_put(object);
	}
}
