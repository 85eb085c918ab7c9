// SPDX-License-Identifier: GPL-2.0
/*
 * The system calls on a device's node, each of which becomes a request.  The process is not
 * trusted: each length and address is read from it once, and a system buffer starts zeroed.
 */
#include <linux/compat.h>

#include "core/base/base.h"
#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "nt/ex/ex.h"
#include "nt/mm/mm.h"
#include "nt/ob/ob.h"
#include "close.h"
#include "file_object.h"
#include "fops.h"
#include "information.h"
#include "open.h"
#include "pending.h"
#include "restart.h"
#include "send.h"
#include "types.h"

static bool is_open(struct file *filp)
{
	/* This pairs with the release in ntmm_file_create(). */
	return smp_load_acquire(&((struct ntmm_file *)filp->private_data)->is_open);
}

static NTSTATUS add_buffer(struct ntmm_request *request, u64 input, u32 input_bytes, u64 output,
			   u32 output_bytes)
{
	u32 bytes = max(input_bytes, output_bytes);
	int err;

	if (bytes > NTMM_MOST_BUFFERED)
		return STATUS_INSUFFICIENT_RESOURCES;
	err = ntmm_charge(&request->buffer_charge, bytes);
	if (err) {
		ntmm_failed(&(struct ntmm_call){ "a buffered request", request->dispatcher }, err,
			    bytes);
		return ntmm_status_of(err);
	}
	request->buffer = kvzalloc(bytes, GFP_KERNEL_ACCOUNT | __GFP_NOWARN | __GFP_RETRY_MAYFAIL);
	if (!request->buffer) {
		ntmm_uncharge(&request->buffer_charge);
		return STATUS_INSUFFICIENT_RESOURCES;
	}
	/* A bad output buffer is refused now, before the driver acts and its result is lost. */
	if (output_bytes && !ntmm_user_range_writable((void *)output, output_bytes))
		return STATUS_ACCESS_VIOLATION;
	if (copy_from_user(request->buffer, u64_to_user_ptr(input), input_bytes))
		return STATUS_ACCESS_VIOLATION;
	request->irp.AssociatedIrp.SystemBuffer = request->buffer;
	request->irp.Flags |= IRP_BUFFERED_IO | (output_bytes ? IRP_INPUT_OPERATION : 0);
	request->output = output_bytes ? u64_to_user_ptr(output) : NULL;
	return STATUS_SUCCESS;
}

enum direction { TO_DEVICE, FROM_DEVICE, EITHER_IF_ALLOWED };

/*
 * The pages are locked in the driver's name, so that its devices can reach them by DMA.  In a Plug
 * and Play stack that is the function driver, even if a filter gets the request first.
 */
static NTSTATUS add_mdl(struct ntmm_request *request, u64 address, u32 bytes,
			enum direction direction)
{
	struct ntmm_call call = {
		"a direct request", request->file->stack.function_text ?: request->dispatcher, true
	};
	PMDL mdl = bytes <= NTMM_MOST_DIRECT ?
			   ntmm_mdl_create(&call, (void *)address, bytes, true) :
			   NULL;
	int err;

	if (!mdl)
		return STATUS_INSUFFICIENT_RESOURCES;
	request->irp.MdlAddress = mdl;
	err = ntmm_mdl_lock(&call, mdl, true, direction != TO_DEVICE);
	if (err == -EFAULT && direction == EITHER_IF_ALLOWED)
		err = ntmm_mdl_lock(&call, mdl, true, false);
	return ntmm_status_of(err);
}

static NTSTATUS prepare_control(struct ntmm_request *request, const struct ntmm_ioctl *asked)
{
	PIO_STACK_LOCATION stack = ntmm_first_location(request);
	u32 in = asked->input_length, out = asked->output_length, method = asked->code & 3;

	stack->Parameters.DeviceIoControl.IoControlCode = asked->code;
	stack->Parameters.DeviceIoControl.InputBufferLength = in;
	stack->Parameters.DeviceIoControl.OutputBufferLength = out;
	request->irp.UserBuffer = (void *)asked->output;
	/* Unless it is the length of a copy, Information is whatever the driver makes it. */
	if (method == METHOD_BUFFERED && out)
		request->room = out;
	if (method == METHOD_NEITHER)
		stack->Parameters.DeviceIoControl.Type3InputBuffer = (void *)asked->input;
	if (method == METHOD_NEITHER || !(in | out))
		return STATUS_SUCCESS;
	if (method == METHOD_BUFFERED)
		return add_buffer(request, asked->input, in, asked->output, out);
	/* On Windows a driver can write through the MDL of METHOD_IN_DIRECT too, and some do. */
	return (in ? add_buffer(request, asked->input, in, 0, 0) : STATUS_SUCCESS) ?:
	       !out ? STATUS_SUCCESS :
		      add_mdl(request, asked->output, out,
			      method == METHOD_OUT_DIRECT ? FROM_DEVICE : EITHER_IF_ALLOWED);
}

static NTSTATUS prepare_transfer(struct ntmm_request *request, const struct ntmm_ioctl *asked)
{
	ULONG flags = (request->filter ?: request->file->device)->object.Flags;
	bool read = asked->operation == NTMM_READ_FILE;
	u32 bytes = read ? asked->output_length : asked->input_length;
	u64 address = read ? asked->output : asked->input;

	ntmm_first_location(request)->Parameters.Read.Length = bytes;
	ntmm_first_location(request)->Parameters.Read.ByteOffset.QuadPart = asked->offset;
	request->irp.Flags = read ? IRP_READ_OPERATION : IRP_WRITE_OPERATION;
	request->irp.UserBuffer = (void *)address;
	request->room = bytes;
	if (bytes && (flags & DO_BUFFERED_IO))
		return add_buffer(request, address, read ? 0 : bytes, address, read ? bytes : 0);
	if (bytes && (flags & DO_DIRECT_IO))
		return add_mdl(request, address, bytes, read ? FROM_DEVICE : TO_DEVICE);
	return STATUS_SUCCESS;
}

/* The process will not wait: the result goes to its memory, and its eventfd is signalled. */
static NTSTATUS prepare_later(struct ntmm_request *request, const struct ntmm_ioctl *asked)
{
	struct ntmm_result __user *later = u64_to_user_ptr(asked->later);
	struct eventfd_ctx *event = asked->event < 0 ? NULL : eventfd_ctx_fdget(asked->event);

	if (IS_ERR(event))
		return STATUS_INVALID_HANDLE;
	request->event = event;
	request->later = later;
	return put_user(STATUS_PENDING, &later->status) ? STATUS_ACCESS_VIOLATION : STATUS_SUCCESS;
}

static NTSTATUS prepare_information(struct ntmm_request *request, const struct ntmm_ioctl *asked)
{
	bool sets = asked->operation == NTMM_SET_INFORMATION;
	u32 bytes = sets ? asked->input_length : asked->output_length;

	request->room = bytes;
	return ntmm_information_prepare(ntmm_first_location(request), asked->code, bytes) ?:
	       add_buffer(request, asked->input, sets ? bytes : 0, asked->output, sets ? 0 : bytes);
}

static bool is_control(const struct ntmm_ioctl *asked)
{
	return asked->operation == NTMM_CONTROL || asked->operation == NTMM_FILE_SYSTEM_CONTROL;
}

static NTSTATUS prepare(struct ntmm_request *request, const struct ntmm_ioctl *asked)
{
	if (likely(is_control(asked)))
		return prepare_control(request, asked);
	switch (asked->operation) {
	case NTMM_READ_FILE:
	case NTMM_WRITE_FILE:
		return prepare_transfer(request, asked);
	case NTMM_FLUSH_FILE:
		return STATUS_SUCCESS;
	default:
		return prepare_information(request, asked);
	}
}

/* The access that a request needs, as FILE_READ_ACCESS and FILE_WRITE_ACCESS bits. */
static unsigned int access_for(const struct ntmm_ioctl *asked)
{
	if (likely(is_control(asked)))
		return asked->code >> 14 & 3;
	switch (asked->operation) {
	case NTMM_READ_FILE:
		return FILE_READ_ACCESS;
	case NTMM_SET_INFORMATION:
		return asked->code == FilePositionInformation ? 0 : FILE_WRITE_ACCESS;
	case NTMM_WRITE_FILE:
	case NTMM_FLUSH_FILE:
		return FILE_WRITE_ACCESS;
	default:
		return 0;
	}
}

static struct ntmm_result perform(struct file *filp, struct ntmm_system_call *call)
{
	static const UCHAR majors[] = {
		[NTMM_CONTROL] = IRP_MJ_DEVICE_CONTROL,
		[NTMM_READ_FILE] = IRP_MJ_READ,
		[NTMM_WRITE_FILE] = IRP_MJ_WRITE,
		[NTMM_QUERY_INFORMATION] = IRP_MJ_QUERY_INFORMATION,
		[NTMM_SET_INFORMATION] = IRP_MJ_SET_INFORMATION,
		[NTMM_FLUSH_FILE] = IRP_MJ_FLUSH_BUFFERS,
		[NTMM_FILE_SYSTEM_CONTROL] = IRP_MJ_FILE_SYSTEM_CONTROL,
		[NTMM_QUERY_VOLUME] = IRP_MJ_QUERY_VOLUME_INFORMATION,
	};
	struct ntmm_thread_object *thread = ntmm_current_thread();
	const struct ntmm_ioctl *asked = &call->asked;
	struct ntmm_file *file = filp->private_data;
	unsigned int needed = access_for(asked);
	struct ntmm_request *request;
	NTSTATUS status;

	if (unlikely(!list_empty(&thread->parked))) {
		request = ntmm_request_find_parked(file, call);
		if (request)
			return ntmm_request_resume(request, call);
	}
	if (unlikely(!is_open(filp)))
		return (struct ntmm_result){ 0, STATUS_INVALID_HANDLE };
	if (unlikely(needed & ~file->granted))
		return (struct ntmm_result){ 0, STATUS_ACCESS_DENIED };
	/* Even a driver that forgets to probe is not handed the kernel's addresses. */
	if (unlikely((s64)(asked->input | asked->output) < 0))
		return (struct ntmm_result){ 0, STATUS_ACCESS_VIOLATION };
	request = ntmm_request_new_in(thread, file, majors[asked->operation], UserMode);
	if (IS_ERR(request))
		return (struct ntmm_result){ 0, ntmm_status_of(PTR_ERR(request)) };
	status = prepare(request, asked);
	if (unlikely(asked->later) && !status)
		status = prepare_later(request, asked);
	if (likely(!status))
		return ntmm_request_send(request, call);
	ntmm_request_recycle(request);
	return (struct ntmm_result){ 0, status };
}

/* Set CurrentByteOffset, and remember that the value is not one that the driver has set. */
static void show_position(struct ntmm_file *file, loff_t position)
{
	spin_lock(&file->position_lock);
	file->shown_position = position;
	WRITE_ONCE(file->object.CurrentByteOffset.QuadPart, position);
	spin_unlock(&file->position_lock);
}

/*
 * Set *@position to CurrentByteOffset if the driver has moved that.  A change that another thread's
 * request has made through show_position() is not the driver's, and is left alone.
 */
static void take_position(struct ntmm_file *file, loff_t *position)
{
	loff_t left;

	spin_lock(&file->position_lock);
	left = READ_ONCE(file->object.CurrentByteOffset.QuadPart);
	if (left != file->shown_position && left >= 0 && (file->object.Flags & FO_SYNCHRONOUS_IO))
		*position = left;
	file->shown_position = left;
	spin_unlock(&file->position_lock);
}

/*
 * Linux's position of the file is the one that counts.  The driver sees it in CurrentByteOffset,
 * and may move it there.  If it does not, a transfer moves it by what was transferred.
 */
static struct ntmm_result perform_at(struct file *filp, struct ntmm_system_call *call,
				     loff_t start, loff_t *position)
{
	struct ntmm_file *file = filp->private_data;
	LONGLONG *offset = &file->object.CurrentByteOffset.QuadPart;
	struct ntmm_result result;

	if (READ_ONCE(*offset) != start)
		show_position(file, start);
	result = perform(filp, call);
	if (unlikely(READ_ONCE(*offset) != start))
		take_position(file, position);
	return result;
}

/* A read or a write.  A negative offset means the file's position, which then moves on. */
static struct ntmm_result transfer(struct file *filp, struct ntmm_system_call *call,
				   loff_t *position)
{
	struct ntmm_ioctl *asked = &call->asked;
	bool follows = asked->offset < 0;
	struct ntmm_result result;
	loff_t left = -1;

	if (follows)
		asked->offset = *position;
	call->is_at_position = asked->offset == READ_ONCE(filp->f_pos);
	result = perform_at(filp, call, asked->offset, &left);
	if (left >= 0)
		*position = left;
	else if (follows && !call->error)
		*position = asked->offset + result.information;
	return result;
}

/* Query or set information on behalf of lseek() or ftruncate().  @data is kernel memory. */
static int inform(struct file *filp, UCHAR major, FILE_INFORMATION_CLASS class, void *data,
		  u32 bytes)
{
	struct ntmm_request *request;
	NTSTATUS status;

	if (!is_open(filp))
		return -EBADF;
	request = ntmm_request_new(filp->private_data, major, UserMode);
	if (IS_ERR(request))
		return PTR_ERR(request);
	/* The driver may outlast a sender that is killed, so it cannot have @data itself. */
	request->buffer = kmemdup(data, bytes, GFP_KERNEL_ACCOUNT);
	if (!request->buffer) {
		ntmm_request_recycle(request);
		return -ENOMEM;
	}
	ntmm_information_prepare(ntmm_first_location(request), class, bytes);
	request->irp.AssociatedIrp.SystemBuffer = request->buffer;
	request->irp.Flags = IRP_BUFFERED_IO | IRP_SYNCHRONOUS_API;
	request->kernel_output = data;
	request->room = bytes;
	status = ntmm_request_send(request, NULL).status;
	return NT_SUCCESS(status) ? 0 : ntmm_errno_of(status);
}

static int device_resize(struct file *filp, loff_t size)
{
	struct ntmm_file *file = filp->private_data;

	if (!(file->granted & FILE_WRITE_ACCESS))
		return -EACCES;
	return inform(filp, IRP_MJ_SET_INFORMATION, FileEndOfFileInformation, &size, sizeof(size));
}

static int device_open(struct inode *inode, struct file *filp)
{
	return ntmm_node_open(filp, device_resize);
}

static loff_t device_seek(struct file *filp, loff_t offset, int whence)
{
	FILE_STANDARD_INFORMATION standard = {};
	int err;

	if (whence != SEEK_END)
		return no_seek_end_llseek(filp, offset, whence);
	err = inform(filp, IRP_MJ_QUERY_INFORMATION, FileStandardInformation, &standard,
		     sizeof(standard));
	return err ?: generic_file_llseek_size(filp, offset, whence, OFFSET_MAX,
					       standard.EndOfFile.QuadPart);
}

/*
 * What the system call has to return because of a signal, or 0.  If a signal has ended the driver's
 * own wait, the call is not repeated, since the driver has seen it.
 */
static __always_inline int signal_error(const struct ntmm_system_call *call,
					struct ntmm_result result)
{
	if (unlikely(result.status == STATUS_CANCELLED) && signal_pending(current))
		return -EINTR;
	return call->error;
}

static int device_sync(struct file *filp, loff_t start, loff_t end, int data_only)
{
	struct ntmm_system_call call = { .asked.operation = NTMM_FLUSH_FILE };
	struct ntmm_result result = perform_at(filp, &call, filp->f_pos, &filp->f_pos);

	return signal_error(&call, result) ?:
	       NT_SUCCESS(result.status) ? 0 : ntmm_errno_of(result.status);
}

static noinline NTSTATUS cancel(struct file *filp, const struct ntmm_ioctl *asked)
{
	struct ntmm_thread_object *thread = ntmm_current_thread();
	struct ntmm_selection which = {
		thread->process, asked->code == NTMM_THIS_THREAD ? thread : NULL, asked->later
	};
	bool any = ntmm_requests_cancel(filp->private_data, which);

	ntmm_apcs_deliver(&thread->process->apcs);
	return any ? STATUS_SUCCESS : STATUS_NOT_FOUND;
}

/* For so few bytes, copy_from_user() would add a tenth to the cost of a request. */
static bool read_request(struct ntmm_ioctl *to, const struct ntmm_ioctl __user *from)
{
	const u64 __user *words = (const u64 __user *)from;
	u64 word;

	if (!user_read_access_begin(from, sizeof(*from)))
		return false;
	ntmm_for_each_unrolled(i, 0, offsetof(struct ntmm_ioctl, result) / sizeof(word)) {
		unsafe_get_user(word, &words[i], fault);
		((u64 *)to)[i] = word;
	}
	user_read_access_end();
	return true;
fault:
	user_read_access_end();
	return false;
}

static long other_ioctl(struct file *filp, unsigned int command, unsigned long argument)
{
	if (command == NTMM_OPEN)
		return ntmm_node_open_named(filp, (void __user *)argument);
	return command == NTMM_NEW_WAITER ? ntmm_waiter_new() : -ENOTTY;
}

static long device_ioctl(struct file *filp, unsigned int command, unsigned long argument)
{
	struct ntmm_result result = {};
	struct ntmm_system_call call;
	u32 operation;

	if (unlikely(command != NTMM_IOCTL))
		return other_ioctl(filp, command, argument);
	call.user = (void __user *)argument;
	call.is_at_position = false;
	call.error = 0;
	if (!read_request(&call.asked, call.user))
		return -EFAULT;
	operation = call.asked.operation;
	if (unlikely(call.asked.reserved || operation > NTMM_QUERY_VOLUME))
		return -EINVAL;

	if (operation == NTMM_READ_FILE || operation == NTMM_WRITE_FILE)
		result = transfer(filp, &call, &filp->f_pos);
	else if (operation != NTMM_CANCEL)
		result = perform_at(filp, &call, filp->f_pos, &filp->f_pos);
	else
		result.status = cancel(filp, &call.asked);
	return put_user((u64)result.status << 32 | result.information,
			(u64 __user *)&call.user->result) ?: signal_error(&call, result);
}

static ssize_t read_or_write(struct file *filp, enum ntmm_operation operation,
			     const char __user *buffer, size_t bytes, loff_t *position)
{
	struct ntmm_system_call call = { {
		.operation = operation,
		.input = (unsigned long)buffer,
		.output = (unsigned long)buffer,
		.input_length = min_t(size_t, bytes, INT_MAX),
		.output_length = min_t(size_t, bytes, INT_MAX),
		.offset = -1,
	} };
	struct ntmm_result result = transfer(filp, &call, position);
	int err = signal_error(&call, result);

	if (err)
		return err;
	if (NT_SUCCESS(result.status) || result.information || result.status == STATUS_END_OF_FILE)
		return result.information;
	return ntmm_errno_of(result.status);
}

static ssize_t device_read(struct file *filp, char __user *to, size_t bytes, loff_t *position)
{
	return read_or_write(filp, NTMM_READ_FILE, to, bytes, position);
}

static ssize_t device_write(struct file *filp, const char __user *from, size_t bytes,
			    loff_t *position)
{
	return read_or_write(filp, NTMM_WRITE_FILE, from, bytes, position);
}

const struct file_operations ntmm_device_operations = {
	.owner = THIS_MODULE,
	.open = device_open,
	.flush = ntmm_node_flush,
	.release = ntmm_node_release,
	.read = device_read,
	.write = device_write,
	.llseek = device_seek,
	.fsync = device_sync,
	.unlocked_ioctl = device_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};
