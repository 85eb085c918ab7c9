// SPDX-License-Identifier: GPL-2.0
/*
 * A symbol's version covers its types, and built drivers know the released versions.  So the
 * routines whose types have grown since are exported here, where the headers are as they were.
 */
#define NTMM_AS_RELEASED
#include "border.h"

EXPORT_SYMBOL_GPL(IoGetDmaAdapter);
