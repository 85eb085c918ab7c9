// SPDX-License-Identifier: GPL-2.0
/* The type of driver objects, and the blocks that a driver or a library keeps with one. */
#include "io.h"

struct extension {
	struct llist_node node;		/* added under adding_lock, and never removed */
	const void *client;
	u8 data[] __aligned(16);
};

static DEFINE_SPINLOCK(adding_lock);

static void *find(struct ntmm_driver *driver, const void *client)
{
	struct extension *extension;

	llist_for_each_entry(extension, READ_ONCE(driver->extensions.first), node)
		if (extension->client == client)
			return extension->data;
	return NULL;
}

PVOID IoGetDriverObjectExtension(PDRIVER_OBJECT Driver, PVOID Client)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *object = ntmm_object_expect(&call, Driver, *IoDriverObjectType);
	void *found;

	if (!object)
		return NULL;
	found = find(container_of(object, struct ntmm_driver, header), Client);
	ntmm_object_put(object);
	return found;
}

static NTSTATUS add(struct ntmm_driver *driver, struct extension *extension)
{
	unsigned long flags;
	bool is_taken;

	spin_lock_irqsave(&adding_lock, flags);
	is_taken = find(driver, extension->client);
	if (!is_taken)
		llist_add(&extension->node, &driver->extensions);
	spin_unlock_irqrestore(&adding_lock, flags);
	return is_taken ? STATUS_OBJECT_NAME_COLLISION : STATUS_SUCCESS;
}

NTSTATUS IoAllocateDriverObjectExtension(PDRIVER_OBJECT Driver, PVOID Client, ULONG Size,
					 PVOID *Extension)
{
	NTSTATUS status = STATUS_INSUFFICIENT_RESOURCES;
	struct ntmm_call call = NTMM_CALL();
	struct extension *extension;
	struct ntmm_object *object;

	*Extension = NULL;
	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, "0x0A"))
		return STATUS_INVALID_DEVICE_STATE;
	object = ntmm_object_expect(&call, Driver, *IoDriverObjectType);
	if (!object)
		return STATUS_INVALID_PARAMETER;
	extension = ntmm_kvmalloc(struct_size(extension, data, Size), call.may_sleep);
	if (extension) {
		memset(extension->data, 0, Size);
		extension->client = Client;
		status = add(container_of(object, struct ntmm_driver, header), extension);
	}
	if (status)
		kvfree(extension);
	else
		*Extension = extension->data;
	ntmm_object_put(object);
	return status;
}

static void release(struct ntmm_object *header)
{
	struct ntmm_driver *driver = container_of(header, struct ntmm_driver, header);
	struct extension *extension, *next;

	llist_for_each_entry_safe(extension, next, driver->extensions.first, node)
		kvfree(extension);
}

static struct _OBJECT_TYPE driver_type = { "driver", release };
NTMM_EXPORT_TYPE(IoDriverObjectType, driver_type);
