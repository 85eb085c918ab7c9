/* SPDX-License-Identifier: GPL-2.0 */
/* A driver's key.  Its values are fixed when the driver loads, so reading takes no lock. */
#ifndef NTMM_NT_CM_H
#define NTMM_NT_CM_H

#include "nt/ob/ob.h"

struct ntmm_value {
	struct list_head node;
	UNICODE_STRING subkey;		/* empty for one that is in the key and in its Parameters */
	UNICODE_STRING name;		/* ends in a null */
	ULONG type, length;
	void *data;
};

struct ntmm_key {
	struct ntmm_object object;
	struct ntmm_key *top;		/* the driver's own, which has all the values */
	struct list_head values;
	UNICODE_STRING path;		/* from there */
};

/* value.c */
struct ntmm_value *ntmm_value_parse(const char *setting);

/* key.c.  All sleep. */
struct ntmm_object *ntmm_key_add(PCUNICODE_STRING path, char *const *settings, unsigned int count);
void ntmm_key_remove(struct ntmm_object *key);
NTSTATUS ntmm_key_of_handle(HANDLE handle, struct ntmm_key **key);
NTSTATUS ntmm_key_open(struct ntmm_key *parent, UNICODE_STRING path, struct ntmm_key **key);
struct ntmm_value *ntmm_key_value_at(struct ntmm_key *key, ULONG index);
struct ntmm_value *ntmm_key_value(struct ntmm_key *key, PCUNICODE_STRING name);

#endif
