// SPDX-License-Identifier: GPL-2.0
/* Locking the pages behind an MDL. */
#include "../core/pin.h"
#include "../core/user.h"
#include "mdl.h"

#define FILLED (MDL_PAGES_LOCKED | MDL_MAPPED_TO_SYSTEM_VA | MDL_SOURCE_IS_NONPAGED_POOL | \
		MDL_PARTIAL | MDL_IO_SPACE)

static bool may_lock(const struct ntmm_call *call, PMDL mdl, LOCK_OPERATION operation)
{
	if (!ntmm_mdl_pages(call, mdl) ||
	    !ntmm_irql_ok(call, ntmm_is_user_address(mdl->StartVa) ? APC_LEVEL : DISPATCH_LEVEL,
			  "0xC4/0x70"))
		return false;
	/* Drivers do combine the two. */
	if ((unsigned int)operation > (IoWriteAccess | IoModifyAccess))
		ntmm_invalid(call, "Operation %d is unknown", operation);
	else if (mdl->MdlFlags & FILLED)
		ntmm_misuse(call, "0xC4/0xB0", "the MDL is locked or built already");
	else
		return true;
	return false;
}

static int lock(const struct ntmm_call *call, PMDL mdl, bool user_only, bool write)
{
	struct ntmm_label label = { .kind = NTMM_PIN, .bytes = mdl->ByteCount };
	void *address = MmGetMdlVirtualAddress(mdl);
	bool user = ntmm_is_user_address(address);
	int err;

	if ((user || user_only) && !ntmm_is_user_range(address, label.bytes))
		return -EFAULT;
	err = ntmm_admit(call, 0, NTMM_RW, &label) ?:
	      ntmm_pin(mdl, (unsigned long)address, &label, write, ntmm_mdl_pfns(mdl),
		       call->may_sleep);
	if (err)
		return err;
	mdl->Process = user ? IoGetCurrentProcess() : NULL;
	mdl->MdlFlags &= ~(MDL_WRITE_OPERATION | NTMM_MDL_READ_ONLY);
	mdl->MdlFlags |= MDL_PAGES_LOCKED |
			 (write ? MDL_WRITE_OPERATION : user ? NTMM_MDL_READ_ONLY : 0);
	return 0;
}

void MmProbeAndLockPages(PMDL Mdl, KPROCESSOR_MODE AccessMode, LOCK_OPERATION Operation)
{
	struct ntmm_call call = NTMM_CALL();
	bool user_only;
	int err;

	if (!ntmm_parse_mode(&call, AccessMode, &user_only) || !may_lock(&call, Mdl, Operation)) {
		ntmm_raise_if_handled(STATUS_INVALID_PARAMETER);
		return;
	}
	err = lock(&call, Mdl, user_only, Operation != IoReadAccess);
	if (err == -ENXIO) {
		ntmm_misuse(&call, "0xC4/0x6F", "the buffer is not RAM");
		ntmm_raise_if_handled(STATUS_ACCESS_VIOLATION);
	} else if (err) {
		ntmm_failed(&call, err == -ESTALE ? -EFAULT : err, Mdl->ByteCount);
		ntmm_raise(&call, ntmm_status_of(err));
	}
}
EXPORT_SYMBOL_GPL(MmProbeAndLockPages);

void MmUnlockPages(PMDL Mdl)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, "0xC4/0x78") || !ntmm_mdl_present(&call, Mdl))
		return;
	if (Mdl->MdlFlags & MDL_PARTIAL) {
		ntmm_misuse(&call, "0xC4/0xB4", "the MDL is partial");
	} else if (Mdl->MdlFlags & MDL_SOURCE_IS_NONPAGED_POOL) {
		ntmm_misuse(&call, "0xC4/0x7D", "the MDL was built for nonpaged pool");
	} else if (!(Mdl->MdlFlags & MDL_PAGES_LOCKED) || !ntmm_is_pinned(Mdl)) {
		ntmm_misuse(&call, "0xC4/0x7C", "the MDL is not locked by MmProbeAndLockPages");
	} else {
		ntmm_mdl_drop_mapping(&call, Mdl);
		ntmm_unpin(Mdl, call.may_sleep);
		Mdl->MdlFlags &= ~(MDL_PAGES_LOCKED | NTMM_MDL_READ_ONLY);
	}
}
EXPORT_SYMBOL_GPL(MmUnlockPages);
