// SPDX-License-Identifier: GPL-2.0
/* Each device's folder in /sys/class/ntmm_device, and the file "devices" in debugfs. */
#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include "core/base/base.h"
#include "core/core.h"
#include "show.h"
#include "text.h"
#include "vectors.h"

static struct class *class;
static struct dentry *listing;

static const char *state_of(const struct ntmm_devnode *devnode)
{
	static const char *const names[] = {
		[NTMM_IS_ADDED] = "added",
		[NTMM_IS_STARTED] = "started",
		[NTMM_IS_STOPPED] = "stopped",
		[NTMM_IS_SURPRISE_REMOVED] = "surprise-removed",
		[NTMM_IS_REMOVED] = "removed",
		[NTMM_IS_SHUT_DOWN] = "shut-down",
	};

	return names[READ_ONCE(devnode->state)];
}

struct text_attribute {
	struct device_attribute attribute;
	enum ntmm_text which;
};

static ssize_t text_show(struct device *dev, struct device_attribute *attribute, char *page)
{
	struct ntmm_devnode *devnode = dev_get_drvdata(dev);
	enum ntmm_text which = container_of(attribute, struct text_attribute, attribute)->which;

	return devnode->text[which] ? sysfs_emit(page, "%s\n", devnode->text[which]) : 0;
}

#define TEXT(label, which) \
	(&((struct text_attribute){ __ATTR(label, 0444, text_show, NULL), which }) \
	  .attribute.attr)

static ssize_t state_show(struct device *dev, struct device_attribute *unused, char *page)
{
	return sysfs_emit(page, "%s\n", state_of(dev_get_drvdata(dev)));
}
static DEVICE_ATTR_RO(state);

static ssize_t number_show(struct device *dev, struct device_attribute *unused, char *page)
{
	struct ntmm_devnode *devnode = dev_get_drvdata(dev);

	return sysfs_emit(page, "%d\n", devnode->number);
}
static DEVICE_ATTR_RO(number);

static ssize_t bus_number_show(struct device *dev, struct device_attribute *unused, char *page)
{
	struct ntmm_devnode *devnode = dev_get_drvdata(dev);

	return ntmm_is_pci(devnode) ? sysfs_emit(page, "%u\n", devnode->bus_number) : 0;
}
static DEVICE_ATTR_RO(bus_number);

static ssize_t address_show(struct device *dev, struct device_attribute *unused, char *page)
{
	struct ntmm_devnode *devnode = dev_get_drvdata(dev);

	return ntmm_is_pci(devnode) ? sysfs_emit(page, "%u\n", devnode->address) : 0;
}
static DEVICE_ATTR_RO(address);

static struct attribute *entry_attrs[] = {
	TEXT(instance_id, NTMM_INSTANCE_ID),
	TEXT(hardware_ids, NTMM_HARDWARE_IDS),
	TEXT(compatible_ids, NTMM_COMPATIBLE_IDS),
	TEXT(description, NTMM_DESCRIPTION),
	TEXT(manufacturer, NTMM_MANUFACTURER),
	TEXT(friendly_name, NTMM_FRIENDLY_NAME),
	TEXT(class, NTMM_CLASS),
	TEXT(class_guid, NTMM_CLASS_GUID),
	TEXT(service, NTMM_SERVICE),
	TEXT(enumerator, NTMM_ENUMERATOR),
	TEXT(location, NTMM_LOCATION),
	TEXT(pdo_name, NTMM_PDO_NAME),
	TEXT(driver_key, NTMM_DRIVER_KEY),
	&dev_attr_state.attr,
	&dev_attr_number.attr,
	&dev_attr_bus_number.attr,
	&dev_attr_address.attr,
	NULL
};
ATTRIBUTE_GROUPS(entry);

/* Make the device's folder, below which its interfaces' nodes will be.  Context: sleeps. */
int ntmm_entry_add(struct ntmm_devnode *devnode)
{
	struct device *entry = device_create_with_groups(class, devnode->dev, 0, devnode,
							 entry_groups, "%s",
							 dev_name(devnode->dev));

	if (!IS_ERR(entry))
		devnode->entry = entry;
	return PTR_ERR_OR_ZERO(entry);
}

/* Remove the folder, if there is one.  The interfaces are hidden.  Context: sleeps. */
void ntmm_entry_remove(struct ntmm_devnode *devnode)
{
	if (devnode->entry)
		device_unregister(devnode->entry);
	devnode->entry = NULL;
}

static void show_stack(struct seq_file *file, struct ntmm_devnode *devnode)
{
	spin_lock_irq(&ntmm_devices_lock);
	seq_printf(file, "  files %u\n  stack", devnode->pdo.files);
	for (PDEVICE_OBJECT device = &devnode->pdo.device.object; device;
	     device = device->AttachedDevice) {
		struct ntmm_driver *driver =
			container_of(device, struct ntmm_device, object)->driver;

		seq_putc(file, ' ');
		/* A service's name is ASCII. */
		for (const WCHAR *letter = driver->names.service.Buffer; *letter; letter++)
			seq_putc(file, *letter);
	}
	spin_unlock_irq(&ntmm_devices_lock);
	seq_putc(file, '\n');
}

static void show_ranges(struct seq_file *file, CM_RESOURCE_LIST *list)
{
	CM_PARTIAL_RESOURCE_LIST *partial = &list->List[0].PartialResourceList;
	CM_PARTIAL_RESOURCE_DESCRIPTOR *entry = partial->PartialDescriptors;

	for (ULONG i = 0; i < partial->Count; i++, entry++) {
		u64 start, length = RtlCmDecodeMemIoResource(entry, &start);

		if (entry->Type == CmResourceTypePort || entry->Type == CmResourceTypeMemory ||
		    entry->Type == CmResourceTypeMemoryLarge)
			seq_printf(file, "  %s %#llx-%#llx\n",
				   entry->Type == CmResourceTypePort ? "ports" : "memory", start,
				   start + length - 1);
	}
}

static int devices_show(struct seq_file *file, void *unused)
{
	struct ntmm_devnode *devnode;

	mutex_lock(&ntmm_devnodes_lock);
	list_for_each_entry(devnode, &ntmm_devnodes, node) {
		seq_printf(file, "%s %s %s\n", dev_name(devnode->dev), state_of(devnode),
			   devnode->text[NTMM_INSTANCE_ID]);
		show_stack(file, devnode);
		if (devnode->lists[NTMM_TRANSLATED].data && READ_ONCE(devnode->pdo.device.dev))
			show_ranges(file, devnode->lists[NTMM_TRANSLATED].data);
		ntmm_vectors_show(devnode->vectors, file);
	}
	mutex_unlock(&ntmm_devnodes_lock);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(devices);

int ntmm_show_init(void)
{
	class = ntmm_class_create("ntmm_device");
	if (IS_ERR(class))
		return PTR_ERR(class);
	listing = debugfs_create_file("devices", 0400, ntmm_debugfs_folder(), NULL, &devices_fops);
	return 0;
}

void ntmm_show_exit(void)
{
	debugfs_remove(listing);
	class_destroy(class);
}
