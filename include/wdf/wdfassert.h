/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* KMDF's assertions. */
#ifndef NTMM_WDFASSERT_H
#define NTMM_WDFASSERT_H

#include "wdftypes.h"

/* This has an effect only under KMDF's own verifier, which is never on here. */
#define WDFVERIFY(Condition)	((void)sizeof(!(Condition)))
#define WDFCASSERT(Condition)	((void)sizeof(char[(Condition) ? 1 : -1]))

#define VERIFY_IS_IRQL_PASSIVE_LEVEL() WDFVERIFY(KeGetCurrentIrql() == PASSIVE_LEVEL)

#endif
