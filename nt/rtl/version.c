// SPDX-License-Identifier: GPL-2.0
/* The Windows whose routines these are: 11, version 22H2. */
#include "nt/border.h"

#define NTDDI 0x0a00000c

NTSTATUS RtlGetVersion(PRTL_OSVERSIONINFOW Information)
{
	static const RTL_OSVERSIONINFOEXW version = {
		.dwMajorVersion = 10,
		.dwBuildNumber = 22621,
		.dwPlatformId = VER_PLATFORM_WIN32_NT,
		.wProductType = VER_NT_WORKSTATION,
	};
	ULONG size = Information->dwOSVersionInfoSize;

	/* Drivers leave the size unset, and Windows takes that for the shorter form. */
	memcpy(Information, &version, size == sizeof(version) ? size : sizeof(*Information));
	Information->dwOSVersionInfoSize = size;
	return STATUS_SUCCESS;
}

BOOLEAN RtlIsNtDdiVersionAvailable(ULONG Version)
{
	return Version <= NTDDI;
}
