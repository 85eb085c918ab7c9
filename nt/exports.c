// SPDX-License-Identifier: GPL-2.0
/*
 * Export whatever include/ntmm/routines.h declares, unless nt/released/ does.
 *
 * A symbol's version is a checksum of the types that are visible where it is exported, and would
 * change whenever a structure got the name of another member.  So no type is visible here.  The
 * layouts are Windows' and do not change; tests/include/ checks them.
 */
#include <linux/export.h>

#include "routine_lists.h"

#define EXPORT_ROUTINE(name)	void name(void); EXPORT_SYMBOL_GPL(name);
#define EXPORT_VARIABLE(name)	extern char name[]; EXPORT_SYMBOL_GPL(name);

NTMM_NEW_ROUTINES(EXPORT_ROUTINE)
NTMM_NEW_VARIABLES(EXPORT_VARIABLE)

/* Only the start-up code of a driver with an INF declares this one. */
EXPORT_ROUTINE(ntmm_package_load)

/* Drivers have these from <wmilib.h>. */
EXPORT_ROUTINE(WmiCompleteRequest)
EXPORT_ROUTINE(WmiFireEvent)
EXPORT_ROUTINE(WmiSystemControl)

/* This one is in assembly, and only code that the toolchain has made calls it. */
EXPORT_ROUTINE(ntmm_call)
