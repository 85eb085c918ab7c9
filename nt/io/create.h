/* SPDX-License-Identifier: GPL-2.0 */
/* What happens to a driver's devices when the driver has started, and when it has stopped. */
#ifndef NTMM_NT_IO_CREATE_H
#define NTMM_NT_IO_CREATE_H

#include "driver.h"

void ntmm_devices_enable(struct ntmm_driver *driver);
void ntmm_driver_close(struct ntmm_driver *driver);
void ntmm_devices_delete(struct ntmm_driver *driver);

#endif
