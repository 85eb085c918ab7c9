// SPDX-License-Identifier: GPL-2.0
/* A driver that began life on Linux, and brings Linux's names with it. */
#include <ddk/ntddk.h>

#ifdef __linux__
#error "a portable driver would take its Linux branch"
#endif

typedef int bool;
typedef ULONG_PTR uintptr_t;

#define BIT(n)			(1 << (n))
#define BUG()			KeBugCheck(0)
#define BUG_ON(condition)	((condition) ? BUG() : (void)0)
#define DIV_ROUND_UP(a, b)	(((a) + (b) - 1) / (b))
#define GFP_KERNEL		NonPagedPoolNx
#define LIST_HEAD(name)		LIST_ENTRY name = { &name, &name }
#undef ASSERT
#define ASSERT(condition)	BUG_ON(!(condition))

struct page {
	LIST_ENTRY lru;
	int value;
};

static ULONG __ffs(ULONG word)
{
	ULONG index = 0;

	_BitScanForward(&index, word);
	return index;
}

static int work_on_cpu(int (*work)(struct page *page), struct page *page)
{
	return work(page);
}

static int value_of(struct page *page)
{
	return page->value;
}

int linux_born_sum(void)
{
	struct page *current = ExAllocatePoolWithTag(GFP_KERNEL, sizeof(*current), 'xniL');
	LIST_HEAD(pages);
	int sum;

	ASSERT(current);
	current->value = __ffs(BIT(5));
	InsertTailList(&pages, &current->lru);
	sum = work_on_cpu(value_of, CONTAINING_RECORD(RemoveHeadList(&pages), struct page, lru));
	ExFreePool(current);
	return sum + DIV_ROUND_UP(3, 2) + IsListEmpty(&pages);
}
