/* SPDX-License-Identifier: GPL-2.0 */
/* What the sample writes to the device to raise an interrupt.  0 raises none. */
extern unsigned int raise_bits;
