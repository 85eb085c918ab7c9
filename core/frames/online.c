// SPDX-License-Identifier: GPL-2.0
/*
 * Windows uses added memory at once.  Linux may leave it offline for an administrator, and exports
 * no function that puts it online.  So we write to the block's file in sysfs, through a mount of
 * our own.
 */
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/mount.h>
#include <linux/sched/signal.h>

#include "core/base/base.h"
#include "online.h"

#define FOLDER "devices/system/memory/"

/* The most movable memory for each page of the kernel's.  Linux's own default is the same. */
#define MOVABLE_RATIO 3

/*
 * Only memory in ZONE_MOVABLE is sure to be removable again.  But the kernel cannot use that for
 * itself, so it needs its share of what is added.
 */
static const char *our_choice(void)
{
	unsigned long movable = 0;
	int nid;

	for_each_online_node(nid)
		movable += zone_managed_pages(&NODE_DATA(nid)->node_zones[ZONE_MOVABLE]);
	return movable < MOVABLE_RATIO * (totalram_pages() - movable) ? "online_movable" :
									"online_kernel";
}

/* Store in @text the state that new blocks get: the administrator's, if that names a zone. */
static void choose_state(struct vfsmount *sysfs, char *text, size_t size)
{
	struct file *file = file_open_root_mnt(sysfs, FOLDER "auto_online_blocks", O_RDONLY, 0);
	loff_t position = 0;

	memset(text, 0, size);
	if (!IS_ERR(file)) {
		kernel_read(file, text, size - 1, &position);
		__fput_sync(file);
	}
	if (!str_has_prefix(text, "online_"))
		strscpy(text, our_choice(), size);
}

static int write_state(struct vfsmount *sysfs, unsigned long number, const char *state)
{
	char path[sizeof(FOLDER "memory/state") + 20];
	struct file *file;
	ssize_t written;

	snprintf(path, sizeof(path), FOLDER "memory%lu/state", number);
	file = file_open_root_mnt(sysfs, path, O_WRONLY, 0);
	if (IS_ERR(file))
		return PTR_ERR(file);
	for (;;) {
		loff_t position = 0;

		written = kernel_write(file, state, strlen(state), &position);
		if (written != -ERESTARTNOINTR)
			break;
		/* Linux found its lock taken, slept, and feigned a signal to get the call again. */
		flush_signals(current);
	}
	__fput_sync(file);
	return min_t(ssize_t, written, 0);
}

/*
 * Put the memory block with this @number online.
 * Context: a worker, which has root's rights and no signals of its own.
 */
int ntmm_online_block(unsigned long number)
{
	struct file_system_type *type = get_fs_type("sysfs");
	struct vfsmount *sysfs;
	char state[32];
	int err;

	if (!type)
		return -EOPNOTSUPP;
	sysfs = kern_mount(type);
	module_put(type->owner);
	if (IS_ERR(sysfs))
		return PTR_ERR(sysfs);
	choose_state(sysfs, state, sizeof(state));
	err = write_state(sysfs, number, state);
	kern_unmount(sysfs);
	return err;
}
