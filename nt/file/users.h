/* SPDX-License-Identifier: GPL-2.0 */
/* The processes that have used a file. */
#ifndef NTMM_NT_FILE_USERS_H
#define NTMM_NT_FILE_USERS_H

#include "types.h"

bool ntmm_user_note(struct ntmm_file *file, struct ntmm_process *process);
bool ntmm_users_stand_in(struct ntmm_file *file, struct ntmm_role *role);
void ntmm_users_free(struct ntmm_file *file);

#endif
