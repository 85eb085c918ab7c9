/* SPDX-License-Identifier: GPL-2.0 */
/* What the Windows side needs of Linux. */
#pragma once

void *add_linux_device(void);
void remove_linux_device(void);
