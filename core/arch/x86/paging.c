// SPDX-License-Identifier: GPL-2.0
/* Cache types, and reading the page tables. */
#include <linux/cc_platform.h>
#include <linux/io.h>
#include <linux/set_memory.h>

#include "x86.h"

static pgprotval_t cache_bits(enum ntmm_cache cache)
{
	/* UC-minus is what set_memory_uc() and ioremap() use. */
	return cachemode2protval(cache == NTMM_WB ? _PAGE_CACHE_MODE_WB :
				 cache == NTMM_WC ? _PAGE_CACHE_MODE_WC :
						    _PAGE_CACHE_MODE_UC_MINUS);
}

enum ntmm_cache ntmm_arch_real_cache(enum ntmm_cache cache)
{
	return cache_bits(cache) == cache_bits(NTMM_UC) ? NTMM_UC : cache;
}

/*
 * Whether a frame has to be mapped without encryption.  Device memory does.  So does RAM that Linux
 * has decrypted to share it with a device, which shows in the frame's entry in the direct map.
 */
static bool is_decrypted(unsigned long pfn, struct ntmm_frame_state state)
{
	unsigned int level;
	pgprot_t direct;
	pte_t *pte;

	if (state.ref == NTMM_REF_DEVICE)
		return true;
	if (!cc_platform_has(CC_ATTR_MEM_ENCRYPT))
		return false;
	pte = lookup_address((unsigned long)ntmm_frame_address(pfn), &level);
	direct = pte ? __pgprot(pte_val(*pte)) : PAGE_KERNEL;
	return pgprot_val(direct) == pgprot_val(pgprot_decrypted(direct));
}

pgprot_t ntmm_arch_frame_prot(pgprot_t access, unsigned long pfn, struct ntmm_frame_state state)
{
	pgprotval_t others = pgprot_val(access) & ~_PAGE_CACHE_MASK;
	pgprot_t prot = __pgprot(others | cache_bits(state.cache));

	return is_decrypted(pfn, state) ? pgprot_decrypted(prot) : prot;
}

int ntmm_arch_retype_run(unsigned long pfn, unsigned long count, enum ntmm_cache to)
{
	unsigned long address = (unsigned long)ntmm_frame_address(pfn);

	if (to == NTMM_WB)
		return set_memory_wb(address, count);
	return to == NTMM_WC ? set_memory_wc(address, count) : set_memory_uc(address, count);
}

int ntmm_arch_retype_pages(struct page **pages, unsigned int count, enum ntmm_cache to)
{
	if (to == NTMM_WB)
		return set_pages_array_wb(pages, count);
	return to == NTMM_WC ? set_pages_array_wc(pages, count) : set_pages_array_uc(pages, count);
}

bool ntmm_arch_can_address(unsigned long pfn)
{
	return !(pfn >> (boot_cpu_data.x86_phys_bits - PAGE_SHIFT));
}

void __iomem *ntmm_arch_ioremap(unsigned long pfn, unsigned long count, enum ntmm_cache cache)
{
	if (cache == NTMM_WB)
		return ioremap_cache(PFN_PHYS(pfn), PFN_PHYS(count));
	if (cache == NTMM_WC)
		return ioremap_wc(PFN_PHYS(pfn), PFN_PHYS(count));
	return ioremap(PFN_PHYS(pfn), PFN_PHYS(count));
}

void ntmm_arch_iounmap(void __iomem *address)
{
	iounmap(address);
}

bool ntmm_is_user_address(const void *address)
{
	return (long)address >= 0;
}

/* Fill in @result from the page table @entry that maps @size bytes, among them @address. */
static bool describe(pteval_t entry, unsigned long size, unsigned long address,
		     struct ntmm_translation *result)
{
	pgprotval_t cache = entry & (_PAGE_PWT | _PAGE_PCD);
	pteval_t frame = entry ^ protnone_mask(entry);

	/*
	 * NUMA balancing makes a user page PROT_NONE for a while, but the page is still there.  In
	 * the kernel, such an entry is an unmapped page.
	 */
	if (!(entry & (ntmm_is_user_address((void *)address) ? _PAGE_PRESENT | _PAGE_PROTNONE :
								 _PAGE_PRESENT)))
		return false;
	if (entry & (size == PAGE_SIZE ? _PAGE_PAT : _PAGE_PAT_LARGE))
		cache |= _PAGE_PAT;

	result->pfn = PHYS_PFN((frame & PTE_PFN_MASK & ~(size - 1)) | (address & (size - 1)));
	result->cache = !cache ? NTMM_WB : cache == cache_bits(NTMM_UC) ? NTMM_UC :
			cache == cache_bits(NTMM_WC) ? NTMM_WC : NTMM_UC;
	result->writable = entry & _PAGE_RW;
	result->resident = entry & _PAGE_PRESENT;
	return true;
}

static bool walk(struct mm_struct *mm, unsigned long address, struct ntmm_translation *result)
{
	pgd_t *pgd = pgd_offset(mm, address);
	p4d_t p4d;
	pud_t pud;
	pmd_t pmd;

	if (!pgd_present(READ_ONCE(*pgd)))
		return false;
	p4d = READ_ONCE(*p4d_offset(pgd, address));
	if (!p4d_present(p4d))
		return false;
	pud = READ_ONCE(*pud_offset(&p4d, address));
	if (!pud_present(pud) || pud_leaf(pud))
		return pud_present(pud) && describe(pud_val(pud), PUD_SIZE, address, result);
	pmd = READ_ONCE(*pmd_offset(&pud, address));
	if (!pmd_present(pmd) || pmd_leaf(pmd))
		return pmd_present(pmd) && describe(pmd_val(pmd), PMD_SIZE, address, result);
	return describe(pte_val(READ_ONCE(*pte_offset_kernel(&pmd, address))), PAGE_SIZE, address,
			result);
}

bool ntmm_translate(const void *pointer, struct ntmm_translation *result)
{
	unsigned long flags, address = (unsigned long)pointer;
	bool mapped;

	if (!__is_canonical_address(address, __VIRTUAL_MASK_SHIFT + 1) ||
	    (ntmm_is_user_address(pointer) && !current->mm))
		return false;
	/*
	 * Linux frees no page table while a CPU has interrupts off.  Fast GUP relies on that too.
	 */
	local_irq_save(flags);
	mapped = walk(current->active_mm, address, result);
	local_irq_restore(flags);
	return mapped;
}
