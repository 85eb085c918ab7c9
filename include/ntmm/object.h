/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Objects, their names and their handles. */
#ifndef NTMM_OBJECT_H
#define NTMM_OBJECT_H

#include "ke.h"

struct _CLIENT_ID;

typedef ULONG ACCESS_MASK, *PACCESS_MASK;
typedef PVOID PSECURITY_DESCRIPTOR;
typedef struct _OBJECT_TYPE *POBJECT_TYPE;

/* Linux has a DELETE of its own in places, so only Windows source gets that spelling. */
#define NTMM_DELETE			0x00010000
#define READ_CONTROL			0x00020000
#define WRITE_DAC			0x00040000
#define WRITE_OWNER			0x00080000
#define STANDARD_RIGHTS_READ		0x00020000
#define STANDARD_RIGHTS_WRITE		0x00020000
#define STANDARD_RIGHTS_EXECUTE		0x00020000
#define SYNCHRONIZE			0x00100000
#define STANDARD_RIGHTS_REQUIRED	0x000F0000
#define STANDARD_RIGHTS_ALL		0x001F0000
#define MAXIMUM_ALLOWED			0x02000000
#define GENERIC_ALL			0x10000000
#define GENERIC_EXECUTE			0x20000000
#define GENERIC_WRITE			0x40000000
#define GENERIC_READ			0x80000000
#define EVENT_QUERY_STATE		0x1
#define EVENT_MODIFY_STATE		0x2
#define EVENT_ALL_ACCESS		0x001F0003
#define THREAD_ALL_ACCESS		0x001FFFFF
#define THREAD_TERMINATE		0x1
#define THREAD_SET_INFORMATION		0x20
#define PROCESS_DUP_HANDLE		0x40
#define PROCESS_ALL_ACCESS		0x001FFFFF

#define OBJ_INHERIT		0x002
#define OBJ_PERMANENT		0x010
#define OBJ_CASE_INSENSITIVE	0x040
#define OBJ_OPENIF		0x080
#define OBJ_KERNEL_HANDLE	0x200
#define OBJ_FORCE_ACCESS_CHECK	0x400

typedef struct _OBJECT_ATTRIBUTES {
	ULONG Length;
	HANDLE RootDirectory;
	PUNICODE_STRING ObjectName;
	ULONG Attributes;
	PVOID SecurityDescriptor;
	PVOID SecurityQualityOfService;
} OBJECT_ATTRIBUTES, *POBJECT_ATTRIBUTES;

typedef struct _OBJECT_HANDLE_INFORMATION {
	ULONG HandleAttributes;
	ACCESS_MASK GrantedAccess;
} OBJECT_HANDLE_INFORMATION, *POBJECT_HANDLE_INFORMATION;

static inline void InitializeObjectAttributes(POBJECT_ATTRIBUTES Result, PCUNICODE_STRING Name,
					      ULONG Attributes, HANDLE Root, PVOID Security)
{
	Result->Length = sizeof(*Result);
	Result->RootDirectory = Root;
	Result->ObjectName = (PUNICODE_STRING)Name;
	Result->Attributes = Attributes;
	Result->SecurityDescriptor = Security;
	Result->SecurityQualityOfService = NULL;
}

#define NtCurrentProcess()	((HANDLE)(LONG_PTR)-1)
#define NtCurrentThread()	((HANDLE)(LONG_PTR)-2)
#define ZwCurrentProcess()	NtCurrentProcess()
#define ZwCurrentThread()	NtCurrentThread()

extern POBJECT_TYPE *ExEventObjectType, *PsProcessType, *PsThreadType, *MmSectionObjectType;
extern POBJECT_TYPE *IoFileObjectType, *IoDeviceObjectType, *IoDriverObjectType;

LONG_PTR ObfReferenceObject(NTMM_OPAQUE PVOID Object);
LONG_PTR ObfDereferenceObject(NTMM_OPAQUE PVOID Object);
void ObDereferenceObjectDeferDelete(NTMM_OPAQUE PVOID Object);
NTSTATUS ObReferenceObjectByPointer(NTMM_OPAQUE PVOID Object, ACCESS_MASK DesiredAccess,
				    POBJECT_TYPE Type, KPROCESSOR_MODE AccessMode);
NTSTATUS ObReferenceObjectByHandle(HANDLE Handle, ACCESS_MASK DesiredAccess, POBJECT_TYPE Type,
				   KPROCESSOR_MODE AccessMode,
				   _Out_ NTMM_UNDO(ObfDereferenceObject) PVOID *Object,
				   _Out_opt_ POBJECT_HANDLE_INFORMATION Information);
NTSTATUS ObOpenObjectByPointer(NTMM_OPAQUE PVOID Object, ULONG Attributes,
			       NTMM_OPAQUE PVOID AccessState, ACCESS_MASK DesiredAccess,
			       POBJECT_TYPE Type, KPROCESSOR_MODE AccessMode, _Out_ PHANDLE Handle);
NTSTATUS ZwOpenProcess(_Out_ PHANDLE Handle, ACCESS_MASK DesiredAccess,
		       _In_opt_ POBJECT_ATTRIBUTES Attributes, _In_ struct _CLIENT_ID *Client);
NTSTATUS ZwClose(HANDLE Handle);
NTSTATUS ZwWaitForSingleObject(HANDLE Handle, BOOLEAN Alertable, _In_opt_ PLARGE_INTEGER Timeout);

#define ObReferenceObject			ObfReferenceObject
#define ObDereferenceObject			ObfDereferenceObject

NTSTATUS ZwCreateEvent(_Out_ PHANDLE Handle, ACCESS_MASK DesiredAccess,
		       _In_opt_ POBJECT_ATTRIBUTES Attributes, EVENT_TYPE Type, BOOLEAN State);
NTSTATUS ZwOpenEvent(_Out_ PHANDLE Handle, ACCESS_MASK DesiredAccess,
		     _In_ POBJECT_ATTRIBUTES Attributes);
NTSTATUS ZwSetEvent(HANDLE Handle, _Out_opt_ PLONG PreviousState);
PKEVENT IoCreateNotificationEvent(_In_opt_ PUNICODE_STRING Name, _Out_ PHANDLE Handle);
PKEVENT IoCreateSynchronizationEvent(_In_opt_ PUNICODE_STRING Name, _Out_ PHANDLE Handle);

#endif
