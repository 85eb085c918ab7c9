// SPDX-License-Identifier: GPL-2.0
/*
 * Linux's files, presented as the one device of a built-in driver, so that they take the same IRPs
 * as any other device.  Each IRP is completed before its dispatch routine returns.
 */
#include <linux/file.h>
#include <linux/sizes.h>

#include "core/arch/arch.h"
#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "nt/io/io.h"
#include "nt/ke/ke.h"
#include "nt/ob/ob.h"
#include "linux_files.h"

#define SYSTEM_ROOT	"/var/lib/ntmm_compat"
#define BOUNCE_BYTES	SZ_64K

/* The FsContext of an open file. */
struct linux_file {
	struct list_head node;		/* in open_files, until the cleanup */
	struct file *file;
	PFILE_OBJECT object;
};

static LIST_HEAD(open_files);
static DEFINE_MUTEX(open_files_lock);
/* Keeps two writes to the end of a file from finding the same end. */
static DEFINE_MUTEX(append_lock);
static struct ntmm_driver *driver;
static PDEVICE_OBJECT device;

/*
 * Take the prefix that leads to Linux's files, such as a drive's name, off @path.  Returns the
 * folder that the prefix stands for, which is empty for the root, or NULL if @path is not a file's.
 */
static const char *take_root(PUNICODE_STRING path)
{
	static const char *const drives[] = {
		"\\DosDevices\\Global\\", "\\DosDevices\\", "\\??\\Global\\", "\\GLOBAL??\\",
		"\\??\\"
	};

	for (int i = 0; i < ARRAY_SIZE(drives); i++) {
		if (!ntmm_name_skip(path, drives[i]))
			continue;
		if (path->Length && path->Buffer[0] == '/')
			return "";
		if (path->Length < 3 * sizeof(WCHAR) || path->Buffer[1] != ':' ||
		    (path->Buffer[2] != '\\' && path->Buffer[2] != '/'))
			return NULL;
		path->Buffer += 2;
		path->Length -= 2 * sizeof(WCHAR);
		return "";
	}
	if (ntmm_name_skip(path, "\\SystemRoot\\"))
		return SYSTEM_ROOT "/";
	if (ntmm_name_skip(path, "\\Device\\") || ntmm_name_skip(path, "\\Driver\\"))
		return NULL;
	return path->Length && (path->Buffer[0] == '\\' || path->Buffer[0] == '/') ? "" : NULL;
}

/* The device, with a reference, if @path is that of a file of Linux's.  Otherwise NULL. */
struct ntmm_device *ntmm_linux_files_device(UNICODE_STRING path)
{
	return take_root(&path) ? ntmm_device_find(device) : NULL;
}

/*
 * Put the Linux path of @object in @to, which has PATH_MAX bytes.  A part that is ".." is refused,
 * as it is by Windows' kernel.
 */
static NTSTATUS linux_path(PFILE_OBJECT object, char *to)
{
	UNICODE_STRING name = object->FileName;
	const char *root = object->RelatedFileObject ? "" : take_root(&name);
	size_t start = strlen(root ?: "");
	ULONG bytes = 0;

	if (!root)
		return STATUS_OBJECT_PATH_SYNTAX_BAD;
	memcpy(to, root, start);
	if (RtlUnicodeToUTF8N(to + start, PATH_MAX - start - sizeof("/"), &bytes, name.Buffer,
			      name.Length) && name.Length)
		return STATUS_OBJECT_NAME_INVALID;
	to[start + bytes] = '\0';
	strreplace(to, '\\', '/');
	if (strlen(to) != start + bytes)
		return STATUS_OBJECT_NAME_INVALID;
	for (const char *part = to; part; part = strchr(part + 1, '/')) {
		const char *text = part + (*part == '/');

		if (str_has_prefix(text, "../") || !strcmp(text, ".."))
			return STATUS_OBJECT_NAME_INVALID;
		if (!*part)
			break;
	}
	return STATUS_SUCCESS;
}

static NTSTATUS status_of(long err)
{
	switch (err) {
	case -ENOENT:
		return STATUS_OBJECT_NAME_NOT_FOUND;
	case -ENOTDIR:
	case -ELOOP:
		return STATUS_OBJECT_PATH_NOT_FOUND;
	case -EEXIST:
		return STATUS_OBJECT_NAME_COLLISION;
	case -EISDIR:
		return STATUS_FILE_IS_A_DIRECTORY;
	case -EROFS:
		return STATUS_MEDIA_WRITE_PROTECTED;
	case -ENOSPC:
	case -EDQUOT:
	case -EFBIG:
		return STATUS_DISK_FULL;
	case -ETXTBSY:
	case -EAGAIN:
		return STATUS_SHARING_VIOLATION;
	case -EBADF:
		return STATUS_ACCESS_DENIED;
	case -EIO:
		return STATUS_IO_DEVICE_ERROR;
	default:
		return ntmm_status_of(min(err, 0L));
	}
}

static struct file *open_path(PFILE_OBJECT object, const char *path, int flags, umode_t mode)
{
	struct linux_file *folder = object->RelatedFileObject ?
				    object->RelatedFileObject->FsContext : NULL;

	/* Without O_NONBLOCK, a FIFO that has taken a file's place would never open. */
	flags |= O_LARGEFILE | O_NOCTTY | O_NONBLOCK;
	return folder ? file_open_root(&folder->file->f_path, path, flags, mode) :
			ntmm_open_path(path, flags, mode);
}

/* Find out what @path is without opening it, as merely opening a device can act on the device. */
static NTSTATUS check_kind(PFILE_OBJECT object, const char *path, ULONG options, bool *is_folder)
{
	int follow = options & FILE_OPEN_REPARSE_POINT ? O_NOFOLLOW : 0;
	struct file *seen = open_path(object, path, O_PATH | follow, 0);
	umode_t mode;

	if (IS_ERR(seen))
		return status_of(PTR_ERR(seen));
	mode = file_inode(seen)->i_mode;
	fput(seen);
	*is_folder = S_ISDIR(mode);
	if (*is_folder)
		return options & FILE_NON_DIRECTORY_FILE ? STATUS_FILE_IS_A_DIRECTORY : 0;
	if (options & FILE_DIRECTORY_FILE)
		return STATUS_NOT_A_DIRECTORY;
	return S_ISREG(mode) ? STATUS_SUCCESS : STATUS_ACCESS_DENIED;
}

/*
 * Check @opened against the share modes of the file's other opens, and add it to open_files.  Only
 * drivers' opens have share modes, so Linux's own processes are not shut out.
 */
static NTSTATUS enlist(struct linux_file *opened, ACCESS_MASK access, ULONG share)
{
	struct linux_file *other;
	SHARE_ACCESS all = {};
	NTSTATUS status;

	mutex_lock(&open_files_lock);
	list_for_each_entry(other, &open_files, node)
		if (file_inode(other->file) == file_inode(opened->file))
			IoUpdateShareAccess(other->object, &all);
	status = IoCheckShareAccess(access, share, opened->object, &all, FALSE);
	if (!status)
		list_add(&opened->node, &open_files);
	mutex_unlock(&open_files_lock);
	return status;
}

static void delist(struct linux_file *opened)
{
	mutex_lock(&open_files_lock);
	list_del_init(&opened->node);
	mutex_unlock(&open_files_lock);
}

static int open_flags(ACCESS_MASK access, ULONG options, bool changes)
{
	bool writes = changes || (access & (FILE_WRITE_DATA | FILE_APPEND_DATA));
	int flags = !writes ? O_RDONLY : access & FILE_READ_DATA ? O_RDWR : O_WRONLY;

	if ((access & (FILE_WRITE_DATA | FILE_APPEND_DATA)) == FILE_APPEND_DATA)
		flags |= O_APPEND;
	return flags | (options & FILE_WRITE_THROUGH ? O_DSYNC : 0) |
	       (options & FILE_OPEN_REPARSE_POINT ? O_NOFOLLOW : 0);
}

static NTSTATUS open(PIRP irp, PIO_STACK_LOCATION stack, struct linux_file *opened, char *path)
{
	ULONG options = stack->Parameters.Create.Options, how = options >> 24;
	bool empties = how == FILE_SUPERSEDE || how == FILE_OVERWRITE || how == FILE_OVERWRITE_IF;
	ACCESS_MASK access = stack->Parameters.Create.SecurityContext->DesiredAccess;
	umode_t mode = stack->Parameters.Create.FileAttributes & FILE_ATTRIBUTE_READONLY ? 0444 :
											   0644;
	bool is_folder = false, creates;
	NTSTATUS status = linux_path(opened->object, path);

	if (stack->Parameters.Create.EaLength || (options & (FILE_DELETE_ON_CLOSE |
							     FILE_OPEN_BY_FILE_ID)))
		return STATUS_NOT_SUPPORTED;
	status = status ?: check_kind(opened->object, path, options, &is_folder);
	creates = status == STATUS_OBJECT_NAME_NOT_FOUND && how != FILE_OPEN &&
		  how != FILE_OVERWRITE;
	if (status && !creates)
		return status;
	if (creates && (options & FILE_DIRECTORY_FILE))
		return STATUS_NOT_SUPPORTED;
	if (!creates && (how == FILE_CREATE || (is_folder && empties)))
		return STATUS_OBJECT_NAME_COLLISION;

	opened->file = open_path(opened->object, path,
				 is_folder ? O_DIRECTORY :
				 open_flags(access, options, empties) | (creates ? O_CREAT : 0) |
				 (how == FILE_CREATE ? O_EXCL : 0), creates ? mode : 0);
	if (IS_ERR(opened->file))
		return creates && opened->file == ERR_PTR(-ENOENT) ?
		       STATUS_OBJECT_PATH_NOT_FOUND : status_of(PTR_ERR(opened->file));
	status = is_folder || S_ISREG(file_inode(opened->file)->i_mode) ?
		 enlist(opened, access, stack->Parameters.Create.ShareAccess) :
		 STATUS_ACCESS_DENIED;
	if (!status && empties && !creates)
		status = status_of(vfs_truncate(&opened->file->f_path, 0));
	if (status) {
		delist(opened);
		fput(opened->file);
	}
	irp->IoStatus.Information = creates ? FILE_CREATED : !empties ? FILE_OPENED :
				    how == FILE_SUPERSEDE ? FILE_SUPERSEDED : FILE_OVERWRITTEN;
	return status;
}

static NTSTATUS create(PIRP irp, PIO_STACK_LOCATION stack)
{
	struct linux_file *opened = kzalloc(sizeof(*opened), GFP_KERNEL_ACCOUNT);
	char *path = kmalloc(PATH_MAX, GFP_KERNEL);
	NTSTATUS status = STATUS_INSUFFICIENT_RESOURCES;

	if (opened && path) {
		INIT_LIST_HEAD(&opened->node);
		opened->object = stack->FileObject;
		status = open(irp, stack, opened, path);
	}
	kfree(path);
	if (status)
		kfree(opened);
	else
		stack->FileObject->FsContext = opened;
	return status;
}

struct late_create {
	const struct cred *rights;
	PIRP irp;
};

static long create_with_rights(void *data)
{
	struct late_create *late = data;
	const struct cred *own = override_creds(late->rights);
	NTSTATUS status = create(late->irp, IoGetCurrentIrpStackLocation(late->irp));

	revert_creds(own);
	return status;
}

/* An exiting task closes its files after it has lost its root folder, and can follow no path. */
static NTSTATUS create_while_exiting(PIRP irp)
{
	struct late_create late = { current_cred(), irp };

	return ntmm_call_in_worker(create_with_rights, &late);
}

/* Linux's routines take only kernel addresses, so a process's bytes go through @bounce. */
static ssize_t move_part(struct file *file, bool writes, void *buffer, size_t bytes, void *bounce,
			 loff_t *position)
{
	struct ntmm_fault fault;
	ssize_t done;

	if (!bounce)
		return writes ? kernel_write(file, buffer, bytes, position) :
				kernel_read(file, buffer, bytes, position);
	bytes = min_t(size_t, bytes, BOUNCE_BYTES);
	if (writes)
		return ntmm_copy(bounce, buffer, bytes, true, &fault) ?
		       kernel_write(file, bounce, bytes, position) : -EFAULT;
	done = kernel_read(file, bounce, bytes, position);
	return done <= 0 || ntmm_copy(buffer, bounce, done, true, &fault) ? done : -EFAULT;
}

static NTSTATUS transfer(PIRP irp, PIO_STACK_LOCATION stack, struct file *file)
{
	void *buffer = irp->MdlAddress ?
		       MmGetSystemAddressForMdlSafe(irp->MdlAddress, NormalPagePriority) :
		       irp->UserBuffer;
	loff_t position = stack->Parameters.Read.ByteOffset.QuadPart;
	size_t bytes = stack->Parameters.Read.Length, done = 0;
	bool writes = stack->MajorFunction == IRP_MJ_WRITE;
	bool appends = writes && position == -1;
	void *bounce = NULL;
	ssize_t moved = 1;

	if (!(file->f_mode & (writes ? FMODE_WRITE : FMODE_READ)))
		return STATUS_ACCESS_DENIED;
	if (S_ISDIR(file_inode(file)->i_mode))
		return STATUS_INVALID_DEVICE_REQUEST;
	if (ntmm_is_user_address(buffer)) {
		bounce = kvmalloc(BOUNCE_BYTES, GFP_KERNEL);
		if (!bounce)
			return STATUS_INSUFFICIENT_RESOURCES;
	}
	if (appends) {
		mutex_lock(&append_lock);
		position = i_size_read(file_inode(file));
	}
	while (done < bytes && moved > 0) {
		moved = move_part(file, writes, buffer + done, bytes - done, bounce, &position);
		done += max_t(ssize_t, moved, 0);
	}
	if (appends)
		mutex_unlock(&append_lock);
	kvfree(bounce);
	irp->IoStatus.Information = done;
	if (moved >= 0 && (stack->FileObject->Flags & FO_SYNCHRONOUS_IO))
		stack->FileObject->CurrentByteOffset.QuadPart = position;
	return bytes && !done && !moved ? STATUS_END_OF_FILE : status_of(moved);
}

static LARGE_INTEGER time_of(struct timespec64 time)
{
	return (LARGE_INTEGER){ .QuadPart = time.tv_sec * NTMM_TICKS_PER_SECOND +
					    time.tv_nsec / NTMM_TICK_NS + NTMM_TICKS_TO_1970 };
}

static NTSTATUS query(PIRP irp, PIO_STACK_LOCATION stack, struct file *file)
{
	union {
		FILE_BASIC_INFORMATION basic;
		FILE_STANDARD_INFORMATION standard;
		FILE_NETWORK_OPEN_INFORMATION both;
		u64 number;
	} *answer = irp->AssociatedIrp.SystemBuffer;
	FILE_NETWORK_OPEN_INFORMATION all = {};
	struct kstat stat;
	int err = vfs_getattr(&file->f_path, &stat, STATX_BASIC_STATS | STATX_BTIME, 0);

	if (err)
		return status_of(err);
	all.CreationTime = time_of(stat.result_mask & STATX_BTIME ? stat.btime : stat.mtime);
	all.LastAccessTime = time_of(stat.atime);
	all.LastWriteTime = time_of(stat.mtime);
	all.ChangeTime = time_of(stat.ctime);
	all.AllocationSize.QuadPart = stat.blocks * 512;
	all.EndOfFile.QuadPart = stat.size;
	all.FileAttributes = S_ISDIR(stat.mode) ? FILE_ATTRIBUTE_DIRECTORY :
			     stat.mode & 0222 ? FILE_ATTRIBUTE_NORMAL : FILE_ATTRIBUTE_READONLY;

	switch (stack->Parameters.QueryFile.FileInformationClass) {
	case FileBasicInformation:
		answer->basic = (FILE_BASIC_INFORMATION){ all.CreationTime, all.LastAccessTime,
							  all.LastWriteTime, all.ChangeTime,
							  all.FileAttributes };
		irp->IoStatus.Information = sizeof(answer->basic);
		return STATUS_SUCCESS;
	case FileStandardInformation:
		answer->standard = (FILE_STANDARD_INFORMATION){ all.AllocationSize, all.EndOfFile,
								stat.nlink, !stat.nlink,
								S_ISDIR(stat.mode) };
		irp->IoStatus.Information = sizeof(answer->standard);
		return STATUS_SUCCESS;
	case FileNetworkOpenInformation:
		answer->both = all;
		irp->IoStatus.Information = sizeof(answer->both);
		return STATUS_SUCCESS;
	case FileInternalInformation:
		answer->number = stat.ino;
		irp->IoStatus.Information = sizeof(answer->number);
		return STATUS_SUCCESS;
	default:
		return STATUS_NOT_SUPPORTED;
	}
}

static NTSTATUS set(PIRP irp, PIO_STACK_LOCATION stack, struct file *file)
{
	FILE_INFORMATION_CLASS class = stack->Parameters.SetFile.FileInformationClass;
	const LARGE_INTEGER *size = irp->AssociatedIrp.SystemBuffer;
	const struct cred *own;
	long err;

	if (class != FileEndOfFileInformation && class != FileAllocationInformation)
		return STATUS_NOT_SUPPORTED;
	if (!(file->f_mode & FMODE_WRITE))
		return STATUS_ACCESS_DENIED;
	/* An allocation beyond the end only saves time later. */
	if (class == FileAllocationInformation && size->QuadPart >= i_size_read(file_inode(file)))
		return STATUS_SUCCESS;
	/* The rights of the opener count, as they do for a write. */
	own = override_creds(file->f_cred);
	err = vfs_truncate(&file->f_path, size->QuadPart);
	revert_creds(own);
	return status_of(err);
}

static NTSTATUS perform(PIRP irp, PIO_STACK_LOCATION stack)
{
	struct linux_file *opened = stack->FileObject ? stack->FileObject->FsContext : NULL;

	if (!stack->FileObject || !ntmm_may_sleep())
		return STATUS_INVALID_DEVICE_REQUEST;
	if (!opened && stack->MajorFunction != IRP_MJ_CREATE)
		return STATUS_INVALID_DEVICE_REQUEST;
	if (!opened)
		return current->fs ? create(irp, stack) : create_while_exiting(irp);
	switch (stack->MajorFunction) {
	case IRP_MJ_READ:
	case IRP_MJ_WRITE:
		return transfer(irp, stack, opened->file);
	case IRP_MJ_QUERY_INFORMATION:
		return query(irp, stack, opened->file);
	case IRP_MJ_SET_INFORMATION:
		return set(irp, stack, opened->file);
	case IRP_MJ_FLUSH_BUFFERS:
		return status_of(vfs_fsync(opened->file, 0));
	case IRP_MJ_CLEANUP:
		delist(opened);
		return STATUS_SUCCESS;
	case IRP_MJ_CLOSE:
		delist(opened);
		filp_close(opened->file, NULL);
		kfree(opened);
		return STATUS_SUCCESS;
	default:
		return STATUS_INVALID_DEVICE_REQUEST;
	}
}

static NTSTATUS dispatch(PDEVICE_OBJECT object, PIRP irp)
{
	NTSTATUS status;

	irp->IoStatus.Information = 0;
	status = perform(irp, IoGetCurrentIrpStackLocation(irp));
	irp->IoStatus.Status = status;
	IoCompleteRequest(irp, IO_NO_INCREMENT);
	return status;
}

/* Make the built-in driver and its device, as this module loads.  Context: sleeps. */
int ntmm_linux_files_init(void)
{
	driver = ntmm_driver_create(THIS_MODULE, KBUILD_MODNAME, NULL);
	if (!driver)
		return -ENOMEM;
	memset_p((void **)driver->object.MajorFunction, dispatch, IRP_MJ_MAXIMUM_FUNCTION + 1);
	if (IoCreateDevice(&driver->object, 0, NULL, FILE_DEVICE_DISK_FILE_SYSTEM, 0, FALSE,
			   &device)) {
		ntmm_driver_delete(driver);
		return -ENOMEM;
	}
	ntmm_devices_enable(driver);
	return 0;
}

/* Delete the driver and its device, once no file is open.  Context: sleeps. */
void ntmm_linux_files_exit(void)
{
	ntmm_devices_delete(driver);
	ntmm_driver_delete(driver);
}
