/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NTMM_BENCH_WORKLOADS_H
#define NTMM_BENCH_WORKLOADS_H

#include <linux/sizes.h>

#include <ntmm_compat.h>

#define PA(address)	((PHYSICAL_ADDRESS){ .QuadPart = (address) })
#define TAG		0x68636e42	/* 'Bnch' */

/* Allocate and free once.  Returns false if the allocation failed. */
typedef bool cycle_fn(size_t bytes);

struct workload {
	const char *name;
	const char *baseline;
	const char *target;
	size_t bytes;
	unsigned int cycles;	/* in one timed batch */
	cycle_fn *shim, *native;
	enum { ALONE, SHIM_ON_TWO, BOTH_ON_TWO } cpus;
	unsigned int objects;	/* in a cycle, if more than one */
};

extern const struct workload workloads[];

bool shim_mdl(size_t bytes);
bool shim_try(size_t bytes);
bool shim_no_try(size_t bytes);
cycle_fn covered_ring, covered_ring_by_calls, covered_bytes, covered_bytes_in_try;
cycle_fn exempt_ring, exempt_ring_by_calls, exempt_bytes;
bool shim_pin_of(unsigned long address, size_t bytes);
bool native_pin_of(unsigned long address, size_t bytes);
int workloads_init(void);
void workloads_exit(void);

/* measure.c */
bool measure_live_growth(const char *name, unsigned long most, void *(*get)(unsigned long slot),
			 void (*put)(void *object));
void measure_scaling(const struct workload *row);

/* objects.c */
bool measure_object_growth(unsigned long eventfd);
void measure_wait_scaling(void);

/* latency.c */
bool measure_latency(void);

/* devices.c */
int devices_init(void);
void devices_exit(void);

int kmdf_init(void);
void kmdf_exit(void);
bool measure_queue_growth(void);

#endif
