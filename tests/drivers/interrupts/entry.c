// SPDX-License-Identifier: GPL-2.0
/*
 * The driver's devices, and its tests by name.  Writing "TEST WORDS" to \\.\Interrupts runs a test
 * on all started devices, and logs its verdict.  The service key's values choose the interrupts.
 */
#include "tests.h"

#include <initguid.h>

DEFINE_GUID(TestInterface, 0x7e57, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10);

PDEVICE Devices[MOST_DEVICES + 1];

static PDEVICE_OBJECT Control;
static UNICODE_STRING Link = RTL_CONSTANT_STRING(L"\\??\\Interrupts");
static volatile LONG Failures;
static BOOLEAN Forgetful;
/* Keep is how many messages the driver leaves in its requirements, if it is not MAXULONG. */
static ULONG Messages, Limit, Policy, Mask, Keep = MAXULONG;

BOOLEAN Check(BOOLEAN Holds, PCSTR File, ULONG Line)
{
	if (!Holds && InterlockedIncrement(&Failures) < 10)
		DbgPrint("%s:%lu: failed\n", File, Line);
	return Holds;
}

VOID Sleep(ULONG Milliseconds)
{
	KeDelayExecutionThread(KernelMode, FALSE,
			       &(LARGE_INTEGER){ .QuadPart = -10000LL * Milliseconds });
}

static VOID Forget(VOID)
{
	Forgetful = TRUE;
}

static const struct {
	PCSTR Name;
	TEST *Run;
} Tests[] = {
	{ "resources", Resources }, { "versions", Versions }, { "processors", Processors },
	{ "detours", Detours }, { "inactive", Inactive }, { "spare-entries", SpareEntries },
	{ "beside-linux", BesideLinux }, { "restored", Restored },
	{ "short-of-memory", ShortOfMemory },
	{ "higher-level", HigherLevel }, { "exclusion", Exclusion }, { "one-lock", OneLock },
	{ "interrupts-dispatch-level", InterruptsDispatchLevel },
	{ "device-level-routines", DeviceLevelRoutines }, { "passive-sleeps", PassiveSleeps },
	{ "refusals", Refusals }, { "unshared", Unshared }, { "misuse", Misuse },
	{ "hold", Hold }, { "release", DisconnectAll }, { "forget", Forget },
	{ "last-dpc", LastDpc },
};

static NTSTATUS Complete(PIRP Irp, NTSTATUS Status)
{
	Irp->IoStatus.Status = Status;
	IoCompleteRequest(Irp, IO_NO_INCREMENT);
	return Status;
}

static NTSTATUS Succeed(PDEVICE_OBJECT Self, PIRP Irp)
{
	return Complete(Irp, STATUS_SUCCESS);
}

/* A test with no words after its name logs only a failure. */
static NTSTATUS Write(PDEVICE_OBJECT Self, PIRP Irp)
{
	ULONG Length = IoGetCurrentIrpStackLocation(Irp)->Parameters.Write.Length;
	PCSTR Text = Irp->AssociatedIrp.SystemBuffer;

	for (ULONG Index = 0; Self == Control && Index < ARRAYSIZE(Tests); Index++) {
		SIZE_T Name = strlen(Tests[Index].Name);

		if (Length <= Name || memcmp(Text, Tests[Index].Name, Name) || Text[Name] > ' ')
			continue;
		Failures = 0;
		CHECK(Devices[0]);
		Tests[Index].Run();
		if (Failures || Text[Name] == ' ')
			DbgPrint("%s %.*s", Failures ? "FAIL" : "PASS", Length, Text);
		Irp->IoStatus.Information = Length;
		return Complete(Irp, STATUS_SUCCESS);
	}
	return Complete(Irp, STATUS_INVALID_PARAMETER);
}

static NTSTATUS PassDown(PDEVICE_OBJECT Self, PIRP Irp)
{
	IoSkipCurrentIrpStackLocation(Irp);
	return IoCallDriver(((PDEVICE)Self->DeviceExtension)->Lower, Irp);
}

/* Keep some messages, and send them to the processors in descending order. */
static VOID Filter(PIO_RESOURCE_REQUIREMENTS_LIST Requirements)
{
	PIO_RESOURCE_DESCRIPTOR Needs = Requirements->List[0].Descriptors;
	ULONG Kept = 0, Count = 0;

	for (ULONG Index = 0; Index < Requirements->List[0].Count; Index++) {
		IO_RESOURCE_DESCRIPTOR Need = Needs[Index];

		if (Need.Type == CmResourceTypeInterrupt &&
		    (Need.Flags & CM_RESOURCE_INTERRUPT_MESSAGE)) {
			if (Kept == Keep)
				continue;
			if (Need.u.Interrupt.MinimumVector != Need.u.Interrupt.MaximumVector)
				Need.u.Interrupt.MinimumVector =
					CM_RESOURCE_INTERRUPT_MESSAGE_TOKEN - Keep + 1;
			Need.u.Interrupt.AffinityPolicy = IrqPolicySpecifiedProcessors;
			Need.u.Interrupt.TargetedProcessors = Kept++ % 2 ? 1 : 2;
		}
		Needs[Count++] = Need;
	}
	Requirements->List[0].Count = Count;
}

static VOID Replace(PDEVICE Old, PDEVICE New)
{
	PDEVICE *Place = Devices;

	while (*Place && *Place != Old)
		Place++;
	if (New)
		*Place = New;
	else
		for (; *Place; Place++)
			Place[0] = Place[1];
}

static BOOLEAN True(PVOID Context)
{
	return TRUE;
}

/* As many drivers do, this one disconnects only here, however long after a surprise removal. */
static NTSTATUS Remove(PDEVICE Device, PIRP Irp)
{
	NTSTATUS Status;

	Replace(Device, NULL);
	if (Device->Version && !Forgetful) {
		if (!KeSynchronizeExecution(Device->Vectors[0].Object, True, NULL))
			DbgPrint("FAIL synchronising at removal\n");
		Disconnect(Device);
		DbgPrint("interrupts: slot %lu disconnects at its removal\n", Device->Slot);
	}
	StopHardware(Device);
	Irp->IoStatus.Status = STATUS_SUCCESS;
	Status = PassDown(Device->Self, Irp);
	RtlFreeUnicodeString(&Device->Interface);
	IoDetachDevice(Device->Lower);
	IoDeleteDevice(Device->Self);
	return Status;
}

static NTSTATUS PlugAndPlay(PDEVICE_OBJECT Self, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	PDEVICE Device = Self->DeviceExtension;
	NTSTATUS Status;

	switch (Stack->MinorFunction) {
	case IRP_MN_FILTER_RESOURCE_REQUIREMENTS:
		Status = SaveEarlyCommand(Device);
		if (!NT_SUCCESS(Status))
			return Complete(Irp, Status);
		if (Keep == MAXULONG)
			break;
		IoForwardIrpSynchronously(Device->Lower, Irp);
		Filter((PVOID)Irp->IoStatus.Information);
		return Complete(Irp, STATUS_SUCCESS);
	case IRP_MN_START_DEVICE:
		IoForwardIrpSynchronously(Device->Lower, Irp);
		Status = StartHardware(Device, Stack->Parameters.StartDevice.AllocatedResources,
				       Stack->Parameters.StartDevice.AllocatedResourcesTranslated);
		if (NT_SUCCESS(Status)) {
			Replace(NULL, Device);
			IoSetDeviceInterfaceState(&Device->Interface, TRUE);
		}
		return Complete(Irp, Status);
	case IRP_MN_REMOVE_DEVICE:
		return Remove(Device, Irp);
	case IRP_MN_SURPRISE_REMOVAL:
		Replace(Device, NULL);
		Irp->IoStatus.Status = STATUS_SUCCESS;
		break;
	case IRP_MN_QUERY_REMOVE_DEVICE:
		Irp->IoStatus.Status = STATUS_SUCCESS;
		break;
	}
	return PassDown(Self, Irp);
}

/* Drivers set these values in AddDevice too, and not only in their INF. */
static VOID SetValue(PDEVICE_OBJECT Pdo, PCWSTR Subkey, PCWSTR Name, ULONG Value)
{
	OBJECT_ATTRIBUTES Attributes;
	UNICODE_STRING Text;
	HANDLE Keys[3];

	if (!Value || IoOpenDeviceRegistryKey(Pdo, PLUGPLAY_REGKEY_DEVICE, KEY_WRITE, &Keys[0]))
		return;
	for (ULONG Index = 1; Index < 3; Index++) {
		RtlInitUnicodeString(&Text, Index == 1 ? L"Interrupt Management" : Subkey);
		InitializeObjectAttributes(&Attributes, &Text, OBJ_KERNEL_HANDLE, Keys[Index - 1],
					   NULL);
		ZwCreateKey(&Keys[Index], KEY_WRITE, &Attributes, 0, NULL, 0, NULL);
		ZwClose(Keys[Index - 1]);
	}
	RtlInitUnicodeString(&Text, Name);
	ZwSetValueKey(Keys[2], &Text, 0, REG_DWORD, &Value, sizeof(Value));
	ZwClose(Keys[2]);
}

static NTSTATUS AddDevice(PDRIVER_OBJECT Driver, PDEVICE_OBJECT Pdo)
{
	PDEVICE_OBJECT Self;
	PDEVICE Device;
	NTSTATUS Status;

	Status = IoCreateDevice(Driver, sizeof(*Device), NULL, FILE_DEVICE_UNKNOWN, 0, FALSE,
				&Self);
	if (!NT_SUCCESS(Status))
		return Status;
	Device = Self->DeviceExtension;
	Device->Self = Self;
	Device->Pdo = Pdo;
	Device->Lower = IoAttachDeviceToDeviceStack(Self, Pdo);
	Status = SaveEarlyCommand(Device);
	if (!NT_SUCCESS(Status)) {
		IoDetachDevice(Device->Lower);
		IoDeleteDevice(Self);
		return Status;
	}
	IoInitializeDpcRequest(Self, DpcForIsr);
	IoRegisterDeviceInterface(Pdo, &TestInterface, NULL, &Device->Interface);
	SetValue(Pdo, L"MessageSignaledInterruptProperties", L"MSISupported", Messages);
	SetValue(Pdo, L"MessageSignaledInterruptProperties", L"MessageNumberLimit", Limit);
	SetValue(Pdo, L"Affinity Policy", L"DevicePolicy", Policy);
	SetValue(Pdo, L"Affinity Policy", L"AssignmentSetOverride", Mask);
	Self->Flags &= ~DO_DEVICE_INITIALIZING;
	return STATUS_SUCCESS;
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
	IoDeleteSymbolicLink(&Link);
	IoDeleteDevice(Control);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	UNICODE_STRING Name = RTL_CONSTANT_STRING(L"\\Device\\Interrupts");
	RTL_QUERY_REGISTRY_TABLE Settings[] = {
		{ NULL, RTL_QUERY_REGISTRY_DIRECT, L"Messages", &Messages },
		{ NULL, RTL_QUERY_REGISTRY_DIRECT, L"Limit", &Limit },
		{ NULL, RTL_QUERY_REGISTRY_DIRECT, L"Policy", &Policy },
		{ NULL, RTL_QUERY_REGISTRY_DIRECT, L"Mask", &Mask },
		{ NULL, RTL_QUERY_REGISTRY_DIRECT, L"Keep", &Keep },
		{ 0 }
	};
	NTSTATUS Status;

	RtlQueryRegistryValues(RTL_REGISTRY_ABSOLUTE, RegistryPath->Buffer, Settings, NULL, NULL);
	Status = IoCreateDevice(Driver, 0, &Name, FILE_DEVICE_UNKNOWN, 0, FALSE, &Control);
	if (!NT_SUCCESS(Status))
		return Status;
	Control->Flags |= DO_BUFFERED_IO;
	Driver->DriverExtension->AddDevice = AddDevice;
	Driver->DriverUnload = Unload;
	Driver->MajorFunction[IRP_MJ_CREATE] = Succeed;
	Driver->MajorFunction[IRP_MJ_CLOSE] = Succeed;
	Driver->MajorFunction[IRP_MJ_WRITE] = Write;
	Driver->MajorFunction[IRP_MJ_PNP] = PlugAndPlay;
	Driver->MajorFunction[IRP_MJ_POWER] = PassDown;
	return IoCreateSymbolicLink(&Link, &Name);
}
