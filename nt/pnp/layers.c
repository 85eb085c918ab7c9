// SPDX-License-Identifier: GPL-2.0
/* Finding a device's drivers, and calling their AddDevice.  All here holds the devnode's lock. */
#include <linux/kmod.h>
#include <linux/string_helpers.h>

#include "keys.h"
#include "layers.h"

static struct ntmm_driver *driver_of(struct ntmm_object *object)
{
	return container_of(object, struct ntmm_driver, header);
}

static bool is_running_as(struct ntmm_object *object, const void *name)
{
	UNICODE_STRING service;

	if (object->type != *IoDriverObjectType)
		return false;
	service = driver_of(object)->names.service;
	return ntmm_name_skip(&service, name) && !service.Length &&
	       READ_ONCE(driver_of(object)->started) && !READ_ONCE(driver_of(object)->closed);
}

/* Make @layer that of the running service @name, and return whether there is one. */
static bool find_filter(struct ntmm_devnode *devnode, struct ntmm_layer *layer, const char *name)
{
	unsigned int cursor = 0;
	struct ntmm_object *object = ntmm_object_search(is_running_as, name, &cursor);
	struct module *module;
	bool is_held;

	if (!object)
		return false;
	spin_lock_irq(&ntmm_devices_lock);
	module = driver_of(object)->module;
	/* A driver that is its own filter must not pin itself. */
	is_held = driver_of(object) == devnode->service->driver;
	if (!is_held && module && try_module_get(module)) {
		layer->module = module;
		is_held = true;
	}
	spin_unlock_irq(&ntmm_devices_lock);
	if (is_held)
		layer->driver = driver_of(object);
	else
		ntmm_object_put(object);
	return is_held;
}

/* Add a layer for each line of @names, which may be NULL, and is cut up. */
static int add_filters(struct ntmm_devnode *devnode, char *names)
{
	for (char *name; (name = strsep(&names, "\n"));) {
		struct ntmm_layer *layer = &devnode->layers[devnode->layer_count];

		if (!*name)
			continue;
		string_lower(name, name);
		if (!find_filter(devnode, layer, name))
			request_module("ntmm-service:%s", name);
		if (!layer->driver && !find_filter(devnode, layer, name)) {
			dev_err(devnode->dev, "its filter \"%*pE\" is not loaded\n", (int)strlen(name),
				name);
			return -ENOENT;
		}
		devnode->layer_count++;
	}
	return 0;
}

static size_t count_lines(const char *text)
{
	size_t count = !!text;

	for (; text && *text; text++)
		count += *text == '\n';
	return count;
}

static int list_drivers(struct ntmm_devnode *devnode, char *lower, char *upper)
{
	struct ntmm_driver *function = devnode->service->driver;
	int err;

	devnode->layers = kcalloc(count_lines(lower) + 1 + count_lines(upper),
				  sizeof(*devnode->layers), GFP_KERNEL);
	err = devnode->layers ? add_filters(devnode, lower) : -ENOMEM;
	if (err)
		return err;
	ntmm_object_get(&function->header);
	devnode->layers[devnode->layer_count++].driver = function;
	return add_filters(devnode, upper);
}

/* What the hardware key says about the device objects of the stack. */
struct overrides {
	ULONG type, exclusive, characteristics;
	bool kernel_only;
};

static int read_overrides(struct ntmm_key *key, struct overrides *overrides)
{
	char *security;
	int err = ntmm_key_read_number(key, L"DeviceType", &overrides->type) ?:
		  ntmm_key_read_number(key, L"Exclusive", &overrides->exclusive) ?:
		  ntmm_key_read_number(key, L"DeviceCharacteristics",
				       &overrides->characteristics) ?:
		  ntmm_key_read_text(key, L"Security", &security);

	if (err)
		return err;
	/* As for IoCreateDeviceSecure(), only a descriptor that allows nobody has an effect. */
	overrides->kernel_only = security && !strcasecmp(security, "D:P");
	kfree(security);
	return 0;
}

static void override(struct ntmm_device *device, const struct overrides *overrides)
{
	device->object.Characteristics |= overrides->characteristics;
	device->kernel_only |= overrides->kernel_only;
}

static int call_add_device(struct ntmm_devnode *devnode, struct ntmm_layer *layer)
{
	PDRIVER_ADD_DEVICE add_device = layer->driver->extension.AddDevice;
	struct ntmm_device *below = ntmm_layers_top(devnode), *top;
	NTSTATUS status;

	if (!add_device) {
		dev_err(devnode->dev, "%s has no AddDevice routine\n",
			module_name(layer->driver->module));
		return -EINVAL;
	}
	status = add_device(&layer->driver->object, &devnode->pdo.device.object);
	/* A filter may decline a device, by succeeding without attaching anything. */
	top = ntmm_pdo_top(&devnode->pdo);
	if (top != below)
		layer->device = top;
	else
		ntmm_object_put(&top->header);
	if (NT_SUCCESS(status))
		return 0;
	dev_err(devnode->dev, "AddDevice of %s failed with status %#x\n",
		module_name(layer->driver->module), status);
	return ntmm_errno_of(status);
}

/*
 * Find the device's drivers, and have each add its device, from the bottom up.  After an error
 * some may have done so.  The caller has to call ntmm_layers_drop() in any case.
 */
int ntmm_layers_add(struct ntmm_devnode *devnode)
{
	struct ntmm_device *pdo = &devnode->pdo.device;
	struct overrides overrides = { pdo->object.DeviceType };
	char *lower = NULL, *upper = NULL;
	int err;

	err = read_overrides(devnode->hardware_key, &overrides) ?:
	      ntmm_key_read_text(devnode->hardware_key, L"LowerFilters", &lower) ?:
	      ntmm_key_read_text(devnode->hardware_key, L"UpperFilters", &upper) ?:
	      list_drivers(devnode, lower, upper);
	kfree(lower);
	kfree(upper);
	pdo->object.DeviceType = overrides.type;
	pdo->object.Flags |= overrides.exclusive ? DO_EXCLUSIVE : 0;
	override(pdo, &overrides);
	for (unsigned int i = 0; i < devnode->layer_count && !err; i++) {
		err = call_add_device(devnode, &devnode->layers[i]);
		if (devnode->layers[i].device)
			override(devnode->layers[i].device, &overrides);
	}
	ntmm_pdo_unpin_stack(&devnode->pdo);
	return err;
}

/* The highest device that an AddDevice has attached, or else the PDO.  The layers keep it. */
struct ntmm_device *ntmm_layers_top(struct ntmm_devnode *devnode)
{
	for (unsigned int i = devnode->layer_count; i--;)
		if (devnode->layers[i].device)
			return devnode->layers[i].device;
	return &devnode->pdo.device;
}

/* Let go of the stack's devices and drivers, once IRP_MN_REMOVE_DEVICE has returned. */
void ntmm_layers_drop(struct ntmm_devnode *devnode)
{
	while (devnode->layer_count) {
		struct ntmm_layer *layer = &devnode->layers[--devnode->layer_count];

		if (layer->device)
			ntmm_object_put(&layer->device->header);
		ntmm_object_put(&layer->driver->header);
		module_put(layer->module);
	}
	kfree(devnode->layers);
	devnode->layers = NULL;
}
