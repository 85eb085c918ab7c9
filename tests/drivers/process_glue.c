// SPDX-License-Identifier: GPL-2.0
/* /dev/process: passes requests to process_driver.c, or answers them from Linux's own records. */
#include <linux/miscdevice.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/uaccess.h>
#include <linux/workqueue.h>

#include "process.h"

/* The caller has one thread, and has touched the address. */
static u64 entry_of(unsigned long address)
{
	pud_t *pud = pud_offset(p4d_offset(pgd_offset(current->mm, address), address), address);

	return pte_val(*pte_offset_kernel(pmd_offset(pud, address), address));
}

static u64 state_of(struct folio *folio)
{
	return (folio_maybe_dma_pinned(folio) ? STATE_PINNED : 0) |
	       (folio_test_dirty(folio) ? STATE_DIRTY : 0) |
	       (folio_ref_count(folio) ? STATE_ALLOCATED : 0);
}

struct errand {
	enum operation operation;
	struct request *request;
};

static long run_errand(void *data)
{
	struct errand *errand = data;

	return Dispatch(errand->operation, errand->request);
}

static long process_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	enum operation operation = _IOC_NR(command);
	struct request request;
	struct errand errand = { operation ^ IN_A_WORKER, &request };

	if (copy_from_user(&request, (void __user *)argument, sizeof(request)))
		return -EFAULT;
	if (operation == OP_ENTRY)
		request.result = entry_of(request.address);
	else if (operation == OP_PAGE_STATE)
		request.result = state_of(pfn_folio(request.argument));
	else if (operation & IN_A_WORKER)
		request.status = work_on_cpu(raw_smp_processor_id(), run_errand, &errand);
	else
		request.status = Dispatch(operation, &request);
	return copy_to_user((void __user *)argument, &request, sizeof(request)) ? -EFAULT : 0;
}

static const struct file_operations process_fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = process_ioctl,
};

static struct miscdevice process_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "process",
	.fops = &process_fops,
};
module_misc_device(process_device);
