// SPDX-License-Identifier: GPL-2.0
/* What the PDO and the routines say about a device.  What Linux knows too is logged. */
#include "driver.h"
#include <wmilib.h>
#include <wmistr.h>

DEFINE_DEVPROPKEY(OwnProperty, 0x6f1d2c3b, 0x0a4e, 0x4b7c, 0x9d, 0x11, 0, 0, 0, 0, 0, 3, 2);
DEFINE_DEVPROPKEY(InfProperty, 0x6f1d2c3b, 0x0a4e, 0x4b7c, 0x9d, 0x11, 0, 0, 0, 0, 0, 3, 10);
DEFINE_DEVPROPKEY(RemappingPolicy, 0x83da6326, 0x97a6, 0x4088, 0x94, 0x53, 0xa1, 0x92, 0x3f, 0x57,
		  0x3b, 0x29, 18);
DEFINE_DEVPROPKEY(InterruptSupport, 0x3ab22e31, 0x8264, 0x4b4e, 0x9a, 0xf5, 0xa8, 0xd2, 0xd8, 0xe3,
		  0x3e, 0x62, 14);
DEFINE_DEVPROPKEY(MessageMaximum, 0x3ab22e31, 0x8264, 0x4b4e, 0x9a, 0xf5, 0xa8, 0xd2, 0xd8, 0xe3,
		  0x3e, 0x62, 15);
DEFINE_GUID(ReenumerateSelf, 0x2aeb0243, 0x6a6e, 0x486b, 0x82, 0xfc, 0xd8, 0x15, 0xf6, 0xb9, 0x70,
	    0x06);

#define QUESTION(Minor) { IRP_MJ_PNP, Minor }

NTSTATUS Ask(PDEVICE Device, PIO_STACK_LOCATION Question, PVOID *Answer)
{
	IO_STATUS_BLOCK Result;
	KEVENT Done;
	PIRP Irp;

	KeInitializeEvent(&Done, NotificationEvent, FALSE);
	Irp = IoBuildSynchronousFsdRequest(IRP_MJ_PNP, Device->Lower, NULL, 0, NULL, &Done,
					   &Result);
	if (!Irp)
		return STATUS_INSUFFICIENT_RESOURCES;
	*IoGetNextIrpStackLocation(Irp) = *Question;
	Irp->IoStatus.Status = STATUS_NOT_SUPPORTED;
	if (IoCallDriver(Device->Lower, Irp) == STATUS_PENDING)
		KeWaitForSingleObject(&Done, Executive, KernelMode, FALSE, NULL);
	if (Answer)
		*Answer = (PVOID)Result.Information;
	return Result.Status;
}

static NTSTATUS AskInterface(PDEVICE Device, const GUID *Type, USHORT Size, PVOID Interface)
{
	IO_STACK_LOCATION Question = QUESTION(IRP_MN_QUERY_INTERFACE);

	Question.Parameters.QueryInterface.InterfaceType = Type;
	Question.Parameters.QueryInterface.Size = Size;
	Question.Parameters.QueryInterface.Version = 1;
	Question.Parameters.QueryInterface.Interface = Interface;
	return Ask(Device, &Question, NULL);
}

VOID GetBusInterface(PDEVICE Device)
{
	AskInterface(Device, &GUID_BUS_INTERFACE_STANDARD, sizeof(Device->Bus), &Device->Bus);
}

NTSTATUS Renew(PDEVICE Device)
{
	REENUMERATE_SELF_INTERFACE_STANDARD Self;
	NTSTATUS Status = AskInterface(Device, &ReenumerateSelf, sizeof(Self), &Self);
	KIRQL Irql;

	if (!NT_SUCCESS(Status))
		return Status;
	KeRaiseIrql(DISPATCH_LEVEL, &Irql);
	Self.SurpriseRemoveAndReenumerateSelf(Self.Context);
	KeLowerIrql(Irql);
	Self.InterfaceDereference(Self.Context);
	return Status;
}

static ULONG Number(PDEVICE Device, DEVICE_REGISTRY_PROPERTY Property)
{
	ULONG Value = 0, Bytes;

	CHECK(!IoGetDeviceProperty(Device->Pdo, Property, 4, &Value, &Bytes) && Bytes == 4);
	return Value;
}

/* Returns 0 for a property that is not set. */
static ULONG NumberByKey(PDEVICE Device, const DEVPROPKEY *Key, ULONG Locale)
{
	ULONG Value = 0, Bytes;
	DEVPROPTYPE Type;

	if (!IoGetDevicePropertyData(Device->Pdo, Key, Locale, 0, 4, &Value, &Bytes, &Type))
		CHECK(Type == DEVPROP_TYPE_UINT32 && Bytes == 4);
	return Value;
}

/* Check that the PDO's answer to an IRP is the property's value, or that neither exists. */
static VOID Agree(PDEVICE Device, UCHAR Minor, ULONG Which, DEVICE_REGISTRY_PROPERTY Property)
{
	IO_STACK_LOCATION Question = QUESTION(Minor);
	PVOID Answer, Value;
	ULONG Bytes;

	Question.Parameters.QueryId.IdType = Which;
	Ask(Device, &Question, &Answer);
	IoGetDeviceProperty(Device->Pdo, Property, 0, NULL, &Bytes);
	CHECK(!Answer == !Bytes);
	if (!Answer)
		return;
	Value = ExAllocatePoolWithTag(PagedPool, Bytes, TAG);
	CHECK(IoGetDeviceProperty(Device->Pdo, Property, Bytes - 1, Value, &Bytes) ==
	      STATUS_BUFFER_TOO_SMALL);
	CHECK(!IoGetDeviceProperty(Device->Pdo, Property, Bytes, Value, &Bytes));
	CHECK(RtlEqualMemory(Answer, Value, Bytes));
	ExFreePool(Answer);
	ExFreePool(Value);
}

static VOID AskIdentity(PDEVICE Device)
{
	IO_STACK_LOCATION Question = QUESTION(IRP_MN_QUERY_ID);
	PWSTR Id, Instance;

	Agree(Device, IRP_MN_QUERY_ID, BusQueryHardwareIDs, DevicePropertyHardwareID);
	Agree(Device, IRP_MN_QUERY_ID, BusQueryCompatibleIDs, DevicePropertyCompatibleIDs);
	Agree(Device, IRP_MN_QUERY_ID, BusQueryContainerID, DevicePropertyContainerID);
	Agree(Device, IRP_MN_QUERY_DEVICE_TEXT, DeviceTextDescription,
	      DevicePropertyDeviceDescription);
	Agree(Device, IRP_MN_QUERY_DEVICE_TEXT, DeviceTextLocationInformation,
	      DevicePropertyLocationInformation);
	Agree(Device, IRP_MN_QUERY_RESOURCES, 0, DevicePropertyBootConfiguration);
	Agree(Device, IRP_MN_QUERY_RESOURCES, 0, DevicePropertyBootConfigurationTranslated);
	Agree(Device, IRP_MN_QUERY_RESOURCE_REQUIREMENTS, 0, DevicePropertyResourceRequirements);
	Agree(Device, IRP_MN_QUERY_BUS_INFORMATION, 0, DevicePropertyBusTypeGuid);

	CHECK(!Ask(Device, &Question, (PVOID *)&Id));
	Question.Parameters.QueryId.IdType = BusQueryInstanceID;
	CHECK(!Ask(Device, &Question, (PVOID *)&Instance));
	CHECK(!wcscmp(Instance, Device->Name));
	CHECK(Device->InstanceId + wcslen(Id) + 1 == Device->Name);
	ExFreePool(Id);
	ExFreePool(Instance);
}

static VOID AskTheRest(PDEVICE Device)
{
	DEVICE_CAPABILITIES Able = { sizeof(Able), 1, .SurpriseRemovalOK = 1 };
	IO_STACK_LOCATION Question = QUESTION(IRP_MN_QUERY_CAPABILITIES);
	BUS_INTERFACE_STANDARD Other = { 0 };
	PDEVICE_RELATIONS Target;

	Question.Parameters.DeviceCapabilities.Capabilities = &Able;
	CHECK(!Ask(Device, &Question, NULL) && Able.SurpriseRemovalOK && !Able.DeviceWake);
	CHECK(Able.Address == Number(Device, DevicePropertyAddress));
	CHECK(Able.DeviceState[PowerSystemWorking] == PowerDeviceD0);
	CHECK(Able.DeviceState[PowerSystemSleeping3] == PowerDeviceD3);
	CHECK(Able.Removable ==
	      (Number(Device, DevicePropertyRemovalPolicy) != RemovalPolicyExpectNoRemoval));
	Able.Version = 2;
	CHECK(Ask(Device, &Question, NULL) == STATUS_UNSUCCESSFUL);

	Question.MinorFunction = IRP_MN_QUERY_DEVICE_RELATIONS;
	Question.Parameters.QueryDeviceRelations.Type = TargetDeviceRelation;
	CHECK(!Ask(Device, &Question, (PVOID *)&Target));
	CHECK(Target->Count == 1 && Target->Objects[0] == Device->Pdo);
	ObDereferenceObject(Target->Objects[0]);
	ExFreePool(Target);

	Question.MinorFunction = IRP_MN_EJECT;
	CHECK(Ask(Device, &Question, NULL) == STATUS_NOT_SUPPORTED);
	Question.MajorFunction = IRP_MJ_SYSTEM_CONTROL;
	CHECK(Ask(Device, &Question, NULL) == STATUS_NOT_SUPPORTED);
	CHECK(AskInterface(Device, &FirstClass, sizeof(Other), &Other) == STATUS_NOT_SUPPORTED);
	CHECK(AskInterface(Device, &GUID_BUS_INTERFACE_STANDARD, sizeof(Other) - 1, &Other) ==
	      STATUS_NOT_SUPPORTED && !Other.Size);
	CHECK(Device->Pdo->Flags & DO_BUS_ENUMERATED_DEVICE);
}

static VOID AskProperties(PDEVICE Device)
{
	static const DEVPROPKEY *const Keys[] = {
		&DEVPKEY_Device_Class, &DEVPKEY_Device_Driver, &DEVPKEY_Device_Manufacturer,
		&DEVPKEY_Device_PDOName, &DEVPKEY_Device_EnumeratorName, &DEVPKEY_Device_Service,
		&DEVPKEY_NAME,
	};
	ULONG Bytes, Seven = 7;
	UNICODE_STRING Class;
	DEVPROPTYPE Type;
	USHORT Node = 99;
	WCHAR Text[64];
	GUID Guid, Same;

	for (int i = 0; i < RTL_NUMBER_OF(Keys); i++) {
		CHECK(!IoGetDevicePropertyData(Device->Pdo, Keys[i], 0, 0, sizeof(Text), Text,
					       &Bytes, &Type));
		CHECK(Type == DEVPROP_TYPE_STRING && Bytes == 2 * wcslen(Text) + 2);
		LOG(Device, "text %ws", Text);
	}
	CHECK(!IoGetDeviceProperty(Device->Pdo, DevicePropertyClassGuid, sizeof(Text), Text,
				   &Bytes));
	CHECK(!IoGetDevicePropertyData(Device->Pdo, &DEVPKEY_Device_ClassGuid, 0, 0, sizeof(Guid),
				       &Guid, &Bytes, &Type) && Type == DEVPROP_TYPE_GUID);
	RtlInitUnicodeString(&Class, Text);
	CHECK(!RtlGUIDFromString(&Class, &Same) && IsEqualGUID(&Guid, &Same));
	CHECK(Number(Device, DevicePropertyInstallState) == InstallStateInstalled);
	CHECK(Number(Device, DevicePropertyUINumber) == MAXULONG);
	CHECK(Number(Device, DevicePropertyLegacyBusType) == (Device->Bus.Size ? PCIBus : PNPBus));
	CHECK(IoGetDeviceProperty(Device->Pdo, 99, 0, NULL, &Bytes) == STATUS_INVALID_PARAMETER_2);
	CHECK(IoGetDeviceProperty(Device->Self, DevicePropertyAddress, 0, NULL, &Bytes) ==
	      STATUS_INVALID_DEVICE_REQUEST);

	CHECK(!IoSetDevicePropertyData(Device->Pdo, &OwnProperty, 0x409,
				       PLUGPLAY_PROPERTY_PERSISTENT, DEVPROP_TYPE_UINT32, 4,
				       &Seven));
	CHECK(NumberByKey(Device, &OwnProperty, 0x409) == 7);
	CHECK(!NumberByKey(Device, &OwnProperty, 0));
	CHECK(!IoSetDevicePropertyData(Device->Pdo, &OwnProperty, 0x409, 0, 0, 0, NULL));
	CHECK(!NumberByKey(Device, &OwnProperty, 0x409));

	if (IoGetDeviceNumaNode(Device->Pdo, &Node) == STATUS_SUCCESS)
		CHECK(Node == NumberByKey(Device, &DEVPKEY_Device_Numa_Node, 0));
	LOG(Device, "node %u remapping %u interrupts %u of %u", Node,
	    NumberByKey(Device, &RemappingPolicy, 0),
	    NumberByKey(Device, &InterruptSupport, 0),
	    NumberByKey(Device, &MessageMaximum, 0));
}

static VOID AskInterfaces(PDEVICE Device)
{
	UNICODE_STRING Name, Bad = RTL_CONSTANT_STRING(L"a\\b"), *Second = &Device->Interfaces[1];
	PWSTR List, Next;
	HANDLE Key;

	CHECK(IoRegisterDeviceInterface(Device->Pdo, &FirstClass, NULL, &Name) ==
	      STATUS_OBJECT_NAME_EXISTS && RtlEqualUnicodeString(&Name, Device->Interfaces, FALSE));
	RtlFreeUnicodeString(&Name);
	CHECK(IoRegisterDeviceInterface(Device->Pdo, &FirstClass, &Bad, &Name) ==
	      STATUS_INVALID_DEVICE_REQUEST);
	CHECK(IoRegisterDeviceInterface(Device->Self, &FirstClass, NULL, &Name) ==
	      STATUS_INVALID_DEVICE_REQUEST);
	CHECK(!IoGetDeviceInterfaceAlias(Second, &OtherClass, &Name));
	CHECK(RtlEqualUnicodeString(&Name, &Device->Interfaces[2], FALSE));
	RtlFreeUnicodeString(&Name);
	CHECK(IoGetDeviceInterfaceAlias(Device->Interfaces, &OtherClass, &Name) ==
	      STATUS_OBJECT_NAME_NOT_FOUND);
	CHECK(!IoOpenDeviceInterfaceRegistryKey(Second, KEY_ALL_ACCESS, &Key));
	LOG(Device, "extras %u %u", NumberByKey(Device, &InfProperty, 0),
	    ReadNumber(Key, L"Number", 0));
	CHECK(IoOpenDeviceInterfaceRegistryKey(&Bad, KEY_READ, &Key) ==
	      STATUS_OBJECT_NAME_NOT_FOUND);

	CHECK(IoSetDeviceInterfaceState(Second, TRUE) == STATUS_OBJECT_NAME_EXISTS);
	CHECK(!IoSetDeviceInterfaceState(Second, FALSE));
	CHECK(IoSetDeviceInterfaceState(Second, FALSE) == STATUS_OBJECT_NAME_NOT_FOUND);
	for (ULONG Flags = 0; Flags <= DEVICE_INTERFACE_INCLUDE_NONACTIVE; Flags++) {
		CHECK(!IoGetDeviceInterfaces(&FirstClass, Device->Pdo, Flags, &List));
		Next = List + wcslen(List) + 1;
		CHECK(!wcscmp(List, Device->Interfaces[0].Buffer));
		CHECK(!wcscmp(Next, Flags ? Second->Buffer : L""));
		ExFreePool(List);
	}
	CHECK(!IoSetDeviceInterfaceState(Second, TRUE));
	CHECK(!IoGetDeviceInterfaces(&GUID_BUS_TYPE_PCI, NULL, 0, &List) && !*List);
	ExFreePool(List);
}

static VOID AskConfiguration(PDEVICE Device)
{
	ULONG Address = Number(Device, DevicePropertyAddress), Space = 0, Registers, Id;
	ULONG Bus = Number(Device, DevicePropertyBusNumber);
	DEVICE_DESCRIPTION Description = { .Master = TRUE, .Dma64BitAddresses = TRUE };
	IO_STACK_LOCATION Question = QUESTION(IRP_MN_READ_CONFIG);
	PCI_SLOT_NUMBER Slot = { .u.bits = { Address >> 16, Address & 7 } };
	PVOID Context = Device->Bus.Context, Count;
	PCI_COMMON_CONFIG Config, Again;
	PHYSICAL_ADDRESS Translated;
	PDMA_ADAPTER Adapter;
	UCHAR Line = 0x5a;
	KIRQL Irql;

	CHECK(Device->Bus.GetBusData(Context, PCI_WHICHSPACE_CONFIG, &Config, 0, 256) == 256);
	LOG(Device, "config 0x%04x 0x%04x on %02x:%02x.%u", Config.VendorID, Config.DeviceID, Bus,
	    Address >> 16, Address & 7);
	CHECK(HalGetBusData(PCIConfiguration, Bus, Slot.u.AsULONG, &Again, 64) == 64);
	CHECK(RtlEqualMemory(&Config, &Again, 64));
	KeRaiseIrql(HIGH_LEVEL, &Irql);
	CHECK(HalGetBusDataByOffset(PCIConfiguration, Bus, Slot.u.AsULONG, &Again, 1, 14) == 14);
	KeLowerIrql(Irql);
	CHECK(RtlEqualMemory((PUCHAR)&Config + 1, &Again, 14));
	CHECK(!Device->Bus.GetBusData(Context, PCI_WHICHSPACE_CONFIG, &Again, 4096, 4));

	/* Each way of writing is seen by another way of reading.  Linux sees the last. */
	CHECK(HalSetBusData(PCIConfiguration, Bus, Slot.u.AsULONG, &Config, 6) == 6);
	CHECK(HalSetBusDataByOffset(PCIConfiguration, Bus, Slot.u.AsULONG, &Line, 0x3c, 1) == 1);
	Question.Parameters.ReadWriteConfig.Buffer = &Again;
	Question.Parameters.ReadWriteConfig.Length = 64;
	CHECK(!Ask(Device, &Question, &Count) && Count == (PVOID)64);
	CHECK(Again.u.type0.InterruptLine == Line++);
	Question.MinorFunction = IRP_MN_WRITE_CONFIG;
	Question.Parameters.ReadWriteConfig.Buffer = &Line;
	Question.Parameters.ReadWriteConfig.Offset = 0x3c;
	Question.Parameters.ReadWriteConfig.Length = 1;
	CHECK(!Ask(Device, &Question, &Count) && Count == (PVOID)1);
	CHECK(Device->Bus.GetBusData(Context, PCI_WHICHSPACE_CONFIG, &Line, 0x3c, 1) == 1);
	CHECK(Line++ == 0x5b);
	CHECK(Device->Bus.SetBusData(Context, PCI_WHICHSPACE_CONFIG, &Line, 0x3c, 1) == 1);
	Question.Parameters.ReadWriteConfig.WhichSpace = 5;
	CHECK(Ask(Device, &Question, NULL) == STATUS_INVALID_PARAMETER_1);

	/* The host bridge has no PDO, slot 30 is empty, and the last bus does not exist. */
	CHECK(HalGetBusData(PCIConfiguration, 0, 0, &Id, 4) == 4 && (USHORT)Id == 0x8086);
	CHECK(HalGetBusData(PCIConfiguration, 0, 30, &Id, 4) == 2 && (USHORT)Id == 0xffff);
	CHECK(!HalGetBusData(PCIConfiguration, 255, 0, &Id, 4));

	CHECK(Device->Bus.TranslateBusAddress(Context, Device->Bar, 4, &Space, &Translated));
	CHECK(Translated.QuadPart == Device->Bar.QuadPart);
	CHECK(!Device->Bus.TranslateBusAddress(Context, Device->Bar, MAXULONG, &Space,
					       &Translated));
	CHECK(HalTranslateBusAddress(PCIBus, Bus, Device->Bar, &Space, &Translated) && !Space++);
	CHECK(!HalTranslateBusAddress(PCIBus, Bus, Device->Bar, &Space, &Translated));
	Adapter = Device->Bus.GetDmaAdapter(Context, &Description, &Registers);
	CHECK(Adapter);
	Adapter->DmaOperations->PutDmaAdapter(Adapter);
	Device->Bus.InterfaceReference(Context);
	Device->Bus.InterfaceDereference(Context);
}

static NTSTATUS KeepIrp(PDEVICE_OBJECT Self, PIRP Irp, PVOID Context)
{
	return STATUS_MORE_PROCESSING_REQUIRED;
}

static VOID AskWmiLibrary(PDEVICE Device)
{
	PIRP Irp = IoAllocateIrp(1, FALSE);
	PIO_STACK_LOCATION Stack = IoGetNextIrpStackLocation(Irp);
	SYSCTL_IRP_DISPOSITION Disposition;
	WMILIB_CONTEXT Library = { 0 };

	IoSetCompletionRoutine(Irp, KeepIrp, NULL, TRUE, TRUE, TRUE);
	IoSetNextIrpStackLocation(Irp);
	Stack->MinorFunction = 0xff;
	CHECK(!WmiSystemControl(&Library, Device->Self, Irp, &Disposition));
	CHECK(Disposition == IrpNotWmi);
	Stack->MinorFunction = IRP_MN_QUERY_ALL_DATA;
	CHECK(!WmiSystemControl(&Library, Device->Self, Irp, &Disposition));
	CHECK(Disposition == IrpForward);
	Stack->Parameters.WMI.ProviderId = (ULONG_PTR)Device->Self;
	CHECK(WmiSystemControl(&Library, Device->Self, Irp, &Disposition) ==
	      STATUS_WMI_GUID_NOT_FOUND && Disposition == IrpNotCompleted);
	CHECK(WmiCompleteRequest(Device->Self, Irp, STATUS_RETRY, 0, 0) == STATUS_RETRY);
	CHECK(Irp->IoStatus.Status == STATUS_RETRY && Irp->CurrentLocation == 2);
	IoFreeIrp(Irp);
	CHECK(WmiFireEvent(Device->Self, &FirstClass, 0, 4,
			   ExAllocatePoolWithTag(NonPagedPoolNx, 4, TAG)) == STATUS_UNSUCCESSFUL);
}

static VOID AskPowerAndWmi(PDEVICE Device)
{
	POWER_STATE Sleep = { PowerSystemSleeping3 }, Working = { PowerSystemWorking };
	WNODE_HEADER Event = { sizeof(Event), IoWMIDeviceObjectToProviderId(Device->Self) };

	CHECK(SetPowerAndWait(Device, IRP_MN_WAIT_WAKE, Sleep) == STATUS_NOT_SUPPORTED);
	CHECK(PoRequestPowerIrp(Device->Pdo, IRP_MN_POWER_SEQUENCE, Sleep, NULL, NULL, NULL) ==
	      STATUS_INVALID_PARAMETER_2);
	PoSetPowerState(Device->Self, SystemPowerState, Sleep);
	CHECK(PoSetPowerState(Device->Self, SystemPowerState, Working).SystemState ==
	      PowerSystemSleeping3);
	CHECK(!PoRegisterDeviceForIdleDetection(Device->Self, 1, 1, PowerDeviceD3));
	CHECK(!IoWMIRegistrationControl(Device->Self, WMIREG_ACTION_REGISTER));
	CHECK(IoIsWdmVersionAvailable(1, 0x30) && !IoIsWdmVersionAvailable(6, 1));
	AskWmiLibrary(Device);
	CHECK(IoWMIWriteEvent(&Event) == STATUS_UNSUCCESSFUL);
	CHECK(!IoWMIRegistrationControl(Device->Self, WMIREG_ACTION_DEREGISTER));
}

static VOID StayAwake(PDEVICE Device)
{
	PVOID Handle = PoRegisterSystemState(NULL, ES_SYSTEM_REQUIRED | ES_CONTINUOUS), Request;
	PULONG Idle = PoRegisterDeviceForIdleDetection(Device->Self, 1, 1, PowerDeviceD3);
	COUNTED_REASON_CONTEXT Reason = { DIAGNOSTIC_REASON_VERSION };

	CHECK(Handle && PoRegisterSystemState(Handle, ES_DISPLAY_REQUIRED) == Handle);
	PoUnregisterSystemState(Handle);
	PoSetSystemState(ES_USER_PRESENT);
	CHECK(PoCreatePowerRequest(&Request, NULL, NULL) == STATUS_INVALID_PARAMETER && !Request);
	CHECK(!PoCreatePowerRequest(&Request, Device->Self, &Reason) && Request);
	CHECK(PoSetPowerRequest(Request, PowerRequestAwayModeRequired) == STATUS_NOT_SUPPORTED);
	CHECK(!PoSetPowerRequest(Request, PowerRequestSystemRequired));
	CHECK(!PoClearPowerRequest(Request, PowerRequestSystemRequired));
	PoDeletePowerRequest(Request);
	PoSetDeviceBusyEx(Idle);
	PoStartDeviceBusy(Idle);
	PoEndDeviceBusy(Idle);
}

static VOID AskMachine(PDEVICE Device)
{
	ULONG64 Before = KeQueryInterruptTime(), Counter;
	GROUP_AFFINITY Near;
	USHORT Node = 0, Count;

	CHECK(KeQueryInterruptTimePrecise(&Counter) >= Before);
	CHECK(Counter >= Before && Counter <= (ULONG64)KeQueryPerformanceCounter(NULL).QuadPart);
	CHECK(KeGetRecommendedSharedDataAlignment() >= 64 && HalGetDmaAlignmentRequirement() == 1);
	KeFlushWriteBuffer();
	KeQueryNodeActiveAffinity(KeQueryHighestNodeNumber() + 1, NULL, &Count);
	CHECK(!Count);
	IoGetDeviceNumaNode(Device->Pdo, &Node);
	KeQueryNodeActiveAffinity(Node, &Near, &Count);
	CHECK(!Near.Group && Count == __popcnt64(Near.Mask));
	LOG(Device, "near %I64x", Near.Mask);
}

static VOID CheckEncodings(VOID)
{
	CM_PARTIAL_RESOURCE_DESCRIPTOR Given = { 0 };
	IO_RESOURCE_DESCRIPTOR Wanted = { 0 };
	ULONG64 Start, Alignment, Last;

	for (ULONG Bit = 0; Bit < 64; Bit++) {
		ULONG64 Length = 1ULL << Bit;

		CHECK(!RtlCmEncodeMemIoResource(&Given, CmResourceTypeMemory, Length, ~Length));
		CHECK(Given.Type == (Bit < 32 ? CmResourceTypeMemory : CmResourceTypeMemoryLarge));
		CHECK(Given.Flags == (Bit < 32 ? 0 : Bit < 40 ? CM_RESOURCE_MEMORY_LARGE_40 :
				      Bit < 48 ? CM_RESOURCE_MEMORY_LARGE_48 :
						 CM_RESOURCE_MEMORY_LARGE_64));
		CHECK(RtlCmDecodeMemIoResource(&Given, &Start) == Length && Start == ~Length);
		CHECK(!RtlIoEncodeMemIoResource(&Wanted, CmResourceTypeMemory, Length, Length, 1,
						2));
		CHECK(RtlIoDecodeMemIoResource(&Wanted, &Alignment, &Start, &Last) == Length);
		CHECK(Alignment == Length && Start == 1 && Last == 2);
	}
	CHECK(RtlCmEncodeMemIoResource(&Given, CmResourceTypeMemory, (1ULL << 32) + 1, 0) ==
	      STATUS_UNSUCCESSFUL);
	CHECK(RtlIoEncodeMemIoResource(&Wanted, CmResourceTypePort, 1ULL << 32, 1, 0, 0) ==
	      STATUS_INVALID_PARAMETER);
}

VOID AskQuestions(PDEVICE Device)
{
	AskIdentity(Device);
	AskTheRest(Device);
	AskProperties(Device);
	AskInterfaces(Device);
	if (Device->Bus.Size)
		AskConfiguration(Device);
	AskPowerAndWmi(Device);
	StayAwake(Device);
	AskMachine(Device);
	CheckEncodings();
}

/* Each of these is refused, with one line in the log. */
VOID Misuse(PDEVICE Device)
{
	POWER_STATE State = { .DeviceState = PowerDeviceD0 };
	HANDLE Key;
	ULONG Id;
	KIRQL Irql;

	IoDeleteDevice(Device->Pdo);
	IoInvalidateDeviceState(Device->Self);
	CHECK(!PoSetPowerState(Device->Self, 2, State).DeviceState);
	CHECK(IoOpenDeviceRegistryKey(Device->Pdo, 3, KEY_READ, &Key) == STATUS_INVALID_PARAMETER);
	CHECK(IoOpenDriverRegistryKey(Device->Self->DriverObject, 3, KEY_READ, 0, &Key) ==
	      STATUS_INVALID_PARAMETER);
	CHECK(IoUnregisterPlugPlayNotification(Device) == STATUS_INVALID_PARAMETER);
	CHECK(IoWMIRegistrationControl(Device->Self, 9) == STATUS_INVALID_PARAMETER);
	CHECK(!HalGetBusData(Cmos, 0, 0, &Id, 4));
	KeRaiseIrql(DISPATCH_LEVEL, &Irql);
	CHECK(!HalGetBusData(PCIConfiguration, 0, 0, &Id, 4));
	KeLowerIrql(Irql);
}
