/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Sections, other processes' memory, and the rarer forms of pool. */
#ifndef NTMM_SECTION_H
#define NTMM_SECTION_H

#include "mm.h"
#include "object.h"
#include "pool.h"

#define SECTION_QUERY		0x1
#define SECTION_MAP_WRITE	0x2
#define SECTION_MAP_READ	0x4
#define SECTION_MAP_EXECUTE	0x8
#define SECTION_EXTEND_SIZE	0x10
#define SECTION_ALL_ACCESS	0x000F001F
#define SEC_COMMIT		0x08000000
#define SEC_NOCACHE		0x10000000
#define SEC_WRITECOMBINE	0x40000000
#define MEM_TOP_DOWN		0x00100000

typedef enum _SECTION_INHERIT {
	ViewShare = 1,
	ViewUnmap
} SECTION_INHERIT;

NTSTATUS ZwCreateSection(_Out_ PHANDLE Handle, ACCESS_MASK DesiredAccess,
			 _In_opt_ POBJECT_ATTRIBUTES Attributes,
			 _In_opt_ PLARGE_INTEGER MaximumSize, ULONG Protect,
			 ULONG AllocationAttributes, HANDLE File);
NTSTATUS ZwOpenSection(_Out_ PHANDLE Handle, ACCESS_MASK DesiredAccess,
		       _In_ POBJECT_ATTRIBUTES Attributes);
NTSTATUS ZwMapViewOfSection(HANDLE Section, HANDLE Process, _Inout_ PVOID *Base, ULONG_PTR ZeroBits,
			    SIZE_T CommitSize, _Inout_opt_ PLARGE_INTEGER Offset,
			    _Inout_ PSIZE_T ViewSize, SECTION_INHERIT Inherit, ULONG AllocationType,
			    ULONG Protect);
NTSTATUS ZwUnmapViewOfSection(HANDLE Process, NTMM_OPAQUE PVOID Base);
NTSTATUS MmMapViewInSystemSpace(NTMM_OPAQUE PVOID Section,
				_Out_ NTMM_UNDO(MmUnmapViewInSystemSpace) PVOID *Base,
				_Inout_ PSIZE_T ViewSize);
NTSTATUS MmUnmapViewInSystemSpace(NTMM_OPAQUE PVOID Base);

#define MM_COPY_MEMORY_PHYSICAL	0x1
#define MM_COPY_MEMORY_VIRTUAL	0x2

typedef union _MM_COPY_ADDRESS {
	PVOID VirtualAddress;
	PHYSICAL_ADDRESS PhysicalAddress;
} MM_COPY_ADDRESS, *PMM_COPY_ADDRESS;

NTSTATUS MmCopyMemory(NTMM_OPAQUE PVOID Target, MM_COPY_ADDRESS Source, SIZE_T Bytes, ULONG Flags,
		      _Out_ PSIZE_T Transferred);
HANDLE MmSecureVirtualMemory(NTMM_OPAQUE PVOID Address, SIZE_T Size, ULONG ProbeMode);
void MmUnsecureVirtualMemory(HANDLE Handle);
void MmProbeAndLockProcessPages(PMDL Mdl, PEPROCESS Process, KPROCESSOR_MODE AccessMode,
				LOCK_OPERATION Operation);
PVOID MmLockPagableDataSection(NTMM_OPAQUE PVOID Address);
void MmLockPagableSectionByHandle(NTMM_OPAQUE PVOID Handle);
void MmUnlockPagableImageSection(NTMM_OPAQUE PVOID Handle);
PVOID MmPageEntireDriver(NTMM_OPAQUE PVOID Address);
void MmResetDriverPaging(NTMM_OPAQUE PVOID Address);
NTSTATUS MmIsVerifierEnabled(_Out_opt_ PULONG Flags);
#define MmLockPagableCodeSection(Address) MmLockPagableDataSection((PVOID)(Address))

typedef enum _EX_POOL_PRIORITY {
	LowPoolPriority,
	LowPoolPrioritySpecialPoolOverrun = 8,
	LowPoolPrioritySpecialPoolUnderrun,
	NormalPoolPriority = 16,
	NormalPoolPrioritySpecialPoolOverrun = 24,
	NormalPoolPrioritySpecialPoolUnderrun,
	HighPoolPriority = 32,
	HighPoolPrioritySpecialPoolOverrun = 40,
	HighPoolPrioritySpecialPoolUnderrun
} EX_POOL_PRIORITY;

typedef enum _POOL_EXTENDED_PARAMETER_TYPE {
	PoolExtendedParameterInvalidType,
	PoolExtendedParameterPriority,
	PoolExtendedParameterSecurePool,
	PoolExtendedParameterNumaNode
} POOL_EXTENDED_PARAMETER_TYPE;

typedef struct _POOL_EXTENDED_PARAMETER {
	ULONG64 Type:8;
	ULONG64 Optional:1;
	ULONG64 Reserved:55;
	union {
		ULONG64 Reserved2;
		PVOID Reserved3;
		EX_POOL_PRIORITY Priority;
		NODE_REQUIREMENT PreferredNode;
	};
} POOL_EXTENDED_PARAMETER, *PPOOL_EXTENDED_PARAMETER;
typedef const POOL_EXTENDED_PARAMETER *PCPOOL_EXTENDED_PARAMETER;

PVOID ExAllocatePoolWithTagPriority(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag,
				    EX_POOL_PRIORITY Priority);
PVOID ExAllocatePool3(POOL_FLAGS Flags, SIZE_T NumberOfBytes, ULONG Tag,
		      _In_reads_opt_(Count) PCPOOL_EXTENDED_PARAMETER Parameters, ULONG Count);
SIZE_T ExQueryPoolBlockSize(NTMM_OPAQUE PVOID Block, _Out_ PBOOLEAN QuotaCharged);
void ExFlushLookasideListEx(PLOOKASIDE_LIST_EX List);
#define ExAllocatePoolPriorityUninitialized ExAllocatePoolWithTagPriority
#define ExAllocatePoolPriorityZero(Type, Bytes, Tag, Priority) \
	ExAllocatePoolWithTagPriority((POOL_TYPE)((Type) | POOL_ZERO_ALLOCATION), Bytes, Tag, \
				      Priority)

void RtlFillMemoryUlong(NTMM_GUARDED PVOID Destination, SIZE_T Length, ULONG Pattern);
void RtlFillMemoryUlonglong(NTMM_GUARDED PVOID Destination, SIZE_T Length, ULONGLONG Pattern);
SIZE_T RtlCompareMemoryUlong(NTMM_GUARDED PVOID Source, SIZE_T Length, ULONG Pattern);
void RtlCopyMemoryNonTemporal(NTMM_GUARDED PVOID Destination, NTMM_GUARDED const void *Source,
			      SIZE_T Length);
void RtlFillMemoryNonTemporal(NTMM_GUARDED PVOID Destination, SIZE_T Length, UCHAR Value);
void RtlPrefetchMemoryNonTemporal(NTMM_OPAQUE PVOID Source, SIZE_T Length);

#endif
