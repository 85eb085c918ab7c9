// SPDX-License-Identifier: GPL-2.0
/* Files, and what a process orders. */
#include "driver.h"

#define EDU_DMA		(0x80 / 4)
#define EDU_MEMORY	0x40000
#define HALF		(PAGE_SIZE / 2)

NTSTATUS OnFile(PDEVICE_OBJECT Self, PIRP Irp)
{
	PIO_STACK_LOCATION Stack = IoGetCurrentIrpStackLocation(Irp);
	PDEVICE Device = Self->DeviceExtension;
	PFILE_OBJECT File = Stack->FileObject;

	CHECK(File->DeviceObject == Device->Pdo);
	if (Stack->MajorFunction == IRP_MJ_CREATE && File->FileName.Length)
		LOG(Device, "opened as %wZ", &File->FileName);
	if (Stack->MajorFunction == IRP_MJ_CLEANUP && File->FsContext) {
		MmUnmapLockedPages(File->FsContext2, File->FsContext);
		IoFreeMdl(File->FsContext);
	}
	return Complete(Irp, STATUS_SUCCESS);
}

static NTSTATUS Wait(PDEVICE Device, PIRP Irp, BOOLEAN Raise)
{
	BOOLEAN IsWorking;
	KIRQL Irql;

	KeAcquireSpinLock(&Device->Lock, &Irql);
	IsWorking = Device->IsWorking;
	if (IsWorking) {
		IoMarkIrpPending(Irp);
		InsertTailList(&Device->Waiting, &Irp->Tail.Overlay.ListEntry);
		if (Raise)
			WRITE_REGISTER_ULONG(Device->Registers + EDU_RAISE, 1);
	}
	KeReleaseSpinLock(&Device->Lock, Irql);
	return IsWorking ? STATUS_PENDING : Complete(Irp, STATUS_NO_SUCH_DEVICE);
}

static VOID Transfer(PDEVICE Device, ULONG64 From, ULONG64 To, ULONG Command)
{
	PULONG64 Dma = (PULONG64)(Device->Registers + EDU_DMA);
	LARGE_INTEGER Pause = { .QuadPart = -100000 };

	WRITE_REGISTER_ULONG64(Dma, From);
	WRITE_REGISTER_ULONG64(Dma + 1, To);
	WRITE_REGISTER_ULONG64(Dma + 2, HALF);
	WRITE_REGISTER_ULONG64(Dma + 3, Command);
	while (READ_REGISTER_ULONG64(Dma + 3) == Command)
		KeDelayExecutionThread(KernelMode, FALSE, &Pause);
}

static NTSTATUS MoveData(PDEVICE Device, BOOLEAN Trespass)
{
	ULONG64 Address = MmGetPhysicalAddress(Device->Buffer).QuadPart;
	ULONG64 Foreign = MmGetPhysicalAddress(PAGE_ALIGN(Device->Pdo)).QuadPart;
	static UCHAR Pattern;

	RtlFillMemory(Device->Buffer, HALF, ++Pattern | 1);
	RtlZeroMemory(Device->Buffer + HALF, HALF);
	Transfer(Device, Trespass ? Foreign : Address, EDU_MEMORY, 1);
	Transfer(Device, EDU_MEMORY, Address + HALF, 3);
	if (Trespass || RtlEqualMemory(Device->Buffer, Device->Buffer + HALF, HALF))
		return STATUS_SUCCESS;
	return STATUS_DATA_ERROR;
}

static NTSTATUS FillDirectly(PDEVICE Device, PMDL Mdl)
{
	RtlFillMemory(Device->Buffer, HALF, DIRECT_BYTE);
	Transfer(Device, MmGetPhysicalAddress(Device->Buffer).QuadPart, EDU_MEMORY, 1);
	Transfer(Device, EDU_MEMORY, MmGetMdlPfnArray(Mdl)[0] << PAGE_SHIFT, 3);
	return STATUS_SUCCESS;
}

/* This does not look at the device's state, so only the system stands in its way. */
static NTSTATUS Map(PDEVICE Device, PFILE_OBJECT File, PULONG64 Result)
{
	MM_PHYSICAL_ADDRESS_LIST Range = { Device->Bar, PAGE_SIZE };
	PMDL Mdl;

	if (!NT_SUCCESS(MmAllocateMdlForIoSpace(&Range, 1, &Mdl)))
		return STATUS_INSUFFICIENT_RESOURCES;
	__try {
		File->FsContext2 = MmMapLockedPagesSpecifyCache(Mdl, UserMode, MmNonCached, NULL,
								FALSE, NormalPagePriority);
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		IoFreeMdl(Mdl);
		return GetExceptionCode();
	}
	File->FsContext = Mdl;
	*Result = (ULONG64)File->FsContext2;
	return STATUS_SUCCESS;
}

static VOID SetEvent(PVOID Event)
{
	KeSetEvent(Event, IO_NO_INCREMENT, FALSE);
}

static VOID ReportEvents(PDEVICE Device)
{
	TARGET_DEVICE_CUSTOM_NOTIFICATION Event = {
		1, sizeof(Event), OtherClass, NULL, -1, { 'a' }
	};
	KEVENT Done;
	KIRQL Irql;

	KeInitializeEvent(&Done, NotificationEvent, FALSE);
	CHECK(!IoReportTargetDeviceChange(Device->Pdo, &Event));
	Event.CustomDataBuffer[0] = 'b';
	KeRaiseIrql(DISPATCH_LEVEL, &Irql);
	CHECK(!IoReportTargetDeviceChangeAsynchronous(Device->Pdo, &Event, SetEvent, &Done));
	KeLowerIrql(Irql);
	Event.Event = GUID_TARGET_DEVICE_REMOVE_COMPLETE;
	CHECK(IoReportTargetDeviceChange(Device->Pdo, &Event) == STATUS_INVALID_DEVICE_REQUEST);
	KeWaitForSingleObject(&Done, Executive, KernelMode, FALSE, NULL);
}

static VOID OnTick(PDEVICE_OBJECT Self, PVOID Ticked)
{
	PDEVICE Device = Self->DeviceExtension;

	CHECK(KeGetCurrentIrql() == DISPATCH_LEVEL && Ticked == &Device->Ticked);
	KeSetEvent(&Device->Ticked, IO_NO_INCREMENT, FALSE);
}

static BOOLEAN Ticks(PDEVICE Device, LONG Milliseconds)
{
	return !KeWaitForSingleObject(&Device->Ticked, Executive, KernelMode, FALSE,
				      &(LARGE_INTEGER){ .QuadPart = -10000LL * Milliseconds });
}

static NTSTATUS UseTimer(PDEVICE Device)
{
	ULONG64 Start = KeQueryInterruptTime();
	int Count = 0;

	KeInitializeEvent(&Device->Ticked, SynchronizationEvent, FALSE);
	CHECK(!IoInitializeTimer(Device->Self, OnTick, &Device->Ticked));
	for (int Turn = 0; Turn < 200 && Count < 2; Turn++) {
		IoStartTimer(Device->Self);
		Count += Ticks(Device, 100);
	}
	CHECK(Count == 2 && KeQueryInterruptTime() - Start > 19000000);
	IoStopTimer(Device->Self);
	KeFlushQueuedDpcs();
	KeClearEvent(&Device->Ticked);
	CHECK(!Ticks(Device, 1200));
	IoStartTimer(Device->Self);
	return Ticks(Device, 20000) ? STATUS_SUCCESS : STATUS_IO_TIMEOUT;
}

static struct {
	PIRP Irps[64];
	ULONG Started, Depth;
	BOOLEAN Holds;
} Packets;

static VOID NeverCancel(PDEVICE_OBJECT Self, PIRP Irp)
{
	CHECK(!"a packet that has been started is cancelled");
	IoReleaseCancelSpinLock(Irp->CancelIrql);
}

static VOID StartPacket(PDEVICE_OBJECT Self, PIRP Irp)
{
	CHECK(!Packets.Depth++ && KeGetCurrentIrql() == DISPATCH_LEVEL);
	CHECK(Irp == Self->CurrentIrp && Irp == Packets.Irps[Packets.Started++]);
	CHECK(!IoCancelIrp(Irp));
	if (!Packets.Holds)
		IoStartNextPacket(Self, TRUE);
	Packets.Depth--;
}

/* The first packet finds the device idle and ends at once.  The others queue behind the second. */
static NTSTATUS UsePackets(PDEVICE_OBJECT Self)
{
	KIRQL Irql;

	Self->DriverObject->DriverStartIo = StartPacket;
	IoSetStartIoAttributes(Self, TRUE, TRUE);
	for (ULONG i = 0; i < ARRAYSIZE(Packets.Irps); i++) {
		Packets.Irps[i] = IoAllocateIrp(1, FALSE);
		Packets.Holds = i > 0;
		IoStartPacket(Self, Packets.Irps[i], NULL, NeverCancel);
	}
	CHECK(Packets.Started == 2);
	Packets.Holds = FALSE;
	KeRaiseIrql(DISPATCH_LEVEL, &Irql);
	IoStartNextPacket(Self, TRUE);
	KeLowerIrql(Irql);
	CHECK(Packets.Started == ARRAYSIZE(Packets.Irps) && !Self->DeviceQueue.Busy);
	for (ULONG i = 0; i < ARRAYSIZE(Packets.Irps); i++)
		IoFreeIrp(Packets.Irps[i]);
	return Self->CurrentIrp ? STATUS_DEVICE_BUSY : STATUS_SUCCESS;
}

static NTSTATUS Obey(PDEVICE Device, ULONG Order, ULONG Argument, PULONG64 Result)
{
	switch (Order) {
	case ORDER_QUIRK:
		Device->Quirk = Argument;
		break;
	case ORDER_NEXT_QUIRK:
		SetNumber(Device, L"Quirk", Argument);
		break;
	case ORDER_DMA:
	case ORDER_TRESPASS:
		return MoveData(Device, Order == ORDER_TRESPASS);
	case ORDER_STATE:
		Device->Flags = Argument;
		IoInvalidateDeviceState(Device->Pdo);
		break;
	case ORDER_POWER:
		return SetPowerAndWait(Device, IRP_MN_SET_POWER,
				       (POWER_STATE){ .DeviceState = Argument });
	case ORDER_QUESTIONS:
		AskQuestions(Device);
		break;
	case ORDER_EVENT:
		ReportEvents(Device);
		break;
	case ORDER_ROM:
		Device->Bus.GetBusData(Device->Bus.Context, PCI_WHICHSPACE_ROM, Result, 0, 2);
		break;
	case ORDER_MISUSE:
		Misuse(Device);
		break;
	case ORDER_DOZE:
		LOG(Device, "dozes for %u s", Argument);
		return KeDelayExecutionThread(UserMode, FALSE,
			&(LARGE_INTEGER){ .QuadPart = -10000000LL * Argument });
	case ORDER_RENEW:
		return Renew(Device);
	case ORDER_TICK:
		return UseTimer(Device);
	case ORDER_PACKETS:
		return UsePackets(Device->Self);
	}
	return STATUS_SUCCESS;
}

NTSTATUS OnOrder(PDEVICE_OBJECT Self, PIRP Irp)
{
	PFILE_OBJECT File = IoGetCurrentIrpStackLocation(Irp)->FileObject;
	PULONG Input = Irp->AssociatedIrp.SystemBuffer;
	ULONG Order = Input[0], Argument = Input[1];
	PDEVICE Device = Self->DeviceExtension;
	NTSTATUS Status = STATUS_NO_SUCH_DEVICE;
	PULONG64 Result = (PULONG64)Input;

	*Result = 0;
	Irp->IoStatus.Information = sizeof(*Result);
	if (Order == ORDER_WAIT || Order == ORDER_INTERRUPT)
		return Wait(Device, Irp, Order == ORDER_INTERRUPT);
	if (Order == ORDER_MAP)
		return Complete(Irp, Map(Device, File, Result));
	KeWaitForSingleObject(&Device->Turn, Executive, KernelMode, FALSE, NULL);
	if (Device->IsWorking)
		Status = Order == ORDER_DIRECT ? FillDirectly(Device, Irp->MdlAddress) :
						 Obey(Device, Order, Argument, Result);
	KeSetEvent(&Device->Turn, IO_NO_INCREMENT, FALSE);
	return Complete(Irp, Status);
}
