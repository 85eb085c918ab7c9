// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Memory objects and their lookaside lists. */
#include "memory.h"

/* Pool keeps freed blocks for each CPU already, so a list only remembers what to allocate. */
struct wdf_lookaside {
	struct wdf_object object;
	POOL_TYPE type;
	ULONG tag;
	size_t size;
	WDF_OBJECT_ATTRIBUTES attributes;	/* those of each memory object, if Size is not 0 */
};

/* Make an MDL for @buffer, with its pages locked, for the device to @write to them or to read. */
NTSTATUS wdf_mdl_lock(const struct wdf_call *call, void *buffer, size_t length,
		      KPROCESSOR_MODE mode, bool write, PMDL *result)
{
	PMDL mdl = length <= U32_MAX ? IoAllocateMdl(buffer, length, FALSE, FALSE, NULL) : NULL;
	NTSTATUS status;

	if (!mdl)
		return STATUS_INSUFFICIENT_RESOURCES;
	status = ntmm_framework_lock_pages(call->method, call->ip, mdl, mode,
					   write ? IoWriteAccess : IoReadAccess);
	if (status)
		IoFreeMdl(mdl);
	else
		*result = mdl;
	return status;
}

void wdf_mdl_unlock(PMDL mdl)
{
	if (!mdl)
		return;
	MmUnlockPages(mdl);
	IoFreeMdl(mdl);
}

void *wdf_mdl_map(PMDL mdl)
{
	return MmGetSystemAddressForMdlSafe(mdl, NormalPagePriority | MdlMappingNoExecute);
}

static void release(struct wdf_object *object)
{
	struct wdf_memory *memory = wdf_as(memory, object);

	if (memory->kind == MEMORY_OWNED)
		wdf_free(memory->buffer);
	wdf_mdl_unlock(memory->locked);
}

/* A reference may keep the object of a request, but not what it pointed to. */
static void stop(struct wdf_object *object)
{
	struct wdf_memory *memory = wdf_as(memory, object);

	if (!memory->locked)
		return;
	WRITE_ONCE(memory->buffer, NULL);
	wdf_mdl_unlock(memory->locked);
	memory->locked = NULL;
}

const struct wdf_class wdf_memory_class = {
	.name = "WDFMEMORY",
	.size = sizeof(struct wdf_memory),
	.stop = stop,
	.release = release,
};

/* Make a memory object with a buffer from pool.  @buffer may be NULL. */
NTSTATUS wdf_memory_create(const struct wdf_call *call, const WDF_OBJECT_ATTRIBUTES *attributes,
			   POOL_TYPE type, ULONG tag, size_t size, WDFMEMORY *handle, void **buffer)
{
	struct wdf_memory *memory;
	NTSTATUS status;
	void *block;

	if (!wdf_check_given(call, "Memory", handle))
		return STATUS_INVALID_PARAMETER;
	*handle = NULL;
	if (!size)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "the size is 0");
	memory = wdf_new(call, memory, attributes, NULL, &status);
	if (!memory)
		return status;
	block = ntmm_framework_allocate(call->method, call->ip, type, size, tag ?: wdf_pool_tag);
	if (!block) {
		wdf_object_discard(&memory->object);
		return STATUS_INSUFFICIENT_RESOURCES;
	}
	memory->buffer = block;
	memory->size = size;
	memory->object.passive = type & PagedPool;
	status = wdf_object_publish(&memory->object, handle);
	if (!status && buffer)
		*buffer = block;
	return status;
}

NTSTATUS WdfMemoryCreate(PWDF_OBJECT_ATTRIBUTES Attributes, POOL_TYPE PoolType, ULONG PoolTag,
			 size_t BufferSize, WDFMEMORY *Memory, PVOID *Buffer)
{
	return wdf_memory_create(WDF_CALL(PoolType & PagedPool ? APC_LEVEL : DISPATCH_LEVEL),
				 Attributes, PoolType, PoolTag, BufferSize, Memory, Buffer);
}

NTSTATUS WdfMemoryCreatePreallocated(PWDF_OBJECT_ATTRIBUTES Attributes, PVOID Buffer,
				     size_t BufferSize, WDFMEMORY *Memory)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_memory *memory;
	NTSTATUS status;

	if (!wdf_given(call, Memory) || !wdf_given(call, Buffer))
		return STATUS_INVALID_PARAMETER;
	*Memory = NULL;
	if (!BufferSize)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "BufferSize is 0");
	memory = wdf_new(call, memory, Attributes, NULL, &status);
	if (!memory)
		return status;
	memory->kind = MEMORY_PREALLOCATED;
	memory->buffer = Buffer;
	memory->size = BufferSize;
	return wdf_object_publish(&memory->object, Memory);
}

NTSTATUS WdfMemoryAssignBuffer(WDFMEMORY Memory, PVOID Buffer, size_t BufferSize)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_memory *memory = wdf_expect(call, Memory, memory);

	if (!memory || !wdf_given(call, Buffer))
		return STATUS_INVALID_PARAMETER;
	if (memory->kind != MEMORY_PREALLOCATED || !BufferSize)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "the memory is not preallocated, or BufferSize is 0");
	memory->buffer = Buffer;
	memory->size = BufferSize;
	return STATUS_SUCCESS;
}

static struct wdf_memory *expect_buffer(const struct wdf_call *call, WDFMEMORY handle)
{
	struct wdf_memory *memory = wdf_expect(call, handle, memory);

	if (memory && !READ_ONCE(memory->buffer)) {
		wdf_misuse(call, VIOLATION_REQUEST, "the memory's request has been completed");
		return NULL;
	}
	return memory;
}

PVOID WdfMemoryGetBuffer(WDFMEMORY Memory, size_t *BufferSize)
{
	struct wdf_memory *memory = expect_buffer(WDF_CALL(HIGH_LEVEL), Memory);

	if (BufferSize)
		*BufferSize = memory ? memory->size : 0;
	return memory ? memory->buffer : NULL;
}

/* Describe the @part of a memory object, or all of it if that is NULL. */
NTSTATUS wdf_memory_span(const struct wdf_call *call, WDFMEMORY handle,
			 const WDFMEMORY_OFFSET *part, struct wdf_span *span)
{
	struct wdf_memory *memory = expect_buffer(call, handle);
	size_t offset = part ? part->BufferOffset : 0, length = part ? part->BufferLength : 0;

	if (!memory)
		return STATUS_INVALID_PARAMETER;
	if (offset > memory->size || length > memory->size - offset)
		return wdf_refuse(call, STATUS_INTEGER_OVERFLOW, "the part is outside the memory");
	*span = (struct wdf_span){
		.address = memory->buffer + offset,
		.length = length ?: memory->size - offset,
		.memory = memory,
		.offset = offset,
	};
	return STATUS_SUCCESS;
}

/* The driver's @buffer may be a process's, so this may raise an exception.  It holds nothing. */
static NTSTATUS copy(const struct wdf_call *call, WDFMEMORY handle, size_t offset, void *buffer,
		     size_t bytes, bool into_memory)
{
	struct wdf_memory *memory = expect_buffer(call, handle);

	if (!memory || !wdf_given(call, buffer) || !bytes)
		return STATUS_INVALID_PARAMETER;
	if (offset > memory->size || bytes > memory->size - offset)
		return into_memory ? STATUS_INVALID_BUFFER_SIZE : STATUS_BUFFER_TOO_SMALL;
	if (into_memory)
		ntmm_move_memory(memory->buffer + offset, buffer, bytes);
	else
		ntmm_move_memory(buffer, memory->buffer + offset, bytes);
	return STATUS_SUCCESS;
}

NTSTATUS WdfMemoryCopyFromBuffer(WDFMEMORY DestinationMemory, size_t DestinationOffset,
				 PVOID Buffer, size_t NumBytesToCopyFrom)
{
	return copy(WDF_CALL(HIGH_LEVEL), DestinationMemory, DestinationOffset, Buffer,
		    NumBytesToCopyFrom, true);
}

NTSTATUS WdfMemoryCopyToBuffer(WDFMEMORY SourceMemory, size_t SourceOffset, PVOID Buffer,
			       size_t NumBytesToCopyTo)
{
	return copy(WDF_CALL(HIGH_LEVEL), SourceMemory, SourceOffset, Buffer, NumBytesToCopyTo,
		    false);
}

static const struct wdf_class wdf_lookaside_class = {
	.name = "WDFLOOKASIDE",
	.size = sizeof(struct wdf_lookaside),
};

NTSTATUS WdfLookasideListCreate(PWDF_OBJECT_ATTRIBUTES LookasideAttributes, size_t BufferSize,
				POOL_TYPE PoolType, PWDF_OBJECT_ATTRIBUTES MemoryAttributes,
				ULONG PoolTag, WDFLOOKASIDE *Lookaside)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	NTSTATUS status = wdf_attributes_check(call, MemoryAttributes, wdf_memory_class.flags);
	struct wdf_lookaside *list;

	if (status)
		return status;
	if (!wdf_given(call, Lookaside))
		return STATUS_INVALID_PARAMETER;
	*Lookaside = NULL;
	if (!BufferSize)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER, "BufferSize is 0");
	list = wdf_new(call, lookaside, LookasideAttributes, NULL, &status);
	if (!list)
		return status;
	list->type = PoolType;
	list->tag = PoolTag;
	list->size = BufferSize;
	if (MemoryAttributes)
		list->attributes = *MemoryAttributes;
	return wdf_object_publish(&list->object, Lookaside);
}

NTSTATUS WdfMemoryCreateFromLookaside(WDFLOOKASIDE Lookaside, WDFMEMORY *Memory)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_lookaside *list = wdf_expect(call, Lookaside, lookaside);

	if (!list)
		return STATUS_INVALID_PARAMETER;
	return wdf_memory_create(call, list->attributes.Size ? &list->attributes : NULL, list->type,
				 list->tag, list->size, Memory, NULL);
}
