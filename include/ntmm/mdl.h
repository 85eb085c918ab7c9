/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Memory descriptor lists: allocating, building, locking and mapping. */
#ifndef NTMM_MDL_H
#define NTMM_MDL_H

#include "mm.h"

typedef ULONG_PTR PFN_NUMBER, *PPFN_NUMBER;
typedef ULONG PFN_COUNT;

/* The frame numbers follow the header directly. */
typedef struct _MDL {
	struct _MDL *Next;
	CSHORT Size;
	CSHORT MdlFlags;
	PEPROCESS Process;
	PVOID MappedSystemVa;
	PVOID StartVa;
	ULONG ByteCount;
	ULONG ByteOffset;
} MDL, *PMDL, *PMDLX;

typedef struct _IRP IRP, *PIRP;

#define MDL_MAPPED_TO_SYSTEM_VA		0x0001
#define MDL_PAGES_LOCKED		0x0002
#define MDL_SOURCE_IS_NONPAGED_POOL	0x0004
#define MDL_ALLOCATED_FIXED_SIZE	0x0008
#define MDL_PARTIAL			0x0010
#define MDL_PARTIAL_HAS_BEEN_MAPPED	0x0020
#define MDL_IO_PAGE_READ		0x0040
#define MDL_WRITE_OPERATION		0x0080
#define MDL_LOCKED_PAGE_TABLES		0x0100
#define MDL_PARENT_MAPPED_SYSTEM_VA	0x0100
#define MDL_FREE_EXTRA_PTES		0x0200
#define MDL_DESCRIBES_AWE		0x0400
#define MDL_IO_SPACE			0x0800
#define MDL_NETWORK_HEADER		0x1000
#define MDL_MAPPING_CAN_FAIL		0x2000
#define MDL_PAGE_CONTENTS_INVARIANT	0x4000
#define MDL_ALLOCATED_MUST_SUCCEED	0x4000
#define MDL_INTERNAL			0x8000

#define MM_DONT_ZERO_ALLOCATION			0x001
#define MM_ALLOCATE_FROM_LOCAL_NODE_ONLY	0x002
#define MM_ALLOCATE_FULLY_REQUIRED		0x004
#define MM_ALLOCATE_NO_WAIT			0x008
#define MM_ALLOCATE_PREFER_CONTIGUOUS		0x010
#define MM_ALLOCATE_REQUIRE_CONTIGUOUS_CHUNKS	0x020
#define MM_ALLOCATE_FAST_LARGE_PAGES		0x040
#define MM_ALLOCATE_TRIM_IF_NECESSARY		0x080
#define MM_ALLOCATE_AND_HOT_REMOVE		0x100

#define MM_FREE_MDL_PAGES_ZERO			0x1

typedef enum _MM_PAGE_PRIORITY {
	LowPagePriority = 0,
	NormalPagePriority = 16,
	HighPagePriority = 32
} MM_PAGE_PRIORITY;

#define MdlMappingNoWrite	0x80000000
#define MdlMappingNoExecute	0x40000000
#define MdlMappingWithGuardPtes	0x20000000

typedef enum _LOCK_OPERATION {
	IoReadAccess,
	IoWriteAccess,
	IoModifyAccess
} LOCK_OPERATION;

typedef struct _MM_PHYSICAL_ADDRESS_LIST {
	PHYSICAL_ADDRESS PhysicalAddress;
	SIZE_T NumberOfBytes;
} MM_PHYSICAL_ADDRESS_LIST, *PMM_PHYSICAL_ADDRESS_LIST;

#define BYTE_OFFSET(Va)		((ULONG)((ULONG_PTR)(Va) & 0xfff))
#define ROUND_TO_PAGES(Size)	(((ULONG_PTR)(Size) + 0xfff) & ~0xfffULL)
#define BYTES_TO_PAGES(Size)	(((Size) >> 12) + (((Size) & 0xfff) != 0))
#define ADDRESS_AND_SIZE_TO_SPAN_PAGES(Va, Size) \
	((ULONG)(ROUND_TO_PAGES(BYTE_OFFSET(Va) + (ULONG_PTR)(Size)) >> 12))

#define MmGetMdlPfnArray(Mdl)		((PPFN_NUMBER)((PMDL)(Mdl) + 1))
#define MmGetMdlBaseVa(Mdl)		((Mdl)->StartVa)
#define MmGetMdlByteCount(Mdl)		((Mdl)->ByteCount)
#define MmGetMdlByteOffset(Mdl)		((Mdl)->ByteOffset)
#define MmGetMdlVirtualAddress(Mdl)	((PVOID)((ULONG_PTR)(Mdl)->StartVa + (Mdl)->ByteOffset))

PMDL MmAllocatePagesForMdl(PHYSICAL_ADDRESS Low, PHYSICAL_ADDRESS High, PHYSICAL_ADDRESS SkipBytes,
			   SIZE_T TotalBytes);
PMDL MmAllocatePagesForMdlEx(PHYSICAL_ADDRESS Low, PHYSICAL_ADDRESS High,
			     PHYSICAL_ADDRESS SkipBytes, SIZE_T TotalBytes,
			     MEMORY_CACHING_TYPE CacheType, ULONG Flags);
PMDL MmAllocateNodePagesForMdlEx(PHYSICAL_ADDRESS Low, PHYSICAL_ADDRESS High,
				 PHYSICAL_ADDRESS SkipBytes, SIZE_T TotalBytes,
				 MEMORY_CACHING_TYPE CacheType, ULONG IdealNode, ULONG Flags);
void MmFreePagesFromMdl(PMDL Mdl);
void MmFreePagesFromMdlEx(PMDL Mdl, ULONG Flags);

SIZE_T MmSizeOfMdl(NTMM_OPAQUE PVOID Va, SIZE_T Length);
PMDL MmCreateMdl(PMDL Mdl, NTMM_OPAQUE PVOID Va, SIZE_T Length);
PMDL IoAllocateMdl(NTMM_OPAQUE PVOID Va, ULONG Length, BOOLEAN SecondaryBuffer, BOOLEAN ChargeQuota,
		   PIRP Irp);
void IoFreeMdl(NTMM_OPAQUE PMDL Mdl);
void IoBuildPartialMdl(PMDL Source, PMDL Target, NTMM_OPAQUE PVOID Va, ULONG Length);
NTSTATUS MmAdvanceMdl(PMDL Mdl, ULONG NumberOfBytes);
void MmBuildMdlForNonPagedPool(PMDL Mdl);
NTSTATUS MmAllocateMdlForIoSpace(_In_reads_opt_(Count) PMM_PHYSICAL_ADDRESS_LIST List, SIZE_T Count,
				 _Out_opt_ NTMM_UNDO(IoFreeMdl) PMDL *NewMdl);

void MmProbeAndLockPages(PMDL Mdl, KPROCESSOR_MODE AccessMode, LOCK_OPERATION Operation);
void MmUnlockPages(PMDL Mdl);

PVOID MmMapLockedPages(PMDL Mdl, KPROCESSOR_MODE AccessMode);
PVOID MmMapLockedPagesSpecifyCache(PMDL Mdl, KPROCESSOR_MODE AccessMode,
				   MEMORY_CACHING_TYPE CacheType,
				   NTMM_OPAQUE PVOID RequestedAddress, ULONG BugCheckOnFailure,
				   ULONG Priority);
PVOID MmGetSystemAddressForMdlSafe(PMDL Mdl, ULONG Priority);
void MmUnmapLockedPages(NTMM_OPAQUE PVOID BaseAddress, PMDL Mdl);
NTSTATUS MmProtectMdlSystemAddress(PMDL Mdl, ULONG NewProtect);

PVOID MmAllocateMappingAddress(SIZE_T NumberOfBytes, ULONG Tag);
void MmFreeMappingAddress(NTMM_OPAQUE PVOID BaseAddress, ULONG Tag);
PVOID MmMapLockedPagesWithReservedMapping(NTMM_OPAQUE PVOID BaseAddress, ULONG Tag, PMDL Mdl,
					  MEMORY_CACHING_TYPE CacheType);
void MmUnmapReservedMapping(NTMM_OPAQUE PVOID BaseAddress, ULONG Tag, PMDL Mdl);

static inline void MmInitializeMdl(PMDL Mdl, PVOID Va, SIZE_T Length)
{
	Mdl->Next = NULL;
	Mdl->Size = (CSHORT)(sizeof(MDL) +
			     sizeof(PFN_NUMBER) * ADDRESS_AND_SIZE_TO_SPAN_PAGES(Va, Length));
	Mdl->MdlFlags = 0;
	Mdl->StartVa = (PVOID)((ULONG_PTR)Va - BYTE_OFFSET(Va));
	Mdl->ByteOffset = BYTE_OFFSET(Va);
	Mdl->ByteCount = (ULONG)Length;
}

static inline void MmPrepareMdlForReuse(PMDL Mdl)
{
	if (Mdl->MdlFlags & MDL_PARTIAL_HAS_BEEN_MAPPED)
		MmUnmapLockedPages(Mdl->MappedSystemVa, Mdl);
}

#endif
