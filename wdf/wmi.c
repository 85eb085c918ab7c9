// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * WMI providers and instances.  WMI has no client, so none is ever enabled or queried, and an event
 * goes to nobody.  What remains is their place in the tree, and the checks of their arguments.
 */
#include <linux/string.h>

#include "device.h"

struct wdf_provider {
	struct wdf_object object;
	GUID guid;
};

struct wdf_instance {
	struct wdf_object object;
	bool registered;
};

static const struct wdf_class wdf_provider_class = {
	.name = "WDFWMIPROVIDER",
	.size = sizeof(struct wdf_provider),
	.flags = CLASS_FIXED_PARENT | CLASS_MEMBER | CLASS_PASSIVE | CLASS_PERMANENT,
};

static const struct wdf_class wdf_instance_class = {
	.name = "WDFWMIINSTANCE",
	.size = sizeof(struct wdf_instance),
	.flags = CLASS_FIXED_PARENT | CLASS_OF_DEVICE | CLASS_PASSIVE,
};

/* A provider lasts as long as its device, so the result needs no reference. */
static struct wdf_provider *find_provider(struct wdf_device *device, const GUID *guid)
{
	struct wdf_provider *provider, *found = NULL;

	wdf_for_each_member(provider, device, provider)
		if (!memcmp(&provider->guid, guid, sizeof(*guid)))
			found = provider;
	return found;
}

/* STATUS_OBJECT_NAME_EXISTS comes with the provider that the device has for that GUID already. */
static NTSTATUS add_provider(const struct wdf_call *call, WDFDEVICE handle,
			     const WDF_WMI_PROVIDER_CONFIG *config,
			     const WDF_OBJECT_ATTRIBUTES *attributes, struct wdf_provider **result)
{
	NTSTATUS status;
	struct wdf_device *device = wdf_expect_pnp_device(call, handle, &status);
	struct wdf_provider *provider;

	status = status ?: wdf_check_config(call, config);
	if (status)
		return status;
	if ((config->Flags & ~WdfWmiProviderValidFlags) ||
	    ((config->Flags & WdfWmiProviderTracing) && config->Flags != WdfWmiProviderTracing))
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "the provider's Flags are invalid");
	*result = find_provider(device, &config->Guid);
	if (*result)
		return STATUS_OBJECT_NAME_EXISTS;
	provider = wdf_new(call, provider, attributes, &device->object, &status);
	if (!provider)
		return status;
	provider->guid = config->Guid;
	status = wdf_object_publish(&provider->object, NULL);
	*result = status ? NULL : provider;
	return status;
}

NTSTATUS WdfWmiProviderCreate(WDFDEVICE Device, PWDF_WMI_PROVIDER_CONFIG WmiProviderConfig,
			      PWDF_OBJECT_ATTRIBUTES ProviderAttributes,
			      WDFWMIPROVIDER *WmiProvider)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_provider *provider = NULL;
	NTSTATUS status;

	if (!wdf_given(call, WmiProvider))
		return STATUS_INVALID_PARAMETER;
	status = add_provider(call, Device, WmiProviderConfig, ProviderAttributes, &provider);
	*WmiProvider = wdf_handle(provider);
	return status;
}

NTSTATUS WdfWmiInstanceCreate(WDFDEVICE Device, PWDF_WMI_INSTANCE_CONFIG InstanceConfig,
			      PWDF_OBJECT_ATTRIBUTES InstanceAttributes, WDFWMIINSTANCE *Instance)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	NTSTATUS status = wdf_check_config(call, InstanceConfig);
	struct wdf_provider *provider = NULL;
	struct wdf_instance *instance;

	if (Instance)
		*Instance = NULL;
	if (status)
		return status;
	if (!InstanceConfig->Provider == !InstanceConfig->ProviderConfig)
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "it needs either a Provider or a ProviderConfig");
	if (InstanceConfig->UseContextForQuery &&
	    !(InstanceAttributes && InstanceAttributes->ContextTypeInfo))
		return wdf_refuse(call, STATUS_INVALID_PARAMETER,
				  "UseContextForQuery needs a context");
	if (InstanceConfig->Provider)
		provider = wdf_expect(call, InstanceConfig->Provider, provider);
	else
		status =
			add_provider(call, Device, InstanceConfig->ProviderConfig, NULL, &provider);
	if (!provider)
		return status ?: STATUS_INVALID_PARAMETER;
	instance = wdf_new(call, instance, InstanceAttributes, &provider->object, &status);
	if (!instance)
		return status;
	instance->registered = InstanceConfig->Register;
	return wdf_object_publish(&instance->object, Instance);
}

NTSTATUS WdfWmiInstanceRegister(WDFWMIINSTANCE WmiInstance)
{
	struct wdf_instance *instance = wdf_expect(WDF_CALL(DISPATCH_LEVEL), WmiInstance, instance);

	if (!instance)
		return STATUS_INVALID_PARAMETER;
	return xchg(&instance->registered, true) ? STATUS_INVALID_DEVICE_REQUEST : STATUS_SUCCESS;
}

void WdfWmiInstanceDeregister(WDFWMIINSTANCE WmiInstance)
{
	struct wdf_instance *instance = wdf_expect(WDF_CALL(DISPATCH_LEVEL), WmiInstance, instance);

	if (instance)
		WRITE_ONCE(instance->registered, false);
}

NTSTATUS WdfWmiInstanceFireEvent(WDFWMIINSTANCE WmiInstance, ULONG EventDataSize, PVOID EventData)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);

	if (!wdf_expect(call, WmiInstance, instance) ||
	    (EventDataSize && !wdf_given(call, EventData)))
		return STATUS_INVALID_PARAMETER;
	return STATUS_SUCCESS;
}

WDFDEVICE WdfWmiInstanceGetDevice(WDFWMIINSTANCE WmiInstance)
{
	struct wdf_instance *instance = wdf_expect(WDF_CALL(HIGH_LEVEL), WmiInstance, instance);

	return instance ? instance->object.device->handle : NULL;
}

WDFWMIPROVIDER WdfWmiInstanceGetProvider(WDFWMIINSTANCE WmiInstance)
{
	struct wdf_instance *instance = wdf_expect(WDF_CALL(HIGH_LEVEL), WmiInstance, instance);

	return instance ? instance->object.parent->handle : NULL;
}

WDFDEVICE WdfWmiProviderGetDevice(WDFWMIPROVIDER WmiProvider)
{
	struct wdf_provider *provider = wdf_expect(WDF_CALL(HIGH_LEVEL), WmiProvider, provider);

	return provider ? provider->object.device->handle : NULL;
}

BOOLEAN WdfWmiProviderIsEnabled(WDFWMIPROVIDER WmiProvider,
				WDF_WMI_PROVIDER_CONTROL ProviderControl)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);

	if (wdf_expect(call, WmiProvider, provider) && ProviderControl != WdfWmiEventControl &&
	    ProviderControl != WdfWmiInstanceControl)
		wdf_refuse(call, STATUS_INVALID_PARAMETER, "control %d is unknown",
			   ProviderControl);
	return FALSE;
}

/* A provider has a handle only while a trace session has enabled it. */
ULONGLONG WdfWmiProviderGetTracingHandle(WDFWMIPROVIDER WmiProvider)
{
	wdf_expect(WDF_CALL(HIGH_LEVEL), WmiProvider, provider);
	return 0;
}

/* The resource describes the blocks to WMI's clients. */
NTSTATUS WdfDeviceAssignMofResourceName(WDFDEVICE Device, PCUNICODE_STRING MofResourceName)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);

	if (!device || !wdf_given(call, MofResourceName))
		return STATUS_INVALID_PARAMETER;
	return xchg(&device->has_mof, true) ? STATUS_INVALID_DEVICE_REQUEST : STATUS_SUCCESS;
}
