/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Bytes in a chain of MDLs. */
#ifndef WDF_DMA_CHAIN_H
#define WDF_DMA_CHAIN_H

#include <linux/mm.h>

#include "wdf/call.h"

struct wdf_chain {
	PMDL mdl;
	size_t offset;		/* from the start of @mdl */
	size_t bytes;
};

/* Move @chain to the MDL that has its first byte.  That is NULL if the MDLs end before it. */
static inline void wdf_chain_settle(struct wdf_chain *chain)
{
	for (; chain->mdl && chain->offset >= chain->mdl->ByteCount; chain->mdl = chain->mdl->Next)
		chain->offset -= chain->mdl->ByteCount;
}

static inline void wdf_chain_advance(struct wdf_chain *chain, size_t bytes)
{
	chain->offset += bytes;
	chain->bytes -= bytes;
	wdf_chain_settle(chain);
}

/*
 * Measure the start of @chain, as far as its MDLs go and up to @most_bytes and @most_pages.
 * Returns its length, and stores in *@pages how many pages it touches.
 */
static inline size_t wdf_chain_measure(struct wdf_chain chain, size_t most_bytes, size_t most_pages,
				       size_t *pages)
{
	size_t length = 0;

	chain.bytes = min(chain.bytes, most_bytes);
	for (*pages = 0; chain.bytes && chain.mdl && *pages < most_pages;) {
		size_t start = offset_in_page(chain.mdl->ByteOffset + chain.offset);
		size_t bytes = min3(chain.bytes, chain.mdl->ByteCount - chain.offset,
				    (most_pages - *pages) * PAGE_SIZE - start);

		*pages += DIV_ROUND_UP(start + bytes, PAGE_SIZE);
		length += bytes;
		wdf_chain_advance(&chain, bytes);
	}
	return length;
}

#endif
