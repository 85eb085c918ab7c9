// SPDX-License-Identifier: GPL-2.0
/* MmCopyMemory(), which reads from an address that may not be valid. */
#include <linux/security.h>
#include <linux/uaccess.h>

#include "core/arch/arch.h"
#include "core/frames/frames.h"
#include "core/mapping/mapping.h"
#include "core/ownership/ownership.h"
#include "nt/base/base.h"

/*
 * Reading a device's register can have side effects.  A frame that was hot-removed, or that lies in
 * a hole of an added block, may have no memory behind it.
 */
static bool can_read(unsigned long pfn)
{
	return ntmm_frame_is_ram(pfn) && !PageHWPoison(pfn_to_page(pfn)) &&
	       !ntmm_added_is_missing(pfn) && ntmm_owner_read(pfn).kind != NTMM_REMOVED;
}

/* Copy bytes that lie within one page. */
static bool copy_piece(void *to, u64 from, size_t bytes, bool physical)
{
	struct ntmm_translation found = { PHYS_PFN(from) };
	struct ntmm_fault fault;

	if (!physical && ntmm_is_user_address((void *)from))
		return ntmm_copy(to, (void *)from, bytes, true, &fault);
	if ((!physical && !ntmm_translate((void *)from, &found)) || !can_read(found.pfn))
		return false;
	return !copy_from_kernel_nofault(to, physical ? __va(from) : (void *)from, bytes);
}

NTSTATUS MmCopyMemory(PVOID Target, MM_COPY_ADDRESS Source, SIZE_T Bytes, ULONG Flags,
		      PSIZE_T Transferred)
{
	bool physical = Flags == MM_COPY_MEMORY_PHYSICAL;
	u64 from = Source.PhysicalAddress.QuadPart;
	struct ntmm_call call = NTMM_CALL();
	size_t done = 0;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(&call, "NumberOfBytesTransferred", Transferred))
		return STATUS_INVALID_PARAMETER;
	*Transferred = 0;
	if (!physical && Flags != MM_COPY_MEMORY_VIRTUAL) {
		ntmm_invalid(&call, "Flags %#x names neither kind of address, or both", Flags);
		return STATUS_INVALID_PARAMETER_4;
	}
	if (ntmm_is_user_address(Target)) {
		ntmm_invalid(&call, "TargetAddress is not in the kernel");
		return STATUS_INVALID_PARAMETER_1;
	}
	if (physical && security_locked_down(LOCKDOWN_DEV_MEM))
		return STATUS_ACCESS_DENIED;
	while (done < Bytes) {
		size_t piece = min_t(size_t, Bytes - done, PAGE_SIZE - offset_in_page(from + done));

		if (!copy_piece(Target + done, from + done, piece, physical))
			break;
		done += piece;
		cond_resched();
	}
	*Transferred = done;
	return done == Bytes ? STATUS_SUCCESS : done ? STATUS_PARTIAL_COPY : STATUS_INVALID_ADDRESS;
}
