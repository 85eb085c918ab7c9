// SPDX-License-Identifier: GPL-2.0
/* The knob that edu_native has too. */
#include <linux/moduleparam.h>

#include "raise.h"

unsigned int raise_bits = 1;
module_param(raise_bits, uint, 0644);
MODULE_PARM_DESC(raise_bits, "With 0, the driver leaves raising its interrupts to a program");
