/* SPDX-License-Identifier: GPL-2.0 */
/* A driver's own key, which is filled from its module's parameter. */
#ifndef NTMM_NT_CM_SETTINGS_H
#define NTMM_NT_CM_SETTINGS_H

#include "key.h"

struct ntmm_object *ntmm_key_add(PCUNICODE_STRING path, char *const *settings, unsigned int count);
int ntmm_key_override(struct ntmm_key *key, const char *prefix, char *const *settings,
		      unsigned int count);

#endif
