// SPDX-License-Identifier: GPL-2.0
/* A process's open of a node: at once by open(), or afterwards and with a name by NTMM_OPEN. */
#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/io/io.h"
#include "nt/ob/ob.h"
#include "file_object.h"
#include "open.h"
#include "truncate.h"
#include "types.h"

/* The rights that a process may ask for, given the mode in which Linux let it open the node. */
static ACCESS_MASK allowed_rights(const struct file *filp)
{
	ACCESS_MASK reading = FILE_READ_DATA | FILE_READ_EA | FILE_EXECUTE;

	return SYNCHRONIZE | READ_CONTROL | FILE_READ_ATTRIBUTES |
	       (filp->f_mode & FMODE_READ ? reading : 0) |
	       (filp->f_mode & FMODE_WRITE ? FILE_ALL_ACCESS & ~reading : 0);
}

static NTSTATUS create_plainly(struct ntmm_file *file, const struct file *filp)
{
	struct ntmm_create how = {
		.access = SYNCHRONIZE | FILE_READ_ATTRIBUTES |
			  (filp->f_mode & FMODE_READ ? GENERIC_READ : 0) |
			  (filp->f_mode & FMODE_WRITE ? GENERIC_WRITE : 0),
		.share = FILE_SHARE_READ | FILE_SHARE_WRITE,
		.disposition = FILE_OPEN,
		.options = FILE_SYNCHRONOUS_IO_NONALERT | FILE_NON_DIRECTORY_FILE |
			   (filp->f_flags & O_DSYNC ? FILE_WRITE_THROUGH : 0),
	};

	atomic_set(&file->create_sent, true);
	return ntmm_file_create(file, &how, UserMode).status;
}

/*
 * The open() of a node.  On entry @filp's private data is a reference to the node's link, which is
 * used up.  On success it is a reference to the new file.  Context: sleeps.
 */
int ntmm_node_open(struct file *filp, ntmm_resize_fn *resize)
{
	struct ntmm_file *file;
	NTSTATUS status = ntmm_file_new(filp->private_data, (UNICODE_STRING){}, 0, &file);
	int err = 0;

	BUILD_BUG_ON(NTMM_OPEN_LATER != (O_EXCL | FASYNC));
	if (status)
		return ntmm_errno_of(status);
	file->filp = filp;
	if ((filp->f_flags & NTMM_OPEN_LATER) != NTMM_OPEN_LATER)
		status = create_plainly(file, filp);
	if (!NT_SUCCESS(status))
		err = ntmm_errno_of(status);
	else if ((filp->f_mode & FMODE_WRITE) &&
		 ntmm_driver_handles(&file->device->driver->object, IRP_MJ_SET_INFORMATION))
		err = ntmm_truncation_allow(filp, resize);
	if (err) {
		ntmm_file_close(file);
		ntmm_object_put(&file->header);
		return err;
	}
	filp->private_data = file;
	return 0;
}

static struct ntmm_result create_named(struct file *filp, const struct ntmm_open *asked,
				       WCHAR *text)
{
	UNICODE_STRING name = { asked->name_length, asked->name_length, text };
	struct ntmm_create how = {
		asked->access & ~MAXIMUM_ALLOWED, asked->share, asked->disposition, asked->options,
		asked->attributes
	};
	struct ntmm_file *file = filp->private_data;
	NTSTATUS status;

	if (asked->access & MAXIMUM_ALLOWED)
		how.access |= allowed_rights(filp);
	if (ntmm_file_rights(how.access) & ~allowed_rights(filp))
		status = STATUS_ACCESS_DENIED;
	else if (name.Length % sizeof(WCHAR) || (name.Length && text[0] != '\\'))
		status = STATUS_OBJECT_NAME_INVALID;
	else
		status = ntmm_file_extend_name(file, name);
	return status ? (struct ntmm_result){ 0, status } : ntmm_file_create(file, &how, UserMode);
}

/* NTMM_OPEN: send the IRP_MJ_CREATE that an open() with NTMM_OPEN_LATER has put off. */
long ntmm_node_open_named(struct file *filp, struct ntmm_open __user *user)
{
	struct ntmm_file *file = filp->private_data;
	struct ntmm_result result;
	struct ntmm_open asked;
	WCHAR *text;

	if (copy_from_user(&asked, user, sizeof(asked)))
		return -EFAULT;
	if (asked.name_length > NTMM_LONGEST_NAME)
		return -ENAMETOOLONG;
	text = memdup_user(u64_to_user_ptr(asked.name), asked.name_length);
	if (IS_ERR(text))
		return PTR_ERR(text);
	if (atomic_xchg(&file->create_sent, true)) {
		kfree(text);
		return -EALREADY;
	}
	result = create_named(filp, &asked, text);
	kfree(text);
	return copy_to_user(&user->result, &result, sizeof(result)) ? -EFAULT : 0;
}
