/* SPDX-License-Identifier: GPL-2.0 */
/* IRPs that the I/O manager has built for a driver. */
#ifndef NTMM_NT_IO_BUILD_H
#define NTMM_NT_IO_BUILD_H

#include "ntmm_compat.h"

PIRP ntmm_build_control(ULONG code, PDEVICE_OBJECT device, void *input, ULONG input_bytes,
			void *output, ULONG output_bytes, PIO_STATUS_BLOCK result);
PIRP ntmm_build_transfer(UCHAR major, PDEVICE_OBJECT device, void *buffer, ULONG bytes,
			 const LARGE_INTEGER *offset, PIO_STATUS_BLOCK result);
void ntmm_built_irp_finish(PIRP irp);

#endif
