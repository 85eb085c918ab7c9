// SPDX-License-Identifier: GPL-2.0
/*
 * Lists of resources.  Linux has placed the BARs already, so a device requires exactly what it has,
 * and assigning only picks out the BARs that its drivers have left in the list.
 */
#include "nt/pool/pool.h"
#include "assign.h"
#include "vectors.h"

/* The first word of the private descriptor that follows each BAR.  The second is its index. */
#define PRIVATE_BAR 1

#define NEEDS_HEADER	offsetof(IO_RESOURCE_REQUIREMENTS_LIST, List[0].Descriptors)
#define LIST_HEADER	offsetof(CM_RESOURCE_LIST, List[0].PartialResourceList.PartialDescriptors)

/* These two go by offset, because the arrays are declared with one element. */
static IO_RESOURCE_DESCRIPTOR *first_need(const IO_RESOURCE_REQUIREMENTS_LIST *needs)
{
	return (void *)needs + NEEDS_HEADER;
}

static CM_PARTIAL_RESOURCE_DESCRIPTOR *first_entry(CM_RESOURCE_LIST *list)
{
	return (void *)list + LIST_HEADER;
}

/* Copy @data to pool, which whoever gets it frees with ExFreePool().  NULL if memory is short. */
void *ntmm_pnp_pool(const void *data, size_t bytes)
{
	struct ntmm_call call = { "Plug and Play", NTMM_RET_IP, ntmm_may_sleep() };
	void *copy = ntmm_own_pool(&call, bytes, NTMM_PNP_TAG);

	return copy ? memcpy(copy, data, bytes) : NULL;
}

/* Copy a list to pool.  *@copy is NULL if the device has no such list.  Context: sleeps. */
NTSTATUS ntmm_resources_copy(struct ntmm_devnode *devnode, enum ntmm_list which, void **copy)
{
	bool exists;

	mutex_lock(&ntmm_devnodes_lock);
	exists = devnode->lists[which].data;
	*copy = exists ? ntmm_pnp_pool(devnode->lists[which].data, devnode->lists[which].bytes) :
			 NULL;
	mutex_unlock(&ntmm_devnodes_lock);
	return exists && !*copy ? STATUS_INSUFFICIENT_RESOURCES : STATUS_SUCCESS;
}

/* Make @data, from kmalloc(), one of the device's lists.  Windows has no list in place of none. */
static void store(struct ntmm_devnode *devnode, enum ntmm_list which, void *data, size_t bytes,
		  unsigned int count)
{
	mutex_lock(&ntmm_devnodes_lock);
	kfree(devnode->lists[which].data);
	devnode->lists[which].data = count ? data : NULL;
	devnode->lists[which].bytes = count ? bytes : 0;
	mutex_unlock(&ntmm_devnodes_lock);
	if (!count)
		kfree(data);
}

static USHORT flags_of(const struct ntmm_bar *bar)
{
	if (bar->is_port)
		return CM_RESOURCE_PORT_IO | CM_RESOURCE_PORT_16_BIT_DECODE |
		       CM_RESOURCE_PORT_POSITIVE_DECODE | CM_RESOURCE_PORT_BAR;
	return CM_RESOURCE_MEMORY_BAR |
	       (bar->is_prefetchable ? CM_RESOURCE_MEMORY_PREFETCHABLE : 0);
}

static UCHAR type_of(const struct ntmm_bar *bar)
{
	return bar->is_port ? CmResourceTypePort : CmResourceTypeMemory;
}

static void require_bar(IO_RESOURCE_DESCRIPTOR need[2], const struct ntmm_bar *bar)
{
	need[0].ShareDisposition = CmResourceShareDeviceExclusive;
	need[0].Flags = flags_of(bar);
	RtlIoEncodeMemIoResource(need, type_of(bar), bar->length, bar->length, bar->bus_address,
				 bar->bus_address + bar->length - 1);
	need[1].Type = CmResourceTypeDevicePrivate;
	need[1].ShareDisposition = CmResourceShareDeviceExclusive;
	need[1].u.DevicePrivate.Data[0] = PRIVATE_BAR;
	need[1].u.DevicePrivate.Data[1] = bar->index;
}

static int require(struct ntmm_devnode *devnode)
{
	unsigned int vectors = ntmm_vectors_require(devnode->vectors, NULL, 0), count = 0;
	IO_RESOURCE_REQUIREMENTS_LIST *needs;

	needs = kzalloc(sizeof(*needs) + (2 * devnode->bar_count + vectors) *
			sizeof(IO_RESOURCE_DESCRIPTOR), GFP_KERNEL);
	if (!needs)
		return -ENOMEM;
	for (unsigned int i = 0; i < devnode->bar_count; i++, count += 2)
		require_bar(first_need(needs) + count, &devnode->bars[i]);
	/* A driver's thread may have changed the policy since they were counted. */
	count += min(vectors,
		     ntmm_vectors_require(devnode->vectors, first_need(needs) + count, vectors));
	needs->ListSize = NEEDS_HEADER + count * sizeof(IO_RESOURCE_DESCRIPTOR);
	needs->InterfaceType = devnode->bus->legacy_type;
	needs->BusNumber = devnode->bus_number;
	needs->SlotNumber = upper_16_bits(devnode->address) | lower_16_bits(devnode->address) << 5;
	needs->AlternativeLists = 1;
	needs->List[0].Version = 1;
	needs->List[0].Revision = 1;
	needs->List[0].Count = count;
	store(devnode, NTMM_REQUIRED, needs, needs->ListSize, count);
	return 0;
}

/* The first BAR that meets @need, and is not among those whose bits are in *@taken; or NULL. */
static const struct ntmm_bar *take_bar(const struct ntmm_devnode *devnode,
				       IO_RESOURCE_DESCRIPTOR *need, unsigned long *taken)
{
	u64 lowest, highest, length = RtlIoDecodeMemIoResource(need, NULL, &lowest, &highest);

	for (unsigned int i = 0; i < devnode->bar_count; i++) {
		const struct ntmm_bar *bar = &devnode->bars[i];

		if (bar->is_port == (need->Type == CmResourceTypePort) && bar->length == length &&
		    bar->bus_address >= lowest && bar->bus_address + length - 1 <= highest &&
		    !__test_and_set_bit(i, taken))
			return bar;
	}
	return NULL;
}

/* Meet all but the interrupts among @needs.  Returns the number of entries, or an error. */
static int meet(const struct ntmm_devnode *devnode, IO_RESOURCE_DESCRIPTOR *needs,
		unsigned int count, CM_PARTIAL_RESOURCE_DESCRIPTOR *entries, bool translated)
{
	CM_PARTIAL_RESOURCE_DESCRIPTOR *entry = entries;
	const struct ntmm_bar *bar;
	unsigned long taken = 0;

	for (IO_RESOURCE_DESCRIPTOR *need = needs; need < needs + count; need++) {
		if (need->Option & IO_RESOURCE_ALTERNATIVE)
			continue;
		switch (need->Type) {
		case CmResourceTypeNull:
		case CmResourceTypeConfigData:
		case CmResourceTypeInterrupt:
			continue;
		case CmResourceTypeDevicePrivate:
			entry->Type = need->Type;
			memcpy(&entry->u.DevicePrivate, &need->u.DevicePrivate,
			       sizeof(entry->u.DevicePrivate));
			break;
		case CmResourceTypePort:
		case CmResourceTypeMemory:
		case CmResourceTypeMemoryLarge:
			bar = take_bar(devnode, need, &taken);
			if (!bar)
				return -ERANGE;
			entry->Flags = flags_of(bar);
			RtlCmEncodeMemIoResource(entry, type_of(bar), bar->length,
						 translated ? bar->address : bar->bus_address);
			break;
		default:
			return -ERANGE;
		}
		entry++->ShareDisposition = need->ShareDisposition;
	}
	return entry - entries;
}

static void store_entries(struct ntmm_devnode *devnode, enum ntmm_list which,
			  CM_RESOURCE_LIST *list, unsigned int count)
{
	list->Count = 1;
	list->List[0].InterfaceType = devnode->bus->legacy_type;
	list->List[0].BusNumber = devnode->bus_number;
	list->List[0].PartialResourceList.Version = 1;
	list->List[0].PartialResourceList.Revision = 1;
	list->List[0].PartialResourceList.Count = count;
	store(devnode, which, list, LIST_HEADER + count * sizeof(CM_PARTIAL_RESOURCE_DESCRIPTOR),
	      count);
}

/* Make the raw list @which and the translated one after it, from @needs and @vectors. */
static int make_lists(struct ntmm_devnode *devnode, enum ntmm_list which,
		      IO_RESOURCE_DESCRIPTOR *needs, unsigned int count,
		      struct ntmm_vectors *vectors)
{
	size_t room = sizeof(CM_RESOURCE_LIST) + sizeof(CM_PARTIAL_RESOURCE_DESCRIPTOR) *
		      (count + ntmm_vectors_describe(vectors, NULL, NULL));
	CM_RESOURCE_LIST *raw = kzalloc(room, GFP_KERNEL), *translated = kzalloc(room, GFP_KERNEL);
	int used = -ENOMEM;

	if (raw && translated)
		used = meet(devnode, needs, count, first_entry(raw), false);
	if (used < 0) {
		kfree(raw);
		kfree(translated);
		return used;
	}
	meet(devnode, needs, count, first_entry(translated), true);
	used += ntmm_vectors_describe(vectors, first_entry(raw) + used,
				      first_entry(translated) + used);
	store_entries(devnode, which, raw, used);
	store_entries(devnode, which + 1, translated, used);
	return 0;
}

/*
 * Work out what the device requires now, and its boot configuration, which is its BARs.
 * Context: sleeps.  The caller holds the devnode's lock.
 */
int ntmm_resources_survey(struct ntmm_devnode *devnode)
{
	int err = require(devnode);

	if (err || !devnode->bar_count)
		return err;
	return make_lists(devnode, NTMM_BOOT_RAW, first_need(devnode->lists[NTMM_REQUIRED].data),
			  2 * devnode->bar_count, NULL);
}

/*
 * Allocate the device's vectors and make its two lists, by the first alternative of @needs, which
 * drivers have filtered and which may be NULL.  Returns -ERANGE if the list is damaged, or asks for
 * what the device does not have.  Context: as above.
 */
int ntmm_resources_assign(struct ntmm_devnode *devnode, const IO_RESOURCE_REQUIREMENTS_LIST *needs)
{
	IO_RESOURCE_DESCRIPTOR *first = NULL;
	unsigned int count = 0;

	if (needs && needs->AlternativeLists) {
		first = first_need(needs);
		count = needs->List[0].Count;
		if (NEEDS_HEADER + count * sizeof(*first) > needs->ListSize)
			return -ERANGE;
	}
	return ntmm_vectors_allocate(devnode->vectors, first, count) ?:
	       make_lists(devnode, NTMM_RAW, first, count, devnode->vectors);
}
