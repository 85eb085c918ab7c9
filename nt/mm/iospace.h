/* SPDX-License-Identifier: GPL-2.0 */
/* Mapping memory by its physical address. */
#ifndef NTMM_NT_MM_IOSPACE_H
#define NTMM_NT_MM_IOSPACE_H

#include "core/mapping/mapping.h"
#include "nt/base/base.h"

bool ntmm_ram_may_be_mapped(const struct ntmm_call *call, const struct ntmm_view *view);

#endif
