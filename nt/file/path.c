// SPDX-License-Identifier: GPL-2.0
/* Finding the device that a path leads to.  What is left of the path is the file's name. */
#include "core/base/base.h"
#include "nt/io/io.h"
#include "nt/ob/ob.h"
#include "linux_files.h"
#include "path.h"
#include "types.h"

/* Windows' limit on the links that lead to one object. */
#define MOST_LINKS	32
/* Only this many leading parts of a path are tried as an object's name, to bound the search. */
#define MOST_PARTS	8

/* Replace @path's buffer, which is from kmalloc(), by one that has @head before its text. */
NTSTATUS ntmm_path_prepend(PUNICODE_STRING path, UNICODE_STRING head)
{
	size_t bytes = head.Length + path->Length;
	WCHAR *joined;

	if (bytes > U16_MAX - 1)
		return STATUS_NAME_TOO_LONG;
	joined = kzalloc(bytes + sizeof(WCHAR), GFP_KERNEL_ACCOUNT);
	if (!joined)
		return STATUS_INSUFFICIENT_RESOURCES;
	if (head.Length)
		memcpy(joined, head.Buffer, head.Length);
	if (path->Length)
		memcpy((void *)joined + head.Length, path->Buffer, path->Length);
	kfree(path->Buffer);
	path->Buffer = joined;
	path->Length = bytes;
	path->MaximumLength = min_t(size_t, bytes + sizeof(WCHAR), U16_MAX - 1);
	return STATUS_SUCCESS;
}

/* Find the object whose name starts @path, and take that name off it. */
static NTSTATUS take_object(PUNICODE_STRING path, struct ntmm_object **object)
{
	size_t length = path->Length / sizeof(WCHAR);
	int parts = 0;

	for (size_t end = 1; end <= length && parts < MOST_PARTS; end++) {
		UNICODE_STRING head = { end * sizeof(WCHAR), end * sizeof(WCHAR), path->Buffer };

		if (end < length && path->Buffer[end] != '\\')
			continue;
		parts++;
		if (ntmm_name_find(&head, object))
			continue;
		path->Length -= head.Length;
		memmove(path->Buffer, path->Buffer + end, path->Length);
		path->Buffer[length - end] = 0;
		return STATUS_SUCCESS;
	}
	return STATUS_OBJECT_NAME_NOT_FOUND;
}

/**
 * ntmm_path_follow() - follow a path and its links to a device
 * @object: where the path starts, whose reference is taken over; or NULL for the root
 * @path: in a buffer from ntmm_path_prepend(); becomes the part that lies below the device
 * @device: gets the device, with a reference
 *
 * Context: sleeps.
 * Return: a status.  A path that starts with no object's name may be that of a file of Linux's.
 */
NTSTATUS ntmm_path_follow(struct ntmm_object *object, PUNICODE_STRING path,
			  struct ntmm_device **device)
{
	for (int depth = 0; depth < MOST_LINKS; depth++) {
		NTSTATUS status = object ? STATUS_SUCCESS : take_object(path, &object);

		if (status) {
			*device = ntmm_linux_files_device(*path);
			return *device ? STATUS_SUCCESS : status;
		}
		if (object->type == *IoDeviceObjectType) {
			*device = ntmm_device_of(object);
			return STATUS_SUCCESS;
		}
		status = STATUS_OBJECT_TYPE_MISMATCH;
		if (object->type->is_link)
			status = ntmm_path_prepend(path, ntmm_link_of(object)->target);
		ntmm_object_put(object);
		object = NULL;
		if (status)
			return status;
	}
	return STATUS_OBJECT_TYPE_MISMATCH;
}
