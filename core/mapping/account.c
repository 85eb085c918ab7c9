// SPDX-License-Identifier: GPL-2.0
/*
 * Each user's account of locked memory.  Linux's own counter, user_struct.locked_vm, will not do:
 * its other users compare it with RLIMIT_MEMLOCK, so one large request would make them all fail.
 */
#include <linux/moduleparam.h>
#include <linux/sched/signal.h>
#include <linux/sizes.h>
#include <linux/xarray.h>

#include "account.h"

/* The bytes that each user holds, by uid.  An account stays until unload, so it needs no count. */
static DEFINE_XARRAY(accounts);

static unsigned int user_limit_mb;
static bool limit_is_given;

static int set_limit(const char *text, const struct kernel_param *param)
{
	int err = param_set_uint(text, param);

	limit_is_given |= !err;
	return err;
}

static const struct kernel_param_ops limit_ops = { .set = set_limit, .get = param_get_uint };

module_param_cb(user_limit_mb, &limit_ops, &user_limit_mb, 0644);
MODULE_PARM_DESC(user_limit_mb,
		 "MiB of locked pages and request buffers for each user (default RAM / 4)");

/*
 * The user who answers for @cred.  A user can have many ids in namespaces of their own, so this is
 * the outermost owner of a namespace other than root.
 */
static kuid_t responsible_user(const struct cred *cred)
{
	kuid_t user = cred->uid;

	for (const struct user_namespace *ns = cred->user_ns; ns->parent; ns = ns->parent)
		if (!uid_eq(ns->owner, GLOBAL_ROOT_UID))
			user = ns->owner;
	return user;
}

static atomic_long_t *account_of(kuid_t user)
{
	atomic_long_t *account = xa_load(&accounts, __kuid_val(user)), *earlier;

	if (likely(account))
		return account;
	/* A line of its own keeps one user's requests from slowing another's. */
	account = kzalloc(L1_CACHE_BYTES, ntmm_gfp(true));
	if (!account)
		return NULL;
	earlier = xa_cmpxchg(&accounts, __kuid_val(user), NULL, account, ntmm_gfp(true));
	if (!earlier)
		return account;
	kfree(account);
	return xa_is_err(earlier) ? NULL : earlier;
}

/*
 * As ntmm_charge(), for the user of @payer.  The caller keeps @payer, which may have ended.
 * Context: may sleep.
 */
int ntmm_charge_task(struct ntmm_charge *charge, size_t bytes, struct task_struct *payer)
{
	unsigned long limit = (unsigned long)READ_ONCE(user_limit_mb) * SZ_1M;
	const struct cred *cred;
	atomic_long_t *account;
	bool exempt;
	kuid_t user;
	long held;

	rcu_read_lock();
	cred = __task_cred(payer);
	exempt = ntmm_has_no_limit(cred);
	user = responsible_user(cred);
	rcu_read_unlock();
	if (exempt)
		return 0;
	account = account_of(user);
	if (!account)
		return -ENOMEM;

	limit = max(limit, task_rlimit(payer, RLIMIT_MEMLOCK));
	/* Adding first and taking back would let a refused request fail one that fits. */
	held = atomic_long_read(account);
	do {
		if (size_add(held, bytes) > limit)
			return -EDQUOT;
	} while (!atomic_long_try_cmpxchg(account, &held, held + bytes));
	*charge = (struct ntmm_charge){ account, bytes };
	return 0;
}

/* Choose the limit, unless the administrator has.  Context: may sleep. */
void ntmm_accounts_init(void)
{
	kernel_param_lock(THIS_MODULE);
	if (!limit_is_given)
		user_limit_mb = PFN_PHYS(totalram_pages() / 4) / SZ_1M;
	kernel_param_unlock(THIS_MODULE);
}

/* Free the accounts.  Context: this module is unloading, and nothing is uncharged any more. */
void ntmm_accounts_exit(void)
{
	atomic_long_t *account;
	unsigned long user;

	xa_for_each(&accounts, user, account)
		kfree(account);
	xa_destroy(&accounts);
}
