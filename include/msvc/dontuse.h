/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* On Windows this deprecates the unsafe string routines, which makes no code. */
#include <string.h>
