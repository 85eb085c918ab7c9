/* SPDX-License-Identifier: GPL-2.0 */
/* The start and stop of callback objects, and the removal of a driver's registrations. */
#ifndef NTMM_NT_EX_CALLBACK_H
#define NTMM_NT_EX_CALLBACK_H

#include "nt/ob/ob.h"

bool ntmm_callbacks_forget(const struct module *module);
int ntmm_callbacks_init(void);
void ntmm_callbacks_exit(void);

#endif
