// SPDX-License-Identifier: GPL-2.0
/* What the tests ask Linux. */
#include <linux/interrupt.h>

#include "glue.h"

static atomic_t calls;

int linux_in_hard_interrupt(void)
{
	return !!in_hardirq();
}

int linux_interrupts_are_off(void)
{
	return irqs_disabled();
}

int linux_cpu(void)
{
	return raw_smp_processor_id();
}

static irqreturn_t count(int irq, void *data)
{
	atomic_inc(&calls);
	return IRQ_NONE;
}

int linux_join_line(unsigned int irq)
{
	atomic_set(&calls, 0);
	return request_irq(irq, count, IRQF_SHARED, "neighbour", &calls);
}

int linux_leave_line(unsigned int irq)
{
	int seen;

	synchronize_irq(irq);
	seen = atomic_read(&calls);
	free_irq(irq, &calls);
	return seen;
}
