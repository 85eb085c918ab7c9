// SPDX-License-Identifier: GPL-2.0
/* File objects: a device, opened by a process or by another driver. */
#include "request.h"

/* Windows' limit on the links that lead to one object. */
#define MOST_LINKS 32

static void send_plain(struct ntmm_file *file, UCHAR major, ULONG flags)
{
	struct ntmm_irp *request = ntmm_irp_new(file, major, KernelMode);

	request->irp.Flags = flags | IRP_SYNCHRONOUS_API;
	ntmm_irp_send(request);
}

static void release(struct ntmm_object *header)
{
	struct ntmm_file *file = container_of(header, struct ntmm_file, header);

	/* A driver that has opened its own device may have gone. */
	if (file->created && READ_ONCE(file->device->driver->module))
		send_plain(file, IRP_MJ_CLOSE, IRP_CLOSE_OPERATION);
	ntmm_irps_free_spare(file);
	spin_lock_irq(&ntmm_devices_lock);
	file->device->object.ReferenceCount--;
	spin_unlock_irq(&ntmm_devices_lock);
	ntmm_object_put(&file->device->header);
	module_put(file->module);
}

static struct _OBJECT_TYPE file_type = { "file", release };
NTMM_EXPORT_TYPE(IoFileObjectType, file_type);

/* Takes the reference to @object, and gives one to the device. */
static NTSTATUS follow_links(struct ntmm_object *object, struct ntmm_device **device)
{
	for (int depth = 0; object->type->is_link && depth < MOST_LINKS; depth++) {
		struct ntmm_link *link = container_of(object, struct ntmm_link, header);
		NTSTATUS status = ntmm_name_find(&link->target, &object);

		ntmm_object_put(&link->header);
		if (status)
			return status;
	}
	*device = ntmm_device_of(object);
	if (object->type == *IoDeviceObjectType)
		return STATUS_SUCCESS;
	ntmm_object_put(object);
	return STATUS_OBJECT_TYPE_MISMATCH;
}

/* A module whose DriverEntry fails goes whoever holds it, so until then only its own code may. */
static NTSTATUS admit(struct ntmm_file *file, unsigned long opener)
{
	struct ntmm_device *device = file->device;
	struct ntmm_driver *driver = device->driver;
	NTSTATUS status = STATUS_NO_SUCH_DEVICE;

	spin_lock_irq(&ntmm_devices_lock);
	if ((!opener && device->kernel_only) ||
	    ((device->object.Flags & DO_EXCLUSIVE) && device->object.ReferenceCount))
		status = STATUS_ACCESS_DENIED;
	else if (driver->module && !(device->object.Flags & DO_DEVICE_INITIALIZING) &&
		 (driver->started || within_module(opener, driver->module)) &&
		 ntmm_device_pin(device, opener, &file->module))
		status = STATUS_SUCCESS;
	device->object.ReferenceCount += !status;
	spin_unlock_irq(&ntmm_devices_lock);
	return status;
}

static NTSTATUS send_create(struct ntmm_file *file, ACCESS_MASK access, KPROCESSOR_MODE mode)
{
	struct ntmm_irp *request = ntmm_irp_new(file, IRP_MJ_CREATE, mode);
	PIO_STACK_LOCATION stack;

	if (!request)
		return STATUS_INSUFFICIENT_RESOURCES;
	file->security.DesiredAccess = access;
	stack = ntmm_first_location(request);
	stack->Parameters.Create.SecurityContext = &file->security;
	stack->Parameters.Create.Options = FILE_OPEN << 24;
	stack->Parameters.Create.ShareAccess = FILE_SHARE_READ | FILE_SHARE_WRITE;
	request->irp.Flags = IRP_CREATE_OPERATION | IRP_SYNCHRONOUS_API;
	return ntmm_irp_send(request).status;
}

/* Takes the reference to @named.  @opener is the code of a driver, or 0 for the current process. */
NTSTATUS ntmm_file_open(struct ntmm_object *named, ACCESS_MASK access, unsigned long opener,
			struct ntmm_file **result)
{
	struct ntmm_device *device;
	struct ntmm_file *file;
	NTSTATUS status = follow_links(named, &device);

	if (status)
		return status;
	file = kzalloc(sizeof(*file), GFP_KERNEL_ACCOUNT);
	if (file)
		file->device = device;
	status = file ? admit(file, opener) : STATUS_INSUFFICIENT_RESOURCES;
	if (status) {
		ntmm_object_put(&device->header);
		kfree(file);
		return status;
	}
	mutex_init(&file->lock);
	INIT_LIST_HEAD(&file->requests);
	file->object = (FILE_OBJECT){
		.Type = IO_TYPE_FILE,
		.Size = sizeof(FILE_OBJECT),
		.DeviceObject = &device->object,
		.ReadAccess = !!(access & (FILE_READ_DATA | GENERIC_READ | GENERIC_ALL)),
		.WriteAccess = !!(access & (FILE_WRITE_DATA | GENERIC_WRITE | GENERIC_ALL)),
	};
	ntmm_object_init(&file->header, &file_type, &file->object);
	ntmm_object_add(&file->header);

	status = send_create(file, access, opener ? KernelMode : UserMode);
	file->created = NT_SUCCESS(status);
	if (!file->created) {
		ntmm_object_put(&file->header);
		return status;
	}
	*result = file;
	return STATUS_SUCCESS;
}

/* Its last handle has gone.  The caller keeps its reference. */
void ntmm_file_close(struct ntmm_file *file)
{
	ntmm_irps_cancel(file, NULL, 0);
	send_plain(file, IRP_MJ_CLEANUP, IRP_CLOSE_OPERATION);
	file->object.Flags |= FO_CLEANUP_COMPLETE;
	ntmm_irps_await(file);
}

NTSTATUS IoGetDeviceObjectPointer(PUNICODE_STRING Name, ACCESS_MASK DesiredAccess,
				  PFILE_OBJECT *File, PDEVICE_OBJECT *Device)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *named;
	struct ntmm_file *file;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, PASSIVE_LEVEL, "0x0A"))
		return STATUS_INVALID_DEVICE_STATE;
	status = ntmm_name_find(Name, &named);
	status = status ?: ntmm_file_open(named, DesiredAccess, call.ip, &file);
	if (status)
		return status;
	ntmm_file_close(file);
	*File = ntmm_object_lend(&call, &file->header);
	*Device = IoGetRelatedDeviceObject(*File);
	return STATUS_SUCCESS;
}
