/* SPDX-License-Identifier: GPL-2.0 */
/* Interrupting another CPU from any context, a softirq included. */
#ifndef NTMM_CORE_BASE_IPI_H
#define NTMM_CORE_BASE_IPI_H

#include <linux/bitops.h>
#include <linux/smp.h>

/* An interrupt that can be sent.  Each target CPU and purpose needs its own, zeroed at first. */
struct ntmm_ipi {
	call_single_data_t csd;
	unsigned long in_flight;
};

/*
 * Have @cpu call @handler(@ipi), and do not wait for that.  @handler starts by calling
 * ntmm_ipi_received(), and then sees all that was written before this call.  Several sends may
 * share one run of @handler.  Returns false if @cpu is offline.
 * Context: any.
 */
static inline bool ntmm_ipi_send(struct ntmm_ipi *ipi, int cpu, smp_call_func_t handler)
{
	/* The csd's own test for being busy is not atomic, so this bit picks the one sender. */
	if (test_and_set_bit(0, &ipi->in_flight))
		return true;
	INIT_CSD(&ipi->csd, handler, ipi);
	if (!smp_call_function_single_async(cpu, &ipi->csd))
		return true;
	clear_bit(0, &ipi->in_flight);
	return false;
}

static inline bool ntmm_ipi_is_in_flight(const struct ntmm_ipi *ipi)
{
	return test_bit_acquire(0, &ipi->in_flight);
}

/* Allow @ipi to be sent again.  Context: the start of its handler. */
static inline void ntmm_ipi_received(struct ntmm_ipi *ipi)
{
	clear_bit(0, &ipi->in_flight);
	/* Pairs with test_and_set_bit() in a sender that found one in flight. */
	smp_mb__after_atomic();
}

#endif
