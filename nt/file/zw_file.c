// SPDX-License-Identifier: GPL-2.0
/* The routines with which a driver uses a file by its handle.  Each sends the file one IRP. */
#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "nt/ex/ex.h"
#include "nt/io/io.h"
#include "nt/ob/ob.h"
#include "file_object.h"
#include "information.h"
#include "types.h"

/* One call of a Zw routine, until its IRP is complete.  It holds what it points to. */
struct operation {
	struct ntmm_file *file;
	struct ntmm_object *event;
	struct ntmm_device *filter;	/* the top of the stack, unless that is the file's device */
	struct module *filter_module;
	PDEVICE_OBJECT device;
	PIO_STATUS_BLOCK result;
	struct completion *done;	/* NULL if the caller does not wait */
	NTSTATUS *final_status;		/* for a caller that waits */
};

static void end(struct operation *operation)
{
	struct completion *done = operation->done;

	if (operation->event)
		ntmm_object_put(operation->event);
	if (operation->filter)
		ntmm_device_unuse(operation->filter, operation->filter_module);
	ntmm_object_put(&operation->file->header);
	kfree(operation);
	if (done)
		complete(done);
}

static void find_top(const struct ntmm_call *call, struct operation *operation)
{
	struct ntmm_device *device = operation->file->device;

	operation->filter = ntmm_device_use_top_for(device, call->ip, &operation->filter_module);
	operation->device = &(operation->filter ?: device)->object;
}

/*
 * Check the arguments that all calls share.  On success the caller owns *@operation, and passes it
 * to send() or end().
 */
static NTSTATUS begin(const struct ntmm_call *call, HANDLE handle, HANDLE event,
		      PIO_APC_ROUTINE apc, PIO_STATUS_BLOCK result, struct operation **operation)
{
	struct ntmm_object *file;
	NTSTATUS status;

	if (!ntmm_irql_ok(call, PASSIVE_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(call, "IoStatusBlock", result))
		return STATUS_INVALID_PARAMETER;
	if (apc) {
		ntmm_invalid(call, "ApcRoutine is not NULL");
		return STATUS_INVALID_PARAMETER;
	}
	if (ntmm_is_user_address(result) && !ntmm_user_range_writable(result, sizeof(*result)))
		return STATUS_ACCESS_VIOLATION;
	status = ntmm_handle_expect(handle, *IoFileObjectType, &file);
	if (status)
		return status;
	*operation = kzalloc(sizeof(**operation), ntmm_gfp(true));
	if (!*operation) {
		ntmm_object_put(file);
		return STATUS_INSUFFICIENT_RESOURCES;
	}
	(*operation)->file = container_of(file, struct ntmm_file, header);
	find_top(call, *operation);
	(*operation)->result = result;
	status = event ? ntmm_event_by_handle(event, &(*operation)->event) : 0;
	if (status) {
		(*operation)->event = NULL;
		end(*operation);
	}
	return status;
}

static NTSTATUS completed(PDEVICE_OBJECT device, PIRP irp, PVOID context)
{
	struct operation *operation = context;

	if (operation->done)
		*operation->final_status = irp->IoStatus.Status;
	ntmm_built_irp_finish(irp);
	if (operation->event)
		KeSetEvent(operation->event->address, IO_NO_INCREMENT, FALSE);
	KeSetEvent(&operation->file->object.Event, IO_NO_INCREMENT, FALSE);
	end(operation);
	return STATUS_MORE_PROCESSING_REQUIRED;
}

/* Send @irp, which is an ERR_PTR() if it could not be built.  Takes over it and @operation. */
static NTSTATUS send(struct operation *operation, PIRP irp, bool always_waits)
{
	PFILE_OBJECT file = &operation->file->object;
	bool waits = always_waits || (file->Flags & FO_SYNCHRONOUS_IO);
	struct ntmm_way *way = &(operation->filter ?: operation->file->device)->driver->way;
	DECLARE_COMPLETION_ONSTACK(done);
	NTSTATUS status, final_status = STATUS_PENDING;

	if (IS_ERR(irp)) {
		end(operation);
		return ntmm_status_of(PTR_ERR(irp));
	}
	operation->final_status = waits ? &final_status : NULL;
	operation->done = waits ? &done : NULL;
	if (operation->event)
		KeClearEvent(operation->event->address);
	KeClearEvent(&file->Event);
	irp->Flags |= waits ? IRP_SYNCHRONOUS_API : 0;
	irp->Tail.Overlay.OriginalFileObject = file;
	IoGetNextIrpStackLocation(irp)->FileObject = file;
	IoSetCompletionRoutine(irp, completed, operation, TRUE, TRUE, TRUE);
	/* The operation lets go of the driver at completion, which may be inside the driver. */
	ntmm_way_enter(way);
	status = ntmm_dispatch(operation->device, irp);
	ntmm_way_leave(way);
	if (!waits)
		return status;
	wait_for_completion_state(&done, TASK_IDLE);
	return status == STATUS_PENDING ? final_status : status;
}

static NTSTATUS send_transfer(struct operation *operation, UCHAR major, void *buffer, ULONG bytes,
			      const LARGE_INTEGER *offset, const ULONG *key)
{
	PFILE_OBJECT file = &operation->file->object;
	bool is_special = offset && offset->HighPart == -1;
	bool follows = !offset || (is_special && offset->LowPart == FILE_USE_FILE_POINTER_POSITION);
	bool appends = is_special && offset->LowPart == FILE_WRITE_TO_END_OF_FILE &&
		       major == IRP_MJ_WRITE;
	LARGE_INTEGER start = follows ? file->CurrentByteOffset : *offset;
	PIRP irp;

	if (follows ? !(file->Flags & FO_SYNCHRONOUS_IO) : start.QuadPart < 0 && !appends) {
		end(operation);
		return STATUS_INVALID_PARAMETER;
	}
	irp = ntmm_build_transfer(major, operation->device, buffer, bytes, &start,
				  operation->result);
	if (!IS_ERR(irp) && key)
		IoGetNextIrpStackLocation(irp)->Parameters.Read.Key = *key;
	return send(operation, irp, false);
}

/* The transfers of a synchronous file take turns, as each starts where the last has ended. */
static NTSTATUS transfer(struct operation *operation, UCHAR major, void *buffer, ULONG bytes,
			 const LARGE_INTEGER *offset, const ULONG *key)
{
	struct ntmm_file *file = operation->file;
	NTSTATUS status;

	if (!(file->object.Flags & FO_SYNCHRONOUS_IO))
		return send_transfer(operation, major, buffer, bytes, offset, key);
	ntmm_object_get(&file->header);
	KeWaitForSingleObject(&file->object.Lock, Executive, KernelMode, FALSE, NULL);
	status = send_transfer(operation, major, buffer, bytes, offset, key);
	KeSetEvent(&file->object.Lock, IO_NO_INCREMENT, FALSE);
	ntmm_object_put(&file->header);
	return status;
}

/* ApcContext is for an APC or a completion port, and a driver's file has neither. */
NTSTATUS ZwReadFile(HANDLE File, HANDLE Event, PIO_APC_ROUTINE ApcRoutine, PVOID ApcContext,
		    PIO_STATUS_BLOCK Result, PVOID Buffer, ULONG Length, PLARGE_INTEGER Offset,
		    PULONG Key)
{
	struct ntmm_call call = NTMM_CALL();
	struct operation *operation;

	return begin(&call, File, Event, ApcRoutine, Result, &operation) ?:
	       transfer(operation, IRP_MJ_READ, Buffer, Length, Offset, Key);
}

NTSTATUS ZwWriteFile(HANDLE File, HANDLE Event, PIO_APC_ROUTINE ApcRoutine, PVOID ApcContext,
		     PIO_STATUS_BLOCK Result, PVOID Buffer, ULONG Length, PLARGE_INTEGER Offset,
		     PULONG Key)
{
	struct ntmm_call call = NTMM_CALL();
	struct operation *operation;

	return begin(&call, File, Event, ApcRoutine, Result, &operation) ?:
	       transfer(operation, IRP_MJ_WRITE, Buffer, Length, Offset, Key);
}

static PIRP build(struct operation *operation, UCHAR major, ULONG code, void *input,
		  ULONG input_bytes, void *output, ULONG output_bytes)
{
	PIRP irp = ntmm_build_control(code, operation->device, input, input_bytes, output,
				      output_bytes, operation->result);

	if (!IS_ERR(irp))
		IoGetNextIrpStackLocation(irp)->MajorFunction = major;
	return irp;
}

NTSTATUS ZwDeviceIoControlFile(HANDLE File, HANDLE Event, PIO_APC_ROUTINE ApcRoutine,
			       PVOID ApcContext, PIO_STATUS_BLOCK Result, ULONG Code, PVOID Input,
			       ULONG InputLength, PVOID Output, ULONG OutputLength)
{
	struct ntmm_call call = NTMM_CALL();
	struct operation *operation;

	return begin(&call, File, Event, ApcRoutine, Result, &operation) ?:
	       send(operation, build(operation, IRP_MJ_DEVICE_CONTROL, Code, Input, InputLength,
				     Output, OutputLength), false);
}

NTSTATUS ZwFsControlFile(HANDLE File, HANDLE Event, PIO_APC_ROUTINE ApcRoutine, PVOID ApcContext,
			 PIO_STATUS_BLOCK Result, ULONG Code, PVOID Input, ULONG InputLength,
			 PVOID Output, ULONG OutputLength)
{
	struct ntmm_call call = NTMM_CALL();
	struct operation *operation;

	return begin(&call, File, Event, ApcRoutine, Result, &operation) ?:
	       send(operation, build(operation, IRP_MJ_FILE_SYSTEM_CONTROL, Code, Input,
				     InputLength, Output, OutputLength), false);
}

static NTSTATUS inform(struct operation *operation, UCHAR major, void *buffer, ULONG bytes,
		       FILE_INFORMATION_CLASS class)
{
	bool sets = major == IRP_MJ_SET_INFORMATION;
	PIRP irp = build(operation, major, METHOD_BUFFERED, sets ? buffer : NULL, bytes,
			 sets ? NULL : buffer, bytes);
	NTSTATUS status;

	if (IS_ERR(irp))
		return send(operation, irp, true);
	IoGetNextIrpStackLocation(irp)->FileObject = &operation->file->object;
	status = ntmm_information_prepare(IoGetNextIrpStackLocation(irp), class, bytes);
	if (!status && !ntmm_information_answer(irp))
		return send(operation, irp, true);
	status = status ?: irp->IoStatus.Status;
	irp->IoStatus.Status = status;
	ntmm_built_irp_finish(irp);
	end(operation);
	return status;
}

NTSTATUS ZwQueryInformationFile(HANDLE File, PIO_STATUS_BLOCK Result, PVOID Information,
				ULONG Length, FILE_INFORMATION_CLASS Class)
{
	struct ntmm_call call = NTMM_CALL();
	struct operation *operation;

	return begin(&call, File, NULL, NULL, Result, &operation) ?:
	       inform(operation, IRP_MJ_QUERY_INFORMATION, Information, Length, Class);
}

NTSTATUS ZwSetInformationFile(HANDLE File, PIO_STATUS_BLOCK Result, PVOID Information, ULONG Length,
			      FILE_INFORMATION_CLASS Class)
{
	struct ntmm_call call = NTMM_CALL();
	struct operation *operation;

	return begin(&call, File, NULL, NULL, Result, &operation) ?:
	       inform(operation, IRP_MJ_SET_INFORMATION, Information, Length, Class);
}

NTSTATUS ZwFlushBuffersFile(HANDLE File, PIO_STATUS_BLOCK Result)
{
	struct ntmm_call call = NTMM_CALL();
	struct operation *operation;

	return begin(&call, File, NULL, NULL, Result, &operation) ?:
	       send(operation, build(operation, IRP_MJ_FLUSH_BUFFERS, 0, NULL, 0, NULL, 0), true);
}

/*
 * Make the file that @attributes names.  With a RootDirectory, the file is on that directory's
 * device, and *@related gets the directory's file with a reference for the caller.
 */
static NTSTATUS new_file(const struct ntmm_call *call, const OBJECT_ATTRIBUTES *attributes,
			 struct ntmm_object **related, struct ntmm_file **file)
{
	UNICODE_STRING name = attributes->ObjectName ? *attributes->ObjectName : (UNICODE_STRING){};
	struct ntmm_device *device;
	NTSTATUS status;

	*related = NULL;
	if (!attributes->RootDirectory)
		return ntmm_file_new(NULL, name, call->ip, file);
	status = ntmm_handle_expect(attributes->RootDirectory, *IoFileObjectType, related);
	if (status) {
		*related = NULL;
		return status;
	}
	device = container_of(*related, struct ntmm_file, header)->device;
	status = ntmm_file_new(ntmm_object_get(&device->header), name, call->ip, file);
	if (!status)
		(*file)->object.RelatedFileObject = (*related)->address;
	return status;
}

static NTSTATUS create(const struct ntmm_call *call, PHANDLE handle,
		       const OBJECT_ATTRIBUTES *attributes, PIO_STATUS_BLOCK result,
		       const struct ntmm_create *how)
{
	struct ntmm_result outcome = {};
	struct ntmm_object *related;
	struct ntmm_file *file;

	if (!ntmm_irql_ok(call, PASSIVE_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(call, "FileHandle", handle) ||
	    !ntmm_given(call, "ObjectAttributes", attributes) ||
	    !ntmm_given(call, "IoStatusBlock", result) || !ntmm_attributes_ok(call, attributes))
		return STATUS_INVALID_PARAMETER;
	outcome.status = new_file(call, attributes, &related, &file);
	if (!outcome.status) {
		outcome = ntmm_file_create(file, how, KernelMode);
		/* As on Windows, RelatedFileObject is valid only during the IRP_MJ_CREATE. */
		file->object.RelatedFileObject = NULL;
		if (NT_SUCCESS(outcome.status)) {
			outcome.status = ntmm_handle_open(call, &file->header,
							  file->security.DesiredAccess, handle) ?:
					 outcome.status;
			ntmm_file_close(file);
		}
		ntmm_object_put(&file->header);
	}
	if (related)
		ntmm_object_put(related);
	*result = (IO_STATUS_BLOCK){ .Status = outcome.status, .Information = outcome.information };
	return outcome.status;
}

NTSTATUS ZwCreateFile(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes,
		      PIO_STATUS_BLOCK Result, PLARGE_INTEGER AllocationSize, ULONG FileAttributes,
		      ULONG ShareAccess, ULONG Disposition, ULONG Options, PVOID EaBuffer,
		      ULONG EaLength)
{
	struct ntmm_call call = NTMM_CALL();

	return create(&call, Handle, Attributes, Result, &(struct ntmm_create){
		.access = DesiredAccess,
		.share = ShareAccess,
		.disposition = Disposition,
		.options = Options,
		.attributes = FileAttributes,
		.allocation = AllocationSize ? AllocationSize->QuadPart : 0,
		.extended = EaLength ? EaBuffer : NULL,
		.extended_bytes = EaBuffer ? EaLength : 0,
	});
}

NTSTATUS ZwOpenFile(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes,
		    PIO_STATUS_BLOCK Result, ULONG ShareAccess, ULONG Options)
{
	struct ntmm_create how = { DesiredAccess, ShareAccess, FILE_OPEN, Options };
	struct ntmm_call call = NTMM_CALL();

	return create(&call, Handle, Attributes, Result, &how);
}

BOOLEAN IoIsOperationSynchronous(PIRP Irp)
{
	PFILE_OBJECT file = IoGetCurrentIrpStackLocation(Irp)->FileObject;

	return (Irp->Flags & IRP_SYNCHRONOUS_API) || (file && (file->Flags & FO_SYNCHRONOUS_IO));
}
