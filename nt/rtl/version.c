// SPDX-License-Identifier: GPL-2.0
/* The version of Windows that drivers are told they run on: Windows 11, 22H2. */
#include <linux/minmax.h>
#include <linux/string.h>

#include "nt/seh/seh.h"

#define NTDDI		0x0a00000c
#define MAJOR_VERSION	10
#define BUILD		22621

/* The top four bits say that this is a free build of Windows, and not a checked one. */
ULONG ntmm_value_of_NtBuildNumber = 0xf0000000 | BUILD;
PUSHORT NtBuildNumber = (PUSHORT)&ntmm_value_of_NtBuildNumber;

NTSTATUS RtlGetVersion(PRTL_OSVERSIONINFOW Information)
{
	struct ntmm_call call = NTMM_CALL();
	RTL_OSVERSIONINFOEXW version = {
		.dwMajorVersion = MAJOR_VERSION,
		.dwBuildNumber = BUILD,
		.dwPlatformId = VER_PLATFORM_WIN32_NT,
		.wProductType = VER_NT_WORKSTATION,
	};
	ULONG *size = &version.dwOSVersionInfoSize;

	/* Some drivers leave the size unset, so any size but the longer form's gets the shorter. */
	if (ntmm_copy_or_raise(&call, size, Information, sizeof(*size)) &&
	    ntmm_copy_or_raise(&call, Information, &version,
			       *size == sizeof(version) ? *size : sizeof(*Information)))
		return STATUS_SUCCESS;
	return STATUS_ACCESS_VIOLATION;
}

BOOLEAN RtlIsNtDdiVersionAvailable(ULONG Version)
{
	return Version <= NTDDI;
}

/* Returns whether this is a checked build. */
BOOLEAN PsGetVersion(PULONG Major, PULONG Minor, PULONG Build, PUNICODE_STRING ServicePack)
{
	if (Major)
		*Major = MAJOR_VERSION;
	if (Minor)
		*Minor = 0;
	if (Build)
		*Build = BUILD;
	if (ServicePack)
		ServicePack->Length = 0;
	return FALSE;
}
