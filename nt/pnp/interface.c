// SPDX-License-Identifier: GPL-2.0
/*
 * Device interfaces.  A device's interfaces of one class differ only in their reference strings,
 * and share one symbolic link to the PDO, which is also their node in /dev.  An interface is
 * announced while its driver has it enabled and its device works.
 */
#include "nt/file/file.h"
#include "nt/pool/pool.h"
#include "assign.h"
#include "interface.h"
#include "keys.h"
#include "text.h"

#define LINK_FOLDER		"\\??\\"
/* A reference string also names a key, whose name has one more character. */
#define LONGEST_REFERENCE	(254 * sizeof(WCHAR))

/* The devnode frees its links before it can go. */
struct link {
	struct list_head node;
	struct ntmm_devnode *devnode;
	GUID class;
	UNICODE_STRING name;
	struct ntmm_object *object;	/* while an interface is announced */
	struct list_head interfaces;
};

struct interface {
	struct list_head node;
	struct link *link;
	bool is_enabled, is_announced;
	const WCHAR *drivers_copy;	/* of the name, from its registration; only compared */
	UNICODE_STRING name;
	WCHAR text[];
};

/*
 * changes_lock covers all links and interfaces.  Removing a node waits for the readers of its
 * attributes, so those take only paths_lock.  A link's list and is_announced change under both.
 */
static LIST_HEAD(links);
static DEFINE_MUTEX(changes_lock);
static DEFINE_MUTEX(paths_lock);

/* The interface after @interface, or with NULL the first, going through all links in turn. */
static struct interface *next_interface(struct interface *interface)
{
	struct link *link = interface ? interface->link : list_entry(&links, struct link, node);

	lockdep_assert_held(&changes_lock);
	if (interface && !list_is_last(&interface->node, &link->interfaces))
		return list_next_entry(interface, node);
	list_for_each_entry_continue(link, &links, node)
		if (!list_empty(&link->interfaces))
			return list_first_entry(&link->interfaces, struct interface, node);
	return NULL;
}

#define for_each_interface(each) \
	for (struct interface *each = next_interface(NULL); each; each = next_interface(each))

static ssize_t interface_guid_show(struct device *dev, struct device_attribute *unused, char *page)
{
	struct link *link = dev_get_drvdata(dev);

	return sysfs_emit(page, "{%pUl}\n", &link->class);
}
static DEVICE_ATTR_RO(interface_guid);

static ssize_t interface_paths_show(struct device *dev, struct device_attribute *unused, char *page)
{
	struct link *link = dev_get_drvdata(dev);
	struct interface *interface;
	ssize_t length = 0;

	mutex_lock(&paths_lock);
	list_for_each_entry(interface, &link->interfaces, node) {
		char *name;

		if (!interface->is_announced)
			continue;
		name = ntmm_narrow(interface->text, interface->name.Length);
		if (!name) {
			length = -ENOMEM;
			break;
		}
		length += sysfs_emit_at(page, length, "\\\\?\\%s\n", name + strlen(LINK_FOLDER));
		kfree(name);
	}
	mutex_unlock(&paths_lock);
	return length;
}
static DEVICE_ATTR_RO(interface_paths);

static struct attribute *link_attrs[] = {
	&dev_attr_interface_guid.attr, &dev_attr_interface_paths.attr, NULL
};
ATTRIBUTE_GROUPS(link);

static void set_announced(struct interface *interface, bool announced)
{
	mutex_lock(&paths_lock);
	interface->is_announced = announced;
	mutex_unlock(&paths_lock);
}

static NTSTATUS announce(struct interface *interface)
{
	struct link *link = interface->link;
	struct ntmm_node_place place = { link->devnode->entry, link_groups, link };
	UNICODE_STRING target;
	NTSTATUS status = STATUS_SUCCESS;

	lockdep_assert_held(&changes_lock);
	/* A program that sees the node appear has to find this path in it. */
	set_announced(interface, true);
	if (!link->object) {
		status = ntmm_status_of(ntmm_widen(&target, link->devnode->text[NTMM_PDO_NAME])) ?:
			 ntmm_link_add(&link->name, &target, 0, place, &link->object);
		kfree(target.Buffer);
	}
	if (status)
		set_announced(interface, false);
	else
		ntmm_tell_of_interface(NTMM_INTERFACE_ARRIVAL, &link->class, &interface->name);
	return status;
}

static void withdraw(struct interface *interface)
{
	struct link *link = interface->link;
	struct interface *other;
	bool is_needed = false;

	lockdep_assert_held(&changes_lock);
	if (!interface->is_announced)
		return;
	set_announced(interface, false);
	list_for_each_entry(other, &link->interfaces, node)
		is_needed |= other->is_announced;
	if (!is_needed) {
		ntmm_name_remove(link->object);
		ntmm_object_put(link->object);
		link->object = NULL;
	}
	ntmm_tell_of_interface(NTMM_INTERFACE_REMOVAL, &link->class, &interface->name);
}

/* Announce what the drivers have enabled, now that the device has started.  Context: sleeps. */
int ntmm_interfaces_show(struct ntmm_devnode *devnode)
{
	NTSTATUS status = STATUS_SUCCESS;

	mutex_lock(&changes_lock);
	devnode->interfaces = NTMM_SHOWN;
	for_each_interface(interface)
		if (interface->link->devnode == devnode && interface->is_enabled && !status)
			status = announce(interface);
	mutex_unlock(&changes_lock);
	return status ? ntmm_errno_of(status) : 0;
}

/* Withdraw the device's interfaces for good, whatever its drivers say later.  Context: sleeps. */
void ntmm_interfaces_hide(struct ntmm_devnode *devnode)
{
	mutex_lock(&changes_lock);
	devnode->interfaces = max_t(int, devnode->interfaces, NTMM_HIDDEN);
	for_each_interface(interface)
		if (interface->link->devnode == devnode)
			withdraw(interface);
	mutex_unlock(&changes_lock);
}

/* Free the hidden interfaces of a device that has been removed.  Context: sleeps. */
void ntmm_interfaces_forget(struct ntmm_devnode *devnode)
{
	struct interface *interface, *next;
	struct link *link, *next_link;

	mutex_lock(&changes_lock);
	devnode->interfaces = NTMM_FORGOTTEN;
	list_for_each_entry_safe(link, next_link, &links, node) {
		if (link->devnode != devnode)
			continue;
		list_for_each_entry_safe(interface, next, &link->interfaces, node)
			kfree(interface);
		list_del(&link->node);
		kfree(link->name.Buffer);
		kfree(link);
	}
	mutex_unlock(&changes_lock);
}

static struct link *find_link(struct ntmm_devnode *devnode, const GUID *class)
{
	struct link *link;

	lockdep_assert_held(&changes_lock);
	list_for_each_entry(link, &links, node)
		if (link->devnode == devnode && ntmm_same_guid(&link->class, class))
			return link;
	return NULL;
}

static struct link *add_link(struct ntmm_devnode *devnode, const GUID *class)
{
	char *name = kasprintf(GFP_KERNEL, LINK_FOLDER "%s#{%pUl}", devnode->text[NTMM_INSTANCE_ID],
			       class);
	struct link *link = kzalloc(sizeof(*link), GFP_KERNEL);

	if (name)
		strreplace(name + strlen(LINK_FOLDER), '\\', '#');
	if (name && link && !ntmm_widen(&link->name, name)) {
		link->devnode = devnode;
		link->class = *class;
		INIT_LIST_HEAD(&link->interfaces);
		list_add_tail(&link->node, &links);
	} else {
		kfree(link);
		link = NULL;
	}
	kfree(name);
	return link;
}

static UNICODE_STRING reference_of(const struct interface *interface)
{
	USHORT skipped = min_t(USHORT, interface->link->name.Length + sizeof(WCHAR),
			       interface->name.Length);
	USHORT bytes = interface->name.Length - skipped;

	return (UNICODE_STRING){ bytes, bytes, (void *)interface->name.Buffer + skipped };
}

static struct interface *find_reference(struct link *link, UNICODE_STRING reference)
{
	struct interface *interface;

	list_for_each_entry(interface, &link->interfaces, node) {
		UNICODE_STRING own = reference_of(interface);

		if (RtlEqualUnicodeString(&own, &reference, TRUE))
			return interface;
	}
	return NULL;
}

static struct interface *add_interface(struct link *link, UNICODE_STRING reference)
{
	size_t room = link->name.Length + reference.Length + 2 * sizeof(WCHAR);
	struct interface *interface = kzalloc(sizeof(*interface) + room, GFP_KERNEL);

	if (!interface)
		return NULL;
	interface->link = link;
	interface->name = (UNICODE_STRING){ 0, room, interface->text };
	RtlCopyUnicodeString(&interface->name, &link->name);
	if (reference.Length) {
		RtlAppendUnicodeToString(&interface->name, L"\\");
		RtlAppendUnicodeStringToString(&interface->name, &reference);
	}
	mutex_lock(&paths_lock);
	list_add_tail(&interface->node, &link->interfaces);
	mutex_unlock(&paths_lock);
	return interface;
}

/* Give the driver a copy of the name, for RtlFreeUnicodeString().  @interface may be NULL. */
static NTSTATUS give_name(const struct ntmm_call *call, const struct interface *interface,
			  PUNICODE_STRING name)
{
	USHORT room = interface ? interface->name.Length + sizeof(WCHAR) : 0;
	WCHAR *text = interface ? ntmm_own_pool(call, room, NTMM_STRING_TAG) : NULL;

	if (!text)
		return STATUS_INSUFFICIENT_RESOURCES;
	*name = (UNICODE_STRING){ 0, room, text };
	RtlCopyUnicodeString(name, &interface->name);
	return STATUS_SUCCESS;
}

static NTSTATUS enrol(const struct ntmm_call *call, struct ntmm_devnode *devnode, const GUID *class,
		      UNICODE_STRING reference, PUNICODE_STRING name)
{
	struct interface *interface;
	struct link *link;
	NTSTATUS status;

	if (devnode->interfaces == NTMM_FORGOTTEN)
		return STATUS_INVALID_DEVICE_REQUEST;
	link = find_link(devnode, class) ?: add_link(devnode, class);
	if (!link)
		return STATUS_INSUFFICIENT_RESOURCES;
	interface = find_reference(link, reference);
	if (interface)
		return give_name(call, interface, name) ?: STATUS_OBJECT_NAME_EXISTS;
	interface = add_interface(link, reference);
	status = give_name(call, interface, name);
	if (!status)
		interface->drivers_copy = name->Buffer;
	return status;
}

static bool is_valid_reference(UNICODE_STRING reference)
{
	for (size_t i = 0; i < reference.Length / sizeof(WCHAR); i++)
		if (reference.Buffer[i] == '\\' || reference.Buffer[i] == '/')
			return false;
	return reference.Length <= LONGEST_REFERENCE && !(reference.Length % sizeof(WCHAR));
}

NTSTATUS IoRegisterDeviceInterface(PDEVICE_OBJECT Pdo, const GUID *Class, PUNICODE_STRING Reference,
				   PUNICODE_STRING Name)
{
	UNICODE_STRING reference = Reference ? *Reference : (UNICODE_STRING){};
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_devnode *devnode;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(&call, "InterfaceClassGuid", Class) ||
	    !ntmm_given(&call, "SymbolicLinkName", Name))
		return STATUS_INVALID_PARAMETER;
	*Name = (UNICODE_STRING){};
	devnode = is_valid_reference(reference) ? ntmm_devnode_find(Pdo) : NULL;
	if (!devnode)
		return STATUS_INVALID_DEVICE_REQUEST;
	mutex_lock(&changes_lock);
	status = enrol(&call, devnode, Class, reference, Name);
	mutex_unlock(&changes_lock);
	ntmm_devnode_put(devnode);
	return status;
}

/*
 * A device that is bound again has the names of its earlier stack, which may still be waiting for
 * a handle.  The newest is meant, unless the caller is handling an IRP for an older one, or
 * passes the very string that an older one was given.
 */
static struct interface *find_by_name(PCUNICODE_STRING given)
{
	UNICODE_STRING name = given && given->Buffer ? *given : (UNICODE_STRING){};
	struct interface *newest = NULL, *owner = NULL;

	lockdep_assert_held(&changes_lock);
	if (!ntmm_name_skip(&name, LINK_FOLDER) && !ntmm_name_skip(&name, "\\\\?\\"))
		return NULL;
	for_each_interface(interface) {
		UNICODE_STRING own = interface->name;

		ntmm_name_skip(&own, LINK_FOLDER);
		if (!RtlEqualUnicodeString(&own, &name, TRUE))
			continue;
		if (READ_ONCE(interface->link->devnode->holder) == current)
			return interface;
		if (interface->drivers_copy == given->Buffer)
			owner = interface;
		newest = interface;
	}
	return owner ?: newest;
}

static NTSTATUS set_state(struct interface *interface, bool enable)
{
	NTSTATUS status = STATUS_SUCCESS;

	if (interface->is_enabled == enable)
		return enable ? STATUS_OBJECT_NAME_EXISTS : STATUS_OBJECT_NAME_NOT_FOUND;
	if (!enable)
		withdraw(interface);
	else if (interface->link->devnode->interfaces == NTMM_SHOWN)
		status = announce(interface);
	if (!status)
		interface->is_enabled = enable;
	return status;
}

NTSTATUS IoSetDeviceInterfaceState(PUNICODE_STRING Name, BOOLEAN Enable)
{
	struct ntmm_call call = NTMM_CALL();
	struct interface *interface;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	mutex_lock(&changes_lock);
	interface = find_by_name(Name);
	status = interface ? set_state(interface, Enable) : STATUS_OBJECT_NAME_NOT_FOUND;
	mutex_unlock(&changes_lock);
	return status;
}

NTSTATUS IoGetDeviceInterfaceAlias(PUNICODE_STRING Name, const GUID *Class, PUNICODE_STRING Alias)
{
	struct ntmm_call call = NTMM_CALL();
	struct interface *interface;
	struct link *link;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(&call, "AliasInterfaceClassGuid", Class) ||
	    !ntmm_given(&call, "AliasSymbolicLinkName", Alias))
		return STATUS_INVALID_PARAMETER;
	mutex_lock(&changes_lock);
	interface = find_by_name(Name);
	link = interface ? find_link(interface->link->devnode, Class) : NULL;
	interface = link ? find_reference(link, reference_of(interface)) : NULL;
	status = interface ? give_name(&call, interface, Alias) : STATUS_OBJECT_NAME_NOT_FOUND;
	mutex_unlock(&changes_lock);
	return status;
}

static struct ntmm_key *key_of(const struct interface *interface)
{
	UNICODE_STRING reference = reference_of(interface);
	char *name = ntmm_narrow(reference.Buffer, reference.Length);
	struct ntmm_key *key = ERR_PTR(-ENOMEM);

	if (name)
		key = ntmm_subkey(interface->link->devnode->instance_key, true,
				  "Interfaces\\{%pUl}\\#%s\\Device Parameters",
				  &interface->link->class, name);
	kfree(name);
	return key;
}

NTSTATUS IoOpenDeviceInterfaceRegistryKey(PUNICODE_STRING Name, ACCESS_MASK DesiredAccess,
					  PHANDLE Key)
{
	struct ntmm_call call = NTMM_CALL();
	struct interface *interface;
	struct ntmm_key *key;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(&call, "DeviceInterfaceRegKey", Key))
		return STATUS_INVALID_PARAMETER;
	mutex_lock(&changes_lock);
	interface = find_by_name(Name);
	key = interface ? key_of(interface) : ERR_PTR(-ENOENT);
	mutex_unlock(&changes_lock);
	return ntmm_subkey_handle(&call, key, DesiredAccess, Key);
}

/* Which interfaces a driver asks for. */
struct query {
	const GUID *class;
	const struct ntmm_devnode *devnode;	/* or NULL for any */
	bool with_disabled;
};

/* Write the names that @query asks for to the zeroed @list, if any.  Returns the list's size. */
static size_t list_names(const struct query *query, void *list)
{
	size_t bytes = 0;

	lockdep_assert_held(&changes_lock);
	for_each_interface(interface) {
		const struct link *link = interface->link;

		if (!ntmm_same_guid(&link->class, query->class) ||
		    (query->devnode && link->devnode != query->devnode) ||
		    link->devnode->interfaces >= NTMM_HIDDEN ||
		    !(interface->is_announced || query->with_disabled))
			continue;
		if (list)
			memcpy(list + bytes, interface->text, interface->name.Length);
		bytes += interface->name.Length + sizeof(WCHAR);
	}
	return bytes + sizeof(WCHAR);
}

NTSTATUS IoGetDeviceInterfaces(const GUID *Class, PDEVICE_OBJECT Pdo, ULONG Flags, PWSTR *List)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_devnode *devnode;
	struct query query;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(&call, "InterfaceClassGuid", Class) ||
	    !ntmm_given(&call, "SymbolicLinkList", List) ||
	    !ntmm_flags_ok(&call, Flags, DEVICE_INTERFACE_INCLUDE_NONACTIVE))
		return STATUS_INVALID_PARAMETER;
	*List = NULL;
	devnode = ntmm_devnode_find(Pdo);
	if (Pdo && !devnode)
		return STATUS_INVALID_DEVICE_REQUEST;
	query = (struct query){ Class, devnode, Flags };
	mutex_lock(&changes_lock);
	*List = ntmm_own_pool(&call, list_names(&query, NULL), NTMM_PNP_TAG);
	if (*List)
		list_names(&query, *List);
	mutex_unlock(&changes_lock);
	if (devnode)
		ntmm_devnode_put(devnode);
	return *List ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
}

/*
 * Register @listener, store it in *@entry, and with @with_existing tell it of the interfaces that
 * are there.  None can come or go in between, so it hears of each exactly once.  Context: sleeps.
 */
NTSTATUS ntmm_interfaces_listen(struct ntmm_listener *listener, bool with_existing, PVOID *entry)
{
	struct query query = { &listener->class };
	WCHAR *names = NULL;

	mutex_lock(&changes_lock);
	if (with_existing) {
		names = kvzalloc(list_names(&query, NULL), GFP_KERNEL);
		if (!names) {
			mutex_unlock(&changes_lock);
			return STATUS_INSUFFICIENT_RESOURCES;
		}
		list_names(&query, names);
	}
	*entry = listener;
	ntmm_listener_add(listener);
	mutex_unlock(&changes_lock);
	ntmm_listener_tell_existing(listener, names);
	kvfree(names);
	return STATUS_SUCCESS;
}
