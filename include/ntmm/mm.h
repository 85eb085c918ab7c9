/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Contiguous memory, device memory and address queries. */
#ifndef NTMM_MM_H
#define NTMM_MM_H

#include "types.h"

typedef enum _MEMORY_CACHING_TYPE {
	MmNotMapped = -1,
	MmNonCached,
	MmCached,
	MmWriteCombined,
	MmFrameBufferCached = MmWriteCombined,
	MmHardwareCoherentCached,
	MmNonCachedUnordered,
	MmUSWCCached,
	MmMaximumCacheType
} MEMORY_CACHING_TYPE;

typedef ULONG NODE_REQUIREMENT;
#define MM_ANY_NODE_OK		0x80000000

/* Linux has a PAGE_READONLY of its own, so only Windows source gets that spelling. */
#define PAGE_NOACCESS		0x001
#define NTMM_PAGE_READONLY	0x002
#define PAGE_READWRITE		0x004
#define PAGE_WRITECOPY		0x008
#define PAGE_EXECUTE		0x010
#define PAGE_EXECUTE_READ	0x020
#define PAGE_EXECUTE_READWRITE	0x040
#define PAGE_EXECUTE_WRITECOPY	0x080
#define PAGE_GUARD		0x100
#define PAGE_NOCACHE		0x200
#define PAGE_WRITECOMBINE	0x400

#define MM_ALLOCATE_CONTIGUOUS_MEMORY_FAST_ONLY	0x1

typedef struct _PHYSICAL_MEMORY_RANGE {
	PHYSICAL_ADDRESS BaseAddress;
	LARGE_INTEGER NumberOfBytes;
} PHYSICAL_MEMORY_RANGE, *PPHYSICAL_MEMORY_RANGE;

PVOID MmAllocateContiguousMemory(SIZE_T NumberOfBytes, PHYSICAL_ADDRESS High);
PVOID MmAllocateContiguousMemorySpecifyCache(SIZE_T NumberOfBytes, PHYSICAL_ADDRESS Low,
					     PHYSICAL_ADDRESS High, PHYSICAL_ADDRESS Boundary,
					     MEMORY_CACHING_TYPE CacheType);
PVOID MmAllocateContiguousMemorySpecifyCacheNode(SIZE_T NumberOfBytes, PHYSICAL_ADDRESS Low,
						 PHYSICAL_ADDRESS High, PHYSICAL_ADDRESS Boundary,
						 MEMORY_CACHING_TYPE CacheType,
						 NODE_REQUIREMENT PreferredNode);
PVOID MmAllocateContiguousNodeMemory(SIZE_T NumberOfBytes, PHYSICAL_ADDRESS Low,
				     PHYSICAL_ADDRESS High, PHYSICAL_ADDRESS Boundary,
				     ULONG Protect, NODE_REQUIREMENT PreferredNode);
NTSTATUS MmAllocateContiguousMemoryEx(_Inout_opt_ PSIZE_T NumberOfBytes, PHYSICAL_ADDRESS Low,
				      PHYSICAL_ADDRESS High, PHYSICAL_ADDRESS Boundary,
				      NODE_REQUIREMENT PreferredNode, ULONG Protect,
				      NTMM_OPAQUE PVOID Partition, ULONG Tag, ULONG Flags,
				      _Out_opt_ NTMM_UNDO(MmFreeContiguousMemory)
				      PVOID *BaseAddress);
void MmFreeContiguousMemory(NTMM_OPAQUE PVOID BaseAddress);
void MmFreeContiguousMemorySpecifyCache(NTMM_OPAQUE PVOID BaseAddress, SIZE_T NumberOfBytes,
					MEMORY_CACHING_TYPE CacheType);

PVOID MmAllocateNonCachedMemory(SIZE_T NumberOfBytes);
void MmFreeNonCachedMemory(NTMM_OPAQUE PVOID BaseAddress, SIZE_T NumberOfBytes);

PVOID MmMapIoSpace(PHYSICAL_ADDRESS Address, SIZE_T NumberOfBytes, MEMORY_CACHING_TYPE CacheType);
PVOID MmMapIoSpaceEx(PHYSICAL_ADDRESS Address, SIZE_T NumberOfBytes, ULONG Protect);
void MmUnmapIoSpace(NTMM_OPAQUE PVOID BaseAddress, SIZE_T NumberOfBytes);

PHYSICAL_ADDRESS MmGetPhysicalAddress(NTMM_OPAQUE PVOID Address);
PVOID MmGetVirtualForPhysical(PHYSICAL_ADDRESS Address);
BOOLEAN MmIsAddressValid(NTMM_OPAQUE PVOID Address);
PPHYSICAL_MEMORY_RANGE MmGetPhysicalMemoryRanges(void);
NTSTATUS MmAddPhysicalMemory(_Inout_opt_ PPHYSICAL_ADDRESS StartAddress,
			     _Inout_opt_ PLARGE_INTEGER NumberOfBytes);

void ProbeForRead(NTMM_OPAQUE const volatile void *Address, SIZE_T Length, ULONG Alignment);
void ProbeForWrite(NTMM_GUARDED volatile void *Address, SIZE_T Length, ULONG Alignment);

PVOID MmGetSystemRoutineAddress(NTMM_GUARDED PUNICODE_STRING Name);

#endif
