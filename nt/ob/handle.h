/* SPDX-License-Identifier: GPL-2.0 */
/* Drivers' handles. */
#ifndef NTMM_NT_OB_HANDLE_H
#define NTMM_NT_OB_HANDLE_H

#include "object.h"

bool ntmm_attributes_ok(const struct ntmm_call *call, const OBJECT_ATTRIBUTES *attributes);
NTSTATUS ntmm_handle_open(const struct ntmm_call *call, struct ntmm_object *object,
			  ACCESS_MASK access, HANDLE *handle);
NTSTATUS ntmm_handle_create(const struct ntmm_call *call, struct ntmm_object **object,
			    const OBJECT_ATTRIBUTES *attributes, ACCESS_MASK access,
			    HANDLE *handle);
NTSTATUS ntmm_handle_open_named(const struct ntmm_call *call, const OBJECT_ATTRIBUTES *attributes,
				POBJECT_TYPE type, ACCESS_MASK access, HANDLE *handle);
struct ntmm_object *ntmm_handle_find(HANDLE handle, ACCESS_MASK *access);
NTSTATUS ntmm_handle_expect(HANDLE handle, POBJECT_TYPE type, struct ntmm_object **object);
bool ntmm_handle_close(HANDLE handle);
void ntmm_handles_close(const struct module *module);

#endif
