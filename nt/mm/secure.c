// SPDX-License-Identifier: GPL-2.0
/*
 * Securing a process's range.  Linux lets no module forbid munmap(), so this pins the pages: they
 * are not reused, whatever the process does to their addresses.  The handle is an MDL.
 */
#include "mm.h"

HANDLE MmSecureVirtualMemory(PVOID Address, SIZE_T Size, ULONG ProbeMode)
{
	struct ntmm_call call = NTMM_CALL();
	enum ntmm_cache cache;
	unsigned int access;
	PMDL mdl;

	if (!ntmm_irql_ok(&call, APC_LEVEL, "0xC4/0x70") || !Size ||
	    !ntmm_is_user_range(Address, Size) ||
	    !ntmm_parse_protect(&call, ProbeMode, NTMM_PAGE_READONLY | PAGE_READWRITE, &access,
				&cache))
		return NULL;
	mdl = ntmm_mdl_create(&call, Address, Size, false);
	if (!mdl || !ntmm_mdl_lock(&call, mdl, true, access & NTMM_WRITE))
		return mdl;
	ntmm_mdl_discard(mdl, true);
	return NULL;
}
EXPORT_SYMBOL_GPL(MmSecureVirtualMemory);

void MmUnsecureVirtualMemory(HANDLE Handle)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, APC_LEVEL, "0xC4/0x78"))
		return;
	if (ntmm_unpin(Handle, true))
		ntmm_mdl_discard(Handle, true);
	else
		ntmm_misuse(&call, "0xC4/0x7C", "the handle secures nothing");
}
EXPORT_SYMBOL_GPL(MmUnsecureVirtualMemory);
