// SPDX-License-Identifier: GPL-2.0
/* The opt-in checks and fault injection, and the module parameters that turn them on. */
#include <linux/moduleparam.h>
#include <linux/prandom.h>
#include <linux/spinlock.h>
#include <linux/string.h>

#include "core/base/base.h"
#include "verifier.h"

#define REDZONE_BYTE	0xd7
#define POISON_BYTE	0xa5

DEFINE_STATIC_KEY_FALSE(ntmm_verifying);

static bool check_overrun, poison, strict;
static unsigned int fail_percent, short_percent;
static unsigned long long fail_seed;

/* The random numbers, which fail_seed makes repeatable.  dice_lock covers both variables. */
static struct rnd_state dice;
static bool dice_seeded;
static DEFINE_SPINLOCK(dice_lock);

/* Bring ntmm_verifying up to date after a parameter was written, and pass @err on. */
static int update_key(int err)
{
	if (check_overrun || poison || fail_percent || short_percent)
		static_branch_enable(&ntmm_verifying);
	else
		static_branch_disable(&ntmm_verifying);
	return err;
}

static int set_switch(const char *text, const struct kernel_param *param)
{
	return update_key(param_set_bool(text, param));
}

static int set_percent(const char *text, const struct kernel_param *param)
{
	return update_key(param_set_uint_minmax(text, param, 0, 100));
}

static int set_seed(const char *text, const struct kernel_param *param)
{
	int err = param_set_ullong(text, param);

	spin_lock_irq(&dice_lock);
	dice_seeded = false;
	spin_unlock_irq(&dice_lock);
	return err;
}

static const struct kernel_param_ops switch_ops = {
	.flags = KERNEL_PARAM_OPS_FL_NOARG,
	.set = set_switch,
	.get = param_get_bool,
};

static const struct kernel_param_ops percent_ops = { .set = set_percent, .get = param_get_uint };
static const struct kernel_param_ops seed_ops = { .set = set_seed, .get = param_get_ullong };

module_param(strict, bool, 0644);
MODULE_PARM_DESC(strict, "Refuse what only Driver Verifier objects to (default N)");
module_param_cb(check_overrun, &switch_ops, &check_overrun, 0644);
MODULE_PARM_DESC(check_overrun, "Report writes past the size asked for, when freeing (default N)");
module_param_cb(poison, &switch_ops, &poison, 0644);
MODULE_PARM_DESC(poison, "Fill memory that is promised uninitialised with 0xa5 (default N)");
module_param_cb(fail_percent, &percent_ops, &fail_percent, 0644);
MODULE_PARM_DESC(fail_percent, "Fail this percentage of allocations and mappings (default 0)");
module_param_cb(short_percent, &percent_ops, &short_percent, 0644);
MODULE_PARM_DESC(short_percent,
		 "Shorten this percentage of the MDLs that may be short (default 0)");
module_param_cb(fail_seed, &seed_ops, &fail_seed, 0644);
MODULE_PARM_DESC(fail_seed, "Seed for fail_percent and short_percent; writing it starts again");

static u32 roll(u32 sides)
{
	unsigned long flags;
	u32 result;

	spin_lock_irqsave(&dice_lock, flags);
	if (!dice_seeded)
		prandom_seed_state(&dice, fail_seed);
	dice_seeded = true;
	result = prandom_u32_state(&dice);
	spin_unlock_irqrestore(&dice_lock, flags);
	return result % sides;
}

static bool happens(unsigned int percent)
{
	return percent && roll(100) < percent;
}

/* Whether fail_percent makes this request fail.  Context: does not sleep.  Takes dice_lock. */
bool ntmm_roll_failure(void)
{
	return happens(READ_ONCE(fail_percent));
}

/*
 * Return @count, or as often as short_percent says, a smaller number that is not 0.
 * Context: does not sleep.  Takes dice_lock.
 */
unsigned long ntmm_roll_shortage(unsigned long count)
{
	return count > 1 && happens(READ_ONCE(short_percent)) ? 1 + roll(count - 1) : count;
}

/* Whether to refuse what only Windows' Driver Verifier objects to.  Context: any. */
bool ntmm_strict(void)
{
	return READ_ONCE(strict);
}

/*
 * Whether new buffers get a red zone: a pattern after their end, which is checked when they are
 * freed.
 * Context: any.
 */
bool ntmm_redzones_wanted(void)
{
	return READ_ONCE(check_overrun);
}

/* Write the pattern of a red zone.  Context: any. */
void ntmm_redzone_fill(void *start, size_t bytes)
{
	memset(start, REDZONE_BYTE, bytes);
}

/* Whether a red zone still has its pattern.  Context: any. */
bool ntmm_redzone_intact(const void *start, size_t bytes)
{
	return !memchr_inv(start, REDZONE_BYTE, bytes);
}

/*
 * Fill memory that a driver gets uninitialised with a pattern, if the poison parameter is set.
 * Context: sleeps only if @may_sleep.
 */
void ntmm_poison(void *start, size_t bytes, bool may_sleep)
{
	for (size_t done = 0; done < bytes && READ_ONCE(poison); done += PAGE_SIZE) {
		memset(start + done, POISON_BYTE, min(bytes - done, PAGE_SIZE));
		ntmm_yield(may_sleep);
	}
}
