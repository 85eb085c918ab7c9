// SPDX-License-Identifier: GPL-2.0
/*
 * Making the devices interrupt.  edu has a line and one message.  An xHCI controller has a line and
 * 16 interrupters, each of which raises its message when it is told that its ring is not empty.
 */
#include "tests.h"

#include <initguid.h>
#include <wdmguid.h>

#define REGISTER_BYTES		0x2000

#define EDU_CAUSES		0x24
#define EDU_RAISE		0x60
#define EDU_ACKNOWLEDGE		0x64

#define XHCI_COMMAND		0x40
#define XHCI_INTERRUPTS_ON	4
#define XHCI_INTERRUPTER(Index)	(0x1020 + 0x20 * (Index))
/* An interrupter's registers, and their bits. */
#define MANAGEMENT		0x00
#define PENDING			1
#define ENABLED			2
#define SEGMENTS		0x08
#define SEGMENT_TABLE		0x10
#define DEQUEUE			0x18
#define HANDLER_DONE		8
#define EVENT_BYTES		16
/* The table of segments is at the start of the page, and the ring follows. */
#define RING_OFFSET		64

static ULONG Get(PDEVICE Device, ULONG Offset)
{
	return READ_REGISTER_ULONG((PULONG)(Device->Registers + Offset));
}

static VOID Put(PDEVICE Device, ULONG Offset, ULONG Value)
{
	WRITE_REGISTER_ULONG((PULONG)(Device->Registers + Offset), Value);
}

VOID Raise(PDEVICE Device, ULONG Message)
{
	if (Device->IsEdu)
		Put(Device, EDU_RAISE, 1);
	else
		Put(Device, XHCI_INTERRUPTER(Message) + DEQUEUE,
		    (Device->Ring[0] + EVENT_BYTES) | HANDLER_DONE);
}

/* Returns whether the device was asserting its line. */
BOOLEAN Silence(PDEVICE Device)
{
	if (Device->IsEdu ? !Get(Device, EDU_CAUSES) :
			    !(Get(Device, XHCI_INTERRUPTER(0) + MANAGEMENT) & PENDING))
		return FALSE;
	if (Device->IsEdu)
		Put(Device, EDU_ACKNOWLEDGE, MAXULONG);
	else
		Put(Device, XHCI_INTERRUPTER(0) + MANAGEMENT, PENDING | ENABLED);
	return TRUE;
}

static NTSTATUS StartController(PDEVICE Device)
{
	ULONG Page;

	Device->Ring = MmAllocateContiguousMemory(PAGE_SIZE, (PHYSICAL_ADDRESS){ MAXULONG });
	if (!Device->Ring)
		return STATUS_INSUFFICIENT_RESOURCES;
	Page = MmGetPhysicalAddress(Device->Ring).LowPart;
	RtlZeroMemory(Device->Ring, PAGE_SIZE);
	Device->Ring[0] = Page + RING_OFFSET;
	Device->Ring[2] = 16;
	for (ULONG Index = 0; Index < MOST_MESSAGES; Index++) {
		Put(Device, XHCI_INTERRUPTER(Index) + SEGMENTS, 1);
		Put(Device, XHCI_INTERRUPTER(Index) + SEGMENT_TABLE, Page);
		Put(Device, XHCI_INTERRUPTER(Index) + SEGMENT_TABLE + 4, 0);
		Put(Device, XHCI_INTERRUPTER(Index) + DEQUEUE + 4, 0);
		Put(Device, XHCI_INTERRUPTER(Index) + MANAGEMENT, PENDING | ENABLED);
	}
	Put(Device, XHCI_COMMAND, XHCI_INTERRUPTS_ON);
	return STATUS_SUCCESS;
}

static NTSTATUS QueryBus(PDEVICE Device)
{
	PIO_STACK_LOCATION Stack;
	IO_STATUS_BLOCK Result;
	KEVENT Done;
	PIRP Irp;

	KeInitializeEvent(&Done, NotificationEvent, FALSE);
	Irp = IoBuildSynchronousFsdRequest(IRP_MJ_PNP, Device->Lower, NULL, 0, NULL, &Done,
					   &Result);
	if (!Irp)
		return STATUS_INSUFFICIENT_RESOURCES;
	Stack = IoGetNextIrpStackLocation(Irp);
	Stack->MinorFunction = IRP_MN_QUERY_INTERFACE;
	Stack->Parameters.QueryInterface.InterfaceType = &GUID_BUS_INTERFACE_STANDARD;
	Stack->Parameters.QueryInterface.Size = sizeof(Device->Bus);
	Stack->Parameters.QueryInterface.Version = 1;
	Stack->Parameters.QueryInterface.Interface = (PINTERFACE)&Device->Bus;
	Irp->IoStatus.Status = STATUS_NOT_SUPPORTED;
	if (IoCallDriver(Device->Lower, Irp) == STATUS_PENDING)
		KeWaitForSingleObject(&Done, Executive, KernelMode, FALSE, NULL);
	return Result.Status;
}

NTSTATUS SaveEarlyCommand(PDEVICE Device)
{
	NTSTATUS Status = QueryBus(Device);
	USHORT Command = 0;

	if (!NT_SUCCESS(Status))
		return Status;
	Device->Bus.GetBusData(Device->Bus.Context, PCI_WHICHSPACE_CONFIG, &Command,
			       FIELD_OFFSET(PCI_COMMON_CONFIG, Command), sizeof(USHORT));
	Device->EarlyCommand |= Command;
	Device->Bus.InterfaceDereference(Device->Bus.Context);
	Device->Bus.InterfaceDereference = NULL;
	return STATUS_SUCCESS;
}

static VOID AddVectors(PDEVICE Device, PCM_PARTIAL_RESOURCE_DESCRIPTOR Raw,
		       PCM_PARTIAL_RESOURCE_DESCRIPTOR Translated)
{
	ULONG Count;

	Device->HasMessages = !!(Translated->Flags & CM_RESOURCE_INTERRUPT_MESSAGE);
	Device->Line = Device->HasMessages ? 0 : Raw->u.Interrupt.Vector;
	Device->Entries++;
	Count = Device->HasMessages ? Raw->u.MessageInterrupt.Raw.MessageCount : 1;
	for (ULONG Index = 0; Index < Count && Device->Count < MOST_MESSAGES; Index++) {
		PVECTOR Vector = &Device->Vectors[Device->Count];

		*Vector = (VECTOR){ Device, Device->Count, *Translated };
		Device->Count++;
		Vector->Resource.u.Interrupt.Vector += Index;
	}
}

NTSTATUS StartHardware(PDEVICE Device, PCM_RESOURCE_LIST Raw, PCM_RESOURCE_LIST Translated)
{
	PCM_PARTIAL_RESOURCE_LIST List = &Translated->List[0].PartialResourceList;
	NTSTATUS Status = QueryBus(Device);
	ULONG Address, Length;
	USHORT Vendor;

	if (!NT_SUCCESS(Status))
		return Status;
	Device->Bus.GetBusData(Device->Bus.Context, PCI_WHICHSPACE_CONFIG, &Vendor, 0, 2);
	Device->IsEdu = Vendor == 0x1234;
	IoGetDeviceProperty(Device->Pdo, DevicePropertyAddress, sizeof(Address), &Address, &Length);
	Device->Slot = Address >> 16;
	for (ULONG Index = 0; Index < List->Count; Index++) {
		PCM_PARTIAL_RESOURCE_DESCRIPTOR Resource = List->PartialDescriptors + Index;

		if (Resource->Type == CmResourceTypeMemory && !Device->Registers)
			Device->Registers = MmMapIoSpace(Resource->u.Memory.Start, REGISTER_BYTES,
							 MmNonCached);
		if (Resource->Type == CmResourceTypeInterrupt)
			AddVectors(Device,
				   Raw->List[0].PartialResourceList.PartialDescriptors + Index,
				   Resource);
	}
	if (!Device->Registers)
		return STATUS_INSUFFICIENT_RESOURCES;
	Silence(Device);
	return Device->IsEdu ? STATUS_SUCCESS : StartController(Device);
}

VOID StopHardware(PDEVICE Device)
{
	if (Device->Bus.InterfaceDereference)
		Device->Bus.InterfaceDereference(Device->Bus.Context);
	if (Device->Ring)
		MmFreeContiguousMemory(Device->Ring);
	if (Device->Registers)
		MmUnmapIoSpace(Device->Registers, REGISTER_BYTES);
}
