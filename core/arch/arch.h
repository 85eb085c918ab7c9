/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What an architecture provides: page tables, cache types, kernel address space and the non-local
 * jump.  x86/ implements it, and so does um/ for the tests.
 *
 * Objects: a struct ntmm_vm_area belongs to its caller, who keeps two calls from using it at once.
 *
 * Locks.  x86/window.c has a spin lock for the window, which is the address space that most
 * mappings share.  It is taken with interrupts off.
 */
#ifndef NTMM_CORE_ARCH_H
#define NTMM_CORE_ARCH_H

#ifdef __ASSEMBLER__
#include "x86/jump.h"
#else

#include "core/base/base.h"

/*
 * Change the cache type of frames in the direct map, either from write-back or to it.  After an
 * error some of the frames may have changed.
 * Context: may sleep.
 */
int ntmm_arch_retype_run(unsigned long pfn, unsigned long count, enum ntmm_cache to);
int ntmm_arch_retype_pages(struct page **pages, unsigned int count, enum ntmm_cache to);

/* What the page tables say of an address in the kernel or the current process. */
struct ntmm_translation {
	unsigned long pfn;
	enum ntmm_cache cache;
	bool writable;
	bool resident;		/* an access would not fault */
};

/*
 * Look @address up in the page tables that are loaded.  Returns false if nothing is mapped there.
 * Nothing keeps the page from being unmapped afterwards.
 * Context: any.
 */
bool ntmm_translate(const void *address, struct ntmm_translation *result);

/* Whether @address is in the lower half, which belongs to processes.  Context: any. */
bool ntmm_is_user_address(const void *address);

/*
 * Add to @access the cache type and encryption that every mapping of a frame must have.
 * Context: any.
 */
pgprot_t ntmm_arch_frame_prot(pgprot_t access, unsigned long pfn, struct ntmm_frame_state state);

/*
 * The type that the processor gives a frame if @cache is asked for.  Without PAT, write-combining
 * becomes uncached.
 * Context: any.
 */
enum ntmm_cache ntmm_arch_real_cache(enum ntmm_cache cache);

/* Whether the processor has enough address bits for @pfn.  Context: any. */
bool ntmm_arch_can_address(unsigned long pfn);

/* Map and unmap device memory through Linux's ioremap().  Context: may sleep. */
void __iomem *ntmm_arch_ioremap(unsigned long pfn, unsigned long count, enum ntmm_cache cache);
void ntmm_arch_iounmap(void __iomem *address);

/* How close to full the window may be for an atomic caller still to get some of it. */
enum ntmm_urgency {
	NTMM_URGENCY_LOW,
	NTMM_URGENCY_NORMAL,
	NTMM_URGENCY_HIGH,
};

/* Kernel address space, with an inaccessible page on either side. */
struct ntmm_vm_area {
	void *address;
	unsigned long pages;
	bool outside_window;	/* it is a vmap() area of its own, or part of @annex */
	struct ntmm_vm_annex *annex;	/* with a reference, or NULL */
	u64 flush;		/* the TLB flush that must end before it is filled again */
};

/*
 * Find address space for @frames, and map them there.  The caller keeps the frames held until
 * ntmm_vm_clear().
 * Context: sleeps only if @may_sleep.  Otherwise it fails with -ENOSPC if the window is full.
 */
int ntmm_vm_map(struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
		unsigned int access, enum ntmm_urgency urgency, bool may_sleep);

/*
 * Change the access to some @pages of a mapped area.  An @access of 0 allows none.
 * Context: does not sleep, but spins until the other CPUs have flushed their TLBs.
 */
int ntmm_vm_protect(struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
		    struct ntmm_range pages, unsigned int access);

/* Get an area of its own with nothing mapped, for ntmm_vm_fill().  Context: may sleep. */
int ntmm_vm_reserve(struct ntmm_vm_area *area, unsigned long pages);

/*
 * Map @frames at the start of a reserved area that is empty.  Fails with -ETIMEDOUT if some CPU has
 * still not flushed the area's last mapping.
 * Context: does not sleep, but may spin for that flush.
 */
int ntmm_vm_fill(struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
		 unsigned int access);

/*
 * Unmap the first @pages of an area.  The TLBs may keep the entries for a while.  If this is
 * @for_reuse, ntmm_vm_fill() may follow; otherwise only ntmm_vm_release() may.
 * Context: does not sleep.
 */
void ntmm_vm_clear(struct ntmm_vm_area *area, unsigned long pages, bool for_reuse);

/* Give up an area that has nothing mapped.  Context: sleeps only if @area->outside_window. */
void ntmm_vm_release(struct ntmm_vm_area *area);

/* Report the pages of the window that are in use, and its size.  Context: any. */
void ntmm_vm_usage(unsigned long *used, unsigned long *total);

/*
 * Flush from every TLB what ntmm_vm_clear() has unmapped.  This has to precede a change of cache
 * type, so that no CPU still reaches the frames under the old type.
 * Context: may sleep.
 */
void ntmm_vm_flush_stale(void);

/* Create and destroy the window.  Context: may sleep. */
int ntmm_vm_init(void);
void ntmm_vm_exit(void);

/* Read or write a model-specific register.  Returns false if that faults.  Context: any. */
bool ntmm_arch_read_msr(u32 msr, u64 *value);
bool ntmm_arch_write_msr(u32 msr, u64 value);

/* Likewise, read a performance counter or an extended control register. */
bool ntmm_arch_read_pmc(u32 counter, u64 *value);
bool ntmm_arch_read_xcr(u32 number, u64 *value);

/*
 * Write back and drop a cache line of the current process's memory.  Returns 0 or -EFAULT.
 * Context: may sleep for a page fault, unless the caller has disabled those.
 */
int ntmm_arch_user_flush_line(const void __user *address);

/*
 * Return the stack pointer that the caller at return address @ip will have when its call returns.
 * If Linux's unwinder does not find that call, return the present one.
 * Context: any.
 */
unsigned long ntmm_arch_stack_pointer_at(unsigned long ip);

/*
 * Compare and exchange 1, 2, 4 or 8 @bytes of the current process's memory.  Returns 0, -EAGAIN
 * with the value that was found in *@old, or -EFAULT.
 * Context: may sleep for a page fault, unless the caller has disabled those.
 */
int ntmm_arch_user_cmpxchg(void __user *address, size_t bytes, u64 *old, u64 new);

/*
 * Return @value once more from the call that saved @registers with SAVE_REGISTERS.  The
 * first word of @registers is the return address, and the second is the stack pointer.
 * Context: the one that saved them, while the function that made that call has not returned.
 */
void ntmm_arch_jump(const void *registers, u64 value);

#define NTMM_MOST_ARGUMENTS 16

/*
 * Call @function with that many @arguments, of which it takes the ones that it has.  Its return
 * address is ntmm_relay_return.  UML does not have this.
 * Context: any that suits @function.
 */
u64 ntmm_arch_relay(const void *function, const u64 *arguments);

/* The addresses from @low up to, but without, @high. */
struct ntmm_stack {
	unsigned long low, high;
};

/* The stack of Linux's that the caller is on, when that is not its task's.  Context: any. */
struct ntmm_stack ntmm_arch_interrupt_stack(void);

/*
 * Call @function on the stack that ends at @top.  Linux's unwinder stops at such a stack.
 * Context: any that suits @function, if NTMM_CAN_SWITCH_STACKS.
 */
void ntmm_arch_call_on_stack(void (*function)(void *data), void *data, unsigned long top);

/*
 * The unwinder for frame pointers and the debugging of objects each warn of a stack that they do
 * not know, and KASAN needs a shadow for it that can be written.
 */
#define NTMM_CAN_SWITCH_STACKS								\
	(!IS_ENABLED(CONFIG_UML) && !IS_ENABLED(CONFIG_UNWINDER_FRAME_POINTER) &&	\
	 !IS_ENABLED(CONFIG_DEBUG_OBJECTS) &&						\
	 (!IS_ENABLED(CONFIG_KASAN) || IS_ENABLED(CONFIG_KASAN_VMALLOC)))

#endif /* __ASSEMBLER__ */
#endif
