// SPDX-License-Identifier: GPL-2.0
/* Driver objects, and the extensions that a driver or a library keeps with one. */
#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "driver.h"
#include "irp.h"
#include "names.h"

/* Whether @driver has set a dispatch routine of its own for @major.  Context: any. */
bool ntmm_driver_handles(const DRIVER_OBJECT *driver, UCHAR major)
{
	return driver->MajorFunction[major] && driver->MajorFunction[major] != ntmm_refuse;
}

#define HARDWARE_KEY L"\\REGISTRY\\MACHINE\\HARDWARE\\DESCRIPTION\\SYSTEM"

static UNICODE_STRING hardware_database = {
	sizeof(HARDWARE_KEY) - sizeof(WCHAR), sizeof(HARDWARE_KEY), HARDWARE_KEY
};

/* A module's code and data need not lie together, so its image is taken to be its code. */
static void describe_image(PDRIVER_OBJECT object, const struct module *module)
{
	if (module) {
		object->DriverStart = ntmm_module_text(module).base;
		object->DriverSize = ntmm_module_text(module).size;
	}
}

/*
 * A block from IoAllocateDriverObjectExtension().  It lives as long as the driver object, so the
 * list can be searched without a lock.
 */
struct extension {
	struct llist_node node;		/* added under adding_lock, and never removed */
	const void *client;
	u8 data[] __aligned(16);
};

static DEFINE_SPINLOCK(adding_lock);

static void *find_extension(struct ntmm_driver *driver, const void *client)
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
	found = find_extension(container_of(object, struct ntmm_driver, header), Client);
	ntmm_object_put(object);
	return found;
}

static NTSTATUS add_extension(struct ntmm_driver *driver, struct extension *extension)
{
	unsigned long flags;
	bool is_taken;

	spin_lock_irqsave(&adding_lock, flags);
	is_taken = find_extension(driver, extension->client);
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
	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	object = ntmm_object_expect(&call, Driver, *IoDriverObjectType);
	if (!object)
		return STATUS_INVALID_PARAMETER;
	extension = ntmm_kvmalloc(struct_size(extension, data, Size), call.may_sleep);
	if (extension) {
		memset(extension->data, 0, Size);
		extension->client = Client;
		status = add_extension(container_of(object, struct ntmm_driver, header), extension);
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

	ntmm_way_remove(&driver->way);
	llist_for_each_entry_safe(extension, next, driver->extensions.first, node)
		kvfree(extension);
}

static struct _OBJECT_TYPE driver_type = { "driver", release };
NTMM_EXPORT_TYPE(IoDriverObjectType, driver_type);

/*
 * Make the object of a driver whose dispatch routines refuse every IRP.  Returns NULL if memory is
 * short.  The caller owns one reference, which ntmm_driver_delete() drops.  Context: sleeps.
 */
struct ntmm_driver *ntmm_driver_create(struct module *module, const char *name,
				       PDRIVER_INITIALIZE entry)
{
	struct ntmm_driver *driver = kzalloc(sizeof(*driver), GFP_KERNEL);

	if (!driver)
		return NULL;
	ntmm_driver_names_init(&driver->names, name);
	driver->module = module;
	driver->extension.DriverObject = &driver->object;
	driver->extension.ServiceKeyName = driver->names.service;
	driver->object.Type = IO_TYPE_DRIVER;
	driver->object.Size = sizeof(DRIVER_OBJECT);
	driver->object.DriverExtension = &driver->extension;
	driver->object.DriverName = driver->names.object;
	driver->object.HardwareDatabase = &hardware_database;
	describe_image(&driver->object, module);
	driver->text = (unsigned long)driver->object.DriverStart;
	driver->text_bytes = driver->object.DriverSize;
	ntmm_way_add(&driver->way, driver->text, "requests under way");
	driver->object.DriverInit = entry;
	memset_p((void **)driver->object.MajorFunction, ntmm_refuse, IRP_MJ_MAXIMUM_FUNCTION + 1);
	ntmm_object_init(&driver->header, &driver_type, &driver->object);
	ntmm_object_add(&driver->header);
	return driver;
}

/*
 * Drop the reference from ntmm_driver_create().  Call ntmm_devices_delete() first if the driver may
 * have made devices.  Context: may sleep.
 */
void ntmm_driver_delete(struct ntmm_driver *driver)
{
	/* Another driver may still hold one of this driver's devices, and send it an IRP. */
	memset_p((void **)driver->object.MajorFunction, ntmm_refuse, IRP_MJ_MAXIMUM_FUNCTION + 1);
	ntmm_object_put(&driver->header);
}
