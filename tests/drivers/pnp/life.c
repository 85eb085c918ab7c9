// SPDX-License-Identifier: GPL-2.0
/* From AddDevice to the removal. */
#include "driver.h"

BOOLEAN IsQuiet;

NTSTATUS Complete(PIRP Irp, NTSTATUS Status)
{
	Irp->IoStatus.Status = Status;
	IoCompleteRequest(Irp, IO_NO_INCREMENT);
	return Status;
}

/* Returns 0 if there is no such value.  The key is closed. */
ULONG ReadNumber(HANDLE Key, PCWSTR Name, ULONG Flags)
{
	ULONG Number = 0;
	RTL_QUERY_REGISTRY_TABLE Table[2] = {
		{ NULL, RTL_QUERY_REGISTRY_DIRECT | Flags, (PWSTR)Name, &Number }
	};

	RtlQueryRegistryValues(RTL_REGISTRY_HANDLE, Key, Table, NULL, NULL);
	ZwClose(Key);
	return Number;
}

static ULONG DeviceNumber(PDEVICE_OBJECT Pdo, ULONG Which, PCWSTR Name, ULONG Flags)
{
	HANDLE Key;

	if (!NT_SUCCESS(IoOpenDeviceRegistryKey(Pdo, Which, KEY_ALL_ACCESS, &Key)))
		return 0;
	return ReadNumber(Key, Name, Flags);
}

static ULONG DriverNumber(PDRIVER_OBJECT Driver, PCWSTR Name)
{
	HANDLE Key;

	if (!NT_SUCCESS(IoOpenDriverRegistryKey(Driver, DriverRegKeyParameters, KEY_READ, 0, &Key)))
		return 0;
	return ReadNumber(Key, Name, 0);
}

VOID SetNumber(PDEVICE Device, PCWSTR Name, ULONG Number)
{
	HANDLE Key;

	CHECK(!IoOpenDeviceRegistryKey(Device->Pdo, PLUGPLAY_REGKEY_DEVICE, KEY_WRITE, &Key));
	CHECK(!RtlWriteRegistryValue(RTL_REGISTRY_HANDLE, Key, Name, REG_DWORD, &Number, 4));
	ZwClose(Key);
}

VOID EndWaits(PDEVICE Device, NTSTATUS Status)
{
	for (;;) {
		PLIST_ENTRY Entry;
		KIRQL Irql;

		KeAcquireSpinLock(&Device->Lock, &Irql);
		Entry = RemoveHeadList(&Device->Waiting);
		KeReleaseSpinLock(&Device->Lock, Irql);
		if (Entry == &Device->Waiting)
			return;
		Complete(CONTAINING_RECORD(Entry, IRP, Tail.Overlay.ListEntry), Status);
	}
}

static VOID OnDpc(PKDPC Dpc, PDEVICE_OBJECT Self, PIRP Irp, PVOID Context)
{
	EndWaits(Context, STATUS_SUCCESS);
}

static BOOLEAN OnInterrupt(PKINTERRUPT Interrupt, PVOID Context)
{
	PDEVICE Device = Context;
	ULONG Causes = READ_REGISTER_ULONG(Device->Registers + EDU_STATUS), Id;

	if (!Causes || Causes == MAXULONG)
		return FALSE;
	WRITE_REGISTER_ULONG(Device->Registers + EDU_CLEAR, Causes);
	CHECK(Device->Bus.GetBusData(Device->Bus.Context, PCI_WHICHSPACE_CONFIG, &Id, 0, 4) == 4);
	IoRequestDpc(Device->Self, NULL, Device);
	return TRUE;
}

static VOID SetWorking(PDEVICE Device, BOOLEAN IsWorking)
{
	KIRQL Irql;

	KeWaitForSingleObject(&Device->Turn, Executive, KernelMode, FALSE, NULL);
	KeAcquireSpinLock(&Device->Lock, &Irql);
	Device->IsWorking = IsWorking;
	KeReleaseSpinLock(&Device->Lock, Irql);
	KeSetEvent(&Device->Turn, IO_NO_INCREMENT, FALSE);
}

static VOID ReleaseHardware(PDEVICE Device)
{
	SetWorking(Device, FALSE);
	if (Device->Interrupt)
		IoDisconnectInterrupt(Device->Interrupt);
	KeFlushQueuedDpcs();
	if (Device->Registers)
		MmUnmapIoSpace(Device->Registers, PAGE_SIZE);
	if (Device->Buffer)
		MmFreeContiguousMemory(Device->Buffer);
	if (Device->Adapter)
		Device->Adapter->DmaOperations->PutDmaAdapter(Device->Adapter);
	Device->Interrupt = NULL;
	Device->Registers = NULL;
	Device->Buffer = NULL;
	Device->Adapter = NULL;
}

static NTSTATUS TakeEdu(PDEVICE Device, PCM_PARTIAL_RESOURCE_DESCRIPTOR Interrupt)
{
	DEVICE_DESCRIPTION Description = {
		.Master = TRUE, .ScatterGather = TRUE, .Dma64BitAddresses = TRUE,
		.MaximumLength = PAGE_SIZE
	};
	PHYSICAL_ADDRESS Highest = { .QuadPart = -1 };
	ULONG Registers;
	KIRQL Level;

	Device->Registers = MmMapIoSpace(Device->Bar, PAGE_SIZE, MmNonCached);
	Device->Adapter = IoGetDmaAdapter(Device->Pdo, &Description, &Registers);
	Device->Buffer = MmAllocateContiguousMemory(PAGE_SIZE, Highest);
	if (!Device->Registers || !Device->Adapter || !Device->Buffer)
		return STATUS_INSUFFICIENT_RESOURCES;
	WRITE_REGISTER_ULONG(Device->Registers + EDU_CLEAR, MAXULONG);
	if (!Interrupt)
		return STATUS_SUCCESS;
	Level = (KIRQL)Interrupt->u.Interrupt.Level;
	return IoConnectInterrupt(&Device->Interrupt, OnInterrupt, Device, NULL,
				  Interrupt->u.Interrupt.Vector, Level, Level,
				  Interrupt->Flags & CM_RESOURCE_INTERRUPT_LATCHED,
				  Interrupt->ShareDisposition == CmResourceShareShared,
				  Interrupt->u.Interrupt.Affinity, FALSE);
}

/* A range is logged as a line of Linux's file "resource" starts. */
static NTSTATUS TakeHardware(PDEVICE Device, PCM_RESOURCE_LIST Raw, PCM_RESOURCE_LIST Translated)
{
	ULONG Count = Translated ? Translated->List[0].PartialResourceList.Count : 0;
	PCM_PARTIAL_RESOURCE_DESCRIPTOR Interrupt = NULL;

	CHECK(!Raw == !Translated && !Raw == !Device->Bus.Size);
	for (ULONG i = 0; i < Count; i++) {
		PCM_PARTIAL_RESOURCE_DESCRIPTOR Entry =
			Translated->List[0].PartialResourceList.PartialDescriptors + i;
		ULONG64 Start, Length = RtlCmDecodeMemIoResource(Entry, &Start);

		CHECK(Raw->List[0].PartialResourceList.PartialDescriptors[i].Type == Entry->Type);
		if (Entry->Type == CmResourceTypeInterrupt)
			Interrupt = Entry;
		else if (Entry->Type != CmResourceTypeDevicePrivate)
			LOG(Device, "range 0x%016I64x 0x%016I64x type %u flags %#x bar %u", Start,
			    Start + Length - 1, Entry->Type, Entry->Flags,
			    Entry[1].u.DevicePrivate.Data[1]);
		if (!i)
			Device->Bar.QuadPart = Start;
	}
	if (Device->Quirk == FAILS_START)
		return STATUS_DEVICE_CONFIGURATION_ERROR;
	return Device->IsEdu ? TakeEdu(Device, Interrupt) : STATUS_SUCCESS;
}

static VOID EnableInterfaces(PDEVICE Device, BOOLEAN Enable)
{
	for (int i = 0; i < RTL_NUMBER_OF(Device->Interfaces); i++)
		IoSetDeviceInterfaceState(&Device->Interfaces[i], Enable);
}

static VOID DoNothing(PVOID Context)
{
}

static VOID Nap(PDEVICE Device)
{
	LARGE_INTEGER TwoSeconds = { .QuadPart = -2 * 10000000 };
	NTSTATUS Status;
	HANDLE Thread;

	LOG(Device, "naps for %d s", 2);
	LOG(Device, "woke %#x", KeDelayExecutionThread(UserMode, TRUE, &TwoSeconds));
	Status = PsCreateSystemThread(&Thread, SYNCHRONIZE, NULL, NULL, NULL, DoNothing, NULL);
	LOG(Device, "thread %#x", Status);
	if (NT_SUCCESS(Status)) {
		ZwWaitForSingleObject(Thread, FALSE, NULL);
		ZwClose(Thread);
	}
}

static NTSTATUS Start(PDEVICE Device, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	NTSTATUS Status;

	IoForwardIrpSynchronously(Device->Lower, Irp);
	if (Device->Quirk == NAPS)
		Nap(Device);
	Status = Irp->IoStatus.Status;
	if (NT_SUCCESS(Status))
		Status = TakeHardware(Device, Stack->Parameters.StartDevice.AllocatedResources,
				      Stack->Parameters.StartDevice.AllocatedResourcesTranslated);
	if (NT_SUCCESS(Status)) {
		SetWorking(Device, TRUE);
		EnableInterfaces(Device, TRUE);
	}
	return Complete(Irp, Status);
}

static NTSTATUS Stop(PDEVICE Device, PIRP Irp)
{
	POWER_STATE Off = { .DeviceState = PowerDeviceD3 };

	ReleaseHardware(Device);
	IoForwardIrpSynchronously(Device->Lower, Irp);
	if (Device->Quirk == SLEEPS_WHEN_STOPPED)
		CHECK(PoRequestPowerIrp(Device->Pdo, IRP_MN_SET_POWER, Off, NULL, NULL, NULL) ==
		      STATUS_PENDING);
	return Complete(Irp, Irp->IoStatus.Status);
}

static VOID FilterRequirements(PDEVICE Device, PIRP Irp)
{
	PIO_RESOURCE_REQUIREMENTS_LIST List = (PVOID)Irp->IoStatus.Information, Own;

	if (Device->Quirk == WANTS_MORE) {
		List->List[0].Descriptors[0].u.Memory.Length *= 2;
		Irp->IoStatus.Status = STATUS_SUCCESS;
	} else if (Device->Quirk == WANTS_LESS || Device->Quirk == SLEEPS_WHEN_STOPPED) {
		Own = ExAllocatePoolWithTag(PagedPool, List->ListSize, TAG);
		RtlCopyMemory(Own, List, List->ListSize);
		ExFreePool(List);
		Own->List[0].Count = 2;
		Irp->IoStatus.Information = (ULONG_PTR)Own;
		Irp->IoStatus.Status = STATUS_SUCCESS;
	}
}

static VOID ReportChild(PDEVICE Device, PIRP Irp)
{
	PDEVICE_RELATIONS Children = ExAllocatePoolWithTag(PagedPool, sizeof(*Children), TAG);

	Children->Count = 1;
	Children->Objects[0] = Device->Self;
	ObReferenceObject(Device->Self);
	Irp->IoStatus.Information = (ULONG_PTR)Children;
	Irp->IoStatus.Status = STATUS_SUCCESS;
}

static VOID Delete(PDEVICE Device)
{
	for (int i = 0; i < RTL_NUMBER_OF(Device->Interfaces); i++)
		RtlFreeUnicodeString(&Device->Interfaces[i]);
	IoDetachDevice(Device->Lower);
	IoDeleteDevice(Device->Self);
}

static NTSTATUS PassDown(PDEVICE_OBJECT Self, PIRP Irp)
{
	IoSkipCurrentIrpStackLocation(Irp);
	return IoCallDriver(((PDEVICE)Self->DeviceExtension)->Lower, Irp);
}

static VOID DisableInterfaces(PVOID Device)
{
	EnableInterfaces(Device, FALSE);
}

static NTSTATUS Remove(PDEVICE Device, PIRP Irp)
{
	NTSTATUS Status;
	HANDLE Thread;

	/* Some drivers leave their PnP work to a thread. */
	if (Device->Quirk == IS_CARELESS &&
	    !PsCreateSystemThread(&Thread, SYNCHRONIZE, NULL, NULL, NULL, DisableInterfaces,
				  Device)) {
		ZwWaitForSingleObject(Thread, FALSE, NULL);
		ZwClose(Thread);
	}
	EnableInterfaces(Device, FALSE);
	IoAcquireRemoveLock(&Device->RemoveLock, Irp);
	IoReleaseRemoveLockAndWait(&Device->RemoveLock, Irp);
	ReleaseHardware(Device);
	Status = PassDown(Device->Self, Irp);
	Delete(Device);
	return Status;
}

static NTSTATUS OnPnp(PDEVICE_OBJECT Self, PIRP Irp)
{
	static const PCSTR Names[IRP_MN_SURPRISE_REMOVAL + 1] = {
		"START", "QUERY_REMOVE", "REMOVE", "CANCEL_REMOVE", "STOP", "QUERY_STOP",
		"CANCEL_STOP", "RELATIONS", [IRP_MN_QUERY_CAPABILITIES] = "CAPABILITIES",
		[IRP_MN_FILTER_RESOURCE_REQUIREMENTS] = "FILTER",
		[IRP_MN_QUERY_PNP_DEVICE_STATE] = "STATE", [IRP_MN_SURPRISE_REMOVAL] = "SURPRISE",
	};
	UCHAR Minor = IoGetCurrentIrpStackLocation(Irp)->MinorFunction;
	PDEVICE Device = Self->DeviceExtension;

	LOG(Device, "irp %s", Names[Minor]);
	CHECK(Irp->IoStatus.Status == STATUS_NOT_SUPPORTED && KeGetCurrentIrql() == PASSIVE_LEVEL);
	CHECK(PsGetCurrentProcess() == PsInitialSystemProcess);
	switch (Minor) {
	case IRP_MN_START_DEVICE:
		return Start(Device, Irp);
	case IRP_MN_REMOVE_DEVICE:
		return Remove(Device, Irp);
	case IRP_MN_FILTER_RESOURCE_REQUIREMENTS:
		FilterRequirements(Device, Irp);
		break;
	case IRP_MN_QUERY_REMOVE_DEVICE:
	case IRP_MN_QUERY_STOP_DEVICE:
		if (Device->Quirk == (Minor == IRP_MN_QUERY_STOP_DEVICE ? REFUSES_STOP :
									  REFUSES_REMOVAL))
			return Complete(Irp, STATUS_UNSUCCESSFUL);
		break;
	case IRP_MN_STOP_DEVICE:
		return Stop(Device, Irp);
	case IRP_MN_SURPRISE_REMOVAL:
		SetWorking(Device, FALSE);
		if (Device->Quirk != IS_CARELESS) {
			EnableInterfaces(Device, FALSE);
			ReleaseHardware(Device);
		}
		EndWaits(Device, STATUS_NO_SUCH_DEVICE);
		break;
	case IRP_MN_QUERY_CAPABILITIES:
		if (Device->Quirk == LOSES_IRP) {
			KIRQL Irql;

			KeRaiseIrql(DISPATCH_LEVEL, &Irql);
			return STATUS_SUCCESS;
		}
		break;
	case IRP_MN_QUERY_PNP_DEVICE_STATE:
		Irp->IoStatus.Information =
			Device->Quirk == FAILS_AT_ONCE ? PNP_DEVICE_FAILED : Device->Flags;
		Device->Flags = 0;
		break;
	case IRP_MN_QUERY_DEVICE_RELATIONS:
		if (Device->Quirk == HAS_CHILD)
			ReportChild(Device, Irp);
		break;
	}
	return PassDown(Self, Irp);
}

static NTSTATUS Describe(PDEVICE Device)
{
	UNICODE_STRING Second = RTL_CONSTANT_STRING(L"second");
	DEVPROPTYPE Type;
	NTSTATUS Status;
	ULONG Bytes;

	Status = IoGetDevicePropertyData(Device->Pdo, &DEVPKEY_Device_InstanceId, LOCALE_NEUTRAL, 0,
					 sizeof(Device->InstanceId), Device->InstanceId, &Bytes,
					 &Type);
	if (!NT_SUCCESS(Status))
		return Status;
	Device->Name = wcsrchr(Device->InstanceId, L'\\') + 1;
	Device->IsEdu = wcsstr(Device->InstanceId, L"DEV_11E8") != NULL;
	GetBusInterface(Device);
	if (Device->InstanceId[0] == L'P' && !Device->Bus.Size)
		return STATUS_INSUFFICIENT_RESOURCES;
	for (int i = 0; i < RTL_NUMBER_OF(Device->Interfaces) && NT_SUCCESS(Status); i++)
		Status = IoRegisterDeviceInterface(Device->Pdo, i < 2 ? &FirstClass : &OtherClass,
						   i ? &Second : NULL, &Device->Interfaces[i]);
	return Status;
}

static NTSTATUS AddDevice(PDRIVER_OBJECT Driver, PDEVICE_OBJECT Pdo)
{
	PDEVICE_OBJECT Self;
	PDEVICE Device;
	NTSTATUS Status = IoCreateDevice(Driver, sizeof(DEVICE), NULL, FILE_DEVICE_UNKNOWN, 0,
					 FALSE, &Self);

	if (!NT_SUCCESS(Status))
		return Status;
	Device = Self->DeviceExtension;
	Device->Self = Self;
	Device->Pdo = Pdo;
	Device->Lower = IoAttachDeviceToDeviceStack(Self, Pdo);
	Device->Quirk = DeviceNumber(Pdo, PLUGPLAY_REGKEY_DEVICE, L"Quirk",
				     RTL_QUERY_REGISTRY_DELETE);
	IoInitializeRemoveLock(&Device->RemoveLock, TAG, 0, 0);
	IoInitializeDpcRequest(Self, OnDpc);
	KeInitializeDpc(&Device->PowerDpc, PassPowerOn, Device);
	KeInitializeEvent(&Device->Turn, SynchronizationEvent, TRUE);
	KeInitializeSpinLock(&Device->Lock);
	InitializeListHead(&Device->Waiting);

	Status = Describe(Device);
	if (NT_SUCCESS(Status)) {
		LOG(Device, "irp %s", "ADD");
		LOG(Device, "numbers %u %u %u",
		    DeviceNumber(Pdo, PLUGPLAY_REGKEY_DEVICE, L"Number", 0),
		    DeviceNumber(Pdo, PLUGPLAY_REGKEY_DRIVER, L"Number", 0),
		    DriverNumber(Driver, L"Number"));
	}
	if (Device->Quirk == FAILS_ADD)
		Status = STATUS_DEVICE_BUSY;
	if (!NT_SUCCESS(Status)) {
		Delete(Device);
		return Status;
	}
	Self->Flags = (Self->Flags | DO_POWER_PAGABLE) & ~DO_DEVICE_INITIALIZING;
	return STATUS_SUCCESS;
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
	CHECK(!Driver->DeviceObject);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING Path)
{
	CHECK(wcsstr(Path->Buffer, L"\\Services\\PnpTest"));
	IsQuiet = (BOOLEAN)DriverNumber(Driver, L"Quiet");
	Driver->DriverExtension->AddDevice = AddDevice;
	Driver->DriverUnload = Unload;
	Driver->MajorFunction[IRP_MJ_PNP] = OnPnp;
	Driver->MajorFunction[IRP_MJ_POWER] = OnPower;
	Driver->MajorFunction[IRP_MJ_SYSTEM_CONTROL] = PassDown;
	Driver->MajorFunction[IRP_MJ_CREATE] = OnFile;
	Driver->MajorFunction[IRP_MJ_CLEANUP] = OnFile;
	Driver->MajorFunction[IRP_MJ_CLOSE] = OnFile;
	Driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = OnOrder;
	return STATUS_SUCCESS;
}
