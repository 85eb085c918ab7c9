/* SPDX-License-Identifier: GPL-2.0 */
/* The bound on the memory that one user keeps locked or allocated through all drivers. */
#ifndef NTMM_CORE_MAPPING_ACCOUNT_H
#define NTMM_CORE_MAPPING_ACCOUNT_H

#include <linux/capability.h>
#include <linux/cred.h>
#include <linux/user_namespace.h>

#include "core/base/base.h"

/* Bytes that count against a user's limit.  A zeroed charge is none. */
struct ntmm_charge {
	atomic_long_t *account;
	size_t bytes;
};

int ntmm_charge_task(struct ntmm_charge *charge, size_t bytes, struct task_struct *payer);
void ntmm_accounts_init(void);
void ntmm_accounts_exit(void);

/*
 * Whether @cred may lock any amount.  capable() is too slow for every request, and would have a
 * security module log a refusal for each one of an ordinary user.
 * Context: any.
 */
static inline bool ntmm_has_no_limit(const struct cred *cred)
{
	return cap_raised(cred->cap_effective, CAP_IPC_LOCK) && cred->user_ns == &init_user_ns;
}

/*
 * Count @bytes against the user whom the caller acts for, until ntmm_uncharge().  Returns 0,
 * -EDQUOT if that would pass the user's limit, or -ENOMEM.  @charge must be none, and stays so
 * after an error or for a user who has no limit.
 * Context: may sleep.
 */
static inline int ntmm_charge(struct ntmm_charge *charge, size_t bytes)
{
	struct task_struct *payer = ntmm_task()->payer;

	if (!bytes || (!payer && ntmm_has_no_limit(current_cred())))
		return 0;
	return ntmm_charge_task(charge, bytes, payer ?: current);
}

/* Give back @charge, which may be none, and leave it zeroed.  Context: any. */
static inline void ntmm_uncharge(struct ntmm_charge *charge)
{
	if (!charge->account)
		return;
	atomic_long_sub(charge->bytes, charge->account);
	*charge = (struct ntmm_charge){};
}

#endif
