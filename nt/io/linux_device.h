/* SPDX-License-Identifier: GPL-2.0 */
/* The device objects that stand for Linux's devices. */
#ifndef NTMM_NT_IO_LINUX_DEVICE_H
#define NTMM_NT_IO_LINUX_DEVICE_H

void ntmm_linux_devices_exit(void);

#endif
