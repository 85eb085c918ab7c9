// SPDX-License-Identifier: GPL-2.0
/*
 * The device, and an enabler that logs its callbacks.  With Failing=N, the Nth of them fails.  With
 * Warned=1, the driver asks to hear of a surprise removal.  With GivingUp=1 or 2, it gives its
 * device up at the first open, in one of two ways.
 */
#include <initguid.h>

#include "tests.h"

DEFINE_GUID(GUID_TESTS, 0x4d7f10aa, 0x61c3, 0x4e0b, 0xb2, 0x55, 0x0c, 0x9e, 0x37, 0x18, 0xa4, 0x6d);

WDFDEVICE Device;
PUCHAR Registers;

static WDFDMAENABLER Enabler;
static WDFCOMMONBUFFER Buffer;
static WDFWORKITEM Latecomer;
static ULONG Failing, Warned, GivingUp;

static NTSTATUS Log(PCSTR Name, WDFDMAENABLER Given)
{
	BOOLEAN Right = Given == Enabler && KeGetCurrentIrql() == PASSIVE_LEVEL;

	DbgPrint("callback %s\n", Right ? Name : "wrong");
	return Failing && !--Failing ? STATUS_IO_DEVICE_ERROR : STATUS_SUCCESS;
}

#define LOGGER(Name) static NTSTATUS Log##Name(WDFDMAENABLER Given) { return Log(#Name, Given); }

LOGGER(Fill)
LOGGER(Enable)
LOGGER(Start)
LOGGER(Stop)
LOGGER(Disable)
LOGGER(Flush)

/* This runs as the device powers down.  If it is left to wait for D0, ReleaseHardware() hangs. */
static VOID AskForPower(WDFWORKITEM Item)
{
	while (NT_SUCCESS(WdfDeviceStopIdle(Device, TRUE))) {
		WdfDeviceResumeIdle(Device);
		KeDelayExecutionThread(KernelMode, FALSE, &(LARGE_INTEGER){});
	}
}

static NTSTATUS PrepareHardware(WDFDEVICE Self, WDFCMRESLIST Raw, WDFCMRESLIST Translated)
{
	Registers = MmMapIoSpace(WdfCmResourceListGetDescriptor(Translated, 0)->u.Memory.Start,
				 PAGE_SIZE, MmNonCached);
	return Registers ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
}

static NTSTATUS ReleaseHardware(WDFDEVICE Self, WDFCMRESLIST Translated)
{
	WdfWorkItemFlush(Latecomer);
	MmUnmapIoSpace(Registers, PAGE_SIZE);
	return STATUS_SUCCESS;
}

static NTSTATUS D0Exit(WDFDEVICE Self, WDF_POWER_DEVICE_STATE Target)
{
	ULONG64 Address = WdfCommonBufferGetAlignedLogicalAddress(Buffer).QuadPart;
	volatile UCHAR *Byte = WdfCommonBufferGetAlignedVirtualAddress(Buffer);

	if (Target == WdfPowerDeviceD3Final)
		WdfWorkItemEnqueue(Latecomer);
	*Byte = 'x';
	Move(Address, 0, 1, TRUE);
	*Byte = 0;
	Move(Address, 0, 1, FALSE);
	DbgPrint("at the power-down the device %s\n", *Byte == 'x' ? "works" : "is cut off");
	return STATUS_SUCCESS;
}

static VOID SurpriseRemoval(WDFDEVICE Self)
{
}

static VOID GiveUp(WDFDEVICE Self, WDFREQUEST Request, WDFFILEOBJECT File)
{
	WDF_DEVICE_STATE State;

	WdfRequestComplete(Request, STATUS_SUCCESS);
	WDF_DEVICE_STATE_INIT(&State);
	State.Failed = WdfTrue;
	if (GivingUp == 1)
		WdfDeviceSetFailed(Self, WdfDeviceFailedAttemptRestart);
	else
		WdfDeviceSetDeviceState(Self, &State);
}

/* This must leave no trace, so the device still works when it is powered down. */
static VOID WithdrawAFailure(VOID)
{
	WDF_DEVICE_STATE State;

	WDF_DEVICE_STATE_INIT(&State);
	State.Failed = WdfTrue;
	WdfDeviceSetDeviceState(Device, &State);
	State.Failed = WdfFalse;
	WdfDeviceSetDeviceState(Device, &State);
}

static VOID Serve(WDFQUEUE Queue, WDFREQUEST Request)
{
	WDF_REQUEST_PARAMETERS Parameters;
	ULONG Code;

	WDF_REQUEST_PARAMETERS_INIT(&Parameters);
	WdfRequestGetParameters(Request, &Parameters);
	Code = Parameters.Parameters.DeviceIoControl.IoControlCode;
	if (Parameters.Type != WdfRequestTypeDeviceControl) {
		MoveRequest(Enabler, Request, Parameters.Type == WdfRequestTypeWrite);
	} else if (Code == IOCTL_TEST_USE) {
		TestEnablers();
		TestTransactions();
		TestPackets();
		WdfRequestComplete(Request, STATUS_SUCCESS);
	} else if (Code == IOCTL_TEST_MISTAKES) {
		RUN(TestEnablerMistakes);
		RUN(TestTransactionMistakes);
		RUN(TestPacketMistakes);
		WdfRequestComplete(Request, STATUS_SUCCESS);
	} else {
		MoveRequest(Enabler, Request, IOCTL_IS_TO_DEVICE(Code));
	}
}

/* A common buffer and a transaction are left for KMDF to delete with the device. */
static NTSTATUS CreateEnabler(VOID)
{
	WDFDMATRANSACTION Transaction;
	WDF_DMA_ENABLER_CONFIG Config;
	NTSTATUS Status;

	WDF_DMA_ENABLER_CONFIG_INIT(&Config, WdfDmaProfileScatterGather64, KB(1));
	Config.EvtDmaEnablerFill = LogFill;
	Config.EvtDmaEnablerEnable = LogEnable;
	Config.EvtDmaEnablerSelfManagedIoStart = LogStart;
	Config.EvtDmaEnablerSelfManagedIoStop = LogStop;
	Config.EvtDmaEnablerDisable = LogDisable;
	Config.EvtDmaEnablerFlush = LogFlush;
	Status = WdfDmaEnablerCreate(Device, &Config, WDF_NO_OBJECT_ATTRIBUTES, &Enabler);
	if (NT_SUCCESS(Status))
		Status = WdfCommonBufferCreate(Enabler, 1, WDF_NO_OBJECT_ATTRIBUTES, &Buffer);
	if (NT_SUCCESS(Status))
		Status = WdfDmaTransactionCreate(Enabler, WDF_NO_OBJECT_ATTRIBUTES, &Transaction);
	return Status;
}

static NTSTATUS CreateLatecomer(VOID)
{
	WDF_OBJECT_ATTRIBUTES Attributes;
	WDF_WORKITEM_CONFIG Config;

	WDF_WORKITEM_CONFIG_INIT(&Config, AskForPower);
	Config.AutomaticSerialization = FALSE;
	WDF_OBJECT_ATTRIBUTES_INIT(&Attributes);
	Attributes.ParentObject = Device;
	return WdfWorkItemCreate(&Config, &Attributes, &Latecomer);
}

static NTSTATUS AddDevice(WDFDRIVER Driver, PWDFDEVICE_INIT Init)
{
	WDF_PNPPOWER_EVENT_CALLBACKS Callbacks;
	WDF_OBJECT_ATTRIBUTES Attributes;
	WDF_FILEOBJECT_CONFIG Files;
	WDF_IO_QUEUE_CONFIG Config;
	NTSTATUS Status;

	WDF_PNPPOWER_EVENT_CALLBACKS_INIT(&Callbacks);
	Callbacks.EvtDevicePrepareHardware = PrepareHardware;
	Callbacks.EvtDeviceReleaseHardware = ReleaseHardware;
	Callbacks.EvtDeviceD0Exit = D0Exit;
	Callbacks.EvtDeviceSurpriseRemoval = Warned ? SurpriseRemoval : NULL;
	WdfDeviceInitSetPnpPowerEventCallbacks(Init, &Callbacks);
	WDF_FILEOBJECT_CONFIG_INIT(&Files, GiveUp, NULL, NULL);
	if (GivingUp)
		WdfDeviceInitSetFileObjectConfig(Init, &Files, WDF_NO_OBJECT_ATTRIBUTES);
	WdfDeviceInitSetIoType(Init, WdfDeviceIoDirect);
	WDF_OBJECT_ATTRIBUTES_INIT(&Attributes);
	Attributes.ExecutionLevel = WdfExecutionLevelPassive;
	Status = WdfDeviceCreate(&Init, &Attributes, &Device);
	if (!NT_SUCCESS(Status))
		return Status;
	WithdrawAFailure();
	WDF_IO_QUEUE_CONFIG_INIT_DEFAULT_QUEUE(&Config, WdfIoQueueDispatchSequential);
	Config.EvtIoDefault = Serve;
	Status = WdfIoQueueCreate(Device, &Config, WDF_NO_OBJECT_ATTRIBUTES, WDF_NO_HANDLE);
	if (NT_SUCCESS(Status))
		Status = CreateLatecomer();
	if (NT_SUCCESS(Status))
		Status = WdfDeviceCreateDeviceInterface(Device, &GUID_TESTS, NULL);
	return NT_SUCCESS(Status) ? CreateEnabler() : Status;
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Object, PUNICODE_STRING RegistryPath)
{
	DECLARE_CONST_UNICODE_STRING(FailingName, L"Failing");
	DECLARE_CONST_UNICODE_STRING(WarnedName, L"Warned");
	DECLARE_CONST_UNICODE_STRING(GivingUpName, L"GivingUp");
	WDF_DRIVER_CONFIG Config;
	WDFDRIVER Driver;
	NTSTATUS Status;
	WDFKEY Key;

	WDF_DRIVER_CONFIG_INIT(&Config, AddDevice);
	Status = WdfDriverCreate(Object, RegistryPath, WDF_NO_OBJECT_ATTRIBUTES, &Config, &Driver);
	if (NT_SUCCESS(Status) &&
	    NT_SUCCESS(WdfDriverOpenParametersRegistryKey(Driver, KEY_READ, NULL, &Key))) {
		WdfRegistryQueryULong(Key, &FailingName, &Failing);
		WdfRegistryQueryULong(Key, &WarnedName, &Warned);
		WdfRegistryQueryULong(Key, &GivingUpName, &GivingUp);
		WdfRegistryClose(Key);
	}
	return Status;
}
