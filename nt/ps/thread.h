/* SPDX-License-Identifier: GPL-2.0 */
/* The threads that drivers create. */
#ifndef NTMM_NT_PS_THREAD_H
#define NTMM_NT_PS_THREAD_H

#include <linux/module.h>

bool ntmm_has_threads(const struct module *module);
bool ntmm_threads_await(const struct module *module);

#endif
