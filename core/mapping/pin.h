/* SPDX-License-Identifier: GPL-2.0 */
/* Locking the pages behind a range of addresses, for as long as a driver likes. */
#ifndef NTMM_CORE_MAPPING_PIN_H
#define NTMM_CORE_MAPPING_PIN_H

#include "core/ownership/ownership.h"

int ntmm_pin(const void *owner, unsigned long address, const struct ntmm_label *label, bool write,
	     unsigned long *pfns, bool may_sleep);
void ntmm_pin_advance(const void *owner, unsigned long pages, bool may_sleep);
bool ntmm_unpin(const void *owner, bool may_sleep);
int ntmm_pins_fill_identity_maps(void);
bool ntmm_is_pinned(const void *owner);
bool ntmm_frame_is_pinned(unsigned long pfn);

#endif
