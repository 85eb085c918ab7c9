/* SPDX-License-Identifier: GPL-2.0 */
/* Starting, stopping and quiescing every part of the module. */
#ifndef NTMM_NT_SUBSYSTEMS_H
#define NTMM_NT_SUBSYSTEMS_H

#include <linux/types.h>

struct module;

int ntmm_subsystems_start(void);
void ntmm_subsystems_stop(void);
void ntmm_subsystems_quiesce(const struct module *module, bool has_devices);

#endif
