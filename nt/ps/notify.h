/* SPDX-License-Identifier: GPL-2.0 */
/* The routines that drivers have set to hear of processes. */
#ifndef NTMM_NT_PS_NOTIFY_H
#define NTMM_NT_PS_NOTIFY_H

#include <linux/module.h>

bool ntmm_notify_forget(const struct module *module);

#endif
