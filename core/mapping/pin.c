// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "core/arch/arch.h"
#include "frame_refs.h"
#include "core/ownership/page_owner.h"
#include "pin.h"

#define PIN_BATCH 64

struct pin {
	struct ntmm_record record;	/* its key is the owner */
	unsigned long passed;		/* frames at the start that were given up */
};

/* Hold what the page tables show: kernel memory, or our own in a process. */
static int hold_mapped(struct ntmm_hold *hold, unsigned long i, const void *address, bool write)
{
	struct ntmm_translation before, after;
	int err;

	if (!ntmm_translate(address, &before) || (write && !before.writable))
		return -EFAULT;
	if (ntmm_is_user_address(address) && !ntmm_ledger_read(before.pfn).site)
		return -EFAULT;
	hold->pfns[i] = before.pfn;
	err = ntmm_hold_ram(hold, i);
	if (err)
		return err;
	/* It may have been unmapped and reused just before we held it. */
	return ntmm_translate(address, &after) && after.pfn == before.pfn ? 0 : -EFAULT;
}

/* Returns how many pages from @i on were pinned, or an error. */
static long pin_user(struct ntmm_hold *hold, unsigned long i, unsigned long address, bool write)
{
	struct page *pages[PIN_BATCH];
	int pinned;

	pinned = pin_user_pages_fast(address, min_t(unsigned long, hold->count - i, PIN_BATCH),
				     FOLL_LONGTERM | (write ? FOLL_WRITE : 0), pages);
	if (pinned == -ENOMEM || pinned == -EINTR)
		return pinned;
	if (pinned <= 0)
		return hold_mapped(hold, i, (void *)address, write) ?: 1;
	for (int k = 0; k < pinned; k++) {
		hold->pfns[i + k] = page_to_pfn(pages[k]);
		hold->states[i + k].grip = NTMM_GRIP_PIN;
	}
	return pinned;
}

static int pin_all(struct ntmm_hold *hold, unsigned long start, bool write, bool may_sleep)
{
	bool user = ntmm_is_user_address((void *)start);

	if (user && (!may_sleep || !current->mm))
		return -EFAULT;
	for (unsigned long i = 0; i < hold->count;) {
		unsigned long address = start + PFN_PHYS(i);
		long done = user ? pin_user(hold, i, address, write) :
				   hold_mapped(hold, i, (void *)address, write) ?: 1;

		if (done < 0)
			return done;
		i += done;
		ntmm_yield(may_sleep);
	}
	hold->dirty = user && write;
	return 0;
}

/* The pages stay locked: a device may still be writing to them. */
static void abandon(struct ntmm_record *record)
{
	kvfree(record->hold);
	kfree(container_of(record, struct pin, record));
}

/* Lock @label->bytes at @address in the name of @owner, and list the frames in @pfns. */
int ntmm_pin(const void *owner, unsigned long address, const struct ntmm_label *label, bool write,
	     unsigned long *pfns, bool may_sleep)
{
	struct ntmm_hold *hold = ntmm_hold_alloc(ntmm_pages_spanned(address, label->bytes),
						 may_sleep);
	struct pin *pin;
	int err;

	if (!hold)
		return -ENOMEM;
	pin = kzalloc(sizeof(*pin), ntmm_gfp(may_sleep));
	err = pin ? pin_all(hold, address & PAGE_MASK, write, may_sleep) : -ENOMEM;
	if (err) {
		ntmm_hold_release(hold, may_sleep);
		kfree(pin);
		return err;
	}
	memcpy(pfns, hold->pfns, array_size(hold->count, sizeof(*pfns)));
	pin->record = (struct ntmm_record){
		.scope = NTMM_PIN,
		.key = (unsigned long)owner,
		.label = *label,
		.hold = hold,
		.abandon = abandon,
	};
	ntmm_record_add(&pin->record);
	return 0;
}

/* Unlock the first @pages that @owner still has, if it has any. */
void ntmm_pin_advance(const void *owner, unsigned long pages, bool may_sleep)
{
	struct ntmm_record *record = ntmm_record_check_out(NTMM_PIN, owner);
	struct pin *pin;

	if (!record)
		return;
	pin = container_of(record, struct pin, record);
	pin->passed = min(pin->passed + pages, record->hold->count);
	ntmm_hold_drop(record->hold, pin->passed, may_sleep);
	ntmm_record_check_in(record);
}

/* Returns false if @owner has nothing locked. */
bool ntmm_unpin(const void *owner, bool may_sleep)
{
	struct ntmm_record *record = ntmm_record_check_out(NTMM_PIN, owner);

	if (!record)
		return false;
	ntmm_record_remove(record);
	ntmm_hold_release(record->hold, may_sleep);
	kfree(container_of(record, struct pin, record));
	return true;
}

bool ntmm_is_pinned(const void *owner)
{
	struct ntmm_record *record = ntmm_record_check_out(NTMM_PIN, owner);

	if (record)
		ntmm_record_check_in(record);
	return record;
}

static bool pins_frame(struct ntmm_record *record, void *pfn)
{
	return record->scope == NTMM_PIN &&
	       ntmm_hold_index(record->hold, *(unsigned long *)pfn) >= 0;
}

/* Slow. */
bool ntmm_frame_is_pinned(unsigned long pfn)
{
	return ntmm_records_walk(pins_frame, &pfn, false);
}
