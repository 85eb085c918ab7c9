// SPDX-License-Identifier: GPL-2.0
/* A Windows device and a native one that do the same, for requests.c. */
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>

#include "objects.h"
#include "workloads.h"

static PDRIVER_OBJECT driver;

static long native_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	if (!command)
		return 0;
	if (command == MEASURE_OBJECTS)
		return !measure_object_growth(argument) || !measure_queue_growth();
	return !native_pin_of(argument, SZ_1M);
}

static const struct file_operations native_operations = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = native_ioctl,
};

static struct miscdevice native = { MISC_DYNAMIC_MINOR, "ntmm_bench", &native_operations };

static NTSTATUS succeed(PDEVICE_OBJECT device, PIRP irp)
{
	irp->IoStatus.Status = STATUS_SUCCESS;
	IoCompleteRequest(irp, IO_NO_INCREMENT);
	return STATUS_SUCCESS;
}

static NTSTATUS entry(PDRIVER_OBJECT object, PUNICODE_STRING key)
{
	UNICODE_STRING name, link;
	PDEVICE_OBJECT device;

	RtlInitUnicodeString(&name, L"\\Device\\Bench");
	RtlInitUnicodeString(&link, L"\\??\\Bench");
	object->MajorFunction[IRP_MJ_CREATE] = succeed;
	object->MajorFunction[IRP_MJ_DEVICE_CONTROL] = succeed;
	return IoCreateDevice(object, 0, &name, FILE_DEVICE_UNKNOWN, 0, FALSE, &device) ?:
	       IoCreateSymbolicLink(&link, &name);
}

int devices_init(void)
{
	int err = misc_register(&native);

	if (err)
		return err;
	driver = ntmm_driver_start(KBUILD_MODNAME, entry);
	err = PTR_ERR_OR_ZERO(driver) ?: kmdf_init();
	if (err && !IS_ERR(driver))
		ntmm_driver_stop(driver);
	if (err)
		misc_deregister(&native);
	return err;
}

void devices_exit(void)
{
	kmdf_exit();
	ntmm_driver_stop(driver);
	misc_deregister(&native);
}
