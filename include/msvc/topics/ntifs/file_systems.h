/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The run-time library and the cache of file systems. */

#define OPLOCK_FLAG_PARENT_OBJECT			0x00000010
#define OPLOCK_FLAG_CLOSING_DELETE_ON_CLOSE		0x00000020
#define OPLOCK_FLAG_REMOVING_FILE_OR_LINK		0x00000040
#define OPLOCK_UPPER_FLAG_CHECK_NO_BREAK		0x00010000
#define OPLOCK_UPPER_FLAG_NOTIFY_REFRESH_READ		0x00020000
#define FS_FILTER_SECTION_SYNC_SUPPORTS_ASYNC_PARALLEL_IO	0x00000001
#define FS_FILTER_SECTION_SYNC_SUPPORTS_DIRECT_MAP_DATA	0x00000002
#define FS_FILTER_SECTION_SYNC_SUPPORTS_DIRECT_MAP_IMAGE	0x00000004
#define FS_FILTER_SECTION_SYNC_IN_FLAG_DONT_UPDATE_LAST_ACCESS	0x00000001
#define FS_FILTER_SECTION_SYNC_IN_FLAG_DONT_UPDATE_LAST_WRITE	0x00000002
#define SUPPORTED_FS_FEATURES_OFFLOAD_READ		0x01
#define SUPPORTED_FS_FEATURES_OFFLOAD_WRITE		0x02
#define SUPPORTED_FS_FEATURES_QUERY_OPEN		0x04
#define SUPPORTED_FS_FEATURES_BYPASS_IO			0x08

typedef void DRIVER_FS_NOTIFICATION(PDEVICE_OBJECT DeviceObject, BOOLEAN FsActive);

typedef struct _FS_FILTER_SECTION_SYNC_OUTPUT {
	ULONG StructureSize, SizeReturned, Flags, DesiredReadAlignment;
} FS_FILTER_SECTION_SYNC_OUTPUT, *PFS_FILTER_SECTION_SYNC_OUTPUT;

typedef struct _IO_CREATE_STREAM_FILE_OPTIONS {
	USHORT Size, Flags;
	PDEVICE_OBJECT TargetDeviceObject;
} IO_CREATE_STREAM_FILE_OPTIONS, *PIO_CREATE_STREAM_FILE_OPTIONS;

typedef struct _COPY_INFORMATION {
	PFILE_OBJECT SourceFileObject;
	LONGLONG SourceFileOffset;
} COPY_INFORMATION, *PCOPY_INFORMATION;

typedef struct _READ_AHEAD_PARAMETERS {
	CSHORT NodeByteSize;
	ULONG Granularity, PipelinedRequestSize, ReadAheadGrowthPercentage;
} READ_AHEAD_PARAMETERS, *PREAD_AHEAD_PARAMETERS;

typedef enum _OPLOCK_NOTIFY_REASON {
	OPLOCK_NOTIFY_BREAK_WAIT_INTERIM_TIMEOUT, OPLOCK_NOTIFY_BREAK_WAIT_TERMINATED
} OPLOCK_NOTIFY_REASON, *POPLOCK_NOTIFY_REASON;

typedef struct _OPLOCK_NOTIFY_PARAMS {
	OPLOCK_NOTIFY_REASON NotifyReason;
	PVOID NotifyContext;
	PIRP Irp;
	NTSTATUS Status;
} OPLOCK_NOTIFY_PARAMS, *POPLOCK_NOTIFY_PARAMS;

typedef NTSTATUS (*POPLOCK_NOTIFY_ROUTINE)(POPLOCK_NOTIFY_PARAMS Parameters);

BOOLEAN FsRtlAreThereWaitingFileLocks(PFILE_LOCK FileLock);
BOOLEAN FsRtlCheckLockForOplockRequest(PFILE_LOCK FileLock, PLARGE_INTEGER AllocationSize);
NTSTATUS FsRtlCheckOplockEx2(POPLOCK Oplock, PIRP Irp, ULONG Flags, ULONG FlagsEx2,
			     PVOID CompletionRoutineContext,
			     POPLOCK_WAIT_COMPLETE_ROUTINE CompletionRoutine,
			     POPLOCK_FS_PREPOST_IRP PostIrpRoutine, ULONGLONG Timeout,
			     PVOID NotifyContext, POPLOCK_NOTIFY_ROUTINE NotifyRoutine);
NTSTATUS FsRtlCheckUpperOplock(POPLOCK Oplock, ULONG NewLowerOplockState,
			       PVOID CompletionRoutineContext,
			       POPLOCK_WAIT_COMPLETE_ROUTINE CompletionRoutine,
			       POPLOCK_FS_PREPOST_IRP PrePendRoutine, ULONG Flags);
NTSTATUS FsRtlUpperOplockFsctrl(POPLOCK Oplock, PIRP Irp, ULONG OpenCount, ULONG LowerOplockState,
				ULONG Flags);
PEPROCESS FsRtlOplockGetAnyBreakOwnerProcess(POPLOCK Oplock);
BOOLEAN FsRtlIsNameInUnUpcasedExpression(PUNICODE_STRING Expression, PUNICODE_STRING Name,
					 BOOLEAN IgnoreCase, PWCH UpcaseTable);
NTSTATUS FsRtlMdlReadEx(PFILE_OBJECT FileObject, PLARGE_INTEGER FileOffset, ULONG Length,
			ULONG LockKey, PMDL *MdlChain, PIO_STATUS_BLOCK IoStatus);
NTSTATUS FsRtlPrepareMdlWriteEx(PFILE_OBJECT FileObject, PLARGE_INTEGER FileOffset, ULONG Length,
				ULONG LockKey, PMDL *MdlChain, PIO_STATUS_BLOCK IoStatus);
PVOID FsRtlAllocateAePushLock(POOL_TYPE PoolType, ULONG Tag);
void FsRtlFreeAePushLock(PVOID AePushLock);
NTSTATUS FsRtlIssueDeviceIoControl(PDEVICE_OBJECT DeviceObject, ULONG IoCtl, UCHAR Flags,
				   PVOID InputBuffer, ULONG InputBufferLength, PVOID OutputBuffer,
				   ULONG OutputBufferLength, PULONG_PTR IosbInformation);
NTSTATUS FsRtlKernelFsControlFile(PFILE_OBJECT FileObject, ULONG FsControlCode, PVOID InputBuffer,
				  ULONG InputBufferLength, PVOID OutputBuffer,
				  ULONG OutputBufferLength, PULONG RetOutputBufferSize);
NTSTATUS FsRtlQueryInformationFile(PFILE_OBJECT FileObject, PVOID FileInformation, ULONG Length,
				   FILE_INFORMATION_CLASS FileInformationClass,
				   PULONG RetFileInformationSize);
NTSTATUS FsRtlQueryKernelEaFile(PFILE_OBJECT FileObject, PVOID ReturnedEaData, ULONG Length,
				BOOLEAN ReturnSingleEntry, PVOID EaList, ULONG EaListLength,
				PULONG EaIndex, BOOLEAN RestartScan, PULONG LengthReturned);
NTSTATUS FsRtlSetKernelEaFile(PFILE_OBJECT FileObject, PVOID EaBuffer, ULONG Length);
NTSTATUS FsRtlGetSectorSizeInformation(PDEVICE_OBJECT RealDevice,
				       PFILE_FS_SECTOR_SIZE_INFORMATION SectorSizeInfo);
NTSTATUS FsRtlGetSupportedFeatures(PDEVICE_OBJECT DeviceObject, PULONG SupportedFeatures);
BOOLEAN FsRtlIsDaxVolume(PFILE_OBJECT FileObject);
LOGICAL FsRtlIsSystemPagingFile(PFILE_OBJECT FileObject);
NTSTATUS FsRtlQueryCachedVdl(PFILE_OBJECT FileObject, PLONGLONG Vdl);
BOOLEAN CcCopyReadEx(PFILE_OBJECT FileObject, PLARGE_INTEGER FileOffset, ULONG Length, BOOLEAN Wait,
		     PVOID Buffer, PIO_STATUS_BLOCK IoStatus, PETHREAD IoIssuerThread);
BOOLEAN CcCopyWriteEx(PFILE_OBJECT FileObject, PLARGE_INTEGER FileOffset, ULONG Length,
		      BOOLEAN Wait, PVOID Buffer, PETHREAD IoIssuerThread);
void CcScheduleReadAheadEx(PFILE_OBJECT FileObject, PLARGE_INTEGER FileOffset, ULONG Length,
			   PETHREAD IoIssuerThread);
void CcSetAdditionalCacheAttributesEx(PFILE_OBJECT FileObject, ULONG Flags);
NTSTATUS IoRegisterFsRegistrationChangeEx(PDRIVER_OBJECT DriverObject,
					  PDRIVER_FS_NOTIFICATION DriverNotificationRoutine);
BOOLEAN PsIsDiskCountersEnabled(void);
void PsUpdateDiskCounters(PEPROCESS Process, ULONG64 BytesRead, ULONG64 BytesWritten,
			  ULONG ReadOperationCount, ULONG WriteOperationCount,
			  ULONG FlushOperationCount);
BOOLEAN RtlIsCloudFilesPlaceholder(ULONG FileAttributes, ULONG ReparseTag);
BOOLEAN RtlIsPartialPlaceholder(ULONG FileAttributes, ULONG ReparseTag);
NTSTATUS RtlIsPartialPlaceholderFileHandle(HANDLE FileHandle, PBOOLEAN IsPartialPlaceholder);
NTSTATUS RtlIsPartialPlaceholderFileInfo(const void *InfoBuffer, FILE_INFORMATION_CLASS InfoClass,
					 PBOOLEAN IsPartialPlaceholder);
CHAR RtlQueryThreadPlaceholderCompatibilityMode(void);
CHAR RtlSetThreadPlaceholderCompatibilityMode(CHAR Mode);
CHAR RtlQueryProcessPlaceholderCompatibilityMode(void);
CHAR RtlSetProcessPlaceholderCompatibilityMode(CHAR Mode);
NTSTATUS IoCreateStreamFileObjectEx2(PIO_CREATE_STREAM_FILE_OPTIONS CreateOptions,
				     PFILE_OBJECT FileObject, PDEVICE_OBJECT DeviceObject,
				     PFILE_OBJECT *StreamFileObject, PHANDLE FileHandle);
BOOLEAN IoCheckFileObjectOpenedAsCopySource(PFILE_OBJECT FileObject);
BOOLEAN IoCheckFileObjectOpenedAsCopyDestination(PFILE_OBJECT FileObject);
