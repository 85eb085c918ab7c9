// SPDX-License-Identifier: GPL-2.0
/* Enablers of every profile, and their common buffers. */
#include "tests.h"

#define BYTES 1500

static const struct {
	PCSTR Name;
	WDF_DMA_PROFILE Profile;
	ULONG Bits, Override;
	BOOLEAN Packet, Duplex;
} Profiles[] = {
	{ "Packet", WdfDmaProfilePacket, 32, 0, TRUE },
	{ "Packet64", WdfDmaProfilePacket64, 64, 0, TRUE },
	{ "ScatterGather", WdfDmaProfileScatterGather, 32 },
	{ "ScatterGather64", WdfDmaProfileScatterGather64, 64 },
	{ "ScatterGatherDuplex", WdfDmaProfileScatterGatherDuplex, 32, 0, FALSE, TRUE },
	{ "ScatterGather64Duplex", WdfDmaProfileScatterGather64Duplex, 64, 0, FALSE, TRUE },
	{ "ScatterGather64, narrowed", WdfDmaProfileScatterGather64, 28, 28 },
};

static ULONG64 LogicalOf(WDFCOMMONBUFFER Buffer)
{
	return WdfCommonBufferGetAlignedLogicalAddress(Buffer).QuadPart;
}

/* Data goes from one buffer through the device into a second one, and into a common buffer. */
static VOID TryProfile(ULONG Row)
{
	ULONG Bits = Profiles[Row].Bits;
	WDF_DMA_ENABLER_CONFIG Config;
	WDFCOMMONBUFFER Common;
	WDFDMAENABLER Enabler;
	BUFFER Out, In;
	JOB Job;

	WDF_DMA_ENABLER_CONFIG_INIT(&Config, Profiles[Row].Profile, KB(64));
	Config.AddressWidthOverride = Profiles[Row].Override;
	if (!CHECK(!WdfDmaEnablerCreate(Device, &Config, WDF_NO_OBJECT_ATTRIBUTES, &Enabler)))
		return;
	CHECK(WdfDmaEnablerGetMaximumLength(Enabler) == KB(64));
	CHECK(WdfDmaEnablerGetFragmentLength(Enabler, TO_DEVICE) == KB(64));
	CHECK((WdfDmaEnablerWdmGetDmaAdapter(Enabler, TO_DEVICE) !=
	       WdfDmaEnablerWdmGetDmaAdapter(Enabler, FROM_DEVICE)) == Profiles[Row].Duplex);
	GetBuffer(&Out, PAGE_SIZE - 700, BYTES);
	GetBuffer(&In, PAGE_SIZE - 100, BYTES);
	NewJob(&Job, Enabler);

	CHECK(!Start(&Job, &Out, TO_DEVICE) && Job.Calls == 1);
	CHECK(!Profiles[Row].Packet || Job.List->NumberOfElements == 1);
	CHECK(!RunToEnd(&Job, Bits) && !WdfDmaTransactionRelease(Job.Transaction));
	CHECK(!Start(&Job, &In, FROM_DEVICE) && !RunToEnd(&Job, Bits) && Job.Calls == 1);
	CHECK(RtlEqualMemory(In.Data, Out.Data, BYTES));

	CHECK(!WdfCommonBufferCreate(Enabler, BYTES, WDF_NO_OBJECT_ATTRIBUTES, &Common));
	CHECK(LogicalOf(Common) <= ~0ULL >> (64 - Bits) && !BYTE_OFFSET(LogicalOf(Common)));
	Move(LogicalOf(Common), 0, BYTES, FALSE);
	CHECK(RtlEqualMemory(WdfCommonBufferGetAlignedVirtualAddress(Common), Out.Data, BYTES));

	WdfObjectDelete(Enabler);
	CHECK(Job.Destroyed == 1);
	PutBuffer(&Out);
	PutBuffer(&In);
}

/* The device writes to the last bytes of one buffer what it has read from the start of another. */
static VOID AlignedBuffersAreWhereTheDeviceFindsThem(VOID)
{
	ULONG Usual = WdfDeviceGetAlignmentRequirement(Device);
	WDFCOMMONBUFFER Buffers[6], Inherited;
	WDF_COMMON_BUFFER_CONFIG Config;
	WDFDMAENABLER Enabler;
	PUCHAR From, To;
	ULONG Index;

	WdfDeviceSetAlignmentRequirement(Device, KB(32) - 1);
	Enabler = NewEnabler(WdfDmaProfileScatterGather, KB(4), 0);
	WdfDeviceSetAlignmentRequirement(Device, Usual);
	for (Index = 0; Index < ARRAYSIZE(Buffers); Index++) {
		WDF_COMMON_BUFFER_CONFIG_INIT(&Config, (16 << 3 * Index) - 1);
		CHECK(!WdfCommonBufferCreateWithConfig(Enabler, 5000, &Config, NULL,
						       &Buffers[Index]));
		CHECK(!(LogicalOf(Buffers[Index]) & Config.AlignmentRequirement));
		CHECK(WdfCommonBufferGetLength(Buffers[Index]) == 5000);
		CHECK(!WdfCommonBufferCreate(Enabler, 100, NULL, &Inherited));
		CHECK(LogicalOf(Inherited) % KB(32) == 0);
	}
	From = WdfCommonBufferGetAlignedVirtualAddress(Inherited);
	To = WdfCommonBufferGetAlignedVirtualAddress(Buffers[5]);
	Fill(From, 100);
	Move(LogicalOf(Inherited), 0, 100, TRUE);
	Move(LogicalOf(Buffers[5]) + 4900, 0, 100, FALSE);
	CHECK(RtlEqualMemory(To + 4900, From, 100));
	WdfObjectDelete(Buffers[5]);
	WdfObjectDelete(Enabler);
}

static VOID AHugeMaximumIsCutToTheMapRegisters(VOID)
{
	WDFDMAENABLER Enabler = NewEnabler(WdfDmaProfileScatterGatherDuplex, MAXSIZE_T, 0);
	size_t Fragment = WdfDmaEnablerGetFragmentLength(Enabler, FROM_DEVICE);

	CHECK(Fragment >= KB(64) && Fragment <= MAXULONG);
	CHECK(WdfDmaEnablerGetMaximumLength(Enabler) == MAXSIZE_T);
	CHECK(WdfDmaEnablerGetMaximumScatterGatherElements(Enabler) ==
	      WDF_DMA_ENABLER_UNLIMITED_FRAGMENTS);
	WdfObjectDelete(Enabler);
}

static BOOLEAN GetsAHighCommonBuffer(WDFDMAENABLER Enabler)
{
	PDMA_ADAPTER Adapter = WdfDmaEnablerWdmGetDmaAdapter(Enabler, TO_DEVICE);
	PHYSICAL_ADDRESS Minimum = { .QuadPart = 1LL << 32 }, Logical;
	PDMA_OPERATIONS Call = Adapter->DmaOperations;
	PVOID Buffer = Call->AllocateCommonBufferWithBounds(Adapter, &Minimum, NULL, PAGE_SIZE, 0,
							    NULL, MM_ANY_NODE_OK, &Logical);

	if (Buffer)
		Call->FreeCommonBuffer(Adapter, PAGE_SIZE, Logical, Buffer, TRUE);
	return Buffer && Logical.HighPart;
}

/* Many cards reach their descriptors with 32 bits, and their data with 64. */
static VOID ANarrowEnablerLeavesAWideOneItsWidth(VOID)
{
	WDFDMAENABLER Before = NewEnabler(WdfDmaProfileScatterGather64, KB(128 * 1024), 0);
	BOOLEAN Physical = GetsPhysicalAddresses(Before);
	WDFDMAENABLER Narrow = NewEnabler(WdfDmaProfileScatterGather, KB(4), 0);
	WDFDMAENABLER After = NewEnabler(WdfDmaProfileScatterGather64, KB(128 * 1024), 0);
	BUFFER Out, In;
	JOB Write, Read;

	CHECK(GetsPhysicalAddresses(Before) == Physical);
	CHECK(GetsPhysicalAddresses(After) == Physical);
	CHECK(!Physical || WdfDmaEnablerGetFragmentLength(After, TO_DEVICE) == KB(128 * 1024));
	CHECK(!Physical || GetsAHighCommonBuffer(After));
	GetBuffer(&Out, PAGE_SIZE - 700, BYTES);
	GetBuffer(&In, PAGE_SIZE - 100, BYTES);
	NewJob(&Write, Narrow);
	NewJob(&Read, Before);
	CHECK(!Start(&Write, &Out, TO_DEVICE) && !RunToEnd(&Write, 32));
	CHECK(!Start(&Read, &In, FROM_DEVICE) && !RunToEnd(&Read, 64));
	CHECK(RtlEqualMemory(In.Data, Out.Data, BYTES));
	WdfObjectDelete(After);
	WdfObjectDelete(Narrow);
	WdfObjectDelete(Before);
	PutBuffer(&Out);
	PutBuffer(&In);
}

VOID TestEnablers(VOID)
{
	ULONG Row;

	for (Row = 0; Row < ARRAYSIZE(Profiles); Row++) {
		TryProfile(Row);
		Verdict("data moves with the profile ", Profiles[Row].Name);
	}
	RUN(AlignedBuffersAreWhereTheDeviceFindsThem);
	RUN(AHugeMaximumIsCutToTheMapRegisters);
	RUN(ANarrowEnablerLeavesAWideOneItsWidth);
}

static NTSTATUS TryEnabler(WDF_DMA_PROFILE Profile, size_t Longest, ULONG Width, ULONG Flags)
{
	WDF_DMA_ENABLER_CONFIG Config;
	WDFDMAENABLER Enabler;

	WDF_DMA_ENABLER_CONFIG_INIT(&Config, Profile, Longest);
	Config.AddressWidthOverride = Width;
	Config.Flags = Flags;
	return WdfDmaEnablerCreate(Device, &Config, WDF_NO_OBJECT_ATTRIBUTES, &Enabler);
}

VOID TestEnablerMistakes(VOID)
{
	WDFDMAENABLER Enabler = NewEnabler(WdfDmaProfileScatterGather, KB(4), 0);
	WDF_OBJECT_ATTRIBUTES Attributes;
	WDFCOMMONBUFFER Buffer;

	CHECK(TryEnabler(WdfDmaProfileInvalid, 1, 0, 0) == STATUS_INVALID_PARAMETER);
	CHECK(TryEnabler(WdfDmaProfileSystem, 1, 0, 0) == STATUS_NOT_SUPPORTED);
	CHECK(TryEnabler(WdfDmaProfilePacket, 0, 0, 0) == STATUS_INVALID_PARAMETER);
	CHECK(TryEnabler(WdfDmaProfilePacket, 1, 33, 0) == STATUS_INVALID_PARAMETER);
	CHECK(TryEnabler(WdfDmaProfilePacket64, 1, 23, 0) == STATUS_INVALID_PARAMETER);
	CHECK(TryEnabler(WdfDmaProfilePacket64, 1, 64, 0) == STATUS_INVALID_PARAMETER);
	CHECK(TryEnabler(WdfDmaProfilePacket, 1, 0,
			 WDF_DMA_ENABLER_CONFIG_REQUIRE_SINGLE_TRANSFER) ==
	      STATUS_INVALID_PARAMETER);
	CHECK(TryEnabler(WdfDmaProfileScatterGather, 1, 0, 4) == STATUS_INVALID_PARAMETER);
	CHECK(!WdfDmaEnablerGetFragmentLength(Enabler, 2));
	CHECK(WdfCommonBufferCreate(Enabler, 0, NULL, &Buffer) == STATUS_INVALID_PARAMETER);
	CHECK(WdfCommonBufferCreate(Enabler, 1ULL << 32, NULL, &Buffer) ==
	      STATUS_INVALID_PARAMETER);
	WDF_OBJECT_ATTRIBUTES_INIT(&Attributes);
	Attributes.ParentObject = Device;
	CHECK(WdfCommonBufferCreate(Enabler, 1, &Attributes, &Buffer) ==
	      STATUS_WDF_PARENT_ASSIGNMENT_NOT_ALLOWED);
	WdfObjectDelete(Enabler);
}
