/* SPDX-License-Identifier: GPL-2.0 */
/* What a driver is called. */
#ifndef NTMM_NT_IO_NAMES_H
#define NTMM_NT_IO_NAMES_H

#include <linux/module.h>

#include "nt/base/base.h"

#define NTMM_DRIVERS	"\\Driver\\"
#define NTMM_SERVICES	"\\Registry\\Machine\\System\\CurrentControlSet\\Services\\"

/* The paths of a driver's object and registry key, and its bare name.  They never change. */
struct ntmm_driver_names {
	UNICODE_STRING object, key, service;
	WCHAR object_text[sizeof(NTMM_DRIVERS) + MODULE_NAME_LEN];
	WCHAR key_text[sizeof(NTMM_SERVICES) + MODULE_NAME_LEN];
};

void ntmm_driver_names_init(struct ntmm_driver_names *names, const char *name);
int ntmm_driver_result(const char *name, NTSTATUS status);

#endif
