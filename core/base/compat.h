/* SPDX-License-Identifier: GPL-2.0 */
/* Every difference between the supported kernels. */
#ifndef NTMM_CORE_BASE_COMPAT_H
#define NTMM_CORE_BASE_COMPAT_H

#include <linux/eventfd.h>
#include <linux/fs.h>
#include <linux/fs_struct.h>
#include <linux/gfp.h>
#include <linux/iommu.h>
#include <linux/mm.h>
#include <linux/page_table_check.h>
#include <linux/shrinker.h>
#include <linux/slab.h>
#include <linux/version.h>

/* This came out of kernel.h in 6.4, which later stopped including it. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 4, 0)
#include <linux/hex.h>
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "ntmm_compat needs Linux 6.1 or later"
#endif

/* MAX_ORDER became inclusive in 6.4, and got this name in 6.8. */
#ifndef MAX_PAGE_ORDER
#define MAX_PAGE_ORDER ilog2(MAX_ORDER_NR_PAGES)
#endif

/* Before 6.2, a pin for reading kept the zero page, or a file's, in a private mapping. */
#define NTMM_READ_PINS_UNSHARE (LINUX_VERSION_CODE >= KERNEL_VERSION(6, 2, 0))

/* 6.3 made vm_flags private. */
static inline void ntmm_vm_flags_mod(struct vm_area_struct *vma, unsigned long set,
				     unsigned long clear)
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
	vma->vm_flags = (vma->vm_flags | set) & ~clear;
#else
	vm_flags_mod(vma, set, clear);
#endif
}

/* 6.7 took over the allocation of shrinkers. */
#ifndef SHRINKER_ALLOCATED
static inline struct shrinker *shrinker_alloc(unsigned int flags, const char *name)
{
	struct shrinker *shrinker = kzalloc(sizeof(*shrinker), GFP_KERNEL);

	if (shrinker)
		shrinker->flags = flags;
	return shrinker;
}

static inline int ntmm_shrinker_register(struct shrinker *shrinker, const char *name)
{
	return register_shrinker(shrinker, "%s", name);
}

static inline void shrinker_free(struct shrinker *shrinker)
{
	unregister_shrinker(shrinker);
	kfree(shrinker);
}
#else
static inline int ntmm_shrinker_register(struct shrinker *shrinker, const char *name)
{
	shrinker_register(shrinker);
	return 0;
}
#endif

typedef unsigned long ntmm_shrinker_fn(struct shrinker *shrinker, struct shrink_control *control);

/* NULL if memory is short. */
static inline struct shrinker *ntmm_shrinker_add(const char *name, ntmm_shrinker_fn *count,
						 ntmm_shrinker_fn *scan, int seeks)
{
	struct shrinker *shrinker = shrinker_alloc(0, name);

	if (!shrinker)
		return NULL;
	shrinker->count_objects = count;
	shrinker->scan_objects = scan;
	shrinker->seeks = seeks;
	if (!ntmm_shrinker_register(shrinker, name))
		return shrinker;
	shrinker_free(shrinker);
	return NULL;
}

/* 6.17 replaced the migrate type by flags, among which the old value means CMA. */
static inline int ntmm_alloc_contig_range(unsigned long start, unsigned long end)
{
#if !defined(CONFIG_CONTIG_ALLOC)
	return -EOPNOTSUPP;
#elif defined(ACR_FLAGS_NONE)
	return alloc_contig_range(start, end, ACR_FLAGS_NONE, GFP_KERNEL | __GFP_NOWARN);
#else
	return alloc_contig_range(start, end, MIGRATE_MOVABLE, GFP_KERNEL | __GFP_NOWARN);
#endif
}

/* 6.3 gave iommu_map() its flags.  Neither form sleeps. */
static inline int ntmm_iommu_map_page(struct iommu_domain *domain, unsigned long pfn, int prot)
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
	return iommu_map_atomic(domain, PFN_PHYS(pfn), PFN_PHYS(pfn), PAGE_SIZE, prot);
#else
	return iommu_map(domain, PFN_PHYS(pfn), PFN_PHYS(pfn), PAGE_SIZE, prot,
			 GFP_ATOMIC | __GFP_NOWARN);
#endif
}

/* 6.11 allocates a domain for a device, and not for a bus. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 11, 0)
#define iommu_paging_domain_alloc(dev) (iommu_domain_alloc((dev)->bus) ?: ERR_PTR(-ENOMEM))
#endif

/* 6.3 gave the mapping of a mount's user ids a type of its own. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
#define ntmm_idmap_t struct user_namespace
#else
#define ntmm_idmap_t struct mnt_idmap
#endif

/* 6.4 dropped the owner. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 4, 0)
#define ntmm_class_create(name) class_create(THIS_MODULE, name)
#else
#define ntmm_class_create(name) class_create(name)
#endif

/* 6.4 gave each kind of a module's memory a block of its own.  Each form has a base and a size. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 4, 0)
#define ntmm_module_text(module) ((module)->core_layout)
#else
#define ntmm_module_text(module) ((module)->mem[MOD_TEXT])
#endif

/* 6.8 dropped the count. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 8, 0)
#define eventfd_signal(context) eventfd_signal(context, 1)
#endif

/*
 * Since 6.11, the pages of new memory start out as PageOffline, which generic_online_page() clears,
 * and such pages are not taken to be managed when their block goes offline.
 */
#define NTMM_NEW_PAGES_ARE_OFFLINE (LINUX_VERSION_CODE >= KERNEL_VERSION(6, 11, 0))

/* For the online callback, to mark a page that it does not give to Linux. */
static inline void ntmm_withhold_new_page(struct page *page)
{
	if (NTMM_NEW_PAGES_ARE_OFFLINE)
		return;
	__SetPageOffline(page);
	ClearPageReserved(page);
}

/* Prepare a page that was withheld for generic_online_page(). */
static inline void ntmm_ready_new_page(struct page *page)
{
	if (!NTMM_NEW_PAGES_ARE_OFFLINE)
		__ClearPageOffline(page);
}

/* 6.13 takes the function with the rest. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define hrtimer_setup(timer, callback, clock, mode) \
	(hrtimer_init(timer, clock, mode), (void)((timer)->function = (callback)))
#endif

/* 6.16 added a parameter to the tracepoint sched_process_exit. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 16, 0)
#define NTMM_EXIT_PROBE(name, task) void name(void *unused, struct task_struct *task)
#else
#define NTMM_EXIT_PROBE(name, task) void name(void *unused, struct task_struct *task, bool last)
#endif

/* 6.16 renamed these. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 16, 0)
#define rdmsrq_safe rdmsrl_safe
#define wrmsrq_safe wrmsrl_safe
#endif

/* 7.0 gave the flags of a shared-memory file a type of their own. */
#ifdef mk_vma_flags
#define NTMM_SHMEM_NO_RESERVE mk_vma_flags(VMA_NORESERVE_BIT)
#else
#define NTMM_SHMEM_NO_RESERVE VM_NORESERVE
#endif

/* A kernel without PCI has stand-ins for most of its functions, but not for these. */
#ifndef CONFIG_PCI
#include <linux/pci.h>
#define pci_msi_vec_count(pci) ((void)(pci), -ENODEV)
#define pci_msix_vec_count(pci) ((void)(pci), -ENODEV)
#define pci_free_irq_vectors(pci) ((void)(pci))
#endif

/* A jump leaves frames behind whose red zones nobody else would clear. */
#if defined(CONFIG_KASAN_GENERIC) && defined(CONFIG_KASAN_STACK)
void __asan_allocas_unpoison(void *top, ssize_t bottom);
#endif

static __always_inline void ntmm_unpoison_stack(void *top, unsigned long bottom)
{
#if defined(CONFIG_KASAN_GENERIC) && defined(CONFIG_KASAN_STACK)
	__asan_allocas_unpoison(top, bottom);
#endif
}

static inline bool ntmm_page_is_charged(struct page *page)
{
#ifdef CONFIG_MEMCG
	return page->memcg_data;
#else
	return false;
#endif
}

/* Whether a cgroup, or allocation profiling (6.10), keeps an account of this very page. */
static inline bool ntmm_page_is_accounted(struct page *page)
{
	return ntmm_page_is_charged(page) || IS_ENABLED(CONFIG_MEM_ALLOC_PROFILING);
}

/*
 * Whether a second view of an anonymous page would be a BUG_ON().  7.3 leaves special entries out
 * of that check.  So do some stable kernels, but nothing shows which.
 */
static inline bool ntmm_page_tables_are_checked(void)
{
#if defined(CONFIG_PAGE_TABLE_CHECK) && LINUX_VERSION_CODE < KERNEL_VERSION(7, 3, 0)
	return !static_branch_likely(&page_table_check_disabled);
#else
	return false;
#endif
}

/* Like filp_open(), but a kernel thread finds init's files even in 7.3, which gives it none. */
static inline struct file *ntmm_open_path(const char *path, int flags, umode_t mode)
{
#ifdef scoped_with_init_fs
	if (current->flags & PF_KTHREAD) {
		scoped_with_init_fs()
			return filp_open(path, flags, mode);
	}
#endif
	return filp_open(path, flags, mode);
}

/* For a loop that does little for each of very many pages.  Older kernels have no "unrolled". */
#define NTMM_UNROLL	8
#define ntmm_for_each_unrolled(i, first, end) \
	_Pragma("GCC unroll 8") \
	for (unsigned long i = (first); i < (end); i++)

#endif
