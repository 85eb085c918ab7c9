// SPDX-License-Identifier: GPL-2.0
/*
 * Events with handles.  An event that is named in \BaseNamedObjects also gets a node in /dev, which
 * a process reads, writes and polls much as it would an eventfd.
 */
#include <linux/poll.h>

#include "core/base/base.h"
#include "include/user/ntmm_ioctl.h"
#include "nt/base/base.h"
#include "nt/ke/ke.h"
#include "nt/ob/ob.h"
#include "event.h"

/* What NTMM_NEW_WAITER does.  waiter.c sets it, because that file builds on this one. */
long (*ntmm_event_node_waiter)(void);

static struct ntmm_event *event_of(struct ntmm_object *object)
{
	return container_of(object, struct ntmm_event, object);
}

static PKEVENT kevent_of(struct file *file)
{
	return &event_of(file->private_data)->shared.event;
}

static int event_open(struct inode *inode, struct file *file)
{
	return stream_open(inode, file);
}

static int event_release(struct inode *inode, struct file *file)
{
	ntmm_object_put(file->private_data);
	return 0;
}

static ssize_t event_read(struct file *file, char __user *to, size_t bytes, loff_t *position)
{
	if (bytes < sizeof(u64))
		return -EINVAL;
	if (!KeResetEvent(kevent_of(file)))
		return -EAGAIN;
	return put_user(1, (u64 __user *)to) ?: sizeof(u64);
}

static ssize_t event_write(struct file *file, const char __user *from, size_t bytes,
			   loff_t *position)
{
	u64 count;

	if (bytes < sizeof(count))
		return -EINVAL;
	if (get_user(count, (const u64 __user *)from))
		return -EFAULT;
	if (count)
		KeSetEvent(kevent_of(file), 0, FALSE);
	return sizeof(count);
}

static __poll_t event_poll(struct file *file, poll_table *table)
{
	poll_wait(file, &event_of(file->private_data)->pollers, table);
	return EPOLLOUT | (KeReadStateEvent(kevent_of(file)) ? EPOLLIN : 0);
}

static long event_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	if (command == NTMM_NEW_WAITER)
		return ntmm_event_node_waiter();
	if (command != NTMM_IS_MANUAL_RESET)
		return -ENOTTY;
	return kevent_of(file)->Header.Type == (NTMM_SHARED_EVENT | NotificationEvent);
}

static const struct file_operations event_operations = {
	.owner = THIS_MODULE,
	.open = event_open,
	.release = event_release,
	.read = event_read,
	.write = event_write,
	.poll = event_poll,
	.unlocked_ioctl = event_ioctl,
	.compat_ioctl = event_ioctl,
};

/*
 * Returns the event whose node @file is, with a reference, or NULL for any other file.  A wait
 * needs the file to be open for reading.  A driver, which @may_set the event, needs writing too.
 */
struct ntmm_object *ntmm_event_of_node(struct file *file, bool may_set)
{
	fmode_t needed = FMODE_READ | (may_set ? FMODE_WRITE : 0);

	if (file->f_op != &event_operations || (file->f_mode & needed) != needed)
		return NULL;
	return ntmm_object_get(file->private_data);
}

static NTSTATUS add_node(struct ntmm_object *object)
{
	UNICODE_STRING name = object->name;

	if (ntmm_name_skip(&name, "\\BaseNamedObjects\\"))
		event_of(object)->node =
			ntmm_node_add(object, NTMM_EVENT_FOLDER, name, &event_operations);
	return ntmm_status_of(PTR_ERR_OR_ZERO(event_of(object)->node));
}

static void remove_node(struct ntmm_object *object)
{
	ntmm_node_remove(event_of(object)->node);
}

static void release(struct ntmm_object *object)
{
	if (event_of(object)->release)
		event_of(object)->release(event_of(object));
	ntmm_header_retire(&event_of(object)->shared.event.Header);
}

static void opened(struct ntmm_object *object)
{
	if (event_of(object)->shared.refresh)
		event_of(object)->shared.refresh(&event_of(object)->shared);
}

static struct _OBJECT_TYPE event_type = {
	"event", release, add_node, remove_node, opened, .named_by_handles = true
};
NTMM_EXPORT_TYPE(ExEventObjectType, event_type);

static void set(struct ntmm_shared_event *shared)
{
	ntmm_signal(&shared->event.Header);
	wake_up_poll(&container_of(shared, struct ntmm_event, shared)->pollers, EPOLLIN);
}

/* Prepares a zeroed @event, with one reference.  The caller then gives it to ntmm_object_add(). */
void ntmm_event_init(struct ntmm_event *event, EVENT_TYPE type, bool state)
{
	ntmm_object_init(&event->object, &event_type, &event->shared.event);
	ntmm_header_init(&event->shared.event.Header, type | NTMM_SHARED_EVENT, state);
	event->object.signal = &event->shared.event.Header;
	event->shared.set = set;
	init_waitqueue_head(&event->pollers);
}

static NTSTATUS create(const struct ntmm_call *call, HANDLE *handle, ACCESS_MASK access,
		       const OBJECT_ATTRIBUTES *attributes, EVENT_TYPE type, bool state,
		       PKEVENT *result)
{
	struct ntmm_object *object;
	struct ntmm_event *event;
	NTSTATUS status;

	if (!ntmm_attributes_ok(call, attributes) || (unsigned int)type > SynchronizationEvent)
		return STATUS_INVALID_PARAMETER;
	event = kzalloc(sizeof(*event), ntmm_gfp(true));
	if (!event)
		return STATUS_INSUFFICIENT_RESOURCES;
	ntmm_event_init(event, type, state);
	object = ntmm_object_add(&event->object);
	status = ntmm_handle_create(call, &object, attributes, access, handle);
	if (result && NT_SUCCESS(status))
		*result = object->address;
	ntmm_object_put(object);
	return status;
}

NTSTATUS ZwCreateEvent(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes,
		       EVENT_TYPE Type, BOOLEAN State)
{
	struct ntmm_call call = NTMM_CALL();

	return create(&call, Handle, DesiredAccess, Attributes, Type, State, NULL);
}

NTSTATUS ZwOpenEvent(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes)
{
	struct ntmm_call call = NTMM_CALL();

	return ntmm_handle_open_named(&call, Attributes, &event_type, DesiredAccess, Handle);
}

/* Opens the event called @name, or creates it in the signalled state.  Returns NULL on failure. */
static PKEVENT create_named(const struct ntmm_call *call, PUNICODE_STRING name, HANDLE *handle,
			    EVENT_TYPE type)
{
	OBJECT_ATTRIBUTES attributes = { sizeof(attributes), NULL, name, OBJ_OPENIF };
	PKEVENT event = NULL;

	create(call, handle, EVENT_ALL_ACCESS, &attributes, type, true, &event);
	return event;
}

PKEVENT IoCreateNotificationEvent(PUNICODE_STRING Name, PHANDLE Handle)
{
	struct ntmm_call call = NTMM_CALL();

	return create_named(&call, Name, Handle, NotificationEvent);
}

PKEVENT IoCreateSynchronizationEvent(PUNICODE_STRING Name, PHANDLE Handle)
{
	struct ntmm_call call = NTMM_CALL();

	return create_named(&call, Name, Handle, SynchronizationEvent);
}
