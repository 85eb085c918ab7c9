// SPDX-License-Identifier: GPL-2.0
/* The driver's callbacks.  A write to a device runs the checks, and its end logs the trace. */
#include "driver.h"

#include <ntstrsafe.h>

#define MOST_RESOURCES 32

SETTINGS Settings;

static const GUID Interface = { 0x5be0c1d2, 0x6a41, 0x4c57, { 0x91, 2, 3, 4, 5, 6, 7, 8 } };

static NTSTATUS Trace(WDFDEVICE Device, PCSTR Word)
{
	return RtlStringCbCatA(CardOf(Device)->Trace, sizeof(CardOf(Device)->Trace), Word);
}

static VOID TraceObject(WDFINTERRUPT Interrupt, PCSTR Word)
{
	CHAR Index[] = { '0' + SourceOf(Interrupt)->Index, 0 };

	Trace(WdfInterruptGetDevice(Interrupt), Word);
	Trace(WdfInterruptGetDevice(Interrupt), Index);
}

static BOOLEAN OnInterrupt(WDFINTERRUPT Interrupt, ULONG Message)
{
	PDEVICE Hardware = &CardOf(WdfInterruptGetDevice(Interrupt))->Hardware;
	SOURCE *Source = SourceOf(Interrupt);

	if (!Silence(Hardware) && !Hardware->HasMessages)
		return FALSE;
	Source->Message = Message;
	Source->Irql = KeGetCurrentIrql();
	Source->Claims++;
	if (Source->Index == 1)
		WdfInterruptQueueWorkItemForIsr(Interrupt);
	else
		WdfInterruptQueueDpcForIsr(Interrupt);
	return TRUE;
}

static VOID Afterwards(WDFINTERRUPT Interrupt, WDFOBJECT Associated)
{
	SOURCE *Source = SourceOf(Interrupt);

	Source->DeferredIrql = KeGetCurrentIrql();
	Source->DeferredFor = Associated;
	InterlockedIncrement(&Source->Deferred);
}

static NTSTATUS Enable(WDFINTERRUPT Interrupt, WDFDEVICE Device)
{
	CHECK((KeGetCurrentIrql() > DISPATCH_LEVEL) == !Settings.Passive);
	TraceObject(Interrupt, " on");
	return SourceOf(Interrupt)->Index + 1 == Settings.Fail ? STATUS_IO_TIMEOUT : STATUS_SUCCESS;
}

static NTSTATUS Disable(WDFINTERRUPT Interrupt, WDFDEVICE Device)
{
	CHECK((KeGetCurrentIrql() > DISPATCH_LEVEL) == !Settings.Passive);
	TraceObject(Interrupt, " off");
	return STATUS_SUCCESS;
}

static VOID ObjectGoes(WDFOBJECT Interrupt)
{
	TraceObject(Interrupt, " gone");
}

VOID Configure(PWDF_INTERRUPT_CONFIG Config, ULONG Index)
{
	WDF_INTERRUPT_CONFIG_INIT(Config, OnInterrupt, Index == 1 ? NULL : Afterwards);
	Config->EvtInterruptWorkItem = Index == 1 ? Afterwards : NULL;
	Config->EvtInterruptEnable = Enable;
	Config->EvtInterruptDisable = Disable;
	Config->PassiveHandling = (BOOLEAN)Settings.Passive;
}

static NTSTATUS AddObject(WDFDEVICE Device, ULONG Index, PCM_PARTIAL_RESOURCE_DESCRIPTOR Raw,
			  PCM_PARTIAL_RESOURCE_DESCRIPTOR Translated)
{
	WDF_OBJECT_ATTRIBUTES Attributes;
	WDF_INTERRUPT_EXTENDED_POLICY Policy;
	CARD *Card = CardOf(Device);
	WDF_INTERRUPT_CONFIG Config;
	NTSTATUS Status;

	Configure(&Config, Index);
	Config.InterruptRaw = Raw;
	Config.InterruptTranslated = Translated;
	Config.SpinLock = Settings.OneLock && !Settings.Passive ? Card->SpinLock : NULL;
	Config.WaitLock = Settings.OneLock && Settings.Passive ? Card->WaitLock : NULL;
	WDF_OBJECT_ATTRIBUTES_INIT_CONTEXT_TYPE(&Attributes, SOURCE);
	Attributes.EvtCleanupCallback = ObjectGoes;
	Status = WdfInterruptCreate(Device, &Config, &Attributes, &Card->Objects[Index]);
	if (!NT_SUCCESS(Status))
		return Status;
	SourceOf(Card->Objects[Index])->Index = Index;
	WDF_INTERRUPT_EXTENDED_POLICY_INIT(&Policy);
	Policy.Policy = WdfIrqPolicySpecifiedProcessors;
	Policy.TargetProcessorSetAndGroup.Mask = 1;
	if (Settings.Steer && Index == 1)
		WdfInterruptSetExtendedPolicy(Card->Objects[Index], &Policy);
	else if (Settings.Steer)
		WdfInterruptSetPolicy(Card->Objects[Index], WdfIrqPolicySpecifiedProcessors,
				      WdfIrqPriorityNormal, 2);
	return Status;
}

/* hardware.c takes WDM's lists. */
static PCM_RESOURCE_LIST ToWdm(WDFCMRESLIST From, PCM_RESOURCE_LIST To)
{
	PCM_PARTIAL_RESOURCE_LIST List = &To->List[0].PartialResourceList;

	List->Count = min(WdfCmResourceListGetCount(From), MOST_RESOURCES);
	for (ULONG Index = 0; Index < List->Count; Index++)
		*(List->PartialDescriptors + Index) = *WdfCmResourceListGetDescriptor(From, Index);
	return To;
}

static NTSTATUS AddLateObjects(WDFDEVICE Device, WDFCMRESLIST Raws, WDFCMRESLIST Translated)
{
	PCM_PARTIAL_RESOURCE_DESCRIPTOR Raw;
	NTSTATUS Status = STATUS_SUCCESS;
	ULONG Made = 0;

	for (ULONG Index = 0; (Raw = WdfCmResourceListGetDescriptor(Raws, Index)); Index++) {
		ULONG Left = Raw->Type == CmResourceTypeInterrupt;

		if (Left && (Raw->Flags & CM_RESOURCE_INTERRUPT_MESSAGE))
			Left = Raw->u.MessageInterrupt.Raw.MessageCount;
		while (Left-- && Made < OBJECTS && NT_SUCCESS(Status))
			Status = AddObject(Device, Made++, Raw,
					   WdfCmResourceListGetDescriptor(Translated, Index));
	}
	return Status;
}

static NTSTATUS Prepare(WDFDEVICE Device, WDFCMRESLIST Raw, WDFCMRESLIST Translated)
{
	PDEVICE Hardware = &CardOf(Device)->Hardware;
	struct {
		CM_RESOURCE_LIST List;
		CM_PARTIAL_RESOURCE_DESCRIPTOR More[MOST_RESOURCES];
	} Lists[2];
	NTSTATUS Status;

	Trace(Device, " prepare");
	Hardware->Pdo = WdfDeviceWdmGetPhysicalDevice(Device);
	Hardware->Lower = WdfDeviceWdmGetAttachedDevice(Device);
	Status = StartHardware(Hardware, ToWdm(Raw, &Lists[0].List),
			       ToWdm(Translated, &Lists[1].List));
	return NT_SUCCESS(Status) && Settings.Late ? AddLateObjects(Device, Raw, Translated) :
						     Status;
}

static NTSTATUS Release(WDFDEVICE Device, WDFCMRESLIST Translated)
{
	StopHardware(&CardOf(Device)->Hardware);
	return Trace(Device, " release");
}

static NTSTATUS Enter(WDFDEVICE Device, WDF_POWER_DEVICE_STATE From)
{
	return Trace(Device, " entry");
}

static NTSTATUS Post(WDFDEVICE Device, WDF_POWER_DEVICE_STATE From)
{
	return Trace(Device, " post");
}

static NTSTATUS Pre(WDFDEVICE Device, WDF_POWER_DEVICE_STATE To)
{
	return Trace(Device, " pre");
}

static NTSTATUS Exit(WDFDEVICE Device, WDF_POWER_DEVICE_STATE To)
{
	return Trace(Device, " exit");
}

static VOID DeviceGoes(WDFOBJECT Device)
{
	DbgPrint("slot %u:%s.\n", CardOf(Device)->Hardware.Slot, CardOf(Device)->Trace);
}

static VOID Write(WDFQUEUE Queue, WDFREQUEST Request, size_t Length)
{
	WDFDEVICE Device = WdfIoQueueGetDevice(Queue);
	CARD *Card = CardOf(Device);
	size_t Traced = strlen(Card->Trace);

	CheckInterrupts(Device);
	Card->Trace[Traced] = 0;
	WdfRequestCompleteWithInformation(Request, STATUS_SUCCESS, Length);
}

static NTSTATUS AddDevice(WDFDRIVER Driver, PWDFDEVICE_INIT Init)
{
	WDF_PNPPOWER_EVENT_CALLBACKS Callbacks;
	WDF_OBJECT_ATTRIBUTES Attributes;
	WDF_IO_QUEUE_CONFIG Queue;
	WDFDEVICE Device;
	NTSTATUS Status;

	WDF_PNPPOWER_EVENT_CALLBACKS_INIT(&Callbacks);
	Callbacks.EvtDevicePrepareHardware = Prepare;
	Callbacks.EvtDeviceReleaseHardware = Release;
	Callbacks.EvtDeviceD0Entry = Enter;
	Callbacks.EvtDeviceD0EntryPostInterruptsEnabled = Post;
	Callbacks.EvtDeviceD0ExitPreInterruptsDisabled = Pre;
	Callbacks.EvtDeviceD0Exit = Exit;
	WdfDeviceInitSetPnpPowerEventCallbacks(Init, &Callbacks);
	WDF_OBJECT_ATTRIBUTES_INIT_CONTEXT_TYPE(&Attributes, CARD);
	Attributes.EvtCleanupCallback = DeviceGoes;
	Status = WdfDeviceCreate(&Init, &Attributes, &Device);
	if (!NT_SUCCESS(Status))
		return Status;
	WDF_OBJECT_ATTRIBUTES_INIT(&Attributes);
	Attributes.ParentObject = Device;
	WDF_IO_QUEUE_CONFIG_INIT_DEFAULT_QUEUE(&Queue, WdfIoQueueDispatchSequential);
	Queue.EvtIoWrite = Write;
	Status = WdfSpinLockCreate(&Attributes, &CardOf(Device)->SpinLock) ?:
		 WdfWaitLockCreate(&Attributes, &CardOf(Device)->WaitLock) ?:
		 WdfIoQueueCreate(Device, &Queue, NULL, NULL) ?:
		 WdfDeviceCreateDeviceInterface(Device, &Interface, NULL);
	for (ULONG Index = 0; !Settings.Late && Index < OBJECTS; Index++)
		Status = Status ?: AddObject(Device, Index, NULL, NULL);
	if (Settings.Fail)
		CheckRefusals(Device);
	return Status;
}

static VOID Read(WDFKEY Key, PCWSTR Name, PULONG Value)
{
	UNICODE_STRING Text;

	RtlInitUnicodeString(&Text, Name);
	WdfRegistryQueryULong(Key, &Text, Value);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Object, PUNICODE_STRING Path)
{
	WDF_DRIVER_CONFIG Config;
	NTSTATUS Status;
	ULONG Crash = 0;
	WDFKEY Key;

	WDF_DRIVER_CONFIG_INIT(&Config, AddDevice);
	Status = WdfDriverCreate(Object, Path, NULL, &Config, NULL) ?:
		 WdfDriverOpenParametersRegistryKey(WdfGetDriver(), KEY_READ, NULL, &Key);
	if (!NT_SUCCESS(Status))
		return Status;
	Read(Key, L"Late", &Settings.Late);
	Read(Key, L"Passive", &Settings.Passive);
	Read(Key, L"OneLock", &Settings.OneLock);
	Read(Key, L"Steer", &Settings.Steer);
	Read(Key, L"Fail", &Settings.Fail);
	Read(Key, L"Crash", &Crash);
	WdfRegistryClose(Key);
	if (Crash)
		WdfVerifierKeBugCheck(0xE2, 5, 6, 7, 8);
	return STATUS_SUCCESS;
}
