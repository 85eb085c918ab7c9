// SPDX-License-Identifier: GPL-2.0 OR MIT
/* WDFCOMMONBUFFER. */
#include <linux/mm.h>

#include "enabler.h"

struct wdf_common_buffer {
	struct wdf_object object;
	PDMA_ADAPTER adapter;
	size_t length;
	/* The adapter's buffer.  The driver's begins @skipped bytes into it. */
	void *address;
	PHYSICAL_ADDRESS logical;
	ULONG bytes, skipped;
};

static void release(struct wdf_object *object)
{
	struct wdf_common_buffer *buffer = wdf_as(common_buffer, object);

	if (buffer->address)
		buffer->adapter->DmaOperations->FreeCommonBuffer(buffer->adapter, buffer->bytes,
								 buffer->logical, buffer->address,
								 TRUE);
}

static const struct wdf_class wdf_common_buffer_class = {
	.name = "WDFCOMMONBUFFER",
	.size = sizeof(struct wdf_common_buffer),
	.flags = CLASS_FIXED_PARENT | CLASS_OF_DEVICE | CLASS_PASSIVE,
	.release = release,
};

static NTSTATUS create(const struct wdf_call *call, struct wdf_enabler *enabler, size_t length,
		       u64 mask, PWDF_OBJECT_ATTRIBUTES attributes, WDFCOMMONBUFFER *CommonBuffer)
{
	/* The adapter's buffers start on a page, so only a larger alignment needs room to move. */
	u64 slack = mask & PAGE_MASK;
	PDMA_ADAPTER adapter = enabler->adapters[0].wdm;
	struct wdf_common_buffer *buffer;
	NTSTATUS status;

	if (!wdf_given(call, CommonBuffer))
		return STATUS_INVALID_PARAMETER;
	*CommonBuffer = NULL;
	if (!length || length > U32_MAX - slack)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "Length is 0, or with its alignment 4 GiB or more");
	buffer = wdf_new(call, common_buffer, attributes, &enabler->object, &status);
	if (!buffer)
		return status;
	buffer->adapter = adapter;
	buffer->length = length;
	buffer->bytes = length + slack;
	buffer->address = adapter->DmaOperations->AllocateCommonBuffer(adapter, buffer->bytes,
								       &buffer->logical, TRUE);
	if (!buffer->address) {
		wdf_object_discard(&buffer->object);
		return STATUS_INSUFFICIENT_RESOURCES;
	}
	buffer->skipped = -buffer->logical.QuadPart & slack;
	return wdf_object_publish(&buffer->object, CommonBuffer);
}

NTSTATUS WdfCommonBufferCreate(WDFDMAENABLER DmaEnabler, size_t Length,
			       PWDF_OBJECT_ATTRIBUTES Attributes, WDFCOMMONBUFFER *CommonBuffer)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_enabler *enabler = wdf_expect(call, DmaEnabler, enabler);

	if (!enabler)
		return STATUS_INVALID_PARAMETER;
	return create(call, enabler, Length, enabler->alignment, Attributes, CommonBuffer);
}

NTSTATUS WdfCommonBufferCreateWithConfig(WDFDMAENABLER DmaEnabler, size_t Length,
					 PWDF_COMMON_BUFFER_CONFIG Config,
					 PWDF_OBJECT_ATTRIBUTES Attributes,
					 WDFCOMMONBUFFER *CommonBuffer)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_enabler *enabler = wdf_expect(call, DmaEnabler, enabler);

	if (!enabler)
		return STATUS_INVALID_PARAMETER;
	return wdf_check_config(call, Config) ?:
	       create(call, enabler, Length, Config->AlignmentRequirement, Attributes,
		      CommonBuffer);
}

PHYSICAL_ADDRESS WdfCommonBufferGetAlignedLogicalAddress(WDFCOMMONBUFFER CommonBuffer)
{
	struct wdf_common_buffer *buffer =
		wdf_expect(WDF_CALL(HIGH_LEVEL), CommonBuffer, common_buffer);

	return (PHYSICAL_ADDRESS){
		.QuadPart = buffer ? buffer->logical.QuadPart + buffer->skipped : 0
	};
}

PVOID WdfCommonBufferGetAlignedVirtualAddress(WDFCOMMONBUFFER CommonBuffer)
{
	struct wdf_common_buffer *buffer =
		wdf_expect(WDF_CALL(HIGH_LEVEL), CommonBuffer, common_buffer);

	return buffer ? buffer->address + buffer->skipped : NULL;
}

size_t WdfCommonBufferGetLength(WDFCOMMONBUFFER CommonBuffer)
{
	struct wdf_common_buffer *buffer =
		wdf_expect(WDF_CALL(HIGH_LEVEL), CommonBuffer, common_buffer);

	return buffer ? buffer->length : 0;
}
