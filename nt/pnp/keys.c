// SPDX-License-Identifier: GPL-2.0
/*
 * A device's keys.  They are made when a driver first gets the device, and stay until that driver
 * unloads, so what it writes there outlasts an unbinding.  Every function here sleeps.
 */
#include "keys.h"
#include "text.h"

#define CONTROL_SET	"\\Registry\\Machine\\System\\CurrentControlSet\\"
#define CLASSES		CONTROL_SET "Control\\Class\\"
#define CLASS_UNKNOWN	"{4d36e97e-e325-11ce-bfc1-08002be10318}"

static __printf(3, 0) struct ntmm_key *open_key(struct ntmm_key *parent, struct ntmm_key_wish *wish,
						const char *format, va_list arguments)
{
	char *text = kvasprintf(GFP_KERNEL, format, arguments);
	UNICODE_STRING path;
	struct ntmm_key *key;
	NTSTATUS status;
	int err;

	err = text ? ntmm_widen(&path, text) : -ENOMEM;
	kfree(text);
	if (err)
		return ERR_PTR(err);
	status = ntmm_key_open(parent, path, wish, &key);
	kfree(path.Buffer);
	if (status == STATUS_OBJECT_NAME_NOT_FOUND || status == STATUS_KEY_DELETED)
		return ERR_PTR(-ENOENT);
	return status ? ERR_PTR(ntmm_errno_of(status)) : key;
}

/* Open a key below @parent, or from the root.  Returns it with a reference, or an ERR_PTR(). */
struct ntmm_key *ntmm_subkey(struct ntmm_key *parent, bool create, const char *format, ...)
{
	struct ntmm_key_wish wish = { .with_parents = true };
	struct ntmm_key *key;
	va_list arguments;

	va_start(arguments, format);
	key = open_key(parent, create ? &wish : NULL, format, arguments);
	va_end(arguments);
	return key;
}

/* Give a driver a handle to the result of ntmm_subkey(), whose reference is dropped. */
NTSTATUS ntmm_subkey_handle(const struct ntmm_call *call, struct ntmm_key *key, ACCESS_MASK access,
			    PHANDLE handle)
{
	NTSTATUS status;

	if (IS_ERR(key))
		return key == ERR_PTR(-ENOENT) ? STATUS_OBJECT_NAME_NOT_FOUND :
						 ntmm_status_of(PTR_ERR(key));
	status = ntmm_handle_open(call, &key->object, access, handle);
	ntmm_object_put(&key->object);
	return status;
}

/*
 * Open a key from the root.  If it has to be created, *@is_new is set, and it will go when @driver
 * unloads.  The keys above it are shared with other drivers, and stay.
 */
static __printf(3, 4) struct ntmm_key *open_for(struct ntmm_driver *driver, bool *is_new,
						const char *format, ...)
{
	struct ntmm_key_wish wish = { .with_parents = true };
	struct ntmm_key *key;
	va_list arguments;

	va_start(arguments, format);
	key = open_key(NULL, &wish, format, arguments);
	va_end(arguments);
	*is_new = !IS_ERR(key) && wish.created;
	if (*is_new)
		WRITE_ONCE(key->creator, driver->text);
	return key;
}

/* *@value is NULL if there is no such value.  Otherwise the caller frees it with kvfree(). */
static int read_value(struct ntmm_key *key, PCWSTR name, struct ntmm_value **value)
{
	UNICODE_STRING counted;

	RtlInitUnicodeString(&counted, name);
	if (ntmm_value_read(key, &counted, 0, value) == STATUS_INSUFFICIENT_RESOURCES)
		return -ENOMEM;
	return 0;
}

/* Read a number.  *@number stays as it is if there is none. */
int ntmm_key_read_number(struct ntmm_key *key, PCWSTR name, ULONG *number)
{
	struct ntmm_value *value;
	int err = read_value(key, name, &value);

	/* Nulls follow a value's data, so a short one reads well too. */
	if (value && (value->type == REG_DWORD || value->type == REG_BINARY))
		*number = *(ULONG *)value->data;
	kvfree(value);
	return err;
}

/* Read a string, or a list as lines.  The caller frees *@text, which is NULL if there is none. */
int ntmm_key_read_text(struct ntmm_key *key, PCWSTR name, char **text)
{
	struct ntmm_value *value;
	int err = read_value(key, name, &value);

	*text = NULL;
	if (value && (value->type == REG_SZ || value->type == REG_EXPAND_SZ ||
		      value->type == REG_MULTI_SZ)) {
		*text = ntmm_narrow((WCHAR *)value->data, value->length);
		err = *text ? 0 : -ENOMEM;
	}
	kvfree(value);
	return err;
}

static int set_unless_present(struct ntmm_key *key, const char *name, ULONG type, const void *data,
			      ULONG bytes)
{
	struct ntmm_value *present = NULL;
	UNICODE_STRING wide;
	int err = ntmm_widen(&wide, name) ?: read_value(key, wide.Buffer, &present);

	if (!err && !present && ntmm_value_set(key, &wide, type, data, bytes, 0))
		err = -ENOMEM;
	kvfree(present);
	kfree(wide.Buffer);
	return err;
}

static int set_text(struct ntmm_key *key, const char *name, const char *text)
{
	UNICODE_STRING wide;
	ULONG bytes = ntmm_widen_property(&wide, text, false);
	int err = bytes ? set_unless_present(key, name, REG_SZ, wide.Buffer, bytes) : -ENOMEM;

	kfree(wide.Buffer);
	return err;
}

/* Add the INF's values to @key.  Those that are there already are the user's, and win. */
int ntmm_key_fill(struct ntmm_key *key, const struct ntmm_package_key *inf)
{
	int err = 0;

	for (unsigned int i = 0; i < inf->count && !err; i++) {
		const struct ntmm_package_value *value = &inf->values[i];
		struct ntmm_key *subkey = ntmm_subkey(key, true, "%s", value->subkey);

		if (IS_ERR(subkey))
			return PTR_ERR(subkey);
		if (value->name)
			err = set_unless_present(subkey, value->name, value->type, value->data,
						 value->length);
		ntmm_object_put(&subkey->object);
	}
	return err;
}

/* Fill a key from the user's settings for all devices, those for this one, and the INF. */
static int fill(struct ntmm_devnode *devnode, struct ntmm_key *key, const char *prefix,
		const struct ntmm_package_key *inf)
{
	char *own_prefix = kasprintf(GFP_KERNEL, "%s\\%s", dev_name(devnode->dev), prefix);
	const struct ntmm_pnp_service *service = devnode->service;
	int err;

	if (!own_prefix)
		return -ENOMEM;
	err = ntmm_key_override(key, prefix, service->settings, service->setting_count) ?:
	      ntmm_key_override(key, own_prefix, service->settings, service->setting_count) ?:
	      ntmm_key_fill(key, inf);
	kfree(own_prefix);
	return err;
}

static int keep(struct ntmm_key **member, struct ntmm_key *key)
{
	if (!IS_ERR(key))
		*member = key;
	return PTR_ERR_OR_ZERO(key);
}

static struct ntmm_key *open_instance(struct ntmm_devnode *devnode)
{
	struct ntmm_driver *driver = devnode->service->driver;

	for (;;) {
		bool is_new;
		struct ntmm_key *key = open_for(driver, &is_new, CONTROL_SET "Enum\\%s",
						devnode->text[NTMM_INSTANCE_ID]);

		if (IS_ERR(key) || is_new || READ_ONCE(key->creator) == driver->text)
			return key;
		/* Another driver has had the device, and its values mean nothing to this one. */
		ntmm_key_remove(&key->object);
	}
}

/* Make a software key with the first number that is free in the device's class. */
static int add_software_key(struct ntmm_devnode *devnode)
{
	const char *class = devnode->text[NTMM_CLASS_GUID] ?: CLASS_UNKNOWN;

	for (unsigned int number = 0;; number++) {
		bool is_new;
		struct ntmm_key *key = open_for(devnode->service->driver, &is_new,
						CLASSES "%s\\%04u", class, number);

		if (IS_ERR(key) || is_new)
			return keep(&devnode->software_key, key) ?:
			       ntmm_devnode_set_text(devnode, NTMM_DRIVER_KEY, "%s\\%04u", class,
						     number);
		ntmm_object_put(&key->object);
	}
}

/*
 * Open the device's three keys, and make them if its driver has not had it before.  The value that
 * names the software key is written last, and so shows that all are complete.
 */
int ntmm_keys_install(struct ntmm_devnode *devnode)
{
	const struct ntmm_package_model *model = devnode->model;
	char **driver_key = &devnode->text[NTMM_DRIVER_KEY];
	bool is_new;
	int err;

	err = keep(&devnode->instance_key, open_instance(devnode)) ?:
	      keep(&devnode->hardware_key,
		   ntmm_subkey(devnode->instance_key, true, "Device Parameters")) ?:
	      ntmm_key_read_text(devnode->instance_key, L"Driver", driver_key);
	if (err)
		return err;
	if (*driver_key)
		return keep(&devnode->software_key,
			    open_for(devnode->service->driver, &is_new, CLASSES "%s", *driver_key));
	return add_software_key(devnode) ?:
	       fill(devnode, devnode->hardware_key, "HardwareKey\\", &model->hardware) ?:
	       fill(devnode, devnode->software_key, "SoftwareKey\\", &model->software) ?:
	       ntmm_key_fill(devnode->instance_key, &model->instance) ?:
	       set_text(devnode->software_key, "DriverDesc", model->description ?: "") ?:
	       set_text(devnode->instance_key, "Driver", *driver_key);
}

/* There is one hardware profile, so its keys are the device's own. */
NTSTATUS IoOpenDeviceRegistryKey(PDEVICE_OBJECT Pdo, ULONG Type, ACCESS_MASK DesiredAccess,
				 PHANDLE Key)
{
	ULONG which = Type & ~PLUGPLAY_REGKEY_CURRENT_HWPROFILE;
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_devnode *devnode;
	struct ntmm_key *key;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(&call, "DevInstRegKey", Key))
		return STATUS_INVALID_PARAMETER;
	if (which != PLUGPLAY_REGKEY_DEVICE && which != PLUGPLAY_REGKEY_DRIVER) {
		ntmm_invalid(&call, "DevInstKeyType %#x names no key, or two", Type);
		return STATUS_INVALID_PARAMETER;
	}
	devnode = ntmm_devnode_find(Pdo);
	if (!devnode)
		return STATUS_INVALID_DEVICE_REQUEST;
	key = which == PLUGPLAY_REGKEY_DEVICE ? devnode->hardware_key : devnode->software_key;
	status = ntmm_handle_open(&call, &key->object, DesiredAccess, Key);
	ntmm_devnode_put(devnode);
	return status;
}

NTSTATUS IoOpenDriverRegistryKey(PDRIVER_OBJECT Driver, DRIVER_REGKEY_TYPE Type,
				 ACCESS_MASK DesiredAccess, ULONG Flags, PHANDLE Key)
{
	static const char *const names[] = {
		[DriverRegKeyParameters] = "Parameters",
		[DriverRegKeyPersistentState] = "State",
		[DriverRegKeySharedPersistentState] = "SharedState",
	};
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_key *service_key, *key;
	struct ntmm_object *object;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) || !ntmm_flags_ok(&call, Flags, 0) ||
	    !ntmm_given(&call, "DriverRegKey", Key))
		return STATUS_INVALID_PARAMETER;
	if (Type >= ARRAY_SIZE(names)) {
		ntmm_invalid(&call, "RegKeyType %d is unknown", Type);
		return STATUS_INVALID_PARAMETER;
	}
	object = ntmm_object_expect(&call, Driver, *IoDriverObjectType);
	if (!object)
		return STATUS_INVALID_PARAMETER;
	/* The key is sought by its name, since the object may be that of a driver that has gone. */
	status = ntmm_key_open(NULL, container_of(object, struct ntmm_driver, header)->names.key,
			       NULL, &service_key);
	ntmm_object_put(object);
	if (status)
		return status;
	key = ntmm_subkey(service_key, true, "%s", names[Type]);
	ntmm_object_put(&service_key->object);
	return ntmm_subkey_handle(&call, key, DesiredAccess, Key);
}
