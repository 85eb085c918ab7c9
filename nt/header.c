// SPDX-License-Identifier: GPL-2.0
/* MDL headers: allocating and freeing them, and describing memory that exists already. */
#include "../core/ledger.h"
#include "../core/pin.h"
#include "../core/pool.h"
#include "mdl.h"

#define NO_FRAME ULONG_MAX

static size_t header_size(unsigned long pages)
{
	return sizeof(MDL) + pages * sizeof(PFN_NUMBER);
}

/* Headers are pool, so that ExFreePool() frees them.  Returns one or an ERR_PTR(). */
PMDL ntmm_mdl_alloc(const struct ntmm_call *call, unsigned long pages, bool may_sleep)
{
	PMDL mdl = ntmm_pool_alloc(&(struct ntmm_pool_request){
		.bytes = header_size(pages),
		.ip = call->ip,
		.tag = NTMM_MDL_TAG,
		.may_sleep = may_sleep,
	});

	if (!IS_ERR(mdl))
		memset(mdl, 0, sizeof(*mdl));
	return mdl;
}

/* Free a header that no driver has seen. */
void ntmm_mdl_discard(PMDL mdl, bool may_sleep)
{
	struct ntmm_buffer buffer;

	if (!ntmm_buffer_find(mdl, &buffer))
		ntmm_buffer_free(&buffer, may_sleep);
}

/* How many frames fit behind @mdl, if it starts a pool block.  Otherwise -1. */
static long pool_capacity(PMDL mdl)
{
	struct ntmm_buffer buffer;

	if (ntmm_buffer_find(mdl, &buffer) || buffer.label.bytes < sizeof(MDL))
		return -1;
	return (buffer.label.bytes - sizeof(MDL)) / sizeof(PFN_NUMBER);
}

/* Size is a short that overflows, and that headers built by hand often leave at 0. */
static unsigned long capacity(PMDL mdl)
{
	long pages = pool_capacity(mdl);

	if (pages >= 0 || (USHORT)mdl->Size < sizeof(MDL))
		return pages;
	return max_t(unsigned long, ((USHORT)mdl->Size - sizeof(MDL)) / sizeof(PFN_NUMBER),
		     ntmm_pages_spanned(mdl->ByteOffset, mdl->ByteCount));
}

bool ntmm_mdl_present(const struct ntmm_call *call, PMDL mdl)
{
	if (!mdl)
		ntmm_misuse(call, "0x50", "the MDL is NULL");
	return mdl;
}

/* How many frames @mdl spans, or 0 after a report. */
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
		ntmm_misuse(call, "0x40", "the MDL spans %lu pages, more than it has room for",
			    pages);
	else
		return pages;
	return 0;
}

SIZE_T MmSizeOfMdl(PVOID Va, SIZE_T Length)
{
	return header_size(ntmm_pages_spanned((unsigned long)Va, Length));
}
EXPORT_SYMBOL_GPL(MmSizeOfMdl);

static bool length_ok(const struct ntmm_call *call, size_t length)
{
	if (length <= PFN_PHYS(NTMM_MDL_MAX_PAGES))
		return true;
	ntmm_invalid(call, "Length %#zx is above 4 GiB - PAGE_SIZE", length);
	return false;
}

static PMDL new_mdl(const struct ntmm_call *call, void *va, size_t length)
{
	unsigned long pages = ntmm_pages_spanned((unsigned long)va, length);
	PMDL mdl = ERR_PTR(-ECANCELED);

	if (!ntmm_irql_ok(call, DISPATCH_LEVEL, "0xC4/0x02") ||
	    !ntmm_size_ok(call, "Length", length) || !length_ok(call, length))
		return NULL;
	if (!ntmm_failure_injected())
		mdl = ntmm_mdl_alloc(call, pages, call->may_sleep);
	if (!IS_ERR(mdl))
		MmInitializeMdl(mdl, va, length);
	return ntmm_allocated(call, mdl, header_size(pages));
}

PMDL MmCreateMdl(PMDL Mdl, PVOID Va, SIZE_T Length)
{
	struct ntmm_call call = NTMM_CALL();

	if (!Mdl)
		return new_mdl(&call, Va, Length);
	if (!length_ok(&call, Length))
		return NULL;
	MmInitializeMdl(Mdl, Va, Length);
	return Mdl;
}
EXPORT_SYMBOL_GPL(MmCreateMdl);

PMDL IoAllocateMdl(PVOID Va, ULONG Length, BOOLEAN SecondaryBuffer, BOOLEAN ChargeQuota, PIRP Irp)
{
	struct ntmm_call call = NTMM_CALL();
	PMDL mdl, *link;

	if (ChargeQuota) {
		ntmm_invalid(&call, "ChargeQuota is reserved, and must be FALSE");
		return NULL;
	}
	mdl = new_mdl(&call, Va, Length);
	if (!mdl || !Irp)
		return mdl;
	for (link = &Irp->MdlAddress; SecondaryBuffer && *link;)
		link = &(*link)->Next;
	*link = mdl;
	return mdl;
}
EXPORT_SYMBOL_GPL(IoAllocateMdl);

void IoFreeMdl(PMDL Mdl)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_buffer buffer;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, "0xC4/0x12") ||
	    !ntmm_find_to_free(&call, Mdl, NTMM_POOL, &buffer))
		return;
	if (ntmm_buffer_tag(&buffer) != NTMM_MDL_TAG) {
		ntmm_misuse(&call, "0xC2/0x0A", "%p is pool memory, which another routine frees",
			    Mdl);
	} else if ((Mdl->MdlFlags & MDL_PAGES_LOCKED) && ntmm_is_pinned(Mdl)) {
		ntmm_misuse(&call, "0x76/0x00", "the MDL is still locked");
	} else if (ntmm_mdl_owns_mapping(Mdl) && !(Mdl->MdlFlags & MDL_PARTIAL)) {
		ntmm_misuse(&call, "0xC4/0xB8", "the MDL is still mapped");
	} else {
		ntmm_mdl_drop_mapping(&call, Mdl);
		ntmm_free_found(&call, &buffer);
	}
}
EXPORT_SYMBOL_GPL(IoFreeMdl);

static void cut_partial(PMDL source, PMDL target, unsigned long offset, ULONG length)
{
	const CSHORT inherited = MDL_MAPPED_TO_SYSTEM_VA | MDL_SOURCE_IS_NONPAGED_POOL |
				 MDL_IO_SPACE | MDL_IO_PAGE_READ | NTMM_MDL_READ_ONLY;
	unsigned long start = source->ByteOffset + offset;
	CSHORT flags = MDL_PARTIAL | (source->MdlFlags & inherited);
	bool mapped = flags & (MDL_MAPPED_TO_SYSTEM_VA | MDL_SOURCE_IS_NONPAGED_POOL);
	/* The address of a reserved mapping lacks the byte offset, and the others have it. */
	void *first_page = PTR_ALIGN_DOWN(source->MappedSystemVa, PAGE_SIZE);

	memmove(ntmm_mdl_pfns(target), ntmm_mdl_pfns(source) + PFN_DOWN(start),
		ntmm_pages_spanned(start, length) * sizeof(PFN_NUMBER));
	target->MappedSystemVa = mapped ? first_page + start : NULL;
	target->Process = source->Process;
	target->StartVa = source->StartVa + (start & PAGE_MASK);
	target->ByteOffset = offset_in_page(start);
	target->ByteCount = length;
	target->MdlFlags = flags |
			   (flags & MDL_MAPPED_TO_SYSTEM_VA ? MDL_PARENT_MAPPED_SYSTEM_VA : 0);
}

void IoBuildPartialMdl(PMDL Source, PMDL Target, PVOID Va, ULONG Length)
{
	struct ntmm_call call = NTMM_CALL();
	unsigned long offset;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, "0x0A") || !ntmm_mdl_pages(&call, Source) ||
	    !ntmm_mdl_present(&call, Target))
		return;
	offset = Va - MmGetMdlVirtualAddress(Source);
	if (offset >= Source->ByteCount || Length > Source->ByteCount - offset) {
		ntmm_misuse(&call, "0x12E", "%u bytes at offset %ld are outside the source's %u",
			    Length, offset, Source->ByteCount);
		return;
	}
	Length = Length ?: Source->ByteCount - offset;

	if (!ntmm_mdl_has_frames(Source)) {
		ntmm_misuse(&call, "0xC4/0xB3", "the source MDL is not locked");
	} else if (ntmm_pages_spanned(Source->ByteOffset + offset, Length) > capacity(Target)) {
		ntmm_misuse(&call, "0x40", "the target MDL is too small for %u bytes", Length);
	} else {
		/* A driver may leave out MmPrepareMdlForReuse(). */
		if (Target->MdlFlags & MDL_PARTIAL_HAS_BEEN_MAPPED)
			ntmm_mdl_drop_mapping(&call, Target);
		cut_partial(Source, Target, offset, Length);
	}
}
EXPORT_SYMBOL_GPL(IoBuildPartialMdl);

NTSTATUS MmAdvanceMdl(PMDL Mdl, ULONG NumberOfBytes)
{
	struct ntmm_call call = NTMM_CALL();
	unsigned long pages, start, passed;

	pages = ntmm_irql_ok(&call, DISPATCH_LEVEL, "0x0A") ? ntmm_mdl_pages(&call, Mdl) : 0;
	if (!pages)
		return STATUS_INVALID_PARAMETER_1;
	if (NumberOfBytes >= Mdl->ByteCount)
		return STATUS_INVALID_PARAMETER_2;

	start = (unsigned long)Mdl->ByteOffset + NumberOfBytes;
	passed = PFN_DOWN(start);
	ntmm_pin_advance(Mdl, passed, call.may_sleep);
	memmove(ntmm_mdl_pfns(Mdl), ntmm_mdl_pfns(Mdl) + passed,
		(pages - passed) * sizeof(PFN_NUMBER));
	if (Mdl->MdlFlags & (MDL_MAPPED_TO_SYSTEM_VA | MDL_SOURCE_IS_NONPAGED_POOL))
		Mdl->MappedSystemVa = PTR_ALIGN_DOWN(Mdl->MappedSystemVa, PAGE_SIZE) + start;
	Mdl->StartVa += PFN_PHYS(passed);
	Mdl->ByteOffset = offset_in_page(start);
	Mdl->ByteCount -= NumberOfBytes;
	return STATUS_SUCCESS;
}
EXPORT_SYMBOL_GPL(MmAdvanceMdl);

/* The frame behind @address, if Linux will not move it. */
static unsigned long resident_frame(const void *address)
{
	struct ntmm_translation found;

	if (!ntmm_translate(address, &found))
		return NO_FRAME;
	if (!ntmm_is_user_address(address) || !ntmm_frame_is_ram(found.pfn) ||
	    ntmm_ledger_read(found.pfn).site ||
	    folio_maybe_dma_pinned(page_folio(pfn_to_page(found.pfn))) ||
	    ntmm_frame_is_pinned(found.pfn))
		return found.pfn;
	return NO_FRAME;
}

void MmBuildMdlForNonPagedPool(PMDL Mdl)
{
	struct ntmm_call call = NTMM_CALL();
	CSHORT flags = MDL_SOURCE_IS_NONPAGED_POOL;
	unsigned long pages, *pfns;

	pages = ntmm_irql_ok(&call, DISPATCH_LEVEL, "0x0A") ? ntmm_mdl_pages(&call, Mdl) : 0;
	if (!pages)
		return;
	if (Mdl->MdlFlags & (MDL_PAGES_LOCKED | MDL_MAPPED_TO_SYSTEM_VA)) {
		ntmm_misuse(&call, "0xC4/0xB0", "the MDL is locked or mapped already");
		return;
	}
	pfns = ntmm_mdl_pfns(Mdl);
	for (unsigned long i = 0; i < pages; i++) {
		pfns[i] = resident_frame(Mdl->StartVa + PFN_PHYS(i));
		if (pfns[i] == NO_FRAME) {
			/* The driver is not told, so leave nothing that a device could write to. */
			memset_l(pfns, NO_FRAME, pages);
			ntmm_misuse(&call, "0xC4/0x7F", "page %lu is absent or not locked", i);
			return;
		}
		if (!ntmm_frame_is_ram(pfns[i]))
			flags |= MDL_IO_SPACE;
		if (i % 1024 == 1023)
			ntmm_yield(call.may_sleep);
	}
	Mdl->Process = NULL;
	Mdl->MappedSystemVa = MmGetMdlVirtualAddress(Mdl);
	Mdl->MdlFlags |= flags;
}
EXPORT_SYMBOL_GPL(MmBuildMdlForNonPagedPool);

static struct ntmm_range range_of_entry(const MM_PHYSICAL_ADDRESS_LIST *entry)
{
	unsigned long start = PHYS_PFN((u64)entry->PhysicalAddress.QuadPart);

	return (struct ntmm_range){ start, start + PHYS_PFN(entry->NumberOfBytes) };
}

/* The pages in @list, or 0 after a report. */
static unsigned long count_io_pages(const struct ntmm_call *call,
				    const MM_PHYSICAL_ADDRESS_LIST *list, size_t count)
{
	unsigned long pages = 0;

	if (!list || !count)
		ntmm_invalid(call, "PhysicalAddressList is empty");
	for (size_t i = 0; list && i < count; i++) {
		struct ntmm_range range = range_of_entry(&list[i]);
		const char *flaw = NULL;

		pages += ntmm_range_pages(range);
		if (!list[i].NumberOfBytes ||
		    !PAGE_ALIGNED(list[i].PhysicalAddress.QuadPart | list[i].NumberOfBytes))
			flaw = "is not whole pages";
		else if (pages > NTMM_MDL_MAX_PAGES)
			flaw = "takes the total to 4 GiB";
		else if (ntmm_range_has_ram(range) || ntmm_frame_is_ram(range.start))
			flaw = "includes RAM";
		if (flaw) {
			ntmm_invalid(call, "entry %zu of PhysicalAddressList %s", i, flaw);
			return 0;
		}
	}
	return pages;
}

NTSTATUS MmAllocateMdlForIoSpace(PMM_PHYSICAL_ADDRESS_LIST List, SIZE_T Count, PMDL *NewMdl)
{
	struct ntmm_call call = NTMM_CALL();
	unsigned long pages, *pfn;

	if (!NewMdl) {
		ntmm_invalid(&call, "NewMdl is NULL");
		return STATUS_INVALID_PARAMETER_3;
	}
	*NewMdl = NULL;
	pages = count_io_pages(&call, List, Count);
	if (!pages)
		return STATUS_INVALID_PARAMETER_1;
	*NewMdl = new_mdl(&call, NULL, PFN_PHYS(pages));
	if (!*NewMdl)
		return STATUS_INSUFFICIENT_RESOURCES;

	(*NewMdl)->MdlFlags = MDL_IO_SPACE | MDL_PAGES_LOCKED;
	pfn = ntmm_mdl_pfns(*NewMdl);
	for (size_t i = 0; i < Count; i++)
		for (struct ntmm_range range = range_of_entry(&List[i]); range.start < range.end;)
			*pfn++ = range.start++;
	return STATUS_SUCCESS;
}
EXPORT_SYMBOL_GPL(MmAllocateMdlForIoSpace);
