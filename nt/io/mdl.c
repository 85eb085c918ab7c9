// SPDX-License-Identifier: GPL-2.0
/* The I/O manager's way to allocate and free an MDL's header. */
#include "nt/mm/mm.h"

PMDL IoAllocateMdl(PVOID Va, ULONG Length, BOOLEAN SecondaryBuffer, BOOLEAN ChargeQuota, PIRP Irp)
{
	struct ntmm_call call = NTMM_CALL();
	PMDL mdl, *link;

	if (ChargeQuota && ntmm_strict()) {
		ntmm_invalid(&call, "ChargeQuota is reserved, and must be FALSE");
		return NULL;
	}
	mdl = ntmm_mdl_create(&call, Va, Length, ChargeQuota);
	if (!mdl || !Irp)
		return mdl;
	for (link = &Irp->MdlAddress; SecondaryBuffer && *link;)
		link = &(*link)->Next;
	*link = mdl;
	return mdl;
}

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
	} else if (ntmm_mdl_owns_mapping(Mdl) && !(Mdl->MdlFlags & MDL_PARTIAL) && ntmm_strict()) {
		ntmm_misuse(&call, "0xC4/0xB8", "the MDL is still mapped");
	} else {
		/* Any other mapping stays, as on Windows: the driver may go on using it. */
		if (Mdl->MdlFlags & MDL_PARTIAL)
			ntmm_mdl_drop_mapping(&call, Mdl);
		ntmm_free_found(&call, &buffer);
	}
}
EXPORT_SYMBOL_GPL(IoFreeMdl);
