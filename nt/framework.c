// SPDX-License-Identifier: GPL-2.0
/* The module's services to KMDF.  include/ntmm/framework.h says what each does. */
#include "core/core.h"
#include "nt/base/base.h"
#include "nt/io/io.h"
#include "nt/mm/mm.h"
#include "nt/ob/ob.h"
#include "nt/pool/pool.h"

void ntmm_framework_report(const char *routine, ULONG_PTR ip, const char *code, const char *text)
{
	struct ntmm_call call = { routine, ip };

	if (code)
		ntmm_misuse(&call, code, "%s", text);
	else
		ntmm_invalid(&call, "%s", text);
}

PVOID ntmm_framework_allocate(const char *routine, ULONG_PTR ip, ULONG type, SIZE_T bytes,
			      ULONG tag)
{
	/* An exception would jump over the framework's own cleaning up. */
	return ntmm_pool_allocate_as(routine, ip, type & ~POOL_RAISE_IF_ALLOCATION_FAILURE, bytes,
				     tag);
}

NTSTATUS ntmm_framework_lock_pages(const char *routine, ULONG_PTR ip, PMDL mdl,
				   KPROCESSOR_MODE mode, LOCK_OPERATION operation)
{
	struct ntmm_call call = { routine, ip, ntmm_may_sleep() };
	int err = ntmm_mdl_probe_and_lock(&call, mdl, mode, operation);

	return err ? ntmm_status_of(err) : STATUS_SUCCESS;
}

NTSTATUS ntmm_framework_register(PDRIVER_OBJECT driver, PDRIVER_UNLOAD on_stop,
				 PNTMM_DEVICE_ROUTINE before_cut_off)
{
	struct ntmm_call call = NTMM_CALL_AS("WdfDriverCreate");
	struct ntmm_object *object = ntmm_object_expect(&call, driver, *IoDriverObjectType);

	if (!object)
		return STATUS_INVALID_PARAMETER;
	container_of(object, struct ntmm_driver, header)->on_stop = on_stop;
	container_of(object, struct ntmm_driver, header)->before_cut_off = before_cut_off;
	ntmm_object_put(object);
	return STATUS_SUCCESS;
}

struct dentry *ntmm_framework_folder(void)
{
	return ntmm_debugfs_for_frameworks();
}
