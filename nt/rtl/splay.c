// SPDX-License-Identifier: GPL-2.0
/*
 * Splay trees.  Drivers walk and change the links themselves, so no tree of Linux's can stand in.
 */
#include <linux/types.h>

#include "ntmm_compat.h"

/* A root is its own parent. */
static bool is_root(const RTL_SPLAY_LINKS *links)
{
	return links->Parent == links;
}

static bool is_right(const RTL_SPLAY_LINKS *links)
{
	return links->Parent->RightChild == links;
}

static PRTL_SPLAY_LINKS *child(PRTL_SPLAY_LINKS links, bool right)
{
	return right ? &links->RightChild : &links->LeftChild;
}

/* Make @links, which may be NULL, the right or left child of @parent. */
static void adopt(PRTL_SPLAY_LINKS parent, bool right, PRTL_SPLAY_LINKS links)
{
	*child(parent, right) = links;
	if (links)
		links->Parent = parent;
}

/* Hang @links, which may be NULL, where @old hangs.  The links in @old itself do not change. */
static void replace_node(PRTL_SPLAY_LINKS old, PRTL_SPLAY_LINKS links)
{
	if (!is_root(old))
		adopt(old->Parent, is_right(old), links);
	else if (links)
		links->Parent = links;
}

/* Make @links the parent of its parent, keeping the order of the nodes. */
static void rotate_up(PRTL_SPLAY_LINKS links)
{
	PRTL_SPLAY_LINKS parent = links->Parent;
	bool right = is_right(links);

	replace_node(parent, links);
	adopt(parent, right, *child(links, !right));
	adopt(links, !right, parent);
}

PRTL_SPLAY_LINKS RtlSplay(PRTL_SPLAY_LINKS Links)
{
	while (!is_root(Links)) {
		if (!is_root(Links->Parent))
			rotate_up(is_right(Links) == is_right(Links->Parent) ?
				  Links->Parent : Links);
		rotate_up(Links);
	}
	return Links;
}

/* Return the successor (if @right) or predecessor of @links within its own subtree, or NULL. */
static PRTL_SPLAY_LINKS nearest_below(PRTL_SPLAY_LINKS links, bool right)
{
	links = *child(links, right);
	while (links && *child(links, !right))
		links = *child(links, !right);
	return links;
}

/* Return the successor (if @right) or predecessor of @links in the whole tree, or NULL. */
static PRTL_SPLAY_LINKS nearest(PRTL_SPLAY_LINKS links, bool right)
{
	if (*child(links, right))
		return nearest_below(links, right);
	while (!is_root(links) && is_right(links) == right)
		links = links->Parent;
	return is_root(links) ? NULL : links->Parent;
}

PRTL_SPLAY_LINKS RtlSubtreeSuccessor(PRTL_SPLAY_LINKS Links)
{
	return nearest_below(Links, true);
}

PRTL_SPLAY_LINKS RtlSubtreePredecessor(PRTL_SPLAY_LINKS Links)
{
	return nearest_below(Links, false);
}

PRTL_SPLAY_LINKS RtlRealSuccessor(PRTL_SPLAY_LINKS Links)
{
	return nearest(Links, true);
}

PRTL_SPLAY_LINKS RtlRealPredecessor(PRTL_SPLAY_LINKS Links)
{
	return nearest(Links, false);
}

/*
 * Take @links out of its tree, and return the node that has taken its place, or NULL.
 * @links->Parent stays as it was, so the caller can still tell where the node has been.
 */
static PRTL_SPLAY_LINKS remove_node(PRTL_SPLAY_LINKS links)
{
	PRTL_SPLAY_LINKS heir = links->LeftChild ?: links->RightChild;

	if (links->LeftChild && links->RightChild) {
		heir = nearest_below(links, false);
		replace_node(heir, heir->LeftChild);
		adopt(heir, false, links->LeftChild);
		adopt(heir, true, links->RightChild);
	}
	replace_node(links, heir);
	return heir;
}

void RtlDeleteNoSplay(PRTL_SPLAY_LINKS Links, PRTL_SPLAY_LINKS *Root)
{
	PRTL_SPLAY_LINKS heir = remove_node(Links);

	if (is_root(Links))
		*Root = heir;
}

PRTL_SPLAY_LINKS RtlDelete(PRTL_SPLAY_LINKS Links)
{
	PRTL_SPLAY_LINKS heir = remove_node(Links);

	return is_root(Links) ? heir : RtlSplay(Links->Parent);
}
