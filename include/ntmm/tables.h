/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Bitmaps, splay trees and generic tables. */
#ifndef NTMM_TABLES_H
#define NTMM_TABLES_H

#include "list.h"

typedef struct _RTL_BITMAP {
	ULONG SizeOfBitMap;
	PULONG Buffer;
} RTL_BITMAP, *PRTL_BITMAP;

void RtlInitializeBitMap(_Out_ PRTL_BITMAP BitMap, NTMM_OPAQUE PULONG Buffer, ULONG Bits);
void RtlClearAllBits(_Inout_ PRTL_BITMAP BitMap);
void RtlSetAllBits(_Inout_ PRTL_BITMAP BitMap);
void RtlSetBit(_Inout_ PRTL_BITMAP BitMap, ULONG Bit);
void RtlClearBit(_Inout_ PRTL_BITMAP BitMap, ULONG Bit);
void RtlSetBits(_Inout_ PRTL_BITMAP BitMap, ULONG Start, ULONG Count);
void RtlClearBits(_Inout_ PRTL_BITMAP BitMap, ULONG Start, ULONG Count);
BOOLEAN RtlTestBit(_In_ PRTL_BITMAP BitMap, ULONG Bit);
BOOLEAN RtlAreBitsSet(_In_ PRTL_BITMAP BitMap, ULONG Start, ULONG Count);
BOOLEAN RtlAreBitsClear(_In_ PRTL_BITMAP BitMap, ULONG Start, ULONG Count);
ULONG RtlFindSetBits(_In_ PRTL_BITMAP BitMap, ULONG Count, ULONG Hint);
ULONG RtlFindClearBits(_In_ PRTL_BITMAP BitMap, ULONG Count, ULONG Hint);
ULONG RtlFindSetBitsAndClear(_Inout_ PRTL_BITMAP BitMap, ULONG Count, ULONG Hint);
ULONG RtlFindClearBitsAndSet(_Inout_ PRTL_BITMAP BitMap, ULONG Count, ULONG Hint);
ULONG RtlNumberOfSetBits(_In_ PRTL_BITMAP BitMap);
ULONG RtlNumberOfClearBits(_In_ PRTL_BITMAP BitMap);
ULONG RtlFindNextForwardRunClear(_In_ PRTL_BITMAP BitMap, ULONG From, _Out_ PULONG Start);
ULONG RtlFindFirstRunClear(_In_ PRTL_BITMAP BitMap, _Out_ PULONG Start);
ULONG RtlFindLongestRunClear(_In_ PRTL_BITMAP BitMap, _Out_ PULONG Start);
CCHAR RtlFindLeastSignificantBit(ULONGLONG Set);
CCHAR RtlFindMostSignificantBit(ULONGLONG Set);
#define RtlCheckBit RtlTestBit

typedef enum _RTL_GENERIC_COMPARE_RESULTS {
	GenericLessThan,
	GenericGreaterThan,
	GenericEqual
} RTL_GENERIC_COMPARE_RESULTS;

typedef enum _TABLE_SEARCH_RESULT {
	TableEmptyTree,
	TableFoundNode,
	TableInsertAsLeft,
	TableInsertAsRight
} TABLE_SEARCH_RESULT;

typedef struct _RTL_AVL_TABLE RTL_AVL_TABLE, *PRTL_AVL_TABLE;
typedef RTL_GENERIC_COMPARE_RESULTS RTL_AVL_COMPARE_ROUTINE(PRTL_AVL_TABLE Table, PVOID First,
							    PVOID Second);
typedef RTL_AVL_COMPARE_ROUTINE *PRTL_AVL_COMPARE_ROUTINE;
typedef PVOID RTL_AVL_ALLOCATE_ROUTINE(PRTL_AVL_TABLE Table, CLONG Bytes);
typedef RTL_AVL_ALLOCATE_ROUTINE *PRTL_AVL_ALLOCATE_ROUTINE;
typedef void RTL_AVL_FREE_ROUTINE(PRTL_AVL_TABLE Table, PVOID Block);
typedef RTL_AVL_FREE_ROUTINE *PRTL_AVL_FREE_ROUTINE;

/* The links are opaque, so that a driver which walks the tree by hand does not build. */
typedef struct _RTL_BALANCED_LINKS {
	PVOID Links[4];
} RTL_BALANCED_LINKS, *PRTL_BALANCED_LINKS;

struct _RTL_AVL_TABLE {
	RTL_BALANCED_LINKS BalancedRoot;
	PVOID OrderedPointer;
	ULONG WhichOrderedElement;
	ULONG NumberGenericTableElements;
	ULONG DepthOfTree;
	PRTL_BALANCED_LINKS RestartKey;
	ULONG DeleteCount;
	PRTL_AVL_COMPARE_ROUTINE CompareRoutine;
	PRTL_AVL_ALLOCATE_ROUTINE AllocateRoutine;
	PRTL_AVL_FREE_ROUTINE FreeRoutine;
	PVOID TableContext;
};

void RtlInitializeGenericTableAvl(PRTL_AVL_TABLE Table, PRTL_AVL_COMPARE_ROUTINE Compare,
				  PRTL_AVL_ALLOCATE_ROUTINE Allocate, PRTL_AVL_FREE_ROUTINE Free,
				  PVOID Context);
PVOID RtlLookupElementGenericTableFullAvl(PRTL_AVL_TABLE Table, NTMM_OPAQUE PVOID Buffer,
					  _Out_ PVOID *NodeOrParent,
					  _Out_ TABLE_SEARCH_RESULT *Result);
PVOID RtlLookupElementGenericTableAvl(PRTL_AVL_TABLE Table, NTMM_OPAQUE PVOID Buffer);
PVOID RtlInsertElementGenericTableFullAvl(PRTL_AVL_TABLE Table,
					  _In_reads_bytes_(Bytes) PVOID Buffer, CLONG Bytes,
					  _Out_opt_ PBOOLEAN NewElement,
					  NTMM_RESIDENT PVOID NodeOrParent,
					  TABLE_SEARCH_RESULT Result);
PVOID RtlInsertElementGenericTableAvl(PRTL_AVL_TABLE Table, _In_reads_bytes_(Bytes) PVOID Buffer,
				      CLONG Bytes, _Out_opt_ PBOOLEAN NewElement);
BOOLEAN RtlDeleteElementGenericTableAvl(PRTL_AVL_TABLE Table, NTMM_OPAQUE PVOID Buffer);
PVOID RtlEnumerateGenericTableWithoutSplayingAvl(PRTL_AVL_TABLE Table,
						 NTMM_RESIDENT PVOID *RestartKey);
PVOID RtlEnumerateGenericTableAvl(PRTL_AVL_TABLE Table, BOOLEAN Restart);
PVOID RtlGetElementGenericTableAvl(PRTL_AVL_TABLE Table, ULONG Index);
ULONG RtlNumberGenericTableElementsAvl(PRTL_AVL_TABLE Table);
BOOLEAN RtlIsGenericTableEmptyAvl(PRTL_AVL_TABLE Table);

typedef struct _RTL_SPLAY_LINKS {
	struct _RTL_SPLAY_LINKS *Parent;
	struct _RTL_SPLAY_LINKS *LeftChild;
	struct _RTL_SPLAY_LINKS *RightChild;
} RTL_SPLAY_LINKS, *PRTL_SPLAY_LINKS;

PRTL_SPLAY_LINKS RtlSplay(PRTL_SPLAY_LINKS Links);
PRTL_SPLAY_LINKS RtlDelete(PRTL_SPLAY_LINKS Links);
void RtlDeleteNoSplay(PRTL_SPLAY_LINKS Links, NTMM_RESIDENT PRTL_SPLAY_LINKS *Root);
PRTL_SPLAY_LINKS RtlSubtreeSuccessor(PRTL_SPLAY_LINKS Links);
PRTL_SPLAY_LINKS RtlSubtreePredecessor(PRTL_SPLAY_LINKS Links);
PRTL_SPLAY_LINKS RtlRealSuccessor(PRTL_SPLAY_LINKS Links);
PRTL_SPLAY_LINKS RtlRealPredecessor(PRTL_SPLAY_LINKS Links);

typedef struct _RTL_GENERIC_TABLE RTL_GENERIC_TABLE, *PRTL_GENERIC_TABLE;
typedef RTL_GENERIC_COMPARE_RESULTS RTL_GENERIC_COMPARE_ROUTINE(PRTL_GENERIC_TABLE Table,
								PVOID First, PVOID Second);
typedef RTL_GENERIC_COMPARE_ROUTINE *PRTL_GENERIC_COMPARE_ROUTINE;
typedef PVOID RTL_GENERIC_ALLOCATE_ROUTINE(PRTL_GENERIC_TABLE Table, CLONG Bytes);
typedef RTL_GENERIC_ALLOCATE_ROUTINE *PRTL_GENERIC_ALLOCATE_ROUTINE;
typedef void RTL_GENERIC_FREE_ROUTINE(PRTL_GENERIC_TABLE Table, PVOID Block);
typedef RTL_GENERIC_FREE_ROUTINE *PRTL_GENERIC_FREE_ROUTINE;

struct _RTL_GENERIC_TABLE {
	PRTL_SPLAY_LINKS TableRoot;
	LIST_ENTRY InsertOrderList;
	PLIST_ENTRY OrderedPointer;
	ULONG WhichOrderedElement;
	ULONG NumberGenericTableElements;
	PRTL_GENERIC_COMPARE_ROUTINE CompareRoutine;
	PRTL_GENERIC_ALLOCATE_ROUTINE AllocateRoutine;
	PRTL_GENERIC_FREE_ROUTINE FreeRoutine;
	PVOID TableContext;
};

void RtlInitializeGenericTable(PRTL_GENERIC_TABLE Table, PRTL_GENERIC_COMPARE_ROUTINE Compare,
			       PRTL_GENERIC_ALLOCATE_ROUTINE Allocate,
			       PRTL_GENERIC_FREE_ROUTINE Free, PVOID Context);
PVOID RtlLookupElementGenericTableFull(PRTL_GENERIC_TABLE Table, NTMM_OPAQUE PVOID Buffer,
				       _Out_ PVOID *NodeOrParent,
				       _Out_ TABLE_SEARCH_RESULT *Result);
PVOID RtlLookupElementGenericTable(PRTL_GENERIC_TABLE Table, NTMM_OPAQUE PVOID Buffer);
PVOID RtlInsertElementGenericTableFull(PRTL_GENERIC_TABLE Table,
				       _In_reads_bytes_(Bytes) PVOID Buffer, CLONG Bytes,
				       _Out_opt_ PBOOLEAN NewElement,
				       NTMM_RESIDENT PVOID NodeOrParent,
				       TABLE_SEARCH_RESULT Result);
PVOID RtlInsertElementGenericTable(PRTL_GENERIC_TABLE Table, _In_reads_bytes_(Bytes) PVOID Buffer,
				   CLONG Bytes, _Out_opt_ PBOOLEAN NewElement);
BOOLEAN RtlDeleteElementGenericTable(PRTL_GENERIC_TABLE Table, NTMM_OPAQUE PVOID Buffer);
PVOID RtlEnumerateGenericTableWithoutSplaying(PRTL_GENERIC_TABLE Table,
					      NTMM_RESIDENT PVOID *RestartKey);
PVOID RtlEnumerateGenericTable(PRTL_GENERIC_TABLE Table, BOOLEAN Restart);
PVOID RtlGetElementGenericTable(PRTL_GENERIC_TABLE Table, ULONG Index);
ULONG RtlNumberGenericTableElements(PRTL_GENERIC_TABLE Table);
BOOLEAN RtlIsGenericTableEmpty(PRTL_GENERIC_TABLE Table);

#ifdef RTL_USE_AVL_TABLES
#define RtlInitializeGenericTable		RtlInitializeGenericTableAvl
#define RtlInsertElementGenericTable		RtlInsertElementGenericTableAvl
#define RtlInsertElementGenericTableFull	RtlInsertElementGenericTableFullAvl
#define RtlDeleteElementGenericTable		RtlDeleteElementGenericTableAvl
#define RtlLookupElementGenericTable		RtlLookupElementGenericTableAvl
#define RtlLookupElementGenericTableFull	RtlLookupElementGenericTableFullAvl
#define RtlEnumerateGenericTable		RtlEnumerateGenericTableAvl
#define RtlEnumerateGenericTableWithoutSplaying	RtlEnumerateGenericTableWithoutSplayingAvl
#define RtlGetElementGenericTable		RtlGetElementGenericTableAvl
#define RtlNumberGenericTableElements		RtlNumberGenericTableElementsAvl
#define RtlIsGenericTableEmpty			RtlIsGenericTableEmptyAvl
#define _RTL_GENERIC_TABLE			_RTL_AVL_TABLE
#define RTL_GENERIC_TABLE			RTL_AVL_TABLE
#define PRTL_GENERIC_TABLE			PRTL_AVL_TABLE
#define RTL_GENERIC_COMPARE_ROUTINE		RTL_AVL_COMPARE_ROUTINE
#define PRTL_GENERIC_COMPARE_ROUTINE		PRTL_AVL_COMPARE_ROUTINE
#define RTL_GENERIC_ALLOCATE_ROUTINE		RTL_AVL_ALLOCATE_ROUTINE
#define PRTL_GENERIC_ALLOCATE_ROUTINE		PRTL_AVL_ALLOCATE_ROUTINE
#define RTL_GENERIC_FREE_ROUTINE		RTL_AVL_FREE_ROUTINE
#define PRTL_GENERIC_FREE_ROUTINE		PRTL_AVL_FREE_ROUTINE
#endif

#endif
