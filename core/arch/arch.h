/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What an architecture provides: page tables, cache types, kernel address space and the non-
 * local jump.  It is x86/, or um/ for the tests.
 *
 * Locks: a spin lock for the shared address space.  Contexts: any, unless a function says that
 * it sleeps or is told that it may.
 */
#ifndef NTMM_CORE_ARCH_H
#define NTMM_CORE_ARCH_H

#ifdef __ASSEMBLER__
#include "x86/jump.h"
#else

#include "core/base/base.h"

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

/* Add the cache type and the encryption that every view of a frame must have. */
pgprot_t ntmm_arch_frame_prot(pgprot_t access, unsigned long pfn, struct ntmm_frame_state state);
/* What a frame of this type is, as the processor has it.  Without PAT none is write-combined. */
enum ntmm_cache ntmm_arch_real_cache(enum ntmm_cache cache);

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
struct ntmm_vm_area {
	void *address;
	unsigned long pages;
	bool own_area;		/* releasing it sleeps */
	u64 flush;		/* the TLB flush that must end before it is filled again */
};

int ntmm_vm_map(struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
		unsigned int access, enum ntmm_urgency urgency, bool may_sleep);
int ntmm_vm_protect(struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
		    struct ntmm_range pages, unsigned int access);
int ntmm_vm_reserve(struct ntmm_vm_area *area, unsigned long pages);
int ntmm_vm_fill(struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
		 unsigned int access);
void ntmm_vm_clear(struct ntmm_vm_area *area, unsigned long pages, bool for_reuse);
void ntmm_vm_release(struct ntmm_vm_area *area);
void ntmm_vm_usage(unsigned long *used, unsigned long *total);
/* Before frames change type, no TLB may still have them under the old one.  Sleeps. */
void ntmm_vm_flush_stale(void);
int ntmm_vm_init(void);
void ntmm_vm_exit(void);

/* Any of the processor's model-specific registers.  False if it refuses. */
bool ntmm_arch_read_msr(u32 msr, u64 *value);
bool ntmm_arch_write_msr(u32 msr, u64 value);

/* On the current process's memory: 0, -EAGAIN with *@old updated, or -EFAULT. */
int ntmm_arch_user_cmpxchg(void __user *address, size_t bytes, u64 *old, u64 new);

/* Return @value from the call that saved @registers.  The second is the stack pointer. */
void ntmm_arch_jump(const void *registers, u64 value);

#endif /* __ASSEMBLER__ */
#endif
