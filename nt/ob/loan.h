/* SPDX-License-Identifier: GPL-2.0 */
/* The references that drivers hold. */
#ifndef NTMM_NT_OB_LOAN_H
#define NTMM_NT_OB_LOAN_H

#include "object.h"

void *ntmm_object_lend(const struct ntmm_call *call, struct ntmm_object *object);
bool ntmm_object_take_back(const struct ntmm_call *call, struct ntmm_object *object);
void ntmm_objects_recall(const struct module *module);

#endif
