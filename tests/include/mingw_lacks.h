/* SPDX-License-Identifier: GPL-2.0 */
/* The declarations that the samples use and mingw-w64 does not have. */
#ifdef __cplusplus
/* Its headers define these twice, which only C allows. */
#define __INTRINSIC_DEFINED_InterlockedBitTestAndSet
#define __INTRINSIC_DEFINED_InterlockedBitTestAndReset
extern "C" {
#endif
#include <ntddk.h>

/* gcc has no structured exceptions, so it only reads the handlers.  Clang compiles them. */
#if !defined(__clang__) && !defined(__cplusplus)
#define __try
#define __except(Filter)	while (0)
#undef GetExceptionCode
#define GetExceptionCode()	STATUS_ACCESS_VIOLATION
#endif

#define MdlMappingNoExecute 0x40000000
#define RTL_QUERY_REGISTRY_TYPECHECK 0x100
#define RTL_QUERY_REGISTRY_TYPECHECK_SHIFT 24
/* Its DEVICE_DESCRIPTION ends before this member, so another stands in. */
#define DEVICE_DESCRIPTION_VERSION3 3
#define DmaAddressWidth DmaPort

ULONG64 READ_REGISTER_ULONG64(volatile ULONG64 *Register);
VOID WRITE_REGISTER_ULONG64(volatile ULONG64 *Register, ULONG64 Value);
PVOID MmAllocateContiguousNodeMemory(SIZE_T NumberOfBytes, PHYSICAL_ADDRESS Low,
				     PHYSICAL_ADDRESS High, PHYSICAL_ADDRESS Boundary,
				     ULONG Protect, NODE_REQUIREMENT PreferredNode);
PMDL MmAllocateNodePagesForMdlEx(PHYSICAL_ADDRESS Low, PHYSICAL_ADDRESS High,
				 PHYSICAL_ADDRESS SkipBytes, SIZE_T TotalBytes,
				 MEMORY_CACHING_TYPE CacheType, ULONG IdealNode, ULONG Flags);
#ifdef __cplusplus
}

/* Windows 8 made the parameter a ULONG, to take flags. */
#define MmMapLockedPagesSpecifyCache(Mdl, Mode, Cache, Address, Must, Priority) \
	MmMapLockedPagesSpecifyCache(Mdl, Mode, Cache, Address, Must, (MM_PAGE_PRIORITY)(Priority))
#endif
