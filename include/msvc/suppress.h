/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* On Windows this names the analyser's warnings, for pragmas that make no code. */
#include <sal.h>
