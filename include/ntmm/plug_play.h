/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Plug and Play: its requests, a device's properties, keys and interfaces, and notifications. */
#ifndef NTMM_PLUG_PLAY_H
#define NTMM_PLUG_PLAY_H

#include "irp.h"
#include "resources.h"

/* Windows source has its GUID from <guiddef.h>. */
#ifndef NTMM_MSVC
typedef struct _GUID {
	ULONG Data1;
	USHORT Data2, Data3;
	UCHAR Data4[8];
} GUID;
#endif

#define IRP_MN_START_DEVICE			0x00
#define IRP_MN_QUERY_REMOVE_DEVICE		0x01
#define IRP_MN_REMOVE_DEVICE			0x02
#define IRP_MN_CANCEL_REMOVE_DEVICE		0x03
#define IRP_MN_STOP_DEVICE			0x04
#define IRP_MN_QUERY_STOP_DEVICE		0x05
#define IRP_MN_CANCEL_STOP_DEVICE		0x06
#define IRP_MN_QUERY_DEVICE_RELATIONS		0x07
#define IRP_MN_QUERY_INTERFACE			0x08
#define IRP_MN_QUERY_CAPABILITIES		0x09
#define IRP_MN_QUERY_RESOURCES			0x0A
#define IRP_MN_QUERY_RESOURCE_REQUIREMENTS	0x0B
#define IRP_MN_QUERY_DEVICE_TEXT		0x0C
#define IRP_MN_FILTER_RESOURCE_REQUIREMENTS	0x0D
#define IRP_MN_READ_CONFIG			0x0F
#define IRP_MN_WRITE_CONFIG			0x10
#define IRP_MN_QUERY_ID				0x13
#define IRP_MN_QUERY_PNP_DEVICE_STATE		0x14
#define IRP_MN_QUERY_BUS_INFORMATION		0x15
#define IRP_MN_SURPRISE_REMOVAL			0x17

#define DO_BUS_ENUMERATED_DEVICE		0x1000

#define PNP_DEVICE_DISABLED			0x01
#define PNP_DEVICE_FAILED			0x04
#define PNP_DEVICE_REMOVED			0x08
#define PNP_DEVICE_RESOURCE_REQUIREMENTS_CHANGED 0x10

typedef struct _DEVICE_RELATIONS {
	ULONG Count;
	PDEVICE_OBJECT Objects[1];
} DEVICE_RELATIONS, *PDEVICE_RELATIONS;

typedef struct _PNP_BUS_INFORMATION {
	GUID BusTypeGuid;
	INTERFACE_TYPE LegacyBusType;
	ULONG BusNumber;
} PNP_BUS_INFORMATION, *PPNP_BUS_INFORMATION;

void IoInvalidateDeviceState(PDEVICE_OBJECT Pdo);

/* Every Windows since Vista has version 6.0 of WDM. */
static inline BOOLEAN IoIsWdmVersionAvailable(UCHAR Major, UCHAR Minor)
{
	return Major < 6 || (Major == 6 && !Minor);
}

typedef enum _DEVICE_REGISTRY_PROPERTY {
	DevicePropertyDeviceDescription,
	DevicePropertyHardwareID,
	DevicePropertyCompatibleIDs,
	DevicePropertyBootConfiguration,
	DevicePropertyBootConfigurationTranslated,
	DevicePropertyClassName,
	DevicePropertyClassGuid,
	DevicePropertyDriverKeyName,
	DevicePropertyManufacturer,
	DevicePropertyFriendlyName,
	DevicePropertyLocationInformation,
	DevicePropertyPhysicalDeviceObjectName,
	DevicePropertyBusTypeGuid,
	DevicePropertyLegacyBusType,
	DevicePropertyBusNumber,
	DevicePropertyEnumeratorName,
	DevicePropertyAddress,
	DevicePropertyUINumber,
	DevicePropertyInstallState,
	DevicePropertyRemovalPolicy,
	DevicePropertyResourceRequirements,
	DevicePropertyAllocatedResources,
	DevicePropertyContainerID
} DEVICE_REGISTRY_PROPERTY;

typedef enum _DEVICE_INSTALL_STATE {
	InstallStateInstalled,
	InstallStateNeedsReinstall,
	InstallStateFailedInstall,
	InstallStateFinishInstall
} DEVICE_INSTALL_STATE;

typedef enum _DEVICE_REMOVAL_POLICY {
	RemovalPolicyExpectNoRemoval = 1,
	RemovalPolicyExpectOrderlyRemoval,
	RemovalPolicyExpectSurpriseRemoval
} DEVICE_REMOVAL_POLICY;

typedef ULONG DEVPROPTYPE, *PDEVPROPTYPE;

typedef struct _DEVPROPKEY {
	GUID fmtid;
	ULONG pid;
} DEVPROPKEY, *PDEVPROPKEY;

#define PLUGPLAY_PROPERTY_PERSISTENT 0x00000001

NTSTATUS IoGetDeviceProperty(PDEVICE_OBJECT Pdo, DEVICE_REGISTRY_PROPERTY Property, ULONG Length,
			     _Out_writes_bytes_opt_(Length) PVOID Buffer,
			     _Out_ PULONG ResultLength);
NTSTATUS IoGetDevicePropertyData(PDEVICE_OBJECT Pdo, _In_ const DEVPROPKEY *Key, ULONG Locale,
				 ULONG Flags, ULONG Size, _Out_writes_bytes_opt_(Size) PVOID Data,
				 _Out_ PULONG RequiredSize, _Out_ PDEVPROPTYPE Type);
NTSTATUS IoSetDevicePropertyData(PDEVICE_OBJECT Pdo, _In_ const DEVPROPKEY *Key, ULONG Locale,
				 ULONG Flags, DEVPROPTYPE Type, ULONG Size,
				 _In_reads_bytes_opt_(Size) PVOID Data);
NTSTATUS IoGetDeviceNumaNode(PDEVICE_OBJECT Pdo, _Out_ PUSHORT Node);

#define PLUGPLAY_REGKEY_DEVICE			1
#define PLUGPLAY_REGKEY_DRIVER			2
#define PLUGPLAY_REGKEY_CURRENT_HWPROFILE	4

typedef enum _DRIVER_REGKEY_TYPE {
	DriverRegKeyParameters,
	DriverRegKeyPersistentState,
	DriverRegKeySharedPersistentState
} DRIVER_REGKEY_TYPE, *PDRIVER_REGKEY_TYPE;

NTSTATUS IoOpenDeviceRegistryKey(PDEVICE_OBJECT Pdo, ULONG Type, ACCESS_MASK DesiredAccess,
				 _Out_ PHANDLE Key);
NTSTATUS IoOpenDriverRegistryKey(PDRIVER_OBJECT Driver, DRIVER_REGKEY_TYPE Type,
				 ACCESS_MASK DesiredAccess, ULONG Flags, _Out_ PHANDLE Key);

#define DEVICE_INTERFACE_INCLUDE_NONACTIVE 0x00000001

NTSTATUS IoRegisterDeviceInterface(PDEVICE_OBJECT Pdo, _In_ const GUID *Class,
				   _In_opt_ PUNICODE_STRING Reference,
				   _Out_ NTMM_UNDO(RtlFreeUnicodeString) PUNICODE_STRING Name);
NTSTATUS IoSetDeviceInterfaceState(_In_ PUNICODE_STRING Name, BOOLEAN Enable);
NTSTATUS IoGetDeviceInterfaces(_In_ const GUID *Class, PDEVICE_OBJECT Pdo, ULONG Flags,
			       _Out_ NTMM_UNDO(ExFreePool) PWSTR *List);
NTSTATUS IoGetDeviceInterfaceAlias(_In_ PUNICODE_STRING Name, _In_ const GUID *Class,
				   _Out_ NTMM_UNDO(RtlFreeUnicodeString) PUNICODE_STRING Alias);
NTSTATUS IoOpenDeviceInterfaceRegistryKey(_In_ PUNICODE_STRING Name, ACCESS_MASK DesiredAccess,
					  _Out_ PHANDLE Key);

typedef enum _IO_NOTIFICATION_EVENT_CATEGORY {
	EventCategoryReserved,
	EventCategoryHardwareProfileChange,
	EventCategoryDeviceInterfaceChange,
	EventCategoryTargetDeviceChange,
	EventCategoryKernelSoftRestart
} IO_NOTIFICATION_EVENT_CATEGORY;

#define PNPNOTIFY_DEVICE_INTERFACE_INCLUDE_EXISTING_INTERFACES 0x00000001

typedef struct _DEVICE_INTERFACE_CHANGE_NOTIFICATION {
	USHORT Version, Size;
	GUID Event, InterfaceClassGuid;
	PUNICODE_STRING SymbolicLinkName;
} DEVICE_INTERFACE_CHANGE_NOTIFICATION, *PDEVICE_INTERFACE_CHANGE_NOTIFICATION;

typedef struct _TARGET_DEVICE_REMOVAL_NOTIFICATION {
	USHORT Version, Size;
	GUID Event;
	PFILE_OBJECT FileObject;
} TARGET_DEVICE_REMOVAL_NOTIFICATION, *PTARGET_DEVICE_REMOVAL_NOTIFICATION;

typedef struct _TARGET_DEVICE_CUSTOM_NOTIFICATION {
	USHORT Version, Size;
	GUID Event;
	PFILE_OBJECT FileObject;
	LONG NameBufferOffset;
	UCHAR CustomDataBuffer[1];
} TARGET_DEVICE_CUSTOM_NOTIFICATION, *PTARGET_DEVICE_CUSTOM_NOTIFICATION;

typedef NTSTATUS DRIVER_NOTIFICATION_CALLBACK_ROUTINE(PVOID Notification, PVOID Context);
typedef DRIVER_NOTIFICATION_CALLBACK_ROUTINE *PDRIVER_NOTIFICATION_CALLBACK_ROUTINE;
typedef void DEVICE_CHANGE_COMPLETE_CALLBACK(PVOID Context);
typedef DEVICE_CHANGE_COMPLETE_CALLBACK *PDEVICE_CHANGE_COMPLETE_CALLBACK;

NTSTATUS IoRegisterPlugPlayNotification(IO_NOTIFICATION_EVENT_CATEGORY Category, ULONG Flags,
					NTMM_RESIDENT PVOID Data, PDRIVER_OBJECT Driver,
					PDRIVER_NOTIFICATION_CALLBACK_ROUTINE Routine,
					PVOID Context, NTMM_RESIDENT PVOID *Entry);
NTSTATUS IoUnregisterPlugPlayNotification(NTMM_OPAQUE PVOID Entry);
NTSTATUS IoUnregisterPlugPlayNotificationEx(NTMM_OPAQUE PVOID Entry);
NTSTATUS IoReportTargetDeviceChange(PDEVICE_OBJECT Pdo, NTMM_RESIDENT PVOID Notification);
NTSTATUS IoReportTargetDeviceChangeAsynchronous(PDEVICE_OBJECT Pdo,
						NTMM_RESIDENT PVOID Notification,
						PDEVICE_CHANGE_COMPLETE_CALLBACK Callback,
						PVOID Context);

#define WMIREG_ACTION_REGISTER		1
#define WMIREG_ACTION_DEREGISTER	2
#define WMIREG_ACTION_REREGISTER	3
#define WMIREG_ACTION_UPDATE_GUIDS	4
#define WMIREG_ACTION_BLOCK_IRPS	5

NTSTATUS IoWMIRegistrationControl(PDEVICE_OBJECT Device, ULONG Action);
ULONG IoWMIDeviceObjectToProviderId(PDEVICE_OBJECT Device);
NTSTATUS IoWMIWriteEvent(NTMM_OPAQUE PVOID Event);

#endif
