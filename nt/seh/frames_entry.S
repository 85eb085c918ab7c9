/* SPDX-License-Identifier: GPL-2.0 */
/* The two ways into a __try.  Each returns again if an exception lands. */
#include <linux/linkage.h>

#include "core/arch/arch.h"

	.text

SYM_FUNC_START(ntmm_try_begin)
	SAVE_REGISTERS_AND_GO ntmm_try_enter
SYM_FUNC_END(ntmm_try_begin)

SYM_FUNC_START(ntmm_guard_begin)
	SAVE_REGISTERS_AND_GO ntmm_guard_enter
SYM_FUNC_END(ntmm_guard_begin)
