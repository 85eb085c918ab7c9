// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Files.  Every open has an object, so that it can be counted, but the driver sees those only if it
 * has configured files.  They are found by a table and not by FsContext, which drivers may use.
 */
#include <linux/hashtable.h>

#include "file.h"
#include "queue.h"

static DEFINE_HASHTABLE(files, 8);
static DEFINE_SPINLOCK(files_lock);

static struct wdf_file *find(struct wdf_device *device, PFILE_OBJECT wdm)
{
	struct wdf_file *file;
	unsigned long flags;

	spin_lock_irqsave(&files_lock, flags);
	hash_for_each_possible(files, file, node, (unsigned long)wdm)
		if (file->wdm == wdm && file->object.device == &device->object)
			break;
	spin_unlock_irqrestore(&files_lock, flags);
	return file;
}

static WDFFILEOBJECT handle_for_driver(const struct wdf_device *device, const struct wdf_file *file)
{
	const WDF_FILEOBJECT_CONFIG *config = &device->settings.files;

	if (!config->Size ||
	    (config->FileObjectClass & ~WdfFileObjectCanBeOptional) == WdfFileObjectNotRequired)
		return NULL;
	return wdf_handle(file);
}

static void stop(struct wdf_object *object)
{
	unsigned long flags;

	spin_lock_irqsave(&files_lock, flags);
	hash_del(&wdf_as(file, object)->node);
	spin_unlock_irqrestore(&files_lock, flags);
}

const struct wdf_class wdf_file_class = {
	.name = "WDFFILEOBJECT",
	.size = sizeof(struct wdf_file),
	.flags = CLASS_HAS_LEVEL | CLASS_HAS_SCOPE | CLASS_FIXED_PARENT | CLASS_OF_DEVICE |
		 CLASS_PERMANENT,
	.stop = stop,
};

static WDF_SYNCHRONIZATION_SCOPE scope_of_files(const struct wdf_device *device)
{
	const WDF_OBJECT_ATTRIBUTES *attributes = &device->settings.file_attributes;

	if (!attributes->Size)
		return WdfSynchronizationScopeNone;
	return attributes->SynchronizationScope == WdfSynchronizationScopeInheritFromParent ?
	       device->object.scope : attributes->SynchronizationScope;
}

/* Check that a new device's files can have the scope that their attributes ask for. */
NTSTATUS wdf_files_check(const struct wdf_call *call, const struct wdf_device *device)
{
	WDF_SYNCHRONIZATION_SCOPE scope = scope_of_files(device);

	if (scope == WdfSynchronizationScopeQueue ||
	    (scope == WdfSynchronizationScopeDevice && !device->scope.sleeps))
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST,
				  "files can have no scope but that of a device at PASSIVE_LEVEL");
	return STATUS_SUCCESS;
}

static struct wdf_lock *lock_of_files(struct wdf_device *device)
{
	return scope_of_files(device) == WdfSynchronizationScopeDevice ? &device->scope : NULL;
}

static bool forwards(const struct wdf_device *device)
{
	const struct wdf_settings *settings = &device->settings;
	WDF_TRI_STATE choice = settings->files.Size ? settings->files.AutoForwardCleanupClose :
						      WdfUseDefault;

	return device->lower && wdf_decide(choice, settings->is_filter);
}

static NTSTATUS count_open(struct wdf_device *device)
{
	NTSTATUS status = STATUS_SUCCESS;
	unsigned long flags;

	spin_lock_irqsave(&device->lock, flags);
	if (device->doomed)
		status = STATUS_DELETE_PENDING;
	else if (device->settings.is_control && !READ_ONCE(device->finished))
		status = STATUS_NO_SUCH_DEVICE;
	else if (device->settings.exclusive && device->files)
		status = STATUS_ACCESS_DENIED;
	else
		device->files++;
	spin_unlock_irqrestore(&device->lock, flags);
	return status;
}

/* Returns whether the caller has to delete @device, which was waiting for this. */
static bool count_close(struct wdf_device *device)
{
	unsigned long flags;
	bool last;

	spin_lock_irqsave(&device->lock, flags);
	last = !--device->files && device->doomed;
	spin_unlock_irqrestore(&device->lock, flags);
	return last;
}

/* The caller may be inside the device's gate, which the deletion shuts. */
static void end_failed_open(struct wdf_device *device, struct wdf_file *file)
{
	if (file)
		wdf_object_delete(&file->object);
	if (count_close(device))
		wdf_object_delete_later(&device->object);
}

static NTSTATUS add_file(struct wdf_device *device, PFILE_OBJECT wdm, struct wdf_file **result)
{
	const struct wdf_call call = { "a file's opening", device->object.creator, DISPATCH_LEVEL };
	const WDF_OBJECT_ATTRIBUTES *attributes = &device->settings.file_attributes;
	NTSTATUS status = count_open(device);
	struct wdf_file *file;
	unsigned long flags;

	if (status)
		return status;
	file = wdf_new(&call, file, attributes->Size ? attributes : NULL, &device->object, &status);
	if (file)
		file->wdm = wdm;
	status = status ?: wdf_object_publish(&file->object, NULL);
	if (status) {
		end_failed_open(device, NULL);
		return status;
	}
	spin_lock_irqsave(&files_lock, flags);
	hash_add(files, &file->node, (unsigned long)wdm);
	spin_unlock_irqrestore(&files_lock, flags);
	*result = file;
	return STATUS_SUCCESS;
}

static void create_ends(struct wdf_request *request, NTSTATUS status)
{
	struct wdf_file *file = NT_SUCCESS(status) ? NULL : find(request->device, request->file);

	if (file)
		end_failed_open(request->device, file);
}

static NTSTATUS ask_driver(struct wdf_device *device, struct wdf_file *file, PIRP irp,
			   struct wdf_queue *queue)
{
	struct wdf_request *request = wdf_request_receive(device, irp);
	struct wdf_lock *scope = lock_of_files(device);

	if (!request) {
		end_failed_open(device, file);
		return wdf_irp_complete(irp, STATUS_INSUFFICIENT_RESOURCES);
	}
	request->on_end = create_ends;
	IoMarkIrpPending(irp);
	if (queue) {
		wdf_queue_add_or_fail(queue, request);
		return STATUS_PENDING;
	}
	request->seen = true;
	wdf_scope_enter(scope);
	device->settings.files.EvtDeviceFileCreate(device->object.handle, request->object.handle,
						   handle_for_driver(device, file));
	wdf_scope_leave(scope);
	return STATUS_PENDING;
}

/* The caller is inside the device's gate. */
NTSTATUS wdf_file_create(struct wdf_device *device, PIRP irp)
{
	struct wdf_queue *queue = READ_ONCE(device->routes[IRP_MJ_CREATE].queue);
	struct wdf_file *file;
	NTSTATUS status = add_file(device, IoGetCurrentIrpStackLocation(irp)->FileObject, &file);

	if (status)
		return wdf_irp_complete(irp, status);
	if (queue || device->settings.files.EvtDeviceFileCreate)
		return ask_driver(device, file, irp, queue);
	if (forwards(device))
		status = wdf_irp_ask_lower(device, irp);
	if (!NT_SUCCESS(status))
		end_failed_open(device, file);
	return wdf_irp_complete(irp, status);
}

static void tell(struct wdf_device *device, struct wdf_file *file, PFN_WDF_FILE_CLOSE callback)
{
	struct wdf_lock *scope = lock_of_files(device);

	if (!callback)
		return;
	wdf_scope_enter(scope);
	callback(handle_for_driver(device, file));
	wdf_scope_leave(scope);
}

static NTSTATUS forward_or_complete(struct wdf_device *device, PIRP irp)
{
	if (forwards(device))
		return wdf_irp_pass_down(device, irp);
	irp->IoStatus.Information = 0;
	return wdf_irp_complete(irp, STATUS_SUCCESS);
}

NTSTATUS wdf_file_cleanup(struct wdf_device *device, PIRP irp)
{
	struct wdf_file *file = find(device, IoGetCurrentIrpStackLocation(irp)->FileObject);

	if (file) {
		tell(device, file, device->settings.files.EvtFileCleanup);
		if (file->wdm)
			wdf_queues_cancel_file(device, file->wdm);
	}
	return forward_or_complete(device, irp);
}

NTSTATUS wdf_file_close(struct wdf_device *device, PIRP irp)
{
	struct wdf_file *file = find(device, IoGetCurrentIrpStackLocation(irp)->FileObject);

	if (file) {
		tell(device, file, device->settings.files.EvtFileClose);
		wdf_object_delete(&file->object);
		if (count_close(device))
			wdf_object_delete(&device->object);
	}
	return forward_or_complete(device, irp);
}

WDFFILEOBJECT WdfDeviceGetFileObject(WDFDEVICE Device, PFILE_OBJECT FileObject)
{
	struct wdf_device *device = wdf_expect(WDF_CALL(DISPATCH_LEVEL), Device, device);

	return device ? handle_for_driver(device, find(device, FileObject)) : NULL;
}

WDFFILEOBJECT WdfRequestGetFileObject(WDFREQUEST Request)
{
	struct wdf_request *request = wdf_expect(WDF_CALL(DISPATCH_LEVEL), Request, request);

	if (!request || !request->device)
		return NULL;
	return handle_for_driver(request->device, find(request->device, request->file));
}

WDFDEVICE WdfFileObjectGetDevice(WDFFILEOBJECT FileObject)
{
	struct wdf_file *file = wdf_expect(WDF_CALL(HIGH_LEVEL), FileObject, file);

	return file ? file->object.device->handle : NULL;
}

static PFILE_OBJECT wdm_of(const struct wdf_call *call, WDFFILEOBJECT handle)
{
	struct wdf_file *file = wdf_expect(call, handle, file);

	return file ? file->wdm : NULL;
}

PFILE_OBJECT WdfFileObjectWdmGetFileObject(WDFFILEOBJECT FileObject)
{
	return wdm_of(WDF_CALL(HIGH_LEVEL), FileObject);
}

PUNICODE_STRING WdfFileObjectGetFileName(WDFFILEOBJECT FileObject)
{
	PFILE_OBJECT wdm = wdm_of(WDF_CALL(HIGH_LEVEL), FileObject);

	return wdm ? &wdm->FileName : NULL;
}

ULONG WdfFileObjectGetFlags(WDFFILEOBJECT FileObject)
{
	PFILE_OBJECT wdm = wdm_of(WDF_CALL(HIGH_LEVEL), FileObject);

	return wdm ? wdm->Flags : 0;
}
