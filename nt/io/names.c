// SPDX-License-Identifier: GPL-2.0
/* A driver's names in Windows' name space, and the result of its DriverEntry as Linux's error. */
#include "nt/base/base.h"
#include "names.h"

static void widen(PUNICODE_STRING string, WCHAR *text, const char *prefix, const char *name)
{
	WCHAR *end = text;

	while (*prefix)
		*end++ = *prefix++;
	for (int i = 0; i < MODULE_NAME_LEN && name[i]; i++)
		*end++ = name[i];
	RtlInitUnicodeString(string, text);
}

/* Fill in @names, which is zeroed, for the driver called @name.  Context: any. */
void ntmm_driver_names_init(struct ntmm_driver_names *names, const char *name)
{
	widen(&names->object, names->object_text, NTMM_DRIVERS, name);
	widen(&names->key, names->key_text, NTMM_SERVICES, name);
	RtlInitUnicodeString(&names->service, names->key_text + strlen(NTMM_SERVICES));
}

/* The error that loading a driver gives for DriverEntry's @status.  A failure is logged. */
int ntmm_driver_result(const char *name, NTSTATUS status)
{
	if (NT_SUCCESS(status))
		return 0;
	pr_err("DriverEntry of %s failed with status %#x\n", name, status);
	return ntmm_errno_of(status);
}
