// SPDX-License-Identifier: GPL-2.0
/*
 * AVL tables, built on Linux's red-black trees, which give the same order and the same bounds on
 * time.  A struct rb_node takes the place of the RTL_BALANCED_LINKS in front of each element.
 */
#include <linux/rbtree.h>

#include "ntmm_compat.h"

static_assert(sizeof(struct rb_node) <= sizeof(RTL_BALANCED_LINKS));

static struct rb_root *root_of(PRTL_AVL_TABLE table)
{
	return (struct rb_root *)&table->BalancedRoot;
}

static void *element_of(struct rb_node *node)
{
	return node ? (PRTL_BALANCED_LINKS)node + 1 : NULL;
}

void RtlInitializeGenericTableAvl(PRTL_AVL_TABLE Table, PRTL_AVL_COMPARE_ROUTINE Compare,
				  PRTL_AVL_ALLOCATE_ROUTINE Allocate, PRTL_AVL_FREE_ROUTINE Free,
				  PVOID Context)
{
	*Table = (RTL_AVL_TABLE){
		.CompareRoutine = Compare,
		.AllocateRoutine = Allocate,
		.FreeRoutine = Free,
		.TableContext = Context,
	};
}

PVOID RtlLookupElementGenericTableFullAvl(PRTL_AVL_TABLE Table, PVOID Buffer, PVOID *NodeOrParent,
					  TABLE_SEARCH_RESULT *Result)
{
	struct rb_node *node = root_of(Table)->rb_node;

	*Result = TableEmptyTree;
	while (node) {
		RTL_GENERIC_COMPARE_RESULTS order =
			Table->CompareRoutine(Table, Buffer, element_of(node));

		*NodeOrParent = node;
		if (order != GenericLessThan && order != GenericGreaterThan) {
			*Result = TableFoundNode;
			break;
		}
		*Result = order == GenericLessThan ? TableInsertAsLeft : TableInsertAsRight;
		node = order == GenericLessThan ? node->rb_left : node->rb_right;
	}
	return element_of(node);
}

PVOID RtlLookupElementGenericTableAvl(PRTL_AVL_TABLE Table, PVOID Buffer)
{
	TABLE_SEARCH_RESULT result;
	void *node;

	return RtlLookupElementGenericTableFullAvl(Table, Buffer, &node, &result);
}

PVOID RtlInsertElementGenericTableFullAvl(PRTL_AVL_TABLE Table, PVOID Buffer, CLONG Bytes,
					  PBOOLEAN NewElement, PVOID NodeOrParent,
					  TABLE_SEARCH_RESULT Result)
{
	struct rb_node *parent = Result == TableEmptyTree ? NULL : NodeOrParent, *node = NULL;
	CLONG size;

	if (Result != TableFoundNode &&
	    !check_add_overflow(Bytes, (CLONG)sizeof(RTL_BALANCED_LINKS), &size))
		node = Table->AllocateRoutine(Table, size);
	if (NewElement)
		*NewElement = !!node;
	if (!node)
		return Result == TableFoundNode ? element_of(parent) : NULL;
	memcpy(element_of(node), Buffer, Bytes);
	rb_link_node(node, parent, !parent ? &root_of(Table)->rb_node :
		     Result == TableInsertAsLeft ? &parent->rb_left : &parent->rb_right);
	rb_insert_color(node, root_of(Table));
	Table->NumberGenericTableElements++;
	Table->OrderedPointer = NULL;
	return element_of(node);
}

PVOID RtlInsertElementGenericTableAvl(PRTL_AVL_TABLE Table, PVOID Buffer, CLONG Bytes,
				      PBOOLEAN NewElement)
{
	TABLE_SEARCH_RESULT result;
	void *node = NULL;

	RtlLookupElementGenericTableFullAvl(Table, Buffer, &node, &result);
	return RtlInsertElementGenericTableFullAvl(Table, Buffer, Bytes, NewElement, node, result);
}

BOOLEAN RtlDeleteElementGenericTableAvl(PRTL_AVL_TABLE Table, PVOID Buffer)
{
	TABLE_SEARCH_RESULT result;
	void *node;

	if (!RtlLookupElementGenericTableFullAvl(Table, Buffer, &node, &result))
		return FALSE;
	/* If an enumeration stands at this element, it has to continue from the element before. */
	if (Table->RestartKey == node)
		Table->RestartKey = (PRTL_BALANCED_LINKS)rb_prev(node);
	rb_erase(node, root_of(Table));
	Table->NumberGenericTableElements--;
	Table->DeleteCount++;
	Table->OrderedPointer = NULL;
	Table->FreeRoutine(Table, node);
	return TRUE;
}

PVOID RtlEnumerateGenericTableWithoutSplayingAvl(PRTL_AVL_TABLE Table, PVOID *RestartKey)
{
	struct rb_node *node = *RestartKey ? rb_next(*RestartKey) : rb_first(root_of(Table));

	if (node)
		*RestartKey = node;
	return element_of(node);
}

PVOID RtlEnumerateGenericTableAvl(PRTL_AVL_TABLE Table, BOOLEAN Restart)
{
	if (Restart)
		Table->RestartKey = NULL;
	return RtlEnumerateGenericTableWithoutSplayingAvl(Table, (PVOID *)&Table->RestartKey);
}

/*
 * @Index counts in sorted order.  The search starts at the element that was last asked for, so a
 * walk through the whole table takes linear time.  Inserting or deleting forgets that element.
 */
PVOID RtlGetElementGenericTableAvl(PRTL_AVL_TABLE Table, ULONG Index)
{
	if (Index >= Table->NumberGenericTableElements)
		return NULL;
	if (!Table->OrderedPointer) {
		Table->OrderedPointer = rb_first(root_of(Table));
		Table->WhichOrderedElement = 0;
	}
	for (; Table->WhichOrderedElement < Index; Table->WhichOrderedElement++)
		Table->OrderedPointer = rb_next(Table->OrderedPointer);
	for (; Table->WhichOrderedElement > Index; Table->WhichOrderedElement--)
		Table->OrderedPointer = rb_prev(Table->OrderedPointer);
	return element_of(Table->OrderedPointer);
}

ULONG RtlNumberGenericTableElementsAvl(PRTL_AVL_TABLE Table)
{
	return Table->NumberGenericTableElements;
}

BOOLEAN RtlIsGenericTableEmptyAvl(PRTL_AVL_TABLE Table)
{
	return !Table->NumberGenericTableElements;
}
