// SPDX-License-Identifier: GPL-2.0
/* Pins: the record of the pages that a driver has locked, in a process or in the kernel. */
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "core/arch/arch.h"
#include "core/ownership/ownership.h"
#include "account.h"
#include "attach.h"
#include "frame_refs.h"
#include "pin.h"

/* The most pages to pin in one call, because Linux keeps interrupts off for all of them. */
#define PIN_BATCH 512

struct pin {
	struct ntmm_resource resource;	/* its key is the owner */
	unsigned long address;		/* of the first byte */
	unsigned long passed;		/* leading frames that ntmm_pin_advance() has unlocked */
	bool write;
	/* The next three are zero for kernel memory. */
	struct ntmm_charge charge;
	struct mm_struct *mm;		/* kept by mmgrab() */
	unsigned long counted;		/* the pages that are in @mm->pinned_vm */
};

/* Charge for @pages of the caller's process, and count them where Linux shows them as VmPin. */
static int account(struct pin *pin, unsigned long pages, bool may_sleep)
{
	int err;

	if (!may_sleep || !ntmm_current_mm())
		return -EFAULT;
	err = ntmm_charge(&pin->charge, PFN_PHYS(pages));
	if (err)
		return err;
	pin->mm = ntmm_current_mm();
	mmgrab(pin->mm);
	pin->counted = pages;
	atomic64_add(pages, &pin->mm->pinned_vm);
	return 0;
}

/* Leave only @pages of @pin in its process's VmPin. */
static void count_down_to(struct pin *pin, unsigned long pages)
{
	if (!pin->mm)
		return;
	atomic64_sub(pin->counted - pages, &pin->mm->pinned_vm);
	pin->counted = pages;
}

static void free_with_mm(struct ntmm_job *job)
{
	struct pin *pin = container_of(job, struct pin, resource.job);

	mmdrop(pin->mm);
	kfree(pin);
}

/* Undo account(), and free @pin.  Only a task may drop the last reference to an address space. */
static void free_pin(struct pin *pin, bool may_sleep)
{
	ntmm_uncharge(&pin->charge);
	count_down_to(pin, 0);
	if (pin->mm && !atomic_add_unless(&pin->mm->mm_count, -1, 1))
		ntmm_run_or_defer(&pin->resource.job, free_with_mm, may_sleep);
	else
		kfree(pin);
}

/*
 * Hold, as frame @i, what the page tables show at @address.  That is kernel memory, or a frame of
 * ours that is mapped in a process and that Linux cannot pin.
 */
static int get_mapped(struct ntmm_frame_list *frames, unsigned long i, const void *address,
		      bool write)
{
	struct ntmm_translation before, after;
	int err;

	if (!ntmm_translate(address, &before) || (write && !before.writable))
		return -EFAULT;
	if (ntmm_is_user_address(address) && !ntmm_owner_read(before.pfn).caller)
		return -EFAULT;
	frames->pfns[i] = before.pfn;
	err = ntmm_frame_list_get_ram(frames, i);
	if (err == -ENXIO)
		frames->states[i].ref = NTMM_REF_DEVICE;
	else if (err)
		return err;
	/* The frame may have been unmapped and reused just before we held it, so look again. */
	return ntmm_translate(address, &after) && after.pfn == before.pfn ? 0 : -EFAULT;
}

/*
 * Whether @address is in a private writable area, where a write by the process could replace the
 * page that was pinned.  *@pages is cut to the end of the area, for which the answer holds.
 */
static bool is_copied_on_write(unsigned long address, unsigned long *pages)
{
	struct vm_area_struct *vma;
	bool copied = false;

	mmap_read_lock(current->mm);
	vma = vma_lookup(current->mm, address);
	if (vma) {
		copied = (vma->vm_flags & (VM_WRITE | VM_SHARED)) == VM_WRITE;
		*pages = min(*pages, PFN_DOWN(vma->vm_end - address));
	}
	mmap_read_unlock(current->mm);
	return copied;
}

/* Pin a process's pages as the frames from index @i on.  Returns how many, or an error. */
static long pin_user(struct ntmm_frame_list *frames, unsigned long i, unsigned long address,
		     bool write)
{
	unsigned long count = min_t(unsigned long, frames->count - i, PIN_BATCH);
	unsigned int flags = FOLL_LONGTERM;
	/* Linux stores the page pointers in the list itself, where they become frame numbers. */
	struct page **pages = (struct page **)&frames->pfns[i];
	int pinned;

	if (write || (!NTMM_READ_PINS_UNSHARE && is_copied_on_write(address, &count)))
		flags |= FOLL_WRITE;
	pinned = pin_user_pages_fast(address, count, flags, pages);
	if (pinned == -ENOMEM || pinned == -EINTR)
		return pinned;
	if (pinned <= 0)
		return get_mapped(frames, i, (void *)address, write) ?: 1;
	for (int k = 0; k < pinned; k++)
		pages[k] = (struct page *)page_to_pfn(pages[k]);
	ntmm_frame_list_set(frames, i, pinned, (struct ntmm_frame_state){ NTMM_REF_PIN });
	return pinned;
}

struct pinning {
	struct ntmm_frame_list *frames;
	unsigned long start;
	bool write, may_sleep;
};

static long pin_all(void *data)
{
	const struct pinning *pinning = data;
	struct ntmm_frame_list *frames = pinning->frames;
	bool write = pinning->write, may_sleep = pinning->may_sleep;
	bool user = ntmm_is_user_address((void *)pinning->start);

	for (unsigned long i = 0; i < frames->count;) {
		unsigned long address = pinning->start + PFN_PHYS(i);
		long done = user ? pin_user(frames, i, address, write) :
				   get_mapped(frames, i, (void *)address, write) ?: 1;

		if (done < 0)
			return done;
		i += done;
		ntmm_yield(may_sleep);
	}
	frames->dirty = user && write;
	return 0;
}

/* Free a leaked pin.  The pages stay locked, as a device may still be writing to them. */
static void abandon(struct ntmm_resource *resource)
{
	ntmm_frame_list_abandon(resource->frames);
	free_pin(container_of(resource, struct pin, resource), true);
}

/* Whether other buffers may have a part of frame @i, counted among those that are still locked. */
static bool is_shared_end(const void *data, unsigned long i)
{
	const struct pin *pin = data;

	i += pin->passed;
	return (!i && offset_in_page(pin->address)) ||
	       (i == pin->resource.frames->count - 1 &&
		offset_in_page(pin->address + pin->resource.label.bytes));
}

/*
 * Identity-map the pinned frames, if the driver that locked them has a map.  The caller keeps
 * everyone else from using @pin.
 */
static int add_to_identity_map(struct pin *pin)
{
	struct ntmm_frame_list *frames = pin->resource.frames;
	struct ntmm_identity_map *identity_map;
	bool is_static;
	int err;

	identity_map = ntmm_identity_map_get(ntmm_caller_of(pin->resource.label.caller)->ip);
	if (!identity_map)
		return 0;
	/* What lies beside static data is the driver's own variables, which stay protected. */
	is_static = ntmm_identity_is_static(identity_map, pin->address);
	/*
	 * The list may still have a map from before the device was unbound.  That map has no domain
	 * left, so it is simply replaced.
	 */
	err = identity_map == frames->identity_map ? 0 :
	      ntmm_identity_add_held(identity_map, frames->pfns + pin->passed,
				     frames->count - pin->passed, pin->write,
				     is_static ? NULL : is_shared_end, pin);
	if (!err) {
		swap(frames->identity_map, identity_map);
		frames->withdrawn = pin->passed;
	}
	if (identity_map)
		ntmm_identity_map_put(identity_map);
	return err;
}

/* Sets *@result to an error, which ends the walk, or to -EAGAIN if the pin is in use just now. */
static bool add_earlier_pin(struct ntmm_resource *resource, void *result)
{
	int err;

	if (resource->scope != NTMM_PIN)
		return false;
	/* The walk holds the tree's lock, so nobody can check the pin out meanwhile. */
	err = resource->checked_out ? -EAGAIN :
	      add_to_identity_map(container_of(resource, struct pin, resource));
	if (err)
		*(int *)result = err;
	return err && err != -EAGAIN;
}

/*
 * Identity-map the pages that drivers have locked before their devices got a domain.
 * Context: may sleep.
 */
int ntmm_pins_fill_identity_maps(void)
{
	int err;

	/* A pin that has looked for its map too early is in its tree after this. */
	synchronize_rcu();
	for (;;) {
		err = 0;
		ntmm_resources_walk(add_earlier_pin, &err, true);
		if (err != -EAGAIN)
			return err;
		schedule_timeout_uninterruptible(1);
	}
}

/*
 * Lock @label->bytes at @address in the name of @owner, until ntmm_unpin(), and store the frame
 * numbers in @pfns.  Returns 1 if some frames are a device's, which need no locking, 0 if none are,
 * or an error.  A process's pages are charged to its user first, which may fail with -EDQUOT.
 * Context: any that can allocate.  Sleeps only if @may_sleep, without which a user address fails.
 */
int ntmm_pin(const void *owner, unsigned long address, const struct ntmm_label *label, bool write,
	     unsigned long *pfns, bool may_sleep)
{
	struct pinning pinning = { NULL, address & PAGE_MASK, write, may_sleep };
	unsigned long pages = ntmm_pages_spanned(address, label->bytes);
	struct pin *pin = kzalloc(sizeof(*pin), ntmm_gfp(may_sleep));
	bool user = ntmm_is_user_address((void *)address);
	struct ntmm_frame_list *frames;
	int err;

	if (!pin)
		return -ENOMEM;
	err = user ? account(pin, pages, may_sleep) : 0;
	frames = err ? NULL : ntmm_frame_list_alloc(pages, may_sleep);
	if (!frames) {
		free_pin(pin, may_sleep);
		return err ?: -ENOMEM;
	}
	pinning.frames = frames;
	err = user ? ntmm_in_process(pin_all, &pinning) : pin_all(&pinning);
	if (!err) {
		pin->address = address;
		pin->write = write;
		pin->resource = (struct ntmm_resource){
			.scope = NTMM_PIN,
			.key = (unsigned long)owner,
			.label = *label,
			.frames = frames,
			.abandon = abandon,
		};
	}
	/* A new domain waits for this section, so the pin finds the map or is found for it. */
	rcu_read_lock();
	if (!err && ntmm_any_identity_map())
		err = add_to_identity_map(pin);
	if (err) {
		rcu_read_unlock();
		ntmm_frame_list_free(frames, may_sleep);
		free_pin(pin, may_sleep);
		return err;
	}
	memcpy(pfns, frames->pfns, array_size(frames->count, sizeof(*pfns)));
	for (unsigned long i = 0; i < frames->count && !err;
	     i += ntmm_frame_list_alike(frames, i, frames->count))
		err = frames->states[i].ref == NTMM_REF_DEVICE;
	ntmm_resource_add(&pin->resource);
	rcu_read_unlock();
	return err;
}

/*
 * Unlock the first @pages that @owner still has locked, if it has any.  The user's charge stays
 * until ntmm_unpin().
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
void ntmm_pin_advance(const void *owner, unsigned long pages, bool may_sleep)
{
	struct ntmm_resource *resource = ntmm_resource_check_out(NTMM_PIN, owner);
	struct pin *pin;

	if (!resource)
		return;
	pin = container_of(resource, struct pin, resource);
	pin->passed = min(pin->passed + pages, resource->frames->count);
	ntmm_frame_list_put(resource->frames, (struct ntmm_range){ 0, pin->passed }, may_sleep);
	count_down_to(pin, resource->frames->count - pin->passed);
	ntmm_resource_check_in(resource);
}

/*
 * Unlock all that @owner has locked.  Returns false if it has nothing locked.
 * Context: any that can allocate.  Sleeps only if @may_sleep.
 */
bool ntmm_unpin(const void *owner, bool may_sleep)
{
	struct ntmm_resource *resource = ntmm_resource_check_out(NTMM_PIN, owner);

	if (!resource)
		return false;
	ntmm_resource_remove(resource);
	ntmm_frame_list_free(resource->frames, may_sleep);
	free_pin(container_of(resource, struct pin, resource), may_sleep);
	return true;
}

/* Whether @owner has a pin that nobody is using at this moment.  Context: does not sleep. */
bool ntmm_is_pinned(const void *owner)
{
	struct ntmm_resource *resource = ntmm_resource_check_out(NTMM_PIN, owner);

	if (resource)
		ntmm_resource_check_in(resource);
	return resource;
}

static bool pins_frame(struct ntmm_resource *resource, void *pfn)
{
	return resource->scope == NTMM_PIN &&
	       ntmm_frame_list_index(resource->frames, *(unsigned long *)pfn) >= 0;
}

/*
 * Whether any driver has locked @pfn.  This is slow, as it walks all resources.
 * Context: does not sleep.
 */
bool ntmm_frame_is_pinned(unsigned long pfn)
{
	return ntmm_resources_walk(pins_frame, &pfn, false);
}
