/* SPDX-License-Identifier: GPL-2.0 */
/* The routines that drivers have set to hear of processes. */
#ifndef NTMM_NT_PS_NOTIFY_H
#define NTMM_NT_PS_NOTIFY_H

#include <linux/module.h>

void ntmm_notice_record(struct task_struct *task, u64 program, struct task_struct *creator,
			bool start);
unsigned int ntmm_notices_recorded(void);
bool ntmm_notices_are_told(unsigned int number);
bool ntmm_notify_forget(const struct module *module);

#endif
