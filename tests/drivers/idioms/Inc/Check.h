/* SPDX-License-Identifier: GPL-2.0 */
/* Things that real Windows drivers do, each written as they write it. */
#pragma once
#include <ntddk.h>

#define MB(n) ((LONGLONG)(n) << 20)

#define CHECK(Condition) Check((Condition) != 0, __FILE__, __LINE__)
#define RUN(Number, Idiom) (Idiom(), Report(Number, #Idiom))

VOID Check(BOOLEAN Holds, PCSTR File, ULONG Line);
VOID Report(PCSTR Number, PCSTR Name);

VOID ArgumentIdioms(VOID);
VOID DescriptorIdioms(VOID);
VOID ExceptionIdioms(VOID);
int linux_born_sum(void);

/* Defined in every file that includes this, as Microsoft's compiler allows. */
FORCEINLINE PHYSICAL_ADDRESS At(LONGLONG Address)
{
	PHYSICAL_ADDRESS Result;

	Result.QuadPart = Address;
	return Result;
}

ULONG64 Physical(PVOID Address);

__inline ULONG64 Physical(PVOID Address)
{
	return MmGetPhysicalAddress(Address).QuadPart;
}

FORCEINLINE PMDL GetPages(SIZE_T Bytes, MEMORY_CACHING_TYPE CacheType, ULONG Flags)
{
	return MmAllocatePagesForMdlEx(At(0), At(-1), At(0), Bytes, CacheType, Flags);
}

FORCEINLINE PUCHAR Map(PMDL Mdl)
{
	return MmGetSystemAddressForMdlSafe(Mdl, NormalPagePriority | MdlMappingNoExecute);
}

FORCEINLINE VOID FreePages(PMDL Mdl)
{
	MmFreePagesFromMdl(Mdl);
	ExFreePool(Mdl);
}
