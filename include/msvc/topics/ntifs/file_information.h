/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Classes of information about files and folders. */

#define FILE_RENAME_REPLACE_IF_EXISTS			0x00000001
#define FILE_RENAME_POSIX_SEMANTICS			0x00000002
#define FILE_RENAME_SUPPRESS_PIN_STATE_INHERITANCE	0x00000004
#define FILE_RENAME_SUPPRESS_STORAGE_RESERVE_INHERITANCE	0x00000008
#define FILE_RENAME_NO_INCREASE_AVAILABLE_SPACE		0x00000010
#define FILE_RENAME_NO_DECREASE_AVAILABLE_SPACE		0x00000020
#define FILE_RENAME_PRESERVE_AVAILABLE_SPACE		0x00000030
#define FILE_RENAME_IGNORE_READONLY_ATTRIBUTE		0x00000040
#define FILE_RENAME_FORCE_RESIZE_TARGET_SR		0x00000080
#define FILE_RENAME_FORCE_RESIZE_SOURCE_SR		0x00000100
#define FILE_RENAME_FORCE_RESIZE_SR			0x00000180
#define FILE_LINK_REPLACE_IF_EXISTS			0x00000001
#define FILE_LINK_POSIX_SEMANTICS			0x00000002
#define FILE_LINK_SUPPRESS_STORAGE_RESERVE_INHERITANCE	0x00000008
#define FILE_LINK_NO_INCREASE_AVAILABLE_SPACE		0x00000010
#define FILE_LINK_NO_DECREASE_AVAILABLE_SPACE		0x00000020
#define FILE_LINK_PRESERVE_AVAILABLE_SPACE		0x00000030
#define FILE_LINK_IGNORE_READONLY_ATTRIBUTE		0x00000040
#define FILE_LINK_FORCE_RESIZE_TARGET_SR		0x00000080
#define FILE_LINK_FORCE_RESIZE_SOURCE_SR		0x00000100
#define FILE_LINK_FORCE_RESIZE_SR			0x00000180
#define LX_FILE_METADATA_HAS_UID			0x1
#define LX_FILE_METADATA_HAS_GID			0x2
#define LX_FILE_METADATA_HAS_MODE			0x4
#define LX_FILE_METADATA_HAS_DEVICE_ID			0x8
#define LX_FILE_CASE_SENSITIVE_DIR			0x10
#define FILE_CS_FLAG_CASE_SENSITIVE_DIR			0x00000001
#define FILE_SUPPORTS_POSIX_UNLINK_RENAME		0x00000400
#define FILE_SUPPORTS_INTEGRITY_STREAMS			0x04000000
#define FILE_SUPPORTS_BLOCK_REFCOUNTING			0x08000000
#define FILE_SUPPORTS_SPARSE_VDL			0x10000000
#define FILE_SUPPORTS_GHOSTING				0x40000000
#define FILE_RETURNS_CLEANUP_RESULT_INFO		0x00000200
#define FILE_DAX_VOLUME					0x20000000

typedef struct _FILE_ID_128 {
	UCHAR Identifier[16];
} FILE_ID_128, *PFILE_ID_128;

typedef struct _FILE_ID_INFORMATION {
	ULONGLONG VolumeSerialNumber;
	FILE_ID_128 FileId;
} FILE_ID_INFORMATION, *PFILE_ID_INFORMATION;

typedef struct _FILE_CASE_SENSITIVE_INFORMATION {
	ULONG Flags;
} FILE_CASE_SENSITIVE_INFORMATION, *PFILE_CASE_SENSITIVE_INFORMATION;

typedef struct _FILE_STAT_INFORMATION {
	LARGE_INTEGER FileId, CreationTime, LastAccessTime, LastWriteTime, ChangeTime;
	LARGE_INTEGER AllocationSize, EndOfFile;
	ULONG FileAttributes, ReparseTag, NumberOfLinks;
	ACCESS_MASK EffectiveAccess;
} FILE_STAT_INFORMATION, *PFILE_STAT_INFORMATION;

typedef struct _FILE_STAT_LX_INFORMATION {
	LARGE_INTEGER FileId, CreationTime, LastAccessTime, LastWriteTime, ChangeTime;
	LARGE_INTEGER AllocationSize, EndOfFile;
	ULONG FileAttributes, ReparseTag, NumberOfLinks;
	ACCESS_MASK EffectiveAccess;
	ULONG LxFlags, LxUid, LxGid, LxMode, LxDeviceIdMajor, LxDeviceIdMinor;
} FILE_STAT_LX_INFORMATION, *PFILE_STAT_LX_INFORMATION;

typedef struct _FILE_STAT_BASIC_INFORMATION {
	LARGE_INTEGER FileId, CreationTime, LastAccessTime, LastWriteTime, ChangeTime;
	LARGE_INTEGER AllocationSize, EndOfFile;
	ULONG FileAttributes, ReparseTag, NumberOfLinks, DeviceType, DeviceCharacteristics;
	ULONG Reserved;
	LARGE_INTEGER VolumeSerialNumber;
	FILE_ID_128 FileId128;
} FILE_STAT_BASIC_INFORMATION, *PFILE_STAT_BASIC_INFORMATION;

typedef struct _FILE_ID_EXTD_DIR_INFORMATION {
	ULONG NextEntryOffset, FileIndex;
	LARGE_INTEGER CreationTime, LastAccessTime, LastWriteTime, ChangeTime, EndOfFile;
	LARGE_INTEGER AllocationSize;
	ULONG FileAttributes, FileNameLength, EaSize, ReparsePointTag;
	FILE_ID_128 FileId;
	WCHAR FileName[1];
} FILE_ID_EXTD_DIR_INFORMATION, *PFILE_ID_EXTD_DIR_INFORMATION;

typedef struct _FILE_ID_EXTD_BOTH_DIR_INFORMATION {
	ULONG NextEntryOffset, FileIndex;
	LARGE_INTEGER CreationTime, LastAccessTime, LastWriteTime, ChangeTime, EndOfFile;
	LARGE_INTEGER AllocationSize;
	ULONG FileAttributes, FileNameLength, EaSize, ReparsePointTag;
	FILE_ID_128 FileId;
	CCHAR ShortNameLength;
	WCHAR ShortName[12], FileName[1];
} FILE_ID_EXTD_BOTH_DIR_INFORMATION, *PFILE_ID_EXTD_BOTH_DIR_INFORMATION;

typedef struct _FILE_ID_64_EXTD_DIR_INFORMATION {
	ULONG NextEntryOffset, FileIndex;
	LARGE_INTEGER CreationTime, LastAccessTime, LastWriteTime, ChangeTime, EndOfFile;
	LARGE_INTEGER AllocationSize;
	ULONG FileAttributes, FileNameLength, EaSize, ReparsePointTag;
	LARGE_INTEGER FileId;
	WCHAR FileName[1];
} FILE_ID_64_EXTD_DIR_INFORMATION, *PFILE_ID_64_EXTD_DIR_INFORMATION;

typedef struct _FILE_ID_64_EXTD_BOTH_DIR_INFORMATION {
	ULONG NextEntryOffset, FileIndex;
	LARGE_INTEGER CreationTime, LastAccessTime, LastWriteTime, ChangeTime, EndOfFile;
	LARGE_INTEGER AllocationSize;
	ULONG FileAttributes, FileNameLength, EaSize, ReparsePointTag;
	LARGE_INTEGER FileId;
	CCHAR ShortNameLength;
	WCHAR ShortName[12], FileName[1];
} FILE_ID_64_EXTD_BOTH_DIR_INFORMATION, *PFILE_ID_64_EXTD_BOTH_DIR_INFORMATION;

typedef struct _FILE_ID_ALL_EXTD_DIR_INFORMATION {
	ULONG NextEntryOffset, FileIndex;
	LARGE_INTEGER CreationTime, LastAccessTime, LastWriteTime, ChangeTime, EndOfFile;
	LARGE_INTEGER AllocationSize;
	ULONG FileAttributes, FileNameLength, EaSize, ReparsePointTag;
	LARGE_INTEGER FileId;
	FILE_ID_128 FileId128;
	WCHAR FileName[1];
} FILE_ID_ALL_EXTD_DIR_INFORMATION, *PFILE_ID_ALL_EXTD_DIR_INFORMATION;

typedef struct _FILE_ID_ALL_EXTD_BOTH_DIR_INFORMATION {
	ULONG NextEntryOffset, FileIndex;
	LARGE_INTEGER CreationTime, LastAccessTime, LastWriteTime, ChangeTime, EndOfFile;
	LARGE_INTEGER AllocationSize;
	ULONG FileAttributes, FileNameLength, EaSize, ReparsePointTag;
	LARGE_INTEGER FileId;
	FILE_ID_128 FileId128;
	CCHAR ShortNameLength;
	WCHAR ShortName[12], FileName[1];
} FILE_ID_ALL_EXTD_BOTH_DIR_INFORMATION, *PFILE_ID_ALL_EXTD_BOTH_DIR_INFORMATION;

typedef struct _FILE_NOTIFY_EXTENDED_INFORMATION {
	ULONG NextEntryOffset, Action;
	LARGE_INTEGER CreationTime, LastModificationTime, LastChangeTime, LastAccessTime;
	LARGE_INTEGER AllocatedLength, FileSize;
	ULONG FileAttributes;
	union { ULONG ReparsePointTag, EaSize; };
	LARGE_INTEGER FileId, ParentFileId;
	ULONG FileNameLength;
	WCHAR FileName[1];
} FILE_NOTIFY_EXTENDED_INFORMATION, *PFILE_NOTIFY_EXTENDED_INFORMATION;

typedef struct _FILE_NOTIFY_FULL_INFORMATION {
	ULONG NextEntryOffset, Action;
	LARGE_INTEGER CreationTime, LastModificationTime, LastChangeTime, LastAccessTime;
	LARGE_INTEGER AllocatedLength, FileSize;
	ULONG FileAttributes;
	union { ULONG ReparsePointTag, EaSize; };
	LARGE_INTEGER FileId, ParentFileId;
	USHORT FileNameLength;
	UCHAR FileNameFlags, Reserved;
	WCHAR FileName[1];
} FILE_NOTIFY_FULL_INFORMATION, *PFILE_NOTIFY_FULL_INFORMATION;

typedef enum _FILE_KNOWN_FOLDER_TYPE {
	KnownFolderNone, KnownFolderDesktop, KnownFolderDocuments, KnownFolderDownloads,
	KnownFolderMusic, KnownFolderPictures, KnownFolderVideos, KnownFolderOther
} FILE_KNOWN_FOLDER_TYPE;

typedef struct _FILE_KNOWN_FOLDER_INFORMATION {
	FILE_KNOWN_FOLDER_TYPE Type;
} FILE_KNOWN_FOLDER_INFORMATION, *PFILE_KNOWN_FOLDER_INFORMATION;

typedef enum _FILE_STORAGE_TIER_CLASS {
	FileStorageTierClassUnspecified, FileStorageTierClassCapacity,
	FileStorageTierClassPerformance, FileStorageTierClassMax
} FILE_STORAGE_TIER_CLASS, *PFILE_STORAGE_TIER_CLASS;

typedef struct _FILE_DESIRED_STORAGE_CLASS_INFORMATION {
	FILE_STORAGE_TIER_CLASS Class;
	ULONG Flags;
} FILE_DESIRED_STORAGE_CLASS_INFORMATION, *PFILE_DESIRED_STORAGE_CLASS_INFORMATION;

typedef enum _STORAGE_RESERVE_ID {
	StorageReserveIdNone, StorageReserveIdHard, StorageReserveIdSoft,
	StorageReserveIdUpdateScratch, StorageReserveIdMax
} STORAGE_RESERVE_ID, *PSTORAGE_RESERVE_ID;

typedef struct _FILE_STORAGE_RESERVE_ID_INFORMATION {
	STORAGE_RESERVE_ID StorageReserveId;
} FILE_STORAGE_RESERVE_ID_INFORMATION, *PFILE_STORAGE_RESERVE_ID_INFORMATION;

NTSTATUS NtFlushBuffersFileEx(HANDLE File, ULONG Flags, PVOID Parameters, ULONG ParametersSize,
			      PIO_STATUS_BLOCK IoStatusBlock);
NTSTATUS ZwFlushBuffersFileEx(HANDLE File, ULONG Flags, PVOID Parameters, ULONG ParametersSize,
			      PIO_STATUS_BLOCK IoStatusBlock);
NTSTATUS NtQueryDirectoryFileEx(HANDLE FileHandle, HANDLE Event, PIO_APC_ROUTINE ApcRoutine,
				PVOID ApcContext, PIO_STATUS_BLOCK IoStatusBlock,
				PVOID FileInformation, ULONG Length,
				FILE_INFORMATION_CLASS FileInformationClass, ULONG QueryFlags,
				PUNICODE_STRING FileName);
NTSTATUS ZwQueryDirectoryFileEx(HANDLE FileHandle, HANDLE Event, PIO_APC_ROUTINE ApcRoutine,
				PVOID ApcContext, PIO_STATUS_BLOCK IoStatusBlock,
				PVOID FileInformation, ULONG Length,
				FILE_INFORMATION_CLASS FileInformationClass, ULONG QueryFlags,
				PUNICODE_STRING FileName);
NTSTATUS NtQueryInformationByName(POBJECT_ATTRIBUTES ObjectAttributes,
				  PIO_STATUS_BLOCK IoStatusBlock, PVOID FileInformation,
				  ULONG Length, FILE_INFORMATION_CLASS FileInformationClass);
NTSTATUS NtCopyFileChunk(HANDLE SourceHandle, HANDLE DestHandle, HANDLE Event,
			 PIO_STATUS_BLOCK IoStatusBlock, ULONG Length, PLARGE_INTEGER SourceOffset,
			 PLARGE_INTEGER DestOffset, PULONG SourceKey, PULONG DestKey, ULONG Flags);
