/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The activities of requests, and what is attached to files. */

#define FILE_DISPOSITION_DO_NOT_DELETE			0x00000000
#define FILE_DISPOSITION_DELETE				0x00000001
#define FILE_DISPOSITION_POSIX_SEMANTICS		0x00000002
#define FILE_DISPOSITION_FORCE_IMAGE_SECTION_CHECK	0x00000004
#define FILE_DISPOSITION_ON_CLOSE			0x00000008
#define FILE_DISPOSITION_IGNORE_READONLY_ATTRIBUTE	0x00000010

typedef struct _FILE_DISPOSITION_INFORMATION_EX {
	ULONG Flags;
} FILE_DISPOSITION_INFORMATION_EX, *PFILE_DISPOSITION_INFORMATION_EX;

typedef struct _FILE_FS_FULL_SIZE_INFORMATION_EX {
	ULONGLONG ActualTotalAllocationUnits, ActualAvailableAllocationUnits;
	ULONGLONG ActualPoolUnavailableAllocationUnits, CallerTotalAllocationUnits;
	ULONGLONG CallerAvailableAllocationUnits, CallerPoolUnavailableAllocationUnits;
	ULONGLONG UsedAllocationUnits, TotalReservedAllocationUnits;
	ULONGLONG VolumeStorageReserveAllocationUnits, AvailableCommittedAllocationUnits;
	ULONGLONG PoolAvailableAllocationUnits;
	ULONG SectorsPerAllocationUnit, BytesPerSector;
} FILE_FS_FULL_SIZE_INFORMATION_EX, *PFILE_FS_FULL_SIZE_INFORMATION_EX;

typedef struct _IO_FOEXT_SHADOW_FILE {
	PFILE_OBJECT BackingFileObject;
	PVOID BackingFltInstance;
} IO_FOEXT_SHADOW_FILE, *PIO_FOEXT_SHADOW_FILE;

/* The editions of this structure's page disagree on its layout. */
typedef struct _OPLOCK_KEY_CONTEXT OPLOCK_KEY_CONTEXT, *POPLOCK_KEY_CONTEXT;

NTSTATUS IoDecrementKeepAliveCount(PFILE_OBJECT FileObject, PEPROCESS Process);
LPCGUID IoGetActivityIdThread(void);
LPCGUID IoSetActivityIdThread(LPCGUID ActivityId);
NTSTATUS IoSetActivityIdIrp(PIRP Irp, LPCGUID Guid);
struct _OPLOCK_KEY_ECP_CONTEXT *IoGetOplockKeyContext(PFILE_OBJECT FileObject);
void IoClearActivityIdThread(LPCGUID OriginalId);
NTSTATUS IoGetActivityIdIrp(PIRP Irp, LPGUID Guid);
NTSTATUS IoPropagateActivityIdToThread(PIRP Irp, LPGUID PropagatedId, LPCGUID *OriginalId);
void IoTransferActivityId(LPCGUID ActivityId, LPCGUID RelatedActivityId);
NTSTATUS IoIncrementKeepAliveCount(PFILE_OBJECT FileObject, PEPROCESS Process);
PEPROCESS IoGetInitiatorProcess(PFILE_OBJECT FileObject);
POPLOCK_KEY_CONTEXT IoGetOplockKeyContextEx(PFILE_OBJECT FileObject);
LOGICAL IoIsValidIrpStatus(NTSTATUS Status);
void IoSetMasterIrpStatus(PIRP MasterIrp, NTSTATUS Status);
PIO_FOEXT_SHADOW_FILE IoGetShadowFileInformation(PFILE_OBJECT FileObject);
NTSTATUS IoSetShadowFileInformation(PFILE_OBJECT FileObject, PFILE_OBJECT BackingFileObject,
				    PVOID BackingFltInstance);
