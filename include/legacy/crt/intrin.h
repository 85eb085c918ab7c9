/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#include <legacy/ntmm/interlocked.h>
#include "stdlib.h"
