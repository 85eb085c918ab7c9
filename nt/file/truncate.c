// SPDX-License-Identifier: GPL-2.0
/*
 * Letting ftruncate() reach a driver.  Linux passes that call only to a file whose path ends in a
 * regular inode, and a node is a character device.  So an open file that can be truncated gets a
 * path of ours instead, whose inode is regular to the kernel and still the device to fstat().
 */
#include <linux/mount.h>
#include <linux/pseudo_fs.h>

#include "core/base/base.h"
#include "truncate.h"

#define FILE_SYSTEM_MAGIC 0x6e746d6d

static struct vfsmount *mount;
static int mount_users;

/* The private data of an inode, which serves one open file. */
struct stand_in {
	struct path node;	/* the real node, which fput() still needs as it closes */
	struct file *filp;	/* only compared, so without a reference */
	ntmm_resize_fn *resize;
};

static void evict(struct inode *inode)
{
	struct stand_in *stand_in = inode->i_private;

	clear_inode(inode);
	if (stand_in) {
		path_put(&stand_in->node);
		kfree(stand_in);
		simple_release_fs(&mount, &mount_users);
	}
}

static int init_context(struct fs_context *context)
{
	static const struct super_operations operations = {
		.statfs = simple_statfs,
		.evict_inode = evict,
	};
	struct pseudo_fs_context *pseudo = init_pseudo(context, FILE_SYSTEM_MAGIC);

	if (!pseudo)
		return -ENOMEM;
	pseudo->ops = &operations;
	return 0;
}

/* Setting the owner keeps this module loaded for as long as any of these inodes is in use. */
static struct file_system_type file_system = {
	.owner = THIS_MODULE,
	.name = "ntmm",
	.init_fs_context = init_context,
	.kill_sb = kill_anon_super,
};

static int set_size(ntmm_idmap_t *idmap, struct dentry *dentry, struct iattr *change)
{
	struct stand_in *stand_in = d_inode(dentry)->i_private;

	if ((~change->ia_valid & (ATTR_FILE | ATTR_SIZE)) || change->ia_file != stand_in->filp)
		return -EPERM;
	return stand_in->resize(change->ia_file, change->ia_size);
}

static int describe(ntmm_idmap_t *idmap, const struct path *path, struct kstat *stat, u32 mask,
		    unsigned int flags)
{
	struct stand_in *stand_in = d_inode(path->dentry)->i_private;

	return vfs_getattr(&stand_in->node, stat, mask, flags & AT_STATX_SYNC_TYPE);
}

static const struct inode_operations operations = { .setattr = set_size, .getattr = describe };

/*
 * Make ftruncate() on @filp call @resize.  This replaces the file's path, so call it from ->open(),
 * while no other task can see @filp.  Context: sleeps.
 */
int ntmm_truncation_allow(struct file *filp, ntmm_resize_fn *resize)
{
	int err = simple_pin_fs(&file_system, &mount, &mount_users);
	struct dentry *dentry;
	struct inode *inode;
	struct stand_in *stand_in;

	if (err)
		return err;
	stand_in = kmalloc(sizeof(*stand_in), GFP_KERNEL_ACCOUNT);
	dentry = d_alloc_name(mount->mnt_root, "[ntmm]");
	inode = stand_in && dentry ? new_inode(mount->mnt_sb) : NULL;
	if (!inode) {
		dput(dentry);
		kfree(stand_in);
		simple_release_fs(&mount, &mount_users);
		return -ENOMEM;
	}
	*stand_in = (struct stand_in){ filp->f_path, filp, resize };
	inode->i_ino = get_next_ino();
	inode->i_mode = S_IFREG;
	inode->i_flags |= S_PRIVATE;
	inode->i_op = &operations;
	inode->i_private = stand_in;
	d_instantiate(dentry, inode);
	*(struct path *)&filp->f_path = (struct path){ .mnt = mntget(mount), .dentry = dentry };
	return 0;
}
