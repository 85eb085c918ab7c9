/* SPDX-License-Identifier: GPL-2.0 */
/* What the Linux front calls in its Windows half. */
#ifndef UNLOADING_FRONT_H
#define UNLOADING_FRONT_H

void FrontStart(unsigned int kinds, unsigned int dice);
void FrontStop(void);

#endif
