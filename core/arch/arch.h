/* SPDX-License-Identifier: GPL-2.0 */
/* What an architecture provides: core/x86/, or core/arch/um/arch.c for the tests. */
#ifndef NTMM_ARCH_H
#define NTMM_ARCH_H

#include "core/base/range.h"
#include "core/base/types.h"

struct ntmm_hold;

/* Cache types in the direct map.  Both sleep, and change from or to write-back only. */
int ntmm_arch_retype_run(unsigned long pfn, unsigned long count, enum ntmm_cache to);
int ntmm_arch_retype_pages(struct page **pages, unsigned int count, enum ntmm_cache to);

/* What the page tables say of an address in the kernel or the current process. */
struct ntmm_translation {
	unsigned long pfn;
	enum ntmm_cache cache;
	bool writable;
	bool resident;		/* an access would not fault */
};

bool ntmm_translate(const void *address, struct ntmm_translation *result);
bool ntmm_is_user_address(const void *address);

bool ntmm_arch_can_address(unsigned long pfn);
void __iomem *ntmm_arch_ioremap(unsigned long pfn, unsigned long count, enum ntmm_cache cache);
void ntmm_arch_iounmap(void __iomem *address);

/* How close to full the shared address space may be for a caller to get some. */
enum ntmm_urgency {
	NTMM_URGENCY_LOW,
	NTMM_URGENCY_NORMAL,
	NTMM_URGENCY_HIGH,
};

/* Kernel address space, with an inaccessible page on either side. */
struct ntmm_space {
	void *address;
	unsigned long pages;
	bool own_area;		/* releasing it sleeps */
	u64 flush;		/* the TLB flush that must end before it is filled again */
};

int ntmm_space_map(struct ntmm_space *space, const struct ntmm_hold *hold, unsigned int access,
		   enum ntmm_urgency urgency, bool may_sleep);
int ntmm_space_protect(struct ntmm_space *space, const struct ntmm_hold *hold,
		       struct ntmm_range pages, unsigned int access);
int ntmm_space_reserve(struct ntmm_space *space, unsigned long pages);
int ntmm_space_fill(struct ntmm_space *space, const struct ntmm_hold *hold, unsigned int access);
void ntmm_space_clear(struct ntmm_space *space, unsigned long pages, bool for_reuse);
void ntmm_space_release(struct ntmm_space *space);
void ntmm_space_usage(unsigned long *used, unsigned long *total);
int ntmm_space_init(void);
void ntmm_space_exit(void);

/* Any of the processor's model-specific registers.  False if it refuses. */
bool ntmm_arch_read_msr(u32 msr, u64 *value);
bool ntmm_arch_write_msr(u32 msr, u64 value);

/* On the current process's memory: 0, -EAGAIN with *@old updated, or -EFAULT. */
int ntmm_arch_user_cmpxchg(void __user *address, size_t bytes, u64 *old, u64 new);

/* Return @value from the call that saved @registers.  The second is the stack pointer. */
void ntmm_arch_jump(const void *registers, u64 value);

#endif
