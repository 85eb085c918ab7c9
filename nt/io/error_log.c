// SPDX-License-Identifier: GPL-2.0
/* Error log entries.  Each becomes one line in the kernel's log, without its message text. */
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "nt/pool/pool.h"
#include "device.h"
#include "driver.h"

/* 'IoEr' */
#define ENTRY_TAG 0x72456f49

/* The driver sees only the packet.  The name is copied, as the entry holds no reference. */
struct entry {
	char source[MODULE_NAME_LEN];
	size_t bytes;			/* of the packet */
	u8 packet[] __aligned(sizeof(u64));
};

static void name_source(struct entry *entry, struct ntmm_object *object)
{
	struct ntmm_driver *driver = object->type == *IoDeviceObjectType ?
				     ntmm_device_of(object)->driver :
				     container_of(object, struct ntmm_driver, header);

	if (driver)
		RtlUnicodeToUTF8N(entry->source, sizeof(entry->source) - 1, &(ULONG){ 0 },
				  driver->names.service.Buffer, driver->names.service.Length);
}

PVOID IoAllocateErrorLogEntry(PVOID Object, UCHAR EntrySize)
{
	struct ntmm_object *object = ntmm_object_find(Object, *IoDeviceObjectType);
	struct ntmm_call call = NTMM_CALL();
	struct entry *entry = NULL;

	object = object ?: ntmm_object_expect(&call, Object, *IoDriverObjectType);
	if (!object)
		return NULL;
	if (EntrySize >= sizeof(IO_ERROR_LOG_PACKET) && EntrySize <= ERROR_LOG_MAXIMUM_SIZE)
		entry = ntmm_own_pool(&call, struct_size(entry, packet, EntrySize), ENTRY_TAG);
	if (entry) {
		name_source(entry, object);
		entry->bytes = EntrySize;
	}
	ntmm_object_put(object);
	return entry ? entry->packet : NULL;
}

/* The packet's strings, in UTF-8 and with a bar between them.  Returns their length. */
static ULONG strings_of(const struct entry *entry, char *to, ULONG room)
{
	const IO_ERROR_LOG_PACKET *packet = (const void *)entry->packet;
	ULONG length = 0, count = 0, bytes = 0;

	if (packet->NumberOfStrings && packet->StringOffset < entry->bytes)
		RtlUnicodeToUTF8N(to, room, &bytes, (const void *)packet + packet->StringOffset,
				  round_down(entry->bytes - packet->StringOffset, sizeof(WCHAR)));
	for (; length < bytes && (to[length] || ++count < packet->NumberOfStrings); length++)
		to[length] = to[length] ?: '|';
	return length;
}

void IoWriteErrorLogEntry(PVOID Entry)
{
	struct entry *entry = Entry - offsetof(struct entry, packet);
	const IO_ERROR_LOG_PACKET *packet = Entry;
	size_t dump = min_t(size_t, packet->DumpDataSize,
			    entry->bytes - offsetof(IO_ERROR_LOG_PACKET, DumpData));
	char strings[ERROR_LOG_MAXIMUM_SIZE];
	ULONG length = strings_of(entry, strings, sizeof(strings));

	printk_ratelimited("%s%s: event %#x, status %#x, value %#x, data [%*ph], \"%*pE\"\n",
			   NT_ERROR(packet->ErrorCode) ? KERN_ERR :
			   NT_WARNING(packet->ErrorCode) ? KERN_WARNING : KERN_INFO,
			   entry->source, packet->ErrorCode, packet->FinalStatus,
			   packet->UniqueErrorValue, (int)dump, packet->DumpData, length, strings);
	ExFreePool(entry);
}

void IoFreeErrorLogEntry(PVOID Entry)
{
	ExFreePool(Entry - offsetof(struct entry, packet));
}
