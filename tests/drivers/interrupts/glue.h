/* SPDX-License-Identifier: GPL-2.0 */
/* What the tests ask Linux. */
#pragma once

int linux_in_hard_interrupt(void);
int linux_interrupts_are_off(void);
int linux_cpu(void);
/* A handler of a Linux driver on the same line.  Leaving returns how often it was called. */
int linux_join_line(unsigned int irq);
int linux_leave_line(unsigned int irq);
