/* SPDX-License-Identifier: GPL-2.0 */
/* The Windows 8 declarations that the samples use and mingw-w64 does not have. */
#include <ntddk.h>

#define MdlMappingNoExecute 0x40000000

PVOID MmAllocateContiguousNodeMemory(SIZE_T NumberOfBytes, PHYSICAL_ADDRESS Low,
				     PHYSICAL_ADDRESS High, PHYSICAL_ADDRESS Boundary,
				     ULONG Protect, NODE_REQUIREMENT PreferredNode);
PMDL MmAllocateNodePagesForMdlEx(PHYSICAL_ADDRESS Low, PHYSICAL_ADDRESS High,
				 PHYSICAL_ADDRESS SkipBytes, SIZE_T TotalBytes,
				 MEMORY_CACHING_TYPE CacheType, ULONG IdealNode, ULONG Flags);
