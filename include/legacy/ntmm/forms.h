/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The name under which wrappers.h was released. */
#include <ntmm/wrappers.h>
