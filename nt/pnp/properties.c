// SPDX-License-Identifier: GPL-2.0
/* A device's properties, by Windows' older numbers and by its newer keys. */
#include "core/dma/dma.h"
#include "core/frames/frames.h"
#include "keys.h"
#include "text.h"

#define DEVPROP_TYPE_INT32		0x0006
#define DEVPROP_TYPE_UINT32		0x0007
#define DEVPROP_TYPE_GUID		0x000d
#define DEVPROP_TYPE_STRING		0x0012
#define DEVPROP_TYPE_BINARY		0x1003
#define DEVPROP_TYPE_STRING_LIST	0x2012

/* The numbers that Windows has only as keys, after those of DEVICE_REGISTRY_PROPERTY. */
enum {
	INSTANCE_ID = DevicePropertyContainerID + 1,
	SERVICE,
	NAME,
	CLASS_AS_GUID,
	NUMA_NODE,
	DMA_REMAPPING_POLICY,
	INTERRUPT_SUPPORT,
	MESSAGE_MAXIMUM,
};

#define DEVICE(id) \
	{ { 0xa45c254e, 0xdf1c, 0x4efd, { 0x80, 0x20, 0x67, 0xd1, 0x46, 0xa8, 0x50, 0xe0 } }, id }
#define PCI_FUNCTION(id) \
	{ { 0x3ab22e31, 0x8264, 0x4b4e, { 0x9a, 0xf5, 0xa8, 0xd2, 0xd8, 0xe3, 0x3e, 0x62 } }, id }

static const struct {
	DEVPROPKEY key;
	int property;
} keys[] = {
	{ DEVICE(2), DevicePropertyDeviceDescription },
	{ DEVICE(3), DevicePropertyHardwareID },
	{ DEVICE(4), DevicePropertyCompatibleIDs },
	{ DEVICE(6), SERVICE },
	{ DEVICE(9), DevicePropertyClassName },
	{ DEVICE(10), CLASS_AS_GUID },
	{ DEVICE(11), DevicePropertyDriverKeyName },
	{ DEVICE(13), DevicePropertyManufacturer },
	{ DEVICE(14), DevicePropertyFriendlyName },
	{ DEVICE(15), DevicePropertyLocationInformation },
	{ DEVICE(16), DevicePropertyPhysicalDeviceObjectName },
	{ DEVICE(18), DevicePropertyUINumber },
	{ DEVICE(21), DevicePropertyBusTypeGuid },
	{ DEVICE(22), DevicePropertyLegacyBusType },
	{ DEVICE(23), DevicePropertyBusNumber },
	{ DEVICE(24), DevicePropertyEnumeratorName },
	{ DEVICE(30), DevicePropertyAddress },
	{ DEVICE(33), DevicePropertyRemovalPolicy },
	{ DEVICE(36), DevicePropertyInstallState },
	{ PCI_FUNCTION(14), INTERRUPT_SUPPORT },
	{ PCI_FUNCTION(15), MESSAGE_MAXIMUM },
	{ { { 0x78c34fc8, 0x104a, 0x4aca, { 0x9e, 0xa4, 0x52, 0x4d, 0x52, 0x99, 0x6e, 0x57 } },
	    256 }, INSTANCE_ID },
	{ { { 0xb725f130, 0x47ef, 0x101a, { 0xa5, 0xf1, 0x02, 0x60, 0x8c, 0x9e, 0xeb, 0xac } },
	    10 }, NAME },
	{ { { 0x540b947e, 0x8b40, 0x45bc, { 0xa8, 0xa2, 0x6a, 0x0b, 0x89, 0x4c, 0xbd, 0xa2 } },
	    3 }, NUMA_NODE },
	{ { { 0x83da6326, 0x97a6, 0x4088, { 0x94, 0x53, 0xa1, 0x92, 0x3f, 0x57, 0x3b, 0x29 } },
	    18 }, DMA_REMAPPING_POLICY },
};

/* DEVPKEY_Device_DmaRemappingPolicy for a device whose DMA an IOMMU translates. */
#define REMAPPED 2

/* A driver's buffer, and what it is told about the value. */
struct answer {
	void *buffer;
	ULONG room, bytes;
	DEVPROPTYPE type;
};

static NTSTATUS give(struct answer *answer, DEVPROPTYPE type, const void *data, ULONG bytes)
{
	answer->type = type;
	answer->bytes = bytes;
	if (bytes > answer->room)
		return STATUS_BUFFER_TOO_SMALL;
	if (bytes)
		memcpy(answer->buffer, data, bytes);
	return STATUS_SUCCESS;
}

static NTSTATUS give_number(struct answer *answer, ULONG number)
{
	return give(answer, DEVPROP_TYPE_UINT32, &number, sizeof(number));
}

static NTSTATUS give_text(struct answer *answer, struct ntmm_devnode *devnode, enum ntmm_text which)
{
	NTSTATUS status = STATUS_INSUFFICIENT_RESOURCES;
	bool is_list = ntmm_text_is_list(which);
	UNICODE_STRING wide;
	ULONG bytes;

	if (!devnode->text[which])
		return STATUS_OBJECT_NAME_NOT_FOUND;
	bytes = ntmm_widen_property(&wide, devnode->text[which], is_list);
	if (bytes)
		status = give(answer, is_list ? DEVPROP_TYPE_STRING_LIST : DEVPROP_TYPE_STRING,
			      wide.Buffer, bytes);
	kfree(wide.Buffer);
	return status;
}

static NTSTATUS give_list(struct answer *answer, struct ntmm_devnode *devnode, enum ntmm_list which)
{
	NTSTATUS status;

	mutex_lock(&ntmm_devnodes_lock);
	status = give(answer, DEVPROP_TYPE_BINARY, devnode->lists[which].data,
		      devnode->lists[which].bytes);
	mutex_unlock(&ntmm_devnodes_lock);
	return status;
}

static NTSTATUS give_class(struct answer *answer, const char *text)
{
	guid_t class;

	if (!text || strlen(text) <= UUID_STRING_LEN || guid_parse(text + 1, &class))
		return STATUS_OBJECT_NAME_NOT_FOUND;
	return give(answer, DEVPROP_TYPE_GUID, &class, sizeof(class));
}

static NTSTATUS give_interrupts(struct answer *answer, struct pci_dev *pci, int property)
{
	int msi = max(pci_msi_vec_count(pci), 0), msix = max(pci_msix_vec_count(pci), 0);

	if (property == MESSAGE_MAXIMUM)
		return give_number(answer, max(msi, msix));
	return give_number(answer, (pci->pin ? 1 : 0) | (msi ? 2 : 0) | (msix ? 4 : 0));
}

/* Windows' number for the device's node, or -1 if it is as close to one node as to any other. */
static int node_of(struct ntmm_devnode *devnode)
{
	int nid = dev_to_node(devnode->dev);

	if (nid == NUMA_NO_NODE)
		return num_online_nodes() == 1 ? 0 : -1;
	return ntmm_nid_to_node(nid);
}

/* These are not set for every device, or are no longer known once its hardware has gone. */
static NTSTATUS give_if_known(struct answer *answer, struct ntmm_devnode *devnode, int property)
{
	bool has_hardware = READ_ONCE(devnode->pdo.device.dev);

	if (property == NUMA_NODE && node_of(devnode) >= 0)
		return give_number(answer, node_of(devnode));
	if (property == DMA_REMAPPING_POLICY && has_hardware &&
	    ntmm_dma_is_translated(devnode->dev))
		return give_number(answer, REMAPPED);
	if ((property == INTERRUPT_SUPPORT || property == MESSAGE_MAXIMUM) && has_hardware &&
	    ntmm_is_pci(devnode))
		return give_interrupts(answer, devnode->function.pci, property);
	return STATUS_OBJECT_NAME_NOT_FOUND;
}

static NTSTATUS give_property(struct answer *answer, struct ntmm_devnode *devnode, int property)
{
	switch (property) {
	case DevicePropertyDeviceDescription:
		return give_text(answer, devnode, NTMM_DESCRIPTION);
	case DevicePropertyHardwareID:
		return give_text(answer, devnode, NTMM_HARDWARE_IDS);
	case DevicePropertyCompatibleIDs:
		return give_text(answer, devnode, NTMM_COMPATIBLE_IDS);
	case DevicePropertyClassName:
		return give_text(answer, devnode, NTMM_CLASS);
	case DevicePropertyClassGuid:
		return give_text(answer, devnode, NTMM_CLASS_GUID);
	case DevicePropertyDriverKeyName:
		return give_text(answer, devnode, NTMM_DRIVER_KEY);
	case DevicePropertyManufacturer:
		return give_text(answer, devnode, NTMM_MANUFACTURER);
	case DevicePropertyFriendlyName:
		return give_text(answer, devnode, NTMM_FRIENDLY_NAME);
	case DevicePropertyLocationInformation:
		return give_text(answer, devnode, NTMM_LOCATION);
	case DevicePropertyPhysicalDeviceObjectName:
		return give_text(answer, devnode, NTMM_PDO_NAME);
	case DevicePropertyEnumeratorName:
		return give_text(answer, devnode, NTMM_ENUMERATOR);
	case INSTANCE_ID:
		return give_text(answer, devnode, NTMM_INSTANCE_ID);
	case SERVICE:
		return give_text(answer, devnode, NTMM_SERVICE);
	case NAME:
		return give_text(answer, devnode, devnode->text[NTMM_FRIENDLY_NAME] ?
				 NTMM_FRIENDLY_NAME : NTMM_DESCRIPTION);
	case DevicePropertyBootConfiguration:
		return give_list(answer, devnode, NTMM_BOOT_RAW);
	case DevicePropertyBootConfigurationTranslated:
		return give_list(answer, devnode, NTMM_BOOT_TRANSLATED);
	case DevicePropertyResourceRequirements:
		return give_list(answer, devnode, NTMM_REQUIRED);
	case DevicePropertyAllocatedResources:
		return give_list(answer, devnode, NTMM_RAW);
	case CLASS_AS_GUID:
		return give_class(answer, devnode->text[NTMM_CLASS_GUID]);
	case DevicePropertyBusTypeGuid:
		return give(answer, DEVPROP_TYPE_GUID, &devnode->bus->type, sizeof(GUID));
	case DevicePropertyLegacyBusType:
		return give(answer, DEVPROP_TYPE_INT32, &devnode->bus->legacy_type, sizeof(LONG));
	case DevicePropertyBusNumber:
		return give_number(answer, devnode->bus_number);
	case DevicePropertyAddress:
		return give_number(answer, devnode->address);
	case DevicePropertyUINumber:
		return give_number(answer, U32_MAX);
	case DevicePropertyInstallState:
		return give_number(answer, InstallStateInstalled);
	case DevicePropertyRemovalPolicy:
		return give_number(answer, devnode->is_removable ?
				   RemovalPolicyExpectOrderlyRemoval :
				   RemovalPolicyExpectNoRemoval);
	default:
		return give_if_known(answer, devnode, property);
	}
}

NTSTATUS IoGetDeviceProperty(PDEVICE_OBJECT Pdo, DEVICE_REGISTRY_PROPERTY Property, ULONG Length,
			     PVOID Buffer, PULONG ResultLength)
{
	struct answer answer = { Buffer, Buffer ? Length : 0 };
	NTSTATUS status = STATUS_INVALID_PARAMETER_2;
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_devnode *devnode;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(&call, "ResultLength", ResultLength))
		return STATUS_INVALID_PARAMETER;
	*ResultLength = 0;
	devnode = ntmm_devnode_find(Pdo);
	if (!devnode)
		return STATUS_INVALID_DEVICE_REQUEST;
	if (Property <= DevicePropertyContainerID)
		status = give_property(&answer, devnode, Property);
	ntmm_devnode_put(devnode);
	*ResultLength = answer.bytes;
	return status;
}

/*
 * What drivers set is kept below the device's key, with the property's type as the value's.  Each
 * locale has a key of its own, with one value.
 */
static const UNICODE_STRING stored_value;

static struct ntmm_key *key_for(struct ntmm_devnode *devnode, const DEVPROPKEY *key, ULONG locale,
				bool create)
{
	return ntmm_subkey(devnode->instance_key, create, "Properties\\{%pUl}\\%04X\\%04X",
			   &key->fmtid, key->pid, locale);
}

static NTSTATUS give_stored(struct answer *answer, struct ntmm_key *key)
{
	struct ntmm_value *value;
	NTSTATUS status;

	if (IS_ERR(key))
		return key == ERR_PTR(-ENOENT) ? STATUS_OBJECT_NAME_NOT_FOUND :
						 STATUS_INSUFFICIENT_RESOURCES;
	status = ntmm_value_read(key, &stored_value, 0, &value) ?:
		 give(answer, value->type, value->data, value->length);
	kvfree(value);
	ntmm_object_put(&key->object);
	return status;
}

static NTSTATUS give_by_key(struct answer *answer, struct ntmm_devnode *devnode,
			    const DEVPROPKEY *key, ULONG locale)
{
	NTSTATUS status = give_stored(answer, key_for(devnode, key, locale, false));

	for (int i = 0; i < ARRAY_SIZE(keys) && status == STATUS_OBJECT_NAME_NOT_FOUND; i++)
		if (!memcmp(&keys[i].key, key, sizeof(*key)))
			return give_property(answer, devnode, keys[i].property);
	return status;
}

NTSTATUS IoGetDevicePropertyData(PDEVICE_OBJECT Pdo, const DEVPROPKEY *Key, ULONG Locale,
				 ULONG Flags, ULONG Size, PVOID Data, PULONG RequiredSize,
				 PDEVPROPTYPE Type)
{
	struct answer answer = { Data, Data ? Size : 0 };
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_devnode *devnode;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) || !ntmm_flags_ok(&call, Flags, 0) ||
	    !ntmm_given(&call, "PropertyKey", Key) ||
	    !ntmm_given(&call, "RequiredSize", RequiredSize) || !ntmm_given(&call, "Type", Type))
		return STATUS_INVALID_PARAMETER;
	devnode = ntmm_devnode_expect(&call, Pdo);
	if (!devnode)
		return STATUS_INVALID_DEVICE_REQUEST;
	status = give_by_key(&answer, devnode, Key, Locale);
	ntmm_devnode_put(devnode);
	*RequiredSize = answer.bytes;
	*Type = answer.type;
	return status;
}

/* As on Windows since version 8, a property is persistent with the flag or without. */
NTSTATUS IoSetDevicePropertyData(PDEVICE_OBJECT Pdo, const DEVPROPKEY *Key, ULONG Locale,
				 ULONG Flags, DEVPROPTYPE Type, ULONG Size, PVOID Data)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_devnode *devnode;
	struct ntmm_key *key;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_flags_ok(&call, Flags, PLUGPLAY_PROPERTY_PERSISTENT) ||
	    !ntmm_given(&call, "PropertyKey", Key))
		return STATUS_INVALID_PARAMETER;
	devnode = ntmm_devnode_expect(&call, Pdo);
	if (!devnode)
		return STATUS_INVALID_DEVICE_REQUEST;
	key = key_for(devnode, Key, Locale, true);
	ntmm_devnode_put(devnode);
	if (IS_ERR(key))
		return STATUS_INSUFFICIENT_RESOURCES;
	status = Data ? ntmm_value_set(key, &stored_value, Type, Data, Size, 0) :
			ntmm_value_delete(key, &stored_value);
	ntmm_object_put(&key->object);
	return status;
}

NTSTATUS IoGetDeviceNumaNode(PDEVICE_OBJECT Pdo, PUSHORT Node)
{
	struct ntmm_devnode *devnode = ntmm_devnode_find(Pdo);
	int node;

	if (!devnode)
		return STATUS_INVALID_PARAMETER;
	node = node_of(devnode);
	ntmm_devnode_put(devnode);
	if (node < 0)
		return STATUS_NOT_FOUND;
	*Node = node;
	return STATUS_SUCCESS;
}
