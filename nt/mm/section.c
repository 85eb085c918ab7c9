// SPDX-License-Identifier: GPL-2.0
/*
 * Sections and their views.  A section has pages of its own, or is \Device\PhysicalMemory, whose
 * offsets are physical addresses.  Sections of files are not supported.
 */
#include "core/alloc/alloc.h"
#include "core/arch/arch.h"
#include "core/frames/frames.h"
#include "core/mapping/mapping.h"
#include "core/ownership/ownership.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "nt/pool/pool.h"
#include "nt/ps/ps.h"
#include "iospace.h"
#include "map.h"
#include "section.h"

#define COPYING		(PAGE_WRITECOPY | PAGE_EXECUTE_WRITECOPY)
#define ACCESSES	(NTMM_PAGE_READONLY | PAGE_READWRITE | PAGE_EXECUTE | PAGE_EXECUTE_READ | \
			 PAGE_EXECUTE_READWRITE | COPYING)
#define VIEW_PROTECTIONS (ACCESSES | PAGE_NOACCESS | PAGE_NOCACHE | PAGE_WRITECOMBINE)

/* Nothing in a section changes once a handle to it exists, so it needs no lock. */
struct section {
	struct ntmm_object object;
	unsigned long *pfns;		/* NULL for physical memory */
	unsigned long pages;
	unsigned int access;
	enum ntmm_cache cache;		/* of @pfns */
};

static struct section *section_of(struct ntmm_object *object)
{
	return container_of(object, struct section, object);
}

static void release(struct ntmm_object *object)
{
	struct section *section = section_of(object);

	if (section->pfns)
		ntmm_pages_free(section->pfns, section->pages, false, true);
	kvfree(section->pfns);
}

static struct _OBJECT_TYPE section_type = { "section", release, .named_by_handles = true };
NTMM_EXPORT_TYPE(MmSectionObjectType, section_type);

/*
 * Fill in @label with this module as the owner.  A section's pages and a process's view may outlive
 * the driver that made them, and must not count as its leaks.
 */
static int admit_as_own(struct ntmm_label *label)
{
	return ntmm_admit(&(struct ntmm_call){ .ip = (unsigned long)release, .may_sleep = true }, 0,
			  NTMM_RW, label);
}

static struct section *new_section(unsigned int access)
{
	struct section *section = kzalloc(sizeof(*section), ntmm_gfp(true));

	if (section) {
		section->access = access;
		ntmm_object_init(&section->object, &section_type, section);
		ntmm_object_add(&section->object);
	}
	return section;
}

static int commit(struct section *section, unsigned long pages, enum ntmm_cache cache)
{
	struct ntmm_frame_request request = NTMM_FRAME_REQUEST(true);
	struct ntmm_label label;
	long result = admit_as_own(&label);

	if (result)
		return result;
	section->cache = cache;
	section->pfns = ntmm_kvmalloc(pages * sizeof(*section->pfns), true);
	if (!section->pfns)
		return -ENOMEM;
	request.run = 1;
	request.runs = pages;
	request.cache = cache;
	request.zero = true;
	result = ntmm_pages_alloc(&request,
				  (union ntmm_page_owner){ .caller = label.caller,
							   .kind = NTMM_BACKING },
				  section->pfns);
	section->pages = max(result, 0L);
	return min(result, 0L);
}

/*
 * As ntmm_parse_protect().  Copying on write never writes to the section, so it counts as reading:
 * any section allows it, and a section that is created with it allows no other writing.
 */
static bool parse_protect(const struct ntmm_call *call, ULONG protect, ULONG allowed,
			  unsigned int *access, enum ntmm_cache *cache)
{
	if (!ntmm_parse_protect(call, protect, allowed, access, cache))
		return false;
	if (protect & PAGE_EXECUTE_WRITECOPY)
		*access |= NTMM_EXEC;
	return true;
}

NTSTATUS ZwCreateSection(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes,
			 PLARGE_INTEGER MaximumSize, ULONG Protect, ULONG AllocationAttributes,
			 HANDLE File)
{
	ULONG type = AllocationAttributes ^ SEC_COMMIT;
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *object;
	struct section *section;
	enum ntmm_cache cache;
	unsigned int access;
	NTSTATUS status;
	int err;

	if (!ntmm_attributes_ok(&call, Attributes) || !ntmm_given(&call, "SectionHandle", Handle))
		return STATUS_INVALID_PARAMETER;
	if (File)
		return STATUS_INVALID_HANDLE;
	if (!MaximumSize || MaximumSize->QuadPart <= 0)
		return STATUS_INVALID_PARAMETER_4;
	if (!parse_protect(&call, Protect, ACCESSES, &access, &cache))
		return STATUS_INVALID_PAGE_PROTECTION;
	if (type && type != SEC_NOCACHE && type != SEC_WRITECOMBINE) {
		ntmm_invalid(&call, "AllocationAttributes %#x is not SEC_COMMIT and a cache type",
			     AllocationAttributes);
		return STATUS_INVALID_PARAMETER_6;
	}
	if (ntmm_pages_in(MaximumSize->QuadPart) > totalram_pages())
		return STATUS_SECTION_TOO_BIG;
	section = new_section(access);
	if (!section)
		return STATUS_INSUFFICIENT_RESOURCES;
	object = &section->object;
	err = commit(section, ntmm_pages_in(MaximumSize->QuadPart),
		     !type ? NTMM_WB : type == SEC_NOCACHE ? NTMM_UC : NTMM_WC);
	if (err)
		ntmm_failed(&call, err, MaximumSize->QuadPart);
	status = ntmm_status_of(err) ?:
		 ntmm_handle_create(&call, &object, Attributes, DesiredAccess, Handle);
	ntmm_object_put(object);
	return status;
}

NTSTATUS ZwOpenSection(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes)
{
	struct ntmm_call call = NTMM_CALL();
	struct section *physical;
	UNICODE_STRING name = {};
	NTSTATUS status;

	if (Attributes && Attributes->ObjectName)
		name = *Attributes->ObjectName;
	if (!ntmm_name_skip(&name, "\\Device\\PhysicalMemory") || name.Length)
		return ntmm_handle_open_named(&call, Attributes, &section_type, DesiredAccess,
					      Handle);
	if (!ntmm_attributes_ok(&call, Attributes))
		return STATUS_INVALID_PARAMETER;
	physical = new_section(NTMM_RW);
	if (!physical)
		return STATUS_INSUFFICIENT_RESOURCES;
	status = ntmm_handle_open(&call, &physical->object, DesiredAccess, Handle);
	ntmm_object_put(&physical->object);
	return status;
}

/*
 * Describe in @view the @bytes of @section from @offset.  With 0 bytes it runs to the end.  It
 * starts at the granule that has @offset, but in physical memory at the page: what lies before a
 * device's registers may be another device's, or RAM.
 */
static NTSTATUS describe_view(const struct ntmm_call *call, struct section *section, u64 offset,
			      size_t bytes, struct ntmm_view *view)
{
	unsigned long end;

	view->may_sleep = true;
	view->first = PHYS_PFN(offset);
	view->count = ntmm_pages_spanned(offset, bytes);
	if (view->access & ~section->access)
		return STATUS_SECTION_PROTECTION;
	if (bytes > TASK_SIZE_MAX)
		return STATUS_INVALID_VIEW_SIZE;
	if (!section->pfns) {
		unsigned long last = view->first + view->count - 1;

		view->device = true;
		view->any_ram = true;
		if (!bytes || !(ntmm_arch_can_address(last) || ntmm_frame_is_ram(last)))
			return STATUS_INVALID_VIEW_SIZE;
		return ntmm_ram_may_be_mapped(call, view) ? STATUS_SUCCESS : STATUS_ACCESS_DENIED;
	}
	if (view->first >= section->pages || view->count > section->pages - view->first)
		return STATUS_INVALID_VIEW_SIZE;
	end = bytes ? view->first + view->count : section->pages;
	view->first = round_down(view->first, PFN_DOWN(NTMM_GRANULE));
	view->count = end - view->first;
	view->pfns = section->pfns + view->first;
	return STATUS_SUCCESS;
}

/* Returns the address or an ERR_PTR().  The view holds a reference to @section. */
static void *map_in_kernel(const struct ntmm_call *call, struct section *section,
			   const struct ntmm_view *view)
{
	struct ntmm_label label = { .kind = NTMM_MAPPING, .bytes = PFN_PHYS(view->count) };
	struct ntmm_mapping *mapping = ERR_PTR(ntmm_admit(call, 0, view->access, &label)) ?:
				       ntmm_map(view, &label, NTMM_URGENCY_NORMAL);

	if (IS_ERR(mapping))
		return mapping;
	mapping->source = ntmm_object_lend(call, ntmm_object_get(&section->object));
	return mapping->area.address;
}

/* Linux copies only cached pages on a write, and a copy of a device's memory would mean nothing. */
static bool may_copy(const struct ntmm_call *call, const struct section *section)
{
	if (section->pfns && section->cache == NTMM_WB)
		return true;
	ntmm_invalid(call, "copying on write needs a cached section that is not physical memory");
	return false;
}

/*
 * As map_in_kernel(), for a view that is copied on write.  Linux lets no module handle a fault at a
 * kernel address, so all pages are copied now, into a section that only the view refers to.
 */
static void *map_copy_in_kernel(const struct ntmm_call *call, const struct ntmm_view *original)
{
	struct section *copy = new_section(original->access | NTMM_WRITE);
	struct ntmm_view view = *original;
	void *address;

	if (!copy)
		return ERR_PTR(-ENOMEM);
	address = ERR_PTR(commit(copy, view.count, NTMM_WB));
	for (unsigned long i = 0; i < view.count && !address; i++) {
		memcpy(ntmm_frame_address(copy->pfns[i]), ntmm_frame_address(view.pfns[i]),
		       PAGE_SIZE);
		cond_resched();
	}
	view.pfns = copy->pfns;
	view.access = copy->access;
	address = address ?: map_in_kernel(call, copy, &view);
	ntmm_object_put(&copy->object);
	return address;
}

static bool unmap_in_kernel(const struct ntmm_call *call, void *address)
{
	struct ntmm_mapping *mapping = ntmm_mapping_check_out(address);
	struct section *section = mapping ? mapping->source : NULL;

	if (section) {
		ntmm_unmap(mapping, true);
		if (ntmm_object_take_back(call, &section->object))
			ntmm_object_put(&section->object);
	} else if (mapping) {
		ntmm_resource_check_in(&mapping->resource);
	}
	return section;
}

static void view_gone(void *object)
{
	ntmm_object_put(object);
}

/* Returns the address or an ERR_PTR().  The view has a reference to @section until view_gone(). */
static void *map_in_process(struct section *section, const struct ntmm_view *view,
			    const struct ntmm_place *place, bool copy_on_write)
{
	struct ntmm_label label = { .kind = NTMM_USER_MAPPING, .bytes = PFN_PHYS(view->count) };
	struct ntmm_user_view user = {
		.owner = &section_type,
		.place = *place,
		.copy_on_write = copy_on_write,
		.gone = view_gone,
		.data = &section->object,
	};
	long address = admit_as_own(&label);

	if (address)
		return ERR_PTR(address);
	if (view->access & NTMM_EXEC)
		return ERR_PTR(-EPERM);
	ntmm_object_get(&section->object);
	address = ntmm_user_map(&user, view, &label);
	if (address < 0)
		ntmm_object_put(&section->object);
	return (void *)address;
}

/*
 * The end of the addresses that a ZeroBits argument allows, or 0 for no limit.  A value below 32 is
 * how many bits must be clear from bit 31 down; a larger value is a mask.
 */
unsigned long ntmm_limit_of_zero_bits(ULONG_PTR zero_bits)
{
	if (!zero_bits || zero_bits >= TASK_SIZE_MAX / 2)
		return 0;
	return zero_bits < 32 ? BIT(32 - zero_bits) : BIT(fls64(zero_bits));
}

static NTSTATUS finish_view(const struct ntmm_call *call, void *address,
			    const struct ntmm_view *view, PVOID *base, SIZE_T *bytes)
{
	if (IS_ERR(address)) {
		ntmm_map_failed(call, PTR_ERR(address), PFN_PHYS(view->count));
		return ntmm_status_of(PTR_ERR(address));
	}
	*base = address;
	*bytes = PFN_PHYS(view->count);
	trace_ntmm_map(call->routine, call->ip, address, *bytes);
	return STATUS_SUCCESS;
}

/*
 * Three arguments need no action.  CommitSize: the whole section is committed already.  Inherit: a
 * child that is started as on Windows gets no view with either value.  MEM_TOP_DOWN: addresses are
 * always chosen from the top down.
 */
NTSTATUS ZwMapViewOfSection(HANDLE Section, HANDLE Process, PVOID *Base, ULONG_PTR ZeroBits,
			    SIZE_T CommitSize, PLARGE_INTEGER Offset, PSIZE_T ViewSize,
			    SECTION_INHERIT Inherit, ULONG AllocationType, ULONG Protect)
{
	struct ntmm_place place = { 0, ntmm_limit_of_zero_bits(ZeroBits), NTMM_GRANULE };
	struct ntmm_call call = NTMM_CALL();
	bool copying = Protect & COPYING;
	struct ntmm_view view = {};
	struct ntmm_object *object;
	KAPC_STATE state;
	NTSTATUS status;
	void *address;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_MAP_USER) ||
	    !ntmm_given(&call, "BaseAddress", Base) || !ntmm_given(&call, "ViewSize", ViewSize))
		return STATUS_INVALID_PARAMETER;
	if (Inherit != ViewShare && Inherit != ViewUnmap)
		return STATUS_INVALID_PARAMETER_8;
	if (!ntmm_flags_ok(&call, AllocationType, MEM_TOP_DOWN))
		return STATUS_INVALID_PARAMETER_9;
	if (!parse_protect(&call, Protect, VIEW_PROTECTIONS, &view.access, &view.cache))
		return STATUS_INVALID_PAGE_PROTECTION;
	place.wanted = round_down((unsigned long)*Base, NTMM_GRANULE);
	if (*Base && !place.wanted)
		return STATUS_INVALID_PARAMETER_3;
	if (!*Base && !ntmm_zero_bits_ok(ZeroBits))
		return STATUS_INVALID_PARAMETER_4;
	status = ntmm_handle_expect(Section, &section_type, &object);
	if (status)
		return status;
	if (copying && !may_copy(&call, section_of(object)))
		status = STATUS_NOT_SUPPORTED;
	status = status ?: describe_view(&call, section_of(object), Offset ? Offset->QuadPart : 0,
					 *ViewSize, &view);
	status = status ?: ntmm_attach_by_handle(Process, &state);
	if (!status) {
		/* Here the system process has no user addresses, so its views are in the kernel. */
		if (!ntmm_in_system_process())
			address = map_in_process(section_of(object), &view, &place, copying);
		else if (place.wanted || place.limit)
			address = ERR_PTR(-EADDRINUSE);
		else if (copying)
			address = map_copy_in_kernel(&call, &view);
		else
			address = map_in_kernel(&call, section_of(object), &view);
		ntmm_detach_by_handle(Process, &state);
		status = finish_view(&call, address, &view, Base, ViewSize);
	}
	if (!status && Offset)
		Offset->QuadPart = PFN_PHYS(view.first);
	ntmm_object_put(object);
	return status;
}

NTSTATUS ZwUnmapViewOfSection(HANDLE Process, PVOID Base)
{
	struct ntmm_call call = NTMM_CALL();
	KAPC_STATE state;
	NTSTATUS status;
	bool found;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_UNMAP_USER))
		return STATUS_INVALID_DEVICE_STATE;
	status = ntmm_attach_by_handle(Process, &state);
	if (status)
		return status;
	if (ntmm_is_user_address(Base))
		found = ntmm_user_unmap(&section_type, (unsigned long)Base);
	else
		found = ntmm_in_system_process() && unmap_in_kernel(&call, Base);
	ntmm_detach_by_handle(Process, &state);
	return found ? STATUS_SUCCESS : STATUS_NOT_MAPPED_VIEW;
}

NTSTATUS MmMapViewInSystemSpace(PVOID Section, PVOID *Base, PSIZE_T ViewSize)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_view view = {};
	struct ntmm_object *object;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_MAP))
		return STATUS_INVALID_DEVICE_STATE;
	object = ntmm_object_expect(&call, Section, &section_type);
	if (!object)
		return STATUS_INVALID_PARAMETER;
	view.access = section_of(object)->access;
	status = describe_view(&call, section_of(object), 0, *ViewSize, &view) ?:
		 finish_view(&call, map_in_kernel(&call, section_of(object), &view), &view,
			     Base, ViewSize);
	ntmm_object_put(object);
	return status;
}

NTSTATUS MmUnmapViewInSystemSpace(PVOID Base)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL_UNMAP))
		return STATUS_INVALID_DEVICE_STATE;
	if (unmap_in_kernel(&call, Base))
		return STATUS_SUCCESS;
	ntmm_misuse(&call, BUGCHECK_BAD_VIEW, "%p is no view of a section", Base);
	return STATUS_NOT_MAPPED_VIEW;
}
