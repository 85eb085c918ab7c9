// SPDX-License-Identifier: GPL-2.0
/*
 * One good call of each routine that follows a pointer, with all that it points to in a room.  Each
 * runs in a room of the kernel and then in the process's, and the program compares the two.
 */
#include <ntifs.h>
#include <stdio.h>
#include <wdmsec.h>

#include "driver.h"
#include "glue.h"
#include "../../../routine_lists.h"

typedef struct {
	UNICODE_STRING Wide, Spare;	/* "Wide", and "ab" with room for more */
	ANSI_STRING Narrow, NarrowSpare;
	UNICODE_STRING Name, Number;
	OBJECT_ATTRIBUTES Attributes;
	RTL_BITMAP Bitmap;
	SHARE_ACCESS Share;
	IO_STATUS_BLOCK Result;
	LARGE_INTEGER Zero, Time, Large;
	TIME_FIELDS Fields;
	GROUP_AFFINITY Affinity;
	PROCESSOR_NUMBER Processor;
	CLIENT_ID Client;
	GUID Guid;
	SIZE_T Size;
	ULONG Value, Other, Bits[3];
	BOOLEAN Flag;
	TABLE_SEARCH_RESULT Search;
	WCHAR WideText[8], SpareText[48], NameText[64], NumberText[4];
	CHAR Text[8], NarrowSpareText[16], Format[24];
	ULONG64 Data[80];
} FIXED;

typedef struct {
	HANDLE Handle;
	PVOID Pointer;
	LARGE_INTEGER Large;
	UNICODE_STRING String;
	ULONG64 Data[16];
} VARYING;

typedef struct {
	union {
		FIXED;
		UCHAR FixedBytes[ROOM_BYTES - VARYING_BYTES];
	};
	VARYING v;
} ROOM;

C_ASSERT(sizeof(FIXED) <= ROOM_BYTES - VARYING_BYTES && sizeof(VARYING) <= VARYING_BYTES);

#define JANUARY_2000	125911584000000000
#define KEY_NAME	L"\\Registry\\Machine\\System"
#define EVENT_NAME	L"\\BaseNamedObjects\\PointersEvent"
#define NEW_NAME	L"\\BaseNamedObjects\\PointersNew"
#define BY_HANDLE	RTL_REGISTRY_HANDLE, (PWSTR)Key
#define ME		ZwCurrentProcess()

/* Members are set one by one, so that the padding between them keeps its poison. */
static VOID Describe(PVOID Header, PVOID Buffer, USHORT Length, USHORT Most)
{
	PSTRING String = Header;

	String->Length = Length;
	String->MaximumLength = Most;
	String->Buffer = Buffer;
}

#define SET_TEXT(Header, Buffer, Literal)				\
	(RtlCopyMemory(Buffer, Literal, sizeof(Literal)),		\
	 Describe(Header, Buffer, sizeof(Literal) - sizeof(*Literal), sizeof(Buffer)))

static VOID Prepare(ROOM *m)
{
	RtlFillMemory(m, ROOM_BYTES, POISON);
	SET_TEXT(&m->Wide, m->WideText, L"Wide");
	SET_TEXT(&m->Spare, m->SpareText, L"ab");
	SET_TEXT(&m->Number, m->NumberText, L"42");
	SET_TEXT(&m->Narrow, m->Text, "abc");
	SET_TEXT(&m->NarrowSpare, m->NarrowSpareText, "x");
	RtlCopyMemory(m->Format, "printed: %s %wZ\n", 17);
	m->Bitmap.SizeOfBitMap = 70;
	m->Bitmap.Buffer = m->Bits;
	m->Bits[1] = 0xff;
	m->Zero.QuadPart = 0;
	m->Time.QuadPart = JANUARY_2000;
	m->Size = PAGE_SIZE;
}

static PUNICODE_STRING Name(ROOM *m, PCWSTR Text)
{
	USHORT Bytes = (USHORT)(wcslen(Text) * sizeof(WCHAR));

	RtlCopyMemory(m->NameText, Text, Bytes + sizeof(WCHAR));
	Describe(&m->Name, m->NameText, Bytes, Bytes);
	return &m->Name;
}

static POBJECT_ATTRIBUTES Named(ROOM *m, PCWSTR Text)
{
	m->Attributes.Length = sizeof(m->Attributes);
	m->Attributes.RootDirectory = NULL;
	m->Attributes.ObjectName = Text ? Name(m, Text) : NULL;
	m->Attributes.Attributes = OBJ_KERNEL_HANDLE | OBJ_CASE_INSENSITIVE;
	m->Attributes.SecurityDescriptor = m->Attributes.SecurityQualityOfService = NULL;
	return &m->Attributes;
}

/* What the cases work on, beside the room. */
static HANDLE File, Section;
static PFILE_OBJECT FileObject;
static PDEVICE_OBJECT Filter;
static KEVENT Done;
static RTL_AVL_TABLE Avl;
static RTL_GENERIC_TABLE Splay;
static ULONG64 Element[16];
static ULONG Clients;

static RTL_GENERIC_COMPARE_RESULTS Compare(PVOID Table, PVOID First, PVOID Second)
{
	return *(PCHAR)First == *(PCHAR)Second ? GenericEqual : GenericLessThan;
}

static PVOID OneElement(PVOID Table, CLONG Bytes)
{
	return Element;
}

static VOID SetUp(VOID)
{
	LARGE_INTEGER Size = { PAGE_SIZE };
	PUNICODE_STRING SectionName = TEXT_OF(L"\\BaseNamedObjects\\PointersSection");
	OBJECT_ATTRIBUTES Attributes;

	File = OpenOwnDevice();
	CHECK(!ObReferenceObjectByHandle(File, 0, NULL, KernelMode, (PVOID *)&FileObject, NULL));
	InitializeObjectAttributes(&Attributes, SectionName, OBJ_KERNEL_HANDLE, NULL, NULL);
	CHECK(!ZwCreateSection(&Section, SECTION_ALL_ACCESS, &Attributes, &Size, PAGE_READWRITE,
			       SEC_COMMIT, NULL));
	CHECK(!IoCreateDevice(Self, 0, NULL, FILE_DEVICE_UNKNOWN, 0, FALSE, &Filter));
	CHECK(!ZwSetValueKey(Key, TEXT_OF(L"Wide"), 0, REG_BINARY, "value", 6));
	ZwSetEvent(Event, NULL);
	KeInitializeEvent(&Done, NotificationEvent, FALSE);
	RtlInitializeGenericTableAvl(&Avl, (PVOID)Compare, (PVOID)OneElement, NULL, NULL);
	RtlInitializeGenericTable(&Splay, (PVOID)Compare, (PVOID)OneElement, NULL, NULL);
}

static VOID TearDown(VOID)
{
	IoDeleteDevice(Filter);
	ZwClose(Section);
	ObDereferenceObject(FileObject);
	ZwClose(File);
}

#define DID(...)	((__VA_ARGS__), TRUE)
#define CLOSES		!ZwClose(m->v.Handle)
#define DROPS		DID(ObDereferenceObject(m->v.Pointer))
#define FREES(String)	DID(RtlFreeUnicodeString((PUNICODE_STRING)(String)))
#define ARRIVES(Call)	((Call) == STATUS_PENDING && !ZwWaitForSingleObject(Event, FALSE, NULL))
#define HOLDS_ABC(Element) !strcmp(Element, "abc")

static BOOLEAN Send(PIRP Irp)
{
	if (!Irp)
		return FALSE;
	Irp->UserEvent = &Done;
	IoCallDriver(Device, Irp);
	return !KeWaitForSingleObject(&Done, Executive, KernelMode, FALSE, NULL);
}

static BOOLEAN PrintList(PCSTR Prefix, PCSTR Format, ...)
{
	va_list List;
	ULONG Status;

	va_start(List, Format);
	Status = Prefix ? vDbgPrintExWithPrefix(Prefix, 0, 0, Format, List) :
			  vDbgPrintEx(0, 0, Format, List);
	va_end(List);
	return !Status;
}

/* This takes Linux's va_list, which has no more arguments here than the format needs. */
static BOOLEAN PrintForLegacy(ROOM *m)
{
	ULONG64 List[3] = { 0 };

	return ntmm_vsnprintf((PCHAR)m->Data, 3, m->Text, (PVOID)List) == 3;
}

static VOID EndAtOnce(PVOID Context)
{
}

static BOOLEAN MapInSystem(ROOM *m)
{
	PVOID Object;
	BOOLEAN Mapped;

	if (ObReferenceObjectByHandle(Section, 0, NULL, KernelMode, &Object, NULL))
		return FALSE;
	m->Size = 0;
	Mapped = !MmMapViewInSystemSpace(Object, &m->v.Pointer, &m->Size) &&
		 !MmUnmapViewInSystemSpace(m->v.Pointer);
	ObDereferenceObject(Object);
	return Mapped;
}

static BOOLEAN WithLinuxFile(ROOM *m, BOOLEAN Set)
{
	BOOLEAN Right;

	if (ZwCreateFile(&m->v.Handle, GENERIC_READ | GENERIC_WRITE | SYNCHRONIZE,
			 Named(m, L"\\??\\C:\\pointers.tmp"), &m->Result, &m->Zero, 0, 0,
			 FILE_OVERWRITE_IF, FILE_SYNCHRONOUS_IO_NONALERT, NULL, 0))
		return FALSE;
	Right = (!Set || !ZwSetInformationFile(m->v.Handle, &m->Result, &m->Size, 8,
					       FileEndOfFileInformation)) &&
		!ZwQueryInformationFile(m->v.Handle, &m->Result, m->Data, 24,
					FileStandardInformation) && m->Data[1] == Set * PAGE_SIZE;
	return CLOSES && Right;
}

static BOOLEAN DescribeIoSpace(ROOM *m)
{
	/* This is the I/O APIC. */
	m->Data[0] = 0xfec00000;
	m->Data[1] = PAGE_SIZE;
	return !MmAllocateMdlForIoSpace((PVOID)m->Data, 1, (PMDL *)&m->v.Pointer) &&
	       DID(IoFreeMdl(m->v.Pointer));
}

static BOOLEAN SetAffinity(ROOM *m)
{
	m->Affinity = (GROUP_AFFINITY){ 1 };
	KeSetSystemGroupAffinityThread(&m->Affinity, (PVOID)m->Data);
	m->Value = KeGetCurrentProcessorNumber();
	KeRevertToUserGroupAffinityThread((PVOID)m->Data);
	return !m->Value;
}

static BOOLEAN Allocates(ROOM *m)
{
	m->v.Pointer = NULL;
	return !ZwAllocateVirtualMemory(ME, &m->v.Pointer, 0, &m->Size, MEM_COMMIT | MEM_RESERVE,
					PAGE_READWRITE) &&
	       !ZwQueryVirtualMemory(ME, m->v.Pointer, MemoryBasicInformation, m->v.Data, 48,
				     m->Data) && m->v.Data[3] == PAGE_SIZE && DID(m->Size = 0) &&
	       !ZwFreeVirtualMemory(ME, &m->v.Pointer, &m->Size, MEM_RELEASE);
}

static BOOLEAN Links(ROOM *m)
{
	return !IoCreateSymbolicLink(Name(m, L"\\DosDevices\\Other"), TEXT_OF(DEVICE_NAME)) &&
	       !IoDeleteSymbolicLink(&m->Name);
}

static BOOLEAN Shares(ROOM *m)
{
	IoSetShareAccess(FILE_READ_DATA, FILE_SHARE_READ, FileObject, &m->Share);
	IoUpdateShareAccess(FileObject, &m->Share);
	IoUpdateShareAccess(FileObject, &m->Share);
	IoRemoveShareAccess(FileObject, &m->Share);
	return !IoCheckShareAccess(FILE_READ_DATA, FILE_SHARE_READ, FileObject, &m->Share, TRUE) &&
	       m->Share.OpenCount == 3;
}

static VOID NoteKey(PDEVICE_OBJECT Target, PIRP Irp)
{
}

/* The second packet has to wait, and so keeps its key. */
static BOOLEAN StartsPackets(ROOM *m)
{
	PIRP First = IoAllocateIrp(1, FALSE), Second = IoAllocateIrp(1, FALSE);

	Self->DriverStartIo = NoteKey;
	IoStartPacket(Device, First, NULL, NULL);
	IoStartPacket(Device, Second, &m->Value, NULL);
	m->Other = Second->Tail.Overlay.DeviceQueueEntry.SortKey + 1;
	IoStartNextPacket(Device, FALSE);
	IoStartNextPacket(Device, FALSE);
	IoFreeIrp(First);
	IoFreeIrp(Second);
	return m->Other == m->Value + 1;
}

static BOOLEAN Backtraces(ROOM *m)
{
	PVOID Frames[2];
	USHORT Count = RtlCaptureStackBackTrace(0, 2, Frames, NULL);

	/* A kernel with no unwinder knows only the first frame, which differs between the calls. */
	return RtlCaptureStackBackTrace(0, 2, (PVOID *)m->v.Data, &m->v.Large.LowPart) == Count &&
	       (Count == 2 ? m->v.Data[1] == (ULONG64)Frames[1] : Count == 1 && m->v.Data[0]);
}

static BOOLEAN GetsAdapter(ROOM *m)
{
	PDEVICE_DESCRIPTION Description = (PVOID)m->Data;
	PDMA_ADAPTER Adapter;

	*Description = (DEVICE_DESCRIPTION){ .Master = TRUE, .ScatterGather = TRUE,
					     .Dma64BitAddresses = TRUE, .MaximumLength = 8192 };
	Adapter = IoGetDmaAdapter(add_linux_device(), Description, &m->Value);
	if (Adapter)
		Adapter->DmaOperations->PutDmaAdapter(Adapter);
	remove_linux_device();
	return !!Adapter;
}

/* Slot 0 has the host bridge, whose vendor cannot be changed. */
static BOOLEAN Configures(ROOM *m)
{
	return HalGetBusData(PCIConfiguration, 0, 0, m->Data, 4) == 4 &&
	       HalGetBusDataByOffset(PCIConfiguration, 0, 0, &m->Value, 2, 2) == 2 &&
	       (USHORT)m->Data[0] == 0x8086 && (USHORT)m->Value == (USHORT)(m->Data[0] >> 16) &&
	       HalSetBusData(PCIConfiguration, 0, 0, m->Data, 2) == 2 &&
	       HalSetBusDataByOffset(PCIConfiguration, 0, 0, &m->Value, 2, 2) == 2;
}

static BOOLEAN KeepsProperty(ROOM *m)
{
	DEVPROPKEY *Property = (PVOID)m->Data;

	return !IoSetDevicePropertyData(Pdo, Property, 0, 0, DEVPROP_TYPE_BINARY, 4, m->Text) &&
	       !IoGetDevicePropertyData(Pdo, Property, 0, 0, 8, m->Data + 4, &m->Value,
					&m->Other) &&
	       HOLDS_ABC((PCHAR)(m->Data + 4)) && m->Value == 4 && m->Other == DEVPROP_TYPE_BINARY;
}

/* The interface's name is copied into the room, and its alias in its own class is itself. */
static BOOLEAN UsesInterface(ROOM *m)
{
	BOOLEAN Right;

	if (!NT_SUCCESS(IoRegisterDeviceInterface(Pdo, &m->Guid, &m->Wide, &m->v.String)))
		return FALSE;
	Describe(&m->Name, m->Data, m->v.String.Length, sizeof(m->Data));
	RtlCopyMemory(m->Data, m->v.String.Buffer, m->v.String.MaximumLength);
	RtlFreeUnicodeString(&m->v.String);
	Right = !IoSetDeviceInterfaceState(&m->Name, TRUE) &&
		!IoGetDeviceInterfaces(&m->Guid, Pdo, 0, (PVOID)&m->v.Pointer) &&
		!wcscmp(m->v.Pointer, m->Name.Buffer) && DID(ExFreePool(m->v.Pointer)) &&
		!IoGetDeviceInterfaceAlias(&m->Name, &m->Guid, &m->v.String) &&
		m->v.String.Length == m->Name.Length && FREES(&m->v.String) &&
		!IoOpenDeviceInterfaceRegistryKey(&m->Name, KEY_READ, &m->v.Handle) && CLOSES;
	return !IoSetDeviceInterfaceState(&m->Name, FALSE) && Right;
}

static BOOLEAN EncodesRanges(ROOM *m)
{
	PVOID Given = m->Data, Wanted = m->Data + 4;
	PULONG64 Parts = m->Data + 10;

	return !RtlCmEncodeMemIoResource(Given, CmResourceTypeMemory, 1ULL << 33, 1) &&
	       !RtlIoEncodeMemIoResource(Wanted, CmResourceTypeMemory, 16, 2, 3, 4) &&
	       RtlCmDecodeMemIoResource(Given, Parts) == 1ULL << 33 &&
	       RtlIoDecodeMemIoResource(Wanted, Parts + 1, Parts + 2, Parts + 3) == 16 &&
	       Parts[0] == 1 && Parts[1] == 2 && Parts[2] == 3 && Parts[3] == 4;
}

/* The headers are the kernel's, and only their buffers are in the room. */
static BOOLEAN WithKernelHeaders(ROOM *m)
{
	UNICODE_STRING Source, Target = m->Spare, KeyName = *Name(m, KEY_NAME);
	OBJECT_ATTRIBUTES Attributes;
	HANDLE Handle;

	RtlInitUnicodeString(&Source, m->WideText);
	InitializeObjectAttributes(&Attributes, &KeyName, OBJ_KERNEL_HANDLE, NULL, NULL);
	return Source.Buffer == m->WideText && !RtlAppendUnicodeStringToString(&Target, &Source) &&
	       Target.Buffer == m->SpareText && Target.Length == 12 &&
	       !ZwOpenKey(&Handle, KEY_READ, &Attributes) && !ZwClose(Handle);
}

/* A case is an expression that has to be true. */
/* The kernel's room has to be refused.  The process's has to pass, and stay as it is. */
static BOOLEAN ProbesForWrite(ROOM *m)
{
	__try {
		ProbeForWrite(m, sizeof(*m), 8);
	} __except (GetExceptionCode() == STATUS_ACCESS_VIOLATION) {
		return (LONG_PTR)m < 0;
	}
	return (LONG_PTR)m > 0;
}

#define CASES(X) \
	X(KernelHeaders, WithKernelHeaders(m)) \
	X(sprintf, sprintf((PCHAR)m->Data, "%200s|%wZ", m->Text, &m->Wide) == 205) \
	X(swprintf, _snwprintf((PWCH)m->Data, 70, L"%80s", m->WideText) < 0) \
	X(DbgPrint, !DbgPrint(m->Format, m->Text, &m->Wide)) \
	X(DbgPrintEx, !DbgPrintEx(0, 0, m->Format, m->Text, &m->Wide)) \
	X(vDbgPrintEx, PrintList(NULL, m->Format, m->Text, &m->Wide)) \
	X(vDbgPrintExWithPrefix, PrintList(m->Text, m->Format, m->Text, &m->Wide)) \
	X(ntmm_vsnprintf, PrintForLegacy(m)) \
	X(ntmm_move_memory, DID(RtlMoveMemory(m->Data, m->Text, 4))) \
	X(ntmm_fill_memory, DID(RtlSecureZeroMemory(m->Data, 300))) \
	X(ntmm_get_dma_adapter, GetsAdapter(m)) \
	X(ExAllocatePool3, DID(m->Data[0] = PoolExtendedParameterPriority) && \
	  DID(m->Data[1] = HighPoolPriority) && (m->v.Pointer = ExAllocatePool3(POOL_FLAG_PAGED, \
	  8, TAG, (PVOID)m->Data, 1)) && DID(ExFreePool(m->v.Pointer))) \
	X(ExCreateCallback, !ExCreateCallback((PVOID)&m->v.Pointer, Named(m, \
	  L"\\Callback\\Pointers"), TRUE, TRUE) && DROPS) \
	X(ExLocalTimeToSystemTime, DID(ExLocalTimeToSystemTime(&m->Time, &m->Large))) \
	X(ExQueryPoolBlockSize, (m->v.Pointer = ExAllocatePoolWithTag(PagedPool, 8, TAG)) && \
	  ExQueryPoolBlockSize(m->v.Pointer, &m->Flag) && DID(ExFreePool(m->v.Pointer))) \
	X(ExQueryTimerResolution, DID(ExQueryTimerResolution(&m->Value, &m->Other, m->Bits))) \
	X(ExSystemTimeToLocalTime, DID(ExSystemTimeToLocalTime(&m->Time, &m->Large))) \
	X(ExUuidCreate, !ExUuidCreate((PVOID)m->v.Data)) \
	X(HalGetBusData, Configures(m)) \
	X(HalGetBusDataByOffset, Configures(m)) \
	X(HalSetBusData, Configures(m)) \
	X(HalSetBusDataByOffset, Configures(m)) \
	X(HalTranslateBusAddress, DID(m->Value = 0) && HalTranslateBusAddress(PCIBus, 0, m->Time, \
	  &m->Value, &m->Large) && m->Large.QuadPart == JANUARY_2000) \
	X(IoAllocateDriverObjectExtension, !IoAllocateDriverObjectExtension(Self, \
	  (PVOID)(ULONG_PTR)++Clients, 8, &m->v.Pointer)) \
	X(IoAttachDevice, !IoAttachDevice(Filter, Name(m, DEVICE_NAME), (PVOID)m->Data) && \
	  DID(IoDetachDevice(Device))) \
	X(IoAttachDeviceToDeviceStackSafe, !IoAttachDeviceToDeviceStackSafe(Filter, Device, \
	  (PVOID)m->Data) && DID(IoDetachDevice(Device))) \
	X(IoBuildAsynchronousFsdRequest, Send(IoBuildAsynchronousFsdRequest(IRP_MJ_READ, Device, \
	  m->Data, 8, &m->Zero, &m->Result))) \
	X(IoBuildDeviceIoControlRequest, \
	  Send(IoBuildDeviceIoControlRequest(ORDER_CODE(ECHO_LATER), Device, &m->Time, 8, m->Data, \
	  8, FALSE, &Done, &m->Result))) \
	X(IoBuildSynchronousFsdRequest, Send(IoBuildSynchronousFsdRequest(IRP_MJ_READ, Device, \
	  m->Data, 8, &m->Zero, &Done, &m->Result))) \
	X(IoCheckShareAccess, Shares(m)) \
	X(IoCreateDevice, !IoCreateDevice(Self, 0, Name(m, L"\\Device\\PointersNew"), \
	  FILE_DEVICE_UNKNOWN, 0, FALSE, (PVOID)&m->v.Pointer) && \
	  DID(IoDeleteDevice(m->v.Pointer))) \
	X(IoCreateDeviceSecure, !IoCreateDeviceSecure(Self, 0, TEXT_OF(L"\\Device\\PointersNew"), \
	  FILE_DEVICE_UNKNOWN, 0, FALSE, Name(m, L"D:P(A;;GA;;;SY)"), &m->Guid, \
	  (PVOID)&m->v.Pointer) && DID(IoDeleteDevice(m->v.Pointer))) \
	X(IoCreateNotificationEvent, IoCreateNotificationEvent(Name(m, NEW_NAME), &m->v.Handle) && \
	  CLOSES) \
	X(IoCreateSymbolicLink, Links(m)) \
	X(IoCreateSynchronizationEvent, IoCreateSynchronizationEvent(Name(m, NEW_NAME), \
	  &m->v.Handle) && CLOSES) \
	X(IoDeleteSymbolicLink, Links(m)) \
	X(IoGetDeviceInterfaceAlias, UsesInterface(m)) \
	X(IoGetDeviceInterfaces, UsesInterface(m)) \
	X(IoGetDeviceNumaNode, IoGetDeviceNumaNode(Pdo, (PUSHORT)&m->Value) != \
	  STATUS_INVALID_PARAMETER) \
	X(IoGetDeviceObjectPointer, !IoGetDeviceObjectPointer(Name(m, DEVICE_NAME), \
	  FILE_READ_DATA, (PVOID)&m->v.Pointer, (PVOID)m->Data) && DROPS) \
	X(IoGetDeviceProperty, !IoGetDeviceProperty(Pdo, DevicePropertyEnumeratorName, 99, \
	  m->Data, &m->Value) && !wcscmp((PWCH)m->Data, L"ROOT")) \
	X(IoGetDevicePropertyData, KeepsProperty(m)) \
	X(IoGetStackLimits, DID(IoGetStackLimits(&m->Data[0], &m->Data[1]))) \
	X(IoOpenDeviceInterfaceRegistryKey, UsesInterface(m)) \
	X(IoOpenDeviceRegistryKey, !IoOpenDeviceRegistryKey(Pdo, PLUGPLAY_REGKEY_DEVICE, KEY_READ, \
	  &m->v.Handle) && CLOSES) \
	X(IoOpenDriverRegistryKey, !IoOpenDriverRegistryKey(Self, DriverRegKeyParameters, \
	  KEY_READ, 0, &m->v.Handle) && CLOSES) \
	X(IoRegisterDeviceInterface, UsesInterface(m)) \
	X(IoRemoveShareAccess, Shares(m)) \
	X(IoSetDeviceInterfaceState, UsesInterface(m)) \
	X(IoSetDevicePropertyData, KeepsProperty(m)) \
	X(IoSetShareAccess, Shares(m)) \
	X(IoStartPacket, StartsPackets(m)) \
	X(IoUpdateShareAccess, Shares(m)) \
	X(KeDelayExecutionThread, !KeDelayExecutionThread(KernelMode, FALSE, &m->Time)) \
	X(KeGetCurrentProcessorNumberEx, DID(KeGetCurrentProcessorNumberEx((PVOID)m->v.Data))) \
	X(KeGetProcessorIndexFromNumber, !KeGetProcessorIndexFromNumber((PVOID)&m->Zero)) \
	X(KeGetProcessorNumberFromIndex, !KeGetProcessorNumberFromIndex(0, &m->Processor)) \
	X(KeQueryActiveProcessorCount, KeQueryActiveProcessorCount(m->Data)) \
	X(KeQueryNodeActiveAffinity, \
	  DID(KeQueryNodeActiveAffinity(0, &m->Affinity, (PUSHORT)&m->Value))) \
	X(KeQueryPerformanceCounter, KeQueryPerformanceCounter(&m->Large).QuadPart) \
	X(KeQuerySystemTime, DID(KeQuerySystemTime(&m->v.Large))) \
	X(KeQueryTickCount, DID(KeQueryTickCount(&m->v.Large))) \
	X(KeRevertToUserGroupAffinityThread, SetAffinity(m)) \
	X(KeSetSystemGroupAffinityThread, SetAffinity(m)) \
	X(KeSetTargetProcessorDpcEx, DID(KeInitializeDpc(&Filter->Dpc, (PVOID)EndAtOnce, NULL)) && \
	  !KeSetTargetProcessorDpcEx(&Filter->Dpc, (PVOID)&m->Zero)) \
	X(KeWaitForMultipleObjects, KeWaitForMultipleObjects(1, (PVOID[]){ &Done }, WaitAny, \
	  Executive, KernelMode, FALSE, &m->Time, NULL) == STATUS_TIMEOUT) \
	X(KeWaitForSingleObject, KeWaitForSingleObject(&Done, Executive, KernelMode, FALSE, \
	  &m->Time) == STATUS_TIMEOUT) \
	X(MmAddPhysicalMemory, \
	  MmAddPhysicalMemory(&m->Zero, &m->Large) == STATUS_INVALID_PARAMETER_2) \
	X(MmAllocateContiguousMemoryEx, !MmAllocateContiguousMemoryEx(&m->Size, m->Zero, m->Time, \
	  m->Zero, MM_ANY_NODE_OK, PAGE_READWRITE, NULL, TAG, 0, &m->v.Pointer) && \
	  DID(MmFreeContiguousMemory(m->v.Pointer))) \
	X(MmAllocateMdlForIoSpace, DescribeIoSpace(m)) \
	X(MmCopyMemory, !MmCopyMemory(Element, (MM_COPY_ADDRESS){ m->Text }, 4, \
	  MM_COPY_MEMORY_VIRTUAL, &m->Size)) \
	X(MmGetSystemRoutineAddress, MmGetSystemRoutineAddress(Name(m, L"ZwClose")) == ZwClose) \
	X(MmIsVerifierEnabled, DID(MmIsVerifierEnabled(&m->Value))) \
	X(MmMapViewInSystemSpace, MapInSystem(m)) \
	X(ObOpenObjectByPointer, !ObOpenObjectByPointer(FileObject, OBJ_KERNEL_HANDLE, NULL, 0, \
	  NULL, KernelMode, &m->v.Handle) && CLOSES) \
	X(ObReferenceObjectByHandle, !ObReferenceObjectByHandle(Event, 0, NULL, KernelMode, \
	  &m->v.Pointer, (PVOID)m->Data) && DROPS) \
	X(ProbeForWrite, ProbesForWrite(m)) \
	X(PsCreateSystemThread, !PsCreateSystemThread(&m->v.Handle, THREAD_ALL_ACCESS, Named(m, \
	  NULL), NULL, (PVOID)m->v.Data, EndAtOnce, NULL) && !ZwWaitForSingleObject(m->v.Handle, \
	  FALSE, NULL) && CLOSES) \
	X(PsGetVersion, !PsGetVersion(&m->Value, &m->Other, m->Bits, &m->Spare)) \
	X(PsLookupProcessByProcessId, !PsLookupProcessByProcessId(PsGetCurrentProcessId(), \
	  (PVOID)&m->v.Pointer) && DROPS) \
	X(PsLookupThreadByThreadId, !PsLookupThreadByThreadId(PsGetCurrentThreadId(), \
	  (PVOID)&m->v.Pointer) && DROPS) \
	X(RtlAnsiStringToUnicodeSize, RtlAnsiStringToUnicodeSize(&m->Narrow) == 8) \
	X(RtlAnsiStringToUnicodeString, !RtlAnsiStringToUnicodeString(&m->Spare, &m->Narrow, \
	  FALSE)) \
	X(RtlAppendStringToString, !RtlAppendStringToString(&m->NarrowSpare, &m->Narrow)) \
	X(RtlAppendUnicodeStringToString, !RtlAppendUnicodeStringToString(&m->Spare, &m->Spare)) \
	X(RtlAppendUnicodeToString, !RtlAppendUnicodeToString(&m->Spare, m->WideText)) \
	X(RtlAreBitsClear, RtlAreBitsClear(&m->Bitmap, 40, 24)) \
	X(RtlAreBitsSet, RtlAreBitsSet(&m->Bitmap, 32, 8)) \
	X(RtlAssert, DID(RtlAssert(m->Text, m->Text, 1, m->Text))) \
	X(RtlCaptureStackBackTrace, Backtraces(m)) \
	X(RtlCheckRegistryKey, !RtlCheckRegistryKey(RTL_REGISTRY_ABSOLUTE, Name(m, \
	  KEY_NAME)->Buffer)) \
	X(RtlClearAllBits, DID(RtlClearAllBits(&m->Bitmap))) \
	X(RtlClearBit, DID(RtlClearBit(&m->Bitmap, 68))) \
	X(RtlClearBits, DID(RtlClearBits(&m->Bitmap, 20, 15))) \
	X(RtlCmDecodeMemIoResource, EncodesRanges(m)) \
	X(RtlCmEncodeMemIoResource, EncodesRanges(m)) \
	X(RtlCompareMemory, DID(m->Data[70] = 0) && RtlCompareMemory(m->Data, m->Data + 1, \
	  600) == 552) \
	X(RtlCompareMemoryUlong, DID(m->Data[70] = 0) && RtlCompareMemoryUlong(m->Data, 600, \
	  POISON * 0x01010101) == 560) \
	X(RtlCompareString, RtlCompareString(&m->Narrow, &m->NarrowSpare, FALSE) == 'a' - 'x') \
	X(RtlCompareUnicodeString, RtlCompareUnicodeString(&m->Wide, &m->Spare, \
	  TRUE) == 'W' - 'A') \
	X(RtlCopyMemoryNonTemporal, DID(RtlCopyMemoryNonTemporal(m->Data, m->Text, 4))) \
	X(RtlCopyString, DID(RtlCopyString(&m->NarrowSpare, &m->Narrow))) \
	X(RtlCopyUnicodeString, (m->Spare.Length = MAXUSHORT) && \
	  DID(RtlCopyUnicodeString(&m->Spare, &m->Wide))) \
	X(RtlCreateRegistryKey, !RtlCreateRegistryKey(RTL_REGISTRY_SERVICES, m->WideText)) \
	X(RtlCreateUnicodeString, RtlCreateUnicodeString(&m->v.String, m->WideText) && \
	  !wcscmp(m->v.String.Buffer, L"Wide") && FREES(&m->v.String)) \
	X(RtlDeleteRegistryValue, !RtlDeleteRegistryValue(BY_HANDLE, m->WideText)) \
	X(RtlDowncaseUnicodeString, !RtlDowncaseUnicodeString(&m->Wide, &m->Wide, FALSE)) \
	X(RtlEqualString, RtlEqualString(&m->Narrow, &(STRING){ 3, 3, "ABC" }, TRUE)) \
	X(RtlEqualUnicodeString, RtlEqualUnicodeString(&m->Wide, TEXT_OF(L"Wide"), FALSE)) \
	X(RtlFillMemoryNonTemporal, DID(RtlFillMemoryNonTemporal(m->Data, 301, 7))) \
	X(RtlFillMemoryUlong, DID(RtlFillMemoryUlong(m->Data, 302, 0x01020304))) \
	X(RtlFillMemoryUlonglong, DID(RtlFillMemoryUlonglong(m->Data, 302, JANUARY_2000))) \
	X(RtlFindClearBits, RtlFindClearBits(&m->Bitmap, 9, 0) == 40) \
	X(RtlFindClearBitsAndSet, RtlFindClearBitsAndSet(&m->Bitmap, 9, 0) == 40) \
	X(RtlFindFirstRunClear, RtlFindFirstRunClear(&m->Bitmap, &m->Value) == 1) \
	X(RtlFindLongestRunClear, RtlFindLongestRunClear(&m->Bitmap, &m->Value) == 24) \
	X(RtlFindNextForwardRunClear, RtlFindNextForwardRunClear(&m->Bitmap, 32, &m->Value) == 24) \
	X(RtlFindSetBits, RtlFindSetBits(&m->Bitmap, 8, 0) == 32) \
	X(RtlFindSetBitsAndClear, RtlFindSetBitsAndClear(&m->Bitmap, 8, 0) == 32) \
	X(RtlFreeAnsiString, !RtlUnicodeStringToAnsiString((PVOID)&m->v.String, &m->Wide, TRUE) && \
	  DID(RtlFreeAnsiString((PVOID)&m->v.String)) && !m->v.String.Buffer) \
	X(RtlFreeUnicodeString, !RtlUpcaseUnicodeString(&m->v.String, &m->Wide, TRUE) && \
	  FREES(&m->v.String) && !m->v.String.Buffer) \
	X(RtlGetVersion, DID(m->Data[0] = sizeof(RTL_OSVERSIONINFOEXW)) && \
	  !RtlGetVersion((PVOID)m->Data)) \
	X(RtlGUIDFromString, !RtlGUIDFromString(Name(m, \
	  L"{01234567-89ab-cdef-0123-456789abcdef}"), &m->Guid)) \
	X(RtlInitAnsiString, DID(RtlInitAnsiString((PVOID)&m->v.String, m->Text)) && \
	  m->v.String.Length == 3 && m->v.String.Buffer == (PWCH)m->Text) \
	X(RtlInitializeBitMap, DID(RtlInitializeBitMap((PVOID)&m->v.String, m->Bits, 9)) && \
	  m->v.String.Buffer == (PWCH)m->Bits) \
	X(RtlInitUnicodeString, DID(RtlInitUnicodeString(&m->v.String, m->WideText)) && \
	  m->v.String.Length == 8 && m->v.String.Buffer == m->WideText) \
	X(RtlInsertElementGenericTable, HOLDS_ABC(RtlInsertElementGenericTable(&Splay, m->Text, 4, \
	  &m->Flag))) \
	X(RtlInsertElementGenericTableAvl, HOLDS_ABC(RtlInsertElementGenericTableAvl(&Avl, \
	  m->Text, 4, &m->Flag))) \
	X(RtlInsertElementGenericTableFull, HOLDS_ABC(RtlInsertElementGenericTableFull(&Splay, \
	  m->Text, 4, &m->Flag, NULL, TableEmptyTree))) \
	X(RtlInsertElementGenericTableFullAvl, HOLDS_ABC(RtlInsertElementGenericTableFullAvl(&Avl, \
	  m->Text, 4, &m->Flag, NULL, TableEmptyTree))) \
	X(RtlInt64ToUnicodeString, !RtlInt64ToUnicodeString(JANUARY_2000, 16, &m->Spare)) \
	X(RtlIntegerToUnicodeString, !RtlIntegerToUnicodeString(12345, 10, &m->Spare)) \
	X(RtlIoDecodeMemIoResource, EncodesRanges(m)) \
	X(RtlIoEncodeMemIoResource, EncodesRanges(m)) \
	X(RtlLookupElementGenericTableFull, RtlInsertElementGenericTable(&Splay, "a", 2, NULL) && \
	  RtlLookupElementGenericTableFull(&Splay, m->Text, (PVOID)m->Data, &m->Search)) \
	X(RtlLookupElementGenericTableFullAvl, RtlInsertElementGenericTableAvl(&Avl, "a", 2, \
	  NULL) && RtlLookupElementGenericTableFullAvl(&Avl, m->Text, (PVOID)m->Data, &m->Search)) \
	X(RtlMultiByteToUnicodeN, !RtlMultiByteToUnicodeN((PWCH)m->Data, 600, &m->Value, m->Text, \
	  3)) \
	X(RtlNumberOfClearBits, RtlNumberOfClearBits(&m->Bitmap) == 43) \
	X(RtlNumberOfSetBits, RtlNumberOfSetBits(&m->Bitmap) == 27) \
	X(RtlPrefixUnicodeString, RtlPrefixUnicodeString(&m->Spare, Name(m, L"about"), FALSE)) \
	X(RtlQueryRegistryValues, !RtlQueryRegistryValues(RTL_REGISTRY_ABSOLUTE, Name(m, \
	  KEY_NAME)->Buffer, &(RTL_QUERY_REGISTRY_TABLE){ 0 }, NULL, NULL)) \
	X(RtlRandomEx, RtlRandomEx(&m->Value)) \
	X(RtlSecondsSince1970ToTime, DID(RtlSecondsSince1970ToTime(1, &m->Large))) \
	X(RtlSecondsSince1980ToTime, DID(RtlSecondsSince1980ToTime(1, &m->Large))) \
	X(RtlSetAllBits, DID(RtlSetAllBits(&m->Bitmap))) \
	X(RtlSetBit, DID(RtlSetBit(&m->Bitmap, 69))) \
	X(RtlSetBits, DID(RtlSetBits(&m->Bitmap, 20, 30))) \
	X(RtlStringFromGUID, !RtlStringFromGUID(&m->Guid, &m->v.String) && \
	  m->v.String.Buffer[1] == '5' && FREES(&m->v.String)) \
	X(RtlTestBit, RtlTestBit(&m->Bitmap, 68)) \
	X(RtlTimeFieldsToTime, DID(m->Fields = (TIME_FIELDS){ 2000, 1, 1 }) && \
	  RtlTimeFieldsToTime(&m->Fields, &m->Large)) \
	X(RtlTimeToSecondsSince1970, RtlTimeToSecondsSince1970(&m->Time, &m->Value)) \
	X(RtlTimeToSecondsSince1980, RtlTimeToSecondsSince1980(&m->Time, &m->Value)) \
	X(RtlTimeToTimeFields, DID(RtlTimeToTimeFields(&m->Time, &m->Fields))) \
	X(RtlUnicodeStringToAnsiSize, RtlUnicodeStringToAnsiSize(&m->Wide) == 5) \
	X(RtlUnicodeStringToAnsiString, !RtlUnicodeStringToAnsiString(&m->NarrowSpare, &m->Wide, \
	  FALSE)) \
	X(RtlUnicodeStringToInteger, !RtlUnicodeStringToInteger(&m->Number, 10, &m->Value)) \
	X(RtlUnicodeToMultiByteN, !RtlUnicodeToMultiByteN((PCHAR)m->Data, 3, &m->Value, \
	  m->WideText, 8)) \
	X(RtlUnicodeToUTF8N, !RtlUnicodeToUTF8N((PCHAR)m->Data, 9, &m->Value, m->WideText, 8)) \
	X(RtlUniform, RtlUniform(&m->Value)) \
	X(RtlUpcaseUnicodeString, !RtlUpcaseUnicodeString(&m->Spare, &m->Wide, FALSE)) \
	X(RtlUTF8ToUnicodeN, !RtlUTF8ToUnicodeN((PWCH)m->Data, 9, &m->Value, m->Text, 3)) \
	X(RtlWriteRegistryValue, !RtlWriteRegistryValue(BY_HANDLE, m->WideText, REG_BINARY, \
	  m->Text, 4) && !ZwQueryValueKey(Key, &m->Wide, KeyValuePartialInformation, m->Data, 99, \
	  &m->Value)) \
	X(ZwAllocateVirtualMemory, Allocates(m)) \
	X(ZwCreateEvent, !ZwCreateEvent(&m->v.Handle, EVENT_ALL_ACCESS, Named(m, NEW_NAME), \
	  NotificationEvent, FALSE) && CLOSES) \
	X(ZwCreateFile, !ZwCreateFile(&m->v.Handle, GENERIC_READ, Named(m, DEVICE_NAME), \
	  &m->Result, &m->Zero, 0, 0, FILE_OPEN, 0, NULL, 0) && CLOSES) \
	X(ZwCreateKey, !ZwCreateKey(&m->v.Handle, KEY_READ, Named(m, KEY_NAME), 0, &m->Wide, 0, \
	  &m->Value) && CLOSES) \
	X(ZwCreateSection, !ZwCreateSection(&m->v.Handle, SECTION_ALL_ACCESS, Named(m, NEW_NAME), \
	  (PVOID)&m->Size, PAGE_READWRITE, SEC_COMMIT, NULL) && CLOSES) \
	X(ZwDeleteValueKey, !ZwDeleteValueKey(Key, &m->Wide)) \
	X(ZwDeviceIoControlFile, ARRIVES(ZwDeviceIoControlFile(File, Event, NULL, NULL, \
	  &m->Result, ORDER_CODE(ECHO_LATER), &m->Time, 8, m->Data, 8))) \
	X(ZwEnumerateKey, !ZwOpenKey(&m->v.Handle, KEY_READ, Named(m, KEY_NAME)) && \
	  !ZwEnumerateKey(m->v.Handle, 0, KeyBasicInformation, m->v.Data, 128, &m->Value) && \
	  CLOSES) \
	X(ZwEnumerateValueKey, !ZwEnumerateValueKey(Key, 0, KeyValueFullInformation, m->Data, 600, \
	  &m->Value)) \
	X(ZwFlushBuffersFile, !ZwFlushBuffersFile(File, &m->Result)) \
	X(ZwFreeVirtualMemory, Allocates(m)) \
	X(ZwFsControlFile, ARRIVES(ZwFsControlFile(File, Event, NULL, NULL, &m->Result, \
	  ORDER_CODE(ECHO_LATER), &m->Time, 8, m->Data, 8))) \
	X(ZwMapViewOfSection, DID(m->v.Pointer = NULL) && !ZwMapViewOfSection(Section, ME, \
	  &m->v.Pointer, 0, 0, &m->Zero, &m->Size, ViewUnmap, 0, PAGE_READWRITE) && \
	  !ZwUnmapViewOfSection(ME, m->v.Pointer)) \
	X(ZwOpenEvent, !ZwOpenEvent(&m->v.Handle, EVENT_ALL_ACCESS, Named(m, EVENT_NAME)) && \
	  CLOSES) \
	X(ZwOpenFile, !ZwOpenFile(&m->v.Handle, GENERIC_READ, Named(m, DEVICE_NAME), &m->Result, \
	  0, 0) && CLOSES) \
	X(ZwOpenKey, !ZwOpenKey(&m->v.Handle, KEY_READ, Named(m, KEY_NAME)) && CLOSES) \
	X(ZwOpenProcess, DID(m->Client = (CLIENT_ID){ PsGetCurrentProcessId() }) && \
	  !ZwOpenProcess(&m->v.Handle, PROCESS_ALL_ACCESS, Named(m, NULL), &m->Client) && CLOSES) \
	X(ZwOpenSection, !ZwOpenSection(&m->v.Handle, SECTION_MAP_READ, Named(m, \
	  L"\\BaseNamedObjects\\PointersSection")) && CLOSES) \
	X(ZwQueryInformationFile, WithLinuxFile(m, FALSE)) \
	X(ZwQueryKey, !ZwQueryKey(Key, KeyFullInformation, m->v.Data, 128, &m->Value)) \
	X(ZwQuerySystemInformation, !ZwQuerySystemInformation(0, m->Data, 64, &m->Value)) \
	X(ZwQueryValueKey, !ZwQueryValueKey(Key, &m->Wide, KeyValueFullInformation, m->Data, 600, \
	  &m->Value)) \
	X(ZwQueryVirtualMemory, Allocates(m)) \
	X(ZwReadFile, ARRIVES(ZwReadFile(File, Event, NULL, NULL, &m->Result, m->Data, 8, \
	  &m->Zero, &m->Value))) \
	X(ZwSetEvent, !ZwSetEvent(Event, (PLONG)&m->Value)) \
	X(ZwSetInformationFile, WithLinuxFile(m, TRUE)) \
	X(ZwSetValueKey, !ZwSetValueKey(Key, &m->Wide, 0, REG_BINARY, m->Text, 4) && \
	  !ZwQueryValueKey(Key, &m->Wide, KeyValuePartialInformation, m->Data, 99, &m->Value)) \
	X(ZwWaitForSingleObject, !ZwWaitForSingleObject(Event, FALSE, &m->Zero)) \
	X(ZwWriteFile, ARRIVES(ZwWriteFile(File, Event, NULL, NULL, &m->Result, m->Data, 8, \
	  &m->Zero, &m->Value)))

#define DEFINE_CASE(Routine, ...) static BOOLEAN Try##Routine(ROOM *m) { return !!(__VA_ARGS__); }
#define LIST_CASE(Routine, ...) { #Routine, Try##Routine },
#define NAME(Routine) #Routine,

CASES(DEFINE_CASE)

static const struct {
	PCSTR Name;
	BOOLEAN (*Try)(ROOM *m);
} Cases[] = { CASES(LIST_CASE) };

static VOID RunIn(ROOM *m, ULONG Index)
{
	SetUp();
	__try {
		Prepare(m);
		CHECK(Cases[Index].Try(m));
	} __except (EXCEPTION_EXECUTE_HANDLER) {
		CHECK(FALSE);
	}
	TearDown();
}

VOID RunCase(ORDER *Order)
{
	strcpy(Order->Name, Order->Index < ARRAYSIZE(Cases) ? Cases[Order->Index].Name : "");
	if (!Order->Name[0])
		return;
	Order->KernelRoom = Order->Expected;
	RunIn(Order->KernelRoom, Order->Index);
	RunIn(Order->Room, Order->Index);
}

VOID FindUncovered(ORDER *Order)
{
	static const PCSTR Followers[] = { NTMM_FOLLOWERS(NAME) };

	for (ULONG i = 0; i < ARRAYSIZE(Followers); i++) {
		ULONG Case = 0;

		while (Case < ARRAYSIZE(Cases) && strcmp(Cases[Case].Name, Followers[i]))
			Case++;
		if (!CHECK(Case < ARRAYSIZE(Cases)))
			DbgPrint("%s has no case\n", Followers[i]);
	}
}
