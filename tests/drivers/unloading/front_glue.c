// SPDX-License-Identifier: GPL-2.0
/* A Linux front, which leaves while its Windows half is still running. */
#include <linux/module.h>

#include <ntmm_compat.h>

#include "codes.h"
#include "front.h"

static unsigned int kinds, seed;
module_param(kinds, uint, 0400);
module_param(seed, uint, 0400);

static PEX_TIMER timer;

static void deleted(PVOID unused)
{
	pr_info("the timer's deletion has ended\n");
}

static int __init start(void)
{
	if (kinds & LATE_DELETION) {
		timer = ExAllocateTimer(NULL, NULL, 0);
		if (!timer)
			return -ENOMEM;
	}
	FrontStart(kinds, seed);
	return 0;
}
module_init(start);

static void __exit stop(void)
{
	static EXT_DELETE_PARAMETERS parameters = { .DeleteCallback = deleted };

	FrontStop();
	if (!timer)
		return;
	ExSetTimer(timer, -2000000, 0, NULL);
	/* This comes last and uses nothing on the stack, so it returns straight to Linux. */
	ExDeleteTimer(timer, FALSE, FALSE, &parameters);
}
module_exit(stop);

MODULE_LICENSE("GPL");
MODULE_DESCRIPTION("A Linux front for ntmm_compat's tests of unloading");
