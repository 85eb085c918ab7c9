/* SPDX-License-Identifier: GPL-2.0 */
/* Linux's files, as drivers open them. */
#ifndef NTMM_NT_FILE_LINUX_FILES_H
#define NTMM_NT_FILE_LINUX_FILES_H

#include "nt/io/io.h"

struct ntmm_device *ntmm_linux_files_device(UNICODE_STRING path);
int ntmm_linux_files_init(void);
void ntmm_linux_files_exit(void);

#endif
