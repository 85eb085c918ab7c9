// SPDX-License-Identifier: GPL-2.0
/* Looking routines up by name.  scripts/lint checks that every exported one is here. */
#include "nt/border.h"

#define ROUTINE(name) { #name, name }

static const struct {
	const char *name;
	void *address;
} routines[] = {
	ROUTINE(DbgBreakPoint),
	ROUTINE(DbgPrint),
	ROUTINE(DbgPrintEx),
	ROUTINE(ExAcquireFastMutex),
	ROUTINE(ExAllocateFromLookasideListEx),
	ROUTINE(ExAllocatePool),
	ROUTINE(ExAllocatePool2),
	ROUTINE(ExAllocatePoolUninitialized),
	ROUTINE(ExAllocatePoolWithQuotaTag),
	ROUTINE(ExAllocatePoolWithTag),
	ROUTINE(ExAllocatePoolZero),
	ROUTINE(ExDeleteLookasideListEx),
	ROUTINE(ExFreePool),
	ROUTINE(ExFreePoolWithTag),
	ROUTINE(ExFreeToLookasideListEx),
	ROUTINE(ExInitializeFastMutex),
	ROUTINE(ExInitializeLookasideListEx),
	ROUTINE(ExInitializeNPagedLookasideList),
	ROUTINE(ExInitializePagedLookasideList),
	ROUTINE(ExInterlockedInsertHeadList),
	ROUTINE(ExInterlockedInsertTailList),
	ROUTINE(ExInterlockedPopEntryList),
	ROUTINE(ExInterlockedPushEntryList),
	ROUTINE(ExInterlockedRemoveHeadList),
	ROUTINE(ExRaiseStatus),
	ROUTINE(ExReleaseFastMutex),
	ROUTINE(ExpInterlockedFlushSList),
	ROUTINE(ExpInterlockedPopEntrySList),
	ROUTINE(ExpInterlockedPushEntrySList),
	ROUTINE(IoAllocateMdl),
	ROUTINE(IoBuildPartialMdl),
	ROUTINE(IoFreeMdl),
	ROUTINE(IoGetCurrentProcess),
	ROUTINE(IoGetDmaAdapter),
	ROUTINE(KeAcquireInStackQueuedSpinLock),
	ROUTINE(KeAcquireInStackQueuedSpinLockAtDpcLevel),
	ROUTINE(KeAcquireSpinLockAtDpcLevel),
	ROUTINE(KeAcquireSpinLockRaiseToDpc),
	ROUTINE(KeBugCheck),
	ROUTINE(KeBugCheckEx),
	ROUTINE(KeClearEvent),
	ROUTINE(KeDelayExecutionThread),
	ROUTINE(KeFlushIoBuffers),
	ROUTINE(KeFlushQueuedDpcs),
	ROUTINE(KeGenericCallDpc),
	ROUTINE(KeGetCurrentIrql),
	ROUTINE(KeGetCurrentNodeNumber),
	ROUTINE(KeGetCurrentProcessorNumber),
	ROUTINE(KeGetCurrentProcessorNumberEx),
	ROUTINE(KeGetCurrentThread),
	ROUTINE(KeGetProcessorIndexFromNumber),
	ROUTINE(KeGetProcessorNumberFromIndex),
	ROUTINE(KeInitializeDpc),
	ROUTINE(KeInitializeEvent),
	ROUTINE(KeInsertQueueDpc),
	ROUTINE(KeLowerIrql),
	ROUTINE(KeQueryActiveProcessorCount),
	ROUTINE(KeQueryActiveProcessorCountEx),
	ROUTINE(KeQueryHighestNodeNumber),
	ROUTINE(KeQueryInterruptTime),
	ROUTINE(KeQueryMaximumProcessorCountEx),
	ROUTINE(KeQueryPerformanceCounter),
	ROUTINE(KeQuerySystemTime),
	ROUTINE(KeRaiseIrqlToDpcLevel),
	ROUTINE(KeReadStateEvent),
	ROUTINE(KeReleaseInStackQueuedSpinLock),
	ROUTINE(KeReleaseInStackQueuedSpinLockFromDpcLevel),
	ROUTINE(KeReleaseSpinLock),
	ROUTINE(KeReleaseSpinLockFromDpcLevel),
	ROUTINE(KeRemoveQueueDpc),
	ROUTINE(KeResetEvent),
	ROUTINE(KeSetEvent),
	ROUTINE(KeSetImportanceDpc),
	ROUTINE(KeSetTargetProcessorDpc),
	ROUTINE(KeSetTargetProcessorDpcEx),
	ROUTINE(KeSignalCallDpcDone),
	ROUTINE(KeSignalCallDpcSynchronize),
	ROUTINE(KeStallExecutionProcessor),
	ROUTINE(KeWaitForSingleObject),
	ROUTINE(KfRaiseIrql),
	ROUTINE(MmAddPhysicalMemory),
	ROUTINE(MmAdvanceMdl),
	ROUTINE(MmAllocateContiguousMemory),
	ROUTINE(MmAllocateContiguousMemoryEx),
	ROUTINE(MmAllocateContiguousMemorySpecifyCache),
	ROUTINE(MmAllocateContiguousMemorySpecifyCacheNode),
	ROUTINE(MmAllocateContiguousNodeMemory),
	ROUTINE(MmAllocateMappingAddress),
	ROUTINE(MmAllocateMdlForIoSpace),
	ROUTINE(MmAllocateNodePagesForMdlEx),
	ROUTINE(MmAllocateNonCachedMemory),
	ROUTINE(MmAllocatePagesForMdl),
	ROUTINE(MmAllocatePagesForMdlEx),
	ROUTINE(MmBuildMdlForNonPagedPool),
	ROUTINE(MmCreateMdl),
	ROUTINE(MmFreeContiguousMemory),
	ROUTINE(MmFreeContiguousMemorySpecifyCache),
	ROUTINE(MmFreeMappingAddress),
	ROUTINE(MmFreeNonCachedMemory),
	ROUTINE(MmFreePagesFromMdl),
	ROUTINE(MmFreePagesFromMdlEx),
	ROUTINE(MmGetPhysicalAddress),
	ROUTINE(MmGetPhysicalMemoryRanges),
	ROUTINE(MmGetSystemAddressForMdlSafe),
	ROUTINE(MmGetSystemRoutineAddress),
	ROUTINE(MmGetVirtualForPhysical),
	ROUTINE(MmIsAddressValid),
	ROUTINE(MmMapIoSpace),
	ROUTINE(MmMapIoSpaceEx),
	ROUTINE(MmMapLockedPages),
	ROUTINE(MmMapLockedPagesSpecifyCache),
	ROUTINE(MmMapLockedPagesWithReservedMapping),
	ROUTINE(MmProbeAndLockPages),
	ROUTINE(MmProtectMdlSystemAddress),
	ROUTINE(MmSizeOfMdl),
	ROUTINE(MmUnlockPages),
	ROUTINE(MmUnmapIoSpace),
	ROUTINE(MmUnmapLockedPages),
	ROUTINE(MmUnmapReservedMapping),
	ROUTINE(ProbeForRead),
	ROUTINE(ProbeForWrite),
	ROUTINE(PsGetCurrentProcessId),
	ROUTINE(RtlAssert),
	ROUTINE(RtlCompareMemory),
	ROUTINE(RtlCompareUnicodeString),
	ROUTINE(RtlEqualUnicodeString),
	ROUTINE(RtlInitAnsiString),
	ROUTINE(RtlInitUnicodeString),
	ROUTINE(vDbgPrintEx),
	ROUTINE(vDbgPrintExWithPrefix),
};

static bool is_called(const UNICODE_STRING *wide, const char *name)
{
	size_t length = wide->Length / sizeof(WCHAR), same = 0;

	while (same < length && name[same] && wide->Buffer[same] == name[same])
		same++;
	return same == length && !name[same];
}

PVOID MmGetSystemRoutineAddress(PUNICODE_STRING Name)
{
	struct ntmm_call call = NTMM_CALL();

	if (!Name || (Name->Length && !Name->Buffer)) {
		ntmm_invalid(&call, "SystemRoutineName is NULL");
		return NULL;
	}
	for (int i = 0; i < ARRAY_SIZE(routines); i++)
		if (is_called(Name, routines[i].name))
			return routines[i].address;
	return NULL;
}
EXPORT_SYMBOL_GPL(MmGetSystemRoutineAddress);
