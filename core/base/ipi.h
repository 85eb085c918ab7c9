/* SPDX-License-Identifier: GPL-2.0 */
/* Interrupting another CPU from any context, a softirq included. */
#ifndef NTMM_CORE_BASE_IPI_H
#define NTMM_CORE_BASE_IPI_H

#include <linux/bitops.h>
#include <linux/smp.h>

/* One for each target CPU and purpose. */
struct ntmm_ipi {
	call_single_data_t csd;
	unsigned long in_flight;
};

/*
 * @handler is passed @ipi, and starts by calling ntmm_ipi_received().  It sees
 * all that was written before this call.  Returns false if @cpu is offline.
 */
static inline bool ntmm_ipi_send(struct ntmm_ipi *ipi, int cpu, smp_call_func_t handler)
{
	/* The csd's own busy test is not atomic, so senders take turns here. */
	if (test_and_set_bit(0, &ipi->in_flight))
		return true;
	INIT_CSD(&ipi->csd, handler, ipi);
	if (!smp_call_function_single_async(cpu, &ipi->csd))
		return true;
	clear_bit(0, &ipi->in_flight);
	return false;
}

static inline void ntmm_ipi_received(struct ntmm_ipi *ipi)
{
	clear_bit(0, &ipi->in_flight);
	/* Pairs with test_and_set_bit() in a sender that found one in flight. */
	smp_mb__after_atomic();
}

#endif
