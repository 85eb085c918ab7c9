// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Links and device interfaces. */
#include <linux/string.h>

#include "names.h"
#include "text.h"

/* Room for the name of a PDO, such as \Device\NTPNP_PCI0001. */
#define PDO_NAME_CHARACTERS 128

struct interface {
	struct llist_node node;
	GUID class;
	bool automatic;			/* a start enables it */
	UNICODE_STRING reference, name;	/* in @text */
	WCHAR text[];
};

static NTSTATUS link_to(const struct wdf_call *call, struct wdf_device *device,
			PCUNICODE_STRING name, PUNICODE_STRING target)
{
	UNICODE_STRING link = {};
	NTSTATUS status = wdf_text_set(call, &link, name) ?: IoCreateSymbolicLink(&link, target);

	if (!status) {
		spin_lock_irq(&device->lock);
		swap(link, device->link);
		spin_unlock_irq(&device->lock);
	}
	wdf_text_free(&link);
	return status;
}

/* Describe the name of @device in @name, or else that of its PDO, which goes into its buffer. */
static NTSTATUS find_name(struct wdf_device *device, PUNICODE_STRING name)
{
	NTSTATUS status;
	ULONG bytes;

	if (device->name.Length) {
		*name = device->name;
		return STATUS_SUCCESS;
	}
	status = IoGetDeviceProperty(device->pdo, DevicePropertyPhysicalDeviceObjectName,
				     name->MaximumLength, name->Buffer, &bytes);
	if (!status)
		RtlInitUnicodeString(name, name->Buffer);
	return status;
}

NTSTATUS WdfDeviceCreateSymbolicLink(WDFDEVICE Device, PCUNICODE_STRING SymbolicLinkName)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);
	WCHAR buffer[PDO_NAME_CHARACTERS];
	UNICODE_STRING target = { 0, sizeof(buffer), buffer };

	if (!device || !wdf_given(call, SymbolicLinkName))
		return STATUS_INVALID_PARAMETER;
	if (device->link.Buffer)
		return wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST, "the device has a link");
	return find_name(device, &target) ?: link_to(call, device, SymbolicLinkName, &target);
}

NTSTATUS WdfDeviceRetrieveDeviceName(WDFDEVICE Device, WDFSTRING String)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	struct wdf_device *device = wdf_expect(call, Device, device);

	if (!device)
		return STATUS_INVALID_PARAMETER;
	return device->name.Length ? wdf_string_assign(call, String, &device->name) :
				     STATUS_INVALID_DEVICE_STATE;
}

static struct interface *new_interface(const struct wdf_call *call, const GUID *class,
				       PCUNICODE_STRING reference, PCUNICODE_STRING name)
{
	struct interface *interface = wdf_alloc(call, sizeof(*interface) + reference->Length +
							      name->Length + sizeof(WCHAR));

	if (!interface)
		return NULL;
	interface->class = *class;
	interface->reference = (UNICODE_STRING){ 0, reference->Length, interface->text };
	interface->name = (UNICODE_STRING){
		0, name->Length + sizeof(WCHAR), (void *)interface->text + reference->Length
	};
	RtlCopyUnicodeString(&interface->reference, reference);
	RtlCopyUnicodeString(&interface->name, name);
	return interface;
}

NTSTATUS WdfDeviceCreateDeviceInterface(WDFDEVICE Device, const GUID *InterfaceClassGUID,
					PCUNICODE_STRING ReferenceString)
{
	UNICODE_STRING name, reference = ReferenceString ? *ReferenceString : (UNICODE_STRING){};
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	NTSTATUS status;
	struct wdf_device *device = wdf_expect_pnp_device(call, Device, &status);
	struct interface *interface;

	if (!device || !wdf_given(call, InterfaceClassGUID))
		return status ?: STATUS_INVALID_PARAMETER;
	status = IoRegisterDeviceInterface(device->pdo, InterfaceClassGUID,
					   reference.Length ? &reference : NULL, &name);
	if (!NT_SUCCESS(status))
		return status;
	interface = new_interface(call, InterfaceClassGUID, &reference, &name);
	RtlFreeUnicodeString(&name);
	if (!interface)
		return STATUS_INSUFFICIENT_RESOURCES;
	interface->automatic = READ_ONCE(device->state) != WdfDevStatePnpStarted;
	llist_add(&interface->node, &device->interfaces);
	return STATUS_SUCCESS;
}

#define for_each_interface(interface, device) \
	llist_for_each_entry(interface, READ_ONCE((device)->interfaces.first), node)

/* Context: sleeps. */
void wdf_interfaces_enable(struct wdf_device *device)
{
	struct interface *interface;

	for_each_interface(interface, device)
		if (interface->automatic)
			IoSetDeviceInterfaceState(&interface->name, TRUE);
}

void wdf_interfaces_disable(struct wdf_device *device)
{
	struct interface *interface;

	for_each_interface(interface, device)
		IoSetDeviceInterfaceState(&interface->name, FALSE);
}

static struct interface *find_interface(const struct wdf_call *call, WDFDEVICE handle,
					const GUID *class, PCUNICODE_STRING reference,
					NTSTATUS *status)
{
	struct wdf_device *device = wdf_expect_pnp_device(call, handle, status);
	const UNICODE_STRING none = {};
	struct interface *interface;

	if (!device || !wdf_check_given(call, "InterfaceClassGUID", class)) {
		*status = *status ?: STATUS_INVALID_PARAMETER;
		return NULL;
	}
	for_each_interface(interface, device)
		if (!memcmp(&interface->class, class, sizeof(*class)) &&
		    RtlEqualUnicodeString(&interface->reference, reference ?: &none, FALSE))
			return interface;
	*status =
		wdf_refuse(call, STATUS_OBJECT_NAME_NOT_FOUND, "the device has no such interface");
	return NULL;
}

void WdfDeviceSetDeviceInterfaceState(WDFDEVICE Device, const GUID *InterfaceClassGUID,
				      PCUNICODE_STRING ReferenceString, BOOLEAN IsInterfaceEnabled)
{
	NTSTATUS status;
	struct interface *interface = find_interface(WDF_CALL(APC_LEVEL), Device,
						     InterfaceClassGUID, ReferenceString, &status);

	if (interface)
		IoSetDeviceInterfaceState(&interface->name, IsInterfaceEnabled);
}

/* Unlike the method above, this one can keep a start from enabling the interface. */
void WdfDeviceSetDeviceInterfaceStateEx(WDFDEVICE Device, const GUID *InterfaceClassGUID,
					PCUNICODE_STRING ReferenceString,
					BOOLEAN IsInterfaceEnabled)
{
	NTSTATUS status;
	struct interface *interface = find_interface(WDF_CALL(APC_LEVEL), Device,
						     InterfaceClassGUID, ReferenceString, &status);

	if (!interface)
		return;
	interface->automatic = IsInterfaceEnabled;
	IoSetDeviceInterfaceState(&interface->name, IsInterfaceEnabled);
}

NTSTATUS WdfDeviceRetrieveDeviceInterfaceString(WDFDEVICE Device, const GUID *InterfaceClassGUID,
						PCUNICODE_STRING ReferenceString, WDFSTRING String)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	NTSTATUS status;
	struct interface *interface = find_interface(call, Device, InterfaceClassGUID,
						     ReferenceString, &status);

	return interface ? wdf_string_assign(call, String, &interface->name) : status;
}
