// SPDX-License-Identifier: GPL-2.0
/*
 * Mappings of frames in a process.  Each is a file of its own.  Whatever the process does with the
 * mapping, Linux can then find every page table entry for us, and tells us when the last is gone.
 * The frames are held until then, or until the driver unmaps them.
 *
 * A pin that the process has taken may last longer.  It is a reference to the page, so Linux does
 * not reuse the page, and our caches of frames do not take it.
 */
#include <linux/anon_inodes.h>
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/mman.h>
#include <linux/sched/mm.h>

#include "attach.h"
#include "mmap.h"
#include "mmap_table.h"

struct user_mapping {
	struct ntmm_resource resource;	/* only so that it is listed */
	/* Whoever takes this out of the table has to call forget().  Its mm is kept by mmgrab(). */
	struct ntmm_mmap_entry entry;
	struct kref users;		/* the driver and the file */
	struct ntmm_user_view view;
	unsigned long allowed;		/* the VM_READ and VM_WRITE that the process may have */
	bool pinnable;			/* mapped as pages, which the process can pin */
	struct mutex lock;		/* for the resource's frames, which are NULL once revoked */
	struct address_space space;
	struct list_head of_device;	/* in device_mappings, or empty if it has only RAM */
};

/* The fences that are up, and the mappings that have device memory.  fences_lock covers both. */
static LIST_HEAD(fences);
static LIST_HEAD(device_mappings);
static DEFINE_MUTEX(fences_lock);

static void free_mapping(struct kref *users)
{
	struct user_mapping *mapping = container_of(users, struct user_mapping, users);

	if (!list_empty(&mapping->of_device)) {
		mutex_lock(&fences_lock);
		list_del(&mapping->of_device);
		mutex_unlock(&fences_lock);
	}
	mmdrop(mapping->entry.mm);
	kfree(mapping);
}

/* Remove the page table entries and let go of the frames.  Later accesses get SIGBUS. */
static void revoke(struct user_mapping *mapping)
{
	struct ntmm_frame_list *frames;

	mutex_lock(&mapping->lock);
	frames = ntmm_resource_take_frames(&mapping->resource);
	mutex_unlock(&mapping->lock);
	if (!frames)
		return;
	unmap_mapping_range(&mapping->space, 0, 0, true);
	ntmm_frame_list_free(frames, true);
}

static bool crosses(struct user_mapping *mapping, const struct ntmm_fence *fence)
{
	const struct ntmm_frame_list *frames;
	bool found = false;

	mutex_lock(&mapping->lock);
	frames = mapping->resource.frames;
	for (unsigned long i = 0; frames && i < frames->count && !found; i++)
		found = frames->pfns[i] >= fence->range.start && frames->pfns[i] < fence->range.end;
	mutex_unlock(&mapping->lock);
	return found;
}

/*
 * Take the device memory in @fence->range away from every process, and refuse to map it until the
 * fence is lowered.  A mapping that has any of it is revoked whole, and is still its owner's to
 * unmap.  Context: may sleep.  Takes fences_lock, as do the two functions below.
 */
void ntmm_fence_raise(struct ntmm_fence *fence)
{
	struct user_mapping *mapping;

	mutex_lock(&fences_lock);
	list_move(&fence->node, &fences);
	list_for_each_entry(mapping, &device_mappings, of_device)
		if (crosses(mapping, fence))
			revoke(mapping);
	mutex_unlock(&fences_lock);
}

/* Lower @fence if it is up.  Its owner may then free it. */
void ntmm_fence_lower(struct ntmm_fence *fence)
{
	mutex_lock(&fences_lock);
	list_del_init(&fence->node);
	mutex_unlock(&fences_lock);
}

/* Lower the fences that overlap @range, because a driver has that memory again. */
void ntmm_fences_lower(struct ntmm_range range)
{
	struct ntmm_fence *fence, *next;

	mutex_lock(&fences_lock);
	list_for_each_entry_safe(fence, next, &fences, node)
		if (ntmm_range_pages(ntmm_range_clip(fence->range, range)))
			list_del_init(&fence->node);
	mutex_unlock(&fences_lock);
}

/* Let fences find a new mapping if it has device memory.  Returns false if one is in its way. */
static bool passes_fences(struct user_mapping *mapping)
{
	const struct ntmm_frame_list *frames = mapping->resource.frames;
	bool has_device_memory = false, passes = true;
	struct ntmm_fence *fence;

	for (unsigned long i = 0; i < frames->count && !mapping->pinnable; i++)
		has_device_memory |= frames->states[i].ref == NTMM_REF_DEVICE;
	if (!has_device_memory)
		return true;
	mutex_lock(&fences_lock);
	list_add(&mapping->of_device, &device_mappings);
	list_for_each_entry(fence, &fences, node)
		passes &= !crosses(mapping, fence);
	mutex_unlock(&fences_lock);
	return passes;
}

static pgprot_t protection(struct vm_area_struct *vma, const struct ntmm_frame_list *frames,
			   pgoff_t index)
{
	return ntmm_arch_frame_prot(vm_get_page_prot(vma->vm_flags), frames->pfns[index],
				    frames->states[index]);
}

/*
 * Map one page.  This holds the mapping's lock, so that no entry appears after revoke().  In a
 * private area the entry is read-only, and Linux copies the page when the process writes to it.
 */
static vm_fault_t insert_page(struct vm_area_struct *vma, unsigned long address, pgoff_t index)
{
	struct user_mapping *mapping = vma->vm_file->private_data;
	vm_fault_t result = VM_FAULT_SIGBUS;
	struct ntmm_frame_list *frames;

	mutex_lock(&mapping->lock);
	frames = index < mapping->entry.pages ? mapping->resource.frames : NULL;
	if (frames && mapping->pinnable)
		result = vmf_insert_page(vma, address, pfn_to_page(frames->pfns[index]));
	else if (frames)
		result = vmf_insert_pfn_prot(vma, address, frames->pfns[index],
					     protection(vma, frames, index));
	mutex_unlock(&mapping->lock);
	return result;
}

static vm_fault_t user_mapping_fault(struct vm_fault *fault)
{
	return insert_page(fault->vma, fault->address, fault->pgoff);
}

static const struct vm_operations_struct user_mapping_vm_ops = {
	.fault = user_mapping_fault,
};

static int user_mapping_mmap(struct file *file, struct vm_area_struct *vma)
{
	struct user_mapping *mapping = file->private_data;
	unsigned long denied = (VM_READ | VM_WRITE) & ~mapping->allowed;
	bool shared = vma->vm_flags & VM_SHARED;

	if (shared == mapping->view.copy_on_write || (vma->vm_flags & denied))
		return -EACCES;
	ntmm_vm_flags_mod(vma, (mapping->pinnable ? VM_MIXEDMAP : VM_PFNMAP | VM_IO) | VM_DONTCOPY |
			  VM_DONTEXPAND | VM_DONTDUMP,
			  VM_EXEC | VM_MAYEXEC | (denied & VM_READ ? VM_MAYREAD : 0) |
			  (denied & VM_WRITE ? VM_MAYWRITE : 0));
	/* The file can be opened again through /proc, and mapped at any time. */
	mutex_lock(&mapping->lock);
	if (mapping->resource.frames)
		vma->vm_page_prot = protection(vma, mapping->resource.frames, 0);
	mutex_unlock(&mapping->lock);
	vma->vm_ops = &user_mapping_vm_ops;
	return 0;
}

/* End the driver's use of @mapping, and drop the driver's reference. */
static void forget(struct user_mapping *mapping)
{
	ntmm_resource_remove(&mapping->resource);
	if (mapping->view.gone)
		mapping->view.gone(mapping->view.data);
	kref_put(&mapping->users, free_mapping);
}

/*
 * The process has let go of the file.  A mapping with a gone() function ends here, unless the
 * driver is already unmapping it.  Any other stays listed until the driver unmaps it.
 */
static int user_mapping_release(struct inode *inode, struct file *file)
{
	struct user_mapping *mapping = file->private_data;

	revoke(mapping);
	if (mapping->entry.key.scope && ntmm_mmap_table_withdraw(&mapping->entry))
		forget(mapping);
	kref_put(&mapping->users, free_mapping);
	return 0;
}

static const struct file_operations user_mapping_fops = {
	.owner = THIS_MODULE,
	.mmap = user_mapping_mmap,
	.release = user_mapping_release,
};

/* Return the mapping's area if the process has left it whole and in place, or NULL. */
static struct vm_area_struct *intact_area(const struct user_mapping *mapping)
{
	const struct ntmm_mmap_entry *entry = &mapping->entry;
	struct vm_area_struct *vma = vma_lookup(entry->mm, entry->key.address);

	lockdep_assert_held(&entry->mm->mmap_lock);
	if (!vma || !vma->vm_file || vma->vm_file->f_mapping != &mapping->space ||
	    vma->vm_start != entry->key.address || vma_pages(vma) != entry->pages)
		return NULL;
	return vma;
}

/* Map all pages now, as drivers translate and lock them before the process has touched them. */
static int populate(struct user_mapping *mapping)
{
	struct vm_area_struct *vma;
	int err = 0;

	mmap_read_lock(mapping->entry.mm);
	vma = intact_area(mapping);
	for (unsigned long i = 0; vma && i < mapping->entry.pages && !err; i++) {
		if (insert_page(vma, vma->vm_start + PFN_PHYS(i), i) & VM_FAULT_ERROR)
			err = -ENOMEM;
		cond_resched();
	}
	mmap_read_unlock(mapping->entry.mm);
	return err;
}

/* Free the mapping's addresses.  An area that the process has moved or split stays in place. */
static long unmap_if_intact(void *data)
{
	struct user_mapping *mapping = data;
	bool intact;

	mmap_read_lock(mapping->entry.mm);
	intact = intact_area(mapping);
	mmap_read_unlock(mapping->entry.mm);
	return intact ? vm_munmap(mapping->entry.key.address, PFN_PHYS(mapping->entry.pages)) : 0;
}

/* End a mapping that is not in the table.  Its addresses are freed only from its own process. */
static void take_down(struct user_mapping *mapping)
{
	revoke(mapping);
	if (mapping->entry.key.address && ntmm_current_mm() == mapping->entry.mm)
		ntmm_in_process(unmap_if_intact, mapping);
	forget(mapping);
}

/* Free a leaked mapping as this module unloads.  Its file is gone, as that held the module. */
static void abandon(struct ntmm_resource *resource)
{
	kref_put(&container_of(resource, struct user_mapping, resource)->users, free_mapping);
}

/*
 * Map @data, a mapping's file, at @address, and leave that claimed in the table.  The owner may
 * unmap from any process, by the address alone.  So an address that we choose is one that the owner
 * has nowhere else, not even in a process that has ended.
 */
static long map_at(unsigned long address, void *data)
{
	struct file *file = data;
	struct user_mapping *mapping = file->private_data;
	long result;

	mapping->entry.key.address = address;
	if (!ntmm_mmap_table_claim(&mapping->entry, !mapping->view.place.wanted))
		return -EEXIST;
	result = vm_mmap(file, address, PFN_PHYS(mapping->entry.pages),
			 (mapping->allowed & VM_READ ? PROT_READ : 0) |
			 (mapping->allowed & VM_WRITE ? PROT_WRITE : 0),
			 (mapping->view.copy_on_write ? MAP_PRIVATE : MAP_SHARED) |
			 MAP_FIXED_NOREPLACE, 0);
	if (result > 0 && mapping->allowed)
		result = populate(mapping) ?: result;
	if (result < 0)
		ntmm_mmap_table_unclaim(&mapping->entry);
	return result;
}

/*
 * Create the file and map it in the current process.  Returns the address or an error.  Once the
 * mapping is published, the process may end it at any moment.
 */
static long map_file(void *data)
{
	struct user_mapping *mapping = data;
	struct file *file = anon_inode_getfile("[ntmm]", &user_mapping_fops, mapping, O_RDWR);
	long address;

	if (IS_ERR(file))
		return PTR_ERR(file);
	kref_get(&mapping->users);
	/* All anonymous files share one inode, and we must unmap this one alone. */
	mapping->space.host = file_inode(file);
	mapping->space.a_ops = file->f_mapping->a_ops;
	file->f_mapping = &mapping->space;

	address = ntmm_place_mapping(&mapping->view.place, PFN_PHYS(mapping->entry.pages), map_at,
				     file);
	if (address > 0)
		ntmm_mmap_table_publish(&mapping->entry);
	fput(file);
	return address;
}

/* Whether Linux can map a frame as a page, and a pin on that would outlast its owner's free. */
static bool is_plain_page(unsigned long pfn, struct ntmm_frame_state state)
{
	union ntmm_page_owner owner = ntmm_owner_read(pfn);
	struct folio *folio;

	if (state.ref == NTMM_REF_USER)
		return owner.kind != NTMM_COHERENT;
	if (state.ref != NTMM_REF_PAGE)
		return false;
	folio = pfn_folio(pfn);
	/* Before a long-term pin, Linux would try for ever to move the page out of that zone. */
	if (folio_zonenum(folio) == ZONE_MOVABLE)
		return false;
	return !folio->mapping && !folio_test_lru(folio) && !folio_test_swapbacked(folio) &&
	       !folio_test_hugetlb(folio) && !page_has_type(&folio->page);
}

/* Whether all frames can be mapped as pages.  Linux gives those one cache type for each area. */
static bool is_pinnable(const struct ntmm_frame_list *frames)
{
	for (unsigned long i = 0; i < frames->count; i++) {
		if (frames->states[i].cache != frames->states[0].cache ||
		    !is_plain_page(frames->pfns[i], frames->states[i]))
			return false;
		cond_resched();
	}
	return true;
}

/* Whether CONFIG_PAGE_TABLE_CHECK would take a process's mapping of the frame for a bug. */
static bool fails_table_check(unsigned long pfn, struct ntmm_frame_state state, bool any_ram)
{
	if (state.ref == NTMM_REF_PAGE)
		return folio_test_anon(pfn_folio(pfn));
	/* A borrowed frame that is not reserved is a free one. */
	return any_ram && (state.ref == NTMM_REF_SLAB ||
			   (state.ref == NTMM_REF_BORROWED && !PageReserved(pfn_to_page(pfn))));
}

static int check_frames(const struct ntmm_frame_list *frames, const struct ntmm_view *view)
{
	/* A driver that shows physical memory for reading knows that it shows others' data. */
	bool may_share = view->any_ram && !(view->access & NTMM_WRITE);

	for (unsigned long i = 0; i < frames->count; i++) {
		/* The process would see, and could change, the slab page's other objects. */
		if (frames->states[i].ref == NTMM_REF_SLAB && !may_share)
			return -EACCES;
		if (ntmm_page_tables_are_checked() &&
		    fails_table_check(frames->pfns[i], frames->states[i], view->any_ram))
			return -EMLINK;
	}
	return 0;
}

static struct user_mapping *new_mapping(struct ntmm_frame_list *frames,
					const struct ntmm_view *view,
					const struct ntmm_label *label)
{
	struct user_mapping *mapping;
	int err = check_frames(frames, view);

	if (err)
		return ERR_PTR(err);
	mapping = kzalloc(sizeof(*mapping), ntmm_gfp(true));
	if (!mapping)
		return ERR_PTR(-ENOMEM);

	kref_init(&mapping->users);
	mutex_init(&mapping->lock);
	INIT_LIST_HEAD(&mapping->of_device);
	address_space_init_once(&mapping->space);
	mapping->entry.pages = frames->count;
	mapping->pinnable = is_pinnable(frames);
	mapping->entry.mm = ntmm_current_mm();
	mmgrab(mapping->entry.mm);
	mapping->resource = (struct ntmm_resource){
		.scope = NTMM_USER_MAPPING,
		.key = (unsigned long)mapping,
		.label = *label,
		.frames = frames,
		.abandon = abandon,
	};
	ntmm_resource_add(&mapping->resource);
	return mapping;
}

/*
 * Map @view in the process that the caller means, which may be one that it has attached to.
 * Returns the address or an error.  After an error @user->gone is not called.
 * Context: may sleep.  Takes the process's mmap lock.
 */
long ntmm_user_map(const struct ntmm_user_view *user, const struct ntmm_view *view,
		   const struct ntmm_label *label)
{
	struct user_mapping *mapping;
	struct ntmm_frame_list *frames;
	long address;

	if (!ntmm_current_mm())
		return -ESRCH;
	frames = ntmm_frame_list_get(view);
	if (IS_ERR(frames))
		return PTR_ERR(frames);
	mapping = new_mapping(frames, view, label);
	if (IS_ERR(mapping)) {
		ntmm_frame_list_free(frames, true);
		return PTR_ERR(mapping);
	}
	mapping->view = *user;
	mapping->entry.key.owner = user->owner;
	mapping->entry.key.scope = user->gone ? mapping->entry.mm : NULL;
	mapping->allowed = (view->access & NTMM_READ ? VM_READ : 0) |
			   ((view->access & NTMM_WRITE) || user->copy_on_write ? VM_WRITE : 0);
	address = passes_fences(mapping) ? ntmm_in_process(map_file, mapping) : -EADDRNOTAVAIL;
	if (address < 0) {
		mapping->view.gone = NULL;
		take_down(mapping);
	}
	return address;
}

/*
 * Unmap what @owner has at @address.  Returns false if it has nothing there.
 * Context: may sleep.  Takes mappings_lock, and after releasing that may take the mmap lock.
 */
bool ntmm_user_unmap(const void *owner, unsigned long address)
{
	struct ntmm_mmap_entry *entry = ntmm_mmap_table_take(owner, address);

	if (entry)
		take_down(container_of(entry, struct user_mapping, entry));
	return entry;
}
