/* SPDX-License-Identifier: GPL-2.0 */
/* The name space of objects. */
#ifndef NTMM_NT_OB_NAME_H
#define NTMM_NT_OB_NAME_H

#include "object.h"

NTSTATUS ntmm_name_parse(PCUNICODE_STRING given, PUNICODE_STRING name);
bool ntmm_name_skip(PUNICODE_STRING name, const char *prefix);
NTSTATUS ntmm_name_add_or_find(struct ntmm_object *object, PCUNICODE_STRING given,
			       struct ntmm_object **holder);
NTSTATUS ntmm_name_find_to_open(PCUNICODE_STRING given, struct ntmm_object **object);
void ntmm_name_remove_if_closed(struct ntmm_object *object);
NTSTATUS ntmm_name_find(PCUNICODE_STRING given, struct ntmm_object **object);
bool ntmm_name_remove(struct ntmm_object *object);
struct ntmm_object *ntmm_name_search(bool (*matches)(struct ntmm_object *object, const void *data),
				     const void *data);

/* ntmm_name_add_or_find(), for a caller that has no use for the name's holder. */
static inline NTSTATUS ntmm_name_add(struct ntmm_object *object, PCUNICODE_STRING given)
{
	return ntmm_name_add_or_find(object, given, NULL);
}

#endif
