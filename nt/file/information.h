/* SPDX-License-Identifier: GPL-2.0 */
/* The I/O manager's part in a query or a change of a file's information. */
#ifndef NTMM_NT_FILE_INFORMATION_H
#define NTMM_NT_FILE_INFORMATION_H

#include "nt/base/base.h"

NTSTATUS ntmm_information_prepare(PIO_STACK_LOCATION stack, u32 class, u32 bytes);
bool ntmm_information_answer(PIRP irp);

#endif
