/* SPDX-License-Identifier: GPL-2.0 */
/* Removing a device and finding it again, at its driver's wish. */
#ifndef NTMM_NT_PNP_RENEWAL_H
#define NTMM_NT_PNP_RENEWAL_H

#include "devnode.h"

void ntmm_renewal_work(struct work_struct *work);

#endif
