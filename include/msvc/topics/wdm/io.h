/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Devices' folders and properties, sharing of links, and interrupts' activity. */

#define DO_DEVICE_TO_BE_RESET				0x04000000
#define DO_DAX_VOLUME					0x10000000
#define SL_PERSISTENT_MEMORY_FIXED_MAPPING		0x20
#define SL_RETURN_ON_DISK_ENTRIES_ONLY			0x00000008
#define SL_NO_CURSOR_UPDATE_QUERY			0x00000010
#define FILE_SESSION_AWARE				0x00040000
#define FILE_CONTAINS_EXTENDED_CREATE_INFORMATION	0x10000000
#define EX_CREATE_FLAG_FILE_SOURCE_OPEN_FOR_COPY	0x00000001
#define EX_CREATE_FLAG_FILE_DEST_OPEN_FOR_COPY		0x00000002
#define IO_SHARE_ACCESS_NON_PRIMARY_STREAM		0x00000080
#define IO_SHARE_ACCESS_NO_WRITE_PERMISSION		0x80000000
#define IO_CHECK_SHARE_ACCESS_UPDATE_SHARE_ACCESS	0x00000001
#define IO_CHECK_SHARE_ACCESS_DONT_UPDATE_FILE_OBJECT	0x00000002
#define IO_CHECK_SHARE_ACCESS_DONT_CHECK_READ		0x00000004
#define IO_CHECK_SHARE_ACCESS_DONT_CHECK_WRITE		0x00000008
#define IO_CHECK_SHARE_ACCESS_DONT_CHECK_DELETE		0x00000010
#define IO_CHECK_SHARE_ACCESS_FORCE_CHECK		0x00000020
#define IO_CHECK_SHARE_ACCESS_FORCE_USING_SCB		0x00000040
#define FILE_ATTRIBUTE_PINNED				0x00080000
#define FILE_ATTRIBUTE_UNPINNED				0x00100000
#define FLUSH_FLAGS_FILE_DATA_ONLY			0x00000001
#define FLUSH_FLAGS_NO_SYNC				0x00000002
#define FLUSH_FLAGS_FILE_DATA_SYNC_ONLY			0x00000004

typedef enum _DEVICE_DIRECTORY_TYPE {
	DeviceDirectoryData
} DEVICE_DIRECTORY_TYPE, *PDEVICE_DIRECTORY_TYPE;

typedef enum _DRIVER_DIRECTORY_TYPE {
	DriverDirectoryImage, DriverDirectoryData, DriverDirectorySharedData
} DRIVER_DIRECTORY_TYPE, *PDRIVER_DIRECTORY_TYPE;

NTSTATUS IoGetDeviceDirectory(PDEVICE_OBJECT PhysicalDeviceObject,
			      DEVICE_DIRECTORY_TYPE DirectoryType, ULONG Flags, PVOID Reserved,
			      PHANDLE DeviceDirectoryHandle);
NTSTATUS IoGetDriverDirectory(PDRIVER_OBJECT DriverObject, DRIVER_DIRECTORY_TYPE DirectoryType,
			      ULONG Flags, PHANDLE DriverDirectoryHandle);
NTSTATUS IoGetDeviceInterfacePropertyData(PUNICODE_STRING SymbolicLinkName,
					  const DEVPROPKEY *PropertyKey, LCID Lcid, ULONG Flags,
					  ULONG Size, PVOID Data, PULONG RequiredSize,
					  PDEVPROPTYPE Type);
NTSTATUS IoSetDeviceInterfacePropertyData(PUNICODE_STRING SymbolicLinkName,
					  const DEVPROPKEY *PropertyKey, LCID Lcid, ULONG Flags,
					  DEVPROPTYPE Type, ULONG Size, PVOID Data);
NTSTATUS IoCreateSystemThread(PVOID IoObject, PHANDLE ThreadHandle, ULONG DesiredAccess,
			      POBJECT_ATTRIBUTES ObjectAttributes, HANDLE ProcessHandle,
			      PCLIENT_ID ClientId, PKSTART_ROUTINE StartRoutine,
			      PVOID StartContext);
NTSTATUS ObCloseHandle(HANDLE Handle, KPROCESSOR_MODE PreviousMode);
BOOLEAN ObReferenceObjectSafe(PVOID Object);
PIRP IoAllocateIrpEx(PDEVICE_OBJECT DeviceObject, CCHAR StackSize, BOOLEAN ChargeQuota);

typedef struct _LINK_SHARE_ACCESS {
	ULONG OpenCount, Deleters, SharedDelete;
} LINK_SHARE_ACCESS, *PLINK_SHARE_ACCESS;

NTSTATUS IoCheckLinkShareAccess(ACCESS_MASK DesiredAccess, ULONG DesiredShareAccess,
				PFILE_OBJECT FileObject, PSHARE_ACCESS ShareAccess,
				PLINK_SHARE_ACCESS LinkShareAccess, ULONG IoShareAccessFlags);
void IoRemoveLinkShareAccess(PFILE_OBJECT FileObject, PSHARE_ACCESS ShareAccess,
			     PLINK_SHARE_ACCESS LinkShareAccess);
void IoSetLinkShareAccess(ACCESS_MASK DesiredAccess, ULONG DesiredShareAccess,
			  PFILE_OBJECT FileObject, PSHARE_ACCESS ShareAccess,
			  PLINK_SHARE_ACCESS LinkShareAccess, ULONG IoShareAccessFlags);
void IoUpdateLinkShareAccess(PFILE_OBJECT FileObject, PSHARE_ACCESS ShareAccess,
			     PLINK_SHARE_ACCESS LinkShareAccess);
void IoRemoveLinkShareAccessEx(PFILE_OBJECT FileObject, PSHARE_ACCESS ShareAccess,
			       PLINK_SHARE_ACCESS LinkShareAccess, ULONG IoShareAccessFlags);
void IoUpdateLinkShareAccessEx(PFILE_OBJECT FileObject, PSHARE_ACCESS ShareAccess,
			       PLINK_SHARE_ACCESS LinkShareAccess, ULONG IoShareAccessFlags);

typedef struct _IO_STATUS_BLOCK64 {
	union { NTSTATUS Status; PVOID64 Pointer; };
	ULONG64 Information;
} IO_STATUS_BLOCK64, *PIO_STATUS_BLOCK64;

typedef struct _FILE_MEMORY_PARTITION_INFORMATION {
	ULONG_PTR OwnerPartitionHandle;
	union {
		struct { UCHAR NoCrossPartitionAccess, Spare[3]; };
		ULONG AllFlags;
	} Flags;
} FILE_MEMORY_PARTITION_INFORMATION, *PFILE_MEMORY_PARTITION_INFORMATION;

NTSTATUS ZwQueryInformationByName(POBJECT_ATTRIBUTES ObjectAttributes,
				  PIO_STATUS_BLOCK IoStatusBlock, PVOID FileInformation,
				  ULONG Length, FILE_INFORMATION_CLASS FileInformationClass);
