// SPDX-License-Identifier: GPL-2.0
/*
 * A process's virtual memory.  Each allocation is a shared-memory file of its own, mapped whole.
 * So the file tells where an allocation starts and ends, we keep no record that the process could
 * outdate, and mapping a part again with another protection keeps its contents.
 */
#include <linux/fs.h>
#include <linux/falloc.h>
#include <linux/file.h>
#include <linux/mman.h>
#include <linux/shmem_fs.h>

#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "nt/pool/pool.h"
#include "nt/ps/ps.h"
#include "section.h"

#define FILE_NAME	"ZwAllocateVirtualMemory"
#define ACCESSES	(PAGE_NOACCESS | NTMM_PAGE_READONLY | PAGE_READWRITE | PAGE_EXECUTE | \
			 PAGE_EXECUTE_READ | PAGE_EXECUTE_READWRITE)

/*
 * The arguments of a call, for the action that in_process() runs.  The action may change the range
 * to what it has really used.
 */
struct region {
	unsigned long start, end;
	unsigned long limit;		/* for an address that we choose, or 0 */
	unsigned long protection;	/* PROT_* */
	ULONG type;
	MEMORY_BASIC_INFORMATION answer;
};

/*
 * Whether @area is from ZwAllocateVirtualMemory().  A process cannot fake this, as it cannot give
 * FILE_NAME to a file on one of the kernel's own mounts.
 */
static bool is_allocation(const struct vm_area_struct *area)
{
	return area->vm_file && (file_inode(area->vm_file)->i_sb->s_flags & SB_KERNMOUNT) &&
	       !strcmp(area->vm_file->f_path.dentry->d_name.name, FILE_NAME);
}

static unsigned long base_of(const struct vm_area_struct *area)
{
	return area->vm_start - (area->vm_file ? PFN_PHYS(area->vm_pgoff) : 0);
}

/*
 * Where the pages that are like those of @area end.  Parts of an allocation that were committed one
 * by one stay separate areas in Linux, but Windows describes them as one region.
 */
static unsigned long end_of_run(const struct vm_area_struct *area)
{
	const struct vm_area_struct *next;

	while (is_allocation(area) && (next = vma_lookup(area->vm_mm, area->vm_end)) &&
	       next->vm_file == area->vm_file && next->vm_flags == area->vm_flags)
		area = next;
	return area->vm_end;
}

/* The file of the allocation that has @address, with a reference; or NULL. */
static struct file *allocation_at(unsigned long address, unsigned long *base)
{
	struct vm_area_struct *area;
	struct file *file = NULL;

	mmap_read_lock(current->mm);
	area = vma_lookup(current->mm, address);
	if (area && is_allocation(area)) {
		file = get_file(area->vm_file);
		*base = base_of(area);
	}
	mmap_read_unlock(current->mm);
	return file;
}

/* Map @region again with @protection.  @file is the allocation that starts at @base. */
static NTSTATUS remap(struct file *file, unsigned long base, const struct region *region,
		      unsigned long protection)
{
	struct vm_area_struct *area;

	if (IS_ERR_VALUE(vm_mmap(file, region->start, region->end - region->start, protection,
				 MAP_SHARED | MAP_FIXED, region->start - base)))
		return STATUS_NO_MEMORY;
	/* The memory is private to the process, so keep a forked child from sharing the file. */
	mmap_write_lock(current->mm);
	area = vma_lookup(current->mm, region->start);
	if (area && area->vm_file == file)
		ntmm_vm_flags_mod(area, VM_DONTCOPY, 0);
	mmap_write_unlock(current->mm);
	return STATUS_SUCCESS;
}

static long hold_at(unsigned long address, void *data)
{
	const struct region *region = data;

	return vm_mmap(NULL, address, region->end - region->start, PROT_NONE,
		       MAP_PRIVATE | MAP_NORESERVE | MAP_FIXED_NOREPLACE, 0);
}

/*
 * Hold addresses with an empty mapping, which remap() then replaces.  If @region has no start, this
 * chooses one.
 */
static NTSTATUS make_room(struct region *region)
{
	struct ntmm_place place = { region->start, region->limit, NTMM_GRANULE };
	unsigned long bytes = region->end - region->start;
	long address = ntmm_place_mapping(&place, bytes, hold_at, region);

	if (address < 0)
		return region->start ? STATUS_CONFLICTING_ADDRESSES : STATUS_NO_MEMORY;
	region->start = address;
	region->end = address + bytes;
	return STATUS_SUCCESS;
}

static long reserve(void *data)
{
	struct region *region = data;
	struct file *file = shmem_file_setup(FILE_NAME, region->end - region->start,
					     NTMM_SHMEM_NO_RESERVE);
	NTSTATUS status;

	if (IS_ERR(file))
		return STATUS_NO_MEMORY;
	status = make_room(region);
	if (!status) {
		status = remap(file, region->start, region,
			       region->type & MEM_COMMIT ? region->protection : PROT_NONE);
		if (status)
			vm_munmap(region->start, region->end - region->start);
	}
	fput(file);
	return status;
}

static long commit(void *data)
{
	NTSTATUS status = STATUS_CONFLICTING_ADDRESSES;
	struct region *region = data;
	unsigned long base;
	struct file *file = allocation_at(region->start, &base);

	if (!file)
		return status;
	if (region->end - base <= i_size_read(file_inode(file)))
		status = remap(file, base, region, region->protection);
	fput(file);
	return status;
}

static long release(void *data)
{
	struct region *region = data;
	unsigned long base, end;
	struct file *file = allocation_at(region->start, &base);
	NTSTATUS status = STATUS_SUCCESS;

	if (!file)
		return STATUS_MEMORY_NOT_ALLOCATED;
	end = base + i_size_read(file_inode(file));
	if (region->end == region->start && region->start != base)
		status = STATUS_FREE_VM_NOT_AT_BASE;
	else if (region->end > end)
		status = STATUS_UNABLE_TO_FREE_VM;
	else if (region->end == region->start)
		region->end = end;
	/*
	 * Only a whole allocation can be released.  Another mapping could move into a released
	 * part, and would later be unmapped with the rest.
	 */
	if (!status && region->type == MEM_RELEASE && (region->start != base || region->end != end))
		status = STATUS_UNABLE_TO_FREE_VM;
	if (!status && region->type == MEM_RELEASE)
		vm_munmap(region->start, region->end - region->start);
	else if (!status)
		status = remap(file, base, region, PROT_NONE);
	if (!status)
		vfs_fallocate(file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
			      region->start - base, region->end - region->start);
	fput(file);
	return status;
}

static ULONG protect_of(unsigned long flags)
{
	if (flags & VM_EXEC)
		return flags & VM_WRITE ? PAGE_EXECUTE_READWRITE : PAGE_EXECUTE_READ;
	return flags & VM_WRITE ? PAGE_READWRITE : flags & VM_READ ? NTMM_PAGE_READONLY : 0;
}

/* Linux has no state between reserved and committed: what cannot be accessed is reserved. */
static long describe(void *data)
{
	struct region *region = data;
	MEMORY_BASIC_INFORMATION *answer = &region->answer;
	unsigned long end = current->mm->task_size;
	struct vm_area_struct *area;

	if (region->start >= end)
		return STATUS_INVALID_PARAMETER;
	mmap_read_lock(current->mm);
	area = find_vma(current->mm, region->start);
	answer->BaseAddress = (void *)region->start;
	if (area && area->vm_start <= region->start) {
		answer->AllocationBase =
			(void *)(is_allocation(area) ? base_of(area) : area->vm_start);
		answer->RegionSize = end_of_run(area) - region->start;
		answer->Protect = protect_of(area->vm_flags);
		answer->AllocationProtect = answer->Protect ?: PAGE_NOACCESS;
		answer->State = answer->Protect ? MEM_COMMIT : MEM_RESERVE;
		answer->Type = area->vm_file && !is_allocation(area) ? MEM_MAPPED : MEM_PRIVATE;
	} else {
		answer->RegionSize = (area ? area->vm_start : end) - region->start;
		answer->Protect = PAGE_NOACCESS;
		answer->State = MEM_FREE;
	}
	mmap_read_unlock(current->mm);
	return STATUS_SUCCESS;
}

/* Run @action with the address space of @process as current->mm. */
static NTSTATUS in_process(const struct ntmm_call *call, HANDLE process, long (*action)(void *data),
			   struct region *region)
{
	KAPC_STATE state;
	long result;

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	result = ntmm_attach_by_handle(process, &state);
	if (result)
		return result;
	if (ntmm_in_system_process()) {
		ntmm_invalid(call, "the system process has no user addresses here");
		result = STATUS_NOT_SUPPORTED;
	} else {
		result = ntmm_in_process(action, region);
	}
	ntmm_detach_by_handle(process, &state);
	return result == -EFAULT ? STATUS_PROCESS_IS_TERMINATING : result;
}

/*
 * Set the range of @region, with its start rounded down to @start_unit and its end up to a page.
 * Returns false if the range is not within user addresses.
 */
static bool take_range(struct region *region, void *base, size_t bytes, unsigned long start_unit)
{
	unsigned long address = (unsigned long)base;

	region->start = round_down(address, start_unit);
	region->end = bytes ? PAGE_ALIGN(address + bytes) : region->start;
	return address < TASK_SIZE_MAX && bytes <= TASK_SIZE_MAX - address;
}

static NTSTATUS give_range(NTSTATUS status, const struct region *region, PVOID *base, PSIZE_T bytes)
{
	if (!status) {
		*base = (void *)region->start;
		*bytes = region->end - region->start;
	}
	return status;
}

/* Addresses are always chosen from the top down, as MEM_TOP_DOWN asks. */
NTSTATUS ZwAllocateVirtualMemory(HANDLE Process, PVOID *Base, ULONG_PTR ZeroBits, PSIZE_T Size,
				 ULONG AllocationType, ULONG Protect)
{
	struct region region = {
		.limit = ntmm_limit_of_zero_bits(ZeroBits),
		.type = AllocationType,
	};
	struct ntmm_call call = NTMM_CALL();
	enum ntmm_cache cache;
	unsigned int access;
	bool reserves;

	if (!ntmm_given(&call, "BaseAddress", Base) || !ntmm_given(&call, "RegionSize", Size) ||
	    !ntmm_flags_ok(&call, AllocationType, MEM_COMMIT | MEM_RESERVE | MEM_TOP_DOWN) ||
	    !(AllocationType & (MEM_COMMIT | MEM_RESERVE)))
		return STATUS_INVALID_PARAMETER;
	if (!ntmm_parse_protect(&call, Protect, ACCESSES, &access, &cache))
		return STATUS_INVALID_PAGE_PROTECTION;
	if ((access & NTMM_EXEC) && !ntmm_exec_allowed())
		return STATUS_ACCESS_DENIED;
	if (!*Base && !ntmm_zero_bits_ok(ZeroBits))
		return STATUS_INVALID_PARAMETER_3;
	reserves = !*Base || (AllocationType & MEM_RESERVE);
	if (!*Size || !take_range(&region, *Base, *Size, reserves ? NTMM_GRANULE : PAGE_SIZE) ||
	    (*Base && !region.start))
		return STATUS_INVALID_PARAMETER;
	region.protection = (access & NTMM_READ ? PROT_READ : 0) |
			    (access & NTMM_WRITE ? PROT_WRITE : 0) |
			    (access & NTMM_EXEC ? PROT_EXEC : 0);
	return give_range(in_process(&call, Process, reserves ? reserve : commit, &region), &region,
			  Base, Size);
}

NTSTATUS ZwFreeVirtualMemory(HANDLE Process, PVOID *Base, PSIZE_T Size, ULONG FreeType)
{
	struct region region = { .type = FreeType };
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_given(&call, "BaseAddress", Base) || !ntmm_given(&call, "RegionSize", Size) ||
	    (FreeType != MEM_RELEASE && FreeType != MEM_DECOMMIT) ||
	    !take_range(&region, *Base, *Size, PAGE_SIZE))
		return STATUS_INVALID_PARAMETER;
	return give_range(in_process(&call, Process, release, &region), &region, Base, Size);
}

NTSTATUS ZwQueryVirtualMemory(HANDLE Process, PVOID Base, MEMORY_INFORMATION_CLASS Class,
			      PVOID Information, SIZE_T Length, PSIZE_T ResultLength)
{
	struct ntmm_call call = NTMM_CALL();
	struct region region = {};
	struct ntmm_fault fault;
	NTSTATUS status;

	if (Class != MemoryBasicInformation)
		return STATUS_INVALID_INFO_CLASS;
	if (Length < sizeof(region.answer))
		return STATUS_INFO_LENGTH_MISMATCH;
	if (!take_range(&region, Base, 0, PAGE_SIZE))
		return STATUS_INVALID_PARAMETER;
	status = in_process(&call, Process, describe, &region);
	if (!status && !ntmm_copy(Information, &region.answer, sizeof(region.answer), true, &fault))
		return STATUS_ACCESS_VIOLATION;
	if (!status && ResultLength)
		*ResultLength = sizeof(region.answer);
	return status;
}
