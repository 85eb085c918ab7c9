// SPDX-License-Identifier: GPL-2.0
/* File objects: a device, opened by a process or by another driver. */
#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/io/io.h"
#include "nt/ob/ob.h"
#include "file_object.h"
#include "path.h"
#include "pending.h"
#include "send.h"
#include "types.h"
#include "users.h"

/*
 * A driver may open a device while it handles an open.  This limit bounds the stack that is used.
 */
#define MOST_NESTED_OPENS 4

static void send_plain(struct ntmm_file *file, UCHAR major, ULONG flags)
{
	struct ntmm_request *request = ntmm_request_new(file, major, KernelMode);

	request->irp.Flags = flags | IRP_SYNCHRONOUS_API;
	ntmm_request_send(request, NULL);
}

static void release(struct ntmm_object *header)
{
	struct ntmm_file *file = container_of(header, struct ntmm_file, header);

	/* A driver that opens its own device is not pinned by the file, so it may have unloaded. */
	if (file->created && READ_ONCE(file->device->driver->module))
		send_plain(file, IRP_MJ_CLOSE, IRP_CLOSE_OPERATION);
	ntmm_requests_free_spare(file);
	ntmm_users_free(file);
	kfree(file->name);
	spin_lock_irq(&ntmm_devices_lock);
	file->named->object.ReferenceCount--;
	spin_unlock_irq(&ntmm_devices_lock);
	ntmm_stack_close(&file->stack);
	ntmm_object_put(&file->named->header);
	module_put(file->module);
}

/* The last handle is closed: cancel the file's requests, tell the driver, and let them end. */
static void clean_up(struct ntmm_object *header)
{
	struct ntmm_file *file = container_of(header, struct ntmm_file, header);

	/* A driver can open a new handle to a file that has had its cleanup. */
	if (!xchg(&file->is_open, false))
		return;
	ntmm_requests_cancel(file, (struct ntmm_selection){ .for_good = true });
	send_plain(file, IRP_MJ_CLEANUP, IRP_CLOSE_OPERATION);
	file->object.Flags |= FO_CLEANUP_COMPLETE;
	ntmm_requests_await(file);
}

static struct _OBJECT_TYPE file_type = { "file", release, .closed = clean_up };
NTMM_EXPORT_TYPE(IoFileObjectType, file_type);

/*
 * Decide whether @opener may open @file's device; if so, count the open and pin the driver.  Linux
 * frees a module whose initialisation fails even if it is pinned, so until DriverEntry has
 * succeeded only the driver's own code may open its devices.
 */
static NTSTATUS admit(struct ntmm_file *file, unsigned long opener)
{
	struct ntmm_device *device = file->named;
	struct ntmm_driver *driver = device->driver;
	NTSTATUS status = STATUS_NO_SUCH_DEVICE;
	bool is_pinned = false;

	spin_lock_irq(&ntmm_devices_lock);
	if ((!opener && device->kernel_only) ||
	    ((device->object.Flags & DO_EXCLUSIVE) && device->object.ReferenceCount))
		status = STATUS_ACCESS_DENIED;
	else if (driver->module && !(device->object.Flags & DO_DEVICE_INITIALIZING) &&
		 (driver->started || within_module(opener, driver->module)))
		is_pinned = ntmm_device_pin(device, opener, &file->module);
	if (is_pinned && ntmm_stack_open(device, opener, &file->stack))
		status = STATUS_SUCCESS;
	device->object.ReferenceCount += !status;
	spin_unlock_irq(&ntmm_devices_lock);
	if (status && is_pinned)
		module_put(file->module);
	file->device = file->stack.top ?: device;
	return status;
}

/**
 * ntmm_file_new() - make a file on the device that a path leads to
 * @start: where the path starts, whose reference is taken over; or NULL for the root
 * @path: the path from @start, which is copied
 * @opener: an address in the driver that opens the file, or 0 for the current process
 * @result: gets the file, with a reference; ntmm_file_create() then tells its driver of it
 *
 * Context: sleeps.
 * Return: a status.
 */
NTSTATUS ntmm_file_new(struct ntmm_object *start, UNICODE_STRING path, unsigned long opener,
		       struct ntmm_file **result)
{
	struct ntmm_file *file = kzalloc(sizeof(*file), GFP_KERNEL_ACCOUNT);
	NTSTATUS status = STATUS_INSUFFICIENT_RESOURCES;
	UNICODE_STRING name = {};

	if (path.Length % sizeof(WCHAR) || (!start && !path.Length))
		status = STATUS_OBJECT_NAME_INVALID;
	else if (file)
		status = ntmm_path_prepend(&name, path);
	if (status && start)
		ntmm_object_put(start);
	status = status ?: ntmm_path_follow(start, &name, &file->named);
	if (!status) {
		status = admit(file, opener);
		if (status)
			ntmm_object_put(&file->named->header);
	}
	if (status) {
		kfree(name.Buffer);
		kfree(file);
		return status;
	}
	mutex_init(&file->lock);
	spin_lock_init(&file->position_lock);
	INIT_LIST_HEAD(&file->requests);
	INIT_LIST_HEAD(&file->users);
	file->name = name.Buffer;
	file->object = (FILE_OBJECT){
		.Type = IO_TYPE_FILE,
		.Size = sizeof(FILE_OBJECT),
		.DeviceObject = &file->named->object,
		.FileName = name,
	};
	KeInitializeEvent(&file->object.Lock, SynchronizationEvent, TRUE);
	KeInitializeEvent(&file->object.Event, NotificationEvent, FALSE);
	ntmm_object_init(&file->header, &file_type, &file->object);
	file->header.signal = &file->object.Event.Header;
	ntmm_object_add(&file->header);
	*result = file;
	return STATUS_SUCCESS;
}

/* Append @more to the name of a file whose IRP_MJ_CREATE has not been sent.  Context: sleeps. */
NTSTATUS ntmm_file_extend_name(struct ntmm_file *file, UNICODE_STRING more)
{
	UNICODE_STRING name = {};
	NTSTATUS status = ntmm_path_prepend(&name, more) ?:
			  ntmm_path_prepend(&name, file->object.FileName);

	if (!status) {
		file->object.FileName = name;
		swap(file->name, name.Buffer);
	}
	kfree(name.Buffer);
	return status;
}

/* Replace the generic rights in @wanted by the specific rights that they mean for a file. */
ACCESS_MASK ntmm_file_rights(ACCESS_MASK wanted)
{
	ACCESS_MASK all = GENERIC_ALL | MAXIMUM_ALLOWED;

	return (wanted & ~(GENERIC_READ | GENERIC_WRITE | GENERIC_EXECUTE | all)) |
	       (wanted & GENERIC_READ ? FILE_GENERIC_READ : 0) |
	       (wanted & GENERIC_WRITE ? FILE_GENERIC_WRITE : 0) |
	       (wanted & GENERIC_EXECUTE ? FILE_GENERIC_EXECUTE : 0) |
	       (wanted & all ? FILE_ALL_ACCESS : 0);
}

static bool is_valid(const struct ntmm_create *how)
{
	ULONG waits = FILE_SYNCHRONOUS_IO_ALERT | FILE_SYNCHRONOUS_IO_NONALERT;
	ULONG kinds = FILE_DIRECTORY_FILE | FILE_NON_DIRECTORY_FILE;

	return how->disposition <= FILE_OVERWRITE_IF && how->attributes <= U16_MAX &&
	       !(how->options & ~FILE_VALID_OPTION_FLAGS) && (~how->options & waits) &&
	       (~how->options & kinds) &&
	       !(how->share & ~(FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE));
}

static ULONG flags_for(ULONG options)
{
	return (options & FILE_SYNCHRONOUS_IO_NONALERT ? FO_SYNCHRONOUS_IO : 0) |
	       (options & FILE_SYNCHRONOUS_IO_ALERT ? FO_SYNCHRONOUS_IO | FO_ALERTABLE_IO : 0) |
	       (options & FILE_NO_INTERMEDIATE_BUFFERING ? FO_NO_INTERMEDIATE_BUFFERING : 0) |
	       (options & FILE_WRITE_THROUGH ? FO_WRITE_THROUGH : 0) |
	       (options & FILE_SEQUENTIAL_ONLY ? FO_SEQUENTIAL_ONLY : 0);
}

/*
 * Send the IRP_MJ_CREATE and wait for it.  If it succeeds, the caller owns one count of the file's
 * handles, which it gives up with ntmm_file_close().  Context: sleeps.
 */
struct ntmm_result ntmm_file_create(struct ntmm_file *file, const struct ntmm_create *how,
				    KPROCESSOR_MODE mode)
{
	ACCESS_MASK access = ntmm_file_rights(how->access);
	struct ntmm_request *request = ERR_PTR(-ENOMEM);
	struct ntmm_result result;
	PIO_STACK_LOCATION stack;

	if (!is_valid(how))
		return (struct ntmm_result){ 0, STATUS_INVALID_PARAMETER };
	if (ntmm_thread()->nested_opens < MOST_NESTED_OPENS)
		request = ntmm_request_new(file, IRP_MJ_CREATE, mode);
	if (IS_ERR(request))
		return (struct ntmm_result){ 0, ntmm_status_of(PTR_ERR(request)) };
	file->object.Flags = flags_for(how->options);
	file->object.ReadAccess = !!(access & FILE_READ_DATA);
	file->object.WriteAccess = !!(access & (FILE_WRITE_DATA | FILE_APPEND_DATA));
	file->granted = (file->object.ReadAccess ? FILE_READ_ACCESS : 0) |
			(file->object.WriteAccess ? FILE_WRITE_ACCESS : 0);
	file->security.DesiredAccess = access;
	file->security.FullCreateOptions = how->options;
	stack = ntmm_first_location(request);
	stack->Parameters.Create.SecurityContext = &file->security;
	stack->Parameters.Create.Options = how->disposition << 24 | how->options;
	stack->Parameters.Create.FileAttributes = how->attributes;
	stack->Parameters.Create.ShareAccess = how->share;
	stack->Parameters.Create.EaLength = how->extended_bytes;
	request->irp.AssociatedIrp.SystemBuffer = how->extended;
	request->irp.Overlay.AllocationSize.QuadPart = how->allocation;
	request->irp.Flags = IRP_CREATE_OPERATION | IRP_SYNCHRONOUS_API;

	ntmm_thread()->nested_opens++;
	result = ntmm_request_send(request, NULL);
	ntmm_thread()->nested_opens--;
	if (NT_SUCCESS(result.status)) {
		atomic_inc(&file->header.handles);
		file->created = true;
		atomic_set(&file->owes_close, true);
		/* Other threads may use the descriptor once they see this; see is_open(). */
		smp_store_release(&file->is_open, true);
	}
	return result;
}

/* Give up the handle from ntmm_file_create(), once.  The caller keeps its reference. */
void ntmm_file_close(struct ntmm_file *file)
{
	if (atomic_xchg(&file->owes_close, false) && atomic_dec_and_test(&file->header.handles))
		clean_up(&file->header);
}

/* Open a device for a driver and close the handle again, which leaves a reference to the file. */
static NTSTATUS open_briefly(const struct ntmm_call *call, PCUNICODE_STRING name,
			     ACCESS_MASK access, struct ntmm_file **file)
{
	struct ntmm_create how = {
		access, FILE_SHARE_READ | FILE_SHARE_WRITE, FILE_OPEN, FILE_NON_DIRECTORY_FILE
	};
	NTSTATUS status;

	if (!ntmm_irql_ok(call, PASSIVE_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	status = ntmm_file_new(NULL, name ? *name : (UNICODE_STRING){}, call->ip, file);
	if (status)
		return status;
	status = ntmm_file_create(*file, &how, KernelMode).status;
	ntmm_file_close(*file);
	if (NT_SUCCESS(status))
		return STATUS_SUCCESS;
	ntmm_object_put(&(*file)->header);
	return status;
}

NTSTATUS IoGetDeviceObjectPointer(PUNICODE_STRING Name, ACCESS_MASK DesiredAccess,
				  PFILE_OBJECT *File, PDEVICE_OBJECT *Device)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_file *file;
	NTSTATUS status = open_briefly(&call, Name, DesiredAccess, &file);

	if (status)
		return status;
	*File = ntmm_object_lend(&call, &file->header);
	*Device = IoGetRelatedDeviceObject(*File);
	return STATUS_SUCCESS;
}

/* As on Windows, the source sees the close of the file by which the target was found. */
NTSTATUS IoAttachDevice(PDEVICE_OBJECT Source, PUNICODE_STRING Target, PDEVICE_OBJECT *AttachedTo)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_file *file;
	NTSTATUS status = open_briefly(&call, Target, FILE_READ_ATTRIBUTES, &file);

	if (status)
		return status;
	status = ntmm_device_attach(&call, Source, &file->device->object, AttachedTo);
	ntmm_object_put(&file->header);
	return status;
}
