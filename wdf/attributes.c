// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What a WDF_OBJECT_ATTRIBUTES may say, and the context that it describes. */
#include <linux/overflow.h>

#include "object.h"

static bool is_well_formed(const WDF_OBJECT_ATTRIBUTES *attributes)
{
	PCWDF_OBJECT_CONTEXT_TYPE_INFO type = attributes->ContextTypeInfo;
	size_t override = attributes->ContextSizeOverride;

	return attributes->ExecutionLevel >= WdfExecutionLevelInheritFromParent &&
	       attributes->ExecutionLevel <= WdfExecutionLevelDispatch &&
	       attributes->SynchronizationScope >= WdfSynchronizationScopeInheritFromParent &&
	       attributes->SynchronizationScope <= WdfSynchronizationScopeNone &&
	       (!override || (type && override >= type->ContextSize));
}

/* Check @attributes, which may be NULL, against the @flags of a class.  Context: any. */
NTSTATUS wdf_attributes_check(const struct wdf_call *call, const WDF_OBJECT_ATTRIBUTES *attributes,
			      unsigned int flags)
{
	NTSTATUS status = attributes ? wdf_check_config(call, attributes) : STATUS_SUCCESS;

	if (status)
		return status;
	if ((flags & CLASS_NEEDS_PARENT) && !(attributes && attributes->ParentObject))
		return wdf_refuse(call, STATUS_WDF_PARENT_NOT_SPECIFIED, "it needs a ParentObject");
	if (!attributes)
		return STATUS_SUCCESS;
	if (!is_well_formed(attributes))
		return wdf_refuse(call, STATUS_WDF_OBJECT_ATTRIBUTES_INVALID,
				  "the level, the scope or the ContextSizeOverride is invalid");
	if ((flags & CLASS_FIXED_PARENT) && attributes->ParentObject)
		return wdf_refuse(call, STATUS_WDF_PARENT_ASSIGNMENT_NOT_ALLOWED,
				  "it cannot have a ParentObject");
	if (!(flags & CLASS_HAS_LEVEL) &&
	    attributes->ExecutionLevel != WdfExecutionLevelInheritFromParent)
		return wdf_refuse(call, STATUS_WDF_EXECUTION_LEVEL_INVALID,
				  "it cannot have an ExecutionLevel");
	if (!(flags & CLASS_HAS_SCOPE) &&
	    (attributes->SynchronizationScope == WdfSynchronizationScopeDevice ||
	     attributes->SynchronizationScope == WdfSynchronizationScopeQueue))
		return wdf_refuse(call, STATUS_WDF_SYNCHRONIZATION_SCOPE_INVALID,
				  "it cannot have a SynchronizationScope");
	return STATUS_SUCCESS;
}

/* The size of a struct wdf_context with its data, or SIZE_MAX if that overflows. */
size_t wdf_context_bytes(const WDF_OBJECT_ATTRIBUTES *attributes)
{
	PCWDF_OBJECT_CONTEXT_TYPE_INFO type = attributes->ContextTypeInfo;

	return size_add(sizeof(struct wdf_context),
			type ? attributes->ContextSizeOverride ?: type->ContextSize : 0);
}

/* The one address that stands for a type in all of a driver's files.  Context: any. */
PCWDF_OBJECT_CONTEXT_TYPE_INFO wdf_context_identity(PCWDF_OBJECT_CONTEXT_TYPE_INFO type)
{
	if (type->UniqueType)
		return type->UniqueType;
	return type->EvtDriverGetUniqueContextType ? type->EvtDriverGetUniqueContextType() : type;
}

/* Fill in a zeroed @context. */
void wdf_context_init(struct wdf_context *context, struct wdf_object *object,
		      const WDF_OBJECT_ATTRIBUTES *attributes)
{
	context->object = object;
	context->cleanup = attributes->EvtCleanupCallback;
	context->destroy = attributes->EvtDestroyCallback;
	if (attributes->ContextTypeInfo)
		context->type = wdf_context_identity(attributes->ContextTypeInfo);
}
