// SPDX-License-Identifier: GPL-2.0
/*
 * Locking and paging a driver's image, and asking whether it is being verified.  Linux never pages
 * a module out, so the locking routines have only their argument to check.
 */
#include "core/arch/arch.h"
#include "core/report/report.h"
#include "nt/base/base.h"

/* Returns @address, which serves as the image section's handle, or NULL after a report. */
static void *check_image(const struct ntmm_call *call, void *address)
{
	struct ntmm_translation found;

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL))
		return NULL;
	if (!ntmm_is_user_address(address) && ntmm_translate(address, &found))
		return address;
	ntmm_misuse(call, BUGCHECK_NOT_PAGEABLE, "%p is in no driver", address);
	return NULL;
}

PVOID MmLockPagableDataSection(PVOID Address)
{
	return check_image(&(struct ntmm_call)NTMM_CALL(), Address);
}

void MmLockPagableSectionByHandle(PVOID Handle)
{
	check_image(&(struct ntmm_call)NTMM_CALL(), Handle);
}

void MmUnlockPagableImageSection(PVOID Handle)
{
	check_image(&(struct ntmm_call)NTMM_CALL(), Handle);
}

PVOID MmPageEntireDriver(PVOID Address)
{
	return check_image(&(struct ntmm_call)NTMM_CALL(), Address);
}

void MmResetDriverPaging(PVOID Address)
{
	check_image(&(struct ntmm_call)NTMM_CALL(), Address);
}

/* Two of the module's parameters resemble options of Driver Verifier, and get their flags. */
NTSTATUS MmIsVerifierEnabled(PULONG Flags)
{
	const ULONG special_pool = 0x1, irql_checking = 0x2;

	*Flags = (ntmm_redzones_wanted() ? special_pool : 0) | (ntmm_strict() ? irql_checking : 0);
	return ntmm_verifier_on() || *Flags ? STATUS_SUCCESS : STATUS_NOT_SUPPORTED;
}
