// SPDX-License-Identifier: GPL-2.0
/* Securing a range of the current process, and locking a buffer of another process. */
#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "nt/pool/pool.h"
#include "nt/ps/ps.h"
#include "header.h"
#include "lock.h"

/*
 * Linux lets no module forbid munmap(), so this pins the pages: they are not reused, whatever the
 * process does to their addresses.  The handle is an MDL.
 */
HANDLE MmSecureVirtualMemory(PVOID Address, SIZE_T Size, ULONG ProbeMode)
{
	struct ntmm_call call = NTMM_CALL();
	enum ntmm_cache cache;
	unsigned int access;
	PMDL mdl;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_LOCK) || !Size ||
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

void MmUnsecureVirtualMemory(HANDLE Handle)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_UNLOCK))
		return;
	if (ntmm_unpin(Handle, true))
		ntmm_mdl_discard(Handle, true);
	else
		ntmm_misuse(&call, BUGCHECK_UNLOCK_NOT_LOCKED, "the handle secures nothing");
}

/* An exception would skip the detaching, so it is raised only after the thread has detached. */
void MmProbeAndLockProcessPages(PMDL Mdl, PEPROCESS Process, KPROCESSOR_MODE AccessMode,
				LOCK_OPERATION Operation)
{
	struct ntmm_call call = NTMM_CALL();
	int err = -EINVAL;
	KAPC_STATE state;

	if (ntmm_attach(&call, Process, &state))
		err = ntmm_mdl_probe_and_lock(&call, Mdl, AccessMode, Operation);
	ntmm_detach(&call, &state);
	ntmm_mdl_raise_for_lock(&call, Mdl, err);
}
