/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What all objects have: attributes, contexts, references and deletion. */
#ifndef NTMM_WDFOBJECT_H
#define NTMM_WDFOBJECT_H

#include "wdftypes.h"

NTMM_WDF_BEGIN

typedef enum _WDF_EXECUTION_LEVEL {
	WdfExecutionLevelInvalid,
	WdfExecutionLevelInheritFromParent,
	WdfExecutionLevelPassive,
	WdfExecutionLevelDispatch
} WDF_EXECUTION_LEVEL, *PWDF_EXECUTION_LEVEL;

typedef enum _WDF_SYNCHRONIZATION_SCOPE {
	WdfSynchronizationScopeInvalid,
	WdfSynchronizationScopeInheritFromParent,
	WdfSynchronizationScopeDevice,
	WdfSynchronizationScopeQueue,
	WdfSynchronizationScopeNone
} WDF_SYNCHRONIZATION_SCOPE, *PWDF_SYNCHRONIZATION_SCOPE;

typedef void EVT_WDF_OBJECT_CONTEXT_CLEANUP(WDFOBJECT Object);
typedef EVT_WDF_OBJECT_CONTEXT_CLEANUP *PFN_WDF_OBJECT_CONTEXT_CLEANUP;
typedef void EVT_WDF_OBJECT_CONTEXT_DESTROY(WDFOBJECT Object);
typedef EVT_WDF_OBJECT_CONTEXT_DESTROY *PFN_WDF_OBJECT_CONTEXT_DESTROY;

/* Code analysis tells these apart by the kind of object.  To a compiler they are the two above. */
typedef EVT_WDF_OBJECT_CONTEXT_CLEANUP EVT_WDF_DEVICE_CONTEXT_CLEANUP,
	EVT_WDF_IO_QUEUE_CONTEXT_CLEANUP_CALLBACK, EVT_WDF_FILE_CONTEXT_CLEANUP_CALLBACK;
typedef EVT_WDF_OBJECT_CONTEXT_DESTROY EVT_WDF_DEVICE_CONTEXT_DESTROY,
	EVT_WDF_IO_QUEUE_CONTEXT_DESTROY_CALLBACK, EVT_WDF_FILE_CONTEXT_DESTROY_CALLBACK;

typedef const struct _WDF_OBJECT_CONTEXT_TYPE_INFO *PCWDF_OBJECT_CONTEXT_TYPE_INFO;
typedef PCWDF_OBJECT_CONTEXT_TYPE_INFO (*PFN_GET_UNIQUE_CONTEXT_TYPE)(void);

typedef struct _WDF_OBJECT_CONTEXT_TYPE_INFO {
	ULONG Size;
	PCHAR ContextName;
	size_t ContextSize;
	PCWDF_OBJECT_CONTEXT_TYPE_INFO UniqueType;
	PFN_GET_UNIQUE_CONTEXT_TYPE EvtDriverGetUniqueContextType;
} WDF_OBJECT_CONTEXT_TYPE_INFO, *PWDF_OBJECT_CONTEXT_TYPE_INFO;

typedef struct _WDF_OBJECT_ATTRIBUTES {
	ULONG Size;
	PFN_WDF_OBJECT_CONTEXT_CLEANUP EvtCleanupCallback;
	PFN_WDF_OBJECT_CONTEXT_DESTROY EvtDestroyCallback;
	WDF_EXECUTION_LEVEL ExecutionLevel;
	WDF_SYNCHRONIZATION_SCOPE SynchronizationScope;
	WDFOBJECT ParentObject;
	size_t ContextSizeOverride;
	PCWDF_OBJECT_CONTEXT_TYPE_INFO ContextTypeInfo;
} WDF_OBJECT_ATTRIBUTES, *PWDF_OBJECT_ATTRIBUTES;

static inline void WDF_OBJECT_ATTRIBUTES_INIT(PWDF_OBJECT_ATTRIBUTES Attributes)
{
	NTMM_WDF_INIT(Attributes);
	Attributes->ExecutionLevel = WdfExecutionLevelInheritFromParent;
	Attributes->SynchronizationScope = WdfSynchronizationScopeInheritFromParent;
}

NTSTATUS WdfObjectAllocateContext(WDFOBJECT Handle, PWDF_OBJECT_ATTRIBUTES ContextAttributes,
				  PVOID *Context);
WDFOBJECT WdfObjectContextGetObject(PVOID ContextPointer);
NTSTATUS WdfObjectCreate(PWDF_OBJECT_ATTRIBUTES Attributes, WDFOBJECT *Object);
void WdfObjectDelete(WDFOBJECT Object);
void WdfObjectDereferenceActual(WDFOBJECT Handle, PVOID Tag, LONG Line, PCCH File);
PVOID WdfObjectGetTypedContextWorker(WDFOBJECT Handle, PCWDF_OBJECT_CONTEXT_TYPE_INFO TypeInfo);
NTSTATUS WdfObjectQuery(WDFOBJECT Object, const GUID *Guid, ULONG QueryBufferLength,
			PVOID QueryBuffer);
void WdfObjectReferenceActual(WDFOBJECT Handle, PVOID Tag, LONG Line, PCCH File);

#define WdfObjectReferenceWithTag(Handle, Tag) \
	WdfObjectReferenceActual((WDFOBJECT)(Handle), Tag, __LINE__, __FILE__)
#define WdfObjectDereferenceWithTag(Handle, Tag) \
	WdfObjectDereferenceActual((WDFOBJECT)(Handle), Tag, __LINE__, __FILE__)
#define WdfObjectReference(Handle)	WdfObjectReferenceWithTag(Handle, NULL)
#define WdfObjectDereference(Handle)	WdfObjectDereferenceWithTag(Handle, NULL)

/*
 * A context type is known by the address of its description.  Each file that declares the type
 * defines the description, and the linker keeps one of them.
 */
#ifdef NTMM_MSVC
#define NTMM_WDF_ONE_COPY __declspec(selectany)
#else
#define NTMM_WDF_ONE_COPY __attribute__((__weak__))
#endif

#define WDF_TYPE_NAME_TO_TYPE_INFO(Type)	_WDF_##Type##_TYPE_INFO
#define WDF_TYPE_NAME_POINTER_TYPE(Type)	Type *
#define WDF_GET_CONTEXT_TYPE_INFO(Type)		(&WDF_TYPE_NAME_TO_TYPE_INFO(Type))

#define NTMM_WDF_DESCRIBE(Name, Bytes, Unique, GetUnique) \
	NTMM_WDF_BEGIN \
	extern const WDF_OBJECT_CONTEXT_TYPE_INFO WDF_TYPE_NAME_TO_TYPE_INFO(Name); \
	NTMM_WDF_ONE_COPY const WDF_OBJECT_CONTEXT_TYPE_INFO WDF_TYPE_NAME_TO_TYPE_INFO(Name) = { \
		sizeof(WDF_OBJECT_CONTEXT_TYPE_INFO), (PCHAR)#Name, Bytes, Unique, GetUnique \
	}; \
	NTMM_WDF_END

#define WdfObjectGetTypedContext(Handle, Type) \
	((Type *)WdfObjectGetTypedContextWorker((WDFOBJECT)(Handle), \
						WDF_GET_CONTEXT_TYPE_INFO(Type)))

#define NTMM_WDF_ACCESSOR(Type, Accessor) \
	static inline __attribute__((__unused__)) Type *Accessor(WDFOBJECT Handle) \
	{ \
		return WdfObjectGetTypedContext(Handle, Type); \
	}

#define WDF_DECLARE_CONTEXT_TYPE_WITH_NAME(Type, Accessor) \
	NTMM_WDF_DESCRIBE(Type, sizeof(Type), WDF_GET_CONTEXT_TYPE_INFO(Type), NULL) \
	NTMM_WDF_ACCESSOR(Type, Accessor)
#define WDF_DECLARE_CONTEXT_TYPE(Type) WDF_DECLARE_CONTEXT_TYPE_WITH_NAME(Type, WdfObjectGet_##Type)

/* The identity of a shared type is whatever the function GetUnique returns. */
#define WDF_DECLARE_SHARED_CONTEXT_TYPE_WITH_NAME(Type, GetUnique, Accessor) \
	NTMM_WDF_DESCRIBE(Type, sizeof(Type), NULL, GetUnique) \
	NTMM_WDF_ACCESSOR(Type, Accessor)
#define WDF_DECLARE_SHARED_CONTEXT_TYPE(Type, GetUnique) \
	WDF_DECLARE_SHARED_CONTEXT_TYPE_WITH_NAME(Type, GetUnique, WdfObjectGet_##Type)

#define WDF_OBJECT_ATTRIBUTES_SET_CONTEXT_TYPE(Attributes, Type) \
	((void)((Attributes)->ContextTypeInfo = WDF_GET_CONTEXT_TYPE_INFO(Type)))
#define WDF_OBJECT_ATTRIBUTES_INIT_CONTEXT_TYPE(Attributes, Type) \
	(WDF_OBJECT_ATTRIBUTES_INIT(Attributes), \
	 WDF_OBJECT_ATTRIBUTES_SET_CONTEXT_TYPE(Attributes, Type))

/* A custom type is a context that holds one number. */
typedef struct _WDF_CUSTOM_TYPE_CONTEXT {
	ULONG Size;
	ULONG_PTR Data;
} WDF_CUSTOM_TYPE_CONTEXT, *PWDF_CUSTOM_TYPE_CONTEXT;

static inline NTSTATUS ntmm_wdf_add_custom_type(WDFOBJECT Handle,
						PCWDF_OBJECT_CONTEXT_TYPE_INFO Type, ULONG_PTR Data,
						PFN_WDF_OBJECT_CONTEXT_CLEANUP Cleanup,
						PFN_WDF_OBJECT_CONTEXT_DESTROY Destroy)
{
	WDF_OBJECT_ATTRIBUTES Attributes;
	PWDF_CUSTOM_TYPE_CONTEXT Context;
	NTSTATUS Status;

	WDF_OBJECT_ATTRIBUTES_INIT(&Attributes);
	Attributes.ContextTypeInfo = Type;
	Attributes.EvtCleanupCallback = Cleanup;
	Attributes.EvtDestroyCallback = Destroy;
	Status = WdfObjectAllocateContext(Handle, &Attributes, (PVOID *)&Context);
	if (Status == STATUS_SUCCESS) {
		Context->Size = sizeof(*Context);
		Context->Data = Data;
	}
	return Status;
}

static inline ULONG_PTR ntmm_wdf_custom_data(PVOID Context)
{
	return Context ? ((PWDF_CUSTOM_TYPE_CONTEXT)Context)->Data : 0;
}

#define NTMM_WDF_CUSTOM(Type) WDF_GET_CONTEXT_TYPE_INFO(WdfCustomType_##Type)
#define WDF_DECLARE_CUSTOM_TYPE(Type) \
	NTMM_WDF_DESCRIBE(WdfCustomType_##Type, sizeof(WDF_CUSTOM_TYPE_CONTEXT), \
			  NTMM_WDF_CUSTOM(Type), NULL)
#define WdfObjectAddCustomTypeWithData(Handle, Type, Data, Cleanup, Destroy) \
	ntmm_wdf_add_custom_type(Handle, NTMM_WDF_CUSTOM(Type), (ULONG_PTR)(Data), Cleanup, Destroy)
#define WdfObjectAddCustomType(Handle, Type) \
	WdfObjectAddCustomTypeWithData(Handle, Type, 0, NULL, NULL)
#define WdfObjectIsCustomType(Handle, Type) \
	((BOOLEAN)(WdfObjectGetTypedContextWorker(Handle, NTMM_WDF_CUSTOM(Type)) != NULL))
#define WdfObjectGetCustomTypeData(Handle, Type) \
	ntmm_wdf_custom_data(WdfObjectGetTypedContextWorker(Handle, NTMM_WDF_CUSTOM(Type)))

NTMM_WDF_END

#endif
