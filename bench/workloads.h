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
	bool on_two_cpus;
};

extern const struct workload workloads[];

bool shim_mdl(size_t bytes);
int workloads_init(void);
void workloads_exit(void);

#endif
