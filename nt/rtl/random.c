// SPDX-License-Identifier: GPL-2.0
/* Pseudo-random numbers below 2^31 - 1.  The same seed always gives the same sequence. */
#include <linux/hash.h>

#include "ntmm_compat.h"

#define MODULUS 0x7fffffff

/* Lehmer's generator, with the constants that Windows documents. */
ULONG RtlUniform(PULONG Seed)
{
	*Seed = (*Seed * 0x7fffffedULL + 0x7fffffc3) % MODULUS;
	return *Seed;
}

/*
 * Windows shuffles RtlUniform()'s numbers through a table that all callers share, so a driver
 * cannot rely on a particular sequence.  A hash does the shuffling here.
 */
ULONG RtlRandomEx(PULONG Seed)
{
	u64 mixed = RtlUniform(Seed) * GOLDEN_RATIO_64;

	return hash_64(mixed ^ mixed >> 32, 32) % MODULUS;
}
