/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* An IRP's stack location, which is one driver's view of a request.  Only irp.h includes this. */
#ifndef NTMM_STACK_LOCATION_H
#define NTMM_STACK_LOCATION_H

#include "file_information.h"
#include "pnp.h"

struct _GUID;

/* Windows starts most parameters at a multiple of 8 bytes. */
#define NTMM_SLOT __attribute((__aligned__(8)))

typedef struct _IO_STACK_LOCATION {
	UCHAR MajorFunction;
	UCHAR MinorFunction;
	UCHAR Flags;
	UCHAR Control;
	union {
		struct {
			PIO_SECURITY_CONTEXT SecurityContext;
			ULONG Options;
			USHORT FileAttributes NTMM_SLOT;
			USHORT ShareAccess;
			ULONG EaLength NTMM_SLOT;
		} Create;
		struct {
			PIO_SECURITY_CONTEXT SecurityContext;
			ULONG Options;
			USHORT Reserved NTMM_SLOT;
			USHORT ShareAccess;
			struct _NAMED_PIPE_CREATE_PARAMETERS *Parameters;
		} CreatePipe;
		struct {
			PIO_SECURITY_CONTEXT SecurityContext;
			ULONG Options;
			USHORT Reserved NTMM_SLOT;
			USHORT ShareAccess;
			struct _MAILSLOT_CREATE_PARAMETERS *Parameters;
		} CreateMailslot;
		struct {
			ULONG Length;
			ULONG Key NTMM_SLOT;
			ULONG Flags;
			LARGE_INTEGER ByteOffset;
		} Read, Write;
		struct {
			ULONG Length;
			PUNICODE_STRING FileName;
			FILE_INFORMATION_CLASS FileInformationClass;
			ULONG FileIndex NTMM_SLOT;
		} QueryDirectory;
		struct {
			ULONG Length;
			ULONG CompletionFilter NTMM_SLOT;
		} NotifyDirectory;
		struct {
			ULONG Length;
			ULONG CompletionFilter NTMM_SLOT;
			DIRECTORY_NOTIFY_INFORMATION_CLASS DirectoryNotifyInformationClass
				NTMM_SLOT;
		} NotifyDirectoryEx;
		struct {
			ULONG Length;
			FILE_INFORMATION_CLASS FileInformationClass NTMM_SLOT;
		} QueryFile;
		struct {
			ULONG Length;
			FILE_INFORMATION_CLASS FileInformationClass NTMM_SLOT;
			PFILE_OBJECT FileObject;
			union {
				struct {
					BOOLEAN ReplaceIfExists;
					BOOLEAN AdvanceOnly;
				};
				ULONG ClusterCount;
				HANDLE DeleteHandle;
			};
		} SetFile;
		struct {
			ULONG Length;
			PVOID EaList;
			ULONG EaListLength;
			ULONG EaIndex NTMM_SLOT;
		} QueryEa;
		struct {
			ULONG Length;
		} SetEa, SetQuota;
		struct {
			ULONG Length;
			FS_INFORMATION_CLASS FsInformationClass NTMM_SLOT;
		} QueryVolume, SetVolume;
		struct {
			ULONG OutputBufferLength;
			ULONG InputBufferLength NTMM_SLOT;
			ULONG FsControlCode NTMM_SLOT;
			PVOID Type3InputBuffer;
		} FileSystemControl;
		struct {
			PLARGE_INTEGER Length;
			ULONG Key;
			LARGE_INTEGER ByteOffset;
		} LockControl;
		struct {
			ULONG OutputBufferLength;
			ULONG InputBufferLength NTMM_SLOT;
			ULONG IoControlCode NTMM_SLOT;
			PVOID Type3InputBuffer;
		} DeviceIoControl;
		struct {
			ULONG SecurityInformation;
			ULONG Length NTMM_SLOT;
		} QuerySecurity;
		struct {
			ULONG SecurityInformation;
			PSECURITY_DESCRIPTOR SecurityDescriptor;
		} SetSecurity;
		struct {
			struct _VPB *Vpb;
			PDEVICE_OBJECT DeviceObject;
		} MountVolume, VerifyVolume;
		struct {
			struct _SCSI_REQUEST_BLOCK *Srb;
		} Scsi;
		struct {
			ULONG Length;
			PVOID StartSid;
			struct _FILE_GET_QUOTA_INFORMATION *SidList;
			ULONG SidListLength;
		} QueryQuota;
		struct {
			DEVICE_RELATION_TYPE Type;
		} QueryDeviceRelations;
		struct {
			const struct _GUID *InterfaceType;
			USHORT Size;
			USHORT Version;
			struct _INTERFACE *Interface;
			PVOID InterfaceSpecificData;
		} QueryInterface;
		struct {
			struct _DEVICE_CAPABILITIES *Capabilities;
		} DeviceCapabilities;
		struct {
			struct _IO_RESOURCE_REQUIREMENTS_LIST *IoResourceRequirementList;
		} FilterResourceRequirements;
		struct {
			ULONG WhichSpace;
			PVOID Buffer;
			ULONG Offset;
			ULONG Length NTMM_SLOT;
		} ReadWriteConfig;
		struct {
			BOOLEAN Lock;
		} SetLock;
		struct {
			BUS_QUERY_ID_TYPE IdType;
		} QueryId;
		struct {
			DEVICE_TEXT_TYPE DeviceTextType;
			ULONG LocaleId NTMM_SLOT;
		} QueryDeviceText;
		struct {
			BOOLEAN InPath;
			BOOLEAN Reserved[3];
			DEVICE_USAGE_NOTIFICATION_TYPE Type NTMM_SLOT;
		} UsageNotification;
		struct {
			SYSTEM_POWER_STATE PowerState;
		} WaitWake;
		struct {
			struct _POWER_SEQUENCE *PowerSequence;
		} PowerSequence;
		struct {
			union {
				ULONG SystemContext;
				SYSTEM_POWER_STATE_CONTEXT SystemPowerStateContext;
			};
			POWER_STATE_TYPE Type NTMM_SLOT;
			POWER_STATE State NTMM_SLOT;
			POWER_ACTION ShutdownType NTMM_SLOT;
		} Power;
		struct {
			struct _CM_RESOURCE_LIST *AllocatedResources;
			struct _CM_RESOURCE_LIST *AllocatedResourcesTranslated;
		} StartDevice;
		struct {
			ULONG_PTR ProviderId;
			PVOID DataPath;
			ULONG BufferSize;
			PVOID Buffer;
		} WMI;
		struct {
			PVOID Argument1;
			PVOID Argument2;
			PVOID Argument3;
			PVOID Argument4;
		} Others;
	} Parameters;
	PDEVICE_OBJECT DeviceObject;
	PFILE_OBJECT FileObject;
	PIO_COMPLETION_ROUTINE CompletionRoutine;
	PVOID Context;
} IO_STACK_LOCATION, *PIO_STACK_LOCATION;

#endif
