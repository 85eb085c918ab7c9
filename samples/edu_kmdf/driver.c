// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A KMDF driver for QEMU's edu device: the driver, and the objects of each device. */
#include <initguid.h>

#include "device.h"

DRIVER_INITIALIZE DriverEntry;

static NTSTATUS CreateDevice(PWDFDEVICE_INIT Init, WDFDEVICE *Device)
{
	WDF_PNPPOWER_EVENT_CALLBACKS Callbacks;
	WDF_OBJECT_ATTRIBUTES Attributes;

	WDF_PNPPOWER_EVENT_CALLBACKS_INIT(&Callbacks);
	Callbacks.EvtDevicePrepareHardware = EduPrepareHardware;
	Callbacks.EvtDeviceReleaseHardware = EduReleaseHardware;
	Callbacks.EvtDeviceD0Entry = EduD0Entry;
	Callbacks.EvtDeviceD0Exit = EduD0Exit;
	WdfDeviceInitSetPnpPowerEventCallbacks(Init, &Callbacks);
	WdfDeviceInitSetIoType(Init, WdfDeviceIoDirect);
	WDF_OBJECT_ATTRIBUTES_INIT_CONTEXT_TYPE(&Attributes, EDU_DEVICE);
	Attributes.SynchronizationScope = WdfSynchronizationScopeDevice;
	return WdfDeviceCreate(&Init, &Attributes, Device);
}

static NTSTATUS CreateQueue(WDFDEVICE Device)
{
	WDF_IO_QUEUE_CONFIG Config;

	WDF_IO_QUEUE_CONFIG_INIT_DEFAULT_QUEUE(&Config, WdfIoQueueDispatchSequential);
	Config.EvtIoRead = EduRead;
	Config.EvtIoWrite = EduWrite;
	Config.EvtIoStop = EduStop;
	Config.EvtIoResume = EduResume;
	return WdfIoQueueCreate(Device, &Config, WDF_NO_OBJECT_ATTRIBUTES, WDF_NO_HANDLE);
}

static NTSTATUS CreateInterrupt(WDFDEVICE Device)
{
	WDF_INTERRUPT_CONFIG Config;
	WDFINTERRUPT Interrupt;

	WDF_INTERRUPT_CONFIG_INIT(&Config, EduIsr, EduDpc);
	Config.AutomaticSerialization = TRUE;
	return WdfInterruptCreate(Device, &Config, WDF_NO_OBJECT_ATTRIBUTES, &Interrupt);
}

/* The INF says how many bits of an address the device has. */
static NTSTATUS QueryAddressBits(WDFDEVICE Device, PULONG Bits)
{
	DECLARE_CONST_UNICODE_STRING(Name, L"AddressBits");
	WDFKEY Key;
	NTSTATUS Status = WdfDeviceOpenRegistryKey(Device, PLUGPLAY_REGKEY_DEVICE, KEY_READ,
						   WDF_NO_OBJECT_ATTRIBUTES, &Key);

	if (!NT_SUCCESS(Status))
		return Status;
	Status = WdfRegistryQueryULong(Key, &Name, Bits);
	WdfRegistryClose(Key);
	return Status;
}

/* The queue gives one request at a time, so one transaction serves them all. */
static NTSTATUS CreateTransaction(WDFDEVICE Device)
{
	WDF_DMA_ENABLER_CONFIG Config;
	WDFDMAENABLER Enabler;
	ULONG Bits;
	NTSTATUS Status = QueryAddressBits(Device, &Bits);

	if (!NT_SUCCESS(Status))
		return Status;
	WDF_DMA_ENABLER_CONFIG_INIT(&Config, WdfDmaProfileScatterGather64, EDU_LONGEST_TRANSFER);
	Config.AddressWidthOverride = Bits < 64 ? Bits : 0;
	Status = WdfDmaEnablerCreate(Device, &Config, WDF_NO_OBJECT_ATTRIBUTES, &Enabler);
	if (!NT_SUCCESS(Status))
		return Status;
	return WdfDmaTransactionCreate(Enabler, WDF_NO_OBJECT_ATTRIBUTES,
				       &EduOf(Device)->Transaction);
}

/* After a failure, KMDF deletes whatever has been created. */
static NTSTATUS AddDevice(WDFDRIVER Driver, PWDFDEVICE_INIT Init)
{
	WDFDEVICE Device;
	NTSTATUS Status = CreateDevice(Init, &Device);

	UNREFERENCED_PARAMETER(Driver);
	if (NT_SUCCESS(Status))
		Status = CreateQueue(Device);
	if (NT_SUCCESS(Status))
		Status = CreateInterrupt(Device);
	if (NT_SUCCESS(Status))
		Status = CreateTransaction(Device);
	if (NT_SUCCESS(Status))
		Status = WdfDeviceCreateDeviceInterface(Device, &GUID_DEVINTERFACE_EDU_KMDF, NULL);
	return Status;
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	WDF_DRIVER_CONFIG Config;

	WDF_DRIVER_CONFIG_INIT(&Config, AddDevice);
	return WdfDriverCreate(Driver, RegistryPath, WDF_NO_OBJECT_ATTRIBUTES, &Config,
			       WDF_NO_HANDLE);
}
