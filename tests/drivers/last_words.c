// SPDX-License-Identifier: GPL-2.0
/* Prints the coverage counters late in the shutdown, so that they include what ran in it. */
#include <linux/module.h>
#include <linux/reboot.h>
#include <linux/umh.h>

static int going_down(struct notifier_block *notifier, unsigned long kind, void *unused)
{
	char shell[] = "/bin/sh", script[] = ". /lib.sh; print_counters >/dev/console";
	char path[] = "PATH=/bin", *command[] = { shell, "-c", script, NULL };

	call_usermodehelper(shell, command, (char *[]){ path, NULL }, UMH_WAIT_PROC);
	return NOTIFY_OK;
}

static struct notifier_block notifier = { .notifier_call = going_down, .priority = INT_MIN };

static int __init last_words_init(void)
{
	return register_reboot_notifier(&notifier);
}
module_init(last_words_init);

MODULE_DESCRIPTION("Prints ntmm_compat's coverage during the shutdown");
MODULE_LICENSE("GPL");
