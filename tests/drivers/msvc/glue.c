// SPDX-License-Identifier: GPL-2.0
/* What the tests ask of Linux. */
#include <linux/delay.h>
#include <linux/hw_breakpoint.h>
#include <linux/kthread.h>
#include <linux/mman.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/perf_event.h>

#include "shared.h"

static struct perf_event * __percpu *watchpoint;
static const volatile ULONG *other;
static WATCHED watched;

LONG64 glue_edu_registers(void)
{
	struct pci_dev *pdev = pci_get_device(0x1234, 0x11e8, NULL);
	LONG64 start = pdev && !pci_enable_device(pdev) ? pci_resource_start(pdev, 0) : 0;

	pci_dev_put(pdev);
	return start;
}

void *glue_untouched_page(void)
{
	return (void *)vm_mmap(NULL, 0, PAGE_SIZE, PROT_READ | PROT_WRITE,
			       MAP_PRIVATE | MAP_ANONYMOUS, 0);
}

static void count_access(struct perf_event *event, struct perf_sample_data *data,
			 struct pt_regs *regs)
{
	if (!watched.Accesses++)
		watched.Seen = *other;
}

void glue_watch(const volatile void *Address, const volatile ULONG *Other)
{
	struct perf_event_attr attr;

	hw_breakpoint_init(&attr);
	attr.bp_addr = (unsigned long)Address;
	attr.bp_len = HW_BREAKPOINT_LEN_4;
	attr.bp_type = HW_BREAKPOINT_RW;
	other = Other;
	watched = (WATCHED){};
	watchpoint = register_wide_hw_breakpoint(&attr, count_access, NULL);
}

WATCHED glue_unwatch(void)
{
	if (!IS_ERR((void __force *)watchpoint))
		unregister_wide_hw_breakpoint(watchpoint);
	return watched;
}

/* A frame that the function_graph tracer hooks, for an exception to cross. */
void glue_call(void (*Function)(void))
{
	Function();
	barrier();
}

static int run(void *function)
{
	((void (*)(void))function)();
	return 0;
}

void glue_in_thread(void (*Function)(void))
{
	struct task_struct *thread = kthread_create(run, Function, "msvc");

	if (IS_ERR(thread))
		return;
	get_task_struct(thread);
	wake_up_process(thread);
	while (!READ_ONCE(thread->exit_state))
		schedule_timeout_uninterruptible(1);
	put_task_struct(thread);
}

static void (*exit_thread_now)(struct completion *, long) = kthread_complete_and_exit;

/* Through a pointer, or objtool would find the callers' remaining code unreachable. */
void glue_die(void)
{
	READ_ONCE(exit_thread_now)(NULL, 0);
}

int glue_add_small(signed char First, UCHAR Second, SHORT Third, USHORT Fourth)
{
	return First + Second + Third + Fourth;
}

LONG64 glue_sum(int Count, ...)
{
	va_list arguments;
	LONG64 sum = 0;

	va_start(arguments, Count);
	while (Count--)
		sum += va_arg(arguments, LONG64);
	va_end(arguments);
	return sum;
}

TRIPLE glue_triple(LARGE_INTEGER Start)
{
	return (TRIPLE){ Start.QuadPart, Start.QuadPart + 1, Start.QuadPart + 2 };
}

LONG64 glue_sleep(void)
{
	/* msleep() counts in jiffies, which can lag behind the clock under emulation. */
	unsigned long start = jiffies;

	msleep(20);
	return jiffies_to_msecs(jiffies - start);
}

int glue_call_own(void)
{
	return crc16(3, 4);
}
