/* SPDX-License-Identifier: GPL-2.0 */
/* Telling devices that the machine shuts down. */
#ifndef NTMM_NT_IO_SHUTDOWN_H
#define NTMM_NT_IO_SHUTDOWN_H

struct ntmm_device;

void ntmm_shutdown_withdraw(struct ntmm_device *device);
int ntmm_shutdown_init(void);
void ntmm_shutdown_exit(void);

#endif
