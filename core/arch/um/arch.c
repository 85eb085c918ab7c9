// SPDX-License-Identifier: GPL-2.0
/*
 * User Mode Linux, for the tests.  It has no cache types, no device memory and no page table
 * entries that we can write.  So a mapping is a plain vmap(): only a task can make one, and it is
 * never executable and never changed.
 */
#include <linux/vmalloc.h>

#include "core/arch/arch.h"

int ntmm_arch_retype_run(unsigned long pfn, unsigned long count, enum ntmm_cache to)
{
	return 0;
}

int ntmm_arch_retype_pages(struct page **pages, unsigned int count, enum ntmm_cache to)
{
	return 0;
}

bool ntmm_translate(const void *address, struct ntmm_translation *result)
{
	struct page *page = NULL;

	if (is_vmalloc_addr(address))
		page = vmalloc_to_page(address);
	else if (virt_addr_valid(address))
		page = virt_to_page(address);
	if (page)
		*result = (struct ntmm_translation){ page_to_pfn(page), NTMM_WB, true, true };
	return page;
}

/* A process's addresses are in a space of their own, and cannot be told from the kernel's. */
bool ntmm_is_user_address(const void *address)
{
	return false;
}

int ntmm_arch_user_cmpxchg(void __user *address, size_t bytes, u64 *old, u64 new)
{
	return -EFAULT;
}

bool ntmm_arch_read_msr(u32 msr, u64 *value)
{
	return false;
}

bool ntmm_arch_write_msr(u32 msr, u64 value)
{
	return false;
}

bool ntmm_arch_read_pmc(u32 counter, u64 *value)
{
	return false;
}

bool ntmm_arch_read_xcr(u32 number, u64 *value)
{
	return false;
}

int ntmm_arch_user_flush_line(const void __user *address)
{
	return -EFAULT;
}

/* UML exports no unwinder. */
unsigned long ntmm_arch_stack_pointer_at(unsigned long ip)
{
	return (unsigned long)__builtin_frame_address(0);
}

pgprot_t ntmm_arch_frame_prot(pgprot_t access, unsigned long pfn, struct ntmm_frame_state state)
{
	return access;
}

enum ntmm_cache ntmm_arch_real_cache(enum ntmm_cache cache)
{
	return cache;
}

bool ntmm_arch_can_address(unsigned long pfn)
{
	return false;
}

void __iomem *ntmm_arch_ioremap(unsigned long pfn, unsigned long count, enum ntmm_cache cache)
{
	return NULL;
}

void ntmm_arch_iounmap(void __iomem *address)
{
}

int ntmm_vm_map(struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
		unsigned int access, enum ntmm_urgency urgency, bool may_sleep)
{
	struct page **pages;

	if (!may_sleep || access != NTMM_RW)
		return -EOPNOTSUPP;
	pages = kvmalloc_array(frames->count, sizeof(*pages), GFP_KERNEL | __GFP_NOWARN);
	if (!pages)
		return -ENOMEM;
	for (unsigned long i = 0; i < frames->count; i++)
		pages[i] = pfn_to_page(frames->pfns[i]);
	*area = (struct ntmm_vm_area){
		.address = vmap(pages, frames->count, VM_MAP, PAGE_KERNEL),
		.pages = frames->count,
		.outside_window = true,
	};
	kvfree(pages);
	return area->address ? 0 : -ENOMEM;
}

int ntmm_vm_protect(struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
		    struct ntmm_range pages, unsigned int access)
{
	return -EOPNOTSUPP;
}

int ntmm_vm_reserve(struct ntmm_vm_area *area, unsigned long pages)
{
	return -EOPNOTSUPP;
}

int ntmm_vm_fill(struct ntmm_vm_area *area, const struct ntmm_frame_list *frames,
		 unsigned int access)
{
	return -EOPNOTSUPP;
}

void ntmm_vm_clear(struct ntmm_vm_area *area, unsigned long pages, bool for_reuse)
{
}

void ntmm_vm_release(struct ntmm_vm_area *area)
{
	vunmap(area->address);
}

void ntmm_vm_usage(unsigned long *used, unsigned long *total)
{
	*used = 0;
	*total = 0;
}

void ntmm_vm_flush_stale(void)
{
}

int ntmm_vm_init(void)
{
	return 0;
}

void ntmm_vm_exit(void)
{
}

/* The interrupts' stack has the size and the alignment of a task's. */
struct ntmm_stack ntmm_arch_interrupt_stack(void)
{
	unsigned long low = round_down((unsigned long)__builtin_frame_address(0), THREAD_SIZE);

	return (struct ntmm_stack){ low + sizeof(struct thread_info), low + THREAD_SIZE };
}
