// SPDX-License-Identifier: GPL-2.0
/* MDLs for a part of a buffer: IoBuildPartialMdl() and MmAdvanceMdl(). */
#include "core/mapping/mapping.h"
#include "core/report/report.h"
#include "nt/base/base.h"
#include "header.h"
#include "map.h"

static void cut_partial(PMDL source, PMDL target, unsigned long offset, ULONG length)
{
	const CSHORT inherited = MDL_MAPPED_TO_SYSTEM_VA | MDL_SOURCE_IS_NONPAGED_POOL |
				 MDL_IO_SPACE | MDL_IO_PAGE_READ | NTMM_MDL_READ_ONLY;
	unsigned long start = source->ByteOffset + offset;
	CSHORT flags = MDL_PARTIAL | (source->MdlFlags & inherited);
	bool mapped = ntmm_mdl_has_address(source);
	/* MappedSystemVa includes the byte offset, except in a reserved mapping. */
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

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL) || !ntmm_mdl_pages(&call, Source) ||
	    !ntmm_mdl_present(&call, Target))
		return;
	offset = Va - MmGetMdlVirtualAddress(Source);
	if (offset >= Source->ByteCount || Length > Source->ByteCount - offset) {
		ntmm_misuse(&call, BUGCHECK_MDL_RANGE,
			    "%u bytes at offset %ld are outside the source's %u",
			    Length, offset, Source->ByteCount);
		return;
	}
	Length = Length ?: Source->ByteCount - offset;

	if (!ntmm_mdl_has_frames(Source) && ntmm_strict()) {
		ntmm_misuse(&call, BUGCHECK_MDL_NOT_LOCKED, "the source MDL is not locked");
	} else if (ntmm_pages_spanned(Source->ByteOffset + offset, Length) >
		   ntmm_mdl_capacity(Target)) {
		ntmm_misuse(&call, BUGCHECK_MDL_TOO_SMALL,
			    "the target MDL is too small for %u bytes", Length);
	} else {
		/* A driver that omits MmPrepareMdlForReuse() would leak the old mapping. */
		if (Target->MdlFlags & MDL_PARTIAL_HAS_BEEN_MAPPED)
			ntmm_mdl_drop_mapping(&call, Target);
		cut_partial(Source, Target, offset, Length);
	}
}

NTSTATUS MmAdvanceMdl(PMDL Mdl, ULONG NumberOfBytes)
{
	struct ntmm_call call = NTMM_CALL();
	unsigned long pages, start, passed;

	pages = ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL) ? ntmm_mdl_pages(&call, Mdl) : 0;
	if (!pages)
		return STATUS_INVALID_PARAMETER_1;
	if (NumberOfBytes >= Mdl->ByteCount)
		return STATUS_INVALID_PARAMETER_2;

	start = (unsigned long)Mdl->ByteOffset + NumberOfBytes;
	passed = PFN_DOWN(start);
	ntmm_pin_advance(Mdl, passed, call.may_sleep);
	memmove(ntmm_mdl_pfns(Mdl), ntmm_mdl_pfns(Mdl) + passed,
		(pages - passed) * sizeof(PFN_NUMBER));
	if (ntmm_mdl_has_address(Mdl))
		Mdl->MappedSystemVa = PTR_ALIGN_DOWN(Mdl->MappedSystemVa, PAGE_SIZE) + start;
	Mdl->StartVa += PFN_PHYS(passed);
	Mdl->ByteOffset = offset_in_page(start);
	Mdl->ByteCount -= NumberOfBytes;
	return STATUS_SUCCESS;
}
