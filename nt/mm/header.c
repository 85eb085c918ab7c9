// SPDX-License-Identifier: GPL-2.0
/* MDL headers: allocating and checking them. */
#include "core/alloc/alloc.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/pool/pool.h"
#include "header.h"

static size_t header_size(unsigned long pages)
{
	return sizeof(MDL) + pages * sizeof(PFN_NUMBER);
}

/*
 * Allocate a zeroed header with room for @pages frames.  Headers come from pool, because drivers
 * free them with ExFreePool() as well as IoFreeMdl().  @account charges the memory as quota.
 *
 * Context: up to DISPATCH_LEVEL; sleeps only if @call may.  Returns the header, which the caller
 * owns, or an ERR_PTR().
 */
PMDL ntmm_mdl_alloc(const struct ntmm_call *call, unsigned long pages, bool account)
{
	PMDL mdl = ntmm_pool_alloc(&(struct ntmm_pool_request){
		.bytes = header_size(pages),
		.ip = call->ip,
		.tag = NTMM_MDL_TAG,
		.account = account,
		.internal = true,
		.may_sleep = call->may_sleep,
	});

	if (!IS_ERR(mdl))
		memset(mdl, 0, sizeof(*mdl));
	return mdl;
}

/*
 * Free a header that is this module's to free, with none of IoFreeMdl()'s checks.  Its pages are
 * left alone.  Context: up to DISPATCH_LEVEL; sleeps only if @may_sleep.
 */
void ntmm_mdl_discard(PMDL mdl, bool may_sleep)
{
	struct ntmm_buffer buffer;

	if (!ntmm_buffer_find(mdl, &buffer))
		ntmm_buffer_free(&buffer, may_sleep);
}

/* Large headers are rare.  This is out of line to keep @buffer off the usual path's stack. */
static noinline long large_block_bytes(void *block)
{
	struct ntmm_buffer buffer;

	return ntmm_buffer_find(block, &buffer) ? -1 : buffer.label.bytes;
}

/* How many frames fit behind @mdl, if it starts a pool block.  Otherwise -1. */
static __always_inline long pool_capacity(PMDL mdl)
{
	long bytes = ntmm_slab_bytes(mdl);

	if (unlikely(bytes < 0))
		bytes = large_block_bytes(mdl);
	return bytes < (long)sizeof(MDL) ? -1 : (bytes - sizeof(MDL)) / sizeof(PFN_NUMBER);
}

/*
 * How many frames @mdl has room for, or ULONG_MAX if that cannot be known.  The size of its pool
 * block is the best evidence: the member Size is a short that overflows, and headers that were
 * built by hand often leave it at 0.  Does not sleep.
 */
unsigned long ntmm_mdl_capacity(PMDL mdl)
{
	long pages = pool_capacity(mdl);

	if (pages >= 0 || (USHORT)mdl->Size < sizeof(MDL))
		return pages;
	return max_t(unsigned long, ((USHORT)mdl->Size - sizeof(MDL)) / sizeof(PFN_NUMBER),
		     ntmm_pages_spanned(mdl->ByteOffset, mdl->ByteCount));
}

/* Returns false, after a report, if @mdl is NULL.  Does not sleep. */
bool ntmm_mdl_present(const struct ntmm_call *call, PMDL mdl)
{
	if (!mdl)
		ntmm_misuse(call, BUGCHECK_PAGE_FAULT, "the MDL is NULL");
	return mdl;
}

/* Check a driver's MDL.  Returns how many frames it spans, or 0 after a report.  Does not sleep. */
unsigned long ntmm_mdl_pages(const struct ntmm_call *call, PMDL mdl)
{
	unsigned long pages;

	if (!ntmm_mdl_present(call, mdl))
		return 0;
	pages = ntmm_pages_spanned(mdl->ByteOffset, mdl->ByteCount);
	if (!mdl->ByteCount)
		ntmm_invalid(call, "the MDL's ByteCount is 0");
	else if (mdl->ByteOffset >= PAGE_SIZE)
		ntmm_invalid(call, "the MDL's ByteOffset %#x is not within a page",
			     mdl->ByteOffset);
	else if (pages > (unsigned long)pool_capacity(mdl))
		ntmm_misuse(call, BUGCHECK_MDL_TOO_SMALL,
			    "the MDL spans %lu pages, more than it has room for",
			    pages);
	else
		return pages;
	return 0;
}

SIZE_T MmSizeOfMdl(PVOID Va, SIZE_T Length)
{
	return header_size(ntmm_pages_spanned((unsigned long)Va, Length));
}

static bool length_ok(const struct ntmm_call *call, size_t length)
{
	if (length <= PFN_PHYS(NTMM_MDL_MAX_PAGES))
		return true;
	ntmm_invalid(call, "Length %#zx is above 4 GiB - PAGE_SIZE", length);
	return false;
}

/*
 * Allocate a header that describes @length bytes at @va, with no frames filled in.
 *
 * Context: up to DISPATCH_LEVEL, which is checked here; sleeps only if @call may.  Returns the
 * header, which IoFreeMdl() frees, or NULL after a report or a failure.
 */
PMDL ntmm_mdl_create(const struct ntmm_call *call, void *va, size_t length, bool account)
{
	unsigned long pages = ntmm_pages_spanned((unsigned long)va, length);
	PMDL mdl = ERR_PTR(-ECANCELED);

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL_ALLOCATE) ||
	    (ntmm_strict() && !ntmm_size_ok(call, "Length", length)) || !length_ok(call, length))
		return NULL;
	if (!ntmm_failure_injected())
		mdl = ntmm_mdl_alloc(call, pages, account);
	if (!IS_ERR(mdl))
		MmInitializeMdl(mdl, va, length);
	return ntmm_allocated(call, mdl, header_size(pages));
}

PMDL MmCreateMdl(PMDL Mdl, PVOID Va, SIZE_T Length)
{
	struct ntmm_call call = NTMM_CALL();

	if (!Mdl)
		return ntmm_mdl_create(&call, Va, Length, false);
	if (!length_ok(&call, Length))
		return NULL;
	MmInitializeMdl(Mdl, Va, Length);
	return Mdl;
}
