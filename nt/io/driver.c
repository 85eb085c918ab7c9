// SPDX-License-Identifier: GPL-2.0
/* Running DriverEntry and DriverUnload for a module that has ntmm-driver-entry. */
#include <linux/module.h>
#include <linux/slab.h>

#include "nt/border.h"

#define OBJECT_PREFIX	"\\Driver\\"
#define KEY_PREFIX	"\\Registry\\Machine\\System\\CurrentControlSet\\Services\\"

struct driver {
	DRIVER_OBJECT object;
	UNICODE_STRING key;
	WCHAR name_text[sizeof(OBJECT_PREFIX) + MODULE_NAME_LEN];
	WCHAR key_text[sizeof(KEY_PREFIX) + MODULE_NAME_LEN];
};

static void widen(PUNICODE_STRING string, WCHAR *text, const char *prefix, const char *name)
{
	WCHAR *end = text;

	while (*prefix)
		*end++ = *prefix++;
	for (int i = 0; i < MODULE_NAME_LEN && name[i]; i++)
		*end++ = name[i];
	RtlInitUnicodeString(string, text);
}

/* What insmod should say. */
static int errno_of(NTSTATUS status)
{
	switch (status) {
	case STATUS_INSUFFICIENT_RESOURCES:
	case STATUS_NO_MEMORY:
		return -ENOMEM;
	case STATUS_INVALID_PARAMETER:
		return -EINVAL;
	case STATUS_NO_SUCH_DEVICE:
	case STATUS_DEVICE_DOES_NOT_EXIST:
		return -ENODEV;
	case STATUS_NOT_SUPPORTED:
		return -EOPNOTSUPP;
	default:
		return -EIO;
	}
}

/* Returns the driver's object, or an ERR_PTR() if @entry fails. */
PDRIVER_OBJECT ntmm_driver_start(const char *name, PDRIVER_INITIALIZE entry)
{
	struct driver *driver = kzalloc(sizeof(*driver), GFP_KERNEL);
	NTSTATUS status;

	if (!driver)
		return ERR_PTR(-ENOMEM);
	widen(&driver->object.DriverName, driver->name_text, OBJECT_PREFIX, name);
	widen(&driver->key, driver->key_text, KEY_PREFIX, name);
	driver->object.DriverInit = entry;

	status = entry(&driver->object, &driver->key);
	if (NT_SUCCESS(status))
		return &driver->object;
	pr_err("DriverEntry of %s failed with status %#x\n", name, status);
	KeFlushQueuedDpcs();
	kfree(driver);
	return ERR_PTR(errno_of(status));
}
EXPORT_SYMBOL_GPL(ntmm_driver_start);

void ntmm_driver_stop(PDRIVER_OBJECT driver)
{
	if (driver->DriverUnload)
		driver->DriverUnload(driver);
	/* A DPC that has signalled its last event may not have returned yet. */
	KeFlushQueuedDpcs();
	kfree(container_of(driver, struct driver, object));
}
EXPORT_SYMBOL_GPL(ntmm_driver_stop);
