/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Pages: reserving, committing, protecting and locking them. */
#ifndef NTMM_USER_WIN32_VIRTUAL_H
#define NTMM_USER_WIN32_VIRTUAL_H

#include <sys/mman.h>

#define PAGE_NOACCESS		0x01
#define PAGE_READONLY		0x02
#define PAGE_READWRITE		0x04
#define PAGE_WRITECOPY		0x08
#define PAGE_EXECUTE		0x10
#define PAGE_EXECUTE_READ	0x20
#define PAGE_EXECUTE_READWRITE	0x40
#define PAGE_GUARD		0x100
#define PAGE_NOCACHE		0x200
#define PAGE_WRITECOMBINE	0x400
#define MEM_COMMIT		0x1000
#define MEM_RESERVE		0x2000
#define MEM_DECOMMIT		0x4000
#define MEM_RELEASE		0x8000
#define MEM_FREE		0x10000
#define MEM_PRIVATE		0x20000
#define MEM_MAPPED		0x40000
#define MEM_RESET		0x80000
#define MEM_TOP_DOWN		0x100000
#define MEM_WRITE_WATCH		0x200000
#define MEM_PHYSICAL		0x400000
#define MEM_LARGE_PAGES		0x20000000

#define NTMM_PAGE		((ULONG_PTR)0x1000)
#define NTMM_GRANULARITY	((ULONG_PTR)0x10000)
#define NTMM_ADDRESS_LIMIT	((ULONG_PTR)0x7ffffffff000)

typedef struct _MEMORY_BASIC_INFORMATION {
	PVOID BaseAddress;
	PVOID AllocationBase;
	DWORD AllocationProtect;
	SIZE_T RegionSize;
	DWORD State;
	DWORD Protect;
	DWORD Type;
} MEMORY_BASIC_INFORMATION, *PMEMORY_BASIC_INFORMATION;

/* A reservation.  Linux cannot tell a reserved page from a committed one that has no access. */
struct ntmm_region {
	struct ntmm_region *next;
	ULONG_PTR start, end;
	DWORD first_protection;
	BYTE protections[];	/* of each page, or 0 while it is not committed */
};

/* The pages that hold some bytes. */
struct ntmm_pages {
	ULONG_PTR start, end;
};

/* The lock covers the list, and every region in it. */
NTMM_SHARED pthread_mutex_t ntmm_regions_lock = PTHREAD_MUTEX_INITIALIZER;
NTMM_SHARED struct ntmm_region *ntmm_regions;

static inline BOOL ntmm_pages_of(struct ntmm_pages *pages, LPCVOID address, SIZE_T size)
{
	ULONG_PTR first = (ULONG_PTR)address;

	pages->start = first & -NTMM_PAGE;
	pages->end = (first + size + NTMM_PAGE - 1) & -NTMM_PAGE;
	return (size && first < NTMM_ADDRESS_LIMIT && size <= NTMM_ADDRESS_LIMIT - first) ||
	       ntmm_fail(EINVAL);
}

/* Linux's protection for Windows', or -1 with the last error set. */
static inline int ntmm_linux_protection(DWORD protection)
{
	switch (protection) {
	case PAGE_NOACCESS:
		return PROT_NONE;
	case PAGE_READONLY:
		return PROT_READ;
	case PAGE_READWRITE:
		return PROT_READ | PROT_WRITE;
	case PAGE_EXECUTE:
	case PAGE_EXECUTE_READ:
		return PROT_READ | PROT_EXEC;
	case PAGE_EXECUTE_READWRITE:
		return PROT_READ | PROT_WRITE | PROT_EXEC;
	}
	ntmm_fail(protection & (PAGE_GUARD | PAGE_NOCACHE | PAGE_WRITECOMBINE) ? EOPNOTSUPP :
										 EINVAL);
	return -1;
}

/* The link to the region that holds @address, or the NULL at the list's end. */
static inline struct ntmm_region **ntmm_region_link(ULONG_PTR address)
{
	struct ntmm_region **link = &ntmm_regions;

	while (*link && (address < (*link)->start || address >= (*link)->end))
		link = &(*link)->next;
	return link;
}

static inline BYTE *ntmm_protection_at(struct ntmm_region *region, ULONG_PTR address)
{
	return &region->protections[(address - region->start) / NTMM_PAGE];
}

/* Memory that VirtualAlloc() did not give, such as a driver's mapping, is as Linux lists it. */
static inline BOOL ntmm_query_linux(ULONG_PTR page, PMEMORY_BASIC_INFORMATION info)
{
	ULONGLONG start, end, inode, next = NTMM_ADDRESS_LIMIT;
	FILE *maps = fopen("/proc/self/maps", "re");
	char rights[5];

	if (!maps)
		return ntmm_fail(errno);
	info->State = MEM_FREE;
	info->Protect = PAGE_NOACCESS;
	while (fscanf(maps, "%llx-%llx %4s %*s %*s %llu%*[^\n]", &start, &end, rights,
		      &inode) == 4 && start < NTMM_ADDRESS_LIMIT) {
		if (end <= page)
			continue;
		next = start > page ? start : end;
		if (start > page)
			break;
		if (rights[0] == 'r')
			info->Protect = rights[1] == 'w' ? PAGE_READWRITE : PAGE_READONLY;
		/* Each protection that can execute is its plain one, four bits higher. */
		info->Protect <<= rights[2] == 'x' ? 4 : 0;
		info->State = MEM_COMMIT;
		info->Type = inode ? MEM_MAPPED : MEM_PRIVATE;
		info->AllocationBase = (PVOID)start;
		info->AllocationProtect = info->Protect;
		break;
	}
	fclose(maps);
	/* Linux joins neighbours that are alike, so its line may run on into a region. */
	for (struct ntmm_region *region = ntmm_regions; region; region = region->next)
		if (region->start > page && region->start < next)
			next = region->start;
	info->RegionSize = next - page;
	return TRUE;
}

/* Describe the run of like pages from @page on.  Within a region, look no further than @limit. */
static inline BOOL ntmm_query(ULONG_PTR page, ULONG_PTR limit, PMEMORY_BASIC_INFORMATION info)
{
	struct ntmm_region *region = *ntmm_region_link(page);
	ULONG_PTR end = page;

	memset(info, 0, sizeof(*info));
	info->BaseAddress = (PVOID)page;
	if (!region)
		return ntmm_query_linux(page, info);
	info->AllocationBase = (PVOID)region->start;
	info->AllocationProtect = region->first_protection;
	info->Protect = *ntmm_protection_at(region, page);
	info->State = info->Protect ? MEM_COMMIT : MEM_RESERVE;
	info->Type = MEM_PRIVATE;
	while (end < region->end && end < limit &&
	       *ntmm_protection_at(region, end) == info->Protect)
		end += NTMM_PAGE;
	info->RegionSize = end - page;
	return TRUE;
}

static inline SIZE_T VirtualQuery(LPCVOID Address, PMEMORY_BASIC_INFORMATION Info, SIZE_T Room)
{
	struct ntmm_pages pages;
	BOOL done;

	if (Room < sizeof(*Info))
		return ntmm_fail_with(ERROR_BAD_LENGTH);
	pthread_mutex_lock(&ntmm_regions_lock);
	done = ntmm_pages_of(&pages, Address, 1) &&
	       ntmm_query(pages.start, NTMM_ADDRESS_LIMIT, Info);
	pthread_mutex_unlock(&ntmm_regions_lock);
	return done ? sizeof(*Info) : 0;
}

/* The first page's protection if all are committed, and otherwise 0 with the last error set. */
static inline DWORD ntmm_committed(struct ntmm_pages pages)
{
	struct ntmm_region *region = *ntmm_region_link(pages.start);
	MEMORY_BASIC_INFORMATION info;
	DWORD first = 0;

	for (ULONG_PTR at = pages.start; at < pages.end; at += info.RegionSize) {
		if (!ntmm_query(at, pages.end, &info))
			return 0;
		if (info.State != MEM_COMMIT || *ntmm_region_link(at) != region)
			return ntmm_fail_with(ERROR_INVALID_ADDRESS);
		first = first ? first : info.Protect;
	}
	return first;
}

static inline BOOL ntmm_protect(struct ntmm_pages pages, DWORD protection)
{
	struct ntmm_region *region = *ntmm_region_link(pages.start);
	SIZE_T size = pages.end - pages.start;

	if (mprotect((void *)pages.start, size, ntmm_linux_protection(protection)))
		return errno == ENOMEM ? ntmm_fail_with(ERROR_COMMITMENT_LIMIT) : ntmm_fail(errno);
	if (region)
		memset(ntmm_protection_at(region, pages.start), protection, size / NTMM_PAGE);
	return TRUE;
}

/* Reserve @pages, or if they start at 0, as many anywhere.  Updates them to what was reserved. */
static inline BOOL ntmm_reserve(struct ntmm_pages *pages, DWORD protection)
{
	ULONG_PTR wanted = pages->start & -NTMM_GRANULARITY, size = pages->end - wanted;
	ULONG_PTR slack = wanted ? 0 : NTMM_GRANULARITY - NTMM_PAGE, mapped, start;
	struct ntmm_region *region;

	mapped = (ULONG_PTR)mmap((void *)wanted, size + slack, PROT_NONE,
				 MAP_PRIVATE | MAP_ANONYMOUS | (wanted ? MAP_FIXED_NOREPLACE : 0),
				 -1, 0);
	if ((void *)mapped == MAP_FAILED)
		return ntmm_fail_with(wanted ? ERROR_INVALID_ADDRESS : ERROR_NOT_ENOUGH_MEMORY);
	region = (struct ntmm_region *)calloc(1, sizeof(*region) + size / NTMM_PAGE);
	if (!region) {
		munmap((void *)mapped, size + slack);
		return ntmm_fail_with(ERROR_NOT_ENOUGH_MEMORY);
	}
	start = (mapped + slack) & -NTMM_GRANULARITY;
	if (start > mapped)
		munmap((void *)mapped, start - mapped);
	if (start < mapped + slack)
		munmap((void *)(start + size), mapped + slack - start);
	region->start = pages->start = start;
	region->end = pages->end = start + size;
	region->first_protection = protection;
	region->next = ntmm_regions;
	ntmm_regions = region;
	return TRUE;
}

static inline BOOL ntmm_release(struct ntmm_region **link)
{
	struct ntmm_region *region = *link;

	if (munmap((void *)region->start, region->end - region->start))
		return ntmm_fail(errno);
	*link = region->next;
	free(region);
	return TRUE;
}

static inline BOOL ntmm_allocate(struct ntmm_pages *pages, DWORD type, DWORD protection)
{
	struct ntmm_region *region = *ntmm_region_link(pages->start);

	if (type == MEM_RESET)
		return ntmm_committed(*pages);
	if (!(type & MEM_RESERVE) && pages->start)
		return region && pages->end <= region->end ? ntmm_protect(*pages, protection) :
							     ntmm_fail_with(ERROR_INVALID_ADDRESS);
	if (!ntmm_reserve(pages, protection))
		return FALSE;
	if (!(type & MEM_COMMIT) || ntmm_protect(*pages, protection))
		return TRUE;
	ntmm_release(ntmm_region_link(pages->start));
	return FALSE;
}

/* MEM_TOP_DOWN asks for what Linux does anyway: it gives out addresses from the top. */
static inline LPVOID VirtualAlloc(LPVOID Address, SIZE_T Size, DWORD Type, DWORD Protection)
{
	DWORD action = Type & ~MEM_TOP_DOWN;
	struct ntmm_pages pages;
	BOOL done;

	if (Type & (MEM_WRITE_WATCH | MEM_PHYSICAL | MEM_LARGE_PAGES)) {
		ntmm_fail(EOPNOTSUPP);
		return NULL;
	}
	if (!action || (action != MEM_RESET && action & ~(MEM_COMMIT | MEM_RESERVE)) ||
	    (Address && (ULONG_PTR)Address < NTMM_GRANULARITY)) {
		ntmm_fail(EINVAL);
		return NULL;
	}
	if (!ntmm_pages_of(&pages, Address, Size) || ntmm_linux_protection(Protection) < 0)
		return NULL;
	pthread_mutex_lock(&ntmm_regions_lock);
	done = ntmm_allocate(&pages, action, Protection);
	pthread_mutex_unlock(&ntmm_regions_lock);
	if (done && action == MEM_RESET) {
		/* Only whole pages may lose their contents. */
		ULONG_PTR first = ((ULONG_PTR)Address + NTMM_PAGE - 1) & -NTMM_PAGE;
		ULONG_PTR end = ((ULONG_PTR)Address + Size) & -NTMM_PAGE;

		if (first < end)
			madvise((void *)first, end - first, MADV_FREE);
	}
	return done ? (LPVOID)pages.start : NULL;
}

static inline BOOL ntmm_free_pages(LPVOID address, SIZE_T size, DWORD type)
{
	struct ntmm_region **link = ntmm_region_link((ULONG_PTR)address), *region = *link;
	struct ntmm_pages pages;

	if (type != MEM_DECOMMIT && (type != MEM_RELEASE || size))
		return ntmm_fail(EINVAL);
	if (!region || (!size && ((ULONG_PTR)address & -NTMM_PAGE) != region->start))
		return ntmm_fail_with(ERROR_INVALID_ADDRESS);
	if (type == MEM_RELEASE)
		return ntmm_release(link);
	if (!ntmm_pages_of(&pages, address, size ? size : region->end - (ULONG_PTR)address) ||
	    pages.end > region->end)
		return ntmm_fail(EINVAL);
	size = pages.end - pages.start;
	if (mmap((void *)pages.start, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1,
		 0) == MAP_FAILED)
		return ntmm_fail(errno);
	memset(ntmm_protection_at(region, pages.start), 0, size / NTMM_PAGE);
	return TRUE;
}

static inline BOOL VirtualFree(LPVOID Address, SIZE_T Size, DWORD Type)
{
	BOOL done;

	pthread_mutex_lock(&ntmm_regions_lock);
	done = ntmm_free_pages(Address, Size, Type);
	pthread_mutex_unlock(&ntmm_regions_lock);
	return done;
}

static inline BOOL VirtualProtect(LPVOID Address, SIZE_T Size, DWORD Protection, PDWORD Old)
{
	struct ntmm_pages pages;
	DWORD before;
	BOOL done;

	if (!Old)
		return ntmm_fail(EFAULT);
	if (!ntmm_pages_of(&pages, Address, Size) || ntmm_linux_protection(Protection) < 0)
		return FALSE;
	pthread_mutex_lock(&ntmm_regions_lock);
	before = ntmm_committed(pages);
	done = before && ntmm_protect(pages, Protection);
	pthread_mutex_unlock(&ntmm_regions_lock);
	if (done)
		*Old = before;
	return done;
}

static inline BOOL VirtualLock(LPVOID Address, SIZE_T Size)
{
	MEMORY_BASIC_INFORMATION info;
	struct ntmm_pages pages;

	if (!ntmm_pages_of(&pages, Address, Size))
		return FALSE;
	for (ULONG_PTR at = pages.start; at < pages.end; at += info.RegionSize) {
		if (!VirtualQuery((LPCVOID)at, &info, sizeof(info)))
			return FALSE;
		if (info.State != MEM_COMMIT || info.Protect == PAGE_NOACCESS)
			return ntmm_fail(EFAULT);
	}
	return !mlock(Address, Size) || ntmm_fail_with(ERROR_WORKING_SET_QUOTA);
}

static inline BOOL VirtualUnlock(LPVOID Address, SIZE_T Size)
{
	struct ntmm_pages pages;

	if (!ntmm_pages_of(&pages, Address, Size))
		return FALSE;
	/* This msync() changes nothing, and fails with EBUSY for a page that is locked. */
	for (ULONG_PTR at = pages.start; at < pages.end; at += NTMM_PAGE)
		if (!msync((void *)at, NTMM_PAGE, MS_INVALIDATE) || errno != EBUSY)
			return ntmm_fail_with(ERROR_NOT_LOCKED);
	return !munlock(Address, Size) || ntmm_fail(errno);
}

#endif
