/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Files that a driver opens, and the sharing of those that it serves. */
#ifndef NTMM_FILES_H
#define NTMM_FILES_H

#include "irp.h"

NTSTATUS ZwCreateFile(_Out_ PHANDLE Handle, ACCESS_MASK DesiredAccess,
		      _In_ POBJECT_ATTRIBUTES Attributes, _Out_ PIO_STATUS_BLOCK Result,
		      _In_opt_ PLARGE_INTEGER AllocationSize, ULONG FileAttributes,
		      ULONG ShareAccess, ULONG Disposition, ULONG Options,
		      _In_reads_bytes_opt_(EaLength) PVOID EaBuffer, ULONG EaLength);
NTSTATUS ZwOpenFile(_Out_ PHANDLE Handle, ACCESS_MASK DesiredAccess,
		    _In_ POBJECT_ATTRIBUTES Attributes, _Out_ PIO_STATUS_BLOCK Result,
		    ULONG ShareAccess, ULONG Options);
NTSTATUS ZwReadFile(HANDLE File, HANDLE Event, NTMM_OPAQUE PIO_APC_ROUTINE ApcRoutine,
		    PVOID ApcContext, NTMM_GUARDED PIO_STATUS_BLOCK Result,
		    NTMM_GUARDED PVOID Buffer, ULONG Length, _In_opt_ PLARGE_INTEGER Offset,
		    _In_opt_ PULONG Key);
NTSTATUS ZwWriteFile(HANDLE File, HANDLE Event, NTMM_OPAQUE PIO_APC_ROUTINE ApcRoutine,
		     PVOID ApcContext, NTMM_GUARDED PIO_STATUS_BLOCK Result,
		     NTMM_GUARDED PVOID Buffer, ULONG Length, _In_opt_ PLARGE_INTEGER Offset,
		     _In_opt_ PULONG Key);
NTSTATUS ZwDeviceIoControlFile(HANDLE File, HANDLE Event, NTMM_OPAQUE PIO_APC_ROUTINE ApcRoutine,
			       PVOID ApcContext, NTMM_GUARDED PIO_STATUS_BLOCK Result, ULONG Code,
			       NTMM_GUARDED PVOID Input, ULONG InputLength,
			       NTMM_GUARDED PVOID Output, ULONG OutputLength);
NTSTATUS ZwFsControlFile(HANDLE File, HANDLE Event, NTMM_OPAQUE PIO_APC_ROUTINE ApcRoutine,
			 PVOID ApcContext, NTMM_GUARDED PIO_STATUS_BLOCK Result, ULONG Code,
			 NTMM_GUARDED PVOID Input, ULONG InputLength, NTMM_GUARDED PVOID Output,
			 ULONG OutputLength);
NTSTATUS ZwQueryInformationFile(HANDLE File, _Out_ PIO_STATUS_BLOCK Result,
				_Out_writes_bytes_(Length) PVOID Information, ULONG Length,
				FILE_INFORMATION_CLASS Class);
NTSTATUS ZwSetInformationFile(HANDLE File, _Out_ PIO_STATUS_BLOCK Result,
			      _In_reads_bytes_(Length) PVOID Information, ULONG Length,
			      FILE_INFORMATION_CLASS Class);
NTSTATUS ZwFlushBuffersFile(HANDLE File, _Out_ PIO_STATUS_BLOCK Result);

typedef struct _SHARE_ACCESS {
	ULONG OpenCount;
	ULONG Readers;
	ULONG Writers;
	ULONG Deleters;
	ULONG SharedRead;
	ULONG SharedWrite;
	ULONG SharedDelete;
} SHARE_ACCESS, *PSHARE_ACCESS;

NTSTATUS IoCheckShareAccess(ACCESS_MASK DesiredAccess, ULONG DesiredShare, PFILE_OBJECT File,
			    _Inout_ PSHARE_ACCESS Share, BOOLEAN Update);
void IoSetShareAccess(ACCESS_MASK DesiredAccess, ULONG DesiredShare, PFILE_OBJECT File,
		      _Out_ PSHARE_ACCESS Share);
void IoUpdateShareAccess(PFILE_OBJECT File, _Inout_ PSHARE_ACCESS Share);
void IoRemoveShareAccess(PFILE_OBJECT File, _Inout_ PSHARE_ACCESS Share);
BOOLEAN IoIsOperationSynchronous(PIRP Irp);

#endif
