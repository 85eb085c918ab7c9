// SPDX-License-Identifier: GPL-2.0
/*
 * A KMDF device.  Its default queue completes the controls of requests.c at once, and reads wait in
 * a manual queue.
 */
#define NTMM_ITSELF
#include <linux/module.h>

#include <ntmm_compat.h>
#include <include/wdf/wdf.h>

#include "objects.h"
#include "workloads.h"

static PDRIVER_OBJECT driver;
static PDEVICE_OBJECT wdm;
static WDFQUEUE waiting;

static void succeed(WDFQUEUE queue, WDFREQUEST request, size_t output, size_t input, ULONG code)
{
	WdfRequestComplete(request, STATUS_SUCCESS);
}

static NTSTATUS add_queues(WDFDEVICE device)
{
	WDF_IO_QUEUE_CONFIG parallel, manual;

	WDF_IO_QUEUE_CONFIG_INIT_DEFAULT_QUEUE(&parallel, WdfIoQueueDispatchParallel);
	parallel.EvtIoDeviceControl = succeed;
	WDF_IO_QUEUE_CONFIG_INIT(&manual, WdfIoQueueDispatchManual);
	manual.AllowZeroLengthRequests = TRUE;
	return WdfIoQueueCreate(device, &parallel, NULL, NULL) ?:
	       WdfIoQueueCreate(device, &manual, NULL, &waiting) ?:
	       WdfDeviceConfigureRequestDispatching(device, waiting, WdfRequestTypeRead);
}

static NTSTATUS entry(PDRIVER_OBJECT object, PUNICODE_STRING key)
{
	UNICODE_STRING access, link;
	WDF_DRIVER_CONFIG config;
	PWDFDEVICE_INIT init;
	WDFDEVICE device;
	NTSTATUS status;

	RtlInitUnicodeString(&access, L"D:P(A;;GA;;;SY)");
	RtlInitUnicodeString(&link, L"\\??\\BenchKmdf");
	WDF_DRIVER_CONFIG_INIT(&config, NULL);
	config.DriverInitFlags = WdfDriverInitNonPnpDriver;
	status = WdfDriverCreate(object, key, NULL, &config, NULL);
	init = status ? NULL : WdfControlDeviceInitAllocate(WdfGetDriver(), &access);
	if (!init)
		return STATUS_UNSUCCESSFUL;
	status = WdfDeviceCreate(&init, NULL, &device) ?: add_queues(device) ?:
		 WdfDeviceCreateSymbolicLink(device, &link);
	if (status)
		return status;
	wdm = WdfDeviceWdmGetDeviceObject(device);
	WdfControlFinishInitializing(device);
	return STATUS_SUCCESS;
}

static NTSTATUS free_irp(PDEVICE_OBJECT device, PIRP irp, void *context)
{
	IoFreeIrp(irp);
	return STATUS_MORE_PROCESSING_REQUIRED;
}

static void *queue_read(unsigned long slot)
{
	PIRP irp = IoAllocateIrp(wdm->StackSize, FALSE);

	if (!irp)
		return NULL;
	IoGetNextIrpStackLocation(irp)->MajorFunction = IRP_MJ_READ;
	IoSetCompletionRoutine(irp, free_irp, NULL, TRUE, TRUE, TRUE);
	return IoCallDriver(wdm, irp) == STATUS_PENDING ? irp : NULL;
}

static void complete_oldest(void *unused)
{
	WDFREQUEST request;

	if (!WdfIoQueueRetrieveNextRequest(waiting, &request))
		WdfRequestComplete(request, STATUS_SUCCESS);
}

bool measure_queue_growth(void)
{
	return measure_live_growth("A request in a KMDF queue", MOST_OBJECTS, queue_read,
				   complete_oldest);
}

int kmdf_init(void)
{
	driver = ntmm_driver_start("bench_kmdf", entry);
	return PTR_ERR_OR_ZERO(driver);
}

void kmdf_exit(void)
{
	ntmm_driver_stop(driver);
}
