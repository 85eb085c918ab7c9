/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Pool and lookaside lists. */
#ifndef NTMM_POOL_H
#define NTMM_POOL_H

#include "types.h"

typedef enum _POOL_TYPE {
	NonPagedPool = 0,
	NonPagedPoolExecute = 0,
	PagedPool = 1,
	NonPagedPoolMustSucceed = 2,
	NonPagedPoolCacheAligned = 4,
	PagedPoolCacheAligned = 5,
	NonPagedPoolCacheAlignedMustS = 6,
	NonPagedPoolNx = 512,
	NonPagedPoolNxCacheAligned = 516
} POOL_TYPE;

#define POOL_QUOTA_FAIL_INSTEAD_OF_RAISE	8
#define POOL_RAISE_IF_ALLOCATION_FAILURE	16
#define POOL_COLD_ALLOCATION			256
#define POOL_NX_ALLOCATION			512
#define POOL_ZERO_ALLOCATION			1024

typedef ULONG64 POOL_FLAGS;
#define POOL_FLAG_USE_QUOTA		0x001ULL
#define POOL_FLAG_UNINITIALIZED		0x002ULL
#define POOL_FLAG_CACHE_ALIGNED		0x008ULL
#define POOL_FLAG_RAISE_ON_FAILURE	0x020ULL
#define POOL_FLAG_NON_PAGED		0x040ULL
#define POOL_FLAG_NON_PAGED_EXECUTE	0x080ULL
#define POOL_FLAG_PAGED			0x100ULL
#define POOL_FLAG_SPECIAL_POOL		0x100000000ULL

PVOID ExAllocatePool(POOL_TYPE PoolType, SIZE_T NumberOfBytes);
PVOID ExAllocatePoolWithTag(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag);
PVOID ExAllocatePoolWithQuotaTag(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag);
PVOID ExAllocatePoolZero(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag);
PVOID ExAllocatePoolUninitialized(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag);
PVOID ExAllocatePool2(POOL_FLAGS Flags, SIZE_T NumberOfBytes, ULONG Tag);
void ExFreePool(NTMM_OPAQUE PVOID Block);
void ExFreePoolWithTag(NTMM_OPAQUE PVOID Block, ULONG Tag);

typedef PVOID ALLOCATE_FUNCTION(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag);
typedef void FREE_FUNCTION(PVOID Block);
typedef ALLOCATE_FUNCTION *PALLOCATE_FUNCTION;
typedef FREE_FUNCTION *PFREE_FUNCTION;

typedef struct _LOOKASIDE_LIST_EX *PLOOKASIDE_LIST_EX;
typedef PVOID ALLOCATE_FUNCTION_EX(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag,
				   PLOOKASIDE_LIST_EX List);
typedef void FREE_FUNCTION_EX(PVOID Block, PLOOKASIDE_LIST_EX List);
typedef ALLOCATE_FUNCTION_EX *PALLOCATE_FUNCTION_EX;
typedef FREE_FUNCTION_EX *PFREE_FUNCTION_EX;

/*
 * A lookaside list is opaque to drivers.  Spare lets the module keep more in it without changing
 * the size of the drivers' structures that embed one.
 */
typedef struct _LOOKASIDE_LIST_EX {
	POOL_TYPE Type;
	ULONG Tag;
	SIZE_T Size;
	PALLOCATE_FUNCTION Allocate;
	PFREE_FUNCTION Free;
	PALLOCATE_FUNCTION_EX AllocateEx;
	PFREE_FUNCTION_EX FreeEx;
	ULONG_PTR Spare[6];
} LOOKASIDE_LIST_EX, NPAGED_LOOKASIDE_LIST, *PNPAGED_LOOKASIDE_LIST, PAGED_LOOKASIDE_LIST,
	*PPAGED_LOOKASIDE_LIST;

#define EX_LOOKASIDE_LIST_EX_FLAGS_RAISE_ON_FAIL	0x1
#define EX_LOOKASIDE_LIST_EX_FLAGS_FAIL_NO_RAISE	0x2

void ExInitializeNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate,
				     PFREE_FUNCTION Free, ULONG Flags, SIZE_T Size, ULONG Tag,
				     USHORT Depth);
void ExInitializePagedLookasideList(PPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate,
				    PFREE_FUNCTION Free, ULONG Flags, SIZE_T Size, ULONG Tag,
				    USHORT Depth);
NTSTATUS ExInitializeLookasideListEx(PLOOKASIDE_LIST_EX List, PALLOCATE_FUNCTION_EX Allocate,
				     PFREE_FUNCTION_EX Free, POOL_TYPE PoolType, ULONG Flags,
				     SIZE_T Size, ULONG Tag, USHORT Depth);
PVOID ExAllocateFromLookasideListEx(PLOOKASIDE_LIST_EX List);
void ExFreeToLookasideListEx(PLOOKASIDE_LIST_EX List, NTMM_OPAQUE PVOID Block);
void ExDeleteLookasideListEx(PLOOKASIDE_LIST_EX List);

#define ExAllocateFromNPagedLookasideList	ExAllocateFromLookasideListEx
#define ExAllocateFromPagedLookasideList	ExAllocateFromLookasideListEx
#define ExFreeToNPagedLookasideList		ExFreeToLookasideListEx
#define ExFreeToPagedLookasideList		ExFreeToLookasideListEx
#define ExDeleteNPagedLookasideList		ExDeleteLookasideListEx
#define ExDeletePagedLookasideList		ExDeleteLookasideListEx

#endif
