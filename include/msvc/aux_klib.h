/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The auxiliary library.  None of its routines is implemented. */
#ifndef NTMM_MSVC_AUX_KLIB_H
#define NTMM_MSVC_AUX_KLIB_H

#include <wdm.h>

#define AUX_KLIB_MODULE_PATH_LEN 256

typedef struct _AUX_MODULE_BASIC_INFO {
	PVOID ImageBase;
} AUX_MODULE_BASIC_INFO, *PAUX_MODULE_BASIC_INFO;

typedef struct _AUX_MODULE_EXTENDED_INFO {
	AUX_MODULE_BASIC_INFO BasicInfo;
	ULONG ImageSize;
	USHORT FileNameOffset;
	UCHAR FullPathName[AUX_KLIB_MODULE_PATH_LEN];
} AUX_MODULE_EXTENDED_INFO, *PAUX_MODULE_EXTENDED_INFO;

typedef struct _KBUGCHECK_DATA {
	ULONG BugCheckDataSize;
	ULONG BugCheckCode;
	ULONG_PTR Parameter1;
	ULONG_PTR Parameter2;
	ULONG_PTR Parameter3;
	ULONG_PTR Parameter4;
} KBUGCHECK_DATA, *PKBUGCHECK_DATA;

NTMM_BEGIN_C
NTSTATUS AuxKlibInitialize(void);
NTSTATUS AuxKlibQueryModuleInformation(PULONG Bytes, ULONG ElementSize, PVOID Modules);
NTSTATUS AuxKlibGetBugCheckData(PKBUGCHECK_DATA Data);
NTSTATUS AuxKlibEnumerateSystemFirmwareTables(ULONG Provider, PVOID Buffer, ULONG Length,
					      PULONG ResultLength);
NTSTATUS AuxKlibGetSystemFirmwareTable(ULONG Provider, ULONG Table, PVOID Buffer, ULONG Length,
				       PULONG ResultLength);
NTMM_END_C

#endif
