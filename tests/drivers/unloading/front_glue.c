// SPDX-License-Identifier: GPL-2.0
/* A Linux front, which leaves while its Windows half is still running. */
#include <linux/module.h>

#include "front.h"

static unsigned int kinds, seed;
module_param(kinds, uint, 0400);
module_param(seed, uint, 0400);

static int __init start(void)
{
	FrontStart(kinds, seed);
	return 0;
}
module_init(start);

static void __exit stop(void)
{
	FrontStop();
}
module_exit(stop);

MODULE_LICENSE("GPL");
MODULE_DESCRIPTION("A Linux front for ntmm_compat's tests of unloading");
