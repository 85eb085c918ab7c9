// SPDX-License-Identifier: GPL-2.0
/* The module parameter "exec", which says when drivers get executable memory. */
#include <linux/moduleparam.h>
#include <linux/security.h>

#include "exec.h"

enum ntmm_exec_policy ntmm_exec_policy __read_mostly;

static const char *const policy_names[] = {
	[NTMM_EXEC_ON_REQUEST] = "explicit",
	[NTMM_EXEC_BY_DEFAULT] = "windows",
	[NTMM_EXEC_NEVER] = "never",
};

static int set_policy(const char *text, const struct kernel_param *param)
{
	int policy = sysfs_match_string(policy_names, text);

	if (policy < 0)
		return policy;
	WRITE_ONCE(ntmm_exec_policy, policy);
	return 0;
}

static int get_policy(char *text, const struct kernel_param *param)
{
	return sprintf(text, "%s\n", policy_names[READ_ONCE(ntmm_exec_policy)]);
}

static const struct kernel_param_ops policy_ops = { .set = set_policy, .get = get_policy };

module_param_cb(exec, &policy_ops, NULL, 0644);
MODULE_PARM_DESC(exec, "Executable memory: explicit (on request; default), windows or never");

/*
 * Whether a driver may have executable memory.  Code that it writes at run time is unsigned, so
 * lockdown forbids it.  Lockdown can begin at any moment, so it is asked about each time.
 * Context: does not sleep.
 */
bool ntmm_exec_allowed(void)
{
	return READ_ONCE(ntmm_exec_policy) != NTMM_EXEC_NEVER &&
	       !security_locked_down(LOCKDOWN_MODULE_SIGNATURE);
}
