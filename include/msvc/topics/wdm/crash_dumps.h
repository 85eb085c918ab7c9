/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What a driver adds to a crash dump, and what outlives a soft restart. */

#define KB_TRIAGE_DUMP_DATA_FLAG_BUGCHECK_ACTIVE	0x00000001

typedef struct _KBUGCHECK_REMOVE_PAGES {
	PVOID Context;
	ULONG Flags, BugCheckCode;
	ULONG_PTR Address, Count;
} KBUGCHECK_REMOVE_PAGES, *PKBUGCHECK_REMOVE_PAGES;

typedef struct _KBUGCHECK_SECONDARY_DUMP_DATA_EX {
	PVOID InBuffer;
	ULONG InBufferLength, MaximumAllowed;
	GUID Guid;
	PVOID OutBuffer;
	ULONG OutBufferLength;
	PVOID Context;
	ULONG Flags, DumpType, BugCheckCode;
	ULONG_PTR BugCheckParameter1, BugCheckParameter2, BugCheckParameter3, BugCheckParameter4;
} KBUGCHECK_SECONDARY_DUMP_DATA_EX, *PKBUGCHECK_SECONDARY_DUMP_DATA_EX;

/* The layout of this is not published. */
typedef struct _KTRIAGE_DUMP_DATA_ARRAY KTRIAGE_DUMP_DATA_ARRAY, *PKTRIAGE_DUMP_DATA_ARRAY;

typedef struct _KBUGCHECK_TRIAGE_DUMP_DATA {
	PKTRIAGE_DUMP_DATA_ARRAY DataArray;
	ULONG Flags, MaxVirtMemSize, BugCheckCode;
	ULONG_PTR BugCheckParameter1, BugCheckParameter2, BugCheckParameter3, BugCheckParameter4;
} KBUGCHECK_TRIAGE_DUMP_DATA, *PKBUGCHECK_TRIAGE_DUMP_DATA;

NTSTATUS KeInitializeTriageDumpDataArray(PKTRIAGE_DUMP_DATA_ARRAY KtriageDumpDataArray, ULONG Size);
NTSTATUS KeAddTriageDumpDataBlock(PKTRIAGE_DUMP_DATA_ARRAY KtriageDumpDataArray, PVOID Address,
				  SIZE_T Size);
NTSTATUS MmMapMemoryDumpMdlEx(PVOID Va, PFN_NUMBER PageTotal, PMDL MemoryDumpMdl, ULONG Flags);
NTSTATUS KeInitializeCrashDumpHeader(ULONG DumpType, ULONG Flags, PVOID Buffer, ULONG BufferSize,
				     PULONG BufferNeeded);
BOOLEAN ExIsSoftBoot(void);

typedef struct _KERNEL_SOFT_RESTART_NOTIFICATION {
	USHORT Version, Size;
	GUID Event;
} KERNEL_SOFT_RESTART_NOTIFICATION, *PKERNEL_SOFT_RESTART_NOTIFICATION;

NTSTATUS IoAcquireKsrPersistentMemory(PDRIVER_OBJECT DriverObject,
				      PDEVICE_OBJECT PhysicalDeviceObject, PVOID Buffer,
				      PSIZE_T Size);
NTSTATUS IoAcquireKsrPersistentMemoryEx(PDRIVER_OBJECT DriverObject,
					PDEVICE_OBJECT PhysicalDeviceObject,
					PUNICODE_STRING PhysicalDeviceId, PUSHORT DataTag,
					PULONG DataVersion, PVOID Buffer, PSIZE_T Size);
NTSTATUS IoQueryKsrPersistentMemorySize(PDRIVER_OBJECT DriverObject,
					PDEVICE_OBJECT PhysicalDeviceObject, PSIZE_T BufferSize);
NTSTATUS IoQueryKsrPersistentMemorySizeEx(PDRIVER_OBJECT DriverObject,
					  PDEVICE_OBJECT PhysicalDeviceObject,
					  PUNICODE_STRING PhysicalDeviceId, PUSHORT DataTag,
					  PULONG DataVersion, PSIZE_T BufferSize);
NTSTATUS IoReserveKsrPersistentMemory(PDRIVER_OBJECT DriverObject,
				      PDEVICE_OBJECT PhysicalDeviceObject, SIZE_T Size, ULONG Flags,
				      PVOID *DataHandle);
NTSTATUS IoReserveKsrPersistentMemoryEx(PDRIVER_OBJECT DriverObject,
					PDEVICE_OBJECT PhysicalDeviceObject,
					PUNICODE_STRING PhysicalDeviceId, PUSHORT DataTag,
					ULONG DataVersion, SIZE_T Size, ULONG Flags,
					PVOID *DataHandle);
NTSTATUS IoEnumerateKsrPersistentMemoryEx(PDRIVER_OBJECT DriverObject,
					  PDEVICE_OBJECT PhysicalDeviceObject,
					  PUNICODE_STRING PhysicalDeviceId, PVOID Callback,
					  PVOID CallbackContext);
NTSTATUS IoWriteKsrPersistentMemory(PVOID DataHandle, PVOID Buffer, SIZE_T Size);
NTSTATUS IoFreeKsrPersistentMemory(PVOID DataHandle);
