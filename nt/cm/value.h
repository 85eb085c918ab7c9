/* SPDX-License-Identifier: GPL-2.0 */
/* The values of a key. */
#ifndef NTMM_NT_CM_VALUE_H
#define NTMM_NT_CM_VALUE_H

#include "key.h"

NTSTATUS ntmm_value_set(struct ntmm_key *key, PCUNICODE_STRING name, ULONG type, const void *data,
			ULONG bytes, unsigned long writer);
NTSTATUS ntmm_value_read(struct ntmm_key *key, PCUNICODE_STRING name, ULONG index,
			 struct ntmm_value **value);
NTSTATUS ntmm_value_delete(struct ntmm_key *key, PCUNICODE_STRING name);

#endif
