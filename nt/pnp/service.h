/* SPDX-License-Identifier: GPL-2.0 */
/* What the loader and the table of subsystems need of Plug and Play. */
#ifndef NTMM_NT_PNP_SERVICE_H
#define NTMM_NT_PNP_SERVICE_H

#include "devnode.h"

int ntmm_service_prepare(struct ntmm_driver *driver, const struct ntmm_package *package,
			 char *const *settings, unsigned int count);
void ntmm_service_start(struct ntmm_driver *driver);
void ntmm_service_stop(struct ntmm_driver *driver);
int ntmm_pnp_init(void);
void ntmm_pnp_exit(void);

#endif
