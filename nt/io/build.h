/* SPDX-License-Identifier: GPL-2.0 */
/* IRPs that the I/O manager has built for a driver. */
#ifndef NTMM_NT_IO_BUILD_H
#define NTMM_NT_IO_BUILD_H

#include "ntmm_compat.h"

void ntmm_built_irp_finish(PIRP irp);

#endif
