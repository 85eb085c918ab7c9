// SPDX-License-Identifier: GPL-2.0
#include "irql.h"

bool ntmm_check_irql(const struct ntmm_call *call, KIRQL most, const char *code)
{
	static const char *const names[] = { "PASSIVE_LEVEL", "APC_LEVEL", "DISPATCH_LEVEL" };
	unsigned int level = ntmm_level();

	if (likely(level <= most))
		return true;
	ntmm_misuse(call, code, "IRQL %u is above %s", level, names[most]);
	return false;
}
