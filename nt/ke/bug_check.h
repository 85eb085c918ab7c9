/* SPDX-License-Identifier: GPL-2.0 */
/* Drivers' bug-check callbacks. */
#ifndef NTMM_NT_KE_BUG_CHECK_H
#define NTMM_NT_KE_BUG_CHECK_H

struct module;

void ntmm_bug_checks_forget(const struct module *module);
int ntmm_bug_checks_init(void);
void ntmm_bug_checks_exit(void);

#endif
