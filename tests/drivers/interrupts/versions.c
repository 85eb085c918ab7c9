// SPDX-License-Identifier: GPL-2.0
/* Each way to connect gets each interrupt to its own ISR, on its own processors. */
#include "tests.h"

/* The script compares the line that this logs with what Linux has allocated. */
VOID Resources(VOID)
{
	FOR_EACH_DEVICE(Device) {
		CHAR Masks[MOST_MESSAGES + 1] = { 0 };

		FOR_EACH_VECTOR(Vector, Device) {
			PCM_PARTIAL_RESOURCE_DESCRIPTOR Resource = &Vector->Resource;

			CHECK(Resource->Flags == (Device->HasMessages ? 3 : 0));
			CHECK(Resource->ShareDisposition ==
			      (Device->HasMessages ? CmResourceShareDeviceExclusive :
						     CmResourceShareShared));
			CHECK(Resource->u.Interrupt.Level > DISPATCH_LEVEL &&
			      Resource->u.Interrupt.Level < CLOCK_LEVEL);
			FOR_EACH_DEVICE(Other)
				FOR_EACH_VECTOR(Rival, Other)
					CHECK(Rival == Vector ||
					      Rival->Resource.u.Interrupt.Vector !=
					      Resource->u.Interrupt.Vector);
			Masks[Vector->Index] = (CHAR)('0' + Resource->u.Interrupt.Affinity);
		}
		DbgPrint("interrupts: slot %lu has line %lu, %lu entries, masks %s, vector %lu\n",
			 Device->Slot, Device->Line, Device->Entries, Masks,
			 Device->Vectors[0].Resource.u.Interrupt.Vector);
	}
}

static VOID CheckTable(PDEVICE Device, BOOLEAN Passive)
{
	PIO_INTERRUPT_MESSAGE_INFO_ENTRY Entries = Device->Table->MessageInfo;

	CHECK(Device->Table->MessageCount == Device->Count);
	CHECK(Device->Table->UnifiedIrql == (Passive ? PASSIVE_LEVEL : Entries->Irql));
	FOR_EACH_VECTOR(Vector, Device) {
		PIO_INTERRUPT_MESSAGE_INFO_ENTRY Entry = &Entries[Vector->Index];

		CHECK(Entry->Vector == Vector->Resource.u.Interrupt.Vector);
		CHECK(Entry->Irql == Vector->Resource.u.Interrupt.Level && Entry->Mode == Latched);
		CHECK(Entry->TargetProcessorSet == Vector->Resource.u.Interrupt.Affinity);
		CHECK(Entry->MessageAddress.LowPart >> 20 == 0xfee);
		CHECK(Entry == Entries || Entry->MessageData != Entry[-1].MessageData ||
		      Entry->MessageAddress.LowPart != Entry[-1].MessageAddress.LowPart);
	}
}

static VOID TryManner(MANNER Manner)
{
	FOR_EACH_DEVICE(Device)
		CHECK(Connect(Device, Manner) ==
		      (Manner.Version == CONNECT_LINE_BASED && Device->Count > 1 ?
		       STATUS_INVALID_DEVICE_REQUEST : STATUS_SUCCESS));
	/* All are raised before any is waited for, so that devices contend for their line. */
	for (LONG Round = 1; Round <= 2; Round++) {
		FOR_EACH_DEVICE(Device)
			FOR_EACH_VECTOR(Vector, Device)
				if (Device->Version)
					Raise(Device, Vector->Index);
		FOR_EACH_DEVICE(Device)
			FOR_EACH_VECTOR(Vector, Device)
				CHECK(!Device->Version || Reaches(Vector, Round));
	}
	FOR_EACH_DEVICE(Device) {
		if (Device->Table)
			CheckTable(Device, Manner.Passive);
		FOR_EACH_VECTOR(Vector, Device) {
			if (!Device->Version)
				continue;
			CHECK(Vector->SeenObject == Vector->Object);
			CHECK(Vector->Irql == (Manner.Passive ? PASSIVE_LEVEL :
					       Vector->Resource.u.Interrupt.Level));
			CHECK(Vector->InHardInterrupt == !Manner.Passive);
			CHECK(Vector->Resource.u.Interrupt.Affinity >> Vector->Processor & 1);
		}
	}
	DisconnectAll();
}

VOID Versions(VOID)
{
	TryManner((MANNER){ LEGACY });
	TryManner((MANNER){ CONNECT_FULLY_SPECIFIED });
	TryManner((MANNER){ CONNECT_FULLY_SPECIFIED_GROUP });
	TryManner((MANNER){ CONNECT_LINE_BASED });
	TryManner((MANNER){ CONNECT_MESSAGE_BASED });
	TryManner((MANNER){ CONNECT_FULLY_SPECIFIED, .Passive = TRUE });
	TryManner((MANNER){ CONNECT_MESSAGE_BASED_PASSIVE, .Passive = TRUE });
}

VOID Processors(VOID)
{
	GROUP_AFFINITY Affinity;

	for (ULONG Processor = 0; Processor < KeQueryActiveProcessorCount(NULL); Processor++) {
		ConnectAll((MANNER){ CONNECT_FULLY_SPECIFIED_GROUP,
				     .Processors = 1ULL << Processor });
		FOR_EACH_DEVICE(Device) {
			FOR_EACH_VECTOR(Vector, Device) {
				CHECK(Fire(Vector) && Vector->Processor == Processor);
				CHECK(!IoGetAffinityInterrupt(Vector->Object, &Affinity) &&
				      Affinity.Mask == 1ULL << Processor && !Affinity.Group);
			}
		}
		DisconnectAll();
	}
}

/* Linux is late with its moves if no interrupt comes between two, and a line goes one way only. */
VOID Detours(VOID)
{
	for (ULONG Round = 0; Round < 4; Round++) {
		ULONG Turn = Round;

		ConnectAll((MANNER){ LEGACY, .Processors = 2 >> Round % 2 });
		DisconnectAll();
		FOR_EACH_DEVICE(Device)
			CHECK(!Connect(Device, (MANNER){ LEGACY, .Processors = 1 << Turn++ % 2 }));
		Turn = Round;
		FOR_EACH_DEVICE(Device) {
			for (ULONG Shot = 0; Shot < 3; Shot++)
				CHECK(Fire(Device->Vectors) && Device->Vectors->InHardInterrupt &&
				      Device->Vectors->Processor == Turn % 2);
			Turn++;
		}
		DisconnectAll();
	}
}

static VOID SetActive(PDEVICE Device, BOOLEAN Active)
{
	IO_REPORT_INTERRUPT_ACTIVE_STATE_PARAMETERS Parameters = {
		Device->Version,
		{ Device->Table ? (PVOID)Device->Table : Device->Vectors[0].Object }
	};
	KIRQL Irql = KeRaiseIrqlToDpcLevel();

	(Active ? IoReportInterruptActive : IoReportInterruptInactive)(&Parameters);
	KeLowerIrql(Irql);
}

/* A line that is asserted meanwhile waits, and does not disturb the devices that share it. */
VOID Inactive(VOID)
{
	ConnectAll((MANNER){ CONNECT_MESSAGE_BASED });
	FOR_EACH_DEVICE(Device) {
		PVECTOR Vector = &Device->Vectors[Device->Count - 1];
		LONG Before = Vector->Claims;

		SetActive(Device, FALSE);
		SetActive(Device, FALSE);
		Raise(Device, Vector->Index);
		FOR_EACH_DEVICE(Other)
			CHECK(Other == Device || Fire(Other->Vectors));
		Sleep(50);
		CHECK(Vector->Claims == Before);
		SetActive(Device, TRUE);
		SetActive(Device, TRUE);
		CHECK(Device->HasMessages || Reaches(Vector, Before + 1));
		CHECK(Fire(Vector));
	}
	SetActive(Devices[0], FALSE);
	DisconnectAll();
}

/* The entries of an MSI-X table that have no message of their own raise message 0. */
VOID SpareEntries(VOID)
{
	ULONG Tried = 0;

	ConnectAll((MANNER){ CONNECT_MESSAGE_BASED });
	FOR_EACH_DEVICE(Device) {
		for (ULONG Entry = Device->Count; Device->Entries > 1 && Entry < MOST_MESSAGES;
		     Entry++, Tried++) {
			Raise(Device, Entry);
			CHECK(Reaches(Device->Vectors, Entry - Device->Count + 1));
		}
	}
	CHECK(Tried);
	DisconnectAll();
}

/* Linux's own handler joins the line before ours or after, and may be forced into a thread. */
VOID BesideLinux(VOID)
{
	PDEVICE Device = Devices[0];

	for (ULONG Case = 0; Case < 4; Case++) {
		BOOLEAN LinuxFirst = Case & 1;
		BOOLEAN Joined = LinuxFirst && !linux_join_line(Device->Line);

		CHECK(!Connect(Device, (MANNER){ CONNECT_FULLY_SPECIFIED, .Passive = Case >= 2 }));
		if (!LinuxFirst)
			Joined = !linux_join_line(Device->Line);
		CHECK(Fire(Device->Vectors) && Fire(Device->Vectors));
		CHECK(Joined && linux_leave_line(Device->Line) >= 1);
		CHECK(Fire(Device->Vectors));
		Disconnect(Device);
	}
}

static VOID CopyConfiguration(PDEVICE Device, PGET_SET_DEVICE_DATA Copy, PPCI_COMMON_CONFIG Saved)
{
	CHECK(Copy(Device->Bus.Context, PCI_WHICHSPACE_CONFIG, Saved, 0, sizeof(*Saved)) ==
	      sizeof(*Saved));
}

/*
 * The copy is from before the connection, and partly from before the start.  The message has gone
 * to another processor since.
 */
VOID Restored(VOID)
{
	FOR_EACH_DEVICE(Device) {
		PCI_COMMON_CONFIG Saved;

		if (!Device->IsEdu)
			continue;
		CopyConfiguration(Device, Device->Bus.GetBusData, &Saved);
		Saved.Command |= Device->EarlyCommand;
		for (KAFFINITY Processor = 1; Processor <= 2; Processor++) {
			CHECK(!Connect(Device, (MANNER){ LEGACY, .Processors = Processor }));
			CopyConfiguration(Device, Device->Bus.SetBusData, &Saved);
			CHECK(Fire(Device->Vectors));
			Disconnect(Device);
		}
		if (Device->HasMessages)
			continue;
		/* A pin that the driver disables before it connects stays so. */
		Saved.Command |= PCI_DISABLE_LEVEL_INTERRUPT;
		CopyConfiguration(Device, Device->Bus.SetBusData, &Saved);
		CHECK(!Connect(Device, (MANNER){ LEGACY }));
		CopyConfiguration(Device, Device->Bus.GetBusData, &Saved);
		CHECK(Saved.Command & PCI_DISABLE_LEVEL_INTERRUPT);
		Disconnect(Device);
		Saved.Command &= ~PCI_DISABLE_LEVEL_INTERRUPT;
		CopyConfiguration(Device, Device->Bus.SetBusData, &Saved);
	}
}

/* The script makes one allocation fail.  The device can be connected afterwards all the same. */
VOID ShortOfMemory(VOID)
{
	MANNER Manner = { CONNECT_MESSAGE_BASED };

	FOR_EACH_DEVICE(Device) {
		NTSTATUS Status = Connect(Device, Manner);

		if (Status == STATUS_INSUFFICIENT_RESOURCES) {
			DbgPrint("interrupts: a connection was short of memory\n");
			Status = Connect(Device, Manner);
		}
		CHECK(Status == STATUS_SUCCESS && Fire(Device->Vectors));
		Disconnect(Device);
	}
}

/* Connects every vector, unless that is done, and raises each three times. */
VOID Hold(VOID)
{
	FOR_EACH_DEVICE(Device) {
		CHECK(Device->Version || !Connect(Device, (MANNER){ CONNECT_MESSAGE_BASED }));
		FOR_EACH_VECTOR(Vector, Device)
			CHECK(Fire(Vector) && Fire(Vector) && Fire(Vector));
	}
}
