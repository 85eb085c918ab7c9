/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The registry. */
#ifndef NTMM_REGISTRY_H
#define NTMM_REGISTRY_H

#include "object.h"

#define KEY_QUERY_VALUE		0x1
#define KEY_SET_VALUE		0x2
#define KEY_CREATE_SUB_KEY	0x4
#define KEY_NOTIFY		0x10
#define KEY_WRITE		0x00020006
#define KEY_ENUMERATE_SUB_KEYS	0x8
#define KEY_READ		0x00020019
#define KEY_ALL_ACCESS		0x000F003F

#define REG_NONE	0
#define REG_SZ		1
#define REG_EXPAND_SZ	2
#define REG_BINARY	3
#define REG_DWORD	4
#define REG_MULTI_SZ	7
#define REG_QWORD	11

typedef enum _KEY_VALUE_INFORMATION_CLASS {
	KeyValueBasicInformation,
	KeyValueFullInformation,
	KeyValuePartialInformation,
	KeyValueFullInformationAlign64,
	KeyValuePartialInformationAlign64
} KEY_VALUE_INFORMATION_CLASS;

typedef struct _KEY_VALUE_BASIC_INFORMATION {
	ULONG TitleIndex;
	ULONG Type;
	ULONG NameLength;
	WCHAR Name[1];
} KEY_VALUE_BASIC_INFORMATION, *PKEY_VALUE_BASIC_INFORMATION;

typedef struct _KEY_VALUE_FULL_INFORMATION {
	ULONG TitleIndex;
	ULONG Type;
	ULONG DataOffset;
	ULONG DataLength;
	ULONG NameLength;
	WCHAR Name[1];
} KEY_VALUE_FULL_INFORMATION, *PKEY_VALUE_FULL_INFORMATION;

typedef struct _KEY_VALUE_PARTIAL_INFORMATION {
	ULONG TitleIndex;
	ULONG Type;
	ULONG DataLength;
	UCHAR Data[1];
} KEY_VALUE_PARTIAL_INFORMATION, *PKEY_VALUE_PARTIAL_INFORMATION;

#define REG_OPTION_VOLATILE		0x1
#define REG_OPTION_BACKUP_RESTORE	0x4
#define REG_CREATED_NEW_KEY		1
#define REG_OPENED_EXISTING_KEY		2

typedef enum _KEY_INFORMATION_CLASS {
	KeyBasicInformation,
	KeyNodeInformation,
	KeyFullInformation
} KEY_INFORMATION_CLASS;

typedef struct _KEY_FULL_INFORMATION {
	LARGE_INTEGER LastWriteTime;
	ULONG TitleIndex;
	ULONG ClassOffset;
	ULONG ClassLength;
	ULONG SubKeys;
	ULONG MaxNameLen;
	ULONG MaxClassLen;
	ULONG Values;
	ULONG MaxValueNameLen;
	ULONG MaxValueDataLen;
	WCHAR Class[1];
} KEY_FULL_INFORMATION, *PKEY_FULL_INFORMATION;

extern POBJECT_TYPE *CmKeyObjectType;

NTSTATUS ZwCreateKey(_Out_ PHANDLE Handle, ACCESS_MASK DesiredAccess,
		     _In_ POBJECT_ATTRIBUTES Attributes, ULONG TitleIndex,
		     _In_opt_ PUNICODE_STRING Class, ULONG Options, _Out_opt_ PULONG Disposition);
NTSTATUS ZwDeleteKey(HANDLE Key);
NTSTATUS ZwFlushKey(HANDLE Key);
NTSTATUS ZwQueryKey(HANDLE Key, KEY_INFORMATION_CLASS Class, NTMM_GUARDED PVOID Information,
		    ULONG Length, _Out_ PULONG ResultLength);
NTSTATUS ZwEnumerateKey(HANDLE Key, ULONG Index, KEY_INFORMATION_CLASS Class,
			NTMM_GUARDED PVOID Information, ULONG Length, _Out_ PULONG ResultLength);
NTSTATUS ZwSetValueKey(HANDLE Key, _In_opt_ PUNICODE_STRING Name, ULONG TitleIndex, ULONG Type,
		       NTMM_GUARDED PVOID Data, ULONG DataSize);
NTSTATUS ZwDeleteValueKey(HANDLE Key, _In_opt_ PUNICODE_STRING Name);
NTSTATUS ZwOpenKey(_Out_ PHANDLE Handle, ACCESS_MASK DesiredAccess,
		   _In_ POBJECT_ATTRIBUTES Attributes);
NTSTATUS ZwQueryValueKey(HANDLE Key, _In_ PUNICODE_STRING Name, KEY_VALUE_INFORMATION_CLASS Class,
			 NTMM_GUARDED PVOID Information, ULONG Length, _Out_ PULONG ResultLength);
NTSTATUS ZwEnumerateValueKey(HANDLE Key, ULONG Index, KEY_VALUE_INFORMATION_CLASS Class,
			     NTMM_GUARDED PVOID Information, ULONG Length,
			     _Out_ PULONG ResultLength);

#define RTL_REGISTRY_ABSOLUTE			0
#define RTL_REGISTRY_SERVICES			1
#define RTL_REGISTRY_CONTROL			2
#define RTL_REGISTRY_WINDOWS_NT			3
#define RTL_REGISTRY_DEVICEMAP			4
#define RTL_REGISTRY_USER			5
#define RTL_REGISTRY_HANDLE			0x40000000
#define RTL_REGISTRY_OPTIONAL			0x80000000
#define RTL_QUERY_REGISTRY_SUBKEY		0x001
#define RTL_QUERY_REGISTRY_TOPKEY		0x002
#define RTL_QUERY_REGISTRY_REQUIRED		0x004
#define RTL_QUERY_REGISTRY_NOVALUE		0x008
#define RTL_QUERY_REGISTRY_NOEXPAND		0x010
#define RTL_QUERY_REGISTRY_DIRECT		0x020
#define RTL_QUERY_REGISTRY_DELETE		0x040
#define RTL_QUERY_REGISTRY_TYPECHECK		0x100
#define RTL_QUERY_REGISTRY_TYPECHECK_SHIFT	24
#define RTL_QUERY_REGISTRY_TYPECHECK_MASK	0xff000000

typedef NTSTATUS RTL_QUERY_REGISTRY_ROUTINE(PWSTR Name, ULONG Type, PVOID Data, ULONG Length,
					    PVOID Context, PVOID EntryContext);
typedef RTL_QUERY_REGISTRY_ROUTINE *PRTL_QUERY_REGISTRY_ROUTINE;

typedef struct _RTL_QUERY_REGISTRY_TABLE {
	PRTL_QUERY_REGISTRY_ROUTINE QueryRoutine;
	ULONG Flags;
	PCWSTR Name;
	PVOID EntryContext;
	ULONG DefaultType;
	PVOID DefaultData;
	ULONG DefaultLength;
} RTL_QUERY_REGISTRY_TABLE, *PRTL_QUERY_REGISTRY_TABLE;

NTSTATUS RtlQueryRegistryValues(ULONG RelativeTo,
				_In_opt_z_ NTMM_HANDLE_IF(RelativeTo, RTL_REGISTRY_HANDLE)
				PCWSTR Path, NTMM_RESIDENT PRTL_QUERY_REGISTRY_TABLE Table,
				PVOID Context, NTMM_OPAQUE PVOID Environment);
#define RtlQueryRegistryValuesEx RtlQueryRegistryValues
NTSTATUS RtlCheckRegistryKey(ULONG RelativeTo,
			     _In_opt_z_ NTMM_HANDLE_IF(RelativeTo, RTL_REGISTRY_HANDLE) PWSTR Path);
NTSTATUS RtlCreateRegistryKey(ULONG RelativeTo,
			      _In_opt_z_ NTMM_HANDLE_IF(RelativeTo, RTL_REGISTRY_HANDLE)
			      PWSTR Path);
NTSTATUS RtlWriteRegistryValue(ULONG RelativeTo,
			       _In_opt_z_ NTMM_HANDLE_IF(RelativeTo, RTL_REGISTRY_HANDLE)
			       PCWSTR Path, _In_opt_z_ PCWSTR Name, ULONG Type,
			       NTMM_GUARDED PVOID Data, ULONG Length);
NTSTATUS RtlDeleteRegistryValue(ULONG RelativeTo,
				_In_opt_z_ NTMM_HANDLE_IF(RelativeTo, RTL_REGISTRY_HANDLE)
				PCWSTR Path, _In_opt_z_ PCWSTR Name);

#endif
