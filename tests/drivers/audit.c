// SPDX-License-Identifier: GPL-2.0
/* Loads only if all RAM is write-back in the direct map.  It does not use ntmm_compat. */
#include <linux/memory_hotplug.h>
#include <linux/mm.h>
#include <linux/module.h>

static bool is_typed(unsigned long pfn)
{
	struct page *page = pfn_to_online_page(pfn);
	unsigned int level;
	pte_t *pte;

	if (!page || PageReserved(page))
		return false;
	pte = lookup_address((unsigned long)page_address(page), &level);
	return pte && (pte_val(*pte) & (_PAGE_PWT | _PAGE_PCD));
}

static int __init audit_init(void)
{
	unsigned long typed = 0;
	int nid;

	for_each_online_node(nid) {
		for (unsigned long pfn = node_start_pfn(nid); pfn < node_end_pfn(nid); pfn++) {
			typed += is_typed(pfn);
			cond_resched();
		}
	}
	pr_info("audit: %lu pages are not write-back\n", typed);
	return typed ? -EBUSY : 0;
}
module_init(audit_init);

static void __exit audit_exit(void)
{
}
module_exit(audit_exit);
