// SPDX-License-Identifier: GPL-2.0
/* Physical memory that is not the driver's, the memory events, and a process's virtual memory. */
#include "services.h"
#include "codes.h"

#pragma section("ALIGNED", read, write)
static __declspec(allocate("ALIGNED")) UCHAR InSection[3] = { 1 };

static VOID TheLegacyRangeCanBeMapped(VOID)
{
	for (PHYSICAL_ADDRESS At = { 0xA0000 }; At.LowPart < 0xF0000; At.LowPart += PAGE_SIZE) {
		PVOID Mapping = MmMapIoSpace(At, PAGE_SIZE, MmNonCached);

		CHECK(Mapping && MmGetPhysicalAddress(Mapping).QuadPart == At.QuadPart);
		if (Mapping)
			MmUnmapIoSpace(Mapping, PAGE_SIZE);
	}
}

/* The module keeps a driver's object in Linux's slab. */
static VOID SlabCanBeRead(VOID)
{
	PCSHORT Mapping = MmMapIoSpace(MmGetPhysicalAddress(Self), 4, MmCached);

	CHECK(Mapping && Mapping[0] == IO_TYPE_DRIVER && Mapping[1] == sizeof(*Self));
	if (Mapping)
		MmUnmapIoSpace(Mapping, 4);
}

static VOID ASectionStartsOnAPage(VOID)
{
	PUCHAR volatile Start = InSection;

	CHECK(BYTE_OFFSET(Start) == 0);
}

static LONG StateOf(PUNICODE_STRING Name)
{
	HANDLE Handle;
	PKEVENT Event = IoCreateNotificationEvent(Name, &Handle);
	LONG State = Event ? !!KeReadStateEvent(Event) : -1;

	if (Event)
		ZwClose(Handle);
	return State;
}

static VOID AnIdleMachineHasPlentyOfMemory(VOID)
{
	CHECK(StateOf(TEXT_OF(L"\\KernelObjects\\HighMemoryCondition")) == 1);
	CHECK(StateOf(TEXT_OF(L"\\KernelObjects\\LowMemoryCondition")) == 0);
	CHECK(StateOf(TEXT_OF(L"\\KernelObjects\\LowNonPagedPoolCondition")) == 0);
}

VOID MemoryTests(VOID)
{
	RUN(TheLegacyRangeCanBeMapped);
	RUN(SlabCanBeRead);
	RUN(ASectionStartsOnAPage);
	RUN(AnIdleMachineHasPlentyOfMemory);
}

NTSTATUS ServeVirtualMemory(ULONG Code, PVOID Buffer)
{
	HANDLE Process = ZwCurrentProcess();
	MEMORY_BASIC_INFORMATION Found;
	REGION *Region = Buffer;
	SIZE_T Bytes = 0;
	NTSTATUS Status;

	if (Code == RELEASE)
		return ZwFreeVirtualMemory(Process, Buffer, &Bytes, MEM_RELEASE);
	if (Code == DESCRIBE) {
		Status = ZwQueryVirtualMemory(Process, (PVOID)Region->Base, MemoryBasicInformation,
					      &Found, sizeof(Found), NULL);
		*Region = (REGION){ (ULONG64)Found.AllocationBase, Found.RegionSize, Found.State,
				    Found.Protect };
		return Status;
	}
	Region->Base = 0;
	Bytes = 0x10000;
	Status = ZwAllocateVirtualMemory(Process, Buffer, 0, &Bytes, MEM_RESERVE, PAGE_NOACCESS);
	Bytes = 1;
	return Status ? Status :
	       ZwAllocateVirtualMemory(Process, Buffer, 0, &Bytes, MEM_COMMIT, PAGE_READWRITE);
}
