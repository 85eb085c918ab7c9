// SPDX-License-Identifier: GPL-2.0
/* Walking the pages of a transfer through a chain of MDLs. */
#include "nt/mm/mm.h"
#include "nt/pool/pool.h"
#include "operations.h"

static bool mdl_ok(const struct ntmm_call *call, PMDL mdl)
{
	if (!mdl)
		ntmm_misuse(call, BUGCHECK_DMA_OUTSIDE_MDL, "the transfer is outside the MDL");
	else if (!ntmm_mdl_pages(call, mdl))
		return false;
	else if (!ntmm_mdl_has_frames(mdl))
		ntmm_misuse(call, BUGCHECK_DMA_NOT_LOCKED, "the MDL is not locked");
	else
		return true;
	return false;
}

/*
 * Check that the transfer lies within locked MDLs, and move @cursor to the MDL in which it starts.
 * Returns how many pages the transfer spans, or 0 after a report.
 */
unsigned long ntmm_cursor_check(const struct ntmm_call *call, struct cursor *cursor)
{
	unsigned long pages = 0;

	if (!ntmm_mdl_present(call, cursor->mdl) || !ntmm_size_ok(call, "Length", cursor->left))
		return 0;
	for (; cursor->mdl && cursor->offset >= cursor->mdl->ByteCount;
	     cursor->mdl = cursor->mdl->Next)
		cursor->offset -= cursor->mdl->ByteCount;
	for (struct cursor at = *cursor; at.left;) {
		ULONG bytes;

		if (!mdl_ok(call, at.mdl))
			return 0;
		bytes = min_t(ULONG, at.left, at.mdl->ByteCount - at.offset);
		pages += ntmm_pages_spanned(at.mdl->ByteOffset + at.offset, bytes);
		at = (struct cursor){ at.mdl->Next, 0, at.left - bytes };
	}
	return pages;
}

/* Take the next page off a cursor that ntmm_cursor_check() has passed.  False at the end. */
bool ntmm_cursor_next(struct cursor *cursor, struct piece *piece)
{
	unsigned long start;

	if (!cursor->left)
		return false;
	if (cursor->offset == cursor->mdl->ByteCount)
		*cursor = (struct cursor){ cursor->mdl->Next, 0, cursor->left };
	start = cursor->mdl->ByteOffset + cursor->offset;
	piece->pfn = ntmm_mdl_pfns(cursor->mdl)[PFN_DOWN(start)];
	piece->offset = offset_in_page(start);
	piece->bytes = min3(cursor->left, (ULONG)(cursor->mdl->ByteCount - cursor->offset),
			    (ULONG)PAGE_SIZE - piece->offset);
	cursor->offset += piece->bytes;
	cursor->left -= piece->bytes;
	return true;
}

/* Add the pages of @cursor to @transfer.  After an error none of them is added. */
int ntmm_cursor_add(struct cursor cursor, struct ntmm_dma_transfer *transfer)
{
	struct piece piece;
	int err = 0;

	while (!err && ntmm_cursor_next(&cursor, &piece))
		err = ntmm_dma_add(transfer, piece.pfn, piece.offset, piece.bytes);
	if (err)
		ntmm_dma_drop_added(transfer);
	/* An MDL of another device's memory is no mistake of the driver's, but is not supported. */
	return err == -ENXIO ? -EOPNOTSUPP : err;
}

/* Append a run of addresses to the list @data, or lengthen its last element if they adjoin. */
void ntmm_add_element(void *data, dma_addr_t address, unsigned int bytes)
{
	PSCATTER_GATHER_LIST list = data;
	PSCATTER_GATHER_ELEMENT next = &list->Elements[list->NumberOfElements];

	if (list->NumberOfElements && next[-1].Address.QuadPart + next[-1].Length == address) {
		next[-1].Length += bytes;
		return;
	}
	*next = (SCATTER_GATHER_ELEMENT){ .Address.QuadPart = address, .Length = bytes };
	list->NumberOfElements++;
}
