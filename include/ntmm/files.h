/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Files that a driver opens, and the sharing of those that it serves. */
#ifndef NTMM_FILES_H
#define NTMM_FILES_H

#include "irp.h"

NTSTATUS ZwCreateFile(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes,
		      PIO_STATUS_BLOCK Result, PLARGE_INTEGER AllocationSize, ULONG FileAttributes,
		      ULONG ShareAccess, ULONG Disposition, ULONG Options, PVOID EaBuffer,
		      ULONG EaLength);
NTSTATUS ZwOpenFile(PHANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES Attributes,
		    PIO_STATUS_BLOCK Result, ULONG ShareAccess, ULONG Options);
NTSTATUS ZwReadFile(HANDLE File, HANDLE Event, PIO_APC_ROUTINE ApcRoutine, PVOID ApcContext,
		    PIO_STATUS_BLOCK Result, PVOID Buffer, ULONG Length, PLARGE_INTEGER Offset,
		    PULONG Key);
NTSTATUS ZwWriteFile(HANDLE File, HANDLE Event, PIO_APC_ROUTINE ApcRoutine, PVOID ApcContext,
		     PIO_STATUS_BLOCK Result, PVOID Buffer, ULONG Length, PLARGE_INTEGER Offset,
		     PULONG Key);
NTSTATUS ZwDeviceIoControlFile(HANDLE File, HANDLE Event, PIO_APC_ROUTINE ApcRoutine,
			       PVOID ApcContext, PIO_STATUS_BLOCK Result, ULONG Code, PVOID Input,
			       ULONG InputLength, PVOID Output, ULONG OutputLength);
NTSTATUS ZwFsControlFile(HANDLE File, HANDLE Event, PIO_APC_ROUTINE ApcRoutine, PVOID ApcContext,
			 PIO_STATUS_BLOCK Result, ULONG Code, PVOID Input, ULONG InputLength,
			 PVOID Output, ULONG OutputLength);
NTSTATUS ZwQueryInformationFile(HANDLE File, PIO_STATUS_BLOCK Result, PVOID Information,
				ULONG Length, FILE_INFORMATION_CLASS Class);
NTSTATUS ZwSetInformationFile(HANDLE File, PIO_STATUS_BLOCK Result, PVOID Information, ULONG Length,
			      FILE_INFORMATION_CLASS Class);
NTSTATUS ZwFlushBuffersFile(HANDLE File, PIO_STATUS_BLOCK Result);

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
			    PSHARE_ACCESS Share, BOOLEAN Update);
void IoSetShareAccess(ACCESS_MASK DesiredAccess, ULONG DesiredShare, PFILE_OBJECT File,
		      PSHARE_ACCESS Share);
void IoUpdateShareAccess(PFILE_OBJECT File, PSHARE_ACCESS Share);
void IoRemoveShareAccess(PFILE_OBJECT File, PSHARE_ACCESS Share);
BOOLEAN IoIsOperationSynchronous(PIRP Irp);

#endif
