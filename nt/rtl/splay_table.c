// SPDX-License-Identifier: GPL-2.0
/* Generic tables that are splay trees.  They also keep their elements in the order of insertion. */
#include <linux/container_of.h>
#include <linux/string.h>

#include "ntmm_compat.h"

/* One block from the driver's AllocateRoutine: the table's links, and then the driver's data. */
struct entry {
	RTL_SPLAY_LINKS links;
	LIST_ENTRY order;
	u8 element[];
};

static void *element_of(PRTL_SPLAY_LINKS links)
{
	return links ? container_of(links, struct entry, links)->element : NULL;
}

/*
 * Reset the position that RtlGetElementGenericTable() remembers.  WhichOrderedElement counts from
 * 1, and 0 stands for the head of the list.
 */
static void forget_position(PRTL_GENERIC_TABLE table)
{
	table->OrderedPointer = &table->InsertOrderList;
	table->WhichOrderedElement = 0;
}

void RtlInitializeGenericTable(PRTL_GENERIC_TABLE Table, PRTL_GENERIC_COMPARE_ROUTINE Compare,
			       PRTL_GENERIC_ALLOCATE_ROUTINE Allocate,
			       PRTL_GENERIC_FREE_ROUTINE Free, PVOID Context)
{
	*Table = (RTL_GENERIC_TABLE){
		.CompareRoutine = Compare,
		.AllocateRoutine = Allocate,
		.FreeRoutine = Free,
		.TableContext = Context,
	};
	InitializeListHead(&Table->InsertOrderList);
	forget_position(Table);
}

static TABLE_SEARCH_RESULT search(PRTL_GENERIC_TABLE table, void *buffer, PVOID *node_or_parent)
{
	TABLE_SEARCH_RESULT result = TableEmptyTree;

	for (PRTL_SPLAY_LINKS links = table->TableRoot; links;) {
		RTL_GENERIC_COMPARE_RESULTS order =
			table->CompareRoutine(table, buffer, element_of(links));

		*node_or_parent = links;
		if (order != GenericLessThan && order != GenericGreaterThan)
			return TableFoundNode;
		result = order == GenericLessThan ? TableInsertAsLeft : TableInsertAsRight;
		links = order == GenericLessThan ? links->LeftChild : links->RightChild;
	}
	return result;
}

/* Make @links the root, and return its element.  NULL gives NULL. */
static void *splay(PRTL_GENERIC_TABLE table, PRTL_SPLAY_LINKS links)
{
	if (links)
		table->TableRoot = RtlSplay(links);
	return element_of(links);
}

PVOID RtlLookupElementGenericTableFull(PRTL_GENERIC_TABLE Table, PVOID Buffer, PVOID *NodeOrParent,
				       TABLE_SEARCH_RESULT *Result)
{
	*Result = search(Table, Buffer, NodeOrParent);
	return *Result == TableFoundNode ? splay(Table, *NodeOrParent) : NULL;
}

PVOID RtlLookupElementGenericTable(PRTL_GENERIC_TABLE Table, PVOID Buffer)
{
	TABLE_SEARCH_RESULT result;
	void *node;

	return RtlLookupElementGenericTableFull(Table, Buffer, &node, &result);
}

PVOID RtlInsertElementGenericTableFull(PRTL_GENERIC_TABLE Table, PVOID Buffer, CLONG Bytes,
				       PBOOLEAN NewElement, PVOID NodeOrParent,
				       TABLE_SEARCH_RESULT Result)
{
	PRTL_SPLAY_LINKS parent = NodeOrParent;
	struct entry *entry = NULL;
	CLONG size;

	if (Result != TableFoundNode && !check_add_overflow(Bytes, (CLONG)sizeof(*entry), &size))
		entry = Table->AllocateRoutine(Table, size);
	if (NewElement)
		*NewElement = !!entry;
	if (!entry)
		return Result == TableFoundNode ? splay(Table, parent) : NULL;
	memcpy(entry->element, Buffer, Bytes);
	entry->links = (RTL_SPLAY_LINKS){ Result == TableEmptyTree ? &entry->links : parent };
	if (Result == TableInsertAsLeft)
		parent->LeftChild = &entry->links;
	else if (Result == TableInsertAsRight)
		parent->RightChild = &entry->links;
	InsertTailList(&Table->InsertOrderList, &entry->order);
	Table->NumberGenericTableElements++;
	return splay(Table, &entry->links);
}

PVOID RtlInsertElementGenericTable(PRTL_GENERIC_TABLE Table, PVOID Buffer, CLONG Bytes,
				   PBOOLEAN NewElement)
{
	void *node = NULL;
	TABLE_SEARCH_RESULT result = search(Table, Buffer, &node);

	return RtlInsertElementGenericTableFull(Table, Buffer, Bytes, NewElement, node, result);
}

BOOLEAN RtlDeleteElementGenericTable(PRTL_GENERIC_TABLE Table, PVOID Buffer)
{
	void *node;

	if (search(Table, Buffer, &node) != TableFoundNode)
		return FALSE;
	Table->TableRoot = RtlDelete(node);
	RemoveEntryList(&((struct entry *)node)->order);
	Table->NumberGenericTableElements--;
	forget_position(Table);
	Table->FreeRoutine(Table, node);
	return TRUE;
}

/* Return the node that follows @links in sorted order, or the first node if @links is NULL. */
static PRTL_SPLAY_LINKS after(PRTL_GENERIC_TABLE table, PRTL_SPLAY_LINKS links)
{
	if (links)
		return RtlRealSuccessor(links);
	links = table->TableRoot;
	while (links && links->LeftChild)
		links = links->LeftChild;
	return links;
}

/* Each element that is returned becomes the root, so the root marks the enumeration's place. */
PVOID RtlEnumerateGenericTable(PRTL_GENERIC_TABLE Table, BOOLEAN Restart)
{
	return splay(Table, after(Table, Restart ? NULL : Table->TableRoot));
}

PVOID RtlEnumerateGenericTableWithoutSplaying(PRTL_GENERIC_TABLE Table, PVOID *RestartKey)
{
	PRTL_SPLAY_LINKS links = after(Table, *RestartKey);

	if (links)
		*RestartKey = links;
	return element_of(links);
}

/*
 * @Index counts in the order of insertion.  The search starts at the element that was last asked
 * for, so a walk through the whole table takes linear time.
 */
PVOID RtlGetElementGenericTable(PRTL_GENERIC_TABLE Table, ULONG Index)
{
	if (Index >= Table->NumberGenericTableElements)
		return NULL;
	for (; Table->WhichOrderedElement <= Index; Table->WhichOrderedElement++)
		Table->OrderedPointer = Table->OrderedPointer->Flink;
	for (; Table->WhichOrderedElement > Index + 1; Table->WhichOrderedElement--)
		Table->OrderedPointer = Table->OrderedPointer->Blink;
	return container_of(Table->OrderedPointer, struct entry, order)->element;
}

ULONG RtlNumberGenericTableElements(PRTL_GENERIC_TABLE Table)
{
	return Table->NumberGenericTableElements;
}

BOOLEAN RtlIsGenericTableEmpty(PRTL_GENERIC_TABLE Table)
{
	return !Table->NumberGenericTableElements;
}
