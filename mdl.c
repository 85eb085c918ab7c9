// SPDX-License-Identifier: GPL-2.0
/* Allocating pages into an MDL, and freeing them through any MDL. */
#include <linux/sizes.h>

#include "core/alloc/alloc.h"
#include "core/frames/frames.h"
#include "core/ownership/ownership.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/mm/mm.h"
#include "nt/pool/pool.h"

#define KNOWN_FLAGS	(2 * MM_ALLOCATE_AND_HOT_REMOVE - 1)
#define FREEABLE	(BIT(NTMM_PAGES) | BIT(NTMM_REMOVED))

/* A request for pages, as the most general routine takes it. */
struct wish {
	u64 low, high, skip;
	size_t bytes;
	MEMORY_CACHING_TYPE cache;
	ULONG node;
	ULONG flags;
	bool typeless;		/* the pages take the cache type of their mapping */
};

/* Returns the text of a report if the arguments contradict each other, and otherwise NULL. */
static const char *flaw_in(const struct wish *wish)
{
	bool chunks = wish->flags & MM_ALLOCATE_REQUIRE_CONTIGUOUS_CHUNKS;

	if (!PAGE_ALIGNED(wish->skip))
		return "SkipBytes is not a multiple of PAGE_SIZE";
	if (chunks && wish->skip && !is_power_of_2(wish->skip))
		return "SkipBytes, the chunk size, is not a power of two";
	if (chunks && wish->skip && !IS_ALIGNED(wish->bytes, wish->skip))
		return "SkipBytes, the chunk size, does not divide TotalBytes";
	if ((wish->flags & MM_ALLOCATE_FAST_LARGE_PAGES) && (!chunks || wish->skip < SZ_2M))
		return "Flags has FAST_LARGE_PAGES without contiguous chunks of 2 MiB or more";
	if ((wish->flags & MM_ALLOCATE_AND_HOT_REMOVE) &&
	    (wish->flags & MM_ALLOCATE_FULLY_REQUIRED))
		return "Flags has both AND_HOT_REMOVE and FULLY_REQUIRED";
	return NULL;
}

static void translate_flags(ULONG flags, struct ntmm_frame_request *request)
{
	request->zero = !(flags & MM_DONT_ZERO_ALLOCATION);
	request->partial = !(flags & MM_ALLOCATE_FULLY_REQUIRED);
	request->spare = flags & MM_ALLOCATE_PREFER_CONTIGUOUS;
	request->strict = flags & MM_ALLOCATE_FROM_LOCAL_NODE_ONLY;
	if (request->strict && request->nid == NUMA_NO_NODE)
		request->nid = numa_node_id();
	/* A node that has processors may have no memory; its nearest memory counts as local. */
	if (request->strict && node_state(request->nid, N_CPU))
		request->nid = ntmm_nearest_memory(request->nid);
	if (flags & MM_ALLOCATE_NO_WAIT)
		request->may_sleep = false;
	if (flags & MM_ALLOCATE_FAST_LARGE_PAGES)
		request->effort = NTMM_EFFORT_READY;
	else if (flags & MM_ALLOCATE_TRIM_IF_NECESSARY)
		request->effort = NTMM_EFFORT_HARD;
}

/* SkipBytes is either the distance between ranges or the size of a chunk. */
static void translate_shape(const struct wish *wish, struct ntmm_frame_request *request)
{
	unsigned long pages = ntmm_pages_in(wish->bytes), skip = PHYS_PFN(wish->skip);

	request->run = 1;
	if (wish->flags & MM_ALLOCATE_REQUIRE_CONTIGUOUS_CHUNKS) {
		request->run = skip ?: pages;
		request->align = skip;
	} else if (skip) {
		request->stride = skip;
		/* Low = High = 0 is how drivers spell a window of one page. */
		if (wish->low == wish->high && PAGE_ALIGNED(wish->low))
			request->range.end = request->range.start + 1;
		if (!ntmm_range_pages(request->range))
			request->stride = 0;
	}
	request->runs = pages / request->run;
}

static bool parse_wish(const struct ntmm_call *call, const struct wish *wish,
		       struct ntmm_frame_request *request)
{
	KIRQL most = wish->flags & MM_ALLOCATE_AND_HOT_REMOVE ? PASSIVE_LEVEL : DISPATCH_LEVEL;
	const char *flaw = flaw_in(wish);
	enum ntmm_cache cache;

	if (!ntmm_irql_ok(call, most, BUGCHECK_IRQL_MDL_PAGES) ||
	    !ntmm_size_ok(call, "TotalBytes", wish->bytes) ||
	    !ntmm_parse_range(call, wish->low, wish->high, &request->range) ||
	    !ntmm_parse_cache(call, wish->cache, &cache) ||
	    !ntmm_parse_node(call, "IdealNode", wish->node, &request->nid) ||
	    !ntmm_flags_ok(call, wish->flags, KNOWN_FLAGS))
		return false;
	if (flaw) {
		ntmm_invalid(call, "%s", flaw);
		return false;
	}
	request->cache = cache;
	translate_flags(wish->flags, request);
	translate_shape(wish, request);
	return true;
}

/*
 * Allocate the header, and cut @request down to what its range, the machine and an MDL can hold.
 * If a short result is allowed and the header cannot be had, half as many pages are tried.
 */
static PMDL header_for(const struct ntmm_call *call, struct ntmm_frame_request *request)
{
	unsigned long most = min(NTMM_MDL_MAX_PAGES, totalram_pages());

	if (!request->stride && ntmm_range_pages(request->range) < most) {
		most = ntmm_range_pages(request->range);
		if (most < request->run * (request->partial ? 1 : request->runs))
			return ERR_PTR(-ERANGE);
	}
	most /= request->run;
	if (!most || (most < request->runs && !request->partial))
		return ERR_PTR(-ENOMEM);
	request->runs = min(request->runs, most);
	if (ntmm_verifier_on() && request->partial)
		request->runs = ntmm_roll_shortage(request->runs);

	for (;; request->runs /= 2) {
		PMDL mdl = ntmm_mdl_alloc(call, request->runs * request->run, false);

		if (!IS_ERR(mdl) || !request->partial || request->runs == 1)
			return mdl;
	}
}

static PMDL fill_new_mdl(const struct ntmm_call *call, struct ntmm_frame_request *request,
			 union ntmm_page_owner owner)
{
	PMDL mdl = header_for(call, request);
	long pages;

	if (IS_ERR(mdl))
		return mdl;
	pages = ntmm_pages_alloc(request, owner, ntmm_mdl_pfns(mdl));
	if (pages < 0) {
		ntmm_mdl_discard(mdl, request->may_sleep);
		return ERR_PTR(pages);
	}
	MmInitializeMdl(mdl, NULL, PFN_PHYS(pages));
	mdl->MdlFlags = MDL_PAGES_LOCKED;
	return mdl;
}

static PMDL alloc_pages_for_mdl(struct ntmm_call *call, const struct wish *wish)
{
	struct ntmm_frame_request request = NTMM_FRAME_REQUEST(call->may_sleep);
	union ntmm_page_owner owner = { .typeless = wish->typeless };
	struct ntmm_label label = {};
	PMDL mdl;

	if (!parse_wish(call, wish, &request))
		return NULL;
	call->may_sleep = request.may_sleep;
	mdl = ERR_PTR(ntmm_admit(call, 0, NTMM_RW, &label));
	if (!mdl) {
		owner.caller = label.caller;
		owner.kind = wish->flags & MM_ALLOCATE_AND_HOT_REMOVE ? NTMM_REMOVED : NTMM_PAGES;
		mdl = fill_new_mdl(call, &request, owner);
	}
	return ntmm_allocated(call, mdl, IS_ERR(mdl) ? wish->bytes : mdl->ByteCount);
}

PMDL MmAllocatePagesForMdl(PHYSICAL_ADDRESS Low, PHYSICAL_ADDRESS High, PHYSICAL_ADDRESS SkipBytes,
			   SIZE_T TotalBytes)
{
	struct wish wish = {
		Low.QuadPart, High.QuadPart, SkipBytes.QuadPart, TotalBytes, MmCached,
		MM_ANY_NODE_OK, .typeless = true,
	};
	struct ntmm_call call = NTMM_CALL();

	return alloc_pages_for_mdl(&call, &wish);
}

PMDL MmAllocatePagesForMdlEx(PHYSICAL_ADDRESS Low, PHYSICAL_ADDRESS High,
			     PHYSICAL_ADDRESS SkipBytes, SIZE_T TotalBytes,
			     MEMORY_CACHING_TYPE CacheType, ULONG Flags)
{
	struct wish wish = {
		Low.QuadPart, High.QuadPart, SkipBytes.QuadPart, TotalBytes, CacheType,
		MM_ANY_NODE_OK, Flags,
	};
	struct ntmm_call call = NTMM_CALL();

	return alloc_pages_for_mdl(&call, &wish);
}

PMDL MmAllocateNodePagesForMdlEx(PHYSICAL_ADDRESS Low, PHYSICAL_ADDRESS High,
				 PHYSICAL_ADDRESS SkipBytes, SIZE_T TotalBytes,
				 MEMORY_CACHING_TYPE CacheType, ULONG IdealNode, ULONG Flags)
{
	struct wish wish = {
		Low.QuadPart, High.QuadPart, SkipBytes.QuadPart, TotalBytes, CacheType,
		IdealNode, Flags,
	};
	struct ntmm_call call = NTMM_CALL();

	return alloc_pages_for_mdl(&call, &wish);
}

static void report_bad_frame(const struct ntmm_call *call, unsigned long index, unsigned long pfn)
{
	union ntmm_page_owner owner = ntmm_owner_read(pfn);
	const char *flaw = "was not allocated into an MDL";

	if (BIT(owner.kind) & FREEABLE)
		flaw = "is listed twice";
	else if (owner.kind == NTMM_FREED || owner.kind == NTMM_ORPHAN)
		flaw = "is freed already";
	else if (!ntmm_frame_is_ram(pfn))
		flaw = "does not exist";
	ntmm_misuse(call, BUGCHECK_BAD_FRAME, "frame %lu of the MDL %s", index, flaw);
}

static void free_pages_from_mdl(const struct ntmm_call *call, PMDL mdl, ULONG flags)
{
	unsigned long count, seized, *pfns;

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, BUGCHECK_IRQL_MDL_PAGES) ||
	    !ntmm_flags_ok(call, flags, MM_FREE_MDL_PAGES_ZERO))
		return;
	count = ntmm_mdl_pages(call, mdl);
	if (!count)
		return;
	/*
	 * MDL_INTERNAL marks a header whose pages were freed.  The frames' own records would miss a
	 * second free if the frames had been allocated into another MDL meanwhile.
	 */
	if ((mdl->MdlFlags & (MDL_INTERNAL | MDL_PAGES_LOCKED)) == MDL_INTERNAL) {
		ntmm_misuse(call, BUGCHECK_PAGES_FREED_TWICE, "the MDL's pages are freed already");
		return;
	}
	pfns = ntmm_mdl_pfns(mdl);
	/* Take all frames before freeing any, so that an MDL with one bad frame loses none. */
	seized = ntmm_pages_seize(pfns, count, FREEABLE, call->may_sleep);
	if (seized < count) {
		report_bad_frame(call, seized, pfns[seized]);
		return;
	}

	ntmm_mdl_drop_mapping(call, mdl);
	mdl->MdlFlags = (mdl->MdlFlags & ~MDL_PAGES_LOCKED) | MDL_INTERNAL;
	trace_ntmm_free(call->routine, call->ip, mdl, PFN_PHYS(count));
	if (ntmm_pages_free(pfns, count, flags & MM_FREE_MDL_PAGES_ZERO, call->may_sleep))
		ntmm_freed_in_use(call);
}

void MmFreePagesFromMdl(PMDL Mdl)
{
	struct ntmm_call call = NTMM_CALL();

	free_pages_from_mdl(&call, Mdl, 0);
}

void MmFreePagesFromMdlEx(PMDL Mdl, ULONG Flags)
{
	struct ntmm_call call = NTMM_CALL();

	free_pages_from_mdl(&call, Mdl, Flags);
}
