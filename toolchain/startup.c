// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What ntmm.mk links into a driver for ntmm-driver-entry, ntmm-inf and ntmm-license. */
#include <linux/err.h>
#include <linux/module.h>

#include <ntmm_compat.h>

#ifdef NTMM_DRIVER_ENTRY
DRIVER_INITIALIZE DriverEntry;

static PDRIVER_OBJECT driver;

#ifdef NTMM_AS_RELEASED
#ifdef NTMM_HAS_INF
#error "ntmm-inf needs ntmm-msvc-y in place of ntmm-windows-y"
#endif
#define load_driver() ntmm_driver_start(KBUILD_MODNAME, DriverEntry)
#else
static char *registry[128];
static unsigned int values;
module_param_array(registry, charp, &values, 0400);
MODULE_PARM_DESC(registry, "The values in the driver's key: [Subkey\\]Name=[type:]value,...");

#ifdef NTMM_HAS_INF
#include <ntmm/package.h>
#include <ntmm_inf.h>

#define load_driver() ntmm_package_load(THIS_MODULE, &package, DriverEntry, registry, values)
#else
#define load_driver() ntmm_driver_load(THIS_MODULE, KBUILD_MODNAME, DriverEntry, registry, values)
#endif
#endif

static int __init start_driver(void)
{
	driver = load_driver();
	return PTR_ERR_OR_ZERO(driver);
}
module_init(start_driver);

static void __exit stop_driver(void)
{
	ntmm_driver_stop(driver);
}
module_exit(stop_driver);
#endif

#ifdef NTMM_LICENSE
MODULE_LICENSE(NTMM_LICENSE);
MODULE_DESCRIPTION(NTMM_DESCRIPTION);
#endif
