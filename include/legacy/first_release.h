/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The types and routines that have grown since the first release, as they were then.  A folder that
 * uses only ntmm-windows-y gets these, and none of the later headers, because its driver may define
 * for itself whatever that release lacked.  Never edit this file: symbol versions depend on it.
 */
#ifndef NTMM_LEGACY_FIRST_RELEASE_H
#define NTMM_LEGACY_FIRST_RELEASE_H

struct _DRIVER_OBJECT {
	UNICODE_STRING DriverName;
	PDRIVER_INITIALIZE DriverInit;
	PDRIVER_UNLOAD DriverUnload;
};

struct _IRP {
	CSHORT Type;
	USHORT Size;
	PMDL MdlAddress;
};

typedef struct _DMA_OPERATIONS {
	ULONG Size;
	PPUT_DMA_ADAPTER PutDmaAdapter;
	PALLOCATE_COMMON_BUFFER AllocateCommonBuffer;
	PFREE_COMMON_BUFFER FreeCommonBuffer;
	PGET_SCATTER_GATHER_LIST GetScatterGatherList;
	PPUT_SCATTER_GATHER_LIST PutScatterGatherList;
	PALLOCATE_COMMON_BUFFER_EX AllocateCommonBufferEx;
	PALLOCATE_COMMON_BUFFER_WITH_BOUNDS AllocateCommonBufferWithBounds;
} DMA_OPERATIONS, *PDMA_OPERATIONS;

PDMA_ADAPTER IoGetDmaAdapter(PDEVICE_OBJECT Device, PDEVICE_DESCRIPTION Description,
			     PULONG NumberOfMapRegisters);

typedef enum _KWAIT_REASON {
	Executive = 0,
	UserRequest = 6
} KWAIT_REASON;

NTSTATUS KeWaitForSingleObject(PVOID Object, KWAIT_REASON Reason, KPROCESSOR_MODE WaitMode,
			       BOOLEAN Alertable, PLARGE_INTEGER Timeout);

typedef struct _SLIST_HEADER {
	_Alignas(16) PSLIST_ENTRY First;
	ULONG64 State;
} SLIST_HEADER, *PSLIST_HEADER;

PSLIST_ENTRY ExpInterlockedPushEntrySList(PSLIST_HEADER Head, PSLIST_ENTRY Entry);
PSLIST_ENTRY ExpInterlockedPopEntrySList(PSLIST_HEADER Head);
PSLIST_ENTRY ExpInterlockedFlushSList(PSLIST_HEADER Head);

#define InterlockedPushEntrySList	ExpInterlockedPushEntrySList
#define InterlockedPopEntrySList	ExpInterlockedPopEntrySList
#define InterlockedFlushSList		ExpInterlockedFlushSList

static inline void InitializeSListHead(PSLIST_HEADER Head)
{
	__builtin_memset(Head, 0, sizeof(*Head));
}

static inline USHORT ExQueryDepthSList(PSLIST_HEADER Head)
{
	return (USHORT)__atomic_load_n(&Head->State, __ATOMIC_RELAXED);
}

#define ExInitializeSListHead		InitializeSListHead
#define QueryDepthSList			ExQueryDepthSList
#define ExInterlockedFlushSList		ExpInterlockedFlushSList
/* The list needs no lock of the driver's, on x64 Windows either. */
#define ExInterlockedPushEntrySList(Head, Entry, Lock)	ExpInterlockedPushEntrySList(Head, Entry)
#define ExInterlockedPopEntrySList(Head, Lock)		ExpInterlockedPopEntrySList(Head)

/* Linux code did not see this macro, which came with the access to registers. */
#ifdef NTMM_REGISTERS_H
#define KeFlushIoBuffers(Mdl, ReadOperation, DmaOperation) ((void)0)
#endif

#endif
