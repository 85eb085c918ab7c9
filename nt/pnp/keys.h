/* SPDX-License-Identifier: GPL-2.0 */
/* A device's keys in the registry, and filling a key from the INF. */
#ifndef NTMM_NT_PNP_KEYS_H
#define NTMM_NT_PNP_KEYS_H

#include "devnode.h"

__printf(3, 4) struct ntmm_key *ntmm_subkey(struct ntmm_key *parent, bool create,
					    const char *format, ...);
NTSTATUS ntmm_subkey_handle(const struct ntmm_call *call, struct ntmm_key *key, ACCESS_MASK access,
			    PHANDLE handle);
int ntmm_key_read_number(struct ntmm_key *key, PCWSTR name, ULONG *number);
int ntmm_key_read_text(struct ntmm_key *key, PCWSTR name, char **text);
int ntmm_key_fill(struct ntmm_key *key, const struct ntmm_package_key *inf);
int ntmm_keys_install(struct ntmm_devnode *devnode);

#endif
